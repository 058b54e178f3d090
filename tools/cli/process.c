#include "tools/cli/process.h"

#include "asm/base/inputs.h"
#include "tools/load/message.h"
#include "tools/load/output.h"
#include "tools/load/signals.h"

#include <fcntl.h>
#include <unistd.h>

/* An output file must not take the number of a standard stream that is closed. What takes its place
 * here reads as empty, and cannot be written. */
static void occupy_standard_streams(void) {
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0) {
            open("/dev/null", O_RDONLY);
        }
    }
}

static bool note_all(const OptionList *paths) {
    bool noted = true;
    for (size_t i = 0; i < paths->count; i++) {
        noted = noted && inputs_note(paths->items[i]);
    }
    return noted;
}

/* Ahead of reading them: an output may be written first, and a shard skips some programs. */
static bool note_named_inputs(const Options *options) {
    bool has_console = options->command == COMMAND_RUN || options->command == COMMAND_DEBUG ||
                       options->command == COMMAND_PANEL;
    bool noted = !has_console || inputs_note("-");
    for (size_t i = 0; i < options->file_count; i++) {
        noted = noted && inputs_note(options->files[i].path);
    }
    return (noted && note_all(&options->configs) && note_all(&options->scripts)) ||
           message_no_memory(stderr);
}

int process_main(int count, char **arguments, Status (*command)(const Options *)) {
    signals_begin();
    occupy_standard_streams();
    Options options;
    Status status = STATUS_HALTED;
    if (options_parse(&options, count, arguments, &status)) {
        inputs_begin();
        status = note_named_inputs(&options) ? command(&options) : STATUS_BAD_INPUT;
        inputs_end();
        options_free(&options);
    }
    Output standard = {.stream = stdout, .path = "-"};
    if (status == STATUS_HALTED && !output_commit(&standard, stderr)) {
        status = STATUS_BAD_INPUT;
    }
    return signals_end((int)status);
}

void process_beside(const Options *options, const char *name, char path[PATH_MAX]) {
    char own[PATH_MAX] = {0};
    const char *program =
        readlink("/proc/self/exe", own, sizeof own - 1) > 0 ? own : options->arguments[0];
    const char *slash = strrchr(program, '/');
    int folder = slash ? (int)(slash + 1 - program) : 0;
    if (snprintf(path, PATH_MAX, "%.*s%s", folder, program, name) >= PATH_MAX) {
        *path = '\0';
    }
}
