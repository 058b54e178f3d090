/* Expressions, and the editor's debug console. A line typed there is the program's input while that
 * waits for some; else an expression; else a command of the terminal debugger. */
#include "tools/debugger/core/expression.h"
#include "tools/debugger/core/numeral.h"
#include "tools/debugger/dap/adapter.h"
#include "tools/debugger/terminal/terminal.h"
#include "tools/inspect/print.h"

#include <stdlib.h>

static bool evaluate(const Machine *machine, const Frame *frame, const char *text, Word *value,
                     char why[DAP_WHY_SIZE]) {
    Expression *expression = expression_parse(machine->image, text, why, DAP_WHY_SIZE);
    bool done =
        expression && expression_evaluate(expression, machine, frame, value, why, DAP_WHY_SIZE);
    free(expression);
    return done;
}

static void add_value(Buffer *out, const Machine *machine, const char *text, size_t length) {
    char why[DAP_WHY_SIZE] = "out of memory";
    char *expression = strndup(text, length);
    Frame frame;
    Word value = 0;
    if (expression && evaluate(machine, frame_innermost(machine, &frame) ? &frame : NULL,
                               expression, &value, why)) {
        char brief[DAP_VALUE_SIZE];
        buffer_add_text(out, print_word_briefly(brief, sizeof brief, machine, value));
    } else {
        buffer_format(out, "<%s>", why);
    }
    free(expression);
}

json_t *interpolate(const Machine *machine, const char *message) {
    Buffer out = {0};
    for (const char *open = NULL, *close = NULL;
         (open = strchr(message, '{')) && (close = strchr(open, '}')); message = close + 1) {
        buffer_add(&out, message, (size_t)(open - message));
        add_value(&out, machine, open + 1, (size_t)(close - open - 1));
    }
    json_t *text = wire_text("%s%s\n", buffer_text(&out), message);
    buffer_free(&out);
    return text;
}

/* ---- Commands that the protocol has no request for ---- */

static void announce_motion(Adapter *adapter) {
    send_event(adapter, "continued",
               json_pack("{si sb}", "threadId", THREAD_ID, "allThreadsContinued", true));
}

static void resume_reading(Adapter *adapter) {
    if (adapter->launch.state == STATE_READING) {
        running_resume(adapter);
        announce_motion(adapter);
    }
}

static void obey_input(Adapter *adapter, Request *request, const char *line) {
    Debugger *debugger = adapter->launch.debugger;
    if (!debugger_give_input(debugger, line, strlen(line)) ||
        !debugger_give_input(debugger, "\n", 1)) {
        request_fail(request, "the program's input has been ended");
    }
    resume_reading(adapter);
}

static void obey_eof(Adapter *adapter, Request *request, const char *rest) {
    (void)request;
    (void)rest;
    debugger_end_input(adapter->launch.debugger);
    resume_reading(adapter);
}

static void obey_tick(Adapter *adapter, Request *request, const char *rest) {
    uint64_t count = 1;
    bool back = *rest == '-';
    if (*rest && !numeral_whole(rest + back, &count)) {
        request_fail(request, "`%s` is no number of clocks: give N, or -N to go back", rest);
        return;
    }
    running_start(adapter, MOTION_CLOCK, back ? BACKWARD : FORWARD, count);
    announce_motion(adapter);
}

static void obey_goto(Adapter *adapter, Request *request, const char *rest) {
    uint64_t cycle = 0;
    if (!numeral_whole(rest, &cycle)) {
        request_fail(request, "`%s` is no cycle: give its number", rest);
        return;
    }
    running_goto(adapter, cycle);
    announce_motion(adapter);
}

static bool obey_own_command(Adapter *adapter, Request *request, const char *line) {
    static const struct {
        const char *name;
        void (*obey)(Adapter *adapter, Request *request, const char *rest);
    } commands[] = {
        {"input", obey_input}, {"eof", obey_eof}, {"tick", obey_tick}, {"goto", obey_goto}};
    size_t length = strcspn(line, " ");
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        if (strlen(commands[i].name) == length && strncmp(commands[i].name, line, length) == 0) {
            commands[i].obey(adapter, request, line + length + (line[length] == ' '));
            return true;
        }
    }
    return false;
}

static void consult(const Adapter *adapter, Request *request, const Frame *frame,
                    const char *line) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    bool done =
        out && terminal_consult(adapter->launch.debugger, frame ? frame->number : 0, line, out);
    if (out) {
        fclose(out);
    }
    size -= size > 0; /* its last newline */
    if (done && text) {
        request_answer(request, "result", wire_bytes(text, size));
    } else {
        request_fail(request, "%.*s", text ? (int)size : INT16_MAX, text ? text : "out of memory");
    }
    free(text);
}

void request_evaluate(Adapter *adapter, Request *request) {
    const char *line = read_text(request, request->arguments, "expression");
    const char *context = read_text(request, request->arguments, "context");
    bool is_typed = context && strcmp(context, "repl") == 0;
    Frame found;
    const Frame *frame = read_frame(adapter, request, &found);
    if (!require_member(request, request->arguments, "expression")) {
        return;
    }
    char why[DAP_WHY_SIZE];
    Word value = 0;
    request_answer(request, "result", json_string(""));
    request_answer(request, "variablesReference", json_integer(0));
    if (is_typed && adapter->launch.state == STATE_READING) {
        (strcmp(line, "eof") == 0 ? obey_eof : obey_input)(adapter, request, line);
    } else if (evaluate(adapter->launch.machine, frame, line, &value, why)) {
        describe_value(adapter, value, request->body, "result");
    } else if (!is_typed || !terminal_names_command(line)) {
        request_fail(request, "%s", why);
    } else if (!obey_own_command(adapter, request, line) &&
               (adapter->launch.state != STATE_MOVING ||
                request_fail(request, "pause the program first"))) {
        consult(adapter, request, frame, line);
    }
}
