/* Follows the paths from an address, and makes the block.
 *
 * In a block that has not run much, every path ends at its first call. In a hot one, the likely
 * paths go on through calls, returns and turns of a loop, and the unlikely ones end at once. */
#include "sim/fast/translator.h"

#include "sim/fast/far_permutation.h"
#include "sim/fast/fetch.h"
#include "sim/units/instruction_stack.h"
#include "sim/units/mixer.h"

#include <stdlib.h>

enum {
    USUAL_NEED = 32,
    MOST_NEED = 64,
    COLD_BLOCK_STEPS = 96,
    LAST_CALL_STEP = 60,
    BRIEF_LINES = 20 /* a brief block's paths end once they may take as long as so many misses */
};

static const float LIKELY_PATH = 0.07F;
static const float UNLIKELY_PATH = 0.004F;

static int32_t larger(int32_t one, int32_t other) {
    return one > other ? one : other;
}

static void emit_side(Translator *translator, const Path *path, Selection *selection) {
    Exit *side = translator_side(translator, path, selection);
    translator_emit(translator, DO_SIDE)->exit = side;
}

static uint32_t slots_leaving(const Machine *machine, uint32_t address, uint32_t distance) {
    return istack_slots_leaving(&machine->image->code[address], machine->remaining[address],
                                distance);
}

/* Every line that it could move, after one in the write buffer. */
uint64_t translate_worst_issue(const FastEngine *engine, uint32_t need) {
    uint64_t lines = 3 + need / 4U + (engine->has_pc ? 3 : 1);
    return 1 + JUMPS_MAX + engine->icache_latency + lines * engine->line_clocks;
}

/* A bound on the rest of a step: its share of a fill of the instruction stack, every access a dirty
 * miss, and the slowest that its unit can be.
 */
static uint64_t worst_clocks(const FastEngine *engine, const Step *step, uint32_t accesses) {
    enum { MOST_LAYERS = 56, MOST_CONVERSIONS = 16, MOST_DIVIDE_STEPS = 160 };
    const Config *config = &engine->machine->config;
    uint64_t fills = 1 + engine->line_clocks * smaller(step->slots, engine->chunk) / engine->chunk;
    uint64_t clocks = fills + step->stall + shift_stalls(engine, step->slots) +
                      accesses * (1 + engine->latency + 2 * (uint64_t)engine->line_clocks) +
                      (accesses != 0 ? 2 * MIXER_HOME * config->alu_mix : 0);
    switch (instruction_table[step->opcode].group) {
    case GROUP_PARALLEL:
        return clocks + MOST_LAYERS * config->alu_float + MOST_CONVERSIONS * config->alu_convert +
               PAIRS_MAX * config->alu_multiply;
    case GROUP_ARITHMETIC:
        return clocks + 3 * config->alu_float + config->alu_convert + config->alu_multiply +
               config->alu_divide + MOST_DIVIDE_STEPS;
    default:
        return clocks + config->alu_convert;
    }
}

static uint64_t worst_fetch_clocks(const FastEngine *engine, uint32_t length) {
    uint64_t pieces = length / istack_chunk(&engine->machine->config) + length / LINE_CODES + 3;
    return engine->icache_latency + pieces * (1 + 2 * (uint64_t)engine->line_clocks);
}

static void add_fetch_stalls(Path *path, Step *step, uint32_t stalls) {
    step->clocks += stalls;
    path->sums.fetch_stalls += stalls;
    path->sums.cycles += stalls;
}

/* Whether the latest operation is this instruction's, and catches up whenever it runs. */
static bool has_caught_up(const Translator *translator, const Selection *selection) {
    if (selection->side == NULL || translator->operation_count == 0) {
        return false;
    }
    const Operation *last = &translator->operations[translator->operation_count - 1];
    return last->kind >= DO_PARALLEL && last->exit == selection->side;
}

/* pc_transfer, worked out once. A funcall's is not known until it runs. */
static void owe_transfer(Translator *translator, Path *path, const Step *step, uint32_t distance) {
    bool ends = step->slots >= translator->engine->machine->remaining[step->address];
    bool jumps =
        !ends && distance == 0 && step->slots > 1U + instruction_table[step->opcode].extensions;
    if (step->opcode == OP_CALL) {
        translator_owe(translator, path, (Owed){(int8_t)!ends, jumps});
    } else if (step->opcode != OP_FUNCALL && (ends || jumps)) {
        translator_owe(translator, path, (Owed){(int8_t)-ends, true});
    }
}

/* Moves the path past an instruction. */
static Step *add_step(Translator *translator, Path *path, const Selection *selection,
                      uint32_t distance) {
    FastEngine *engine = translator->engine;
    Exit *sums = &path->sums;
    if (has_caught_up(translator, selection)) {
        translator_caught_up(path);
    }
    Step *step = &translator->steps[translator->step_count++];
    *step = (Step){.before = sums->last,
                   .address = path->address,
                   .slots = slots_leaving(engine->machine, path->address, distance),
                   .clocks = 1 + selection->stall,
                   .stall = (uint16_t)selection->stall,
                   .opcode = (uint8_t)selection->instruction.opcode,
                   .need = (uint8_t)dstack_demand(selection->instruction).need};
    sums->last = step;
    sums->cycles += step->clocks;
    if (engine->has_pc) {
        owe_transfer(translator, path, step, distance);
    } else if (step->opcode != OP_CALL &&
               step->opcode != OP_FUNCALL) { /* those may turn the ring */
        add_fetch_stalls(path, step, shift_stalls(engine, step->slots));
    }
    sums->istack_change -= (int32_t)step->slots;
    path->steps++;
    path->worst += worst_clocks(engine, step, selection->accesses);
    path->address -= step->slots;
    return step;
}

static bool is_at_end(const Translator *translator, const Path *path) {
    return translator->engine->machine->remaining[path->address] == 0;
}

static bool ends_scope(const Translator *translator, const Path *path) {
    return translator->engine->scope_ends[path->sums.last->address] >= path->address;
}

/* The path goes on only if no anchor is due here; if one is, it leaves as a return does. */
static void guard_scope_end(Translator *translator, const Path *path) {
    Operation *due = translator_emit(translator, DO_DUE);
    due->mark = path->sums.istack_change;
    Path leaving = *path;
    leaving.likelihood /= 2;
    translator_exit(translator, &leaving, DO_RETURN);
    translator_land(translator, due);
}

/* At its routine's end, a path returns into the calls that it has followed. */
static void follow_returns(Translator *translator, Path *path, bool scope_ended) {
    while (is_at_end(translator, path) && path->pending_count != 0) {
        const Pending *pending = &path->pending[--path->pending_count];
        path->address = pending->resume;
        scope_ended = scope_ended || pending->ends_scope;
    }
    if (scope_ended && !is_at_end(translator, path)) {
        guard_scope_end(translator, path);
    }
}

/* False if the block would then be barred at a depth at which it has to run. */
static bool require_depth(Translator *translator, const Path *path, uint32_t need) {
    int32_t floor = (int32_t)need - path->stack.depth;
    if (floor <= translator->highest_floor) {
        translator->floor = larger(translator->floor, floor);
    }
    return floor <= translator->highest_floor;
}

static void translate_path(Translator *translator, Path *path);

/* The path for one outcome of the instruction in hand, with its share of the likelihood. */
static Path fork_path(const Translator *translator, const Path *path, bool held) {
    const uint32_t *outcomes = translator->engine->blocks[path->address].outcomes;
    Path side = *path;
    side.likelihood *=
        ((float)outcomes[held] + 0.5F) / ((float)outcomes[0] + (float)outcomes[1] + 1);
    return side;
}

static void end_path(Translator *translator, Path *path) {
    translator_exit(translator, path, is_at_end(translator, path) ? DO_RETURN : DO_GO);
}

/* Emits what reads the routine, and gives the call's fixed stalls. */
static uint32_t emit_fetch(Translator *translator, Path *path, uint32_t routine) {
    const FastEngine *engine = translator->engine;
    const Machine *machine = engine->machine;
    uint32_t slots = slots_leaving(machine, path->address, 0);
    int32_t base = path->sums.istack_change - (int32_t)slots;
    FetchCost cost = fetch_cost(machine, routine);
    Room issue = translator_extent(path);
    translator_reach(path, base, base + (int32_t)header_length(machine->image->code[routine]));
    Operation *fetch = translator_checkpoint(
        translator, path, machine->config.icache_size == 0 ? DO_FETCH_UNCACHED : DO_FETCH);
    fetch->floor = (int32_t)routine;
    fetch->mark = base;
    fetch->exit->issue = issue;
    fetch->exit->call_lines = cost.lines;
    fetch->exit->epoch = machine->icache_epoch - 1;
    path->sums.lines += cost.lines;
    return cost.stalls + shift_stalls(engine, slots);
}

static void follow_call(Translator *translator, Path *path, const Selection *selection,
                        bool turns) {
    const FastEngine *engine = translator->engine;
    uint32_t routine = (uint32_t)selection->instruction.operand;
    uint32_t length = header_length(engine->machine->image->code[routine]);
    Exit *sums = &path->sums;
    uint32_t stalls = turns || engine->has_pc ? 0 : emit_fetch(translator, path, routine);
    Step *step = add_step(translator, path, selection, 0);
    step->held = turns;
    add_fetch_stalls(path, step, turns ? shift_stalls(engine, length - step->slots) : stalls);
    sums->turns += turns;
    if (engine->has_pc && length == 0) {
        translator_owe(translator, path, (Owed){-1, true});
    }
    if (!is_at_end(translator, path)) {
        path->pending[path->pending_count++] =
            (Pending){path->address, ends_scope(translator, path)};
    } else if (path->pending_count != 0 && ends_scope(translator, path)) {
        path->pending[path->pending_count - 1].ends_scope = true;
    }
    path->ring_routine = routine;
    path->ring_base = sums->istack_change;
    sums->istack_change += (int32_t)length;
    path->worst += worst_fetch_clocks(translator->engine, length);
    path->address = routine + length;
    follow_returns(translator, path, false);
    if (translator->hot && path->likelihood >= LIKELY_PATH && path->steps < LAST_CALL_STEP &&
        path->pending_count < INLINE_DEPTH && sums->istack_change < INLINE_SLOTS) {
        translate_path(translator, path);
    } else {
        end_path(translator, path);
    }
}

static void translate_call(Translator *translator, Path *path, const Selection *selection) {
    const Machine *machine = translator->engine->machine;
    uint32_t routine = (uint32_t)selection->instruction.operand;
    uint32_t slots = slots_leaving(machine, path->address, 0);
    int32_t base = path->sums.istack_change - (int32_t)slots;
    bool may_turn =
        path->ring_routine == 0 || (path->ring_routine == routine && path->ring_base == base);
    if (translator->engine->has_pc || path->address - slots != routine || !may_turn) {
        follow_call(translator, path, selection, false);
        return;
    }
    /* A routine calls itself in last place; only the machine knows if it is still in the ring. */
    Operation *ring = translator_checkpoint(translator, path, DO_RING);
    ring->floor = (int32_t)routine;
    ring->mark = base;
    Path side = fork_path(translator, path, false);
    follow_call(translator, &side, selection, false);
    translator_land(translator, ring);
    side = fork_path(translator, path, true);
    follow_call(translator, &side, selection, true);
}

static void translate_funcall(Translator *translator, Path *path, Selection *selection) {
    uint32_t operand = (uint32_t)selection->instruction.operand;
    translator_settle(translator, path);
    Exit *side = translator_side(translator, path, selection);
    model_pop(&path->stack, 1);
    selection->accesses = 3 * CAPTURED_MAX;
    add_step(translator, path, selection, 0);
    path->worst += worst_fetch_clocks(translator->engine, translator->engine->longest_routine);
    side->onward = translator_exit(translator, path, DO_FUNCALL);
    side->onward->operand = operand;
    translator->operations[translator->operation_count - 1].exit = side;
}

/* Whether the fast engine can make this call. It cannot lower an anchor's mark. */
static bool may_call(const Translator *translator, const Path *path, Instruction instruction) {
    const FastEngine *engine = translator->engine;
    uint32_t landing = path->address - slots_leaving(engine->machine, path->address, 0);
    return engine->scope_ends[path->address] <= landing &&
           (instruction.opcode == OP_CALL ||
            funcall_arguments(instruction.operand) != ARGUMENTS_ANY);
}

/* Carries on along one side of a test. */
static void translate_outcome(Translator *translator, Path *path, Selection selection, bool held) {
    Opcode opcode = selection.instruction.opcode;
    if (opcode == OP_MATCH_NIL && !held) {
        emit_side(translator, path, &selection);
        return;
    }
    bool nil = select_outcome(translator, path, &selection, held);
    bool second = (opcode == OP_IF && nil) || (opcode == OP_UNLESS && !nil);
    uint32_t distance = second ? (uint32_t)selection.instruction.operand : 0;
    add_step(translator, path, &selection, distance)->held = held;
    follow_returns(translator, path, ends_scope(translator, path));
    translate_path(translator, path);
}

static void translate_test(Translator *translator, Path *path, Selection *selection,
                           TestKind test) {
    if (test != TEST_BRANCHES) {
        translate_outcome(translator, path, *selection, test == TEST_HOLDS);
        return;
    }
    Path side = fork_path(translator, path, false);
    translate_outcome(translator, &side, *selection, false);
    translator_land(translator, selection->branch);
    side = fork_path(translator, path, true);
    translate_outcome(translator, &side, *selection, true);
}

static bool may_go_on(const Translator *translator, const Path *path) {
    if (is_at_end(translator, path) || path->steps == 0) {
        return !is_at_end(translator, path);
    }
    /* The choice that follows a test costs nothing, and is worth a block of its own less still. */
    bool decided = path->stack.depth > path->stack.low &&
                   path->stack.values[MODEL_REACH + path->stack.depth - 1].is_constant;
    bool worthwhile = translator->hot ? path->likelihood >= UNLIKELY_PATH || decided
                                      : translator->step_count < COLD_BLOCK_STEPS;
    return worthwhile && path->worst < translator->worst_wanted && path->steps < PATH_MAX_STEPS &&
           translator->step_count < BLOCK_MAX_STEPS &&
           !(translator->engine->cuts[path->address] & CUT_HERE) &&
           model_has_room(&path->stack, USUAL_NEED);
}

static void translate_path(Translator *translator, Path *path) {
    FastEngine *engine = translator->engine;
    while (may_go_on(translator, path)) {
        Selection selection = {
            .instruction = instruction_decode(&engine->machine->image->code[path->address])};
        Opcode opcode = selection.instruction.opcode;
        Demand demand = dstack_demand(selection.instruction);
        uint32_t need = demand.need;
        bool calls = opcode == OP_CALL || opcode == OP_FUNCALL;
        engine->cuts[path->address] |= path->steps != 0 ? CUT_PASSED : 0;
        uint32_t arguments =
            opcode == OP_FUNCALL ? funcall_arguments(selection.instruction.operand) : 0;
        bool reaches = need <= MOST_NEED && model_has_room(&path->stack, need) &&
                       require_depth(translator, path, need + arguments);
        if (!reaches && path->steps != 0) {
            break;
        }
        translator_arrive(translator, path, reaches ? demand : (Demand){0});
        if (!reaches || (calls && !may_call(translator, path, selection.instruction))) {
            emit_side(translator, path, &selection);
            return;
        }
        TestKind test = select_test(translator, path, &selection);
        if (opcode == OP_CALL) {
            translate_call(translator, path, &selection);
        } else if (opcode == OP_FUNCALL) {
            translate_funcall(translator, path, &selection);
        } else if (test != TEST_NONE) {
            translate_test(translator, path, &selection, test);
        } else if (!far_permutation_select(translator, path, &selection) &&
                   !select_operations(translator, path, &selection)) {
            emit_side(translator, path, &selection);
        } else {
            add_step(translator, path, &selection, 0);
            follow_returns(translator, path, ends_scope(translator, path));
            continue;
        }
        return;
    }
    end_path(translator, path);
}

static void translate_once(Translator *translator, uint32_t address) {
    translator->operation_count = translator->step_count = translator->exit_count = 0;
    translator->move_count = translator->name_count = translator->arrival_count = 0;
    translator->floor = 0;
    translator->worst = 0;
    translator->full = false;
    Path path = {.address = address,
                 .likelihood = 1,
                 .worst = translate_worst_issue(translator->engine, SMALL_NEED)};
    translator_caught_up(&path);
    if (is_at_end(translator, &path)) {
        translator_emit(translator, DO_EMPTY);
    } else {
        translate_path(translator, &path);
    }
}

void translate_block(FastEngine *engine, Block *block) {
    if (engine->translator == NULL) {
        engine->translator = malloc(sizeof *engine->translator);
    }
    Translator *translator = engine->translator;
    if (translator == NULL) {
        return;
    }
    translator->engine = engine;
    bool brief = block_is_brief(engine, block);
    translator->hot = !brief && block->runs >= HOT_RUNS;
    translator->worst_wanted = brief ? BRIEF_LINES * (uint64_t)engine->line_clocks : UINT64_MAX;
    translator->highest_floor = block->shallowest == 0 ? INT32_MAX : (int32_t)block->shallowest - 1;
    memset(translator->hints, NO_HINT, sizeof translator->hints);
    translate_once(translator, block_address(engine, block));
    if (translator->hot) {
        /* The first pass has learnt where the exits want each result; this one puts it there. */
        translator->hot = !translator->full;
        translate_once(translator, block_address(engine, block));
    }
    if (!translator->full) {
        translator_keep(translator, block);
    }
}

/* Where scopes do not nest, which no assembler produces, one is taken to end at every word. */
static void survey_routine(FastEngine *engine, uint32_t header, uint32_t *open) {
    const Code *code = engine->machine->image->code;
    uint32_t count = 0;
    bool nested = true;
    for (uint32_t address = header + header_length(code[header]); address > header; address--) {
        while (count != 0 && open[count - 1] >= address) {
            count--;
        }
        if (instruction_table[code_opcode(code[address])].operand == OPERAND_ANCHOR) {
            uint32_t end = address - 1 - scope_distance(code_operand(code[address]));
            nested = nested && (count == 0 || open[count - 1] <= end);
            open[count++] = end;
        }
        if (!nested || count != 0) {
            engine->scope_ends[address] = nested ? open[count - 1] : address - 1;
        }
    }
}

bool translate_survey(FastEngine *engine) {
    const Image *image = engine->machine->image;
    uint32_t *open = malloc(ROUTINE_LENGTH_MAX * sizeof *open);
    for (uint32_t i = 0; open != NULL && i < image->routine_count; i++) {
        uint32_t header = image->routines[i].address;
        uint32_t length = header_length(image->code[header]);
        engine->longest_routine =
            length > engine->longest_routine ? length : engine->longest_routine;
        survey_routine(engine, header, open);
    }
    free(open);
    return open != NULL;
}
