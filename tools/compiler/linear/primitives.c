/* The functions that are compiled in line. Each is given its arguments already evaluated. */
#include "tools/compiler/linear/convert.h"
#include "tools/compiler/linear/operations.h"

#define CONVERTER(name)                                                                            \
    static Values name(Converter *converter, const Primitive *primitive, const Datum *form,        \
                       Values arguments, Want want)

static Values all_but_first(Values values) {
    return (Values){values.items + 1, values.count - 1};
}

static Value *add_integer(Converter *converter, const Datum *form, int integer) {
    return add_constant(converter, form,
                        datum_integer(converter->core->workspace, form->position, integer));
}

static Values add_opcode(Converter *converter, const Datum *form, Opcode opcode, uint32_t operand,
                         Values arguments) {
    return add_instruction(converter, form, (Instruction){opcode, operand}, arguments)->outputs;
}

/* One instruction, whose results are the values. */
CONVERTER(instruction) {
    return deliver(converter, form, add_opcode(converter, form, primitive->opcode, 0, arguments),
                   want);
}

/* The machine leaves the truth on top; the language gives it first. */
CONVERTER(keeping_comparison) {
    Value **left = add_opcode(converter, form, primitive->opcode, 0, arguments).items;
    return deliver(converter, form, VALUES(converter->core, left[2], left[0], left[1]), want);
}

static Value *add_consuming_test(Converter *converter, const Datum *form, Opcode test,
                                 Values arguments) {
    Values left = add_opcode(converter, form, test, 0, arguments);
    deliver_one(converter, form, left.items[0], WANT_NOTHING);
    return left.items[1];
}

CONVERTER(consuming_test) {
    return deliver_one(converter, form,
                       add_consuming_test(converter, form, primitive->opcode, arguments), want);
}

CONVERTER(negated_test) {
    Value *truth = primitive->fewest == 1
                       ? add_consuming_test(converter, form, primitive->opcode, arguments)
                       : add_opcode(converter, form, primitive->opcode, 0, arguments).items[0];
    return deliver_one(converter, form, add_unary(converter, form, OP_NOT, truth), want);
}

/* From the left. One argument is combined with the identity, which checks its type. */
CONVERTER(arithmetic) {
    Opcode opcode = primitive->opcode;
    if (arguments.count == 1 && opcode == OP_SUBTRACT) {
        return deliver(converter, form, add_opcode(converter, form, OP_NEGATE, 0, arguments), want);
    }
    bool padded = arguments.count < 2;
    Value *result = padded ? add_integer(converter, form, primitive->identity) : arguments.items[0];
    for (uint32_t i = !padded; i < arguments.count; i++) {
        result = add_binary(converter, form, opcode, result, arguments.items[i]);
    }
    return deliver_one(converter, form, result, want);
}

/* With other than two arguments, the library's function of the same name does the work. */
CONVERTER(comparison) {
    return arguments.count == 2
               ? instruction(converter, primitive, form, arguments, want)
               : add_library_call(converter, form, primitive->name, arguments, want);
}

/* From the right, with the library's `%min2` for `min`, and so on. `append` is its own. */
CONVERTER(library_fold) {
    const char *name = primitive->fewest == 0
                           ? primitive->name
                           : arena_format(converter->core->arena, "%%%s2", primitive->name);
    if (arguments.count == 0) {
        return deliver_one(converter, form, add_nil(converter, form), want);
    }
    Values result = {&arguments.items[arguments.count - 1], 1};
    for (uint32_t i = arguments.count - 1; i-- > 0;) {
        result = add_library_call(converter, form, name,
                                  VALUES(converter->core, arguments.items[i], result.items[0]),
                                  i == 0 ? want : WANT_ONE);
    }
    return arguments.count == 1 ? deliver(converter, form, result, want) : result;
}

CONVERTER(values) {
    (void)primitive;
    return deliver(converter, form, arguments, want);
}

/* `list*` is the one that needs an argument: its last is the tail. */
CONVERTER(list) {
    Value *tail = primitive->fewest == 0 ? NULL : arguments.items[--arguments.count];
    return deliver_one(converter, form, add_list(converter, form, arguments, tail), want);
}

CONVERTER(vector) {
    return deliver(converter, form,
                   add_opcode(converter, form, primitive->opcode, arguments.count, arguments),
                   want);
}

CONVERTER(pairs) {
    if (arguments.count % 2 != 0) {
        refuse_form(converter, form, "`%s` takes pairs, but is given %u arguments", primitive->name,
                    arguments.count);
        return placeholders(converter, want);
    }
    return deliver(converter, form,
                   add_opcode(converter, form, primitive->opcode, arguments.count / 2, arguments),
                   want);
}

CONVERTER(funcall) {
    (void)primitive;
    return add_funcall(converter, form, arguments.items[0], all_but_first(arguments), want);
}

CONVERTER(apply) {
    (void)primitive;
    Values spread = all_but_first(arguments);
    Value *tail = spread.items[--spread.count];
    Value *all = add_list(converter, form, spread, tail);
    return add_library_call(converter, form, "%apply",
                            VALUES(converter->core, arguments.items[0], all), want);
}

CONVERTER(make_table) {
    bool hashed = arguments.count == (uint32_t)primitive->most;
    Values padded =
        deliver(converter, form, arguments, (Want){WANT_KEPT, (uint32_t)primitive->most - !hashed});
    return add_library_call(converter, form, hashed ? "%make-table-with-hash" : "%make-table",
                            padded, want);
}

CONVERTER(table_call) {
    (void)primitive;
    Values found = add_library_call(converter, form, "%table-node-def",
                                    (Values){arguments.items, 1}, (Want){WANT_EXACTLY, 2});
    Values passed = values_join(converter->core, all_but_first(found), all_but_first(arguments));
    return add_funcall(converter, form, found.items[0], passed, want);
}

Opcode primitive_binary_opcode(const Primitive *primitive) {
    return primitive->convert == arithmetic || primitive->convert == comparison ? primitive->opcode
                                                                                : OP_ILLEGAL;
}

/* One that takes a variable number of arguments needs a function in the library, for `#'`. */
const Primitive primitive_table[] = {
    {"dup", instruction, 1, 1, OP_DUP, 0},
    {"kill", instruction, 1, 1, OP_DROP, 0},
    {"identity", values, 1, 1, OP_ILLEGAL, 0},
    {"values", values, 0, ANY_NUMBER, OP_ILLEGAL, 0},
    {"funcall", funcall, 1, ANY_NUMBER, OP_ILLEGAL, 0},
    {"apply", apply, 2, ANY_NUMBER, OP_ILLEGAL, 0},

    {"+", arithmetic, 0, ANY_NUMBER, OP_ADD, 0},
    {"-", arithmetic, 1, ANY_NUMBER, OP_SUBTRACT, 0},
    {"*", arithmetic, 0, ANY_NUMBER, OP_MULTIPLY, 1},
    {"/", arithmetic, 1, ANY_NUMBER, OP_DIVIDE, 1},
    {"logand", arithmetic, 0, ANY_NUMBER, OP_LOGAND, -1},
    {"logior", arithmetic, 0, ANY_NUMBER, OP_LOGIOR, 0},
    {"logxor", arithmetic, 0, ANY_NUMBER, OP_LOGXOR, 0},
    {"1+", instruction, 1, 1, OP_INCREMENT, 0},
    {"1-", instruction, 1, 1, OP_DECREMENT, 0},
    {"abs", instruction, 1, 1, OP_ABS, 0},
    {"sqrt", instruction, 1, 1, OP_SQRT, 0},
    {"float", instruction, 1, 1, OP_FLOAT, 0},
    {"fix", instruction, 1, 1, OP_FIX, 0},
    {"mod", instruction, 2, 2, OP_MOD, 0},
    {"rem", instruction, 2, 2, OP_REM, 0},
    {"quotient", instruction, 2, 2, OP_QUOTIENT, 0},
    {"divmod", instruction, 2, 2, OP_DIVMOD, 0},
    {"ash", instruction, 2, 2, OP_ASH, 0},
    {"min", library_fold, 1, ANY_NUMBER, OP_ILLEGAL, 0},
    {"max", library_fold, 1, ANY_NUMBER, OP_ILLEGAL, 0},

    {"<", comparison, 1, ANY_NUMBER, OP_LESS, 0},
    {">", comparison, 1, ANY_NUMBER, OP_GREATER, 0},
    {"<=", comparison, 1, ANY_NUMBER, OP_LESS_EQUAL, 0},
    {">=", comparison, 1, ANY_NUMBER, OP_GREATER_EQUAL, 0},
    {"=", comparison, 1, ANY_NUMBER, OP_EQUAL, 0},
    {"/=", negated_test, 2, 2, OP_EQUAL, 0},
    {"eq", instruction, 2, 2, OP_EQ, 0},
    {"eql", instruction, 2, 2, OP_EQL, 0},
    {"l<", keeping_comparison, 2, 2, OP_KEEP_LESS, 0},
    {"l>", keeping_comparison, 2, 2, OP_KEEP_GREATER, 0},
    {"l<=", keeping_comparison, 2, 2, OP_KEEP_LESS_EQUAL, 0},
    {"l>=", keeping_comparison, 2, 2, OP_KEEP_GREATER_EQUAL, 0},
    {"l=", keeping_comparison, 2, 2, OP_KEEP_EQUAL, 0},
    {"leq", keeping_comparison, 2, 2, OP_KEEP_EQ, 0},

    {"not", instruction, 1, 1, OP_NOT, 0},
    {"null", instruction, 1, 1, OP_NOT, 0},
    {"atom", consuming_test, 1, 1, OP_ATOM2, 0},
    {"consp", negated_test, 1, 1, OP_ATOM2, 0},
    {"numberp", consuming_test, 1, 1, OP_NUMBERP2, 0},
    {"symbolp", consuming_test, 1, 1, OP_SYMBOLP2, 0},
    {"zerop", consuming_test, 1, 1, OP_ZEROP2, 0},
    {"minusp", consuming_test, 1, 1, OP_MINUSP2, 0},
    {"plusp", consuming_test, 1, 1, OP_PLUSP2, 0},
    {"evenp", consuming_test, 1, 1, OP_EVENP2, 0},
    {"oddp", consuming_test, 1, 1, OP_ODDP2, 0},
    {"null2", instruction, 1, 1, OP_NULL2, 0},
    {"atom2", instruction, 1, 1, OP_ATOM2, 0},
    {"numberp2", instruction, 1, 1, OP_NUMBERP2, 0},
    {"symbolp2", instruction, 1, 1, OP_SYMBOLP2, 0},
    {"zerop2", instruction, 1, 1, OP_ZEROP2, 0},
    {"minusp2", instruction, 1, 1, OP_MINUSP2, 0},
    {"plusp2", instruction, 1, 1, OP_PLUSP2, 0},
    {"evenp2", instruction, 1, 1, OP_EVENP2, 0},
    {"oddp2", instruction, 1, 1, OP_ODDP2, 0},

    {"cons", instruction, 2, 2, OP_CONS, 0},
    {"lcons", instruction, 2, 2, OP_CONS, 0},
    {"carcdr", instruction, 1, 1, OP_CARCDR, 0},
    {"car", instruction, 1, 1, OP_LIST_CAR, 0},
    {"cdr", instruction, 1, 1, OP_LIST_CDR, 0},
    {"list", list, 0, ANY_NUMBER, OP_ILLEGAL, 0},
    {"list*", list, 1, ANY_NUMBER, OP_ILLEGAL, 0},
    {"append", library_fold, 0, ANY_NUMBER, OP_ILLEGAL, 0},
    {"forever", instruction, 1, 1, OP_FOREVER, 0},

    {"vector", vector, 0, ANY_NUMBER, OP_GATHER, 0},
    {"make-vector", instruction, 2, 2, OP_MAKE_VECTOR, 0},
    {"vlength", instruction, 1, 1, OP_VLENGTH, 0},
    {"vref", instruction, 2, 2, OP_VREF, 0},
    {"vswap", instruction, 3, 3, OP_VSWAP, 0},
    {"vset", instruction, 3, 3, OP_VSET, 0},
    {"make-table", make_table, 0, 4, OP_ILLEGAL, 0},
    {"table-call", table_call, 1, ANY_NUMBER, OP_ILLEGAL, 0},

    {"pair+", pairs, 2, 2 * PAIRS_MAX, OP_PAIR_ADD, 0},
    {"pair*", pairs, 2, 2 * PAIRS_MAX, OP_PAIR_MULTIPLY, 0},
    {"fft4", instruction, 8, 8, OP_FFT4, 0},
    {"fft8", instruction, 16, 16, OP_FFT8, 0},
    {0},
};

bool primitive_keeps_operands(Converter *converter, const Datum *form) {
    const Primitive *primitive = form->kind == DATUM_CONS && form->car->kind == DATUM_SYMBOL
                                     ? map_get_at(&converter->primitives, form->car->symbol)
                                     : NULL;
    return primitive != NULL && primitive->convert == keeping_comparison &&
           find_function(converter, form->car->symbol) == NULL;
}
