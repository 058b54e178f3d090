/* The keyboard, through libedit: line editing, history and completion. */
#include "tools/debugger/terminal/session.h"
#include "tools/load/output.h"

#include <errno.h>
#include <histedit.h>
#include <limits.h>
#include <locale.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>
#include <wchar.h>

enum { HISTORY_LINES = 1000, CHOICES_SHOWN = 100, CHOICES_WIDTH = 80 };

/* A signal that comes just before a wait for a key is noticed after this long. */
enum { WAIT_MILLISECONDS = 250 };

static const char *prompt(EditLine *editor) {
    (void)editor;
    return "(rondo) ";
}

static void show_choices(Session *session, const Completions *completions) {
    Buffer row = {0};
    say(session, "%s", "");
    for (size_t i = 0; i < completions->count && i < CHOICES_SHOWN; i++) {
        if (row.length > 0 && row.length + strlen(completions->items[i]) >= CHOICES_WIDTH) {
            say(session, "%s", buffer_text(&row));
            buffer_truncate(&row, 0);
        }
        buffer_format(&row, "%s  ", completions->items[i]);
    }
    say(session, "%s%s", buffer_text(&row), completions->count > CHOICES_SHOWN ? "..." : "");
    buffer_free(&row);
}

/* Types as much as all the choices agree on; if that is nothing, lists them. */
static unsigned char extend(Session *session, EditLine *editor, Completions *completions) {
    char *first = completions->items[0];
    const char *last = completions->items[completions->count - 1];
    size_t typed = strlen(completions->word);
    size_t shared = typed;
    while (first[shared] != '\0' && first[shared] == last[shared]) {
        shared++;
    }
    if (shared == typed && completions->count > 1) {
        show_choices(session, completions);
        return CC_REDISPLAY;
    }
    first[shared] = '\0';
    el_insertstr(editor, first + typed);
    el_insertstr(editor, completions->count == 1 ? " " : "");
    return CC_REFRESH;
}

static unsigned char complete(EditLine *editor, int key) {
    (void)key;
    Session *session = NULL;
    el_get(editor, EL_CLIENTDATA, &session);
    const LineInfo *info = el_line(editor);
    char *line = strndup(info->buffer, (size_t)(info->cursor - info->buffer));
    Completions completions = line ? completions_find(session, line) : (Completions){0};
    unsigned char result = completions.count > 0 ? extend(session, editor, &completions) : CC_ERROR;
    completions_free(&completions);
    free(line);
    return result;
}

/* libedit would do this under EL_SIGNAL, but it then passes each signal on to the whole process
 * group: a SIGTERM for the debugger would also kill the script that started it. */
static void follow_terminal(EditLine *editor) {
    int changes = signals_take_terminal_changes();
    if (changes != 0) {
        el_resize(editor);
    }
    if (changes & TERMINAL_CONTINUED) {
        el_set(editor, EL_PREP_TERM, 0);
        el_set(editor, EL_PREP_TERM, 1);
        signals_take_terminal_changes(); /* in the background, that has waited for `fg` */
        el_set(editor, EL_REFRESH);
    }
}

/* Returns 1, 0 at the end of input, or -1. Bytes that make no character are dropped. */
static int read_key(EditLine *editor, wchar_t *key) {
    Session *session = NULL;
    el_get(editor, EL_CLIENTDATA, &session);
    struct pollfd wanted = {.fd = fileno(session->options->in), .events = POLLIN};
    for (mbstate_t state = {0}; !interrupt_requested();) {
        char byte = 0;
        follow_terminal(editor);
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

/* NULL at the end of input. Ctrl-C gives up the line that is being typed. */
static const char *read_line(Session *session, EditLine *editor) {
    for (;;) {
        int length = 0;
        interrupt_take();
        if (signals_take_terminal_changes() != 0) {
            el_resize(editor);
        }
        interrupt_let_through(true);
        errno = 0;
        const char *line = el_gets(editor, &length);
        bool interrupted = !line && errno == EINTR;
        interrupt_let_through(false);
        if (!line) {
            say(session, "%s", "");
        }
        if (!interrupted) {
            return line;
        }
    }
}

static void converse(Session *session, EditLine *editor, History *lines) {
    const char *line = NULL;
    while (!session->quitting && (line = read_line(session, editor))) {
        if (line[strspn(line, " \t\r\n")] != '\0') {
            HistEvent event;
            history(lines, &event, H_ENTER, line);
        }
        session_obey(session, line);
    }
}

static void set_up(Session *session, EditLine *editor, History *lines) {
    HistEvent event;
    history(lines, &event, H_SETSIZE, HISTORY_LINES);
    history(lines, &event, H_SETUNIQUE, 1);
    el_set(editor, EL_CLIENTDATA, session);
    el_set(editor, EL_PROMPT, prompt);
    el_set(editor, EL_GETCFN, read_key);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_HIST, history, lines);
    el_set(editor, EL_ADDFN, "complete", "Complete a word", complete);
    el_set(editor, EL_BIND, "^I", "complete", NULL);
    el_set(editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_source(editor, NULL);
}

void editor_converse(Session *session) {
    const TerminalOptions *options = session->options;
    setlocale(LC_CTYPE, "");
    signals_guard_terminal(fileno(options->in));
    EditLine *editor = el_init("rondo", options->in, options->out, options->err);
    History *lines = history_init();
    if (editor && lines) {
        const char *home = getenv("HOME");
        char path[PATH_MAX] = "";
        HistEvent event;
        if (home && *home) {
            snprintf(path, sizeof path, "%s/.rondo_history", home);
        }
        set_up(session, editor, lines);
        history(lines, &event, H_LOAD, path);
        converse(session, editor, lines);
        if (output_spares_inputs(path, options->err)) {
            history(lines, &event, H_SAVE, path);
        }
    } else {
        complain(session, "out of memory");
    }
    if (lines) {
        history_end(lines);
    }
    if (editor) {
        el_end(editor);
    }
    signals_guard_terminal(-1);
}
