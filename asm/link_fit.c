/* The lengths of routines, and what is done about one that is too long for its header. */
#include "asm/linker.h"

/* A block is cut down to this. A choice between two such, and one more after it, still fits. */
enum { PIECE_MAX = ROUTINE_LENGTH_MAX / 4 };

static size_t constant_length(const Datum *datum) {
    Opcode opcode = datum->kind == DATUM_INTEGER
                        ? instruction_pushing(word_from_integer(datum->integer)).opcode
                    : datum->kind == DATUM_SYMBOL || datum->kind == DATUM_ROUTINE ? OP_SYMBOL
                                                                                  : OP_LITERAL;
    return 1U + instruction_table[opcode].extensions;
}

/* Without its arms. */
static size_t item_length(const Item *item) {
    switch (item->kind) {
    case ITEM_INSTRUCTION:
        return 1U + instruction_table[item->instruction.opcode].extensions;
    case ITEM_CONSTANT:
        return constant_length(item->datum);
    default:
        return item->second.count != 0 ? 2 : 1;
    }
}

size_t block_length(const Block *block) {
    size_t length = 0;
    for (size_t i = 0; i < block->count; i++) {
        const Item *item = &block->items[i];
        length += item_length(item) + block_length(&item->first) + block_length(&item->second);
    }
    return length;
}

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
