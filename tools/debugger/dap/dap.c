#include "tools/debugger/dap/adapter.h"

#include <string.h>

typedef struct {
    void (*handler)(Adapter *adapter, Request *request);
    const char *command;
    bool needs_program;
} RequestInfo;

static const RequestInfo requests[] = {
#define REQUEST(function, ...) {request_##function, __VA_ARGS__},
#include "tools/debugger/dap/requests.def"
#undef REQUEST
    {0}};

static void send_message(Adapter *adapter, json_t *message) {
    adapter->failed |=
        json_object_set_new(message, "seq", json_integer(++adapter->sequence)) != 0 ||
        !wire_send(adapter->options->out, message);
    json_decref(message);
}

void send_event(Adapter *adapter, const char *event, json_t *body) {
    json_t *message = json_pack("{ss ss so*}", "type", "event", "event", event, "body", body);
    adapter->failed |= json_array_append_new(adapter->events, message) != 0;
}

void send_output(Adapter *adapter, const char *category, json_t *text) {
    send_event(adapter, "output", json_pack("{ss so}", "category", category, "output", text));
}

static void flush_events(Adapter *adapter) {
    for (size_t i = 0; i < json_array_size(adapter->events); i++) {
        send_message(adapter, json_incref(json_array_get(adapter->events, i)));
    }
    json_array_clear(adapter->events);
}

/* `message` may be anything, or NULL; the response repeats what it can of it. */
static void respond(Adapter *adapter, const json_t *message, Request *request) {
    json_t *command = json_object_get(message, "command");
    json_t *response =
        json_pack("{ss sI sb ss}", "type", "response", "request_seq",
                  json_integer_value(json_object_get(message, "seq")), "success", !request->error,
                  "command", json_is_string(command) ? json_string_value(command) : "");
    if (request->error) {
        json_object_set(response, "message", request->error);
        json_object_set_new(response, "body",
                            json_pack("{s{si sO}}", "error", "id", 1, "format", request->error));
    } else {
        json_object_set(response, "body", request->body);
    }
    send_message(adapter, response);
    json_decref(request->body);
    json_decref(request->error);
}

/* NULL once the request has failed. */
static const RequestInfo *identify(const json_t *message, Request *request) {
    if (!json_is_object(message)) {
        request_fail(request, "a message must be a JSON object");
        return NULL;
    }
    const char *type = read_text(request, message, "type");
    const char *command = read_text(request, message, "command");
    read_member(request, message, "seq", JSON_INTEGER);
    request->arguments = json_object_get(message, "arguments");
    /* Lua has one empty table for both, so Neovim may send [] for {}. */
    if (!json_is_array(request->arguments) || json_array_size(request->arguments) > 0) {
        read_member(request, message, "arguments", JSON_OBJECT);
    }
    if (!type || strcmp(type, "request") != 0) {
        request_fail(request, "`type` must be \"request\"");
    }
    if (!require_member(request, message, "command") || !require_member(request, message, "seq")) {
        return NULL;
    }
    for (const RequestInfo *info = requests; info->command; info++) {
        if (strcmp(info->command, command) == 0) {
            return info;
        }
    }
    request_fail(request, "the request `%s` is not supported", command);
    return NULL;
}

static void answer(Adapter *adapter, const json_t *message) {
    Request request = {.body = json_object()};
    const RequestInfo *info = identify(message, &request);
    if (info && info->needs_program && !adapter->launch.debugger) {
        request_fail(&request, "no program has been launched");
    } else if (info) {
        info->handler(adapter, &request);
    }
    respond(adapter, message, &request);
}

static void take_request(Adapter *adapter, Wire *wire) {
    json_t *message = NULL;
    WireResult result = wire_receive(wire, adapter->launch.state != STATE_MOVING, &message);
    if (result == WIRE_MESSAGE) {
        answer(adapter, message);
    } else if (result == WIRE_FAULT) {
        Request request = {0};
        request_fail(&request, "%s", wire->fault);
        respond(adapter, NULL, &request);
    }
    json_decref(message);
    adapter->finished |= result == WIRE_ENDED;
}

bool dap_serve(const DapOptions *options) {
    Wire wire = {.in = options->in};
    Adapter adapter = {.options = options,
                       .events = json_array(),
                       .first_line = 1,
                       .first_column = 1,
                       .breakpoints = json_object()};
    while (!adapter.finished && !adapter.failed) {
        take_request(&adapter, &wire);
        flush_events(&adapter);
        if (adapter.launch.state == STATE_MOVING && !adapter.finished) {
            running_advance(&adapter);
            flush_events(&adapter);
        }
    }
    launch_free(&adapter.launch);
    json_decref(adapter.events);
    json_decref(adapter.breakpoints);
    buffer_free(&wire.bytes);
    return !adapter.failed;
}
