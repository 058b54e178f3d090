#include "tools/panel/desktop/editor.h"

#include "tools/panel/desktop/events.h"

#include <errno.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

typedef struct {
    const char *name;
    const char *arguments; /* for the shell, which has the path in $1 and the line in $2 */
    bool needs_terminal;
} Editor;

#define PATH_ONLY "\"$1\""
#define PLUS_LINE "\"+$2\" \"$1\""

static const Editor editors[] = {
    {"vi", PLUS_LINE, true},          {"vim", PLUS_LINE, true},
    {"nvim", PLUS_LINE, true},        {"nano", PLUS_LINE, true},
    {"micro", PLUS_LINE, true},       {"kak", PLUS_LINE, true},
    {"hx", "\"$1:$2\"", true},        {"gvim", PLUS_LINE, false},
    {"emacs", PLUS_LINE, false},      {"emacsclient", PLUS_LINE, false},
    {"gedit", PLUS_LINE, false},      {"kate", "-l \"$2\" \"$1\"", false},
    {"subl", "\"$1:$2\"", false},     {"code", "-g \"$1:$2\"", false},
    {"codium", "-g \"$1:$2\"", false}};

static Editor recognize(const char *command) {
    size_t end = strcspn(command, " ");
    size_t start = end;
    while (start > 0 && command[start - 1] != '/') {
        start--;
    }
    for (size_t i = 0; i < sizeof editors / sizeof editors[0]; i++) {
        if (strlen(editors[i].name) == end - start &&
            strncmp(editors[i].name, command + start, end - start) == 0) {
            return editors[i];
        }
    }
    return (Editor){.arguments = PATH_ONLY};
}

static const char *chosen_editor(void) {
    const char *visual = getenv("VISUAL");
    const char *editor = visual && *visual ? visual : getenv("EDITOR");
    return editor && *editor ? editor : "xdg-open";
}

static void report_failure(void) {
    SDL_PushEvent(&(SDL_Event){.type = EVENT_EDITOR_FAILED});
}

static int wait_for_editor(void *context) {
    pid_t *child = context;
    int status = 0;
    while (waitpid(*child, &status, 0) < 0 && errno == EINTR) {
    }
    if (status != 0) {
        report_failure();
    }
    free(child);
    return 0;
}

static bool start(char *const *arguments) {
    pid_t *child = malloc(sizeof *child);
    if (!child || posix_spawnp(child, arguments[0], NULL, NULL, arguments, environ) != 0) {
        free(child);
        return false;
    }
    SDL_Thread *thread = SDL_CreateThread(wait_for_editor, "editor", child);
    if (thread) {
        SDL_DetachThread(thread);
    } else {
        free(child); /* the editor runs all the same, unwatched */
    }
    return true;
}

void open_in_editor(void *context, const char *path, uint32_t line) {
    (void)context;
    const char *command = chosen_editor();
    Editor editor = recognize(command);
    Buffer script = {0};
    buffer_format(&script, "exec %s %s", command, editor.arguments);
    char file[PATH_MAX];
    char number[16];
    snprintf(file, sizeof file, "%s%s", *path == '-' || *path == '+' ? "./" : "", path);
    snprintf(number, sizeof number, "%u", line);
    char *arguments[] = {
        "x-terminal-emulator", "-e", "sh", "-c", script.bytes, "sh", file, number, NULL};
    bool has_terminal = tcgetpgrp(STDIN_FILENO) == getpgrp();
    if (script.failed || !start(arguments + (editor.needs_terminal && !has_terminal ? 0 : 2))) {
        report_failure();
    }
    buffer_free(&script);
}
