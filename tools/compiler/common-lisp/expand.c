/* The walk over forms, and the special forms that neither bind, define nor jump. */
#include "tools/compiler/common-lisp/expand.h"

#include "asm/syntax/printer.h"
#include "tools/compiler/common-lisp/evaluate.h"

Context context_leave(Front *front, Position position) {
    Context context = {front->scope, front->where};
    front->scope = NULL;
    front->where = position;
    return context;
}

void context_return(Front *front, Context context) {
    front->scope = context.scope;
    front->where = context.where;
}

Datum *require_list(Front *front, Datum *datum, const char *what) {
    if (datum_length(datum) < 0) {
        FRONT_FAIL(front, datum, "%s must be a list, not `%s`", what,
                   datum_brief(front->workspace, datum));
    }
    return datum;
}

Datum *require_symbol(Front *front, Datum *datum, const char *what) {
    if (datum->kind != DATUM_SYMBOL) {
        FRONT_FAIL(front, datum, "%s must be a symbol, not `%s`", what,
                   datum_brief(front->workspace, datum));
    }
    return datum;
}

static Datum *symbol_macro(Front *front, const Datum *symbol) {
    const Scope *scope = scope_find_variable(front, symbol);
    if (scope) {
        return scope->kind == SCOPE_SYMBOL_MACRO ? scope->expansion : NULL;
    }
    return front_name(front, symbol->symbol)->symbol_macro;
}

Datum *expand_macro_once(Front *front, Datum *form) {
    if (form->kind == DATUM_SYMBOL) {
        return symbol_macro(front, form);
    }
    if (form->kind != DATUM_CONS || form->car->kind != DATUM_SYMBOL) {
        return NULL;
    }
    Function *function = function_find(front, form->car);
    return function && function->macro ? evaluate_macro(front, function, form) : NULL;
}

/* One of these, such as `pi`, stands for its value, so that the warning names the program's line.
 */
static bool is_double_constant(const GlobalVariable *global) {
    const Node *initial = global->initial;
    return global->library && global->constant && initial && initial->kind == NODE_CONSTANT &&
           initial->datum->kind == DATUM_FLOAT && initial->datum->is_double;
}

static Node *expand_symbol(Front *front, Datum *symbol) {
    if (symbol->symbol->keyword || datum_is_nil(symbol) || symbol->symbol == front->t->symbol) {
        return node_constant(front, symbol);
    }
    Datum *expansion = symbol_macro(front, symbol);
    if (expansion) {
        return expand(front, expansion);
    }
    const Scope *scope = scope_find_variable(front, symbol);
    if (scope && scope->kind == SCOPE_VARIABLE) {
        return node_variable(front, scope->variable);
    }
    const Name *name = front_name(front, symbol->symbol);
    if (name->refused_variable && !name->variable) {
        return expand(front, refusal_form(front, symbol, name->refused_variable));
    }
    GlobalVariable *global = global_find(front, symbol);
    return is_double_constant(global) ? node_constant(front, global->initial->datum)
                                      : node_on_global(node_new(front, NODE_GLOBAL), global);
}

static Node *expand_special(Front *front, Datum *form) {
    const SpecialForm *special = front_name(front, form->car->symbol)->special_form;
    ptrdiff_t count = datum_length(form->cdr);
    if (count < special->least) {
        FRONT_FAIL(front, form, "`%s` needs at least %d operand%s", special->name, special->least,
                   special->least == 1 ? "" : "s");
    }
    if (special->most >= 0 && count > special->most) {
        FRONT_FAIL(front, datum_nth(form, (size_t)special->most + 1),
                   "`%s` takes at most %d operand%s", special->name, special->most,
                   special->most == 1 ? "" : "s");
    }
    return special->expand(front, form);
}

/* Whether the forms in the body of this one are at the top level if it is. */
static bool keeps_top_level(const Datum *form) {
    return datum_is_form(form, "progn") || datum_is_form(form, "locally") ||
           datum_is_form(form, "macrolet") || datum_is_form(form, "symbol-macrolet") ||
           datum_is_form(form, "eval-when");
}

static Node *expand_compound(Front *front, Datum *form) {
    require_list(front, form, "a form");
    bool named = form->car->kind == DATUM_SYMBOL;
    Function *function = named ? function_find(front, form->car) : NULL;
    if (function && function->macro) {
        return expand(front, evaluate_macro(front, function, form));
    }
    bool special = named && !function;
    bool top_level = front->top_level;
    front->top_level = top_level && special && keeps_top_level(form);
    Node *node = special ? expand_special(front, form) : expand_call(front, form);
    front->top_level = top_level;
    return node;
}

typedef struct {
    Datum *form;
    Node *node;
} Expansion;

static void run_expansion(Front *front, void *context) {
    Expansion *expansion = context;
    expansion->node = expand_compound(front, expansion->form);
}

/* A try is heavy on a browser's small stack, so a form deeper than this fails with its parent. */
enum { TRIES_MAX = 256 };

/* A form of the program's that fails becomes a trap. */
static Node *expand_or_defer(Front *front, Datum *form) {
    if (front->tries >= TRIES_MAX) {
        return expand_compound(front, form);
    }
    Expansion expansion = {form, NULL};
    Failure *failure = front_try(front, run_expansion, &expansion);
    if (failure && !failure->refusal && front_in_library(front)) {
        failure_raise(front, failure);
    }
    return failure ? expand_compound(front, failure_defer(front, failure)) : expansion.node;
}

Node *expand(Front *front, Datum *form) {
    Context outer = {front->scope, front->where};
    front->where = front_position(front, form);
    front_descend(front);
    Node *node = form->kind == DATUM_SYMBOL ? expand_symbol(front, form)
                 : form->kind == DATUM_CONS ? expand_or_defer(front, form)
                                            : node_constant(front, form);
    front_ascend(front);
    context_return(front, outer);
    return node;
}

Node *expand_parts(Front *front, NodeKind kind, Datum *forms) {
    Node *node = node_new(front, kind);
    for (; forms->kind == DATUM_CONS; forms = forms->cdr) {
        node_add(front, node, expand(front, forms->car));
    }
    return node;
}

Node *expand_forms(Front *front, Datum *forms) {
    if (forms->kind != DATUM_CONS) {
        return node_constant(front, front->nil);
    }
    return forms->cdr->kind == DATUM_CONS ? expand_parts(front, NODE_SEQUENCE, forms)
                                          : expand(front, forms->car);
}

static Node *expand_quote(Front *front, Datum *form) {
    return node_constant(front, form->cdr->car);
}

static Node *expand_backquote(Front *front, Datum *form) {
    return expand(front, backquote_expand(front, form->cdr->car));
}

static Node *expand_progn(Front *front, Datum *form) {
    return expand_forms(front, form->cdr);
}

static Node *expand_the(Front *front, Datum *form) {
    return expand(front, datum_nth(form, 2));
}

/* Old programs declare at the top level, and through macros. */
static Node *expand_misplaced_declare(Front *front, Datum *form) {
    if (front->scope &&
        body_parse(front, DATUM_LIST(front->workspace, front->where, form)).specials.count) {
        FRONT_FAIL(front, form, "`special` may be declared only at the start of a body");
    }
    return expand(
        front, datum_cons(front->workspace, front->where, front_word(front, "declaim"), form->cdr));
}

static Node *expand_assignment(Front *front, Datum *symbol, Datum *value) {
    Datum *place = symbol_macro(front, require_symbol(front, symbol, "what `setq` assigns"));
    if (place) {
        return expand(front, DATUM_LIST(front->workspace, front->where, front_word(front, "setf"),
                                        place, value));
    }
    Node *read = expand_symbol(front, symbol);
    if (read->kind == NODE_CONSTANT || (read->kind == NODE_GLOBAL && read->global->constant)) {
        FRONT_FAIL(front, symbol, "`%s` is a constant, and cannot be assigned",
                   symbol->symbol->name);
    }
    if (read->kind == NODE_CALL) {
        return read; /* the variable is refused */
    }
    if (read->kind == NODE_VARIABLE) {
        read->kind = NODE_SET;
    } else {
        read->kind = NODE_SET_GLOBAL;
        read->global->changes = true;
    }
    node_add(front, read, expand(front, value));
    return read;
}

static Node *expand_setq(Front *front, Datum *form) {
    if (datum_length(form->cdr) % 2) {
        FRONT_FAIL(front, form, "`setq` takes pairs of a variable and a value");
    }
    Node *sequence = node_new(front, NODE_SEQUENCE);
    for (Datum *at = form->cdr; at->kind == DATUM_CONS; at = at->cdr->cdr) {
        node_add(front, sequence, expand_assignment(front, at->car, at->cdr->car));
    }
    return sequence->parts.count ? sequence : node_constant(front, front->nil);
}

static Node *expand_value_list(Front *front, Datum *form) {
    return expand_parts(front, NODE_VALUE_LIST, form->cdr);
}

static Node *expand_prog1(Front *front, Datum *form) {
    Node *first = expand(front, form->cdr->car);
    return NODE_OF(front, NODE_PROG1, first, expand_forms(front, form->cdr->cdr));
}

/* (%setf NAME value argument...) calls the function or macro (setf NAME). */
static Node *expand_setter_call(Front *front, Datum *form) {
    Datum *name =
        DATUM_LIST(front->workspace, front->where, front_word(front, "setf"), form->cdr->car);
    Datum *setter = function_name(front, name);
    const Refusal *refusal = front_name(front, form->cdr->car->symbol)->refused_operator;
    if (refusal && !front_name(front, form->cdr->car->symbol)->claimed &&
        !front_name(front, setter->symbol)->claimed && !scope_find_function(front, setter)) {
        return expand(front, refusal_form(front, form->cdr->car, refusal));
    }
    return expand(front, datum_cons(front->workspace, front->where, setter, form->cdr->cdr));
}

/* (%linear COUNT (word...) argument...) is the Linear Lisp form (word... argument...), which gives
 * COUNT values; nil if it never returns. */
static Node *expand_linear(Front *front, Datum *form) {
    const Datum *count = form->cdr->car;
    bool counted = count->kind == DATUM_INTEGER && count->integer >= 0 && count->integer <= 16;
    Datum *spelling = require_list(front, datum_nth(form, 2), "the form of `%linear`");
    if (datum_is_nil(spelling)) {
        FRONT_FAIL(front, form, "`%%linear` needs the name of a form");
    }
    for (Datum *at = spelling; at->kind == DATUM_CONS; at = at->cdr) {
        require_symbol(front, at->car, "a word of `%linear`");
    }
    Primitive *primitive = ARENA_NEW(front->arena, Primitive);
    *primitive = (Primitive){.kind = PRIMITIVE_OTHER,
                             .name = datum_brief(front->workspace, spelling),
                             .results = counted ? (int)count->integer : VALUES_NEVER,
                             .traits = STORES,
                             .spelling = spelling};
    Node *node = expand_parts(front, NODE_PRIMITIVE, form->cdr->cdr->cdr);
    node->primitive = primitive;
    return node;
}

/* (%globally form) is the form as it would be outside every lexical binding. */
static Node *expand_globally(Front *front, Datum *form) {
    front->scope = NULL;
    return expand(front, form->cdr->car);
}

/* (%vouch (guard form)) is the form, whose value is known to pass the guard. */
static Node *expand_vouch(Front *front, Datum *form) {
    Node *call = expand(front, form->cdr->car);
    call->vouched = call->kind == NODE_CALL;
    return call;
}

static Node *expand_if_reached(Front *front, Datum *form) {
    Name *name = front_name(front, require_symbol(front, form->cdr->car, "a feature")->symbol);
    return node_calling(expand_parts(front, NODE_IF_REACHED, form->cdr->cdr),
                        library_function(front, name));
}

static Node *expand_if_expanding(Front *front, Datum *form) {
    return expand_parts(front, NODE_IF_REACHED, form->cdr);
}

const SpecialForm basic_forms[] = {{"quote", expand_quote, 1, 1},
                                   {"function", expand_function, 1, 1},
                                   {"progn", expand_progn, 0, -1},
                                   {"the", expand_the, 2, 2},
                                   {"declare", expand_misplaced_declare, 0, -1},
                                   {"setq", expand_setq, 0, -1},
                                   {"multiple-value-list", expand_value_list, 1, 1},
                                   {"multiple-value-prog1", expand_prog1, 1, -1},
                                   {"%quasiquote", expand_backquote, 1, 1},
                                   {"%setf", expand_setter_call, 2, -1},
                                   {"%linear", expand_linear, 2, -1},
                                   {"%globally", expand_globally, 1, 1},
                                   {"%vouch", expand_vouch, 1, 1},
                                   {"%if-reached", expand_if_reached, 3, 3},
                                   {"%if-expanding", expand_if_expanding, 2, 2},
                                   {NULL, NULL, 0, 0}};

void expand_open(Front *front) {
    const SpecialForm *tables[] = {basic_forms, binding_forms, control_forms, defining_forms};
    for (size_t i = 0; i < sizeof tables / sizeof tables[0]; i++) {
        for (const SpecialForm *form = tables[i]; form->name; form++) {
            front_named(front, form->name)->special_form = form;
        }
    }
}
