/* The run loop: threaded code where the compiler has labels as values, and a switch elsewhere. */
#include "sim/control_unit.h"
#include "sim/fast/operations.h"
#include "sim/instruction_stack.h"

/* The engine's registers that live in the host's while the loop runs. */
typedef struct {
    Word *top;
    int64_t istack_depth;
    Frame *frame;
} Registers;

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

HOT bool may_enter(const FastEngine *engine, const Registers *now, const Block *block) {
    return LIKELY(block->cost - 1 < (uint64_t)engine->budget && (intptr_t)now->top >= block->floor);
}

HOT bool is_clear(const FastEngine *engine, const Registers *now, const Exit *exit) {
    return exit_is_clear(engine, exit, now->top, now->istack_depth);
}

/* Whether a routine is all in the icache, and has room above `depth`. */
HOT bool may_fetch(const FastEngine *engine, const Block *block, int64_t depth) {
    return LIKELY(block->epoch == engine->machine->icache_epoch && depth <= engine->istack_ceiling);
}

HOT bool is_in_ring(const FastEngine *engine, uint32_t routine, int64_t base) {
    const InstructionStack *stack = &engine->machine->state.istack;
    return stack->ring_routine == routine && stack->ring_base == base;
}

HOT void take(FastEngine *engine, Registers *now, Exit *exit) {
    exit->count++;
    engine->budget -= exit->cycles;
    engine->last = exit;
    now->top = (Word *)(void *)((char *)now->top + exit->change);
    now->istack_depth -= exit->consumed;
}

HOT void fetch(FastEngine *engine, Registers *now, const Block *block, uint32_t routine,
               uint32_t length) {
    InstructionStack *stack = &engine->machine->state.istack;
    stack->ring_routine = routine;
    stack->ring_base = (uint32_t)now->istack_depth;
    now->istack_depth += length;
    engine->budget -= block->fetch_stalls;
}

HOT bool take_call(FastEngine *engine, Registers *now, Exit *exit) {
    if (!is_clear(engine, now, exit) ||
        !may_fetch(engine, exit->target, now->istack_depth - exit->consumed + exit->length)) {
        return false;
    }
    take(engine, now, exit);
    fetch(engine, now, exit->target, exit->routine, exit->length);
    exit->fetches++;
    return true;
}

HOT bool take_turn(FastEngine *engine, Registers *now, Exit *exit) {
    int64_t base = now->istack_depth - exit->consumed;
    if (!is_in_ring(engine, exit->routine, base)) {
        return take_call(engine, now, exit);
    }
    if (!is_clear(engine, now, exit) || !LIKELY(base + exit->length <= engine->istack_ceiling)) {
        return false;
    }
    take(engine, now, exit);
    now->istack_depth += exit->length;
    exit->turns++;
    return true;
}

/* Gives the block to enter; or NULL, having stored the exit to leave by. */
HOT Block *take_funcall(FastEngine *engine, Registers *now, Exit **leaving) {
    Machine *machine = engine->machine;
    Exit *exit = *leaving;
    Word *function = (Word *)(void *)((char *)now->top + exit->change);
    uint32_t captured = 0;
    bool plain = word_is(*function, TYPE_ROUTINE);
    uint32_t routine = plain ? word_payload(*function) : heap_callee(engine, *function, &captured);
    Code header = machine->image->code[routine];
    uint32_t arguments = funcall_arguments(exit->operand);
    if (routine == 0 ||
        (header_arguments(header) != arguments && header_arguments(header) != ARGUMENTS_ANY)) {
        *leaving = exit->side;
        return NULL;
    }
    uint32_t length = header_length(header);
    Block *block = &engine->blocks[routine + length];
    Code waiting =
        control_unit_waiting(exit->operand, (uint32_t)(function - machine->dstack) - arguments);
    int64_t base = now->istack_depth - exit->consumed + (waiting != 0);
    if (!is_clear(engine, now, exit) || (intptr_t)(function + captured) > engine->ceiling ||
        !may_fetch(engine, block, base + length)) {
        return NULL;
    }
    take(engine, now, exit);
    if (!plain) {
        heap_spread_closure(engine, now->top);
        now->top += captured;
    }
    machine->state.sequencer.arguments = arguments;
    now->frame = push_frames(engine, now->frame, exit, waiting);
    if (waiting == 0 && is_in_ring(engine, routine, base)) {
        now->istack_depth += length;
        exit->turns++;
        return block;
    }
    now->istack_depth = base;
    fetch(engine, now, block, routine, length);
    machine->state.counters.istack_lines_fetched += block->lines;
    machine->state.counters.stalls[STALL_FETCH] += block->fetch_stalls;
    return block;
}

/* The frame that has just been popped is a waiting check. */
HOT bool take_check(FastEngine *engine, Registers *now) {
    Machine *machine = engine->machine;
    Opcode opcode = code_opcode(now->frame->waiting);
    uint32_t depth = code_operand(now->frame->waiting);
    if (opcode == OP_COUNT || now->top != machine->dstack + depth ||
        now->istack_depth - ISTACK_WINDOW < engine->istack_floor) {
        return false;
    }
    Sequencer *sequencer = &machine->state.sequencer;
    sequencer->opcode = opcode;
    sequencer->operand = depth;
    sequencer->origin = now->frame->origin;
    sequencer->stall = STALL_NONE;
    engine->last = NULL;
    engine->budget--;
    machine->state.counters.executed[opcode]++;
    now->istack_depth--;
    return true;
}

#if defined(__GNUC__) && !defined(RONDO_PORTABLE_DISPATCH)
#define X(name) &&on_##name,
#define BEGIN_DISPATCH static const void *const labels[] = {OPERATIONS(X)};
#define DISPATCH goto *labels[operation->kind]
#else
#define X(name)                                                                                    \
    case DO_##name:                                                                                \
        goto on_##name;
#define BEGIN_DISPATCH
#define DISPATCH goto dispatch
#endif

/* Goes on to the next operation if this one has been done. */
#define DO(done)                                                                                   \
    if (!LIKELY(done)) {                                                                           \
        goto on_SIDE;                                                                              \
    }                                                                                              \
    operation++;                                                                                   \
    DISPATCH

#define BRANCH(holds)                                                                              \
    if (holds) {                                                                                   \
        operation += operation->jump;                                                              \
        DISPATCH;                                                                                  \
    }                                                                                              \
    operation++;                                                                                   \
    DISPATCH

#define COMPARE(second, relation)                                                                  \
    a = now.top[operation->a];                                                                     \
    b = (second);                                                                                  \
    if (!LIKELY(word_is_integer(a | b))) {                                                         \
        goto compare_slowly;                                                                       \
    }                                                                                              \
    BRANCH((int64_t)a relation(int64_t) b)

#define ENTER(target)                                                                              \
    block = (target);                                                                              \
    if (!may_enter(engine, &now, block)) {                                                         \
        goto barred;                                                                               \
    }                                                                                              \
    operation = block->code;                                                                       \
    DISPATCH

#define RESUME                                                                                     \
    if (!LIKELY(now.istack_depth > engine->mark) &&                                                \
        !heap_unanchor(engine, now.top, now.istack_depth)) {                                       \
        goto stop;                                                                                 \
    }                                                                                              \
    ENTER((--now.frame)->block)

#define TAKE(taken)                                                                                \
    exit = operation->exit;                                                                        \
    if (!(taken)) {                                                                                \
        goto leave;                                                                                \
    }

/* One function, so that its registers stay in the host's and each operation has its own jump. */
/* NOLINTNEXTLINE(readability-function-size,readability-function-cognitive-complexity) */
Exit *run_blocks(FastEngine *engine) {
    BEGIN_DISPATCH
    Registers now = {engine->top, engine->istack_depth, engine->frame};
    const Operation *operation = NULL;
    Block *block = NULL;
    Exit *exit = NULL;
    Word a = 0;
    Word b = 0;
    bool holds = false;
on_EMPTY:
    RESUME;
#if !defined(__GNUC__) || defined(RONDO_PORTABLE_DISPATCH)
dispatch:
    switch ((OperationKind)operation->kind) { OPERATIONS(X) }
#endif
on_JUMP:
    TAKE(is_clear(engine, &now, exit))
    take(engine, &now, exit);
    (now.frame++)->block = exit->resume;
    RESUME;
on_RETURN:
    TAKE(is_clear(engine, &now, exit))
    take(engine, &now, exit);
    RESUME;
on_CALL:
    TAKE(take_call(engine, &now, exit))
    (now.frame++)->block = exit->resume;
    ENTER(exit->target);
on_TAIL_CALL:
    TAKE(take_call(engine, &now, exit))
    ENTER(exit->target);
on_LOOP:
    TAKE(take_turn(engine, &now, exit))
    ENTER(exit->target);
on_FUNCALL:
    TAKE((block = take_funcall(engine, &now, &exit)) != NULL)
    ENTER(block);
on_CHECK:
    if (!take_check(engine, &now)) {
        goto barred;
    }
    RESUME;
on_SET:
    now.top[operation->d] = operation->constant;
    DO(true);
on_MOVE_1:
    DO(do_move(operation, now.top, 1));
on_MOVE_2:
    DO(do_move(operation, now.top, 2));
on_MOVE_3:
    DO(do_move(operation, now.top, 3));
on_MOVE_4:
    DO(do_move(operation, now.top, 4));
on_MOVE_5:
    DO(do_move(operation, now.top, 5));
on_MOVE_6:
    DO(do_move(operation, now.top, 6));
on_MOVE_8:
    DO(do_move(operation, now.top, MOVES_MAX));
on_MOVE_ALL:
    run_moves(operation->exit, now.top);
    DO(true);
on_IS:
    BRANCH(now.top[operation->a] == operation->constant);
on_HAS_TAG:
    BRANCH((now.top[operation->a] & 0xf9U) == operation->constant);
on_HAS_TYPES:
    BRANCH(operation->constant >> word_type(now.top[operation->a]) & 1U);
on_SAME:
    a = now.top[operation->a];
    b = now.top[operation->b];
    holds = a == b;
    if ((word_is_pointer(a) || word_is_pointer(b)) &&
        !heap_compare(engine, (Opcode)operation->mode, a, b, &holds)) {
        goto on_SIDE;
    }
    BRANCH(holds);
on_LESS:
    COMPARE(now.top[operation->b], <);
on_EQUAL:
    COMPARE(now.top[operation->b], ==);
on_LESS_THAN:
    COMPARE(operation->constant, <);
on_GREATER_THAN:
    COMPARE(operation->constant, >);
on_EQUAL_TO:
    COMPARE(operation->constant, ==);
compare_slowly:
    if (!numbers_compare(operation, a, b, &holds)) {
        goto on_SIDE;
    }
    BRANCH(holds);
on_EVEN:
    if (!LIKELY(word_is_integer(now.top[operation->a]))) {
        goto on_SIDE;
    }
    BRANCH((word_integer(now.top[operation->a]) & 1) == 0);
on_HEADER_TEST:
    if (!heap_test_header(engine, (Opcode)operation->mode, now.top[operation->a], &holds)) {
        goto on_SIDE;
    }
    BRANCH(holds);
on_ADD:
    DO(do_add(engine, operation, now.top));
on_ADD_CONSTANT:
    DO(do_add_constant(engine, operation, now.top));
on_SUBTRACT:
    DO(do_subtract(engine, operation, now.top));
on_MULTIPLY:
    DO(do_multiply(engine, operation, now.top));
on_DIVIDE:
    DO(do_divide(engine, operation, now.top));
on_SHIFT_RIGHT:
    DO(do_shift_right(operation, now.top));
on_COMPUTE:
    DO(numbers_compute(engine, operation, now.top, now.top[operation->b], 1));
on_RETAG:
    DO(do_retag(operation, now.top));
on_TYPE:
    now.top[operation->d] = word_from_integer(word_type(now.top[operation->a]));
    DO(true);
on_HASH:
    DO(numbers_hash(engine, operation, now.top));
on_SHARE:
    DO(do_share(engine, now.top[operation->a]));
on_KILL:
    DO(do_kill(engine, now.top[operation->a]));
on_NORMALIZE:
    DO(do_normalize(engine, operation, now.top));
on_ANCHOR:
    DO(do_anchor(engine, operation, now.top, now.istack_depth));
on_CONS:
    DO(do_cons(engine, operation, now.top));
on_SPLIT:
    DO(do_split(engine, operation, now.top, now.istack_depth, true));
on_HALF:
    DO(do_split(engine, operation, now.top, now.istack_depth, false));
on_READ_GLOBAL:
    DO(heap_read_global(engine, operation, now.top));
on_WRITE_GLOBAL:
    DO(heap_write_global(engine, operation, now.top));
on_GATHER:
    DO(do_gather(engine, operation, now.top));
on_LENGTH:
    DO(do_length(engine, operation, now.top));
on_READ_ELEMENT:
    DO(heap_read_element(engine, operation, now.top));
on_WRITE_ELEMENT:
    DO(heap_write_element(engine, operation, now.top));
on_SIDE:
    exit = operation->exit;
    goto leave;
barred:
    (now.frame++)->block = block;
stop:
    exit = NULL;
leave:
    engine->top = now.top;
    engine->istack_depth = now.istack_depth;
    engine->frame = now.frame;
    return exit;
}
