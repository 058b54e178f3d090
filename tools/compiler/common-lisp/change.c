#include "tools/compiler/common-lisp/change.h"

#include "tools/compiler/common-lisp/expand.h"
#include "tools/compiler/common-lisp/reach.h"

static const struct {
    const char *name;
    size_t operand; /* which is destroyed, counting from 1 */
    bool changes_vectors;
} destroyers[] = {{"sort", 1, true},
                  {"stable-sort", 1, true},
                  {"merge", 2, false},
                  {"nreverse", 1, true},
                  {"nreconc", 1, false},
                  {"delete", 2, false},
                  {"delete-if", 2, false},
                  {"delete-if-not", 2, false},
                  {"delete-duplicates", 1, false},
                  {"nunion", 1, false},
                  {"nintersection", 1, false},
                  {"nset-difference", 1, false},
                  {"nset-exclusive-or", 1, false}};

bool change_is_in_place(const Datum *form) {
    return datum_is_form(form, "vector") || datum_is_form(form, "make-array") ||
           datum_is_form(form, "make-string");
}

static bool names_vector(Front *front, const Datum *symbol) {
    const Scope *scope = scope_find_variable(front, symbol);
    const GlobalVariable *global = front_name(front, symbol->symbol)->variable;
    return scope ? scope->kind == SCOPE_VARIABLE && scope->variable->began_as_vector
                 : global && global->began_as_vector;
}

void change_note_call(Front *front, Node *node, const Datum *form) {
    for (size_t i = 0; i < sizeof destroyers / sizeof destroyers[0]; i++) {
        if (datum_from_library(form->car) || !datum_is(form->car, destroyers[i].name)) {
            continue;
        }
        const Datum *operand = datum_nth(form, destroyers[i].operand);
        bool variable = operand && operand->kind == DATUM_SYMBOL;
        if (!(variable && destroyers[i].changes_vectors && names_vector(front, operand))) {
            node->destroyer = form->car->symbol;
            node->destroys_variable = variable;
        }
    }
}

static void pass_to_callers(Front *front, Function *first) {
    FunctionList waiting = {0};
    LIST_PUSH(front->arena, &waiting, first);
    while (waiting.count) {
        const Function *callee = waiting.items[--waiting.count];
        for (size_t i = 0; i < callee->tail_callers.count; i++) {
            Function *caller = callee->tail_callers.items[i];
            Change had = caller->change;
            caller->change.required |= callee->change.required;
            caller->change.permitted = had.permitted ? had.permitted : callee->change.permitted;
            if (had.required != caller->change.required ||
                had.permitted != caller->change.permitted) {
                LIST_PUSH(front->arena, &waiting, caller);
            }
        }
    }
}

void change_find_callers(Front *front) {
    Function *changer = library_require(front, "%changed-list");
    changer->change.required = true;
    pass_to_callers(front, changer);
    for (size_t i = 0; i < front->functions.count; i++) {
        if (front->functions.items[i]->change.permitted) {
            pass_to_callers(front, front->functions.items[i]);
        }
    }
}

void change_warn_if_lost(Front *front, const Node *node) {
    const Symbol *destroyer = node->destroyer;
    if (!destroyer && node->kind == NODE_CALL) {
        destroyer = node->function->change.permitted;
    }
    if (destroyer) {
        report_warning(front->workspace, node->position,
                       "`%s` makes a new list, which nothing uses; if it is given a list, that "
                       "does not change",
                       destroyer->name);
        report_help(front->workspace, "store the result, or return it");
    }
}

bool change_may_be_pending(Front *front, const Node *node) {
    if (node->kind == NODE_FUNCALL || node->kind == NODE_APPLY) {
        return reach_has(front, "%changed-list");
    }
    if (node->kind != NODE_CALL) {
        return false;
    }
    const Function *callee = node->function;
    bool calls_a_value = callee->cell || callee->results == VALUES_ANY;
    return callee->change.required || (calls_a_value && reach_has(front, "%changed-list"));
}
