/* Lambda lists, declarations, and the forms that bind. */
#include "asm/syntax/printer.h"
#include "tools/compiler/common-lisp/change.h"
#include "tools/compiler/common-lisp/expand.h"

static void note_specials(Front *front, Datum *declaration, Body *body) {
    for (Datum *at = require_list(front, declaration, "a declaration")->cdr; at->kind == DATUM_CONS;
         at = at->cdr) {
        if (!datum_is_form(at->car, "special")) {
            continue;
        }
        for (Datum *name = at->car->cdr; name->kind == DATUM_CONS; name = name->cdr) {
            global_find(front, require_symbol(front, name->car, "a variable"))->declared = true;
            LIST_PUSH(front->arena, &body->specials, name->car);
        }
    }
}

Body body_parse(Front *front, Datum *forms) {
    Body body = {0};
    for (; forms->kind == DATUM_CONS; forms = forms->cdr) {
        if (datum_is_form(forms->car, "declare")) {
            note_specials(front, forms->car, &body);
        } else if (forms->car->kind != DATUM_STRING || forms->cdr->kind != DATUM_CONS) {
            break;
        }
    }
    body.forms = forms;
    return body;
}

static void declare_specials(Front *front, const Body *body) {
    for (size_t i = 0; i < body->specials.count; i++) {
        scope_push(front, SCOPE_SPECIAL, body->specials.items[i]);
    }
}

static Node *sequence_end(Front *front, Node *sequence, Node *last) {
    node_add(front, sequence, last);
    return sequence->parts.count == 1 ? last : sequence;
}

Node *body_expand(Front *front, const Body *body, Node *sequence) {
    declare_specials(front, body);
    return sequence_end(front, sequence, expand_forms(front, body->forms));
}

/* The global that a binding of the symbol binds, if it is special. The program's special variables
 * mean nothing to the library. */
static GlobalVariable *special_binding(Front *front, const Body *body, const Datum *symbol) {
    GlobalVariable *global = library_variable(front, front_name(front, symbol->symbol));
    for (size_t i = 0; i < body->specials.count; i++) {
        if (body->specials.items[i]->symbol == symbol->symbol) {
            return global;
        }
    }
    return global && global->special && (global->library || !datum_from_library(symbol)) ? global
                                                                                         : NULL;
}

Variable *variable_new(Front *front, Datum *symbol) {
    Variable *variable = ARENA_NEW(front->arena, Variable);
    if (symbol && !require_symbol(front, symbol, "a variable")->symbol->uninterned) {
        variable->name = symbol->symbol;
    }
    return variable;
}

void variable_declare(Front *front, const Body *body, Node *sequence, Datum *symbol,
                      Variable *variable) {
    GlobalVariable *global = special_binding(front, body, symbol);
    if ((global && global->constant) || symbol->symbol->keyword || datum_is_nil(symbol) ||
        datum_is(symbol, "t")) {
        FRONT_FAIL(front, symbol, "`%s` is a constant, and cannot be bound", symbol->symbol->name);
    }
    if (!global) {
        const Refusal *refusal = refusal_to_set(front, symbol);
        if (refusal) {
            node_add(front, sequence, expand(front, refusal_form(front, symbol, refusal)));
        }
        scope_push(front, SCOPE_VARIABLE, symbol)->variable = variable;
        return;
    }
    global->changes = true;
    scope_push(front, SCOPE_SPECIAL, symbol);
    Node *binding = NODE_OF(front, NODE_BIND_SPECIAL, node_variable(front, variable));
    node_add(front, sequence, node_on_global(binding, global));
}

void sequence_bind(Front *front, Node *sequence, Variable *variable, Node *value) {
    Node *binding = NODE_OF(front, NODE_BIND, value);
    LIST_PUSH(front->arena, &binding->variables, variable);
    node_add(front, sequence, binding);
}

static Variable *bind_and_declare(Front *front, const Body *body, Node *sequence, Datum *symbol,
                                  Node *value) {
    Variable *variable = variable_new(front, symbol);
    sequence_bind(front, sequence, variable, value);
    variable_declare(front, body, sequence, symbol, variable);
    return variable;
}

/* Element `index` of a binding such as (name value), or of a bare name; nil if it has none. */
static Datum *binding_part(Front *front, Datum *binding, size_t index, ptrdiff_t most) {
    if (binding->kind != DATUM_CONS) {
        return index == 0 ? binding : front->nil;
    }
    if (datum_length(require_list(front, binding, "a binding")) > most) {
        FRONT_FAIL(front, binding, "the binding `%s` has too many parts",
                   datum_brief(front->workspace, binding));
    }
    Datum *part = datum_nth(binding, index);
    return part ? part : front->nil;
}

typedef enum { REQUIRED, OPTIONAL, REST, AFTER_REST, KEY, AUXILIARY } Section;

typedef struct {
    Function *function;
    Body body;
    Node *sequence;
    Section section;
} Signature;

static Node *node_is_missing(Front *front, Variable *passed) {
    return node_applying(front,
                         NODE_OF(front, NODE_PRIMITIVE, node_variable(front, passed),
                                 node_constant(front, front->missing)),
                         PRIMITIVE_EQ);
}

/* A default that is a plain constant is the caller's to pass. For any other it passes %missing. */
static void add_defaulted(Front *front, Signature *signature, Datum *binding) {
    Datum *symbol = binding_part(front, binding, 0, 3);
    Parameter parameter = {0};
    if (signature->section == KEY && datum_length(symbol) == 2) {
        parameter.keyword = require_symbol(front, symbol->car, "a keyword")->symbol;
        symbol = symbol->cdr->car;
    }
    parameter.variable = variable_new(front, symbol);
    if (signature->section == KEY && !parameter.keyword) {
        parameter.keyword =
            symbol_from_lisp_name(front->workspace, symbol->symbol->lisp_name, SYMBOL_KEYWORD);
    }
    Node *fallback = expand(front, binding_part(front, binding, 1, 3));
    Datum *supplied = binding_part(front, binding, 2, 3);
    if (fallback->kind == NODE_CONSTANT && datum_is_immediate(fallback->datum) &&
        datum_is_nil(supplied)) {
        parameter.fallback = fallback->datum;
        variable_declare(front, &signature->body, signature->sequence, symbol, parameter.variable);
    } else {
        parameter.fallback = front->missing;
        bind_and_declare(front, &signature->body, signature->sequence, symbol,
                         NODE_OF(front, NODE_IF, node_is_missing(front, parameter.variable),
                                 fallback, node_variable(front, parameter.variable)));
    }
    if (!datum_is_nil(supplied)) {
        Node *given = NODE_OF(front, NODE_PRIMITIVE, node_is_missing(front, parameter.variable));
        bind_and_declare(front, &signature->body, signature->sequence, supplied,
                         node_applying(front, given, PRIMITIVE_NOT));
    }
    signature->function->optional += signature->section == OPTIONAL;
    LIST_PUSH(front->arena, &signature->function->parameters, parameter);
}

static void add_plain(Front *front, Signature *signature, Datum *symbol) {
    Function *function = signature->function;
    Parameter parameter = {.variable = variable_new(front, symbol)};
    for (size_t i = 0; i < function->parameters.count && parameter.variable->name; i++) {
        if (function->parameters.items[i].variable->name == symbol->symbol) {
            FRONT_FAIL(front, symbol, "`%s` is a parameter twice", symbol->symbol->name);
        }
    }
    variable_declare(front, &signature->body, signature->sequence, symbol, parameter.variable);
    LIST_PUSH(front->arena, &function->parameters, parameter);
    if (signature->section == REST) {
        function->has_rest = true;
        signature->section = AFTER_REST;
    } else {
        function->required++;
    }
}

/* Whether the item is one of &optional and its like. */
static bool enter_section(Front *front, Signature *signature, const Datum *item) {
    static const struct {
        const char *name;
        Section section;
    } marks[] = {{"&optional", OPTIONAL},
                 {"&rest", REST},
                 {"&body", REST},
                 {"&key", KEY},
                 {"&aux", AUXILIARY}};
    if (signature->section == KEY && datum_is(item, "&allow-other-keys")) {
        signature->function->other_keys = true;
        return true;
    }
    for (size_t i = 0; i < sizeof marks / sizeof marks[0]; i++) {
        if (datum_is(item, marks[i].name)) {
            if (marks[i].section <= signature->section || signature->section == REST) {
                FRONT_FAIL(front, item, "`%s` is out of place", marks[i].name);
            }
            signature->section = marks[i].section;
            signature->function->has_keys |= signature->section == KEY;
            return true;
        }
    }
    return false;
}

static void add_parameter(Front *front, Signature *signature, Datum *item) {
    switch (signature->section) {
    case REQUIRED:
    case REST:
        add_plain(front, signature, item);
        break;
    case OPTIONAL:
    case KEY:
        add_defaulted(front, signature, item);
        break;
    case AUXILIARY:
        bind_and_declare(front, &signature->body, signature->sequence,
                         binding_part(front, item, 0, 2),
                         expand(front, binding_part(front, item, 1, 2)));
        break;
    case AFTER_REST:
        FRONT_FAIL(front, item, "only one variable may follow `&rest`");
    }
}

/* `definition` is (lambda-list . body). The body is in a block if `block_name` is given. */
static void expand_callable(Front *front, Function *function, Datum *definition,
                            Datum *block_name) {
    if (definition->kind != DATUM_CONS) {
        FRONT_FAIL(front, NULL, "a function needs a list of parameters");
    }
    const Scope *outer = front->scope;
    scope_push(front, SCOPE_BOUNDARY, NULL)->closed = true;
    Signature signature = {function, body_parse(front, definition->cdr),
                           node_new(front, NODE_SEQUENCE), REQUIRED};
    for (Datum *at = require_list(front, definition->car, "the parameters"); at->kind == DATUM_CONS;
         at = at->cdr) {
        if (!enter_section(front, &signature, at->car)) {
            add_parameter(front, &signature, at->car);
        }
    }
    if (signature.section == REST) {
        FRONT_FAIL(front, definition->car, "a variable must follow `&rest`");
    }
    declare_specials(front, &signature.body);
    Datum *forms = signature.body.forms;
    function->body = sequence_end(front, signature.sequence,
                                  block_name ? expand_block(front, block_name, forms)
                                             : expand_forms(front, forms));
    front->scope = outer;
}

/* Whether a macro's lambda list is more than a function's could be. */
static bool destructures(const Datum *list) {
    bool defaults = false;
    for (; list->kind == DATUM_CONS; list = list->cdr) {
        const Datum *item = list->car;
        if (datum_is(item, "&whole") || datum_is(item, "&environment") || datum_is_nil(item) ||
            (item->kind == DATUM_CONS && (!defaults || item->car->kind == DATUM_CONS))) {
            return true;
        }
        if (item->kind == DATUM_SYMBOL && item->symbol->name[0] == '&') {
            defaults = !datum_is(item, "&rest") && !datum_is(item, "&body");
        }
    }
    return !datum_is_nil(list);
}

void expand_definition(Front *front, Function *function, Datum *definition) {
    Datum *name = definition->car;
    Datum *rest = definition->cdr;
    if (function->macro && rest->kind == DATUM_CONS && destructures(rest->car)) {
        Workspace *workspace = front->workspace;
        Datum *operands = front_word(front, "%operands");
        Datum *head[] = {front_word(front, "%destructure-call"), name, operands};
        rest = DATUM_LIST(workspace, front->where,
                          DATUM_LIST(workspace, front->where, front_word(front, "&rest"), operands),
                          datum_list(workspace, front->where, head, 3, rest));
    }
    expand_callable(front, function, rest, name->kind == DATUM_CONS ? name->cdr->car : name);
}

Node *node_closure(Front *front, Function *function) {
    function->local = true;
    Node *definition = node_new(front, NODE_LOCAL);
    LIST_PUSH(front->arena, &definition->functions, function);
    return NODE_OF(front, NODE_SEQUENCE, definition,
                   node_calling(node_new(front, NODE_FUNCTION), function));
}

Node *expand_lambda(Front *front, Datum *definition) {
    Function *function = function_new(front, NULL);
    expand_callable(front, function, definition, NULL);
    return node_closure(front, function);
}

static Node *expand_lambda_form(Front *front, Datum *form) {
    return expand_lambda(front, form->cdr);
}

static Node *expand_let(Front *front, Datum *form) {
    Body body = body_parse(front, form->cdr->cdr);
    Node *sequence = node_new(front, NODE_SEQUENCE);
    Datum *bindings = require_list(front, form->cdr->car, "the bindings");
    for (Datum *at = bindings; at->kind == DATUM_CONS; at = at->cdr) {
        Variable *variable = variable_new(front, binding_part(front, at->car, 0, 2));
        Datum *value = binding_part(front, at->car, 1, 2);
        variable->began_as_vector = change_is_in_place(value);
        sequence_bind(front, sequence, variable, expand(front, value));
    }
    size_t index = 0;
    for (Datum *at = bindings; at->kind == DATUM_CONS; at = at->cdr) {
        variable_declare(front, &body, sequence, binding_part(front, at->car, 0, 2),
                         node_part(sequence, index++)->variables.items[0]);
    }
    return body_expand(front, &body, sequence);
}

static Node *expand_let_star(Front *front, Datum *form) {
    Body body = body_parse(front, form->cdr->cdr);
    Node *sequence = node_new(front, NODE_SEQUENCE);
    for (Datum *at = require_list(front, form->cdr->car, "the bindings"); at->kind == DATUM_CONS;
         at = at->cdr) {
        Datum *value = binding_part(front, at->car, 1, 2);
        Variable *variable = bind_and_declare(
            front, &body, sequence, binding_part(front, at->car, 0, 2), expand(front, value));
        variable->began_as_vector = change_is_in_place(value);
    }
    return body_expand(front, &body, sequence);
}

static Node *expand_multiple_value_bind(Front *front, Datum *form) {
    Body body = body_parse(front, form->cdr->cdr->cdr);
    Node *binding = NODE_OF(front, NODE_BIND, expand(front, datum_nth(form, 2)));
    Node *sequence = NODE_OF(front, NODE_SEQUENCE, binding);
    for (Datum *at = require_list(front, form->cdr->car, "the variables"); at->kind == DATUM_CONS;
         at = at->cdr) {
        Variable *variable = variable_new(front, at->car);
        LIST_PUSH(front->arena, &binding->variables, variable);
        variable_declare(front, &body, sequence, at->car, variable);
    }
    return body_expand(front, &body, sequence);
}

static Node *expand_locally(Front *front, Datum *form) {
    Body body = body_parse(front, form->cdr);
    return body_expand(front, &body, node_new(front, NODE_SEQUENCE));
}

/* flet, labels and macrolet. */
static Node *expand_local_functions(Front *front, Datum *form) {
    const Scope *outer = front->scope;
    Datum *definitions = require_list(front, form->cdr->car, "the definitions");
    bool macros = datum_is(form->car, "macrolet");
    Node *group = node_new(front, NODE_LOCAL);
    for (Datum *at = definitions; at->kind == DATUM_CONS; at = at->cdr) {
        if (datum_length(at->car) < 2) {
            FRONT_FAIL(front, at->car, "a local function is (name (parameter...) form...)");
        }
        Datum *name = function_name(front, at->car->car);
        Function *function = function_new(front, name->symbol);
        function->position = front_position(front, at->car);
        function->local = !macros;
        function->macro = macros;
        scope_push(front, SCOPE_FUNCTION, name)->function = function;
        LIST_PUSH(front->arena, &group->functions, function);
    }
    const Scope *inner = front->scope;
    front->scope = datum_is(form->car, "labels") ? inner : outer;
    for (size_t i = 0; i < group->functions.count; i++, definitions = definitions->cdr) {
        expand_definition(front, group->functions.items[i], definitions->car);
    }
    front->scope = inner;
    Body body = body_parse(front, form->cdr->cdr);
    return body_expand(front, &body,
                       macros ? node_new(front, NODE_SEQUENCE)
                              : NODE_OF(front, NODE_SEQUENCE, group));
}

static Node *expand_symbol_macrolet(Front *front, Datum *form) {
    for (Datum *at = require_list(front, form->cdr->car, "the bindings"); at->kind == DATUM_CONS;
         at = at->cdr) {
        Datum *name = require_symbol(front, binding_part(front, at->car, 0, 2), "a symbol macro");
        scope_push(front, SCOPE_SYMBOL_MACRO, name)->expansion = binding_part(front, at->car, 1, 2);
    }
    return expand_locally(front, form->cdr);
}

const SpecialForm binding_forms[] = {{"lambda", expand_lambda_form, 1, -1},
                                     {"let", expand_let, 1, -1},
                                     {"let*", expand_let_star, 1, -1},
                                     {"multiple-value-bind", expand_multiple_value_bind, 2, -1},
                                     {"locally", expand_locally, 0, -1},
                                     {"flet", expand_local_functions, 1, -1},
                                     {"labels", expand_local_functions, 1, -1},
                                     {"macrolet", expand_local_functions, 1, -1},
                                     {"symbol-macrolet", expand_symbol_macrolet, 1, -1},
                                     {NULL, NULL, 0, 0}};
