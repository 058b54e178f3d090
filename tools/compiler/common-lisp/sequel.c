#include "tools/compiler/common-lisp/sequel.h"

#include "tools/compiler/common-lisp/evaluate.h"
#include "tools/compiler/common-lisp/expand.h"
#include "tools/compiler/common-lisp/reach.h"

#include <string.h>

static Datum *symbol_datum(Front *front, const Symbol *symbol) {
    return datum_symbol(front->workspace, front->where, symbol);
}

/* A function with two definitions is called through a global. But once the first has run in an
 * earlier program, no call can see it any more, and the second simply takes its place. */
static void make_way(Front *front, Datum *name) {
    Sequel *sequel = front->sequel;
    const Symbol *symbol = function_name(front, name)->symbol;
    Function *function = front_name(front, symbol)->own;
    if (function && !function->macro && !function->cell && !front->scope && sequel->choices == 0 &&
        !map_get_at(&sequel->defined_anew, symbol)) {
        *function = *function_new(front, symbol);
    }
    if (front->forms.count >= sequel->settled && !(function && function->body)) {
        map_set_at(front->arena, &sequel->defined_anew, symbol, name);
    }
}

static Node *expand_as_usual(Front *front, Datum *form) {
    const SpecialForm *usual = map_get_at(&front->sequel->usual_forms, form->car->symbol);
    return usual->expand(front, form);
}

static Node *expand_definer(Front *front, Datum *form) {
    if (datum_is(form->car, "defun") || datum_is(form->car, "%definline") ||
        datum_is(form->car, "%defguard")) {
        make_way(front, form->cdr->car);
    }
    if (!front->sequel->expanded) {
        LIST_PUSH(front->arena, &front->sequel->definers[front->forms.count], form);
    }
    return expand_as_usual(front, form);
}

static Node *expand_choice(Front *front, Datum *form) {
    front->sequel->choices++;
    Node *node = expand_as_usual(front, form);
    front->sequel->choices--;
    return node;
}

/* Has a special form expanded by way of `watcher`. */
static void watch(Front *front, const char *word, Node *(*watcher)(Front *, Datum *)) {
    Name *name = front_named(front, word);
    SpecialForm *watched = ARENA_NEW(front->arena, SpecialForm);
    *watched = *name->special_form;
    watched->expand = watcher;
    map_set_at(front->arena, &front->sequel->usual_forms, name->symbol, (void *)name->special_form);
    name->special_form = watched;
}

static void watch_definitions(Front *front) {
    static const char *const choices[] = {"if", "when", "unless", "and", "or", "cond"};
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++) {
        watch(front, choices[i], expand_choice);
    }
    for (const SpecialForm *special = defining_forms; special->name; special++) {
        if (!strstr(special->name, "boundp")) {
            watch(front, special->name, expand_definer);
        }
    }
}

static void give_variable(Front *front, const SequelVariable *given) {
    GlobalVariable *global = global_find(front, symbol_datum(front, given->name));
    global->declared = global->changes = true;
    global->reached = true; /* so that one of the library's is not given its first value again */
    if (given->value) {
        global->value = given->value;
        global->replayed = front->sequel->settled;
    } else {
        LIST_PUSH(front->arena, &front->sequel->unknown_to_macros, &global->replayed);
    }
}

void sequel_open(Front *front, size_t form_count) {
    Sequel *sequel = front->sequel;
    if (!sequel) {
        return;
    }
    sequel->definers = ARENA_ARRAY(front->arena, DatumList, form_count + 1);
    watch_definitions(front);
    evaluator_reset(front);
    for (size_t i = 0; i < sequel->given.count; i++) {
        if (!sequel->given.items[i].function) {
            give_variable(front, &sequel->given.items[i]);
        }
    }
}

/* Has the calls of a function go through the global that an earlier program stored it in. */
static void give_function(Front *front, const Symbol *name) {
    expand(front, DATUM_LIST(front->workspace, front->where, front_word(front, "%set-function"),
                             symbol_datum(front, name), front->nil));
    front_name(front, name)->own->cell->reached = true; /* so that it is given no first value */
}

/* This program may turn out to change a settled function, whose global must then hold it first. */
static Function *settled_definitions(Front *front) {
    Sequel *sequel = front->sequel;
    Map given = {0};
    for (size_t i = 0; i < sequel->given.count; i++) {
        const Symbol *name = sequel->given.items[i].function;
        if (name && !sequel->given.items[i].late) {
            give_function(front, name);
            map_set_at(front->arena, &given, name, front);
        }
    }
    Function *form = function_new(front, NULL);
    form->body = node_new(front, NODE_SEQUENCE);
    for (size_t i = 0; i < front->functions.count; i++) {
        Function *function = front->functions.items[i];
        if (function->body && !map_get_at(&given, function->name) &&
            !map_get_at(&sequel->defined_anew, function->name)) {
            node_add(front, form->body, node_calling(node_new(front, NODE_DEFUN), function));
        }
    }
    return form;
}

static GlobalVariable *late_global(Front *front, const Symbol *function) {
    GlobalVariable *global = map_get_at(&front->sequel->late_globals, function);
    if (!global) {
        const char *name = arena_format(front->arena, "%s%%DEFINITION", function->lisp_name);
        global = global_new(front, symbol_from_lisp_name(front->workspace, name, SYMBOL_ORDINARY));
        global->declared = global->changes = true;
        map_set_at(front->arena, &front->sequel->late_globals, function, global);
        LIST_PUSH(front->arena, &front->sequel->lasting,
                  (SequelVariable){.name = global->name, .function = function, .late = true});
    }
    return global;
}

static bool is_own_and_fixed(Front *front, const Function *function) {
    return function->name && !function->name->uninterned && !function->cell &&
           front_name(front, function->name)->own == function;
}

static void call_late(Front *front, Node *call) {
    NodeList arguments = call->parts;
    GlobalVariable *global = late_global(front, call->function->name);
    *call = (Node){.kind = NODE_FUNCALL, .position = call->position};
    node_add(front, call, node_on_global(node_new(front, NODE_GLOBAL), global));
    for (size_t i = 0; i < arguments.count; i++) {
        node_add(front, call, arguments.items[i]);
    }
}

/* `caller` is the function that holds the node if that may become a value, and else NULL. */
static void bind_late(Front *front, Node *node, const Function *caller) {
    front->where = node->position;
    for (size_t i = 0; i < node->parts.count; i++) {
        bind_late(front, node_part(node, i), caller);
    }
    for (size_t i = 0; node->kind == NODE_LOCAL && i < node->functions.count; i++) {
        bind_late(front, node->functions.items[i]->body, node->functions.items[i]);
    }
    if (node->kind == NODE_FUNCTION && is_own_and_fixed(front, node->function)) {
        map_set_at(front->arena, &front->sequel->late_callers, node->function, node);
    } else if (node->kind == NODE_CALL && caller && node->function != caller &&
               is_own_and_fixed(front, node->function)) {
        call_late(front, node);
    }
}

static void bind_all_late(Front *front) {
    for (size_t i = front->sequel->settled; i < front->forms.count; i++) {
        bind_late(front, front->forms.items[i].function->body, NULL);
    }
    for (int pass = 0; pass < 2; pass++) { /* the first finds the functions that are values */
        for (size_t i = 0; i < front->functions.count; i++) {
            const Function *function = front->functions.items[i];
            if (function->body) {
                bool is_value = map_get_at(&front->sequel->late_callers, function);
                bind_late(front, function->body, is_value ? function : NULL);
            }
        }
    }
}

/* (lambda (&rest all) (apply #'NAME all)), for a function that may change as the program runs. */
static Node *forwarder(Front *front, const Symbol *name) {
    Workspace *workspace = front->workspace;
    Position at = front->where;
    Datum *all = front_word(front, "%all");
    Datum *function =
        DATUM_LIST(workspace, at, front_word(front, "function"), symbol_datum(front, name));
    return expand(front,
                  DATUM_LIST(workspace, at, front_word(front, "lambda"),
                             DATUM_LIST(workspace, at, front_word(front, "&rest"), all),
                             DATUM_LIST(workspace, at, front_word(front, "apply"), function, all)));
}

static void update_late_globals(Front *front, Node *sequence) {
    Sequel *sequel = front->sequel;
    bool due = sequel->open_ended;
    for (size_t i = sequel->settled; i < front->forms.count; i++) {
        due |= sequel->definers[i].count > 0;
    }
    for (size_t i = 0; i < sequel->given.count; i++) {
        if (sequel->given.items[i].late) {
            late_global(front, sequel->given.items[i].function);
        }
    }
    for (size_t i = 0; due && i < sequel->lasting.count; i++) {
        const Symbol *name = sequel->lasting.items[i].function;
        Function *function = front_name(front, name)->own;
        if (function && !function->macro && (function->body || function->cell)) {
            Node *value = function->cell ? forwarder(front, name)
                                         : node_calling(node_new(front, NODE_FUNCTION), function);
            node_add(
                front, sequence,
                node_on_global(NODE_OF(front, NODE_SET_GLOBAL, value), late_global(front, name)));
        }
    }
}

void sequel_settle(Front *front) {
    Sequel *sequel = front->sequel;
    if (!sequel) {
        return;
    }
    sequel->expanded = true;
    Function *first = settled_definitions(front);
    if (sequel->open_ended) {
        bind_all_late(front);
    }
    update_late_globals(front, first->body);
    node_add(front, first->body, node_constant(front, front->nil));
    const TopForm *all = front->forms.items;
    size_t count = front->forms.count;
    front->forms.count = front->forms.capacity = 0;
    LIST_PUSH(front->arena, &front->forms, (TopForm){.function = first});
    for (size_t i = sequel->settled; i < count; i++) {
        LIST_PUSH(front->arena, &front->forms, all[i]);
    }
    for (size_t i = 0; i < front->globals.count; i++) {
        GlobalVariable *global = front->globals.items[i];
        global->changes |= !global->library && !global->constant;
    }
}

bool sequel_lacks_history(const Sequel *sequel) {
    bool lacks = false;
    for (size_t i = 0; i < sequel->unknown_to_macros.count; i++) {
        lacks |= *sequel->unknown_to_macros.items[i] > 0;
    }
    return lacks;
}

bool sequel_assumes(const Front *front, const Function *function) {
    const Sequel *sequel = front->sequel;
    const char *name = function->name->name;
    /* These two are about names and not data, and would change how every function is called. */
    bool is_of_data =
        strcmp(name, "%set-quoted-function") != 0 && strcmp(name, "%finds-symbols") != 0;
    return sequel && ((sequel->open_ended && is_of_data) || map_get(sequel->assumed, name));
}

void sequel_reach(Front *front) {
    const Sequel *sequel = front->sequel;
    for (size_t i = 0; sequel && i < sequel->quoted.count; i++) {
        Datum *symbol = datum_symbol(front->workspace, (Position){0}, sequel->quoted.items[i]);
        constant_prepare(front, node_constant(front, symbol));
    }
    /* The facts that the passes themselves ask about, and not only the library. */
    static const char *const facts[] = {"%throw", "%makes-ratios", "%catches-traps",
                                        "%changed-list"};
    for (size_t i = 0; sequel && i < sizeof facts / sizeof *facts; i++) {
        if (sequel_assumes(front, library_require(front, facts[i]))) {
            reach_feature(front, facts[i]);
        }
    }
}

void sequel_note_reached(Front *front, const Function *function) {
    if (front->sequel && function->library && function->name && !function->local) {
        LIST_PUSH(front->arena, &front->sequel->reached, function->name);
    }
}

static void note_variable(Front *front, const GlobalVariable *global) {
    const Node *initial = global->library ? global->initial : NULL;
    bool is_constant = initial && initial->kind == NODE_CONSTANT;
    if (front_name(front, global->name)->variable == global &&
        (!initial || global->changes || !(is_constant || global->constant))) {
        Datum *usual = is_constant && datum_is_immediate(initial->datum) ? initial->datum : NULL;
        LIST_PUSH(
            front->arena, &front->sequel->lasting,
            (SequelVariable){.name = global->name, .value = usual, .library = global->library});
    }
}

void sequel_close(Front *front) {
    for (size_t i = 0; front->sequel && i < front->globals.count; i++) {
        note_variable(front, front->globals.items[i]);
    }
    for (size_t i = 0; front->sequel && i < front->functions.count; i++) {
        const Function *function = front->functions.items[i];
        if (function->cell) {
            LIST_PUSH(front->arena, &front->sequel->lasting,
                      (SequelVariable){.name = function->cell->name, .function = function->name});
        }
    }
}
