#include "sim/units/list_unit.h"

#include "sim/units/allocator.h"
#include "sim/units/data_stack.h"
#include "sim/units/tag_unit.h"

unsigned list_unit_split_mode(Opcode opcode) {
    enum { BOTH = SPLIT_CAR | SPLIT_CDR };
    static const uint8_t modes[OPCODE_COUNT] = {
        [OP_CARCDR] = BOTH,
        [OP_CAR] = SPLIT_CAR,
        [OP_CDR] = SPLIT_CDR,
        [OP_DLET1] = BOTH | SPLIT_ANCHOR,
        [OP_LIST_CARCDR] = SPLIT_NIL | BOTH,
        [OP_LIST_CAR] = SPLIT_NIL | SPLIT_CAR,
        [OP_LIST_CDR] = SPLIT_NIL | SPLIT_CDR,
        [OP_LIST_DLET1] = SPLIT_NIL | BOTH | SPLIT_ANCHOR,
    };
    return modes[opcode];
}

static bool construct(Machine *machine, CellKind kind) {
    uint32_t fields = kind == CELL_CONS ? 2 : 1;
    Word *first = dstack_at(machine, fields - 1);
    bool normal =
        tag_unit_normalize(machine, first) && tag_unit_normalize(machine, dstack_at(machine, 0));
    Cell *cell = normal ? allocator_take(machine, kind) : NULL;
    if (cell == NULL) {
        return false;
    }
    cell->words[0] = first[0];
    cell->words[1] = kind == CELL_CONS ? dstack_pop(machine) : 0;
    cell->words[CONS_IDENTITY] = allocator_identity(machine);
    machine->state.counters.heap_allocations++;
    *first = word_pointer(TYPE_CONS, dcache_reached(machine));
    return true;
}

/* Replaces the top word by the halves that are wanted, and kills the other. */
static void move_halves(Machine *machine, unsigned mode, Word car, Word cdr) {
    *dstack_at(machine, 0) = mode & SPLIT_CAR ? car : cdr;
    if ((mode & SPLIT_CAR) && (mode & SPLIT_CDR)) {
        dstack_push(machine, cdr);
    } else {
        allocator_owe(machine, mode & SPLIT_CAR ? cdr : car);
    }
}

static void copy_halves(Machine *machine, unsigned mode, const Cell *cell, Word parent) {
    if ((mode & SPLIT_CAR) && (mode & SPLIT_CDR)) {
        dstack_push(machine, 0);
        tag_unit_hand_out(machine, 1, cell->words[0], parent);
    }
    tag_unit_hand_out(machine, 0, cell->words[(mode & SPLIT_CDR) != 0], parent);
}

/* The pointer that came in serves as the cdr, so the cell's own link is never counted. */
static void split_forever(Machine *machine, unsigned mode, const Cell *cell, Word pointer) {
    move_halves(machine, mode, 0, pointer);
    if (mode & SPLIT_CAR) {
        tag_unit_hand_out(machine, (mode & SPLIT_CDR) != 0, cell->words[0], pointer);
    }
}

static bool split(Machine *machine, unsigned mode) {
    Word pointer = *dstack_at(machine, 0);
    if (!word_is(pointer, TYPE_CONS)) {
        if (!(mode & SPLIT_NIL) || pointer != WORD_NIL) {
            return trap(machine, mode & SPLIT_NIL ? TRAP_TYPE : TRAP_PATTERN);
        }
        move_halves(machine, mode, WORD_NIL, WORD_NIL);
        return true;
    }
    Cell *cell = tag_unit_follow(machine, pointer);
    if (cell == NULL) {
        return false;
    }
    if (cell_kind(cell) == CELL_FOREVER) {
        split_forever(machine, mode, cell, pointer);
    } else if (word_is_anchored(pointer)) {
        copy_halves(machine, mode, cell, pointer);
    } else if (cell->count == 1) {
        move_halves(machine, mode, cell->words[0], cell->words[1]);
        allocator_recycle(machine, cell);
    } else if ((mode & SPLIT_ANCHOR) &&
               (word_is_pointer(cell->words[0]) || word_is_pointer(cell->words[1])) &&
               tag_unit_anchor(machine, pointer)) {
        copy_halves(machine, mode, cell, word_anchored(pointer, tag_unit_level(machine)));
    } else {
        allocator_decrement(machine, cell);
        copy_halves(machine, mode, cell, pointer);
    }
    return true;
}

bool list_unit_execute(Machine *machine, Opcode opcode) {
    switch (opcode) {
    case OP_CONS:
        return construct(machine, CELL_CONS);
    case OP_FOREVER:
        return construct(machine, CELL_FOREVER);
    case OP_MATCH_NIL:
        if (*dstack_at(machine, 0) != WORD_NIL) {
            return trap(machine, TRAP_PATTERN);
        }
        dstack_pop(machine);
        return true;
    default:
        return split(machine, list_unit_split_mode(opcode));
    }
}
