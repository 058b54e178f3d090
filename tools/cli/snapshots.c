#include "tools/cli/snapshots.h"

#include "tools/load/message.h"

#include <unistd.h>

enum { WHY_SIZE = 512 };

bool options_name_snapshot(const Options *options) {
    bool found = false;
    for (size_t i = 0; i < options->file_count; i++) {
        found = found || snapshot_recognize_file(options->files[i].path);
    }
    return found;
}

static Status resume(const Options *options, Debugger **debugger) {
    if (options->file_count + options->expressions.count > 1 || options->preset ||
        options->configs.count + options->settings.count + options->definitions.count > 0) {
        return options_complain(options, "a snapshot holds its own program and machine, and "
                                         "neither can be added to or changed");
    }
    char why[WHY_SIZE];
    Snapshot *snapshot = snapshot_load(options->files[0].path, why, sizeof why);
    /* Resuming runs on to the saved cycle, and one instruction can take any time. */
    if (snapshot && snapshot->cycle > options_plan(options).max_cycles) {
        snapshot->cycle = options_plan(options).max_cycles;
    }
    *debugger = snapshot ? debugger_resume(snapshot, why, sizeof why) : NULL;
    if (!*debugger) {
        message_line(stderr, "rondo: %s", why);
    }
    return *debugger ? STATUS_HALTED : STATUS_BAD_INPUT;
}

Status options_debugger(const Options *options, Image *image, Debugger **debugger) {
    if (options_name_snapshot(options)) {
        return resume(options, debugger);
    }
    Config config;
    char why[WHY_SIZE];
    LoadRequest request = options_program(options);
    Status status = options_machine(options, &config);
    if (status != STATUS_HALTED) {
        return status;
    }
    if (!load_program(&request, image, stderr, NULL)) {
        return STATUS_BAD_INPUT;
    }
    *debugger = debugger_create(image, &config, why, sizeof why);
    if (!*debugger) {
        message_line(stderr, "rondo: %s", why);
    }
    return *debugger ? STATUS_HALTED : STATUS_BAD_INPUT;
}

bool save_run(Debugger *debugger, Console *console, const char *path) {
    char why[WHY_SIZE];
    bool goes_on =
        debugger_machine(debugger)->state.status == MACHINE_RUNNING || console->abandoned;
    debugger_take_back(debugger);
    debugger_give_input(debugger, console->input + console->next, console->count - console->next);
    InputStream stream = {.descriptor = STDIN_FILENO, .begun = console->count > 0};
    InputRest rest =
        goes_on && debugger_may_want_input(debugger) ? input_stream_rest(&stream) : (InputRest){0};
    bool saved = debugger_save_with_input(debugger, rest, path, why, sizeof why);
    if (!saved) {
        message_line(stderr, "rondo: %s", why);
    } else if (rest.gap) {
        message_line(stderr, "rondo: %s, because %s",
                     input_lack(debugger_input_given(debugger) + rest.size).text, rest.gap);
    }
    buffer_free(&stream.bytes);
    return saved;
}
