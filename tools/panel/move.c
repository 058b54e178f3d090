#include "tools/panel/move.h"

enum { UNMATCHED = -100 };

/* For each place afterwards, where its word came from; for each place before, where it went. */
typedef struct {
    int sources[TOP_WORDS];
    int targets[TOP_WORDS];
} Pairing;

StackTop stack_top(const Machine *machine) {
    StackTop top = {.depth = machine->state.dstack.depth};
    for (uint32_t place = 0; place < TOP_WORDS && place < top.depth; place++) {
        top.words[place] = machine->dstack[top.depth - 1 - place];
    }
    return top;
}

/* Anchoring a pointer, or making it normal, leaves it the same tile. */
static bool same_tile(Word one, Word other) {
    return one == other || (word_is_pointer(one) && word_is_pointer(other) &&
                            word_unanchored(one) == word_unanchored(other));
}

static int seen(const StackTop *stack) {
    return stack->depth < TOP_WORDS ? (int)stack->depth : TOP_WORDS;
}

static void pair(Pairing *pairing, int from, int to) {
    if (from >= 0 && from < TOP_WORDS) {
        pairing->targets[from] = to;
    }
    if (to >= 0 && to < TOP_WORDS) {
        pairing->sources[to] = from;
    }
}

/* The whole permutation, if that is what the clock did. */
static bool pair_permuted(Pairing *pairing, Instruction instruction, const StackTop *before,
                          const StackTop *after) {
    if (instruction.opcode == OP_ROLL_BY || before->depth != after->depth) {
        return false;
    }
    uint32_t reach = permutation_reach(instruction);
    Pairing tried = *pairing;
    for (int to = 0; to < seen(after); to++) {
        int from = (uint32_t)to < reach ? (int)permutation_source(instruction, (uint32_t)to) : to;
        if (from < TOP_WORDS && !same_tile(before->words[from], after->words[to])) {
            return false;
        }
        pair(&tried, from, to);
    }
    *pairing = tried;
    return true;
}

/* Whether the instruction hands some of its operands back. */
static bool keeps_operands(const InstructionInfo *info) {
    switch (info->group) {
    case GROUP_TEST:
        return info->gives > info->takes;
    case GROUP_ARITHMETIC:
    case GROUP_CONSTANT:
    case GROUP_LIST:
    case GROUP_PARALLEL:
    case GROUP_DEVICE:
        return false;
    default:
        return true;
    }
}

/* Pairs the `taken` words before with equal ones among the `given` after, the deepest first. */
static void pair_equal(Pairing *pairing, const StackTop *before, int taken, const StackTop *after,
                       int given) {
    for (int to = given - 1; to >= 0; to--) {
        for (int from = taken - 1; from >= 0 && pairing->sources[to] == UNMATCHED; from--) {
            if (pairing->targets[from] == UNMATCHED &&
                same_tile(before->words[from], after->words[to])) {
                pair(pairing, from, to);
            }
        }
    }
}

/* How many words the clock took from the top: all that changed, and any other operand. */
static int words_taken(const InstructionInfo *info, const StackTop *before, const StackTop *after,
                       int growth) {
    int taken = growth < 0 ? -growth : 0;
    for (int from = taken; from < seen(before) && from + growth < TOP_WORDS; from++) {
        if (!same_tile(before->words[from], after->words[from + growth])) {
            taken = from + 1;
        }
    }
    if (growth == info->gives - info->takes && info->takes > taken) {
        taken = info->takes;
    }
    return taken;
}

static void pair_operated(Pairing *pairing, Instruction instruction, const StackTop *before,
                          const StackTop *after) {
    const InstructionInfo *info = &instruction_table[instruction.opcode];
    int growth = (int)after->depth - (int)before->depth;
    int taken = words_taken(info, before, after, growth);
    for (int from = taken; from < seen(before); from++) {
        pair(pairing, from, from + growth);
    }
    if (instruction.opcode == OP_DUP && growth == 1) {
        pair(pairing, 0, 0);
        pair(pairing, 0, 1);
    } else if (keeps_operands(info)) {
        pair_equal(pairing, before, taken < seen(before) ? taken : seen(before), after,
                   taken + growth < seen(after) ? taken + growth : seen(after));
    }
}

/* Where the words come from, and go to, that are on the stack on only one side of the clock. */
static int outside(Opcode opcode, bool leaving) {
    Group group = instruction_table[opcode].group;
    if (leaving && (opcode == OP_DROP || opcode == OP_KEEP || opcode == OP_MATCH_NIL)) {
        return PLACE_GARBAGE;
    }
    if (group == GROUP_PERMUTE) {
        return leaving && opcode == OP_ROLL_BY ? PLACE_CODE : TILE_ROWS;
    }
    return group == GROUP_CONTROL || group == GROUP_CONSTANT ? PLACE_CODE : PLACE_UNIT;
}

static void add_route(Move *move, Word word, int from, int to) {
    move->routes[move->route_count++] = (Route){word, from < TILE_ROWS ? from : TILE_ROWS,
                                                to < TILE_ROWS ? to : TILE_ROWS, false, 0};
}

static bool pass_each_other(const Route *one, const Route *other) {
    if (one->from < 0 || one->to < 0 || other->from < 0 || other->to < 0) {
        return false;
    }
    bool parting = one->from == other->from && one->from < TILE_ROWS;
    return parting || (one->from - other->from) * (one->to - other->to) < 0;
}

static void assign_lanes(Move *move) {
    move->lanes = 1;
    for (size_t i = 0; i < move->route_count; i++) {
        Route *route = &move->routes[i];
        for (size_t j = 0; j < i; j++) {
            Route *other = &move->routes[j];
            if (pass_each_other(route, other)) {
                route->narrow = other->narrow = true;
                route->lane = route->lane > other->lane ? route->lane : other->lane + 1;
            }
        }
        move->lanes = route->lane < move->lanes ? move->lanes : route->lane + 1;
    }
}

static bool unchanged(const StackTop *before, const StackTop *after) {
    bool same = before->depth == after->depth;
    for (int place = 0; same && place < seen(before); place++) {
        same = same_tile(before->words[place], after->words[place]);
    }
    return same;
}

bool move_find(Move *move, const StackTop *before, const StackTop *after, bool whole) {
    Opcode opcode = move->instruction.opcode;
    Group group = instruction_table[opcode].group;
    bool works_in_place = group == GROUP_PERMUTE || group == GROUP_ARITHMETIC;
    if (unchanged(before, after) && !(whole && works_in_place)) {
        return false;
    }
    Pairing pairing;
    for (int place = 0; place < TOP_WORDS; place++) {
        pairing.sources[place] = pairing.targets[place] = UNMATCHED;
    }
    if (group != GROUP_PERMUTE || !pair_permuted(&pairing, move->instruction, before, after)) {
        pair_operated(&pairing, move->instruction, before, after);
    }
    move->route_count = 0;
    for (int to = 0; to < seen(after) && to < TILE_ROWS; to++) {
        int from = pairing.sources[to];
        add_route(move, after->words[to], from == UNMATCHED ? outside(opcode, false) : from, to);
    }
    for (int from = 0; from < seen(before) && from < TILE_ROWS; from++) {
        int to = pairing.targets[from] == UNMATCHED ? outside(opcode, true) : pairing.targets[from];
        if (to < 0 || to >= TILE_ROWS) {
            add_route(move, before->words[from], from, to);
        }
    }
    assign_lanes(move);
    return true;
}

void move_rest(Move *move, const StackTop *stack) {
    *move = (Move){.lanes = 1};
    for (int place = 0; place < seen(stack) && place < TILE_ROWS; place++) {
        add_route(move, stack->words[place], place, place);
    }
}
