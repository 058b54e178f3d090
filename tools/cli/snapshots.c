#include "tools/cli/snapshots.h"

#include "tools/load/message.h"

#include <poll.h>
#include <unistd.h>

enum { WHY_SIZE = 512, INPUT_SAVED_MAX = 64 << 20 };

bool options_name_snapshot(const Options *options) {
    bool found = false;
    for (size_t i = 0; i < options->file_count; i++) {
        found = found || snapshot_recognize_file(options->files[i].path);
    }
    return found;
}

static Status resume(const Options *options, Debugger **debugger) {
    if (options->file_count + options->expressions.count > 1 || options->preset ||
        options->configs.count + options->settings.count > 0) {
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

/* Once the program has begun on standard input, the rest of it belongs in the snapshot: as much as
 * can be had without waiting. */
static void give_rest_of_input(Debugger *debugger, Console *console) {
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    bool begun = console->count > 0 && !isatty(STDIN_FILENO);
    debugger_give_input(debugger, console->input + console->next, console->count - console->next);
    for (size_t total = 0; begun && total < INPUT_SAVED_MAX && poll(&input, 1, 0) > 0;) {
        ssize_t count = read(STDIN_FILENO, console->input, sizeof console->input);
        if (count <= 0 || !debugger_give_input(debugger, console->input, (size_t)count)) {
            debugger_end_input(debugger);
            return;
        }
        total += (size_t)count;
    }
}

bool save_run(Debugger *debugger, Console *console, const char *path) {
    char why[WHY_SIZE];
    debugger_take_back(debugger);
    give_rest_of_input(debugger, console);
    bool saved = debugger_save(debugger, path, why, sizeof why);
    if (!saved) {
        message_line(stderr, "rondo: %s", why);
    }
    return saved;
}
