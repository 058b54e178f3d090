#include "tools/debugger/terminal/editor.h"

#include "asm/base/buffer.h"
#include "tools/load/message.h"
#include "tools/load/output.h"
#include "tools/load/signals.h"

#include <errno.h>
#include <histedit.h>
#include <limits.h>
#include <locale.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

enum { HISTORY_LINES = 1000, CHOICES_SHOWN = 100, CHOICES_WIDTH = 80 };

/* A signal that comes just before a wait for a key is noticed after this long. */
enum { WAIT_MILLISECONDS = 250 };

struct Editor {
    EditorOptions options;
    EditLine *line;
    History *history;
    char history_path[PATH_MAX];
    const char *prompt;
};

void completions_offer(Completions *completions, const char *name) {
    if (*name == '\0' || strncmp(name, completions->word, strlen(completions->word)) != 0) {
        return;
    }
    size_t index = completions->count;
    while (index > 0 && strcmp(completions->items[index - 1], name) > 0) {
        index--;
    }
    if (index > 0 && strcmp(completions->items[index - 1], name) == 0) {
        return;
    }
    char **items = realloc(completions->items, (completions->count + 1) * sizeof(char *));
    if (!items) {
        return;
    }
    completions->items = items;
    char *copy = strdup(name);
    if (copy) {
        memmove(items + index + 1, items + index, (completions->count++ - index) * sizeof(char *));
        items[index] = copy;
    }
}

void completions_free(Completions *completions) {
    for (size_t i = 0; i < completions->count; i++) {
        free(completions->items[i]);
    }
    free(completions->items);
}

static Editor *editor_of(EditLine *line) {
    Editor *editor = NULL;
    el_get(line, EL_CLIENTDATA, &editor);
    return editor;
}

static const char *give_prompt(EditLine *line) {
    return editor_of(line)->prompt;
}

static void show_choices(FILE *out, const Completions *completions) {
    Buffer row = {0};
    fputc('\n', out);
    for (size_t i = 0; i < completions->count && i < CHOICES_SHOWN; i++) {
        if (row.length > 0 && row.length + 2 + strlen(completions->items[i]) >= CHOICES_WIDTH) {
            message_line(out, "%s", buffer_text(&row));
            buffer_truncate(&row, 0);
        }
        buffer_format(&row, "%s%s", row.length > 0 ? "  " : "", completions->items[i]);
    }
    message_line(out, "%s%s", buffer_text(&row), completions->count > CHOICES_SHOWN ? "  ..." : "");
    buffer_free(&row);
}

/* Types as much as all the choices agree on; if that is nothing, lists them. */
static unsigned char extend(EditLine *line, Completions *completions) {
    char *first = completions->items[0];
    const char *last = completions->items[completions->count - 1];
    size_t typed = strlen(completions->word);
    size_t shared = typed;
    while (first[shared] != '\0' && first[shared] == last[shared]) {
        shared++;
    }
    if (shared == typed && completions->count > 1) {
        show_choices(editor_of(line)->options.out, completions);
        return CC_REDISPLAY;
    }
    first[shared] = '\0';
    el_insertstr(line, first + typed);
    el_insertstr(line, completions->count == 1 && !strchr("/=", first[shared - 1]) ? " " : "");
    return CC_REFRESH;
}

static unsigned char complete(EditLine *line, int key) {
    (void)key;
    const EditorOptions *options = &editor_of(line)->options;
    const LineInfo *info = el_line(line);
    char *text = strndup(info->buffer, (size_t)(info->cursor - info->buffer));
    Completions completions = text ? options->complete(options->context, text) : (Completions){0};
    unsigned char result = completions.count > 0 ? extend(line, &completions) : CC_ERROR;
    completions_free(&completions);
    free(text);
    return result;
}

/* libedit would do this under EL_SIGNAL, but it then passes each signal on to the whole process
 * group: a SIGTERM for the debugger would also kill the script that started it. */
static void follow_terminal(EditLine *line) {
    int changes = signals_take_terminal_changes();
    if (changes != 0) {
        el_resize(line);
    }
    if (changes & TERMINAL_CONTINUED) {
        el_set(line, EL_PREP_TERM, 0);
        el_set(line, EL_PREP_TERM, 1);
        signals_take_terminal_changes(); /* in the background, that has waited for `fg` */
        el_set(line, EL_REFRESH);
    }
}

/* Returns 1, 0 at the end of input, or -1. Bytes that make no character are dropped. */
static int read_key(EditLine *line, wchar_t *key) {
    struct pollfd wanted = {.fd = fileno(editor_of(line)->options.in), .events = POLLIN};
    for (mbstate_t state = {0}; !interrupt_requested();) {
        char byte = 0;
        follow_terminal(line);
        if (poll(&wanted, 1, WAIT_MILLISECONDS) <= 0) {
            continue;
        }
        ssize_t count = read(wanted.fd, &byte, 1);
        if (count <= 0) {
            return (int)count;
        }
        size_t length = mbrtowc(key, &byte, 1, &state);
        if (length == (size_t)-1) {
            state = (mbstate_t){0};
            length = mbrtowc(key, &byte, 1, &state);
        }
        if (length <= 1) {
            return 1;
        }
    }
    errno = EINTR;
    return -1;
}

const char *editor_read(Editor *editor, const char *prompt, bool *interrupted) {
    int length = 0;
    HistEvent event;
    editor->prompt = prompt;
    interrupt_take();
    if (signals_take_terminal_changes() != 0) {
        el_resize(editor->line);
    }
    interrupt_let_through(true);
    errno = 0;
    const char *text = el_gets(editor->line, &length);
    *interrupted = !text && errno == EINTR;
    interrupt_let_through(false);
    if (!text) {
        interrupt_take();
        fputc('\n', editor->options.out);
    } else if (text[strspn(text, " \t\r\n")] != '\0') {
        history(editor->history, &event, H_ENTER, text);
    }
    return text;
}

static void set_up(Editor *editor) {
    EditLine *line = editor->line;
    const char *home = getenv("HOME");
    HistEvent event;
    if (home && *home) {
        snprintf(editor->history_path, PATH_MAX, "%s/%s", home, editor->options.history);
    }
    history(editor->history, &event, H_SETSIZE, HISTORY_LINES);
    history(editor->history, &event, H_SETUNIQUE, 1);
    el_set(line, EL_CLIENTDATA, editor);
    el_set(line, EL_PROMPT, give_prompt);
    el_set(line, EL_GETCFN, read_key);
    el_set(line, EL_EDITOR, "emacs");
    el_set(line, EL_HIST, history, editor->history);
    el_set(line, EL_ADDFN, "complete", "Complete a word", complete);
    el_set(line, EL_BIND, "^I", "complete", NULL);
    el_set(line, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_source(line, NULL);
    history(editor->history, &event, H_LOAD, editor->history_path);
}

Editor *editor_open(EditorOptions options) {
    Editor *editor = calloc(1, sizeof *editor);
    if (!editor) {
        return NULL;
    }
    setlocale(LC_CTYPE, "");
    signals_guard_terminal(fileno(options.in));
    editor->options = options;
    editor->line = el_init("rondo", options.in, options.out, options.err);
    editor->history = history_init();
    if (!editor->line || !editor->history) {
        editor_close(editor);
        return NULL;
    }
    set_up(editor);
    return editor;
}

void editor_close(Editor *editor) {
    HistEvent event;
    if (!editor) {
        return;
    }
    if (*editor->history_path && output_spares_inputs(editor->history_path, editor->options.err)) {
        history(editor->history, &event, H_SAVE, editor->history_path);
    }
    if (editor->history) {
        history_end(editor->history);
    }
    if (editor->line) {
        el_end(editor->line);
    }
    signals_guard_terminal(-1);
    free(editor);
}
