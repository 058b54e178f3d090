#include "tools/compiler/linear/picture.h"

#include <assert.h>

/* A roll renames every word above the one that it moves. So that debug information stays in
 * proportion to the code, a longer roll leaves all but this many words nameless. */
enum { NAMED_MAX = 200 };

Picture picture_copy(Core *core, const Picture *picture) {
    size_t count = picture->tiles.count;
    Picture copy = *picture;
    copy.tiles.items = ARENA_ARRAY(core->arena, Tile, count + 1);
    copy.slots.items = ARENA_ARRAY(core->arena, const Slot *, count + 1);
    copy.tiles.capacity = copy.slots.capacity = count + 1;
    for (size_t i = 0; i < count; i++) {
        copy.tiles.items[i] = picture->tiles.items[i];
        copy.slots.items[i] = picture->slots.items[i];
    }
    return copy;
}

const Slot *picture_slots(const Picture *picture) {
    return picture->slots.count == 0 ? picture->below
                                     : picture->slots.items[picture->slots.count - 1];
}

void picture_push(Core *core, Picture *picture, const Value *value) {
    const Slot *slot =
        slot_push(core->workspace, picture_slots(picture), value == NULL ? NULL : value->name);
    LIST_PUSH(core->arena, &picture->slots, slot);
    LIST_PUSH(core->arena, &picture->tiles, (Tile){value, picture->tiles.count, false});
    picture->settled = picture->tiles.count;
}

static void reach_down(Picture *picture, size_t index) {
    index += picture->base;
    picture->lowest = index < picture->lowest ? index : picture->lowest;
}

void picture_pop(Picture *picture, size_t count) {
    picture->tiles.count -= count;
    picture->settled = picture->slots.count = picture->tiles.count;
    reach_down(picture, picture->tiles.count);
}

static bool is_on_top(const Picture *picture, Values values) {
    const Tile *first = picture->tiles.items + picture->tiles.count - values.count;
    for (uint32_t i = 0; i < values.count; i++) {
        if (first[i].value != values.items[i]) {
            return false;
        }
    }
    return true;
}

void picture_arrange(Core *core, Picture *picture, Values values) {
    assert(values.count <= picture->tiles.count);
    if (values.count == 0 || is_on_top(picture, values)) {
        return;
    }
    Tile *tiles = picture->tiles.items;
    Tile *chosen = ARENA_ARRAY(core->arena, Tile, values.count);
    size_t lowest = picture->tiles.count;
    for (uint32_t i = values.count; i-- > 0;) {
        size_t index = picture->tiles.count;
        do {
            assert(index > 0);
            index--;
        } while (tiles[index].chosen || tiles[index].value != values.items[i]);
        chosen[i] = tiles[index];
        tiles[index].chosen = true;
        lowest = index < lowest ? index : lowest;
    }
    size_t next = lowest;
    for (size_t i = lowest; i < picture->tiles.count; i++) {
        if (!tiles[i].chosen) {
            tiles[next++] = tiles[i];
        }
    }
    for (uint32_t i = 0; i < values.count; i++) {
        tiles[next++] = chosen[i];
    }
    picture->settled = lowest < picture->settled ? lowest : picture->settled;
}

bool picture_holds(Picture *picture, Values values) {
    Tile *tiles = picture->tiles.items;
    bool found = values.count <= picture->tiles.count;
    for (uint32_t i = 0; found && i < values.count; i++) {
        size_t index = picture->tiles.count;
        while (index > 0 &&
               (tiles[index - 1].chosen || tiles[index - 1].value != values.items[i])) {
            index--;
        }
        found = index > 0;
        if (found) {
            tiles[index - 1].chosen = true;
        }
    }
    for (size_t i = 0; i < picture->tiles.count; i++) {
        tiles[i].chosen = false;
    }
    return found;
}

static const Slot *nameless_slots(Core *core, size_t count) {
    while (core->nameless.count < count) {
        size_t known = core->nameless.count;
        const Slot *slot =
            slot_push(core->workspace, known == 0 ? NULL : core->nameless.items[known - 1], NULL);
        LIST_PUSH(&core->workspace->arena, &core->nameless, slot);
    }
    return count == 0 ? NULL : core->nameless.items[count - 1];
}

/* Names the words from `first` up after the tiles that lie there now. */
static void rename_slots(Core *core, Picture *picture, size_t first) {
    size_t count = picture->slots.count;
    const Slot **slots = picture->slots.items;
    size_t named = count - first > NAMED_MAX ? count - NAMED_MAX : first;
    const Symbol *names[NAMED_MAX] = {0};
    for (size_t i = first < picture->settled ? first : picture->settled; i < count; i++) {
        const Tile *tile = &picture->tiles.items[i];
        if (tile->home >= named) {
            names[tile->home - named] = tile->value->name;
        }
    }
    if (named > first) {
        picture->below = nameless_slots(core, picture->base);
    }
    for (size_t i = named > first ? 0 : first; i < count; i++) {
        slots[i] = i < named ? nameless_slots(core, picture->base + i + 1)
                             : slot_push(core->workspace, i == 0 ? picture->below : slots[i - 1],
                                         names[i - named]);
    }
}

void picture_name_top(Core *core, Picture *picture, size_t count) {
    rename_slots(core, picture, picture->tiles.count > count ? picture->tiles.count - count : 0);
}

void picture_rename(Core *core, Picture *picture, Values values) {
    size_t first = picture->tiles.count - values.count;
    for (uint32_t i = 0; i < values.count; i++) {
        picture->tiles.items[first + i].value = values.items[i];
    }
    if (values.count > 0 && picture->settled == picture->tiles.count) {
        rename_slots(core, picture, first);
    }
}

static void add_move(Core *core, const Picture *picture, Block *block, Origin origin,
                     Instruction instruction) {
    origin.slots = picture_slots(picture);
    LIST_PUSH(core->arena, block,
              (Item){.kind = ITEM_INSTRUCTION, .instruction = instruction, .origin = origin});
}

void picture_roll_unseen(Core *core, Picture *picture, Block *block, Origin origin, size_t reach) {
    size_t untouched = picture->base - reach;
    add_move(core, picture, block, origin, (Instruction){OP_ROLL, reach});
    picture->below = nameless_slots(core, picture->base);
    picture->lowest = untouched < picture->lowest ? untouched : picture->lowest;
}

/* Rolls up the tile at `index`, and notes where each then lies. */
static void roll(Core *core, Picture *picture, Block *block, Origin origin, size_t index) {
    size_t count = picture->tiles.count;
    Tile *tiles = picture->tiles.items;
    size_t home = tiles[index].home;
    if (home + 1 == count) {
        return;
    }
    add_move(core, picture, block, origin, (Instruction){OP_ROLL, count - home});
    for (size_t i = picture->settled; i < count; i++) {
        tiles[i].home = i == index ? count - 1 : tiles[i].home - (tiles[i].home > home);
    }
    rename_slots(core, picture, home);
}

static void advance_settled(Picture *picture) {
    while (picture->settled < picture->tiles.count &&
           picture->tiles.items[picture->settled].home == picture->settled) {
        picture->settled++;
    }
}

/* The tiles that already lie in the right order stay, and the others are rolled up in turn; or, if
 * one permutation can finish the job, only those that it would not reach, the deepest first. */
static void settle_by_rolls(Core *core, Picture *picture, Block *block, Origin origin) {
    size_t count = picture->tiles.count;
    const Tile *tiles = picture->tiles.items;
    size_t moving = picture->settled + 1;
    while (moving < count && tiles[moving].home > tiles[moving - 1].home) {
        moving++;
    }
    bool in_turn = core->plain || count - moving > PERMUTE_MAX;
    for (size_t i = moving; in_turn && i < count; i++) {
        roll(core, picture, block, origin, i);
    }
    for (advance_settled(picture); count - picture->settled > PERMUTE_MAX;
         advance_settled(picture)) {
        size_t deepest = moving;
        for (size_t i = moving; i < count; i++) {
            deepest = tiles[i].home < tiles[deepest].home ? i : deepest;
        }
        roll(core, picture, block, origin, deepest);
    }
}

static void settle_at_once(Core *core, Picture *picture, Block *block, Origin origin) {
    size_t top = picture->tiles.count - 1;
    uint32_t reach = (uint32_t)(picture->tiles.count - picture->settled);
    uint8_t sources[PERMUTE_MAX] = {0};
    for (uint32_t place = 0; place < reach; place++) {
        sources[place] = (uint8_t)(top - picture->tiles.items[top - place].home);
    }
    add_move(core, picture, block, origin, instruction_permuting(sources, reach));
    size_t first = picture->settled;
    for (; picture->settled <= top; picture->settled++) {
        picture->tiles.items[picture->settled].home = picture->settled;
    }
    rename_slots(core, picture, first);
}

void picture_settle(Core *core, Picture *picture, Block *block, Origin origin) {
    size_t count = picture->tiles.count;
    advance_settled(picture);
    if (picture->settled == count) {
        return;
    }
    reach_down(picture, picture->settled);
    if (core->plain || count - picture->settled > PERMUTE_MAX) {
        settle_by_rolls(core, picture, block, origin);
    }
    if (picture->settled < count) {
        settle_at_once(core, picture, block, origin);
    }
}
