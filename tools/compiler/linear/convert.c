#include "tools/compiler/linear/convert.h"

#include "asm/syntax/printer.h"
#include "tools/compiler/linear/operations.h"

void converter_open(Converter *converter) {
    Core *core = converter->core;
    for (const Form *form = form_table; form->name != NULL; form++) {
        map_set_at(core->arena, &converter->forms, symbol_intern(core->workspace, form->name),
                   (void *)form);
    }
    for (const Primitive *primitive = primitive_table; primitive->name != NULL; primitive++) {
        map_set_at(core->arena, &converter->primitives,
                   symbol_intern(core->workspace, primitive->name), (void *)primitive);
    }
}

bool refuse_form(Converter *converter, const Datum *place, const char *format, ...) {
    if (converter->failed) {
        return false;
    }
    Buffer message = {.arena = converter->core->arena};
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&message, format, arguments);
    va_end(arguments);
    report_error(converter->core->workspace, place->position, "%s", buffer_text(&message));
    converter->failed = true;
    return true;
}

bool descend(Converter *converter, const Datum *form) {
    if (converter->depth < FORM_DEPTH_MAX) {
        converter->depth++;
        return true;
    }
    if (refuse_form(converter, form, "forms and clauses are nested more than %d deep",
                    FORM_DEPTH_MAX)) {
        report_help(converter->core->workspace, "move some of them into a function of their own");
    }
    return false;
}

Step *add_step(Converter *converter, const Datum *place, StepKind kind, Values inputs,
               uint32_t outputs) {
    Core *core = converter->core;
    Step *step = ARENA_NEW(core->arena, Step);
    step->kind = kind;
    step->inputs = inputs;
    step->position = place->position;
    step->owner = converter->function->shown;
    step_give(core, step, outputs, converter->function->level);
    /* What follows a trap is checked, and then thrown away. */
    if (converter->body->ending != ENDS_NEVER) {
        LIST_PUSH(core->arena, &converter->body->steps, step);
    }
    return step;
}

Step *add_instruction(Converter *converter, const Datum *place, Instruction instruction,
                      Values inputs) {
    uint32_t takes = 0;
    uint32_t gives = 0;
    instruction_shape(instruction, &takes, &gives);
    Step *step = add_step(converter, place, STEP_INSTRUCTION, inputs, gives);
    step->instruction = instruction;
    return step;
}

Value *add_unary(Converter *converter, const Datum *place, Opcode opcode, Value *operand) {
    Values inputs = VALUES(converter->core, operand);
    return add_instruction(converter, place, (Instruction){opcode, 0}, inputs)->outputs.items[0];
}

Value *add_binary(Converter *converter, const Datum *place, Opcode opcode, Value *left,
                  Value *right) {
    Values inputs = VALUES(converter->core, left, right);
    return add_instruction(converter, place, (Instruction){opcode, 0}, inputs)->outputs.items[0];
}

Value *add_constant(Converter *converter, const Datum *place, const Datum *datum) {
    Step *step = add_step(converter, place, STEP_CONSTANT, (Values){0}, 1);
    step->datum = datum;
    return step->outputs.items[0];
}

Value *add_nil(Converter *converter, const Datum *place) {
    return add_constant(converter, place, datum_nil(converter->core->workspace, place->position));
}

Value *add_list(Converter *converter, const Datum *place, Values items, Value *tail) {
    Value *list = tail != NULL ? tail : add_nil(converter, place);
    for (uint32_t i = items.count; i-- > 0;) {
        list = add_binary(converter, place, OP_CONS, items.items[i], list);
    }
    return list;
}

Value *add_test(Converter *converter, const Datum *place, Opcode test, Value *value) {
    Step *step =
        add_instruction(converter, place, (Instruction){test, 0}, VALUES(converter->core, value));
    step->outputs.items[0] = value;
    return step->outputs.items[1];
}

Values placeholders(Converter *converter, Want want) {
    Values values = values_new(converter->core, want.count);
    for (uint32_t i = 0; i < values.count; i++) {
        values.items[i] = value_new(converter->core, NULL, converter->function->level);
    }
    return values;
}

Values deliver(Converter *converter, const Datum *form, Values values, Want want) {
    Core *core = converter->core;
    if (want.kind == WANT_LISTED) {
        Value *list = add_list(converter, form, values, NULL);
        return VALUES(core, list);
    }
    if (want.kind == WANT_ALL || want.count == values.count) {
        return values;
    }
    if (want.kind == WANT_EXACTLY) {
        if (refuse_form(converter, form, "`%s` gives %u value%s, where %u %s wanted",
                        datum_brief(core->workspace, form), values.count,
                        values.count == 1 ? "" : "s", want.count, want.count == 1 ? "is" : "are")) {
            report_help(core->workspace, COUNT_HELP);
        }
        return placeholders(converter, want);
    }
    for (uint32_t i = values.count; i-- > want.count;) {
        add_instruction(converter, form, (Instruction){OP_DROP, 0}, VALUES(core, values.items[i]));
    }
    Values kept = values_new(core, want.count);
    for (uint32_t i = 0; i < want.count; i++) {
        kept.items[i] = i < values.count ? values.items[i] : add_nil(converter, form);
    }
    return kept;
}

Values deliver_one(Converter *converter, const Datum *form, Value *value, Want want) {
    return deliver(converter, form, VALUES(converter->core, value), want);
}

/* The special form that `head` names here, or NULL. */
static const Form *find_form(Converter *converter, const Datum *head) {
    const Form *form =
        head->kind == DATUM_SYMBOL ? map_get_at(&converter->forms, head->symbol) : NULL;
    bool hidden = form != NULL && !form->reserved && find_function(converter, head->symbol) != NULL;
    return hidden ? NULL : form;
}

static Values convert_compound(Converter *converter, const Datum *form, Want want) {
    ptrdiff_t operands = datum_length(form) - 1;
    if (operands < 0) {
        refuse_form(converter, form, "a form must be a proper list, with no dot");
        return placeholders(converter, want);
    }
    const Form *special = find_form(converter, form->car);
    if (special == NULL) {
        return convert_call(converter, form, want);
    }
    if (operands < special->fewest || (special->most != ANY_NUMBER && operands > special->most)) {
        if (refuse_form(converter, form, "malformed `%s`", special->name)) {
            report_help(converter->core->workspace, "write %s", special->shape);
        }
        return placeholders(converter, want);
    }
    return special->convert(converter, form, want);
}

Values convert(Converter *converter, const Datum *form, Want want) {
    const Datum *literal = form_literal(form);
    if (literal != NULL) {
        return deliver_one(converter, form, add_constant(converter, form, literal), want);
    }
    if (form->kind == DATUM_SYMBOL) {
        return deliver_one(converter, form, variable_use(converter, form), want);
    }
    if (!descend(converter, form)) {
        return placeholders(converter, want);
    }
    Values values = convert_compound(converter, form, want);
    converter->depth--;
    return values;
}

Value *convert_one(Converter *converter, const Datum *form) {
    return convert(converter, form, WANT_ONE).items[0];
}

Values convert_each(Converter *converter, const Datum *forms) {
    Values values = values_new(converter->core, (size_t)datum_length(forms));
    for (uint32_t i = 0; i < values.count; i++, forms = forms->cdr) {
        values.items[i] = convert_one(converter, forms->car);
    }
    return values;
}

/* Whether `forms` begins with a declaration, or with a doc string. */
static bool opens_with_remark(const Datum *forms) {
    return forms->kind == DATUM_CONS &&
           (datum_is_form(forms->car, "declare") ||
            (forms->car->kind == DATUM_STRING && forms->cdr->kind == DATUM_CONS));
}

Values convert_sequence(Converter *converter, const Datum *forms, Want want) {
    while (opens_with_remark(forms)) {
        forms = forms->cdr;
    }
    if (forms->kind != DATUM_CONS) {
        return want.kind == WANT_KEPT && want.count == 0
                   ? (Values){0}
                   : deliver_one(converter, forms, add_nil(converter, forms), want);
    }
    for (; forms->cdr->kind == DATUM_CONS; forms = forms->cdr) {
        convert(converter, forms->car, WANT_NOTHING);
    }
    return convert(converter, forms->car, want);
}

static bool declares_free(const Datum *forms) {
    for (; opens_with_remark(forms); forms = forms->cdr) {
        for (const Datum *rest = forms->car; rest->kind == DATUM_CONS; rest = rest->cdr) {
            if (datum_is_form(rest->car, "%free")) {
                return true;
            }
        }
    }
    return false;
}

void convert_function(Converter *converter, Function *function) {
    Function *outer = converter->function;
    Body *outer_body = converter->body;
    bool outer_unchecked = converter->unchecked;
    size_t scope = converter->scope.count;
    if (outer == NULL) {
        converter->failed = false;
        converter->uses.count = 0;
        converter->root = function->forms;
    }
    converter->function = function;
    converter->body = &function->body;
    converter->unchecked |= declares_free(function->forms);

    function->parameters = values_new(converter->core, function_arity(function));
    const Datum *names = function->lambda_list;
    for (uint32_t i = 0; i < function->parameters.count; i++, names = names->cdr) {
        if (i == function->required) {
            names = names->cdr;
        }
        function->parameters.items[i] = value_new(converter->core, NULL, function->level);
        Variable *variable =
            variable_bind(converter, names->car, function->parameters.items[i], scope);
        if (variable != NULL) {
            variable->is_parameter = true;
        }
    }
    function->body.results = convert_sequence(converter, function->forms, WANT_TAIL);
    variables_end(converter, scope);
    function->stage = STAGE_CONVERTED;

    converter->function = outer;
    converter->body = outer_body;
    converter->unchecked = outer_unchecked;
}

static void convert_constant(Converter *converter, const Datum *form) {
    const Constant *constant =
        names_constant(converter->names, SPACE_PROGRAM, form->cdr->car->symbol);
    if (constant->literal == NULL) {
        Value *value = convert_one(converter, datum_nth(form, 2));
        add_instruction(converter, form, (Instruction){OP_DEFINE, 0},
                        VALUES(converter->core, value))
            ->global = constant->global;
    }
}

void convert_top_level(Converter *converter, Function *function, const DatumList *forms,
                       Function *last) {
    converter->function = function;
    converter->body = &function->body;
    for (size_t i = 0; i < forms->count; i++) {
        const Datum *form = forms->items[i];
        converter->failed = false;
        converter->uses.count = 0;
        converter->root = DATUM_LIST(converter->core->workspace, form->position, forms->items[i]);
        if (datum_is_form(form, "defconstant")) {
            convert_constant(converter, form);
        } else if (!datum_is_form(form, "defun")) {
            function->body.results =
                convert(converter, form, i + 1 == forms->count ? WANT_TAIL : WANT_NOTHING);
        }
    }
    if (last != NULL) {
        add_call(converter, datum_symbol(converter->core->workspace, last->position, last->name),
                 last, (Values){0}, WANT_TAIL);
    }
    function->stage = STAGE_CONVERTED;
    converter->function = NULL;
}
