#include "asm/workspace.h"

#include "asm/report.h"

bool workspace_guard(Workspace *workspace, void (*job)(void *context), void *context) {
    if (!arena_guard(&workspace->arena, job, context)) {
        report_error(workspace, (Position){0}, "out of memory");
    }
    return workspace->messages.errors == 0;
}

void workspace_free(Workspace *workspace) {
    buffer_free(&workspace->messages.text);
    arena_free(&workspace->arena);
    *workspace = (Workspace){0};
}
