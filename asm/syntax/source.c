#include "asm/syntax/source.h"

#include "asm/base/text.h"
#include "asm/syntax/report.h"

#include <string.h>

static Source *source_new(Workspace *workspace, const char *path, const char *text, size_t length) {
    Source *source = ARENA_NEW(&workspace->arena, Source);
    source->path = arena_copy(&workspace->arena, path, strlen(path));
    const char *slash = strrchr(source->path, '/');
    source->name = slash != NULL ? slash + 1 : source->path;
    source->text = text;
    source->length = length;
    return source;
}

static Source *source_or_error(Workspace *workspace, const char *path, const Buffer *text,
                               const char *problem, Position wanted_at) {
    if (problem != NULL) {
        report_error(workspace, wanted_at, "cannot read %s: %s", path, problem);
        return NULL;
    }
    return source_new(workspace, path, buffer_text(text), text->length);
}

Source *source_load(Workspace *workspace, const char *path, Position wanted_at) {
    Buffer text = {.arena = &workspace->arena};
    const char *problem = text_read(path, &text);
    return source_or_error(workspace, strcmp(path, "-") == 0 ? "<stdin>" : path, &text, problem,
                           wanted_at);
}

Source *source_from_bytes(Workspace *workspace, const char *path, const void *bytes,
                          size_t length) {
    Buffer text = {.arena = &workspace->arena};
    const char *problem = length > TEXT_BYTES_MAX ? text_too_large(TEXT_BYTES_MAX)
                                                  : text_decode(bytes, length, &text);
    return source_or_error(workspace, path, &text, problem, (Position){0});
}

Source *source_from_text(Workspace *workspace, const char *path, const char *text) {
    return source_from_bytes(workspace, path, text, strlen(text));
}

Source *source_from_library(Workspace *workspace, const char *path, const char *text,
                            size_t length) {
    Source *source = source_new(workspace, path, text, length);
    source->library = true;
    source->name = source->path; /* two of its folders may hold files of one name */
    return source;
}
