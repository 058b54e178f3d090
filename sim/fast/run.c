/* The run loop: threaded code where the compiler has labels as values, and a switch elsewhere. */
#include "sim/fast/control.h"
#include "sim/fast/far_permutation.h"
#include "sim/fast/heap_operations.h"
#include "sim/fast/number_operations.h"
#include "sim/fast/tables.h"
#include "sim/fast/vectors.h"

/* Does an exit's moves, all at once. */
static void run_moves(const Exit *exit, Word *top) {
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

/* Leaves the stacks as the clock engine needs them for the operation's instruction. */
static void take_side_exit(FastEngine *engine, Exit *exit) {
    const Exit *last = engine->last;
    run_moves(exit, engine->top);
    edges_take_exit(engine, exit);
    engine->last = exit->steps != 0 ? exit : last;
    engine->arrived = true;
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
    engine_catch_up(engine, operation);                                                            \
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
    engine->arrivals_done = 0;                                                                     \
    operation = block->code;                                                                       \
    DISPATCH

#define RESUME                                                                                     \
    if (!LIKELY(engine->istack_depth > engine->mark) && !heap_unanchor(engine, top)) {             \
        goto stop;                                                                                 \
    }                                                                                              \
    ENTER((--engine->frame)->block)

/* `next` is what is to be entered if a stack comes too near its limit, or NULL. */
#define TAKE_EXIT(next)                                                                            \
    exit = operation->exit;                                                                        \
    if (LIKELY(room_fits(engine->room, operation->extent))) {                                      \
        top = exit_take(engine, exit, top);                                                        \
    } else {                                                                                       \
        goes_on = edges_take_exit(engine, exit);                                                   \
        top = engine->top;                                                                         \
        block = (next);                                                                            \
        if (!goes_on) {                                                                            \
            goto at_limit;                                                                         \
        }                                                                                          \
    }

/* One function, so that its registers stay in the host's and each operation has its own jump. */
/* NOLINTNEXTLINE(readability-function-size,readability-function-cognitive-complexity) */
FLAT static bool run(FastEngine *engine, const void *const **labels_wanted) {
    if (labels_wanted != NULL) {
#if THREADED
        static const void *const labels[] = {
#define OPERATION(name) (&&on_##name),
#include "sim/fast/operations.def"
        };
        *labels_wanted = labels;
#endif
        return false;
    }
    Word *top = engine->top;
    const Operation *operation = NULL;
    Block *block = NULL;
    Exit *exit = NULL;
    Word a = 0;
    Word b = 0;
    Verdict verdict = VERDICT_NONE;
    bool goes_on = true;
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
    TAKE_EXIT(exit->target);
    ENTER(exit->target);
on_RETURN:
    TAKE_EXIT(NULL);
    RESUME;
on_FUNCALL:
    engine_catch_up(engine, operation);
    block = control_funcall(engine, operation, &goes_on);
    if (block == NULL) {
        goto on_SIDE;
    }
    top = engine->top;
    if (!goes_on) {
        goto at_limit;
    }
    ENTER(block);
on_CHECK:
    if (!control_check(engine, operation, top)) {
        if (!control_wait(engine)) {
            block = &engine->check;
            goto barred;
        }
        top = engine->top;
    }
    RESUME;
on_FETCH:
    DO(do_fetch(engine, operation));
on_FETCH_UNCACHED:
    DO(do_fetch_uncached(engine, operation));
on_TRANSFER:
    DO(do_transfer(engine, operation));
on_FIRST_LINE:
    TIMED(do_first_line(engine, operation));
on_NEXT_LINE:
    DO(do_next_line(engine, operation));
on_FAR_PERMUTATION:
    TIMED(far_permutation_charge(engine, operation));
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
    engine_catch_up(engine, operation);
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
    engine_catch_up(engine, operation);
    BRANCH(fetch_is_in_ring(engine, (uint32_t)operation->floor,
                            engine->istack_depth + operation->mark));
on_HEADER_TEST:
    engine_catch_up(engine, operation);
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
#define HEAP_OPERATION_IF(name, condition, done)                                                   \
    on_##name : if (!(condition)) {                                                                \
        DO(true);                                                                                  \
    }                                                                                              \
    TIMED(done);
#include "sim/fast/heap_operations.def"
#undef HEAP_OPERATION
#undef HEAP_OPERATION_IF
on_SIDE:
    take_side_exit(engine, operation->exit);
    return false;
at_limit:
    engine->frame->block = block;
    engine->frame += block != NULL;
    return false;
barred:
    (engine->frame++)->block = block;
stop:
    engine->top = top;
    return true;
}

bool run_blocks(FastEngine *engine) {
    return run(engine, NULL);
}

const void *const *run_labels(void) {
    const void *const *labels = NULL;
    run(NULL, &labels);
    return labels;
}
