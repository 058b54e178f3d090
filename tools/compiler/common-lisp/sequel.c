#include "tools/compiler/common-lisp/sequel.h"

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
    if (function && !function->macro && !function->cell && !front->scope &&
        !map_get_at(&sequel->defined_anew, symbol)) {
        *function = *function_new(front, symbol);
    }
    if (front->forms.count >= sequel->settled) {
        map_set_at(front->arena, &sequel->defined_anew, symbol, name);
    }
}

/* Stands in for each of the special forms that define something. */
static Node *expand_and_note(Front *front, Datum *form) {
    const SpecialForm *special = defining_forms;
    while (!datum_is(form->car, special->name)) {
        special++;
    }
    if (datum_is(form->car, "defun") || datum_is(form->car, "%definline") ||
        datum_is(form->car, "%defguard")) {
        make_way(front, form->cdr->car);
    }
    front->sequel->defines[front->forms.count] = true;
    return special->expand(front, form);
}

static void watch_definitions(Front *front) {
    for (const SpecialForm *special = defining_forms; special->name; special++) {
        if (!strstr(special->name, "boundp")) {
            SpecialForm *watched = ARENA_NEW(front->arena, SpecialForm);
            *watched = *special;
            watched->expand = expand_and_note;
            front_named(front, special->name)->special_form = watched;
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
    }
}

void sequel_open(Front *front, size_t form_count) {
    Sequel *sequel = front->sequel;
    if (!sequel) {
        return;
    }
    sequel->defines = ARENA_ARRAY(front->arena, bool, form_count + 1);
    watch_definitions(front);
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
        if (name) {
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
    node_add(front, form->body, node_constant(front, front->nil));
    return form;
}

void sequel_settle(Front *front) {
    const Sequel *sequel = front->sequel;
    if (!sequel) {
        return;
    }
    Function *first = settled_definitions(front);
    if (sequel->settled > 0) {
        front->forms.items += sequel->settled - 1;
        front->forms.count -= sequel->settled - 1;
        front->forms.capacity = front->forms.count;
        front->forms.items[0] = (TopForm){.function = first};
    }
    for (size_t i = 0; i < front->globals.count; i++) {
        GlobalVariable *global = front->globals.items[i];
        global->changes |= !global->library && !global->constant;
    }
}

bool sequel_assumes(const Front *front, const Function *function) {
    const Sequel *sequel = front->sequel;
    return sequel && (sequel->open_ended || map_get(sequel->assumed, function->name->name));
}

void sequel_reach(Front *front) {
    const Sequel *sequel = front->sequel;
    for (size_t i = 0; sequel && i < sequel->quoted.count; i++) {
        Datum *symbol = datum_symbol(front->workspace, (Position){0}, sequel->quoted.items[i]);
        constant_prepare(front, node_constant(front, symbol));
    }
    if (sequel && sequel_assumes(front, library_require(front, "%throw"))) {
        reach_feature(front, "%throw");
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
        LIST_PUSH(front->arena, &front->sequel->lasting,
                  (SequelVariable){.name = global->name, .value = usual});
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
