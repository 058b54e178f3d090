#include "tools/compiler/common-lisp/reach.h"

#include "tools/compiler/common-lisp/change.h"
#include "tools/compiler/common-lisp/expand.h"
#include "tools/compiler/common-lisp/sequel.h"

#include <string.h>

/* A form for programs that use some function, until this one is found to. */
typedef struct {
    Node *node;
    const Function *owner;
} Conditional;

typedef struct Reach {
    FunctionList functions; /* all that are reached, in that order */
    size_t walked;
    size_t counted;
    LIST(Conditional) conditionals;
} Reach;

static void walk(Front *front, Node *node, const Function *owner);

static void reach_function(Front *front, Function *function) {
    if (!function->reached) {
        function->reached = true;
        LIST_PUSH(front->arena, &front->reach->functions, function);
        sequel_note_reached(front, function);
    }
}

static void walk_function(Front *front, Function *function) {
    for (size_t i = 0; i < function->parameters.count; i++) {
        const Parameter *parameter = &function->parameters.items[i];
        parameter->variable->owner = function;
        if (parameter->fallback) {
            constant_prepare(front, node_constant(front, parameter->fallback));
        }
    }
    walk(front, function->body, function);
}

static void reach_global(Front *front, GlobalVariable *global) {
    if (global->library && !global->reached) {
        global->reached = true;
        walk(front, global->initial, NULL);
        LIST_PUSH(front->arena, &front->preset, global);
    }
    global->reached = true;
}

static void make_restorer(Front *front, GlobalVariable *global) {
    Variable *old = variable_new(front, NULL);
    Function *restorer = function_new(front, symbol_intern(front->workspace, "%restore"));
    restorer->library = true;
    restorer->required = 1;
    LIST_PUSH(front->arena, &restorer->parameters, (Parameter){.variable = old});
    restorer->body =
        node_on_global(NODE_OF(front, NODE_SET_GLOBAL, node_variable(front, old)), global);
    global->restorer = restorer;
    reach_function(front, restorer);
}

static bool is_symbol(const Node *node) {
    return node->kind == NODE_CONSTANT && node->datum->kind == DATUM_SYMBOL &&
           !node->datum->symbol->uninterned;
}

/* Walks a form whose value is at most compared or shown. If that is a symbol, as the value of a
 * definition is, nothing can call it, so it need not count as quoted. */
static void walk_for_effect(Front *front, Node *node, const Function *owner) {
    if (node->kind == NODE_SEQUENCE) {
        for (size_t i = 0; i < node->parts.count; i++) {
            walk_for_effect(front, node_part(node, i), owner);
        }
    } else if (!is_symbol(node)) {
        walk(front, node, owner);
    }
}

void reach_feature(Front *front, const char *name) {
    reach_function(front, library_require(front, name));
}

/* The printer leaves out the kinds of data that a program cannot make. */
static void reach_kinds(Front *front, PrimitiveKind kind) {
    if (kind == PRIMITIVE_FLOAT || kind == PRIMITIVE_SQRT) {
        reach_feature(front, "%makes-floats");
    } else if (kind == PRIMITIVE_AS_BOX) {
        reach_feature(front, "%makes-boxes");
    } else if (kind == PRIMITIVE_RATIO) {
        reach_feature(front, "%makes-ratios");
    }
}

static void reach_mark(Front *front, Function *function) {
    if (!function->mark && function->body) {
        function->mark = global_new(front, symbol_generate(front->workspace, "defined"));
        function->mark->declared = function->mark->changes = true;
    }
}

static void walk_subject(Front *front, Node *node, const Function *owner) {
    switch (node->kind) {
    case NODE_VARIABLE:
    case NODE_SET:
        node->variable->assigned |= node->kind == NODE_SET;
        node->variable->captured |= node->variable->owner != owner;
        break;
    case NODE_BIND:
        for (size_t i = 0; i < node->variables.count; i++) {
            node->variables.items[i]->owner = owner;
        }
        break;
    case NODE_BIND_SPECIAL:
    case NODE_GLOBAL:
    case NODE_SET_GLOBAL:
    case NODE_BOUNDP:
        if (node->kind == NODE_BIND_SPECIAL && !node->global->restorer) {
            make_restorer(front, node->global);
        }
        node->global->read |= node->kind == NODE_GLOBAL;
        reach_global(front, node->global);
        break;
    case NODE_LOCAL:
        for (size_t i = 0; i < node->functions.count; i++) {
            reach_function(front, node->functions.items[i]);
            walk_function(front, node->functions.items[i]);
        }
        break;
    case NODE_CALL:
    case NODE_FUNCTION:
    case NODE_DEFUN:
        reach_function(front, node->function);
        if (node->function->cell) {
            reach_global(front, node->function->cell);
        }
        break;
    case NODE_FBOUNDP:
        reach_mark(front, node->function);
        break;
    case NODE_PRIMITIVE:
        if (!node->primitive->spelling) {
            FRONT_FAIL(front, NULL, "`%s` works only in a macro", node->primitive->name);
        }
        reach_kinds(front, node->primitive->kind);
        break;
    default:
        break;
    }
}

static void walk(Front *front, Node *node, const Function *owner) {
    front->where = node->position;
    if (node->kind == NODE_IF_REACHED) {
        if (node->function) {
            LIST_PUSH(front->arena, &front->reach->conditionals, (Conditional){node, owner});
            if (sequel_assumes(front, node->function)) {
                reach_function(front, node->function);
            }
        }
        walk(front, node_part(node, 1), owner);
        return;
    }
    if (node->kind == NODE_CONSTANT) {
        constant_prepare(front, node);
    }
    bool deeper = node->kind != NODE_SEQUENCE && node->kind != NODE_BIND;
    if (deeper) {
        front_descend(front);
    }
    walk_subject(front, node, owner);
    for (size_t i = 0; i < node->parts.count; i++) {
        if ((node->kind == NODE_PRIMITIVE && node->primitive->traits & TRUTH) ||
            (node->kind == NODE_SEQUENCE && i + 1 < node->parts.count)) {
            walk_for_effect(front, node_part(node, i), owner);
        } else {
            walk(front, node_part(node, i), owner);
        }
    }
    if (deeper) {
        front_ascend(front);
    }
}

static int joined(int left, int right) {
    if (left == VALUES_NEVER || right == VALUES_NEVER) {
        return left == VALUES_NEVER ? right : left;
    }
    return left == right ? left : VALUES_ANY;
}

/* With a `caller`, also records whose counts this one depends on. */
static int tail_values(Front *front, const Node *node, Function *caller) {
    if (caller && node->destroys_variable) {
        caller->change.permitted = node->destroyer;
    }
    switch (node->kind) {
    case NODE_IF:
        return joined(tail_values(front, node_part(node, 1), caller),
                      tail_values(front, node_part(node, 2), caller));
    case NODE_IF_REACHED:
        return tail_values(front, reach_choice(node), caller);
    case NODE_SEQUENCE:
        return tail_values(front, node_last(node), caller);
    case NODE_PROG1:
        return tail_values(front, node_part(node, 0), caller);
    case NODE_BLOCK: {
        int count = tail_values(front, node_part(node, 0), caller);
        for (size_t i = 0; i < node->target->exits.count; i++) {
            const Node *exit = node->target->exits.items[i];
            count = joined(count, tail_values(front, node_part(exit, 0), caller));
        }
        return count;
    }
    case NODE_RETURN:
    case NODE_GO:
        return VALUES_NEVER;
    case NODE_CALL:
        if (caller) {
            LIST_PUSH(front->arena, &node->function->tail_callers, caller);
        }
        return node->function->cell ? VALUES_ANY : node->function->results;
    case NODE_PRIMITIVE:
        return node->primitive->results;
    case NODE_VALUES:
        return (int)node->parts.count;
    case NODE_FUNCALL:
    case NODE_APPLY:
    case NODE_VALUES_LIST:
        return VALUES_ANY;
    default:
        return 1;
    }
}

int reach_value_count(Front *front, const Node *node) {
    return tail_values(front, node, NULL);
}

/* A count only ever rises, from none to one number to any, so each function is raised twice at
 * most. */
static void raise_count(Front *front, Function *function, int count) {
    FunctionList raised = {0};
    function->results = joined(function->results, count);
    LIST_PUSH(front->arena, &raised, function);
    while (raised.count) {
        const Function *callee = raised.items[--raised.count];
        for (size_t i = 0; i < callee->tail_callers.count; i++) {
            Function *caller = callee->tail_callers.items[i];
            if (joined(caller->results, callee->results) != caller->results) {
                caller->results = joined(caller->results, callee->results);
                LIST_PUSH(front->arena, &raised, caller);
            }
        }
    }
}

static bool walk_conditionals(Front *front) {
    Reach *reach = front->reach;
    bool any = false;
    for (size_t i = 0; i < reach->conditionals.count; i++) {
        Conditional conditional = reach->conditionals.items[i];
        if (conditional.node && conditional.node->function->reached) {
            reach->conditionals.items[i].node = NULL;
            walk(front, node_part(conditional.node, 0), conditional.owner);
            any = true;
        }
    }
    return any;
}

static void reach_finish(Front *front) {
    Reach *reach = front->reach;
    do {
        for (; reach->walked < reach->functions.count; reach->walked++) {
            Function *function = reach->functions.items[reach->walked];
            if (function->library) {
                library_expand(front, function);
                walk_function(front, function);
            }
        }
    } while (walk_conditionals(front));
    for (; reach->counted < reach->functions.count; reach->counted++) {
        Function *function = reach->functions.items[reach->counted];
        if (function->body) {
            raise_count(front, function, tail_values(front, function->body, function));
        }
    }
}

Function *reach_helper(Front *front, const char *name) {
    Function *function = library_require(front, name);
    Position where = front->where;
    reach_function(front, function);
    reach_finish(front);
    front->where = where;
    return function;
}

bool reach_has(Front *front, const char *name) {
    return library_require(front, name)->reached;
}

bool reach_throws(Front *front) {
    return reach_has(front, "%throw");
}

static void walk_root(Front *front, void *function) {
    reach_function(front, function);
    walk_function(front, function);
}

static void walk_form(Front *front, void *form) {
    reach_function(front, form);
    walk_for_effect(front, ((Function *)form)->body, form);
}

static void quote_name(Front *front, const Symbol *symbol) {
    if (!symbol->uninterned && !strchr(symbol->name + 1, '%')) {
        Datum *datum = datum_symbol(front->workspace, (Position){0}, symbol);
        constant_prepare(front, node_constant(front, datum));
    }
}

static void quote_own_names(Front *front) {
    for (size_t i = 0; i < front->functions.count; i++) {
        quote_name(front, front->functions.items[i]->name);
    }
    for (size_t i = 0; i < front->globals.count; i++) {
        quote_name(front, front->globals.items[i]->name);
    }
}

/* What a calculator or a small interpreter calls by the symbols in its input. */
static void quote_usual_functions(Front *front) {
    static const char usual[] = "+ - * / = /= < > <= >= 1+ 1- min max abs mod rem "
                                "car cdr cons list first rest atom null not eq eql equal";
    for (const Datum *at = front_words(front, usual); at->kind == DATUM_CONS; at = at->cdr) {
        quote_name(front, at->car->symbol);
    }
}

/* A program can call a symbol, or ask for its value, only if it has the symbol as data. With
 * `intern` or `read` it has all of its own. */
static void find_named_functions(Front *front) {
    bool reads = reach_has(front, "read") || reach_has(front, "read-from-string") ||
                 reach_has(front, "read-preserving-whitespace") ||
                 reach_has(front, "read-delimited-list");
    if (reads || reach_has(front, "intern") || reach_has(front, "find-symbol")) {
        reach_feature(front, "%finds-symbols");
        reach_feature(front, "%names-functions");
        quote_own_names(front);
    }
    if (reads) {
        quote_usual_functions(front);
    }
    for (size_t i = 0; i < front->quoted.count; i++) {
        const Name *name = front->quoted.items[i];
        if (name->own || name->primitive || name->function_place.source || name->refused_operator ||
            accessor_path(name->symbol)) {
            reach_feature(front, "%names-functions");
        }
    }
}

void reach_program(Front *front) {
    front->reach = ARENA_NEW(front->arena, Reach);
    sequel_reach(front);
    for (size_t i = 0; i < front->functions.count && !front->exhausted; i++) {
        if (front->functions.items[i]->body) {
            front_attempt(front, walk_root, front->functions.items[i]);
        }
    }
    for (size_t i = 0; i < front->forms.count && !front->exhausted; i++) {
        front_attempt(front, walk_form, front->forms.items[i].function);
    }
    if (front->workspace->messages.errors) {
        front_abandon(front);
    }
    find_named_functions(front);
    reach_finish(front);
    change_find_callers(front);
}

Datum *global_literal(const GlobalVariable *global) {
    const Node *initial = global->initial;
    bool literal = !global->changes && initial && initial->kind == NODE_CONSTANT &&
                   datum_is_immediate(initial->datum);
    return literal ? initial->datum : NULL;
}
