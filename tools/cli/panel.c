/* The panel is a program of its own, beside this one, so that nothing else has to load SDL. */
#include "tools/cli/commands.h"
#include "tools/load/message.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

#define PANEL_PROGRAM "rondo-panel"

Status command_panel(const Options *options) {
    char path[PATH_MAX + sizeof PANEL_PROGRAM] = {0};
    if (readlink("/proc/self/exe", path, PATH_MAX - 1) < 0) {
        snprintf(path, PATH_MAX, "%s", options->arguments[0]);
    }
    char *slash = strrchr(path, '/');
    memcpy(slash ? slash + 1 : path, PANEL_PROGRAM, sizeof PANEL_PROGRAM);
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
