/* The beginning and the end of a session. */
#include "asm/base/text.h"
#include "tools/debugger/core/resume.h"
#include "tools/debugger/dap/adapter.h"
#include "tools/load/config_file.h"
#include "tools/load/load.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

void request_initialize(Adapter *adapter, Request *request) {
    static const char *const capabilities[] = {"supportsConfigurationDoneRequest",
                                               "supportsConditionalBreakpoints",
                                               "supportsHitConditionalBreakpoints",
                                               "supportsLogPoints",
                                               "supportsFunctionBreakpoints",
                                               "supportsInstructionBreakpoints",
                                               "supportsStepBack",
                                               "supportsSteppingGranularity",
                                               "supportsDisassembleRequest",
                                               "supportsEvaluateForHovers",
                                               "supportsExceptionInfoRequest",
                                               "supportsDelayedStackTraceLoading",
                                               "supportsRestartRequest",
                                               "supportsTerminateRequest"};
    const json_t *arguments = request->arguments;
    const char *format = read_text(request, arguments, "pathFormat");
    if (format && strcmp(format, "path") != 0) {
        request_fail(request, "`pathFormat` must be \"path\"");
    }
    adapter->first_line = read_flag(request, arguments, "linesStartAt1", true);
    adapter->first_column = read_flag(request, arguments, "columnsStartAt1", true);
    adapter->pages_variables = read_flag(request, arguments, "supportsVariablePaging", false);
    for (size_t i = 0; i < sizeof capabilities / sizeof *capabilities; i++) {
        request_answer(request, capabilities[i], json_true());
    }
    if (!request->error) {
        send_event(adapter, "initialized", NULL);
    }
}

/* ---- Loading ---- */

/* Standard input carries the protocol, and a pipe could keep the adapter waiting for ever. */
static bool check_file(Request *request, const char *path) {
    return !load_input_is_stream(&(LoadInput){.path = path}) ||
           request_fail(request, "cannot read %s: it is not a regular file", path);
}

/* `program` as an array of paths, which the caller owns. */
static json_t *read_files(Request *request, const json_t *arguments) {
    json_t *program = json_object_get(arguments, "program");
    json_t *files = json_is_array(program) ? json_incref(program) : json_pack("[O*]", program);
    bool has_paths = json_array_size(files) > 0;
    for (size_t i = 0; i < json_array_size(files); i++) {
        const char *path = json_string_value(json_array_get(files, i));
        has_paths = has_paths && path && check_file(request, path);
    }
    if (!has_paths) {
        request_fail(request, "`program` must be the path of a file, or an array of them");
    }
    return files;
}

static void read_setting(Request *request, Config *config, const char *key, const json_t *value) {
    char why[DAP_WHY_SIZE];
    char *number = json_is_integer(value) ? json_dumps(value, JSON_ENCODE_ANY) : NULL;
    const char *text = number ? number : json_string_value(value);
    if (!text) {
        request_fail(request, "`%s` must be a string or an integer", key);
    } else if (!config_set(config, key, text, why, sizeof why)) {
        request_fail(request, "%s", why);
    }
    free(number);
}

static bool read_machine(Request *request, const json_t *arguments, Config *config,
                         FILE *messages) {
    const json_t *preset = read_member(request, arguments, "preset", JSON_STRING);
    const char *path = read_text(request, arguments, "config");
    json_t *settings = read_member(request, arguments, "set", JSON_OBJECT);
    if (preset) {
        read_setting(request, config, "preset", preset);
    }
    if (path &&
        (!check_file(request, path) || !config_file_read(path, NULL, 0, config, messages))) {
        return false;
    }
    for (void *at = json_object_iter(settings); at; at = json_object_iter_next(settings, at)) {
        read_setting(request, config, json_object_iter_key(at), json_object_iter_value(at));
    }
    return !request->error;
}

static bool compile(const Adapter *adapter, Request *request, Launch *launch, const json_t *files,
                    FILE *messages) {
    const json_t *arguments = launch->arguments;
    const char *expression = read_text(request, arguments, "expression");
    LoadInput *inputs = calloc(json_array_size(files), sizeof *inputs);
    LoadRequest program = {
        .inputs = inputs,
        .input_count = json_array_size(files),
        .expressions = &expression,
        .expression_count = expression != NULL,
        .unoptimized = !read_flag(request, arguments, "optimize", !adapter->options->unoptimized),
        .automatic = read_flag(request, arguments, "auto", adapter->options->automatic)};
    for (size_t i = 0; inputs && i < program.input_count; i++) {
        inputs[i].path = json_string_value(json_array_get(files, i));
    }
    launch->image = calloc(1, sizeof *launch->image);
    bool loaded = inputs && launch->image && !request->error &&
                  load_program(&program, launch->image, messages, NULL);
    free(inputs);
    return loaded;
}

static void make_debugger(const Adapter *adapter, Request *request, Launch *launch,
                          const json_t *files, FILE *messages) {
    char why[DAP_WHY_SIZE];
    const char *first = json_string_value(json_array_get(files, 0));
    Config config = adapter->options->config;
    if (json_array_size(files) == 1 && snapshot_recognize_file(first)) {
        Snapshot *snapshot = snapshot_load(first, why, sizeof why);
        launch->debugger = snapshot ? debugger_resume(snapshot, why, sizeof why) : NULL;
    } else if (read_machine(request, launch->arguments, &config, messages) &&
               compile(adapter, request, launch, files, messages)) {
        launch->debugger = debugger_create(launch->image, &config, why, sizeof why);
    } else {
        return;
    }
    if (!launch->debugger) {
        request_fail(request, "%s", why);
    }
}

/* Errors fail the request, and they and warnings also go to the console. */
static void load(Adapter *adapter, Request *request, Launch *launch, const json_t *files) {
    char *text = NULL;
    size_t size = 0;
    FILE *messages = open_memstream(&text, &size);
    if (messages) {
        make_debugger(adapter, request, launch, files, messages);
        fclose(messages);
    }
    if (text && size > 0) {
        send_output(adapter, "stderr", wire_bytes(text, size));
    }
    if (!launch->debugger) {
        request_fail(request, "%s", text && size > 0 ? text : "out of memory");
    }
    free(text);
}

static void give_input(Request *request, const Launch *launch) {
    const char *text = read_text(request, launch->arguments, "input");
    const char *path = read_text(request, launch->arguments, "inputFile");
    Buffer bytes = {0};
    buffer_add_text(&bytes, text ? text : "");
    const char *problem =
        path && check_file(request, path) ? file_read(path, TEXT_BYTES_MAX, &bytes) : NULL;
    if (problem) {
        request_fail(request, "cannot read %s: %s", path, problem);
    } else if (text || path) {
        if (bytes.failed || !debugger_give_input(launch->debugger, bytes.bytes, bytes.length)) {
            request_fail(request, "the program can take no more input");
        }
        debugger_end_input(launch->debugger);
    }
    buffer_free(&bytes);
}

static bool prepare(Adapter *adapter, Request *request, Launch *launch) {
    const json_t *arguments = launch->arguments;
    const char *folder = read_text(request, arguments, "cwd");
    launch->only_runs = read_flag(request, arguments, "noDebug", false);
    launch->stops_on_entry = read_flag(request, arguments, "stopOnEntry", false);
    launch->stops_at_end = read_flag(request, arguments, "stopAtEnd", false);
    if (folder && !request->error && chdir(folder) != 0) {
        return request_fail(request, "cannot enter %s: %s", folder, strerror(errno));
    }
    json_t *files = read_files(request, arguments);
    if (!request->error) {
        load(adapter, request, launch, files);
    }
    if (!request->error) {
        Transcript transcript = debugger_transcript(launch->debugger);
        launch->machine = debugger_machine(launch->debugger);
        launch->printed = transcript.dropped + transcript.size;
        debugger_forgo_timeline(launch->debugger);
        sources_locate(launch, files);
        give_input(request, launch);
    }
    json_decref(files);
    return !request->error;
}

void launch_free(Launch *launch) {
    debugger_destroy(launch->debugger);
    if (launch->image) {
        image_free(launch->image);
    }
    free(launch->image);
    json_decref(launch->arguments);
    json_decref(launch->paths);
    buffer_free(&launch->handles);
    buffer_free(&launch->listing);
    *launch = (Launch){0};
}

/* A failure leaves any earlier launch as it was. */
static void launch_with(Adapter *adapter, Request *request, json_t *arguments) {
    Launch launch = {.arguments = json_incref(arguments)};
    int home = open(".", O_RDONLY | O_CLOEXEC);
    bool prepared = prepare(adapter, request, &launch);
    if (home >= 0) {
        prepared &= fchdir(home) == 0 || request_fail(request, "cannot return from `cwd`");
        close(home);
    }
    if (!prepared) {
        launch_free(&launch);
        return;
    }
    launch_free(&adapter->launch);
    adapter->launch = launch;
    breakpoints_place_all(adapter);
    if (adapter->configured) {
        running_begin(adapter);
    }
}

void request_launch(Adapter *adapter, Request *request) {
    if (adapter->launch.debugger) {
        request_fail(request, "a program has been launched already; `restart` loads it again");
    } else {
        launch_with(adapter, request, request->arguments);
    }
}

void request_restart(Adapter *adapter, Request *request) {
    json_t *arguments = read_member(request, request->arguments, "arguments", JSON_OBJECT);
    launch_with(adapter, request, arguments ? arguments : adapter->launch.arguments);
}

void request_configuration_done(Adapter *adapter, Request *request) {
    (void)request;
    if (!adapter->configured && adapter->launch.debugger) {
        running_begin(adapter);
    }
    adapter->configured = true;
}

void request_terminate(Adapter *adapter, Request *request) {
    (void)request;
    if (adapter->launch.state != STATE_ENDED) {
        send_event(adapter, "terminated", NULL);
    }
    if (adapter->launch.debugger) {
        debugger_interrupt(adapter->launch.debugger);
    }
    adapter->launch.state = STATE_ENDED;
}

void request_disconnect(Adapter *adapter, Request *request) {
    (void)request;
    adapter->finished = true;
}
