/* From scheduled steps to the assembler's items. The emitter follows every value's place on the
 * stack and brings each step its operands, so a poor schedule could only make slow code. */
#include "tools/compiler/linear/depths.h"
#include "tools/compiler/linear/passes.h"

#include <assert.h>

/* Deeper than this, cells are taken apart without an anchor, as the machine would soon do anyway.
 */
enum { OPEN_SCOPES_MAX = 64 };

typedef struct {
    const Step *opener;
    Block *outer; /* whose last item it is */
    size_t depth; /* of the stack when it opened */
    size_t outer_lowest;
} Scope;

typedef struct {
    Core *core;

    LIST(Scope) scopes;
} Emitter;

static Origin origin_of(const Step *step) {
    return (Origin){step->position, step->owner, NULL};
}

/* Adds an item that takes `takes` words, and returns where it lies. */
static Item *add_item(Emitter *emitter, Path *path, Item item, size_t takes) {
    item.origin = path->origin;
    item.origin.slots = picture_slots(&path->picture);
    LIST_PUSH(emitter->core->arena, path->block, item);
    picture_pop(&path->picture, takes);
    return &path->block->items[path->block->count - 1];
}

static void add_instruction(Emitter *emitter, Path *path, Instruction instruction, size_t takes) {
    add_item(emitter, path, (Item){.kind = ITEM_INSTRUCTION, .instruction = instruction}, takes);
}

/* Pushes a word that the next instructions will take again. */
static void add_passing(Emitter *emitter, Path *path, Item item) {
    add_item(emitter, path, item, 0);
    picture_push(emitter->core, &path->picture, NULL);
}

static void emit_funcall(Emitter *emitter, Path *path, Want want, uint32_t arguments) {
    static const Results modes[] = {[WANT_EXACTLY] = RESULTS_CHECK,
                                    [WANT_KEPT] = RESULTS_KEEP,
                                    [WANT_LISTED] = RESULTS_COUNT,
                                    [WANT_ALL] = RESULTS_ANY};
    bool listed = want.kind == WANT_LISTED;
    uint32_t operand = funcall_operand(arguments, modes[want.kind], listed ? 0 : want.count);
    add_instruction(emitter, path, (Instruction){OP_FUNCALL, operand}, (size_t)arguments + 1);
    if (listed) {
        Routine *gather = program_routine(emitter->core->program, SPACE_LIBRARY,
                                          symbol_intern(emitter->core->workspace, "%gather-list"));
        add_item(emitter, path, (Item){.kind = ITEM_CALL, .routine = gather}, 0);
    }
}

static void emit_call(Emitter *emitter, Path *path, const Step *call) {
    Core *core = emitter->core;
    if (step_is_checked(call)) {
        add_passing(
            emitter, path,
            (Item){.kind = ITEM_FUNCTION, .routine = routine_to_funcall(core, call->function)});
        emit_funcall(emitter, path, call->want, call->inputs.count);
    } else {
        add_item(emitter, path, (Item){.kind = ITEM_CALL, .routine = call->function->routine},
                 call->inputs.count);
    }
}

static void emit_closure(Emitter *emitter, Path *path, const Step *step) {
    Item function = {.kind = ITEM_FUNCTION, .routine = step->function->entry};
    if (step->inputs.count == 0) {
        add_item(emitter, path, function, 0);
        return;
    }
    add_passing(emitter, path, function);
    add_passing(emitter, path,
                (Item){.kind = ITEM_CONSTANT,
                       .datum = datum_named(emitter->core->workspace, step->position, "funarg")});
    size_t count = (size_t)step->inputs.count + 2;
    add_instruction(emitter, path, (Instruction){OP_VEC, count}, count);
}

static void open_scope(Emitter *emitter, Path *path, const Step *step) {
    Opcode opcode = step->instruction.opcode;
    if (emitter->scopes.count < OPEN_SCOPES_MAX) {
        LIST_PUSH(emitter->core->arena, &emitter->scopes,
                  (Scope){step, path->block, picture_depth(&path->picture), path->picture.lowest});
        path->picture.lowest = picture_depth(&path->picture);
        path->block =
            &add_item(emitter, path, (Item){.kind = ITEM_SCOPE, .instruction = {opcode, 0}}, 1)
                 ->first;
    } else if (opcode == OP_ANCHOR) {
        picture_pop(&path->picture, 1);
    } else {
        add_instruction(emitter, path,
                        (Instruction){opcode == OP_DLET1 ? OP_CARCDR : OP_LIST_CARCDR, 0}, 1);
    }
}

/* A scope reaches as deep as any instruction inside it has reached. */
static void close_scope(Emitter *emitter, Path *path) {
    Scope scope = emitter->scopes.items[--emitter->scopes.count];
    size_t reach = scope.depth - path->picture.lowest;
    path->block = scope.outer;
    path->block->items[path->block->count - 1].instruction.operand =
        reach < REACH_UNKNOWN ? reach : REACH_UNKNOWN;
    if (scope.outer_lowest < path->picture.lowest) {
        path->picture.lowest = scope.outer_lowest;
    }
}

/* An `arrange` lists its values from the top down. */
static void arrange(Emitter *emitter, Path *path, const Step *step) {
    Values values = values_new(emitter->core, step->inputs.count);
    for (uint32_t i = 0; i < values.count; i++) {
        values.items[i] = step->inputs.items[values.count - 1 - i];
    }
    path_prefer(emitter->core, path, values);
}

static void emit_body(Emitter *emitter, Path *path, const Body *body);

/* The arms must leave the stack alike. A permutation that would follow them joins any that they end
 * with. */
static void join_paths(Emitter *emitter, Path paths[2], const Step *choice, const Step *next) {
    Core *core = emitter->core;
    Path *model = &paths[choice->likelier];
    Path *other = &paths[!choice->likelier];
    bool both = choice->arms[!choice->likelier].ending == ENDS_WITH_RESULTS;
    picture_rename(core, &model->picture, choice->outputs);
    if (both) {
        picture_rename(core, &other->picture, choice->outputs);
        path_match(core, other, model);
    }
    if (next != NULL && next->kind == STEP_ARRANGE) {
        arrange(emitter, model, next);
    }
    if (both) {
        path_match(core, other, model);
        path_settle(emitter->core, other);
    }
    path_settle(emitter->core, model);
}

static void emit_choice(Emitter *emitter, Path *path, const Step *choice, const Step *next) {
    Core *core = emitter->core;
    path_gather(
        core, path,
        values_join(core, values_join(core, choice->taken, choice->shared), choice->inputs));
    picture_arrange(core, &path->picture, choice->inputs);
    path_settle(core, path);
    Item *item = add_item(emitter, path, (Item){.kind = ITEM_CHOICE, .instruction = {OP_IF, 0}}, 1);
    Path *paths = ARENA_ARRAY(emitter->core->arena, Path, 2);
    paths[0] = (Path){.picture = picture_copy(core, &path->picture),
                      .block = &item->first,
                      .origin = path->origin};
    paths[1] = (Path){.picture = path->picture, .block = &item->second, .origin = path->origin};
    for (int side = 0; side < 2; side++) {
        emit_body(emitter, &paths[side], &choice->arms[side]);
        path_empty_cellar(core, &paths[side]);
        if (choice->want.kind == WANT_ALL) {
            path_settle(emitter->core, &paths[side]);
        }
    }
    if (choice->want.kind != WANT_ALL && choice->arms[choice->likelier].ending != ENDS_NEVER) {
        join_paths(emitter, paths, choice, next);
    }
    path->picture = paths[choice->likelier].picture;
    size_t other_lowest = paths[!choice->likelier].picture.lowest;
    if (other_lowest < path->picture.lowest) {
        path->picture.lowest = other_lowest;
    }
}

static void emit_operation(Emitter *emitter, Path *path, const Step *step) {
    switch (step->kind) {
    case STEP_CONSTANT:
        add_item(emitter, path, (Item){.kind = ITEM_CONSTANT, .datum = step->datum}, 0);
        break;
    case STEP_CALL:
        emit_call(emitter, path, step);
        break;
    case STEP_FUNCALL:
        emit_funcall(emitter, path, step->want, step->inputs.count - 1);
        break;
    case STEP_CLOSURE:
        emit_closure(emitter, path, step);
        break;
    case STEP_OPEN:
        open_scope(emitter, path, step);
        break;
    default: {
        bool global = instruction_table[step->instruction.opcode].operand == OPERAND_GLOBAL;
        add_item(emitter, path,
                 (Item){.kind = global ? ITEM_GLOBAL : ITEM_INSTRUCTION,
                        .instruction = step->instruction,
                        .global = global ? step->global : NULL},
                 step->inputs.count);
    }
    }
    for (uint32_t i = 0; i < step->outputs.count; i++) {
        picture_push(emitter->core, &path->picture, step->outputs.items[i]);
    }
}

static void emit_step(Emitter *emitter, Path *path, const Step *step, const Step *next) {
    if (step->kind == STEP_CLOSE) {
        size_t open = emitter->scopes.count;
        if (open > 0 && emitter->scopes.items[open - 1].opener == step->opener) {
            close_scope(emitter, path);
        }
        return;
    }
    path->origin = origin_of(step);
    if (step->kind == STEP_ARRANGE) {
        arrange(emitter, path, step);
    } else if (step->kind == STEP_FETCH) {
        path_fetch(emitter->core, path, step->inputs.items[0], step->outputs.items[0]);
    } else if (step->kind == STEP_CHOICE) {
        emit_choice(emitter, path, step, next);
    } else {
        path_bring(emitter->core, path, step->inputs);
        path_settle(emitter->core, path);
        emit_operation(emitter, path, step);
    }
}

/* Leaves the results on top of the picture, which is not yet settled. */
static void emit_body(Emitter *emitter, Path *path, const Body *body) {
    size_t scopes = emitter->scopes.count;
    for (size_t i = 0; i < body->steps.count; i++) {
        emit_step(emitter, path, body->steps.items[i],
                  i + 1 < body->steps.count ? body->steps.items[i + 1] : NULL);
    }
    while (emitter->scopes.count > scopes) {
        close_scope(emitter, path);
    }
    path_bring(emitter->core, path, body->results);
}

void emit(Core *core, Function *function, const Body *body) {
    Emitter emitter = {.core = core};
    Path path = {.block = &function->routine->body,
                 .origin = {function->position, function->shown, NULL}};
    Values parameters = function->parameters;
    for (uint32_t i = 0; i < parameters.count; i++) {
        picture_push(core, &path.picture,
                     parameters.items[function->order == NULL ? i : function->order[i]]);
    }
    emit_body(&emitter, &path, body);
    path_settle(core, &path);
    assert(body->ending != ENDS_WITH_RESULTS ||
           picture_depth(&path.picture) == body->results.count);
}
