#include "asm/syntax/workspace.h"

#include "asm/syntax/report.h"

bool workspace_guard(Workspace *workspace, void (*job)(void *context), void *context) {
    bool finished = arena_guard(&workspace->arena, job, context);
    if (!finished && workspace->arena.used >= ARENA_DEFAULT_LIMIT) {
        report_error(workspace, (Position){0},
                     "this program is too large: translating it takes more than %zu GB of memory",
                     ARENA_DEFAULT_LIMIT >> 30U);
    } else if (!finished || workspace->messages.text.failed) {
        report_error(workspace, (Position){0}, "out of memory");
    }
    return workspace->messages.errors == 0;
}

void workspace_free(Workspace *workspace) {
    buffer_free(&workspace->messages.text);
    arena_free(&workspace->arena);
    *workspace = (Workspace){0};
}
