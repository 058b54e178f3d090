/* The program's input: giving it, fetching it, and saving it in a snapshot. */
#include "asm/base/text.h"
#include "tools/debugger/core/resume.h"
#include "tools/debugger/core/succession.h"
#include "tools/debugger/terminal/session.h"

#include <inttypes.h>

enum { INPUT_BYTES_MAX = 1 << 30 };

static bool give_input(Session *session, const char *bytes, size_t size) {
    return debugger_give_input(session->debugger, bytes, size) ||
           complain(session, debugger_lost_input(session->debugger)
                                 ? "out of memory for the program's input"
                                 : "the program's input has been ended");
}

static bool give_file(Session *session, const char *redirection, bool anew) {
    const char *path = redirection + 1 + strspn(redirection + 1, " ");
    Buffer bytes = {0};
    const char *problem = file_read(path, INPUT_BYTES_MAX, &bytes);
    if (!problem && anew) {
        debugger_forget_run(session->debugger);
        session->printed = 0;
    }
    bool given = problem ? complain(session, "cannot read %s: %s", path, problem)
                         : give_input(session, bytes.bytes, bytes.length);
    buffer_free(&bytes);
    return given;
}

bool replace_input(Session *session, const char *redirection) {
    return give_file(session, redirection, true) && do_eof(session, NULL);
}

bool do_input(Session *session, char *arguments) {
    if (*arguments == '<') {
        return give_file(session, arguments, false);
    }
    return give_input(session, arguments, strlen(arguments)) && give_input(session, "\n", 1);
}

bool do_eof(Session *session, char *arguments) {
    (void)arguments;
    debugger_end_input(session->debugger);
    return true;
}

/* A pipe that carries commands is not the program's. */
static bool has_stream(const Session *session) {
    return session->at_keyboard || session->options->batch;
}

static bool refill(Session *session) {
    InputStream *input = &session->input;
    if (debugger_lacks_input(session->debugger)) {
        say(session, "Note: %s; standard input is taken for the rest.",
            input_lack(debugger_input_given(session->debugger)).text);
    }
    if (session->at_keyboard) {
        fputs(session->mid_line ? "" : "(input; Ctrl-D ends it) ", session->options->out);
        session->mid_line = false;
    }
    fflush(session->options->out);
    interrupt_let_through(true);
    bool read = input_stream_read(input);
    interrupt_let_through(false);
    session->mid_line |= read && input->ended && session->at_keyboard;
    return read;
}

/* A line at a time, so that `input` can still come between two. */
bool fetch_input(Session *session) {
    InputStream *input = &session->input;
    if (has_stream(session) && input->next == input->bytes.length && !refill(session)) {
        return false;
    }
    if (input->bytes.failed) {
        return complain(session, "out of memory for the program's input");
    }
    size_t size = input->bytes.length - input->next;
    if (size > 0) {
        const char *line = input->bytes.bytes + input->next;
        const char *end = memchr(line, '\n', size);
        size = end ? (size_t)(end - line) + 1 : size;
        input->next += size;
        return give_input(session, line, size);
    }
    if (debugger_lacks_input(session->debugger) && !session->at_keyboard) {
        return complain(session, "%s: give the rest with `input < FILE`, or end it with `eof`",
                        input_lack(debugger_input_given(session->debugger)).text);
    }
    debugger_end_input(session->debugger);
    return true;
}

bool do_save(Session *session, char *arguments) {
    Debugger *debugger = session->debugger;
    char why[LINE_SIZE];
    InputRest rest = has_stream(session) && debugger_may_want_input(debugger)
                         ? input_stream_rest(&session->input)
                         : (InputRest){0};
    session->interrupted = interrupt_take();
    if (!debugger_save_with_input(debugger, rest, arguments, why, sizeof why)) {
        return complain(session, "%s", why);
    }
    say(session, "Saved cycle %" PRIu64 " in %s.", debugger_cycle(debugger), arguments);
    if (rest.gap) {
        say(session, "Note: %s, because %s.",
            input_lack(debugger_input_given(debugger) + rest.size).text, rest.gap);
    }
    return true;
}
