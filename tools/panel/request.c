#include "tools/panel/request.h"

#include <string.h>

static const char *copy_text(Arena *arena, const char *text, size_t size) {
    return text ? arena_copy(arena, text, size != 0 ? size : strlen(text)) : NULL;
}

static void copy_parts(void *context) {
    KeptRequest *kept = context;
    LoadRequest *request = &kept->request;
    LoadInput *inputs = ARENA_ARRAY(&kept->arena, LoadInput, request->input_count);
    const char **expressions = ARENA_ARRAY(&kept->arena, const char *, request->expression_count);
    for (size_t i = 0; i < request->input_count; i++) {
        inputs[i] = request->inputs[i];
        inputs[i].path = copy_text(&kept->arena, inputs[i].path, 0);
        inputs[i].text = copy_text(&kept->arena, inputs[i].text, inputs[i].size);
    }
    for (size_t i = 0; i < request->expression_count; i++) {
        expressions[i] = copy_text(&kept->arena, request->expressions[i], 0);
    }
    request->inputs = inputs;
    request->expressions = expressions;
}

bool request_keep(const LoadRequest *request, KeptRequest *kept) {
    *kept = (KeptRequest){.request = *request};
    if (!arena_guard(&kept->arena, copy_parts, kept)) {
        request_free(kept);
        return false;
    }
    return true;
}

void request_free(KeptRequest *kept) {
    arena_free(&kept->arena);
    *kept = (KeptRequest){0};
}
