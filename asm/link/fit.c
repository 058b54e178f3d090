/* The lengths of routines, and what is done about one that is too long for its header. */
#include "asm/link/passes.h"

/* A block is cut down to this. A choice between two such, and one more after it, still fits. */
enum { PIECE_MAX = ROUTINE_LENGTH_MAX / 4 };

/* Replaces the items from `first` on with a call, in last place, of a new routine that has them. */
static void move_out(Linker *linker, const Routine *owner, Block *block, size_t first) {
    Routine *piece =
        program_define_anonymous(linker->program, owner->space, owner->name, owner->position);
    for (size_t i = first; i < block->count; i++) {
        block_add(linker->program, &piece->body, block->items[i]);
    }
    block->items[first] =
        (Item){.kind = ITEM_CALL, .routine = piece, .origin = block->items[first].origin};
    block->count = first + 1;
}

/* Returns the length that is left. */
static size_t cut_down(Linker *linker, const Routine *owner, Block *block) {
    size_t length = 0;
    for (size_t i = block->count; i-- > 0;) {
        Item *item = &block->items[i];
        length += item_length(item);
        length += cut_down(linker, owner, &item->first);
        length += cut_down(linker, owner, &item->second);
        if (length > PIECE_MAX) {
            move_out(linker, owner, block, i);
            length = 1;
        }
    }
    return length;
}

bool link_fit(Linker *linker, Routine *routine) {
    if (!block_check_depth(linker->workspace, &routine->body)) {
        return false;
    }
    if (block_length(&routine->body) > ROUTINE_LENGTH_MAX) {
        cut_down(linker, routine, &routine->body);
    }
    return true;
}
