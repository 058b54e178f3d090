/* The keyboard, through libedit: line editing, history and completion. */
#ifndef RONDO_TOOLS_DEBUGGER_TERMINAL_EDITOR_H
#define RONDO_TOOLS_DEBUGGER_TERMINAL_EDITOR_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    const char *word; /* the end of the line, which each of these would replace */
    char **items;     /* sorted */
    size_t count;
} Completions;

/* Adds a name, if it begins with the word. For want of memory, it is left out. */
void completions_offer(Completions *completions, const char *name);
void completions_free(Completions *completions);

typedef struct {
    FILE *in;
    FILE *out;
    FILE *err;
    const char *history; /* the name of a file in the user's home folder */
    Completions (*complete)(void *context, const char *line);
    void *context;
} EditorOptions;

typedef struct Editor Editor;

/* NULL if the host is out of memory. Only one may be open at a time. */
Editor *editor_open(EditorOptions options);
void editor_close(Editor *editor);

/* A line with its newline, which lasts until the next. NULL at the end of input, or if Ctrl-C gave
 * the line up, which sets *interrupted. */
const char *editor_read(Editor *editor, const char *prompt, bool *interrupted);

#endif
