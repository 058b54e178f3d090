/* The translator's account of what a path asks of the stacks and of a program counter. */
#include "sim/fast/translator.h"

#include "sim/observer.h"
#include "sim/units/instruction_stack.h"

static int32_t larger(int32_t one, int32_t other) {
    return one > other ? one : other;
}

static void widen(Extent *extent, Extent other) {
    *extent = (Extent){larger(extent->below, other.below), larger(extent->above, other.above),
                       larger(extent->istack_below, other.istack_below),
                       larger(extent->istack_above, other.istack_above)};
}

/* Only the instruction stack can move further than a field holds. */
static Room pack(Extent extent) {
    return larger(extent.istack_below, extent.istack_above) > ROOM_REACH ? ROOM_NEVER
                                                                         : room_pack(extent);
}

static Extent extent_at(const Path *path, int32_t lowest, int32_t highest) {
    return (Extent){-path->stack.depth, path->stack.depth, -lowest, highest};
}

Room translator_extent(const Path *path) {
    return pack(path->extent);
}

void translator_reach(Path *path, int32_t lowest, int32_t highest) {
    widen(&path->extent, extent_at(path, lowest, highest));
}

void translator_caught_up(Path *path) {
    path->sums.arrivals_done = path->sums.arrivals;
    path->extent = (Extent){-ROOM_REACH, -ROOM_REACH, -ROOM_REACH, -ROOM_REACH};
}

/* A stack's `spilled` is never above its depth, so it falls by no more than the depth does from its
 * highest, and then what one instruction needs and one fill brings. */
static void describe_stretch(FastEngine *engine, Exit *exit) {
    enum { SERIAL_STEP = 1 << 24 };
    Extent extent = {INT8_MIN, INT8_MIN, INT32_MIN, INT32_MIN};
    const Arrival *arrival = exit->arrival;
    if (exit->arrivals == exit->arrivals_done) {
        return;
    }
    for (uint32_t i = exit->arrivals_done; i < exit->arrivals; i++, arrival = arrival->before) {
        widen(&extent, (Extent){arrival->need - arrival->depth, arrival->depth,
                                -arrival->istack_depth, arrival->istack_depth});
    }
    exit->serial = engine->serial += SERIAL_STEP;
    exit->highest_word = (int8_t)extent.above;
    exit->highest_slot = extent.istack_above;
    if (arrival != NULL) { /* the stacks were last seen to here, so may have been deeper */
        widen(&extent, (Extent){INT8_MIN, arrival->depth, INT32_MIN, arrival->istack_depth});
    }
    exit->word_reach = (uint8_t)(extent.below + extent.above + LINE_WORDS);
    exit->slot_reach = (uint8_t)smaller(
        (uint32_t)(extent.istack_below + extent.istack_above + ISTACK_WINDOW + LINE_CODES),
        UINT8_MAX);
}

Exit *translator_mark_path(Translator *translator, const Path *path) {
    Exit *exit = &translator->exits[translator->exit_count++];
    int32_t slots = path->sums.istack_change;
    *exit = path->sums;
    exit->steps = (uint8_t)path->steps;
    exit->change = path->stack.depth * (int32_t)sizeof(Word);
    exit->moved = room_moved(path->stack.depth, slots);
    exit->extent = pack(path->extent);
    exit->end = pack(extent_at(path, slots, slots));
    describe_stretch(translator->engine, exit);
    return exit;
}

Operation *translator_checkpoint(Translator *translator, Path *path, OperationKind kind) {
    Operation *operation = translator_emit(translator, kind);
    operation->exit = translator_mark_path(translator, path);
    translator_caught_up(path);
    return operation;
}

static bool is_owing(const Path *path) {
    return path->owed.returns != 0 || path->owed.jumps;
}

void translator_pay(Translator *translator, Path *path) {
    if (is_owing(path)) {
        Operation *transfer = translator_emit(translator, DO_TRANSFER);
        transfer->a = path->owed.returns;
        transfer->b = (int8_t)path->owed.jumps;
        path->owed = (Owed){0};
        path->line = 0;
    }
}

void translator_owe(Translator *translator, Path *path, Owed owed) {
    translator_pay(translator, path);
    path->owed = owed;
}

/* Whether a call, a return or another function's code may begin with the path's next instruction.
 */
static bool is_notable(const Translator *translator, const Path *path) {
    const Observer *observer = translator->engine->observer;
    const Step *last = path->sums.last;
    if (path->sums.arrival != NULL && path->sums.arrival->steps == path->steps) {
        return false;
    }
    return last == NULL || last->opcode == OP_CALL ||
           last->address - last->slots != path->address ||
           (observer != NULL &&
            observer->function_at[last->address] != observer->function_at[path->address]);
}

static Arrival *add_arrival(Translator *translator, Path *path, Demand demand) {
    Exit *sums = &path->sums;
    uint32_t room = translator->engine->machine->config.dstack_capacity - demand.growth;
    uint32_t need = smaller(demand.need, room);
    Extent extent = extent_at(path, sums->istack_change - ISTACK_WINDOW, sums->istack_change);
    extent.below += (int32_t)need;
    extent.above += (int32_t)demand.growth;
    widen(&path->extent, extent);
    Arrival *arrival = &translator->arrivals[translator->arrival_count++];
    *arrival =
        (Arrival){.before = sums->arrival,
                  .extent = pack(extent),
                  .clock = (int32_t)sums->cycles,
                  .istack_depth = sums->istack_change,
                  .depth = (int8_t)path->stack.depth,
                  .need = (uint8_t)need,
                  .room = room,
                  .number = sums->arrivals++,
                  .steps = (uint8_t)path->steps,
                  .address = path->address,
                  .notable = is_notable(translator, path) ? arrival : sums->arrival->notable};
    sums->arrival = arrival;
    return arrival;
}

/* pc_prepare, where the path knows the line that the program counter holds. Gives its clocks. */
static uint32_t move_to_line(Translator *translator, Path *path, uint32_t line) {
    Exit *sums = &path->sums;
    bool changes = path->line != line + 1;
    uint32_t waits = changes && path->line != line + 2 ? translator->engine->icache_latency : 0;
    uint32_t clocks = path->owed.jumps + waits;
    if (changes || path->owed.returns != 0) {
        Operation *operation = translator_emit(translator, DO_NEXT_LINE);
        operation->exit = translator_mark_path(translator, path);
        operation->line = line;
        operation->mode = changes;
        operation->a = path->owed.returns;
        operation->b = (int8_t)clocks;
    }
    sums->cycles += clocks;
    sums->jump_stalls += path->owed.jumps;
    sums->fetch_stalls += waits;
    sums->lines += changes;
    return clocks;
}

/* On a roomy stack every transaction moves a whole line, and a spill and a fill lie far apart. So
 * beyond the few that the start of a path allows for, there is one for each line of words used. */
static uint64_t worst_dstack_clocks(const FastEngine *engine, Demand demand) {
    if (engine->machine->config.dstack_capacity < ROOMY_CAPACITY || demand.need > SMALL_NEED) {
        return translate_worst_issue(engine, demand.need + SMALL_NEED);
    }
    return 2 + (uint64_t)engine->line_clocks * (demand.need + demand.growth) / LINE_WORDS;
}

/* A program counter reads its line before the data stack is seen to, so it arrives first. */
static void arrive_with_pc(Translator *translator, Path *path) {
    uint32_t line = path->address / LINE_CODES;
    if (path->line == 0) {
        translator_pay(translator, path);
        add_arrival(translator, path, (Demand){0});
        translator_checkpoint(translator, path, DO_FIRST_LINE)->line = line;
        path->worst += translate_worst_issue(translator->engine, 0);
    } else if (is_owing(path) || path->line != line + 1) {
        Arrival *arrival = add_arrival(translator, path, (Demand){0});
        arrival->stalls = move_to_line(translator, path, line);
        path->owed = (Owed){0};
        path->worst += translate_worst_issue(translator->engine, 0);
    }
    path->line = line + 1;
}

void translator_arrive(Translator *translator, Path *path, Demand demand) {
    if (translator->engine->has_pc) {
        arrive_with_pc(translator, path);
    }
    add_arrival(translator, path, demand);
    path->worst += worst_dstack_clocks(translator->engine, demand);
}
