/* The forms that bind variables: `let`, `let*`, `dlet*` and `with-anchored-pointer`. */
#include "tools/compiler/linear/convert.h"

static bool check_bindings(Converter *converter, const Datum *form) {
    const Datum *bindings = form->cdr->car;
    if (datum_length(bindings) < 0) {
        refuse_form(converter, bindings, "`%s` needs a list of bindings here",
                    form->car->symbol->name);
        return false;
    }
    return true;
}

/* A binding is (name... form); as in Common Lisp, a name alone is bound to nil. */
static Values convert_binding(Converter *converter, const Datum *binding) {
    ptrdiff_t length = datum_length(binding);
    if (binding->kind == DATUM_SYMBOL || (length == 1 && binding->car->kind == DATUM_SYMBOL)) {
        Value *nil = add_nil(converter, binding);
        return VALUES(converter->core, nil);
    }
    if (length < 1) {
        refuse_form(converter, binding, "a binding is a list: (name... form)");
        return (Values){0};
    }
    return convert(converter, datum_nth(binding, (size_t)length - 1),
                   (Want){WANT_EXACTLY, (uint32_t)length - 1});
}

static void bind_names(Converter *converter, const Datum *binding, Values values, size_t since) {
    const Datum *comparison =
        values.count == 3 && primitive_keeps_operands(converter, datum_nth(binding, 3)) ? binding
                                                                                        : NULL;
    for (uint32_t i = 0; i < values.count; i++) {
        bool alone = binding->kind != DATUM_CONS;
        const Datum *name = alone ? binding : binding->car;
        if (datum_is(name, "_")) {
            deliver_one(converter, name, values.items[i], WANT_NOTHING);
        } else {
            Variable *variable = variable_bind(converter, name, values.items[i], since);
            if (variable != NULL && i > 0) {
                variable->comparison = comparison;
            }
        }
        binding = alone ? binding : binding->cdr;
    }
}

Values convert_let(Converter *converter, const Datum *form, Want want) {
    if (!check_bindings(converter, form)) {
        return placeholders(converter, want);
    }
    bool sequential = datum_is(form->car, "let*");
    size_t scope = converter->scope.count;
    LIST(Values) waiting = {0};
    for (const Datum *rest = form->cdr->car; rest->kind == DATUM_CONS; rest = rest->cdr) {
        Values values = convert_binding(converter, rest->car);
        if (sequential) {
            bind_names(converter, rest->car, values, converter->scope.count);
        } else {
            LIST_PUSH(converter->core->arena, &waiting, values);
        }
    }
    const Datum *rest = form->cdr->car;
    for (size_t i = 0; i < waiting.count; i++, rest = rest->cdr) {
        bind_names(converter, rest->car, waiting.items[i], scope);
    }
    Values values = convert_sequence(converter, form->cdr->cdr, want);
    variables_end(converter, scope);
    return values;
}

typedef struct {
    Converter *converter;
    bool lenient; /* nil comes apart as nil and nil, and a list may go on past the pattern */
    size_t since; /* the size of the scope before this pattern */
    Steps opened; /* by the whole form */
} Match;

static Step *add_opening(Converter *converter, const Datum *place, Opcode opcode, Value *value) {
    Step *step =
        add_instruction(converter, place, (Instruction){opcode, 0}, VALUES(converter->core, value));
    step->kind = STEP_OPEN;
    return step;
}

static void add_closing(Converter *converter, Step *opener, const Datum *place) {
    add_step(converter, place, STEP_CLOSE, (Values){0}, 0)->opener = opener;
}

static void match_atom(Match *match, const Datum *pattern, Value *value) {
    Converter *converter = match->converter;
    if (datum_is_nil(pattern) && !match->lenient) {
        add_instruction(converter, pattern, (Instruction){OP_MATCH_NIL, 0},
                        VALUES(converter->core, value));
    } else if (datum_is_nil(pattern) || datum_is(pattern, "_")) {
        deliver_one(converter, pattern, value, WANT_NOTHING);
    } else {
        variable_bind(converter, pattern, value, match->since);
    }
}

/* Each cell's cdr is on top when the cell has come apart, so a list's spine is taken first, and
 * then its elements from the last to the first. */
static void match_pattern(Match *match, const Datum *pattern, Value *value) {
    Converter *converter = match->converter;
    Arena *arena = converter->core->arena;
    LIST(const Datum *) parts = {0};
    ValueList cars = {0};
    for (; pattern->kind == DATUM_CONS; pattern = pattern->cdr) {
        Step *step =
            add_opening(converter, pattern, match->lenient ? OP_LIST_DLET1 : OP_DLET1, value);
        LIST_PUSH(arena, &match->opened, step);
        LIST_PUSH(arena, &parts, pattern->car);
        LIST_PUSH(arena, &cars, step->outputs.items[0]);
        value = step->outputs.items[1];
    }
    match_atom(match, pattern, value);
    for (size_t i = parts.count; i-- > 0;) {
        match_pattern(match, parts.items[i], cars.items[i]);
    }
}

Values convert_dlet(Converter *converter, const Datum *form, Want want) {
    if (!check_bindings(converter, form)) {
        return placeholders(converter, want);
    }
    size_t scope = converter->scope.count;
    Match match = {.converter = converter, .lenient = datum_is(form->car, "%dlet*")};
    for (const Datum *rest = form->cdr->car; rest->kind == DATUM_CONS; rest = rest->cdr) {
        const Datum *binding = rest->car;
        if (datum_length(binding) != 2) {
            if (refuse_form(converter, binding, "a binding of `dlet*` is a list: (pattern form)")) {
                report_help(converter->core->workspace,
                            "count the parentheses, as in (dlet* (((head . tail) list)) ...)");
            }
            break;
        }
        Value *value = convert_one(converter, binding->cdr->car);
        match.since = converter->scope.count;
        match_pattern(&match, binding->car, value);
    }
    Values values = convert_sequence(converter, form->cdr->cdr, want);
    variables_end(converter, scope);
    for (size_t i = match.opened.count; i-- > 0;) {
        add_closing(converter, match.opened.items[i], form);
    }
    return values;
}

Values convert_with_anchored_pointer(Converter *converter, const Datum *form, Want want) {
    const Datum *names = datum_nth(form, 1);
    const Datum *operands = datum_nth(form, 2);
    if (datum_length(names) != 1 || datum_length(operands) != 1) {
        if (refuse_form(converter, form, "malformed `with-anchored-pointer`")) {
            report_help(converter->core->workspace,
                        "the name and the form each stand in parentheses of their own: "
                        "(with-anchored-pointer (view) ((list 1 2)) ...)");
        }
        return placeholders(converter, want);
    }
    size_t scope = converter->scope.count;
    Step *opener = add_opening(converter, form, OP_ANCHOR, convert_one(converter, operands->car));
    variable_bind(converter, names->car, opener->outputs.items[0], scope);
    Values values = convert_sequence(converter, form->cdr->cdr->cdr, want);
    variables_end(converter, scope);
    add_closing(converter, opener, form);
    return values;
}
