#include "tests/differential/shrink.h"

#include <stdlib.h>

typedef struct {
    Recipe *recipe;
    StillFails still_fails;
    void *context;
    size_t length; /* of the program as it stands, */
    Parts parts;   /* and its parts */
} Shrinker;

static void survey(Shrinker *shrinker) {
    Buffer text = {0};
    shrinker->parts.count = 0;
    generate_program(shrinker->recipe, &shrinker->parts, &text);
    shrinker->length = text.length;
    buffer_free(&text);
}

static bool try_edit(Shrinker *shrinker, Edit edit) {
    Recipe *recipe = shrinker->recipe;
    if (recipe->edit_count == EDITS_MAX) {
        return false;
    }
    recipe->edits[recipe->edit_count++] = edit;
    Buffer text = {0};
    generate_program(recipe, NULL, &text);
    bool better = text.length < shrinker->length &&
                  shrinker->still_fails(shrinker->context, buffer_text(&text));
    buffer_free(&text);
    if (better) {
        survey(shrinker);
    } else {
        recipe->edit_count--;
    }
    return better;
}

/* Tries the plainest part in its place, and then each of its kind that lies inside it. */
static bool simplify_part(Shrinker *shrinker, size_t index) {
    const Parts *parts = &shrinker->parts;
    Part part = parts->items[index];
    bool simpler = try_edit(shrinker, (Edit){part.key, KEY_PLAIN});
    for (size_t i = index + 1; !simpler && i < parts->count; i++) {
        Part inner = parts->items[i];
        if (inner.depth <= part.depth) {
            break;
        }
        simpler = inner.kind == part.kind && try_edit(shrinker, (Edit){part.key, inner.key});
    }
    return simpler;
}

void shrink(Recipe *recipe, StillFails still_fails, void *context) {
    Shrinker *shrinker = malloc(sizeof *shrinker);
    if (shrinker == NULL) {
        return;
    }
    *shrinker = (Shrinker){.recipe = recipe, .still_fails = still_fails, .context = context};
    survey(shrinker);
    for (size_t before = SIZE_MAX; shrinker->length < before;) {
        before = shrinker->length;
        for (size_t index = 0; index < shrinker->parts.count;) {
            index += !simplify_part(shrinker, index);
        }
    }
    free(shrinker);
}
