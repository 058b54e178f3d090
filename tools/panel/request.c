#include "tools/panel/request.h"

#include <string.h>

static const char *copy_text(Arena *arena, const char *text, size_t size) {
    return text ? arena_copy(arena, text, size != 0 ? size : strlen(text)) : NULL;
}

static const char *const *copy_texts(Arena *arena, const char *const *texts, size_t count) {
    const char **copies = ARENA_ARRAY(arena, const char *, count);
    for (size_t i = 0; i < count; i++) {
        copies[i] = copy_text(arena, texts[i], 0);
    }
    return copies;
}

static void copy_parts(void *context) {
    KeptRequest *kept = context;
    LoadRequest *request = &kept->request;
    LoadInput *inputs = ARENA_ARRAY(&kept->arena, LoadInput, request->input_count);
    for (size_t i = 0; i < request->input_count; i++) {
        inputs[i] = request->inputs[i];
        inputs[i].path = copy_text(&kept->arena, inputs[i].path, 0);
        inputs[i].text = copy_text(&kept->arena, inputs[i].text, inputs[i].size);
    }
    request->inputs = inputs;
    request->expressions =
        copy_texts(&kept->arena, request->expressions, request->expression_count);
    request->definitions =
        copy_texts(&kept->arena, request->definitions, request->definition_count);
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
