#include "asm/base/text.h"
#include "tools/debugger/terminal/session.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

enum { UTF_16_MARK_LEAST = 0xfe }; /* of its two bytes, neither of which is ever UTF-8 */

static bool obey_orders(Session *session) {
    bool done = true;
    for (size_t i = 0; i < session->options->order_count; i++) {
        const TerminalOrder *order = &session->options->orders[i];
        if (!session->quitting && !session->interrupted) {
            done &= (order->is_file ? session_execute_file : session_execute)(session, order->text);
        }
    }
    return done;
}

/* Adds the next line, as it was saved; nothing at the end. UTF-16 cannot be cut at a byte, and is
 * never typed, so of that it takes the whole rest. Returns the cause of a failure, or NULL. */
static const char *read_piece(Session *session, Buffer *piece) {
    FILE *in = session->options->in;
    bool wide = false;
    int byte = 0;
    errno = 0;
    interrupt_let_through(true);
    while ((byte != '\n' || wide) && piece->length <= TEXT_BYTES_MAX && !piece->failed &&
           (byte = getc(in)) != EOF) {
        wide |= byte == '\0' || (piece->length == 0 && byte >= UTF_16_MARK_LEAST);
        buffer_add_byte(piece, (char)byte);
    }
    int error = byte == EOF && ferror(in) ? errno : 0;
    interrupt_let_through(false);
    session->interrupted = error == EINTR;
    return error && error != EINTR          ? strerror(error)
           : piece->failed                  ? "out of memory"
           : piece->length > TEXT_BYTES_MAX ? "a line is too long"
                                            : NULL;
}

/* Unlike a script, a pipe goes on after a command that fails. */
static bool obey_pipe(Session *session) {
    bool done = true;
    unsigned *lines = session->options->lines;
    session->script = "<stdin>";
    session->script_line = lines ? *lines : 0;
    for (bool more = true; more && !session->quitting && !session->interrupted;) {
        Buffer piece = {0};
        Buffer text = {0};
        const char *problem = read_piece(session, &piece);
        problem = problem ? problem : text_decode(piece.bytes, piece.length, &text);
        more = !problem && piece.length > 0;
        if (problem) {
            session->script_line++;
            done = complain(session, "cannot read the commands: %s", problem);
        }
        for (char *rest = more ? text.bytes : NULL;
             rest && *rest && !session->quitting && !session->interrupted;) {
            session->script_line++;
            done &= session_obey(session, strsep(&rest, "\n"));
        }
        buffer_free(&piece);
        buffer_free(&text);
    }
    if (lines) {
        *lines = session->script_line;
    }
    return done;
}

static Completions complete(void *session, const char *line) {
    return completions_find(session, line);
}

static void obey_keyboard(Session *session) {
    const TerminalOptions *options = session->options;
    Editor *editor = editor_open((EditorOptions){options->in, options->out, options->err,
                                                 ".rondo_history", complete, session});
    bool goes_on = editor || complain(session, "out of memory");
    while (goes_on && !session->quitting) {
        bool interrupted = false;
        const char *line = editor_read(editor, "(rondo) ", &interrupted);
        if (line) {
            session_obey(session, line);
        }
        goes_on = line || interrupted;
    }
    editor_close(editor);
}

static TerminalResult run_session(Session *session) {
    bool converses = session->at_keyboard && !session->options->batch;
    if (converses && session->options->order_count == 0) {
        say(session,
            "Stopped at cycle %" PRIu64 ". Try `step`, `tick`, `stack`, `break NAME`, "
            "`continue` or `help`.",
            debugger_cycle(session->debugger));
    }
    bool done = obey_orders(session);
    if (converses && !session->quitting) {
        obey_keyboard(session);
        return done ? TERMINAL_DONE : TERMINAL_FAILED;
    }
    if (!session->options->batch) {
        done &= obey_pipe(session);
    }
    if (session->interrupted && !ferror(session->options->out)) {
        return TERMINAL_INTERRUPTED;
    }
    return done && session->errors == 0 && !ferror(session->options->out) ? TERMINAL_DONE
                                                                          : TERMINAL_FAILED;
}

TerminalResult terminal_run(Debugger *debugger, const TerminalOptions *options) {
    const Machine *machine = debugger_machine(debugger);
    Transcript transcript = debugger_transcript(debugger);
    Session session = {.debugger = debugger,
                       .machine = machine,
                       .image = machine->image,
                       .options = options,
                       .at_keyboard = isatty(fileno(options->in)),
                       .input = {.descriptor = fileno(options->in)},
                       .printed = transcript.dropped + transcript.size};
    debugger_forgo_timeline(debugger);
    signals_defer(DEFER_CTRL_C);

    TerminalResult result = run_session(&session);

    buffer_free(&session.repeated);
    buffer_free(&session.input.bytes);
    do_undisplay(&session, (char[]){""});
    session_free_reloaded(&session);
    signals_defer(DEFER_NOTHING);
    return result;
}

bool terminal_names_command(const char *line) {
    const DebugCommand *command = command_named_by(line);
    return command && strncasecmp(line, command->name, strlen(command->name)) == 0;
}

/* The commands that move come first in the table. The others here need a session that lasts. */
static bool only_looks(const DebugCommand *command) {
    static Handler *const lasting[] = {do_frame, do_up,  do_down,   do_display, do_undisplay,
                                       do_input, do_eof, do_source, do_quit};
    bool looks = command >= command_named_by("break");
    for (size_t i = 0; i < sizeof lasting / sizeof *lasting; i++) {
        looks &= command->handler != lasting[i];
    }
    return looks;
}

bool terminal_consult(Debugger *debugger, uint32_t frame, const char *line, FILE *out) {
    const Machine *machine = debugger_machine(debugger);
    Session session = {.debugger = debugger,
                       .machine = machine,
                       .image = machine->image,
                       .options = &(TerminalOptions){.out = out, .err = out},
                       .selected_frame = frame};
    const DebugCommand *command = command_named_by(line);
    return command && !only_looks(command)
               ? complain(&session,
                          "`%s` works only in `rondo debug`; use the editor's own controls",
                          command->name)
               : session_execute(&session, line);
}
