/* The special forms. */
#include "asm/mnemonic.h"
#include "asm/syntax/printer.h"
#include "tools/compiler/linear/convert.h"
#include "tools/compiler/linear/operations.h"

static Values convert_quote(Converter *converter, const Datum *form, Want want) {
    return deliver_one(converter, form, add_constant(converter, form, form->cdr->car), want);
}

static Values convert_progn(Converter *converter, const Datum *form, Want want) {
    return convert_sequence(converter, form->cdr, want);
}

static Values convert_misplaced(Converter *converter, const Datum *form, Want want) {
    bool declaration = datum_is(form->car, "declare");
    if (refuse_form(converter, form, "`%s` belongs %s", form->car->symbol->name,
                    declaration ? "at the start of a body" : "at the top level of a file") &&
        !declaration) {
        report_help(converter->core->workspace,
                    "is a parenthesis missing before it? For local names, use `labels` or `let`");
    }
    return placeholders(converter, want);
}

enum { KEPT_VALUES_MAX = 10000 };

static Values convert_kept_values(Converter *converter, const Datum *form, Want want) {
    const Datum *count = form->cdr->car;
    if (count->kind != DATUM_INTEGER || count->integer < 0 || count->integer > KEPT_VALUES_MAX) {
        refuse_form(converter, count, "the number of values is an integer from 0 to %d",
                    KEPT_VALUES_MAX);
        return placeholders(converter, want);
    }
    Values kept =
        convert(converter, datum_nth(form, 2), (Want){WANT_KEPT, (uint32_t)count->integer});
    return deliver(converter, form, kept, want);
}

static Values convert_value_list(Converter *converter, const Datum *form, Want want) {
    return deliver(converter, form, convert(converter, form->cdr->car, (Want){WANT_LISTED, 1}),
                   want);
}

static bool parse_instruction(Converter *converter, const Datum *name, Instruction *instruction,
                              uint32_t *takes) {
    const char *text = datum_brief(converter->core->workspace, name);
    const char *problem = "there is no such instruction";
    uint32_t gives = 0;
    if (name->kind != DATUM_SYMBOL ||
        mnemonic_parse(text, instruction, &problem) != MNEMONIC_FOUND) {
        refuse_form(converter, name, "`%%op` cannot use `%s`: %s", text, problem);
        return false;
    }
    if (!instruction_shape(*instruction, takes, &gives) || gives > KEPT_VALUES_MAX) {
        refuse_form(converter, name,
                    "`%%op` takes an instruction with a fixed effect on the stack, not `%s`", text);
        return false;
    }
    return true;
}

static Values convert_op(Converter *converter, const Datum *form, Want want) {
    Instruction instruction = {OP_ILLEGAL, 0};
    uint32_t takes = 0;
    if (!parse_instruction(converter, form->cdr->car, &instruction, &takes)) {
        return placeholders(converter, want);
    }
    const Datum *operands = form->cdr->cdr;
    Global *global = NULL;
    if (instruction_table[instruction.opcode].operand == OPERAND_GLOBAL) {
        if (operands->kind != DATUM_CONS || operands->car->kind != DATUM_SYMBOL) {
            refuse_form(converter, form, "`%s` needs the name of a global",
                        form->cdr->car->symbol->name);
            return placeholders(converter, want);
        }
        global = program_global(converter->core->program, converter->function->space,
                                operands->car->symbol);
        operands = operands->cdr;
    }
    Values arguments = convert_each(converter, operands);
    if (!check_argument_count(converter, form->cdr, arguments.count, takes, takes)) {
        return placeholders(converter, want);
    }
    Step *step = add_instruction(converter, form, instruction, arguments);
    step->global = global;
    if (instruction.opcode == OP_TRAP) {
        converter->body->ending = ENDS_NEVER;
        return placeholders(converter, want);
    }
    return deliver(converter, form, step->outputs, want);
}

#define IF_TEST(test)                                                                              \
    { "if-" test, convert_if_test, 2, 3, "(if-" test " variable then else)", false }

const Form form_table[] = {
    {"defun", convert_misplaced, 0, ANY_NUMBER, "(defun name (parameter...) form...)", true},
    {"defconstant", convert_misplaced, 0, ANY_NUMBER, "(defconstant name form)", true},
    {"declare", convert_misplaced, 0, ANY_NUMBER, "(declare ...)", true},
    {"quote", convert_quote, 1, 1, "(quote datum)", true},
    {"%quasiquote", convert_backquote, 1, 1, "`template", true},
    {"function", convert_function_form, 1, 1, "(function name)", true},
    {"lambda", convert_lambda, 1, ANY_NUMBER, "(lambda (parameter...) form...)", true},
    {"labels", convert_labels, 1, ANY_NUMBER, "(labels ((name (parameter...) form...)...) form...)",
     true},
    {"progn", convert_progn, 0, ANY_NUMBER, "(progn form...)", true},
    {"let", convert_let, 1, ANY_NUMBER, "(let ((name... form)...) form...)", true},
    {"let*", convert_let, 1, ANY_NUMBER, "(let* ((name... form)...) form...)", true},
    {"dlet*", convert_dlet, 1, ANY_NUMBER, "(dlet* ((pattern form)...) form...)", true},
    {"%dlet*", convert_dlet, 1, ANY_NUMBER, "(%dlet* ((pattern form)...) form...)", true},
    {"with-anchored-pointer", convert_with_anchored_pointer, 2, ANY_NUMBER,
     "(with-anchored-pointer (name) (form) form...)", true},
    {"if", convert_if, 2, 3, "(if test then else)", true},
    IF_TEST("null"),
    IF_TEST("atom"),
    IF_TEST("zerop"),
    IF_TEST("minusp"),
    IF_TEST("plusp"),
    IF_TEST("evenp"),
    IF_TEST("oddp"),
    IF_TEST("numberp"),
    IF_TEST("symbolp"),
    {"cond", convert_cond, 0, ANY_NUMBER, "(cond (test form...)...)", true},
    {"when", convert_when, 1, ANY_NUMBER, "(when test form...)", false},
    {"unless", convert_when, 1, ANY_NUMBER, "(unless test form...)", false},
    {"and", convert_and, 0, ANY_NUMBER, "(and form...)", false},
    {"or", convert_or, 0, ANY_NUMBER, "(or form...)", false},
    {"%values", convert_kept_values, 2, 2, "(%values count form)", true},
    {"%value-list", convert_value_list, 1, 1, "(%value-list form)", true},
    {"%op", convert_op, 1, ANY_NUMBER, "(%op mnemonic argument...)", true},
    {0},
};
