/* The panel is a program of its own, beside this one, so that nothing else has to load SDL. */
#include "tools/cli/commands.h"
#include "tools/cli/process.h"
#include "tools/load/message.h"

#include <errno.h>
#include <unistd.h>

Status command_panel(const Options *options) {
    char path[PATH_MAX];
    process_beside(options, "rondo-panel", path);
    execvp(path, options->arguments);
    if (errno == ENOENT) {
        message_line(stderr, "rondo panel: this rondo was built without the panel: there is no %s",
                     path);
        fputs("  help: `rondo debug` is the same debugger in the terminal\n", stderr);
    } else {
        message_line(stderr, "rondo panel: cannot start %s: %s", path, strerror(errno));
    }
    return STATUS_BAD_INPUT;
}
