/* Variables, and the check that each is used exactly once on every path. */
#include "asm/syntax/printer.h"
#include "tools/compiler/linear/advice.h"

static void mention_auto(Converter *converter) {
    report_help(converter->core->workspace,
                "or, if this is ordinary Common Lisp, use --auto, which places every dup and kill");
}

static const char *name_of(const Variable *variable) {
    return variable->name->symbol->name;
}

static bool can_bind(Converter *converter, const Datum *name, size_t since) {
    Workspace *workspace = converter->core->workspace;
    if (name->kind != DATUM_SYMBOL || form_literal(name) != NULL) {
        refuse_form(converter, name, "`%s` cannot be the name of a variable",
                    datum_brief(workspace, name));
        return false;
    }
    const Constant *constant =
        map_get_at(&converter->names->constants[converter->function->space], name->symbol);
    if (constant != NULL && refuse_form(converter, name, "`%s` is a constant, and cannot be bound",
                                        name->symbol->name)) {
        report_note(workspace, constant->position, "it is defined here");
    }
    const Variable *twin = map_get_at(&converter->variables, name->symbol);
    if (twin != NULL && twin->index >= since &&
        refuse_form(converter, name, "`%s` is bound twice at once", name->symbol->name)) {
        report_note(workspace, twin->name->position, "it is first bound here");
        report_help(workspace, "give one of them another name");
    }
    return true;
}

Variable *variable_bind(Converter *converter, const Datum *name, Value *value, size_t since) {
    Core *core = converter->core;
    if (!can_bind(converter, name, since)) {
        return NULL;
    }
    Variable *variable = ARENA_NEW(core->arena, Variable);
    *variable = (Variable){.name = name,
                           .value = value,
                           .hidden = map_get_at(&converter->variables, name->symbol),
                           .index = converter->scope.count,
                           .level = converter->function->level};
    if (name->symbol->lisp_name[0] != '%') {
        /* At -O0 each use of a variable makes a new value, so an earlier name has had its day. */
        value->name = core->plain ? NULL : value->name;
        if (value->name == NULL || converter->function->space == SPACE_PROGRAM) {
            value_add_names(core, value, symbol_shown(core, name->symbol));
        }
    }
    map_set_at(core->arena, &converter->variables, name->symbol, variable);
    LIST_PUSH(core->arena, &converter->scope, variable);
    return variable;
}

static void report_unused(Converter *converter, const Variable *variable) {
    Workspace *workspace = converter->core->workspace;
    if (!refuse_form(converter, variable->name, "`%s` is never used", name_of(variable))) {
        return;
    }
    if (variable->look != NULL) {
        report_note(workspace, variable->look->position, "this test does not use it up");
    }
    if (variable->hider != NULL) {
        report_note(workspace, variable->hider->position, "this other `%s` hides it",
                    name_of(variable));
    }
    advise_unused(converter, variable, variable->look);
    mention_auto(converter);
}

void variables_end(Converter *converter, size_t count) {
    bool excused = converter->unchecked || converter->body->ending == ENDS_NEVER;
    Variables *scope = &converter->scope;
    for (size_t i = count; i < scope->count; i++) {
        if (scope->items[i]->hidden != NULL) {
            scope->items[i]->hidden->hider = scope->items[i]->name;
        }
    }
    for (size_t i = count; !excused && i < scope->count; i++) {
        if (scope->items[i]->use == NULL) {
            report_unused(converter, scope->items[i]);
        }
    }
    while (scope->count > count) {
        Variable *variable = scope->items[--scope->count];
        map_set_at(converter->core->arena, &converter->variables, variable->name->symbol,
                   variable->hidden);
    }
}

static void report_unbound(Converter *converter, const Datum *name) {
    Workspace *workspace = converter->core->workspace;
    const char *text = name->symbol->name;
    if (!refuse_form(converter, name, "there is no variable or constant `%s`", text)) {
        return;
    }
    if (advise_parenthesis(converter, name)) {
        return;
    }
    Suggestion suggestion = {.wrong = text};
    for (size_t i = 0; i < converter->scope.count; i++) {
        suggestion_offer(&suggestion, name_of(converter->scope.items[i]));
    }
    const Program *program = converter->core->program;
    for (size_t i = 0; i < program->globals.count; i++) {
        if (program->globals.items[i]->space == SPACE_PROGRAM) {
            suggestion_offer(&suggestion, program->globals.items[i]->name->name);
        }
    }
    if (find_function(converter, name->symbol) != NULL ||
        find_library_function(converter, name->symbol) != NULL ||
        map_get_at(&converter->primitives, name->symbol) != NULL) {
        report_help(workspace, "for the function of that name, write #'%s", text);
    } else if (!report_suggestion(workspace, &suggestion)) {
        report_help(workspace, "for the symbol itself, write '%s", text);
    }
}

static Value *constant_value(Converter *converter, const Datum *name) {
    const Constant *constant =
        names_constant(converter->names, converter->function->space, name->symbol);
    if (constant == NULL) {
        report_unbound(converter, name);
        return placeholders(converter, WANT_ONE).items[0];
    }
    if (constant->literal != NULL) {
        return add_constant(converter, name, constant->literal);
    }
    Step *step = add_instruction(converter, name, (Instruction){OP_CONSTANT, 0}, (Values){0});
    step->global = constant->global;
    return step->outputs.items[0];
}

/* The outermost `labels` function between the variable's binding and here, or NULL. */
static const Function *captor_of(const Converter *converter, const Variable *variable) {
    const Function *captor = NULL;
    for (const Function *function = converter->function; function->level > variable->level;
         function = function->parent) {
        captor = function->family != NULL ? function : captor;
    }
    return captor;
}

static void report_reuse(Converter *converter, const Variable *variable, const Datum *name,
                         bool consumes) {
    Workspace *workspace = converter->core->workspace;
    const char *text = name_of(variable);
    if (refuse_form(converter, name,
                    consumes ? "`%s` is used twice" : "`%s` is tested after it has been used",
                    text)) {
        report_note(workspace, variable->use->position, "it was first used here");
        advise_reuse(converter, variable);
        mention_auto(converter);
    }
}

static void note_mention(Converter *converter, Variable *variable, const Datum *name,
                         bool consumes) {
    Arena *arena = converter->core->arena;
    const Function *captor = captor_of(converter, variable);
    if (variable->use != NULL) {
        report_reuse(converter, variable, name, consumes);
    } else if (captor != NULL) {
        variable->captor = captor->family;
        LIST_PUSH(arena, &converter->captures, (Use){variable, name});
    } else if (consumes) {
        variable->use = name;
        LIST_PUSH(arena, &converter->uses, (Use){variable, name});
    } else {
        variable->look = name;
        if (variable->level < converter->function->level) {
            LIST_PUSH(arena, &converter->looks, (Use){variable, name});
        }
    }
}

static Value *mention(Converter *converter, const Datum *name, bool consumes) {
    Variable *variable = map_get_at(&converter->variables, name->symbol);
    if (variable == NULL) {
        return constant_value(converter, name);
    }
    if (!converter->unchecked && variable->captor == NULL) {
        note_mention(converter, variable, name, consumes);
    }
    if (!converter->core->plain || !consumes) {
        return variable->value;
    }
    Step *fetch =
        add_step(converter, name, STEP_FETCH, VALUES(converter->core, variable->value), 1);
    fetch->outputs.items[0]->name = variable->value->name;
    return fetch->outputs.items[0];
}

Value *variable_use(Converter *converter, const Datum *name) {
    return mention(converter, name, true);
}

Value *variable_look(Converter *converter, const Datum *name) {
    return mention(converter, name, false);
}

void variable_check_test(Converter *converter, const Datum *test) {
    while ((datum_is_form(test, "not") || datum_is_form(test, "null")) && datum_length(test) == 2) {
        test = test->cdr->car;
    }
    const Variable *variable =
        test->kind == DATUM_SYMBOL ? map_get_at(&converter->variables, test->symbol) : NULL;
    if (variable == NULL || variable->comparison == NULL || converter->failed) {
        return;
    }
    /* An operand of `leq` may well be nil, so that is suspect only if the names look misplaced. */
    const Datum *binding = variable->comparison;
    const Datum *call = datum_nth(binding, 3);
    if (datum_is_form(call, "leq") && !datum_equal(binding->car, datum_nth(call, 1))) {
        return;
    }
    Workspace *workspace = converter->core->workspace;
    report_warning(workspace, test->position, "`%s` is an operand of `%s`, and not its truth",
                   name_of(variable), call->car->symbol->name);
    report_note(workspace, call->position, "this gives the truth first, and then both operands");
    advise_truth_first(converter, binding, variable->name);
}

static bool in_scope(const Converter *converter, const Variable *variable) {
    return variable->index < converter->scope.count &&
           converter->scope.items[variable->index] == variable;
}

Uses uses_rewind(Converter *converter, size_t count) {
    Uses outer = {0};
    for (size_t i = count; i < converter->uses.count; i++) {
        Use use = converter->uses.items[i];
        if (in_scope(converter, use.variable)) {
            use.variable->use = NULL;
            LIST_PUSH(converter->core->arena, &outer, use);
        }
    }
    converter->uses.count = count;
    return outer;
}

void uses_replay(Converter *converter, Uses uses) {
    for (size_t i = 0; i < uses.count; i++) {
        uses.items[i].variable->use = uses.items[i].place;
        LIST_PUSH(converter->core->arena, &converter->uses, uses.items[i]);
    }
}

static void report_lopsided(Converter *converter, Use use, const Arm *lacking, Datum *names) {
    if (refuse_form(converter, lacking->place, "`%s` is used in one arm but not in %s",
                    name_of(use.variable),
                    lacking->written ? "this one" : "the arm that this form leaves out")) {
        report_note(converter->core->workspace, use.place->position, "the other arm uses it here");
        advise_lopsided(converter, lacking, names);
        mention_auto(converter);
    }
}

void uses_compare(Converter *converter, const Uses uses[2], const Arm arms[2]) {
    Workspace *workspace = converter->core->workspace;
    for (int side = 0; side < 2; side++) {
        uint64_t stamp = core_stamp(converter->core);
        const Uses *other = &uses[1 - side];
        for (size_t i = 0; i < other->count; i++) {
            other->items[i].variable->mark = stamp;
        }
        const Use *first = NULL;
        Datum *names = NULL;
        for (size_t i = uses[side].count; i-- > 0;) {
            const Variable *variable = uses[side].items[i].variable;
            if (variable->mark != stamp) {
                first = &uses[side].items[i];
                names = datum_list(workspace, (Position){0},
                                   (Datum *const[]){(Datum *)variable->name}, 1, names);
            }
        }
        if (first != NULL) {
            report_lopsided(converter, *first, &arms[1 - side], names);
        }
    }
}

void looks_end(Converter *converter, size_t count) {
    for (size_t i = count; i < converter->looks.count; i++) {
        Use look = converter->looks.items[i];
        const char *text = name_of(look.variable);
        if (look.variable->use == NULL && look.variable->captor == NULL &&
            refuse_form(converter, look.place, "this closure takes `%s`, but only tests it",
                        text)) {
            report_note(converter->core->workspace, look.variable->name->position,
                        "it is bound here");
            advise_unused(converter, look.variable, look.place);
            mention_auto(converter);
        }
    }
    converter->looks.count = count;
}

void captures_end(Converter *converter, size_t count, const Family *family) {
    size_t kept = count;
    for (size_t i = count; i < converter->captures.count; i++) {
        Use capture = converter->captures.items[i];
        if (capture.variable->captor == family) {
            capture.variable->captor = NULL;
            uses_replay(converter, (Uses){&capture, 1, 1});
        } else {
            converter->captures.items[kept++] = capture;
        }
    }
    converter->captures.count = kept;
}
