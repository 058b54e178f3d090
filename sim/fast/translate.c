/* Follows the paths from an address, and makes the block.
 *
 * In a block that has not run much, every path ends at its first call. In a hot one, the likely
 * paths go on through calls, returns and turns of a loop, and the unlikely ones end at once. */
#include "sim/fast/translator.h"

#include "sim/units/data_stack.h"
#include "sim/units/instruction_stack.h"
#include "sim/units/mixer.h"

#include <stdlib.h>

enum { USUAL_NEED = 32, MOST_NEED = 64, COLD_BLOCK_STEPS = 96, LAST_CALL_STEP = 60 };

static const float LIKELY_PATH = 0.07F;
static const float UNLIKELY_PATH = 0.004F;

static int32_t larger(int32_t one, int32_t other) {
    return one > other ? one : other;
}

static int32_t lesser(int32_t one, int32_t other) {
    return one < other ? one : other;
}

static void emit_side(Translator *translator, const Path *path, Selection *selection) {
    Exit *side = translator_side(translator, path, selection);
    translator_emit(translator, DO_SIDE)->exit = side;
}

static uint32_t slots_leaving(const Machine *machine, uint32_t address, uint32_t distance) {
    return istack_slots_leaving(&machine->image->code[address], machine->remaining[address],
                                distance);
}

/* A bound on the clocks of a step: every line that it could move, after one in the write buffer;
 * every access a dirty miss; and the slowest that its unit can be. */
static uint64_t worst_clocks(const FastEngine *engine, const Step *step, uint32_t accesses) {
    enum { MOST_LAYERS = 56, MOST_CONVERSIONS = 16, MOST_DIVIDE_STEPS = 160 };
    const Config *config = &engine->machine->config;
    uint64_t line = engine->line_clocks;
    uint64_t lines = 3 + step->need / 4U + (config->control == CONTROL_PC ? 3 : 1);
    uint64_t clocks = 3U + step->stall + config->icache_latency +
                      shift_stalls(engine, step->slots) + lines * line +
                      accesses * (1 + engine->latency + 2 * line) +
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
    return pieces * (1 + 2 * (uint64_t)engine->line_clocks);
}

static void add_fetch_stalls(Exit *sums, uint32_t stalls) {
    sums->fetch_stalls += stalls;
    sums->cycles += stalls;
}

/* Moves the path past an instruction, which began with the data stack at `depth`. */
static Step *add_step(Translator *translator, Path *path, const Selection *selection, int depth,
                      uint32_t distance) {
    FastEngine *engine = translator->engine;
    Exit *sums = &path->sums;
    Demand demand = dstack_demand(selection->instruction);
    uint32_t words = 1U + instruction_table[selection->instruction.opcode].extensions;
    Step *step = &translator->steps[translator->step_count++];
    *step = (Step){.before = sums->last,
                   .address = path->address,
                   .slots = slots_leaving(engine->machine, path->address, distance),
                   .stall = (uint16_t)selection->stall,
                   .opcode = (uint8_t)selection->instruction.opcode,
                   .need = (uint8_t)demand.need,
                   .growth = (uint8_t)demand.growth,
                   .change = (int8_t)(path->stack.depth - depth)};
    step->jumps = distance == 0 && step->slots > words;
    sums->last = step;
    sums->cycles += 1 + step->stall;
    if (step->opcode != OP_CALL &&
        step->opcode != OP_FUNCALL) { /* a call may turn the ring instead */
        add_fetch_stalls(sums, shift_stalls(engine, step->slots));
    }
    sums->low = lesser(sums->low, (depth - step->need) * (int32_t)sizeof(Word));
    sums->high = larger(sums->high, (depth + step->growth) * (int32_t)sizeof(Word));
    sums->istack_low =
        lesser(sums->istack_low, sums->istack_change - larger(ISTACK_WINDOW, (int32_t)step->slots));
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

static void follow_call(Translator *translator, Path *path, const Selection *selection,
                        bool turns) {
    const Machine *machine = translator->engine->machine;
    uint32_t routine = (uint32_t)selection->instruction.operand;
    uint32_t length = header_length(machine->image->code[routine]);
    Exit *sums = &path->sums;
    Step *step = add_step(translator, path, selection, path->stack.depth, 0);
    step->callee = routine;
    step->call_before = sums->last_call;
    sums->last_call = step;
    step->held = turns;
    if (!is_at_end(translator, path)) {
        path->pending[path->pending_count++] =
            (Pending){path->address, ends_scope(translator, path)};
    } else if (path->pending_count != 0 && ends_scope(translator, path)) {
        path->pending[path->pending_count - 1].ends_scope = true;
    }
    path->ring_routine = routine;
    path->ring_base = sums->istack_change;
    if (turns) {
        sums->turns++;
        add_fetch_stalls(sums, shift_stalls(translator->engine, length - step->slots));
    } else {
        FetchCost cost = fetch_cost(machine, routine);
        sums->lines += cost.lines;
        add_fetch_stalls(sums, cost.stalls + shift_stalls(translator->engine, step->slots));
        sums->ring_routine = routine;
        sums->ring_base = sums->istack_change;
    }
    sums->istack_change += (int32_t)length;
    sums->istack_high = larger(sums->istack_high, sums->istack_change);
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
    if (path->ring_routine != 0 || path->address - slots != routine) {
        follow_call(translator, path, selection,
                    path->ring_routine == routine && path->ring_base == base);
        return;
    }
    /* A routine calls itself in last place; only the machine knows if it is still in the ring. */
    Operation *ring = translator_emit(translator, DO_RING);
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
    int depth = path->stack.depth;
    translator_settle(translator, path);
    translator_side(translator, path, selection);
    model_pop(&path->stack, 1);
    selection->accesses = 3 * CAPTURED_MAX;
    add_step(translator, path, selection, depth, 0);
    path->worst += worst_fetch_clocks(translator->engine, translator->engine->longest_routine);
    Exit *exit = translator_exit(translator, path, DO_FUNCALL);
    exit->operand = operand;
    exit->side = selection->side;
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
    int depth = path->stack.depth;
    bool nil = select_outcome(translator, path, &selection, held);
    bool second = (opcode == OP_IF && nil) || (opcode == OP_UNLESS && !nil);
    uint32_t distance = second ? (uint32_t)selection.instruction.operand : 0;
    add_step(translator, path, &selection, depth, distance)->held = held;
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
    return worthwhile && path->steps < PATH_MAX_STEPS && translator->step_count < BLOCK_MAX_STEPS &&
           !(translator->engine->cuts[path->address] & CUT_HERE) &&
           model_has_room(&path->stack, USUAL_NEED);
}

static void translate_path(Translator *translator, Path *path) {
    FastEngine *engine = translator->engine;
    while (may_go_on(translator, path)) {
        Selection selection = {
            .instruction = instruction_decode(&engine->machine->image->code[path->address])};
        Opcode opcode = selection.instruction.opcode;
        uint32_t need = dstack_demand(selection.instruction).need;
        bool calls = opcode == OP_CALL || opcode == OP_FUNCALL;
        int depth = path->stack.depth;
        engine->cuts[path->address] |= path->steps != 0 ? CUT_PASSED : 0;
        uint32_t arguments =
            opcode == OP_FUNCALL ? funcall_arguments(selection.instruction.operand) : 0;
        bool reaches = need <= MOST_NEED && model_has_room(&path->stack, need) &&
                       require_depth(translator, path, need + arguments);
        if (!reaches && path->steps != 0) {
            break;
        }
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
        } else if (!select_operations(translator, path, &selection)) {
            emit_side(translator, path, &selection);
        } else {
            add_step(translator, path, &selection, depth, 0);
            follow_returns(translator, path, ends_scope(translator, path));
            continue;
        }
        return;
    }
    end_path(translator, path);
}

static void translate_once(Translator *translator, uint32_t address) {
    translator->operation_count = translator->step_count = translator->exit_count = 0;
    translator->move_count = translator->name_count = 0;
    translator->floor = 0;
    translator->worst = 0;
    translator->full = false;
    Path path = {.address = address, .likelihood = 1};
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
    translator->hot = block->runs >= HOT_RUNS;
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
