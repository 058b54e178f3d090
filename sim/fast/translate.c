/* Follows every path from an address to a call or its routine's end, and makes the block. */
#include "sim/fast/translator.h"

#include "sim/control_unit.h"
#include "sim/data_stack.h"
#include "sim/instruction_stack.h"

#include <stdlib.h>

enum { MOST_CONSTANTS_SET = 3, MOST_NEED = 32 };

Operation *translator_emit(Translator *translator, OperationKind kind) {
    Operation *operation = &translator->operations[translator->operation_count++];
    *operation = (Operation){.kind = (uint8_t)kind};
    return operation;
}

static int32_t larger(int32_t one, int32_t other) {
    return one > other ? one : other;
}

static Exit *new_exit(Translator *translator, const Path *path, OperationKind kind) {
    FastEngine *engine = translator->engine;
    Exit *exit = &translator->exits[translator->exit_count++];
    Move *moves = &translator->moves[translator->move_count];
    const int32_t word = sizeof(Word);
    *exit = (Exit){.kind = (uint8_t)kind,
                   .cycles = path->cycles,
                   .change = path->stack.depth * word,
                   .low = path->low * word,
                   .high = path->high * word,
                   .consumed = path->consumed,
                   .window = larger(path->window, path->consumed),
                   .last = path->last,
                   .moves = moves,
                   .move_count = model_moves(&path->stack, moves)};
    if (engine->machine->remaining[path->address] != 0) {
        exit->resume = &engine->blocks[path->address];
    }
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

static void note_hints(Translator *translator, StackModel *stack) {
    for (int depth = stack->low; depth < stack->depth; depth++) {
        const Value *value = model_at(stack, (uint32_t)(stack->depth - 1 - depth));
        if (value->name != 0 && translator->hints[value->name] == NO_HINT) {
            translator->hints[value->name] = (int16_t)depth;
        }
    }
}

/* Emits the moves that put every word in its own slot. */
static void settle_stack(Translator *translator, Path *path) {
    Move moves[2 * MODEL_REACH];
    uint32_t count = model_moves(&path->stack, moves);
    uint32_t constants = 0;
    for (uint32_t i = 0; i < count; i++) {
        constants += moves[i].is_constant;
    }
    note_hints(translator, &path->stack);
    if (constants > MOST_CONSTANTS_SET || count - constants > MOVES_MAX) {
        Exit *holder = new_exit(translator, path, DO_SIDE);
        translator_emit(translator, DO_MOVE_ALL)->exit = holder;
        count = constants = 0;
    }
    uint32_t kind = DO_MOVE_1 + smaller(count - constants - 1, DO_MOVE_8 - DO_MOVE_1);
    Operation *move = count > constants ? translator_emit(translator, (OperationKind)kind) : NULL;
    for (uint32_t i = 0, used = 0; i < count; i++) {
        if (moves[i].is_constant) {
            Operation *set = translator_emit(translator, DO_SET);
            set->constant = moves[i].constant;
            set->d = moves[i].to;
            continue;
        }
        for (uint32_t j = used++; move != NULL && j < MOVES_MAX; j++) { /* spares repeat the last */
            move->to[j] = (int8_t)moves[i].to;
            move->from[j] = (int8_t)moves[i].from;
        }
    }
    model_settle(&path->stack);
}

static Exit *emit_exit(Translator *translator, Path *path, OperationKind kind) {
    settle_stack(translator, path);
    Exit *exit = new_exit(translator, path, kind);
    translator_emit(translator, kind)->exit = exit;
    return exit;
}

static void emit_side(Translator *translator, const Path *path, Selection *selection) {
    Exit *side = translator_side(translator, path, selection);
    translator_emit(translator, DO_SIDE)->exit = side;
}

static uint32_t slots_leaving(const Machine *machine, uint32_t address, uint32_t distance) {
    return istack_slots_leaving(&machine->image->code[address], machine->remaining[address],
                                distance);
}

/* A bound on the clocks of a step: every line that it could move, and every access a dirty miss. */
static uint64_t worst_clocks(const FastEngine *engine, const Step *step, uint32_t accesses) {
    const Config *config = &engine->machine->config;
    uint64_t line = engine->line_clocks;
    uint64_t lines = 2 + step->need / 4U + (config->control == CONTROL_PC ? 3 : 1);
    bool computes = instruction_table[step->opcode].group == GROUP_ARITHMETIC;
    return 3U + step->stall + lines * line + accesses * (1 + 2 * line) +
           (computes ? config->alu_float + config->alu_divide : 0);
}

static uint64_t worst_fetch_clocks(const FastEngine *engine, uint32_t length) {
    uint64_t pieces = length / istack_chunk(&engine->machine->config) + length / LINE_CODES + 3;
    return pieces * (1 + 2 * (uint64_t)engine->line_clocks);
}

/* Moves the path past an instruction, which began with the data stack at `depth`. Returns false
 * if a scope ends there, so that the path must end too. */
static bool add_step(Translator *translator, Path *path, const Selection *selection, int depth,
                     uint32_t distance) {
    FastEngine *engine = translator->engine;
    Demand demand = dstack_demand(selection->instruction);
    uint32_t words = 1U + instruction_table[selection->instruction.opcode].extensions;
    Step *step = &translator->steps[translator->step_count++];
    *step = (Step){.before = path->last,
                   .address = path->address,
                   .slots = slots_leaving(engine->machine, path->address, distance),
                   .stall = (uint16_t)selection->stall,
                   .opcode = (uint8_t)selection->instruction.opcode,
                   .need = (uint8_t)demand.need,
                   .growth = (uint8_t)demand.growth,
                   .change = (int8_t)(path->stack.depth - depth)};
    step->jumps = distance == 0 && step->slots > words;
    path->last = step;
    path->steps++;
    path->cycles += 1 + step->stall;
    path->worst += worst_clocks(engine, step, selection->accesses);
    path->low = -larger(-path->low, step->need - depth);
    path->high = larger(path->high, depth + step->growth);
    path->window = path->consumed + ISTACK_WINDOW;
    path->consumed += (int32_t)step->slots;
    path->address -= step->slots;
    return engine->scope_ends[step->address] < path->address;
}

static void require_depth(Translator *translator, const Path *path, uint32_t need) {
    translator->floor = larger(translator->floor, (int32_t)need - path->stack.depth);
}

static void translate_call(Translator *translator, Path *path, Selection *selection) {
    FastEngine *engine = translator->engine;
    const Machine *machine = engine->machine;
    uint32_t operand = (uint32_t)selection->instruction.operand;
    uint32_t own = path->address - machine->remaining[path->address];
    uint32_t landing = path->address - slots_leaving(machine, path->address, 0);
    bool direct = selection->instruction.opcode == OP_CALL;
    if (engine->scope_ends[path->address] > landing ||
        (!direct && funcall_arguments(operand) == ARGUMENTS_ANY)) {
        emit_side(translator, path, selection);
        return;
    }
    settle_stack(translator, path);
    int depth = path->stack.depth;
    uint32_t length =
        direct ? header_length(machine->image->code[operand]) : engine->longest_routine;
    OperationKind kind = operand == own ? DO_LOOP : DO_TAIL_CALL;
    if (!direct) {
        require_depth(translator, path, funcall_arguments(operand) + 1);
        translator_side(translator, path, selection);
        model_pop(&path->stack, 1);
        selection->accesses = 1 + CELL_WORDS;
        kind = DO_FUNCALL;
    } else if (landing != own) {
        kind = DO_CALL;
    }
    add_step(translator, path, selection, depth, 0);
    path->worst += worst_fetch_clocks(engine, length);
    Exit *exit = emit_exit(translator, path, kind);
    exit->operand = operand;
    exit->side = selection->side;
    if (direct) {
        exit->routine = operand;
        exit->length = length;
        exit->target = &engine->blocks[operand + length];
    }
}

static void translate_path(Translator *translator, Path *path);

static void end_path(Translator *translator, Path *path) {
    bool more = translator->engine->machine->remaining[path->address] != 0;
    emit_exit(translator, path, more ? DO_JUMP : DO_RETURN);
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
    if (add_step(translator, path, &selection, depth,
                 second ? (uint32_t)selection.instruction.operand : 0)) {
        translate_path(translator, path);
    } else {
        end_path(translator, path);
    }
}

static void translate_test(Translator *translator, Path *path, Selection *selection,
                           TestKind test) {
    if (test == TEST_BRANCHES) {
        Path other = *path;
        translate_outcome(translator, &other, *selection, false);
        selection->branch->jump =
            (int32_t)(&translator->operations[translator->operation_count] - selection->branch);
    }
    translate_outcome(translator, path, *selection, test != TEST_FAILS);
}

static bool may_go_on(const Translator *translator, const Path *path) {
    const FastEngine *engine = translator->engine;
    if (engine->machine->remaining[path->address] == 0) {
        return false;
    }
    return path->steps == 0 ||
           (path->steps < PATH_MAX_STEPS && translator->step_count < BLOCK_MAX_STEPS &&
            !(engine->cuts[path->address] & CUT_HERE) && model_has_room(&path->stack, MOST_NEED));
}

static void translate_path(Translator *translator, Path *path) {
    FastEngine *engine = translator->engine;
    while (may_go_on(translator, path)) {
        Selection selection = {
            .instruction = instruction_decode(&engine->machine->image->code[path->address])};
        Opcode opcode = selection.instruction.opcode;
        uint32_t need = dstack_demand(selection.instruction).need;
        int depth = path->stack.depth;
        engine->cuts[path->address] |= path->steps != 0 ? CUT_PASSED : 0;
        if (need > MOST_NEED) {
            emit_side(translator, path, &selection);
            return;
        }
        require_depth(translator, path, need);
        if (opcode == OP_CALL || opcode == OP_FUNCALL) {
            translate_call(translator, path, &selection);
            return;
        }
        TestKind test = select_test(translator, path, &selection);
        if (test != TEST_NONE) {
            translate_test(translator, path, &selection, test);
            return;
        }
        if (!select_operations(translator, path, &selection)) {
            emit_side(translator, path, &selection);
            return;
        }
        if (!add_step(translator, path, &selection, depth, 0)) {
            break;
        }
    }
    end_path(translator, path);
}

static void translate_once(Translator *translator, uint32_t address) {
    translator->operation_count = translator->step_count = translator->exit_count = 0;
    translator->move_count = translator->name_count = 0;
    translator->floor = 0;
    translator->worst = 0;
    Path path = {.address = address};
    if (translator->engine->machine->remaining[address] == 0) {
        translator_emit(translator, DO_EMPTY);
    } else {
        translate_path(translator, &path);
    }
}

static bool has_exit(const Operation *operation) {
    return (operation->kind < DO_MOVE_1 || operation->kind > DO_MOVE_8) && operation->exit != NULL;
}

/* Copies the block out of the translator's scratch space, and mends its pointers. */
static void keep(const Translator *from, Block *block) {
    size_t exit_bytes = from->exit_count * sizeof(Exit);
    size_t operation_bytes = from->operation_count * sizeof(Operation);
    size_t step_bytes = from->step_count * sizeof(Step);
    size_t move_bytes = from->move_count * sizeof(Move);
    Translated *kept =
        malloc(sizeof *kept + exit_bytes + operation_bytes + step_bytes + move_bytes);
    if (kept == NULL) {
        return;
    }
    FastEngine *engine = from->engine;
    *kept = (Translated){engine->translated, block, from->exit_count};
    Exit *exits = memcpy(kept->exits, from->exits, exit_bytes);
    Operation *operations = memcpy(exits + from->exit_count, from->operations, operation_bytes);
    Step *steps = memcpy(operations + from->operation_count, from->steps, step_bytes);
    Move *moves = memcpy(steps + from->step_count, from->moves, move_bytes);
    for (Exit *exit = exits; exit < exits + from->exit_count; exit++) {
        exit->side = exit->side == NULL ? NULL : exits + (exit->side - from->exits);
        exit->last = exit->last == NULL ? NULL : steps + (exit->last - from->steps);
        exit->moves = moves + (exit->moves - from->moves);
    }
    for (uint32_t i = 0; i < from->operation_count; i++) {
        if (has_exit(&operations[i])) {
            operations[i].exit = exits + (operations[i].exit - from->exits);
        }
    }
    for (Step *step = steps; step < steps + from->step_count; step++) {
        step->before = step->before == NULL ? NULL : steps + (step->before - from->steps);
    }
    engine->translated = kept;
    block->code = operations;
    block->open_cost = from->worst + 1;
    block->cost = engine->machine->breakpoints[block_address(engine, block)] ? 0 : block->open_cost;
    block->floor = (intptr_t)(engine->machine->dstack + from->floor);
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
    for (size_t name = 0; name < NAMES_ROOM; name++) {
        translator->hints[name] = NO_HINT;
    }
    /* The first pass learns where the exits want each result; the second puts it there. */
    translate_once(translator, block_address(engine, block));
    translate_once(translator, block_address(engine, block));
    keep(translator, block);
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
