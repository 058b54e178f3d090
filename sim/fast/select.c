/* The operations for instructions that neither branch nor compute. */
#include "sim/fast/translator.h"

#include "sim/fast/vectors_walk.h"
#include "sim/units/data_stack.h"
#include "sim/units/list_unit.h"
#include "sim/units/tag_unit.h"

/* WALK_ACCESSES is the most cells that one walk down a vector can reach. */
enum { WALK_ACCESSES = 13, FOLDED_REACH = 32 };

static const Config *config_of(const Translator *translator) {
    return &translator->engine->machine->config;
}

static Value new_value(Translator *translator, const Path *path, int vacated) {
    uint16_t name = (uint16_t)++translator->name_count;
    int8_t slot = translator->hints[name];
    if (slot == NO_HINT || !model_slot_is_free(&path->stack, slot)) {
        slot = (int8_t)vacated;
    }
    if (slot == NO_HINT || !model_slot_is_free(&path->stack, slot)) {
        slot = model_free_slot(&path->stack);
    }
    return (Value){.slot = slot, .name = name};
}

int8_t select_result(Translator *translator, Path *path, int vacated, bool uncounted) {
    Value value = new_value(translator, path, vacated);
    value.uncounted = uncounted;
    model_push(&path->stack, value);
    return value.slot;
}

int8_t select_slot(Translator *translator, Path *path, uint32_t place) {
    Value *value = model_at(&path->stack, place);
    if (value->is_constant) {
        Operation *set = translator_emit(translator, DO_SET);
        set->constant = value->constant;
        *value = new_value(translator, path, NO_HINT);
        value->uncounted = true;
        set->d = value->slot;
    }
    return value->slot;
}

Operation *select_operation(Translator *translator, Path *path, Selection *selection,
                            OperationKind kind, uint32_t count) {
    int8_t slots[3] = {0};
    for (uint32_t i = 0; i < count; i++) {
        slots[i] = select_slot(translator, path, count - 1 - i);
    }
    Exit *side = translator_side(translator, path, selection);
    Operation *operation = translator_emit(translator, kind);
    operation->exit = side;
    operation->mode = (uint8_t)selection->instruction.opcode;
    operation->a = slots[0];
    operation->b = slots[count > 1];
    operation->c = slots[2];
    return operation;
}

void select_kill(Translator *translator, Path *path, Selection *selection, uint32_t place) {
    const Value *value = model_at(&path->stack, place);
    if (!value->uncounted) {
        select_operation(translator, path, selection, DO_KILL, 0)->a = value->slot;
        selection->accesses = 1;
    }
}

Operation *select_replace(Translator *translator, Path *path, Selection *selection,
                          OperationKind kind, uint32_t count, bool uncounted) {
    Operation *operation = select_operation(translator, path, selection, kind, count);
    model_pop(&path->stack, count);
    operation->d = select_result(translator, path, count != 0 ? operation->a : NO_HINT, uncounted);
    return operation;
}

/* Both places then name one slot, unless a list may have to be copied. */
static void select_dup(Translator *translator, Path *path, Selection *selection) {
    if (!model_at(&path->stack, 0)->uncounted) {
        bool copies = translator->engine->copies;
        Operation *operation =
            select_operation(translator, path, selection, copies ? DO_COPY : DO_SHARE, 1);
        selection->accesses = 1;
        if (copies) {
            operation->d = select_result(translator, path, NO_HINT, false);
            return;
        }
    }
    model_push(&path->stack, *model_at(&path->stack, 0));
}

/* Under rc=classic a constant object is counted like any other. */
static void select_constant(Translator *translator, Path *path, Selection *selection) {
    Word constant = instruction_constant(selection->instruction);
    if (!word_is_pointer(constant) || config_of(translator)->rc != RC_CLASSIC) {
        model_push(&path->stack, value_constant(word_anchored(constant, 0)));
        return;
    }
    selection->accesses = 1;
    select_replace(translator, path, selection, DO_SHARE_CONSTANT, 0, false)->constant = constant;
}

/* The depth of the instruction stack, from the block's, when the instruction's scope ends. */
static int32_t scope_mark(const Path *path, const Selection *selection) {
    return path->sums.istack_change - 1 - (int32_t)scope_distance(selection->instruction.operand);
}

static void describe_anchor(Operation *operation, const Path *path, const Selection *selection,
                            int depth) {
    operation->floor = depth - (int32_t)scope_reach(selection->instruction.operand);
    operation->mark = scope_mark(path, selection);
}

static bool may_anchor(const Translator *translator, const Selection *selection) {
    return tag_unit_may_anchor(config_of(translator), scope_reach(selection->instruction.operand));
}

static void select_split(Translator *translator, Path *path, Selection *selection, unsigned mode) {
    int depth = path->stack.depth;
    bool both = (mode & SPLIT_CAR) && (mode & SPLIT_CDR);
    Operation *operation =
        select_replace(translator, path, selection, both ? DO_SPLIT : DO_HALF, 1, false);
    if (both) {
        operation->e = select_result(translator, path, operation->a, false);
    }
    describe_anchor(operation, path, selection, depth);
    operation->mode =
        (uint8_t)(may_anchor(translator, selection) ? mode : mode & ~(unsigned)SPLIT_ANCHOR);
    selection->accesses = 3;
}

static bool select_gather(Translator *translator, Path *path, Selection *selection) {
    uint32_t count = (uint32_t)selection->instruction.operand;
    bool closure = false;
    if (count > CELL_WORDS + 1) {
        return false;
    }
    if (selection->instruction.opcode == OP_VEC && count >= 2) {
        const Value *routine = model_at(&path->stack, 1);
        const Value *top = model_at(&path->stack, 0);
        if (!top->is_constant || (top->constant == WORD_FUNARG && !routine->is_constant)) {
            return false;
        }
        closure = top->constant == WORD_FUNARG && word_is(routine->constant, TYPE_ROUTINE);
    }
    if (count - closure > CELL_WORDS) {
        return false;
    }
    translator_side(translator, path, selection);
    model_pop(&path->stack, closure);
    Operation *operation =
        select_replace(translator, path, selection, DO_GATHER, count - closure, false);
    operation->mode = (uint8_t)(count - closure);
    operation->constant = closure ? TYPE_CLOSURE : TYPE_VECTOR;
    selection->accesses = CELL_WORDS + TAKE_ACCESSES;
    return true;
}

/* An operation on words that lie in their own slots, from slot a up: it takes `takes` of them
 * and gives `gives`. */
static Operation *in_place(Translator *translator, Path *path, Selection *selection,
                           OperationKind kind, uint32_t takes, uint32_t gives) {
    StackModel *stack = &path->stack;
    model_at(stack, takes - 1);
    translator_settle(translator, path);
    Operation *operation = select_operation(translator, path, selection, kind, 0);
    model_pop(stack, takes);
    operation->a = (int8_t)stack->depth;
    operation->constant = selection->instruction.operand;
    for (uint32_t i = 0; i < gives; i++) {
        model_push(stack, (Value){.slot = (int8_t)stack->depth, .uncounted = kind == DO_PARALLEL});
    }
    return operation;
}

static bool select_parallel(Translator *translator, Path *path, Selection *selection) {
    uint32_t takes = dstack_demand(selection->instruction).need;
    if (takes > config_of(translator)->dstack_capacity) {
        return false;
    }
    /* A word beyond the permutation unit moves in and out in less time than an access can take. */
    selection->accesses = takes - smaller(takes, translator->engine->machine->perm_reach);
    bool pairs = instruction_table[selection->instruction.opcode].operand == OPERAND_PAIRS;
    in_place(translator, path, selection, DO_PARALLEL, takes, pairs ? takes / 2 : takes)->b =
        (int8_t)takes;
    return true;
}

/* The table's word stays where it is. */
static bool select_table(Translator *translator, Path *path, Selection *selection) {
    Opcode opcode = selection->instruction.opcode;
    const InstructionInfo *info = &instruction_table[opcode];
    if (opcode >= OP_LOCATOR_SWAP) {
        in_place(translator, path, selection, DO_TABLE_CHANGE, info->takes, info->gives);
        selection->accesses = 7 + TAKE_ACCESSES;
        return true;
    }
    if (opcode < OP_TABLE_INFO) {
        return false;
    }
    Operation *operation =
        select_operation(translator, path, selection,
                         info->takes == 1 ? DO_TABLE_DESCRIBE : DO_TABLE_READ, info->takes);
    bool element =
        opcode == OP_TABLE_INFO || opcode == OP_LOCATOR_KEY || opcode == OP_LOCATOR_VALUE;
    model_pop(&path->stack, info->gives == info->takes);
    operation->d = select_result(translator, path, operation->b, !element);
    selection->accesses = 4 + PROBES_MAX;
    return true;
}

/* Words that do not all fit on chip are filled halfway through. */
static bool select_gather_many(Translator *translator, Path *path, Selection *selection) {
    uint32_t count = (uint32_t)selection->instruction.operand;
    if (count > smaller(GATHERED_MAX, config_of(translator)->dstack_capacity)) {
        return false;
    }
    in_place(translator, path, selection, DO_GATHER_MANY, count, 1);
    selection->accesses = (1 + ROOT_PARTS) * (TAKE_ACCESSES + 3 + 2 * CELL_WORDS);
    return true;
}

static bool select_spread(Translator *translator, Path *path, Selection *selection) {
    uint64_t count = selection->instruction.operand;
    if (!model_may_grow(&path->stack, count)) {
        return false;
    }
    selection->accesses = 3 * CAPTURED_MAX;
    in_place(translator, path, selection, DO_SPREAD, 1, (uint32_t)count);
    return true;
}

/* A small constant index, as a structure's field has, becomes a part of the operation. */
static void select_read(Translator *translator, Path *path, Selection *selection) {
    StackModel *stack = &path->stack;
    const Value *top = model_at(stack, 0);
    uint64_t index = (uint64_t)word_integer(top->constant);
    bool copies = translator->engine->copies;
    if (copies || !top->is_constant || !word_is_integer(top->constant) || index >= TWO_LEVELS_MAX) {
        Operation *operation = select_operation(translator, path, selection,
                                                copies ? DO_READ_COPY : DO_READ_ELEMENT, 2);
        model_pop(stack, 1);
        operation->d = select_result(translator, path, operation->b, false);
        return;
    }
    select_slot(translator, path, 1);
    translator_side(translator, path, selection);
    model_pop(stack, 1);
    Operation *operation = select_operation(translator, path, selection, DO_READ_FIELD, 1);
    operation->constant = index;
    operation->b = (int8_t)(index / CELL_WORDS);
    operation->c = (int8_t)(index % CELL_WORDS);
    operation->d = select_result(translator, path, NO_HINT, false);
}

/* A copy on write gives another vector, so that is a result too. */
static void select_write(Translator *translator, Path *path, Selection *selection) {
    Operation *operation = select_operation(translator, path, selection, DO_WRITE_ELEMENT, 3);
    model_pop(&path->stack, 3);
    operation->e = select_result(translator, path, operation->a, false);
    if (selection->instruction.opcode == OP_VSWAP) {
        operation->d = select_result(translator, path, operation->b, false);
    }
}

static bool select_vector(Translator *translator, Path *path, Selection *selection) {
    Opcode opcode = selection->instruction.opcode;
    switch (opcode) {
    case OP_VEC:
    case OP_GATHER:
        return select_gather(translator, path, selection) ||
               select_gather_many(translator, path, selection);
    case OP_MAKE_VECTOR:
        select_replace(translator, path, selection, DO_MAKE_VECTOR, 2, false);
        selection->accesses = 1;
        return true;
    case OP_SPREAD:
        return select_spread(translator, path, selection);
    case OP_VLENGTH: {
        Operation *operation = select_operation(translator, path, selection, DO_LENGTH, 1);
        operation->d = select_result(translator, path, NO_HINT, true);
        break;
    }
    case OP_VREF:
        select_read(translator, path, selection);
        break;
    default:
        select_write(translator, path, selection);
    }
    if (opcode != OP_VSET) {
        model_permute(&path->stack, (Instruction){OP_ROLL, 2});
    }
    selection->accesses = WALK_ACCESSES + 2;
    return true;
}

static void select_global(Translator *translator, Path *path, Selection *selection) {
    Opcode opcode = selection->instruction.opcode;
    bool reads = opcode == OP_CONSTANT || opcode == OP_GLOBAL;
    bool anchored = opcode == OP_CONSTANT && config_of(translator)->rc != RC_CLASSIC;
    Operation *operation = select_replace(
        translator, path, selection, reads ? DO_READ_GLOBAL : DO_WRITE_GLOBAL, !reads, anchored);
    operation->cell = global_cell((uint32_t)selection->instruction.operand);
    operation->word = (uint32_t)(selection->instruction.operand % CELL_WORDS);
    if (reads) {
        operation->mode = anchored;
    } else if (opcode == OP_SET_GLOBAL) {
        model_pop(&path->stack, 1);
    }
    selection->accesses = 3;
}

static bool select_other(Translator *translator, Path *path, Selection *selection) {
    StackModel *stack = &path->stack;
    switch (selection->instruction.opcode) {
    case OP_DUP:
        select_dup(translator, path, selection);
        return true;
    case OP_DROP:
        select_kill(translator, path, selection, 0);
        model_pop(stack, 1);
        return true;
    case OP_NORMALIZE:
        selection->accesses = 1;
        select_replace(translator, path, selection, DO_NORMALIZE, 1, false);
        return true;
    case OP_ANCHOR:
        if (may_anchor(translator, selection) && !model_at(stack, 0)->uncounted) {
            int depth = stack->depth;
            describe_anchor(select_replace(translator, path, selection, DO_ANCHOR, 1, false), path,
                            selection, depth);
        }
        return true;
    case OP_INTEGER:
    case OP_LONG_INTEGER:
    case OP_SYMBOL:
    case OP_FUNCTION:
    case OP_LITERAL:
        select_constant(translator, path, selection);
        return true;
    case OP_CONSTANT:
    case OP_GLOBAL:
    case OP_SET_GLOBAL:
    case OP_SWAP_GLOBAL:
        select_global(translator, path, selection);
        return true;
    case OP_CONS:
        selection->accesses = 2 + TAKE_ACCESSES;
        select_replace(translator, path, selection,
                       translator->engine->copies ? DO_IDENTIFIED_CONS : DO_CONS, 2, false);
        return true;
    case OP_ARGUMENT_COUNT:
    case OP_DEPTH:
    case OP_MARK: {
        Operation *operation = translator_emit(translator, DO_REGISTER);
        operation->mode = (uint8_t)selection->instruction.opcode;
        operation->floor = stack->depth;
        operation->mark = scope_mark(path, selection);
        operation->d = select_result(translator, path, NO_HINT, true);
        return true;
    }
    case OP_TYPE2: {
        Operation *operation = select_operation(translator, path, selection, DO_TYPE, 1);
        operation->d = select_result(translator, path, NO_HINT, true);
        return true;
    }
    default:
        return false;
    }
}

bool select_operations(Translator *translator, Path *path, Selection *selection) {
    Instruction instruction = selection->instruction;
    const Machine *machine = translator->engine->machine;
    unsigned split = list_unit_split_mode(instruction.opcode);
    if (split != 0) {
        select_split(translator, path, selection, split);
        return true;
    }
    switch (instruction_table[instruction.opcode].group) {
    case GROUP_PERMUTE: {
        uint32_t reach =
            instruction.opcode == OP_ROLL_BY ? UINT32_MAX : permutation_reach(instruction);
        if (reach > smaller(FOLDED_REACH, machine->config.dstack_capacity)) {
            return false;
        }
        model_permute(&path->stack, instruction);
        selection->stall = reach - smaller(reach, machine->perm_reach);
        return true;
    }
    case GROUP_ARITHMETIC:
        select_arithmetic(translator, path, selection);
        return true;
    case GROUP_PARALLEL:
        return select_parallel(translator, path, selection);
    case GROUP_TABLE:
        return select_table(translator, path, selection);
    case GROUP_VECTOR:
        return select_vector(translator, path, selection);
    default:
        return select_other(translator, path, selection);
    }
}
