/* The run loop: threaded code where the compiler has labels as values, and a switch elsewhere. */
#include "sim/fast/edges.h"
#include "sim/fast/heap_operations.h"
#include "sim/fast/number_operations.h"
#include "sim/fast/tables.h"
#include "sim/fast/vectors.h"
#include "sim/units/control_unit.h"
#include "sim/units/instruction_stack.h"

void run_moves(const Exit *exit, Word *top) {
    Word words[2 * MODEL_REACH];
    for (uint32_t i = 0; i < exit->move_count; i++) {
        const Move *move = &exit->moves[i];
        words[i] = move->is_constant ? move->constant : top[move->from];
    }
    for (uint32_t i = 0; i < exit->move_count; i++) {
        top[exit->moves[i].to] = words[i];
    }
}

HOT bool do_move(const Operation *operation, Word *top, unsigned count) {
    Word words[MOVES_MAX];
#pragma GCC unroll 8
    for (unsigned i = 0; i < count; i++) {
        words[i] = top[operation->from[i]];
    }
#pragma GCC unroll 8
    for (unsigned i = 0; i < count; i++) {
        top[operation->to[i]] = words[i];
    }
    return true;
}

/* `depth`, `mark` or `argument-count`. */
HOT int64_t read_register(const FastEngine *engine, const Operation *operation, const Word *top) {
    if (operation->mode == OP_DEPTH) {
        return top - engine->machine->dstack + operation->floor;
    }
    return operation->mode == OP_MARK ? engine->istack_depth + operation->mark
                                      : engine->machine->state.sequencer.arguments;
}

HOT bool may_enter(const FastEngine *engine, const Word *top, const Block *block) {
    return LIKELY(block->cost - 1 < (uint64_t)engine->budget && (intptr_t)top >= block->floor);
}

HOT bool is_in_ring(const FastEngine *engine, uint32_t routine, int64_t base) {
    const InstructionStack *stack = &engine->machine->state.istack;
    return stack->ring_routine == routine && stack->ring_base == base;
}

/* Gives the block to enter; or NULL, having stored the exit to leave by. */
HOT Block *take_funcall(FastEngine *engine, Word **top, Exit **leaving) {
    Machine *machine = engine->machine;
    Exit *exit = *leaving;
    Word *function = (Word *)(void *)((char *)*top + exit->change);
    bool plain = word_is(*function, TYPE_ROUTINE);
    Callee callee =
        plain ? (Callee){word_payload(*function), 0} : vectors_callee(engine, *function);
    Code header = machine->image->code[callee.routine];
    uint32_t arguments = funcall_arguments(exit->operand);
    if (callee.routine == 0 ||
        (header_arguments(header) != arguments && header_arguments(header) != ARGUMENTS_ANY)) {
        *leaving = exit->side;
        return NULL;
    }
    bool fits = (intptr_t)(function + callee.captured) <= engine->ceiling;
    if (!plain && !(fits && exit_is_within_dstack(engine, exit, *top))) {
        *leaving = exit->side; /* a spill might come between its accesses */
        return NULL;
    }
    uint32_t length = header_length(header);
    Block *block = &engine->blocks[callee.routine + length];
    Code waiting =
        control_unit_waiting(exit->operand, (uint32_t)(function - machine->dstack) - arguments);
    int64_t base = engine->istack_depth + exit->istack_change + (waiting != 0);
    if (!exit_is_clear(engine, exit, *top) ||
        !LIKELY(block->epoch == machine->icache_epoch && base + length <= engine->istack_ceiling)) {
        return NULL;
    }
    exit_take(engine, exit, *top);
    exit_push_check(engine, exit, waiting);
    if (!plain) {
        vectors_spread_closure(engine, function);
    }
    *top = function + callee.captured;
    engine->last = exit;
    engine->istack_depth = base + length;
    machine->state.sequencer.arguments = arguments;
    if (waiting == 0 && is_in_ring(engine, callee.routine, base)) {
        machine->state.counters.istack_ring_turns++;
        charge(engine, STALL_FETCH, shift_stalls(engine, length - exit->last->slots));
        return block;
    }
    machine->state.istack.ring_routine = callee.routine;
    machine->state.istack.ring_base = (uint32_t)base;
    machine->state.counters.istack_lines_fetched += block->lines;
    charge(engine, STALL_FETCH, block->fetch_stalls + shift_stalls(engine, exit->last->slots));
    return block;
}

/* The frame that has just been popped is a waiting check. */
HOT bool take_check(FastEngine *engine, const Word *top) {
    Machine *machine = engine->machine;
    Opcode opcode = code_opcode(engine->frame->waiting);
    uint32_t depth = code_operand(engine->frame->waiting);
    if (opcode == OP_COUNT || top != machine->dstack + depth ||
        engine->istack_depth - ISTACK_WINDOW < engine->istack_floor) {
        return false;
    }
    Sequencer *sequencer = &machine->state.sequencer;
    sequencer->opcode = opcode;
    sequencer->operand = depth;
    sequencer->origin = engine->frame->origin;
    engine->last = NULL;
    engine->budget--;
    engine->istack_depth--;
    machine->state.counters.executed[opcode]++;
    return true;
}

#if defined(__GNUC__) && !defined(RONDO_PORTABLE_DISPATCH) && !defined(__EMSCRIPTEN__)
#define THREADED 1
#define DISPATCH                                                                                   \
    do {                                                                                           \
        goto * operation->label;                                                                   \
    } while (0)
#else
#define THREADED 0
#define DISPATCH goto dispatch
#endif

/* Goes on to the next operation if this one has been done. */
#define DO(done)                                                                                   \
    if (!LIKELY(done)) {                                                                           \
        goto on_SIDE;                                                                              \
    }                                                                                              \
    operation++;                                                                                   \
    DISPATCH

/* The same, for one that may take clocks. */
#define TIMED(done)                                                                                \
    engine_stamp(engine, operation, operation->step);                                              \
    DO(done)

#define JUMP                                                                                       \
    operation = (const void *)((const char *)operation + operation->jump);                         \
    DISPATCH

#define BRANCH(holds)                                                                              \
    if (holds) {                                                                                   \
        JUMP;                                                                                      \
    }                                                                                              \
    operation++;                                                                                   \
    DISPATCH

#define DECIDE(test)                                                                               \
    verdict = (test);                                                                              \
    if (verdict == VERDICT_NONE) {                                                                 \
        goto on_SIDE;                                                                              \
    }                                                                                              \
    BRANCH(verdict == VERDICT_HOLDS)

#define COMPARE(second, relation)                                                                  \
    a = top[operation->a];                                                                         \
    b = (second);                                                                                  \
    if (!LIKELY(word_is_integer(a | b))) {                                                         \
        goto compare_slowly;                                                                       \
    }                                                                                              \
    BRANCH((int64_t)a relation(int64_t) b)

#define ENTER(target)                                                                              \
    block = (target);                                                                              \
    if (!may_enter(engine, top, block)) {                                                          \
        goto barred;                                                                               \
    }                                                                                              \
    engine->top = top;                                                                             \
    engine->entered = engine->budget;                                                              \
    operation = block->code;                                                                       \
    DISPATCH

#define RESUME                                                                                     \
    if (!LIKELY(engine->istack_depth > engine->mark) && !heap_unanchor(engine, top)) {             \
        goto stop;                                                                                 \
    }                                                                                              \
    ENTER((--engine->frame)->block)

#define TAKE_EXIT                                                                                  \
    exit = operation->exit;                                                                        \
    if (!exit_is_clear(engine, exit, top) && !edges_cross(engine, exit, top)) {                    \
        goto leave;                                                                                \
    }                                                                                              \
    top = exit_take(engine, exit, top);                                                            \
    engine->last = exit

/* One function, so that its registers stay in the host's and each operation has its own jump. */
/* NOLINTNEXTLINE(readability-function-size,readability-function-cognitive-complexity) */
static Exit *run(FastEngine *engine, const void *const **labels_wanted) {
    if (labels_wanted != NULL) {
#if THREADED
        static const void *const labels[] = {
#define OPERATION(name) (&&on_##name),
#include "sim/fast/operations.def"
        };
        *labels_wanted = labels;
#endif
        return NULL;
    }
    Word *top = engine->top;
    const Operation *operation = NULL;
    Block *block = NULL;
    Exit *exit = NULL;
    Word a = 0;
    Word b = 0;
    Verdict verdict = VERDICT_NONE;
on_EMPTY:
    RESUME;
#if !THREADED
dispatch:
    switch ((OperationKind)operation->kind) {
#define OPERATION(name)                                                                            \
    case DO_##name:                                                                                \
        goto on_##name;
#include "sim/fast/operations.def"
    }
#endif
on_GO:
    TAKE_EXIT;
    ENTER(exit->target);
on_RETURN:
    TAKE_EXIT;
    RESUME;
on_FUNCALL:
    exit = operation->exit;
    block = take_funcall(engine, &top, &exit);
    if (block == NULL) {
        goto leave;
    }
    ENTER(block);
on_CHECK:
    if (!take_check(engine, top)) {
        goto barred;
    }
    RESUME;
on_SET:
    top[operation->d] = operation->constant;
    DO(true);
on_MOVE_1:
    DO(do_move(operation, top, 1));
on_MOVE_2:
    DO(do_move(operation, top, 2));
on_MOVE_3:
    DO(do_move(operation, top, 3));
on_MOVE_4:
    DO(do_move(operation, top, 4));
on_MOVE_5:
    DO(do_move(operation, top, 5));
on_MOVE_6:
    DO(do_move(operation, top, 6));
on_MOVE_8:
    DO(do_move(operation, top, MOVES_MAX));
on_MOVE_ALL:
    run_moves(operation->exit, top);
    DO(true);
on_IS:
    BRANCH(top[operation->a] == operation->constant);
on_IS_OR_SPLIT:
    if (top[operation->a] == operation->constant) {
        JUMP;
    }
    operation++;
    TIMED(do_split(engine, operation, top, true));
on_HAS_TAG:
    BRANCH((top[operation->a] & 0xf9U) == operation->constant);
on_HAS_TYPES:
    BRANCH(operation->constant >> word_type(top[operation->a]) & 1U);
on_SAME:
    a = top[operation->a];
    b = top[operation->b];
    if (!word_is_pointer(a) && !word_is_pointer(b)) {
        BRANCH(a == b);
    }
    engine_stamp(engine, operation, operation->exit->steps);
    DECIDE(heap_compare(engine, (Opcode)operation->mode, a, b));
on_LESS:
    COMPARE(top[operation->b], <);
on_EQUAL:
    COMPARE(top[operation->b], ==);
on_LESS_THAN:
    COMPARE(operation->constant, <);
on_GREATER_THAN:
    COMPARE(operation->constant, >);
on_EQUAL_TO:
    COMPARE(operation->constant, ==);
compare_slowly:
    DECIDE(numbers_compare(engine, operation, a, b));
on_EVEN:
    if (!LIKELY(word_is_integer(top[operation->a]))) {
        goto on_SIDE;
    }
    BRANCH((word_integer(top[operation->a]) & 1) == 0);
on_DUE: /* it jumps if no anchor is */
    BRANCH(engine->istack_depth + operation->mark > engine->mark);
on_RING:
    BRANCH(is_in_ring(engine, (uint32_t)operation->floor, engine->istack_depth + operation->mark));
on_HEADER_TEST:
    engine_stamp(engine, operation, operation->exit->steps);
    DECIDE(heap_test_header(engine, (Opcode)operation->mode, top[operation->a]));
on_ADD:
    DO(do_add(engine, operation, top));
on_ADD_CONSTANT:
    DO(do_add_constant(engine, operation, top));
on_SUBTRACT:
    DO(do_subtract(engine, operation, top));
on_MULTIPLY:
    DO(do_multiply(engine, operation, top));
on_DIVIDE:
    DO(do_divide(engine, operation, top));
on_SHIFT_LEFT:
    DO(do_shift_left(operation, top));
on_AND:
    DO(do_bitwise(operation, top, OP_LOGAND, top[operation->b]));
on_AND_CONSTANT:
    DO(do_bitwise(operation, top, OP_LOGAND, operation->constant));
on_OR:
    DO(do_bitwise(operation, top, OP_LOGIOR, top[operation->b]));
on_XOR:
    DO(do_bitwise(operation, top, OP_LOGXOR, top[operation->b]));
on_SHIFT_RIGHT:
    DO(do_shift_right(operation, top));
on_ABS:
    DO(do_abs(engine, operation, top));
on_PARALLEL:
    TIMED(numbers_parallel(engine, operation, top));
on_COMPUTE:
    DO(numbers_compute(engine, operation, top, top[operation->b], 1));
on_RETAG:
    DO(do_retag(engine, operation, top));
on_TYPE:
    top[operation->d] = word_from_integer(word_type(top[operation->a]));
    DO(true);
on_HASH:
    TIMED(numbers_hash(engine, operation, top));
on_REGISTER:
    top[operation->d] = word_from_integer(read_register(engine, operation, top));
    DO(true);
#define HEAP_OPERATION(name, done) on_##name : TIMED(done);
#include "sim/fast/heap_operations.def"
#undef HEAP_OPERATION
on_SIDE:
    exit = operation->exit;
    goto leave;
barred:
    (engine->frame++)->block = block;
stop:
    exit = NULL;
leave:
    engine->top = top;
    return exit;
}

Exit *run_blocks(FastEngine *engine) {
    return run(engine, NULL);
}

const void *const *run_labels(void) {
    const void *const *labels = NULL;
    run(NULL, &labels);
    return labels;
}
