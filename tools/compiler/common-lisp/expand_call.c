/* What the name of a function means, and calls. */
#include "asm/syntax/printer.h"
#include "tools/compiler/common-lisp/change.h"
#include "tools/compiler/common-lisp/evaluate.h"
#include "tools/compiler/common-lisp/expand.h"

#include <string.h>

const char *accessor_path(const Symbol *symbol) {
    static const char *const ordinals[] = {"first", "second",  "third",  "fourth", "fifth",
                                           "sixth", "seventh", "eighth", "ninth",  "tenth"};
    static const char *const paths[] = {"ar",         "adr",        "addr",     "adddr",
                                        "addddr",     "adddddr",    "addddddr", "adddddddr",
                                        "addddddddr", "adddddddddr"};
    const char *name = symbol->name;
    size_t letters = name[0] == 'c' ? strspn(name + 1, "ad") : 0;
    if (letters >= 1 && letters <= 4 && strcmp(name + 1 + letters, "r") == 0) {
        return name + 1;
    }
    for (size_t i = 0; i < sizeof ordinals / sizeof ordinals[0]; i++) {
        if (strcmp(name, ordinals[i]) == 0) {
            return paths[i];
        }
    }
    return strcmp(name, "rest") == 0 ? "dr" : NULL;
}

Function *function_new(Front *front, const Symbol *name) {
    Function *function = ARENA_NEW(front->arena, Function);
    function->name = name;
    function->position = front->where;
    function->results = VALUES_NEVER;
    return function;
}

Datum *function_name(Front *front, Datum *name) {
    if (!datum_is_form(name, "setf") || datum_length(name) != 2) {
        return require_symbol(front, name, "the name of a function");
    }
    const Datum *symbol = require_symbol(front, name->cdr->car, "the name of a place");
    return datum_symbol(front->workspace, symbol->position,
                        front_setf_symbol(front, symbol->symbol));
}

Function *function_of_program(Front *front, Name *name) {
    if (!name->own) {
        name->own = function_new(front, name->symbol);
        LIST_PUSH(front->arena, &front->functions, name->own);
    }
    return name->own;
}

Function *function_find(Front *front, const Datum *symbol) {
    bool library = datum_from_library(symbol) || symbol->is_standard;
    for (const Scope *scope = scope_find_function(front, symbol); scope; scope = scope->hidden) {
        if (!library || datum_from_library(scope->name)) {
            return scope->function;
        }
    }
    Name *name = front_name(front, symbol->symbol);
    if (!library && name->claimed) {
        return function_of_program(front, name);
    }
    if (name->special_form) {
        return NULL;
    }
    Function *function = library_function(front, name);
    return function ? function : function_of_program(front, name);
}

static const Refusal *refusal_of(Front *front, const Function *function) {
    return function->library ? front_name(front, function->name)->refused_operator : NULL;
}

Node *expand_function(Front *front, Datum *form) {
    Datum *operand = form->cdr->car;
    if (datum_is_form(operand, "lambda")) {
        return expand_lambda(front, require_list(front, operand, "a lambda")->cdr);
    }
    Datum *symbol = function_name(front, operand);
    Function *function = function_find(front, symbol);
    if (!function || function->macro) {
        FRONT_FAIL(front, operand, "`%s` is a macro or a special form, not a function",
                   datum_brief(front->workspace, operand));
    }
    if (refusal_of(front, function)) {
        return expand_lambda(
            front, DATUM_LIST(front->workspace, front->where, front_words(front, "&rest arguments"),
                              refusal_form(front, symbol, refusal_of(front, function))));
    }
    return node_calling(node_new(front, NODE_FUNCTION), function);
}

/* ((lambda ...) argument...) is a let, if its parameters are plain. */
static Node *expand_lambda_call(Front *front, Datum *lambda, Datum *arguments) {
    DatumList bindings = {0};
    Datum *parameter = datum_length(lambda) >= 2 ? lambda->cdr->car : front->t;
    Datum *argument = arguments;
    while (parameter->kind == DATUM_CONS && argument->kind == DATUM_CONS &&
           parameter->car->kind == DATUM_SYMBOL && parameter->car->symbol->name[0] != '&') {
        Datum *binding = DATUM_LIST(front->workspace, front->where, parameter->car, argument->car);
        LIST_PUSH(front->arena, &bindings, binding);
        parameter = parameter->cdr;
        argument = argument->cdr;
    }
    if (!datum_is_nil(parameter) || !datum_is_nil(argument)) {
        return expand_parts(front, NODE_FUNCALL,
                            datum_cons(front->workspace, front->where, lambda, arguments));
    }
    Datum *head[] = {front_word(front, "let"), datum_list(front->workspace, front->where,
                                                          bindings.items, bindings.count, NULL)};
    return expand(front, datum_list(front->workspace, front->where, head, 2, lambda->cdr->cdr));
}

/* `operands` are those of funcall or apply. The function may be given as a symbol. */
static Node *expand_indirect(Front *front, NodeKind kind, Datum *operands) {
    Datum *callee = operands->car;
    if (kind == NODE_FUNCALL && datum_is_form(callee, "function") && datum_length(callee) == 2) {
        Datum *named = callee->cdr->car;
        if (datum_is_form(named, "lambda")) {
            return expand_lambda_call(front, named, operands->cdr);
        }
        expand(front, callee);
        return expand(front, datum_cons(front->workspace, front->where, function_name(front, named),
                                        operands->cdr));
    }
    if (kind == NODE_FUNCALL && datum_is_form(callee, "lambda")) {
        return expand_lambda_call(front, callee, operands->cdr);
    }
    Node *node = expand_parts(front, kind, operands);
    const Node *given = node_part(node, 0);
    bool symbol = given->kind == NODE_CONSTANT && given->datum->kind == DATUM_SYMBOL;
    node->parts.items[0] =
        node_calling(NODE_OF(front, NODE_CALL, node_part(node, 0)),
                     library_require(front, symbol ? "symbol-function" : "%function"));
    return node;
}

static Node *expand_accessor(Front *front, const char *path, Datum *operand) {
    Node *node = expand(front, operand);
    for (size_t i = strlen(path) - 1; i-- > 0;) {
        node = node_applying(front, NODE_OF(front, NODE_PRIMITIVE, node),
                             path[i] == 'a' ? PRIMITIVE_CAR : PRIMITIVE_CDR);
    }
    return node;
}

/* A quotient that meets a float is a float at once, and the ratio need not be made. */
static Datum *quotients_as_floats(Front *front, const Datum *form) {
    const Datum *first = datum_nth(form, 1);
    const Datum *second = datum_nth(form, 2);
    bool arithmetic =
        datum_is(form->car, "+") || datum_is(form->car, "-") || datum_is(form->car, "*");
    if (!arithmetic || !second || (first->kind != DATUM_FLOAT && second->kind != DATUM_FLOAT)) {
        return form->cdr;
    }
    DatumList operands = {0};
    for (Datum *at = form->cdr; at->kind == DATUM_CONS; at = at->cdr) {
        Datum *operand = at->car;
        if (datum_is_form(operand, "/")) {
            operand =
                DATUM_LIST(front->workspace, front->where, front_word(front, "float"), operand);
        }
        LIST_PUSH(front->arena, &operands, operand);
    }
    return datum_list(front->workspace, front->where, operands.items, operands.count, NULL);
}

/* A call of the library's function that is a node of another kind; else NULL. */
static Node *open_code(Front *front, const Name *name, Datum *form) {
    Datum *arguments = quotients_as_floats(front, form);
    size_t count = (size_t)datum_length(arguments);
    const Primitive *primitive = name->primitive;
    if (primitive && (count == primitive->arguments ||
                      (count > primitive->arguments && primitive->traits & (FOLDS | VARIADIC)))) {
        return node_applying(front, expand_parts(front, NODE_PRIMITIVE, arguments),
                             primitive->kind);
    }
    if (count == 1 && accessor_path(name->symbol)) {
        return expand_accessor(front, accessor_path(name->symbol), arguments->car);
    }
    if (datum_is(form->car, "values")) {
        return expand_parts(front, NODE_VALUES, arguments);
    }
    if (count == 1 && datum_is(form->car, "values-list")) {
        return expand_parts(front, NODE_VALUES_LIST, arguments);
    }
    if (count >= 1 && datum_is(form->car, "%funcall")) {
        return expand_parts(front, NODE_FUNCALL, arguments);
    }
    if (count >= 1 && datum_is(form->car, "funcall")) {
        return expand_indirect(front, NODE_FUNCALL, arguments);
    }
    if (count >= 2 && datum_is(form->car, "apply")) {
        return expand_indirect(front, NODE_APPLY, arguments);
    }
    return NULL;
}

static Node *expand_library_call(Front *front, Function *function, Datum *form) {
    Name *name = front_name(front, function->name);
    if (name->refused_operator) {
        /* It may be a macro, so its operands are left alone. */
        return expand(front, refusal_form(front, form->car, name->refused_operator));
    }
    Node *node = open_code(front, name, form);
    if (node) {
        return node;
    }
    Function *rewriter = library_rewriter(front, name);
    Datum *better = rewriter ? evaluate_rewriter(front, rewriter, form) : NULL;
    node = better ? expand(front, better)
                  : node_calling(expand_parts(front, NODE_CALL, form->cdr), function);
    change_note_call(front, node, form);
    return node;
}

Node *expand_call(Front *front, Datum *form) {
    if (datum_is_form(form->car, "lambda")) {
        return expand_lambda_call(front, form->car, form->cdr);
    }
    Function *function =
        function_find(front, require_symbol(front, form->car, "the first element of a form"));
    return function->library ? expand_library_call(front, function, form)
                             : node_calling(expand_parts(front, NODE_CALL, form->cdr), function);
}
