/* The translator's output: operations, exits, and the finished block. */
#include "sim/fast/translator.h"

#include <stdlib.h>

enum { MOST_CONSTANTS_SET = 4, MOST_MOVES = 3 * MOVES_MAX };

Operation *translator_emit(Translator *translator, OperationKind kind) {
    Operation *operation = &translator->operations[translator->operation_count++];
    *operation = (Operation){.kind = (uint8_t)kind};
    return operation;
}

void translator_land(Translator *translator, Operation *branch) {
    branch->jump =
        (int32_t)((char *)&translator->operations[translator->operation_count] - (char *)branch);
}

static Exit *new_exit(Translator *translator, const Path *path, OperationKind kind) {
    FastEngine *engine = translator->engine;
    Exit *exit = translator_mark_path(translator, path);
    for (uint32_t i = 0; i < path->pending_count; i++) {
        exit->frames[exit->frame_count++] = &engine->blocks[path->pending[i].resume];
    }
    if (kind == DO_GO) {
        exit->target = &engine->blocks[path->address];
    } else if (engine->machine->remaining[path->address] != 0) {
        exit->frames[exit->frame_count++] = &engine->blocks[path->address];
    }
    if (translator->move_count + 2 * MODEL_REACH > MOVES_ROOM) {
        translator->full = true;
        translator->move_count = 0;
    }
    exit->moves = &translator->moves[translator->move_count];
    exit->move_count = model_moves(&path->stack, &translator->moves[translator->move_count]);
    translator->move_count += exit->move_count;
    translator->worst = path->worst > translator->worst ? path->worst : translator->worst;
    return exit;
}

Exit *translator_side(Translator *translator, const Path *path, Selection *selection) {
    if (selection->side == NULL) {
        selection->side = new_exit(translator, path, DO_SIDE);
    }
    return selection->side;
}

/* Each result is wanted where the likeliest exit that it lives to would put it. */
static void note_hints(Translator *translator, Path *path) {
    StackModel *stack = &path->stack;
    for (int depth = stack->low; depth < stack->depth; depth++) {
        uint16_t name = model_at(stack, (uint32_t)(stack->depth - 1 - depth))->name;
        if (name != 0 && (translator->hints[name] == NO_HINT ||
                          translator->hint_weights[name] < path->likelihood)) {
            translator->hints[name] = (int8_t)depth;
            translator->hint_weights[name] = path->likelihood;
        }
    }
}

/* Up to MOVES_MAX moves, all at once. */
static void emit_moves(Translator *translator, const Move *moves, uint32_t count) {
    Operation *operation = translator_emit(
        translator, (OperationKind)(DO_MOVE_1 + smaller(count - 1, DO_MOVE_8 - DO_MOVE_1)));
    for (uint32_t i = 0; i < MOVES_MAX; i++) {
        const Move *move = &moves[smaller(i, count - 1)]; /* spares repeat the last */
        operation->to[i] = move->to;
        operation->from[i] = move->from;
    }
}

static void emit_in_batches(Translator *translator, const Move *moves, uint32_t count) {
    for (uint32_t done = 0; done < count; done += MOVES_MAX) {
        emit_moves(translator, moves + done, smaller(count - done, MOVES_MAX));
    }
}

/* Those beyond the first batch go by way of slots above any that the model uses. */
static void emit_all_moves(Translator *translator, Move *moves, uint32_t count) {
    Move parked[MOST_MOVES] = {{0}};
    uint32_t parked_count = 0;
    for (uint32_t i = MOVES_MAX; i < count; i++) {
        parked[parked_count] = (Move){.to = (int8_t)(MODEL_REACH + i), .from = moves[i].from};
        moves[i].from = parked[parked_count++].to;
    }
    emit_in_batches(translator, parked, parked_count);
    emit_in_batches(translator, moves, count);
}

void translator_settle(Translator *translator, Path *path) {
    Move moves[2 * MODEL_REACH];
    Move constants[2 * MODEL_REACH];
    uint32_t total = model_moves(&path->stack, moves);
    uint32_t count = 0;
    for (uint32_t i = 0; i < total; i++) {
        if (moves[i].is_constant) {
            constants[i - count] = moves[i];
        } else {
            moves[count++] = moves[i];
        }
    }
    note_hints(translator, path);
    if (total - count > MOST_CONSTANTS_SET || count > MOST_MOVES) {
        Exit *holder = new_exit(translator, path, DO_SIDE);
        translator_emit(translator, DO_MOVE_ALL)->exit = holder;
    } else {
        emit_all_moves(translator, moves, count);
        for (uint32_t i = 0; i < total - count; i++) {
            Operation *set = translator_emit(translator, DO_SET);
            set->constant = constants[i].constant;
            set->d = constants[i].to;
        }
    }
    model_settle(&path->stack);
}

Exit *translator_exit(Translator *translator, Path *path, OperationKind kind) {
    translator_settle(translator, path);
    translator_pay(translator, path);
    translator_reach(path, path->sums.istack_change, path->sums.istack_change);
    Exit *exit = new_exit(translator, path, kind);
    translator_emit(translator, kind)->exit = exit;
    return exit;
}

static bool has_exit(const Operation *operation) {
    return (operation->kind < DO_MOVE_1 || operation->kind > DO_MOVE_8) && operation->exit != NULL;
}

/* Where something of the translator's lies once its array has been copied from `from` to `to`. */
static void *moved(const void *thing, const void *from, void *to) {
    return thing == NULL ? NULL : (char *)to + ((const char *)thing - (const char *)from);
}

static void finish_operations(const Translator *from, Operation *operations, Exit *exits) {
    const void *const *labels = run_labels();
    for (Operation *operation = operations; operation < operations + from->operation_count;
         operation++) {
        if (has_exit(operation)) {
            operation->exit = moved(operation->exit, from->exits, exits);
            operation->extent =
                from->engine->observer != NULL ? ROOM_NEVER : operation->exit->extent;
        }
        if (operation->kind == DO_FUNCALL) {
            operation->exit->onward = moved(operation->exit->onward, from->exits, exits);
        }
        /* The commonest pair of all, a list's test and then its halves, takes one dispatch. */
        if (operation->kind == DO_IS && operation[1].kind == DO_SPLIT) {
            operation->kind = DO_IS_OR_SPLIT;
        }
        operation->label = labels == NULL ? NULL : labels[operation->kind];
    }
}

void translator_keep(const Translator *from, Block *block) {
    size_t exit_bytes = from->exit_count * sizeof(Exit);
    size_t operation_bytes = from->operation_count * sizeof(Operation);
    size_t move_bytes = from->move_count * sizeof(Move);
    size_t arrival_bytes = from->arrival_count * sizeof(Arrival);
    size_t step_bytes = from->step_count * sizeof(Step);
    Translated *kept = malloc(sizeof *kept + exit_bytes + operation_bytes + move_bytes +
                              arrival_bytes + step_bytes);
    if (kept == NULL) {
        return;
    }
    FastEngine *engine = from->engine;
    *kept = (Translated){engine->translated, block, block->runs, from->exit_count};
    Exit *exits = memcpy(kept->exits, from->exits, exit_bytes);
    Operation *operations = memcpy(exits + from->exit_count, from->operations, operation_bytes);
    Move *moves = memcpy(operations + from->operation_count, from->moves, move_bytes);
    Arrival *arrivals = memcpy(moves + from->move_count, from->arrivals, arrival_bytes);
    Step *steps = memcpy(arrivals + from->arrival_count, from->steps, step_bytes);
    for (Exit *exit = exits; exit < exits + from->exit_count; exit++) {
        exit->last = moved(exit->last, from->steps, steps);
        exit->arrival = moved(exit->arrival, from->arrivals, arrivals);
        exit->moves = moved(exit->moves, from->moves, moves);
    }
    for (Arrival *arrival = arrivals; arrival < arrivals + from->arrival_count; arrival++) {
        arrival->before = moved(arrival->before, from->arrivals, arrivals);
        arrival->notable = moved(arrival->notable, from->arrivals, arrivals);
    }
    for (Step *step = steps; step < steps + from->step_count; step++) {
        step->before = moved(step->before, from->steps, steps);
    }
    finish_operations(from, operations, exits);
    engine->translated = kept;
    block->code = operations;
    block->open_cost = from->worst + 1;
    raise_peak(&engine->dearest, block->open_cost);
    block->cost = engine->machine->breakpoints[block_address(engine, block)] ? 0 : block->open_cost;
    block->floor = (intptr_t)(engine->machine->dstack + from->floor);
}
