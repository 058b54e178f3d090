/* What the terminal debugger's own files share. */
#ifndef RONDO_TOOLS_DEBUGGER_TERMINAL_SESSION_H
#define RONDO_TOOLS_DEBUGGER_TERMINAL_SESSION_H

#include "asm/base/buffer.h"
#include "tools/debugger/core/breakpoints.h"
#include "tools/debugger/core/expression.h"
#include "tools/debugger/core/numeral.h"
#include "tools/debugger/terminal/editor.h"
#include "tools/debugger/terminal/terminal.h"
#include "tools/inspect/variables.h"
#include "tools/load/signals.h"
#include "tools/snapshot/input.h"

enum { LINE_SIZE = 256, BRIEF_VALUE_SIZE = 48, DISPLAYS_MAX = 16 };

typedef struct {
    char *text;             /* NULL if this display is not in use */
    Expression *expression; /* NULL for the stack */
} Display;

typedef struct {
    Debugger *debugger;
    const Machine *machine;
    const Image *image;
    Image *reloaded; /* if not NULL, it is `image`, and the session owns it and the debugger */
    const TerminalOptions *options;
    bool at_keyboard; /* `in` is a terminal */
    bool quitting;
    bool interrupted; /* Ctrl-C cut the latest command short */
    uint64_t errors;  /* reported so far; a command that adds one has failed */

    const char *script; /* the file that the command in hand came from, or NULL */
    unsigned script_line;
    unsigned script_depth;

    InputStream input; /* `in`, where the program may read it */
    uint64_t printed;  /* bytes of the program's output that have been shown */
    bool mid_line;     /* the last of them was no newline */
    uint32_t selected_frame;
    uint32_t list_file;
    uint32_t list_line; /* where `list` goes on, or 0 to begin round the selected frame */
    Buffer repeated;    /* what a bare Enter does */
    Display displays[DISPLAYS_MAX];
} Session;

/* ---- The commands ---- */

typedef bool Handler(Session *session, char *arguments);

#define SECTION(title)
#define COMMAND(function, ...) Handler do_##function;
#include "tools/debugger/terminal/commands.def"
#undef COMMAND
#undef SECTION

#define TOPIC(name, ...) Handler info_##name;
#include "tools/debugger/terminal/topics.def"
#undef TOPIC

typedef enum {
    COMPLETE_NOTHING,
    COMPLETE_COMMANDS,
    COMPLETE_TOPICS,
    COMPLETE_FUNCTIONS,
    COMPLETE_VALUES
} Completing;

typedef struct {
    Handler *handler;
    const char *name;
    const char *short_names; /* separated by spaces */
    const char *arguments;
    Completing completing;
    bool repeats;
    const char *summary;
    const char *more;
} DebugCommand;

typedef struct {
    Handler *handler;
    const char *name;
    const char *arguments;
    const char *summary;
} InfoTopic;

/* Each ends with a NULL name. */
extern const DebugCommand debug_commands[];
extern const InfoTopic info_topics[];

/* ---- dispatch.c ---- */

/* The command that a line begins with, or NULL if there is none or several. */
const DebugCommand *command_named_by(const char *line);

/* Returns false once it has complained. */
bool session_execute(Session *session, const char *line);

/* The same for a line of standard input, where a blank one repeats a step or goes on listing. */
bool session_obey(Session *session, const char *line);
bool session_execute_file(Session *session, const char *path);

/* ---- input.c ---- */

/* For a program that waits. Returns false if Ctrl-C broke off the wait, or once it has complained.
 */
bool fetch_input(Session *session);

/* Begins the run anew, with a file as its whole input. `redirection` is "< FILE". */
bool replace_input(Session *session, const char *redirection);

/* ---- reloading.c ---- */

/* Changes to the program as it now is in its files. Returns false once it has complained. */
bool session_reload(Session *session);
void session_free_reloaded(Session *session);

/* ---- speech.c ---- */

/* One line, with any control character in it made visible. */
void say(Session *session, const char *format, ...) PRINTF_LIKE(2, 3);
void say_lines(Session *session, const char *text, size_t size);

/* Frees text that has been said. If memory ran out while it was made, says so, and the session
 * fails. */
void session_discard(Session *session, Buffer *text);

/* The same on the error stream, with the place in the script. Returns false. */
bool complain(Session *session, const char *format, ...) PRINTF_LIKE(2, 3);

/* Passes on what the program has printed for the first time. */
void say_program_output(Session *session);

/* ---- arguments.c: these complain when they return false ---- */

/* Cuts the first word off *text, and returns it; "" if there is none. */
char *take_word(char **text);

/* Leaves `number` alone if the text is empty. */
bool read_count(Session *session, const char *text, uint64_t *number);

/* Refuses gdb's "/4x" and its like, and says what to do `instead`. */
bool has_no_format(Session *session, const char *arguments, const char *instead);

/* The target's name points into `text`. */
bool read_place(Session *session, char *text, BreakTarget *target);
bool find_address(Session *session, BreakTarget target, uint32_t *address);
bool read_value(Session *session, const char *text, Word *value);
bool read_cell(Session *session, const char *text, uint64_t *cell);

/* ---- backtrace.c, looking.c, displays.c, listing.c ---- */

/* Silent; false if the machine has no frames. */
bool selected_frame(const Session *session, Frame *frame);

/* "fact (n=3) at fact.lisp:2", after `prefix`. */
void show_frame(Session *session, const char *prefix, const Frame *frame);

void show_stack(Session *session, uint64_t count);
void show_value(Session *session, const char *name, Word value, size_t size);
void show_displays(Session *session);
void displays_read_again(Session *session); /* for a new image */
void show_source_line(Session *session, uint32_t address);
void show_instruction(Session *session, const char *prefix, uint32_t address);

/* ---- completion.c ---- */

Completions completions_find(const Session *session, const char *line);

#endif
