/* `if` and its relatives. Each becomes a choice between two arms. */
#include "asm/mnemonic.h"
#include "asm/syntax/printer.h"
#include "tools/compiler/linear/convert.h"

#include <string.h>

static Values convert_arm(Converter *converter, const Arm *arm, Want want) {
    return arm->convert != NULL ? arm->convert(converter, arm->source, want)
                                : deliver_one(converter, arm->place, arm->value, want);
}

/* `tested` is the form or the variable that `test` comes from. */
static Values add_choice(Converter *converter, const Datum *form, const Datum *tested, Value *test,
                         Arm arms[2], Want want) {
    Core *core = converter->core;
    Body *outer = converter->body;
    Step *choice = add_step(converter, form, STEP_CHOICE, VALUES(core, test), want.count);
    choice->want = want;
    choice->arms = ARENA_ARRAY(core->arena, Body, 2);
    Uses uses[2];
    bool returns[2];
    for (int side = 0; side < 2; side++) {
        size_t before = converter->uses.count;
        arms[side].test = tested;
        arms[side].side = side;
        converter->body = &choice->arms[side];
        converter->body->ending = outer->ending;
        choice->arms[side].results = convert_arm(converter, &arms[side], want);
        uses[side] = uses_rewind(converter, before);
        returns[side] = choice->arms[side].ending != ENDS_NEVER;
    }
    converter->body = outer;
    if (returns[0] && returns[1]) {
        uses_compare(converter, uses, arms);
    }
    uses_replay(converter, uses[returns[0] ? 0 : 1]);
    if (!returns[0] && !returns[1]) {
        outer->ending = ENDS_NEVER;
    } else if (want.kind == WANT_ALL) {
        outer->ending = ENDS_IN_TAIL;
    }
    return choice->outputs;
}

/* The arm that gives nil, where `form` has none. */
static Arm missing_arm(Converter *converter, const Datum *form) {
    return (Arm){convert_sequence, datum_nil(converter->core->workspace, form->position), form,
                 .written = false};
}

static Arm form_arm(const Datum *form) {
    return (Arm){convert, form, form, .written = true};
}

static Arm sequence_arm(const Datum *forms, const Datum *place) {
    return (Arm){convert_sequence, forms, place, .written = true};
}

static Value *convert_test(Converter *converter, const Datum *test) {
    variable_check_test(converter, test);
    return convert_one(converter, test);
}

static Values add_if(Converter *converter, const Datum *form, Value *test, Want want) {
    const Datum *otherwise = datum_nth(form, 3);
    Arm arms[2] = {form_arm(datum_nth(form, 2)),
                   otherwise != NULL ? form_arm(otherwise) : missing_arm(converter, form)};
    return add_choice(converter, form, form->cdr->car, test, arms, want);
}

Values convert_if(Converter *converter, const Datum *form, Want want) {
    return add_if(converter, form, convert_test(converter, form->cdr->car), want);
}

/* `if-null` tests with `null2`, and so on. */
Values convert_if_test(Converter *converter, const Datum *form, Want want) {
    const char *test = form->car->symbol->name + strlen("if-");
    const Datum *name = form->cdr->car;
    if (name->kind != DATUM_SYMBOL) {
        if (refuse_form(converter, name, "`if-%s` tests a variable, not a form", test)) {
            report_help(converter->core->workspace,
                        "bind the value first, or write (if (%s %s) ...)", test,
                        datum_brief(converter->core->workspace, name));
        }
        return placeholders(converter, want);
    }
    Instruction instruction = {OP_ILLEGAL, 0};
    const char *problem = NULL;
    mnemonic_parse(arena_format(converter->core->arena, "%s2", test), &instruction, &problem);
    Value *value =
        form_literal(name) != NULL ? convert_one(converter, name) : variable_look(converter, name);
    return add_if(converter, form, add_test(converter, form, instruction.opcode, value), want);
}

Values convert_when(Converter *converter, const Datum *form, Want want) {
    int taken = datum_is(form->car, "when") ? 0 : 1;
    Arm arms[2];
    arms[taken] = sequence_arm(form->cdr->cdr, form);
    arms[1 - taken] = missing_arm(converter, form);
    return add_choice(converter, form, form->cdr->car, convert_test(converter, form->cdr->car),
                      arms, want);
}

/* The value of `first`, or if that is nil, the values of `otherwise`. */
static Values add_either(Converter *converter, const Datum *first, Arm otherwise, Want want) {
    Value *value = convert_one(converter, first);
    Arm arms[2] = {otherwise, {.place = first, .written = true, .value = value}};
    return add_choice(converter, first, first, add_test(converter, first, OP_NULL2, value), arms,
                      want);
}

static Values convert_clauses(Converter *converter, const Datum *clauses, Want want);

static Values convert_clause(Converter *converter, const Datum *clauses, Want want) {
    const Datum *clause = clauses->car;
    if (datum_length(clause) < 1) {
        refuse_form(converter, clause, "a clause of `cond` is a list: (test form...)");
        return placeholders(converter, want);
    }
    bool last = clauses->cdr->kind != DATUM_CONS;
    if (last && datum_is(clause->car, "t") && clause->cdr->kind == DATUM_CONS) {
        return convert_sequence(converter, clause->cdr, want);
    }
    Arm others = last ? missing_arm(converter, clause)
                      : (Arm){convert_clauses, clauses->cdr, clauses->cdr->car, .written = true};
    if (clause->cdr->kind != DATUM_CONS) {
        return add_either(converter, clause->car, others, want);
    }
    Arm arms[2] = {sequence_arm(clause->cdr, clause), others};
    return add_choice(converter, clause, clause->car, convert_test(converter, clause->car), arms,
                      want);
}

static Values convert_clauses(Converter *converter, const Datum *clauses, Want want) {
    if (!descend(converter, clauses)) {
        return placeholders(converter, want);
    }
    Values values = convert_clause(converter, clauses, want);
    converter->depth--;
    return values;
}

Values convert_cond(Converter *converter, const Datum *form, Want want) {
    return form->cdr->kind == DATUM_CONS
               ? convert_clauses(converter, form->cdr, want)
               : deliver_one(converter, form, add_nil(converter, form), want);
}

/* The arm that is the same `and` or `or` without its first operand. */
static Arm remaining_arm(Converter *converter, const Datum *form) {
    const Datum *rest = form->cdr->cdr;
    return form_arm(
        datum_cons(converter->core->workspace, rest->car->position, form->car, form->cdr->cdr));
}

Values convert_and(Converter *converter, const Datum *form, Want want) {
    const Datum *operands = form->cdr;
    if (operands->kind != DATUM_CONS) {
        return convert(converter, datum_named(converter->core->workspace, form->position, "t"),
                       want);
    }
    if (operands->cdr->kind != DATUM_CONS) {
        return convert(converter, operands->car, want);
    }
    Arm arms[2] = {remaining_arm(converter, form), missing_arm(converter, form)};
    return add_choice(converter, form, operands->car, convert_test(converter, operands->car), arms,
                      want);
}

Values convert_or(Converter *converter, const Datum *form, Want want) {
    const Datum *operands = form->cdr;
    if (operands->kind != DATUM_CONS) {
        return deliver_one(converter, form, add_nil(converter, form), want);
    }
    return operands->cdr->kind != DATUM_CONS
               ? convert(converter, operands->car, want)
               : add_either(converter, operands->car, remaining_arm(converter, form), want);
}
