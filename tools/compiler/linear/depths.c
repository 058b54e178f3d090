#include "tools/compiler/linear/depths.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEEP_WORK_MAX = 100000, /* after so much work on deep stacks, a program's pictures have... */
    FEW_TILES = 32,         /* ...this many tiles at most, and not WORDS_FOLLOWED_MAX */
    KEPT_TILES = PERMUTE_MAX,
    NAMED_AFTER_ROLL = 8
};

void path_settle(Core *core, Path *path) {
    picture_settle(core, &path->picture, path->block, path->origin);
}

static size_t tiles_max(const Core *core) {
    return core->deep_work < DEEP_WORK_MAX ? WORDS_FOLLOWED_MAX : FEW_TILES;
}

static void shift_homes(Picture *picture, size_t first, size_t change) {
    for (size_t i = first; i < picture->tiles.count; i++) {
        picture->tiles.items[i].home += change;
    }
    picture->settled += change;
    picture->base -= change;
}

/* Moves all but the top `kept` tiles to the cellar. */
static void lower(Core *core, Path *path, size_t kept) {
    Picture *picture = &path->picture;
    size_t count = picture->tiles.count - kept;
    if (count == 0) {
        return;
    }
    path_settle(core, path);
    for (size_t i = 0; i < count; i++) {
        cellar_push(core->arena, &path->cellar, picture->tiles.items[i].value);
    }
    picture->below = picture->slots.items[count - 1];
    memmove(picture->tiles.items, picture->tiles.items + count, kept * sizeof(Tile));
    memmove((void *)picture->slots.items, (const void *)(picture->slots.items + count),
            kept * sizeof(const Slot *));
    picture->tiles.count = picture->slots.count = kept;
    shift_homes(picture, 0, -count);
}

/* Makes tiles of the cellar's top words. */
static void lift(Core *core, Path *path, size_t count) {
    Picture *picture = &path->picture;
    size_t had = picture->tiles.count;
    if (count == 0) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        LIST_PUSH(core->arena, &picture->tiles, (Tile){0});
        LIST_PUSH(core->arena, &picture->slots, NULL);
    }
    memmove(picture->tiles.items + count, picture->tiles.items, had * sizeof(Tile));
    memmove((void *)(picture->slots.items + count), (const void *)picture->slots.items,
            had * sizeof(const Slot *));
    for (size_t i = count; i-- > 0;) {
        picture->tiles.items[i] = (Tile){cellar_pop(core->arena, &path->cellar), i, false};
        picture->slots.items[i] = picture->below;
        picture->below = picture->below->below;
    }
    shift_homes(picture, count, count);
}

static void lift_up_to(Core *core, Path *path, size_t tiles) {
    size_t wanted = tiles > path->picture.tiles.count ? tiles - path->picture.tiles.count : 0;
    lift(core, path, wanted < path->cellar.count ? wanted : path->cellar.count);
}

void path_empty_cellar(Core *core, Path *path) {
    lift(core, path, path->cellar.count);
}

/* Leaves neither too many tiles nor too few. */
static void level(Core *core, Path *path) {
    size_t count = path->picture.tiles.count;
    core->deep_work += count > FEW_TILES ? count : 0;
    if (count > tiles_max(core)) {
        lower(core, path, KEPT_TILES);
    } else {
        lift_up_to(core, path, KEPT_TILES);
    }
}

static int compare_indices(const void *left, const void *right) {
    size_t one = (*(Stored *const *)left)->index;
    size_t other = (*(Stored *const *)right)->index;
    return (one > other) - (one < other);
}

/* How many of the words, from the first, need no roll: they lie in order, and only words that are
 * wanted lie on them. */
static size_t count_staying(Core *core, const Cellar *cellar, Stored *const *words, size_t count) {
    bool *wanted = ARENA_ARRAY(core->arena, bool, count + 1);
    for (size_t i = 0; i < count; i++) {
        size_t above = cellar_above(cellar, words[i]);
        if (above < count) {
            wanted[above] = true;
        }
    }
    size_t bound = 0;
    while (wanted[bound]) {
        bound++;
    }
    size_t staying = 0;
    while (staying < count && cellar_above(cellar, words[staying]) < bound) {
        bound = cellar_above(cellar, words[staying++]);
    }
    return staying;
}

/* Makes the values the top tiles, in their order if `ordered`, and else as they lie. */
static void roll_up(Core *core, Path *path, Values values, bool ordered) {
    Picture *picture = &path->picture;
    Cellar *cellar = &path->cellar;
    lower(core, path, 0);
    Stored **words = ARENA_ARRAY(core->arena, Stored *, values.count);
    for (size_t i = values.count; i-- > 0;) {
        words[i] = cellar_claim(core->arena, cellar, values.items[i]);
    }
    if (!ordered) {
        qsort((void *)words, values.count, sizeof(Stored *), compare_indices);
    }
    size_t staying = count_staying(core, cellar, words, values.count);
    for (size_t i = staying; i < values.count; i++) {
        size_t reach = cellar_above(cellar, words[i]) + 1 + (i - staying);
        picture_roll_unseen(core, picture, path->block, path->origin, reach);
        cellar_remove(cellar, words[i]);
    }
    for (size_t i = 0; i < staying; i++) {
        cellar_remove(cellar, words[i]);
    }
    for (size_t i = 0; i < values.count; i++) {
        cellar_push(core->arena, cellar, words[i]->value);
    }
    lift_up_to(core, path, values.count > KEPT_TILES ? values.count : KEPT_TILES);
    if (staying < values.count) {
        picture_name_top(core, picture, NAMED_AFTER_ROLL);
    }
}

static bool are_tiles(Path *path, Values values) {
    return path->cellar.count == 0 || picture_holds(&path->picture, values);
}

void path_bring(Core *core, Path *path, Values values) {
    level(core, path);
    if (are_tiles(path, values)) {
        picture_arrange(core, &path->picture, values);
    } else {
        roll_up(core, path, values, true);
    }
}

void path_prefer(Core *core, Path *path, Values values) {
    Picture *picture = &path->picture;
    if (picture->tiles.count <= tiles_max(core) && picture_holds(picture, values)) {
        picture_arrange(core, picture, values);
    }
}

void path_gather(Core *core, Path *path, Values values) {
    level(core, path);
    if (!are_tiles(path, values)) {
        roll_up(core, path, values, false);
    }
}

void path_fetch(Core *core, Path *path, Value *value, Value *fresh) {
    Picture *picture = &path->picture;
    level(core, path);
    if (path->cellar.count == 0) {
        picture_arrange(core, picture, (Values){&value, 1});
        picture_rename(core, picture, (Values){&fresh, 1});
        return;
    }
    for (size_t i = picture->tiles.count; i-- > 0;) {
        if (picture->tiles.items[i].value == value) {
            picture->tiles.items[i].value = fresh;
            return;
        }
    }
    cellar_rename(core->arena, &path->cellar, value, fresh);
}

void path_match(Core *core, Path *path, const Path *model) {
    const Tile *wanted = model->picture.tiles.items;
    size_t count = model->picture.tiles.count;
    assert(path->picture.tiles.count == count);
    size_t same = 0;
    while (same < count && path->picture.tiles.items[same].value == wanted[same].value) {
        same++;
    }
    Values values = values_new(core, count - same);
    for (uint32_t i = 0; i < values.count; i++) {
        values.items[i] = (Value *)wanted[same + i].value;
    }
    if (values.count <= WORDS_FOLLOWED_MAX) {
        picture_arrange(core, &path->picture, values);
    } else {
        roll_up(core, path, values, true);
        path_empty_cellar(core, path);
    }
}
