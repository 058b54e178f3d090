/* Global definitions. Each takes effect for later forms as soon as it is expanded. */
#include "asm/syntax/printer.h"
#include "tools/compiler/common-lisp/change.h"
#include "tools/compiler/common-lisp/evaluate.h"
#include "tools/compiler/common-lisp/expand.h"

#include <string.h>

GlobalVariable *global_new(Front *front, const Symbol *name) {
    GlobalVariable *global = ARENA_NEW(front->arena, GlobalVariable);
    global->name = name;
    global->first_use = front->where;
    LIST_PUSH(front->arena, &front->globals, global);
    return global;
}

GlobalVariable *global_find(Front *front, const Datum *symbol) {
    Name *name = front_name(front, symbol->symbol);
    if (!library_variable(front, name)) {
        name->variable = global_new(front, symbol->symbol);
    }
    return name->variable;
}

const Refusal *refusal_to_set(Front *front, const Datum *symbol) {
    const char *text = symbol->symbol->name;
    bool steers = text[0] == '*' && text[strspn(text, "*")] != '\0';
    return steers ? front_name(front, symbol->symbol)->refused_variable : NULL;
}

/* Whether a function defined here would have nothing to capture. */
static bool nothing_in_scope(const Front *front) {
    for (const Scope *scope = front->scope; scope; scope = scope->outer) {
        if (scope->kind == SCOPE_VARIABLE || scope->kind >= SCOPE_BLOCK ||
            (scope->kind == SCOPE_FUNCTION && !scope->function->macro)) {
            return false;
        }
    }
    return true;
}

/* What a cell holds until a definition is run: the library's function, or one that traps. */
static Function *function_before_definition(Front *front, const Symbol *symbol) {
    Name *name = front_name(front, symbol);
    Function *standard = name->refused_operator ? NULL : library_function(front, name);
    if (standard && !standard->macro) {
        return standard;
    }
    Function *absent = function_new(front, symbol);
    absent->library = absent->has_rest = true;
    LIST_PUSH(front->arena, &absent->parameters,
              (Parameter){.variable = variable_new(front, NULL)});
    absent->body = node_calling(node_new(front, NODE_CALL), function_new(front, symbol));
    return absent;
}

static GlobalVariable *function_cell(Front *front, Function *function) {
    if (!function->cell) {
        const char *name = arena_format(front->arena, "%s-FUNCTION%%0", function->name->lisp_name);
        SymbolHome home = function->name->uninterned ? SYMBOL_UNINTERNED : SYMBOL_ORDINARY;
        GlobalVariable *cell =
            global_new(front, symbol_from_lisp_name(front->workspace, name, home));
        cell->library = cell->declared = cell->changes = true;
        cell->initial = node_calling(node_new(front, NODE_FUNCTION),
                                     function_before_definition(front, function->name));
        function->cell = cell;
    }
    return function->cell;
}

static void find_conditional(Front *front, const Node *node, bool certain) {
    if (node->kind == NODE_DEFUN && !certain) {
        function_cell(front, node->function);
    } else if (node->kind == NODE_SET_GLOBAL && !certain) {
        node->global->changes = true; /* so that its definition's value is not taken for granted */
    } else if (node == front->replacing_macro && !certain) {
        report_warning(front->workspace, node->position,
                       "this macro replaces `%s` as the program is compiled, whatever the test "
                       "around it gives",
                       datum_brief(front->workspace, node->datum));
    }
    for (size_t i = 0; i < node->parts.count; i++) {
        find_conditional(front, node_part(node, i), certain && (node->kind != NODE_IF || i == 0));
    }
}

void definitions_find_conditional(Front *front, const Node *form) {
    find_conditional(front, form, true);
}

/* The program's function of that name, about to be defined. */
static Function *claim(Front *front, Datum *symbol) {
    Name *name = front_name(front, symbol->symbol);
    name->claimed = true;
    if (name->own && name->own->macro) {
        name->own = NULL;
    }
    return function_of_program(front, name);
}

static Node *expand_defun(Front *front, Datum *form) {
    Datum *symbol = function_name(front, form->cdr->car);
    package_define(front, symbol, &front_name(front, symbol->symbol)->function_package);
    Function *function = claim(front, symbol);
    Node *effect = NULL;
    if (!function->body && !function->parameters.count && !function->cell &&
        nothing_in_scope(front)) {
        function->position = front->where;
        function->inlined = datum_is(form->car, "%definline");
        function->guard = datum_is(form->car, "%defguard");
        expand_definition(front, function, form->cdr);
        effect = node_calling(node_new(front, NODE_DEFUN), function);
    } else {
        Function *latest = function_new(front, function->name);
        GlobalVariable *cell = function_cell(front, function);
        expand_definition(front, latest, form->cdr);
        function->latest = latest;
        function->encloses = cell->holds_closure = replay_is_needed_by(front, latest->body);
        effect = node_on_global(NODE_OF(front, NODE_SET_GLOBAL, node_closure(front, latest)), cell);
    }
    return NODE_OF(front, NODE_SEQUENCE, effect, node_constant(front, form->cdr->car));
}

/* (%set-function NAME value) */
static Node *expand_set_function(Front *front, Datum *form) {
    GlobalVariable *cell = function_cell(front, claim(front, function_name(front, form->cdr->car)));
    return node_on_global(expand_parts(front, NODE_SET_GLOBAL, form->cdr->cdr), cell);
}

/* (%unset-function NAME) */
static Node *expand_unset_function(Front *front, Datum *form) {
    GlobalVariable *cell = function_cell(front, claim(front, function_name(front, form->cdr->car)));
    Node *absent = node_calling(node_new(front, NODE_FUNCTION), cell->initial->function);
    return node_on_global(NODE_OF(front, NODE_SET_GLOBAL, absent), cell);
}

/* (%fboundp NAME) */
static Node *expand_fboundp(Front *front, Datum *form) {
    Datum *symbol = function_name(front, form->cdr->car);
    front->scope = NULL;
    Function *function = function_find(front, symbol);
    if (!function || function->library || function->macro) {
        return node_constant(front, datum_is(symbol, "declare") ? front->nil : front->t);
    }
    return node_calling(node_new(front, NODE_FBOUNDP), function);
}

static Node *expand_defmacro(Front *front, Datum *form) {
    const Datum *symbol = function_name(front, form->cdr->car);
    Name *name = front_name(front, symbol->symbol);
    package_define(front, symbol, &name->function_package);
    Function *macro = function_new(front, name->symbol);
    macro->macro = true;
    expand_definition(front, macro, form->cdr);
    Node *node = node_constant(front, form->cdr->car);
    if (name->claimed || name->special_form || library_function(front, name)) {
        front->replacing_macro = node;
    }
    name->own = macro;
    name->claimed = true;
    return node;
}

static Node *expand_define_symbol_macro(Front *front, Datum *form) {
    Datum *symbol = require_symbol(front, form->cdr->car, "a symbol macro");
    front_name(front, symbol->symbol)->symbol_macro = datum_nth(form, 2);
    return node_constant(front, symbol);
}

static Node *expand_boundp(Front *front, Datum *form) {
    Datum *symbol = require_symbol(front, form->cdr->car, "a variable");
    if (front_name(front, symbol->symbol)->refused_variable) {
        return node_constant(front, front->t);
    }
    GlobalVariable *global = global_find(front, symbol);
    global->changes = global->declared = true;
    return node_on_global(node_new(front, NODE_BOUNDP), global);
}

/* defvar, defparameter and defconstant. */
static Node *expand_defvar(Front *front, Datum *form) {
    Datum *symbol = require_symbol(front, form->cdr->car, "a variable");
    if (symbol->symbol->keyword || datum_is_nil(symbol) || datum_is(symbol, "t")) {
        FRONT_FAIL(front, symbol, "`%s` is a constant already", symbol->symbol->name);
    }
    if (refusal_to_set(front, symbol)) {
        return expand(front, refusal_form(front, symbol, refusal_to_set(front, symbol)));
    }
    bool mentioned = front_name(front, symbol->symbol)->variable;
    GlobalVariable *global = global_find(front, symbol);
    global->mentioned_early |= mentioned && !global->initial;
    global->declared = global->special = true;
    if (!datum_nth(form, 2)) {
        return node_constant(front, symbol);
    }
    package_define(front, symbol, &front_name(front, symbol->symbol)->variable_package);
    Node *value = expand(front, datum_nth(form, 2));
    Node *effect = node_on_global(NODE_OF(front, NODE_SET_GLOBAL, value), global);
    global->began_as_vector = change_is_in_place(datum_nth(form, 2));
    global->constant |= datum_is(form->car, "defconstant");
    global->changes |= global->initial || !nothing_in_scope(front);
    if (global->changes && datum_is(form->car, "defvar")) {
        effect = NODE_OF(front, NODE_IF, expand_boundp(front, form),
                         node_constant(front, front->nil), effect);
    }
    if (!global->initial) {
        global->initial = value;
    }
    return NODE_OF(front, NODE_SEQUENCE, effect, node_constant(front, symbol));
}

static bool has_situation(const Datum *situations, const char *name, const char *old_name) {
    for (; situations->kind == DATUM_CONS; situations = situations->cdr) {
        if (datum_is(situations->car, name) || datum_is(situations->car, old_name)) {
            return true;
        }
    }
    return false;
}

/* As when a source file is loaded and, at the top level, also as when it is first compiled. */
static Node *expand_eval_when(Front *front, Datum *form) {
    const Datum *situations = require_list(front, form->cdr->car, "the situations");
    bool top_level = front->top_level && nothing_in_scope(front);
    if (has_situation(situations, ":execute", "eval") ||
        (top_level && has_situation(situations, ":load-toplevel", "load"))) {
        return expand_forms(front, form->cdr->cdr);
    }
    if (top_level) {
        /* What it defines is still there for macros. */
        expand_forms(front, form->cdr->cdr);
    }
    return node_constant(front, front->nil);
}

const SpecialForm defining_forms[] = {{"defun", expand_defun, 2, -1},
                                      {"defmacro", expand_defmacro, 2, -1},
                                      {"define-symbol-macro", expand_define_symbol_macro, 2, 2},
                                      {"defvar", expand_defvar, 1, 3},
                                      {"defparameter", expand_defvar, 2, 3},
                                      {"defconstant", expand_defvar, 2, 3},
                                      {"eval-when", expand_eval_when, 1, -1},
                                      {"%definline", expand_defun, 2, -1},
                                      {"%defguard", expand_defun, 2, -1},
                                      {"%set-function", expand_set_function, 2, 2},
                                      {"%unset-function", expand_unset_function, 1, 1},
                                      {"%fboundp", expand_fboundp, 1, 1},
                                      {"%boundp", expand_boundp, 1, 1},
                                      {NULL, NULL, 0, 0}};
