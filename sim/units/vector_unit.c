#include "sim/units/vector_unit.h"

#include "sim/units/allocator.h"
#include "sim/units/copier.h"
#include "sim/units/data_stack.h"
#include "sim/units/tag_unit.h"

enum { STEP_OPEN, STEP_COPY, STEP_WALK, STEP_ELEMENT };

static const uint32_t GROWING = UINT32_MAX; /* in `grown`: a cell is wanted */

/* The elements under each part of a cell, by the cell's level. */
static const uint32_t spans[VECTOR_LEVELS] = {1,     3,      18,     108,     648,      3888,
                                              23328, 139968, 839808, 5038848, 30233088, 181398528};

/* This loop and the next are rows of comparators, each against a constant. */
static uint32_t root_level(uint32_t length) {
    uint32_t level = length > CELL_WORDS;
    for (uint32_t below = 1; below < VECTOR_LEVELS - 1; below++) {
        level += length > ROOT_PARTS * spans[below];
    }
    return level;
}

static uint32_t part_holding(uint32_t offset, uint32_t level) {
    uint32_t part = 0;
    for (uint32_t before = 1; before < CELL_PARTS; before++) {
        part += offset >= before * spans[level];
    }
    return part;
}

static void start_at_root(VectorUnit *unit) {
    unit->node = word_payload(unit->vector);
    unit->first = 0;
    unit->level = root_level(unit->length);
}

static Cell *open_vector(Machine *machine, Word vector) {
    VectorUnit *unit = &machine->state.vectors;
    Cell *root = tag_unit_follow(machine, vector);
    if (root != NULL) {
        unit->vector = vector;
        unit->length = vector_length(root);
        start_at_root(unit);
    }
    return root;
}

static bool finish(Machine *machine) {
    machine->state.vectors = (VectorUnit){0};
    return true;
}

/* The cell at `node`. If this clock has already reached it, it is still on the bus. */
static Cell *reach_node(Machine *machine) {
    const VectorUnit *unit = &machine->state.vectors;
    Cell *cell = machine->state.dcache.used == unit->node ? &machine->cells[unit->node]
                                                          : dcache_access(machine, unit->node);
    uint32_t kind = unit->level == 0 ? CELL_LEAF : CELL_BRANCH;
    if (unit->node == word_payload(unit->vector)) {
        kind = unit->level == 0 ? CELL_SHORT_0 + unit->length : CELL_ROOT;
    }
    if (cell != NULL && cell_state(cell) != kind) {
        trap(machine, TRAP_DANGLING);
        return NULL;
    }
    return cell;
}

static bool grow(Machine *machine) {
    VectorUnit *unit = &machine->state.vectors;
    const Cell *cell = allocator_take(machine, unit->level == 1 ? CELL_LEAF : CELL_BRANCH);
    if (cell != NULL) {
        unit->grown = dcache_reached(machine);
    }
    return cell != NULL;
}

/* Walks to the cell that holds element `index`, from the root unless the walk is there already.
 * While `building`, a part that is missing is taken from the allocator. */
static Cell *walk(Machine *machine, uint32_t index, bool building) {
    VectorUnit *unit = &machine->state.vectors;
    if (unit->level == 0 && index - unit->first >= CELL_WORDS) {
        start_at_root(unit);
    }
    for (;;) {
        Cell *cell = unit->grown != GROWING || grow(machine) ? reach_node(machine) : NULL;
        if (cell == NULL || unit->level == 0) {
            return cell;
        }
        uint32_t part = part_holding(index - unit->first, unit->level);
        if (cell->parts[part] == 0) {
            if (!building) {
                trap(machine, TRAP_DANGLING);
                return NULL;
            }
            if (unit->grown == 0) {
                unit->grown = GROWING;
                continue;
            }
            cell->parts[part] = unit->grown;
            unit->grown = 0;
            dcache_write(machine);
        }
        unit->node = cell->parts[part];
        unit->first += part * spans[unit->level--];
    }
}

static bool create(Machine *machine, Type type, uint32_t length) {
    VectorUnit *unit = &machine->state.vectors;
    Cell *root = allocator_take(machine, length <= CELL_WORDS ? CELL_SHORT_0 + length : CELL_ROOT);
    if (root == NULL) {
        return false;
    }
    if (length > CELL_WORDS) {
        root->parts[ROOT_LENGTH] = length;
    }
    unit->vector = word_pointer(type, dcache_reached(machine));
    unit->length = machine->state.sequencer.index = length;
    start_at_root(unit);
    machine->state.counters.heap_allocations++;
    machine->state.sequencer.step = STEP_WALK;
    return true;
}

/* Vectors are filled from the last element to the first, as the stack gives them. */
static bool store_next(Machine *machine, Word *element) {
    uint32_t index = machine->state.sequencer.index - 1;
    Cell *leaf = tag_unit_normalize_first(machine, element) ? walk(machine, index, true) : NULL;
    if (leaf == NULL) {
        return false;
    }
    leaf->words[index - machine->state.vectors.first] = *element;
    dcache_write(machine);
    machine->state.sequencer.index = index;
    return true;
}

static bool gather(Machine *machine, Instruction instruction) {
    const Sequencer *sequencer = &machine->state.sequencer;
    if (sequencer->step == STEP_OPEN) {
        uint32_t count = (uint32_t)instruction.operand;
        bool closure = instruction.opcode == OP_VEC && count >= 2 &&
                       *dstack_at(machine, 0) == WORD_FUNARG &&
                       word_is(*dstack_at(machine, 1), TYPE_ROUTINE);
        /* What will share the root's clock is made normal first. */
        for (uint32_t place = smaller(count, CELL_WORDS + closure); place-- > 0;) {
            if (!tag_unit_normalize(machine, dstack_at(machine, place))) {
                return false;
            }
        }
        if (!create(machine, closure ? TYPE_CLOSURE : TYPE_VECTOR, count - closure)) {
            return false;
        }
        machine->state.dstack.depth -= closure; /* the tag says what `funarg` said */
    }
    while (sequencer->index != 0) {
        if (!dstack_prepare(machine, (Demand){1, 0}) ||
            !store_next(machine, dstack_at(machine, 0))) {
            return false;
        }
        dstack_pop(machine);
    }
    dstack_push(machine, machine->state.vectors.vector);
    return finish(machine);
}

static bool check_length(Machine *machine, Word length) {
    if (!word_is_integer(length) && !word_is(length, TYPE_BIGNUM)) {
        return trap(machine, TRAP_TYPE);
    }
    if (!word_is_integer(length) || word_integer(length) / CELL_WORDS > machine->cell_limit) {
        return trap(machine, TRAP_HEAP_FULL);
    }
    return word_integer(length) >= 0 || trap(machine, TRAP_DOMAIN);
}

static bool make_vector(Machine *machine) {
    Sequencer *sequencer = &machine->state.sequencer;
    VectorUnit *unit = &machine->state.vectors;
    Word length = *dstack_at(machine, 1);
    Word filler = *dstack_at(machine, 0);
    if (sequencer->step == STEP_OPEN &&
        !(check_length(machine, length) &&
          create(machine, TYPE_VECTOR, (uint32_t)word_integer(length)))) {
        return false;
    }
    while (sequencer->index != 0) {
        if (sequencer->step == STEP_WALK) {
            /* The first element, which is stored last, takes the filler itself. */
            bool copied = sequencer->index > 1 && word_is_normal(filler);
            unit->leaf[0] = copied ? word_anchored(filler, 0) : filler;
            sequencer->step = STEP_ELEMENT;
        }
        if (!store_next(machine, &unit->leaf[0])) {
            return false;
        }
        sequencer->step = STEP_WALK;
    }
    dstack_pop(machine);
    allocator_owe(machine, unit->length == 0 ? filler : 0);
    *dstack_at(machine, 0) = unit->vector;
    return finish(machine);
}

static bool open_to_spread(Machine *machine, bool closure) {
    VectorUnit *unit = &machine->state.vectors;
    Word vector = *dstack_at(machine, 0);
    Cell *root = open_vector(machine, vector);
    if (root == NULL) {
        return false;
    }
    uint32_t wanted = (uint32_t)machine->state.sequencer.operand;
    if (closure ? unit->length == 0 : unit->length != wanted) {
        return trap_counting(machine, TRAP_PATTERN, closure ? 1 : wanted, unit->length);
    }
    dstack_pop(machine);
    unit->owned = word_is_normal(vector) && root->count == 1;
    if (word_is_normal(vector) && !unit->owned) {
        if (machine->config.rc == RC_COPY) {
            allocator_owe(machine, vector); /* copying an element may free its other holders */
        } else {
            allocator_decrement(machine, root);
        }
    }
    machine->state.sequencer.step = STEP_WALK;
    return true;
}

/* Latches the next three elements. They move out of an unshared vector. */
static bool latch_leaf(Machine *machine) {
    VectorUnit *unit = &machine->state.vectors;
    Cell *leaf = walk(machine, machine->state.sequencer.index, false);
    if (leaf == NULL) {
        return false;
    }
    uint32_t level = tag_unit_inherits(unit->vector) ? word_level(unit->vector) : 0;
    for (unsigned i = 0; i < CELL_WORDS; i++) {
        unit->leaf[i] = unit->owned ? leaf->words[i] : word_anchored(leaf->words[i], level);
    }
    if (unit->owned && unit->length <= CELL_WORDS) {
        allocator_recycle(machine, leaf);
    } else if (unit->owned) {
        memset(leaf->words, 0, sizeof leaf->words);
        dcache_write(machine);
    }
    machine->state.sequencer.step = STEP_ELEMENT;
    return true;
}

/* For a closure, the last element goes to `routine` and not to the stack. */
static bool spread(Machine *machine, Word *routine) {
    Sequencer *sequencer = &machine->state.sequencer;
    VectorUnit *unit = &machine->state.vectors;
    if (sequencer->step == STEP_OPEN && !open_to_spread(machine, routine != NULL)) {
        return false;
    }
    while (sequencer->step == STEP_ELEMENT || latch_leaf(machine)) {
        Word *element = &unit->leaf[sequencer->index % CELL_WORDS];
        if (routine != NULL && sequencer->index == unit->length - 1) {
            *routine = *element;
        } else if (unit->length != 0) {
            if (!dstack_prepare(machine, (Demand){0, 1}) ||
                !(tag_unit_inherits(unit->vector) || tag_unit_normalize(machine, element))) {
                return false;
            }
            dstack_push(machine, *element);
        }
        if (++sequencer->index >= unit->length) {
            allocator_owe(machine, unit->owned && unit->length > CELL_WORDS ? unit->vector : 0);
            return finish(machine);
        }
        sequencer->step = sequencer->index % CELL_WORDS == 0 ? STEP_WALK : STEP_ELEMENT;
        if (sequencer->step == STEP_WALK && !has_time(machine)) {
            return false;
        }
    }
    return false;
}

bool vector_unit_spread_closure(Machine *machine, Word *routine) {
    return spread(machine, routine);
}

/* Opens the vector at `vector`, and checks the index that lies above it. */
static const Cell *open_indexed(Machine *machine, const Word *vector) {
    if (!word_is_integer(vector[1])) {
        trap(machine, TRAP_TYPE);
        return NULL;
    }
    const Cell *root = open_vector(machine, *vector);
    int64_t index = word_integer(vector[1]);
    if (root != NULL && (index < 0 || index >= machine->state.vectors.length)) {
        trap_counting(machine, TRAP_INDEX, machine->state.vectors.length, index);
        return NULL;
    }
    return root;
}

static Word *reach_element(Machine *machine, const Word *vector) {
    uint32_t index = (uint32_t)word_integer(vector[1]);
    machine->state.sequencer.step = STEP_WALK;
    Cell *leaf = walk(machine, index, false);
    return leaf == NULL ? NULL : &leaf->words[index - machine->state.vectors.first];
}

static bool read_element(Machine *machine) {
    Word *vector = dstack_at(machine, 1);
    if (machine->state.sequencer.step == STEP_OPEN && open_indexed(machine, vector) == NULL) {
        return false;
    }
    const Word *element = reach_element(machine, vector);
    if (element == NULL) {
        return false;
    }
    vector[1] = vector[0];
    tag_unit_hand_out(machine, 1, *element, vector[1]);
    return finish(machine);
}

/* Puts a copy in the place of the open vector, and leaves that open. */
static bool replace_by_copy(Machine *machine, Word *vector) {
    VectorUnit *unit = &machine->state.vectors;
    /* Counted, the original cannot die while the copier takes cells. */
    if (!tag_unit_normalize(machine, vector) || !copier_copy(machine, *vector, &unit->vector)) {
        return false;
    }
    machine->state.counters.heap_copies_on_write++;
    allocator_owe(machine, *vector);
    *vector = unit->vector;
    start_at_root(unit);
    return true;
}

/* Leaves the vector open and safe to change: unshared, or else an array. */
static bool open_to_write(Machine *machine, Word *vector) {
    uint32_t *step = &machine->state.sequencer.step;
    if (*step == STEP_OPEN) {
        if (word_is(*vector, TYPE_STRING) && !word_is(vector[2], TYPE_CHARACTER)) {
            return trap(machine, TRAP_TYPE);
        }
        const Cell *root =
            tag_unit_normalize_first(machine, &vector[2]) ? open_indexed(machine, vector) : NULL;
        if (root == NULL) {
            return false;
        }
        if (word_is(*vector, TYPE_ARRAY) || (word_is_normal(*vector) && root->count == 1)) {
            return true;
        }
        *step = STEP_COPY;
    }
    if (*step != STEP_COPY) {
        return true;
    }
    if (!replace_by_copy(machine, vector)) {
        return false;
    }
    *step = STEP_WALK;
    return has_time(machine);
}

static bool write_element(Machine *machine, Opcode opcode) {
    Word *vector = dstack_at(machine, 2);
    Word *element = open_to_write(machine, vector) ? reach_element(machine, vector) : NULL;
    if (element == NULL) {
        return false;
    }
    Word old = *element;
    *element = dstack_pop(machine);
    dcache_write(machine);
    if (opcode == OP_VSWAP) {
        vector[1] = vector[0];
        vector[0] = old;
    } else {
        dstack_pop(machine);
        allocator_owe(machine, old);
    }
    return finish(machine);
}

static bool convert(Machine *machine, Instruction instruction) {
    uint32_t *step = &machine->state.sequencer.step;
    Word *vector = dstack_at(machine, 0);
    if (*step == STEP_OPEN) {
        const Cell *root = open_vector(machine, *vector);
        if (root == NULL) {
            return false;
        }
        *step = word_is_normal(*vector) && root->count == 1 ? STEP_OPEN : STEP_COPY;
    }
    if (*step == STEP_COPY && !replace_by_copy(machine, vector)) {
        return false;
    }
    *vector = word_pointer((Type)instruction.operand, word_payload(*vector));
    return finish(machine);
}

static bool read_length(Machine *machine) {
    Word vector = *dstack_at(machine, 0);
    const Cell *root = tag_unit_follow(machine, vector);
    if (root != NULL) {
        *dstack_at(machine, 0) = word_from_integer(vector_length(root));
        dstack_push(machine, vector);
    }
    return root != NULL;
}

bool vector_unit_execute(Machine *machine, Instruction instruction) {
    Opcode opcode = instruction.opcode;
    if (opcode == OP_VEC || opcode == OP_GATHER) {
        return gather(machine, instruction);
    }
    if (opcode == OP_RETAG) {
        return convert(machine, instruction);
    }
    if (opcode == OP_MAKE_VECTOR) {
        return make_vector(machine);
    }
    if (machine->state.sequencer.step == STEP_OPEN &&
        !vector_unit_takes(*dstack_at(machine, instruction_table[opcode].takes - 1U))) {
        return trap(machine, TRAP_TYPE);
    }
    switch (opcode) {
    case OP_SPREAD:
        return spread(machine, NULL);
    case OP_VLENGTH:
        return read_length(machine);
    case OP_VREF:
        return read_element(machine);
    default:
        return write_element(machine, opcode);
    }
}
