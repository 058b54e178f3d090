/* What a macro sees of global variables. When a source file is loaded, each form runs before the
 * next is expanded; here no form runs until all are. So when a macro first touches a variable, the
 * earlier forms that can reach that variable are run in the evaluator, with their output dropped.
 */
#include "tools/compiler/common-lisp/evaluate.h"
#include "tools/compiler/common-lisp/expand.h"

#include <string.h>

typedef struct {
    const GlobalVariable *global;
    FunctionList waiting;
    unsigned visit;
} Search;

static void wait_for(Front *front, Search *search, Function *function) {
    if (function->visit != search->visit && !function->busy) {
        function->visit = search->visit;
        LIST_PUSH(front->arena, &search->waiting, function);
    }
}

static bool is_named(const GlobalVariable *global, const char *name) {
    return global->library && strcmp(global->name->name, name) == 0;
}

static bool is_mention(const Front *front, const GlobalVariable *global, const Node *node) {
    if (global == &front->enclosed) {
        return node->kind == NODE_SET_GLOBAL
                   ? node->global->holds_closure
                   : (node->kind == NODE_CALL || node->kind == NODE_FUNCTION) &&
                         node->function->encloses;
    }
    /* A form that only reads the variable may still change a box that it holds. */
    const Datum *value = global->value;
    bool may_hold_box = value && !datum_is_immediate(value) && value->kind != DATUM_STRING &&
                        !is_named(global, "%condition-types");
    return (node->kind == NODE_SET_GLOBAL || (node->kind == NODE_GLOBAL && may_hold_box)) &&
           node->global == global;
}

static bool node_mentions(Front *front, Search *search, const Node *node) {
    if (is_mention(front, search->global, node)) {
        return true;
    }
    if (node->kind == NODE_CALL || node->kind == NODE_FUNCTION) {
        wait_for(front, search, node->function->latest ? node->function->latest : node->function);
    }
    if (node->kind == NODE_IF_REACHED) {
        return node_mentions(front, search, node_part(node, node->function ? 1 : 0));
    }
    for (size_t i = 0; i < node->parts.count; i++) {
        if (node_mentions(front, search, node_part(node, i))) {
            return true;
        }
    }
    return false;
}

static bool form_mentions(Front *front, Search *search, Function *form) {
    search->waiting.count = 0;
    wait_for(front, search, form);
    while (search->waiting.count) {
        Function *function = search->waiting.items[--search->waiting.count];
        library_expand(front, function);
        if (function->body && node_mentions(front, search, function->body)) {
            return true;
        }
    }
    return false;
}

/* Whether no form but its definition can have had a hand in the variable's value. */
static bool stands_alone(const GlobalVariable *global) {
    if (global->library) {
        return !is_named(global, "%property-lists") && !is_named(global, "%condition-types");
    }
    return !global->changes && global->initial && global->initial->kind == NODE_CONSTANT;
}

static void run_form(Front *front, void *function) {
    evaluate_constant(front, ((const Function *)function)->body);
}

/* A form that fails has done only a part of its work, so it fails again for whatever needs it. */
static void replay_form(Front *front, GlobalVariable *global, size_t index) {
    Evaluator *evaluator = front->evaluator;
    TopForm *form = &front->forms.items[index];
    if (!form->replayed) {
        size_t outer = evaluator->replaying;
        form->replayed = true;
        evaluator->replaying = index + 1;
        form->failure = front_try(front, run_form, form->function);
        evaluator->replaying = outer;
    }
    if (form->failure) {
        Failure *again = failure_new(front, NULL, form->failure->message);
        again->refusal = form->failure->refusal;
        again->site.node = form->failure->site.node;
        global->replayed = index;
        failure_raise(front, again);
    }
}

void replay_for(Front *front, GlobalVariable *global, bool writing) {
    size_t replaying = front->evaluator->replaying;
    size_t end = replaying ? replaying - 1 : front->forms.count;
    bool alone = stands_alone(global);
    if (!global->value && (alone || global->library)) {
        global->value = evaluate_constant(front, global->initial);
    }
    if (alone) {
        return;
    }
    if (replaying && global->last_written > replaying) {
        FRONT_FAIL(front, NULL, "this macro needs a value that `%s` had earlier, and that is gone",
                   global->name ? global->name->name : "a variable");
    }
    Search search = {.global = global, .visit = ++front->visits};
    while (global->replayed < end) {
        size_t index = global->replayed++;
        const TopForm *form = &front->forms.items[index];
        if ((!form->replayed || form->failure) && form_mentions(front, &search, form->function)) {
            replay_form(front, global, index);
            search.visit = ++front->visits;
        }
    }
    if (writing && replaying) {
        global->last_written = replaying;
    }
}

static bool is_bound_by(const Scope *scope, const Node *node) {
    if (node->kind == NODE_VARIABLE || node->kind == NODE_SET) {
        return scope->kind == SCOPE_VARIABLE && scope->variable == node->variable;
    }
    return (node->kind == NODE_CALL || node->kind == NODE_FUNCTION) &&
           scope->kind == SCOPE_FUNCTION && scope->function == node->function;
}

bool replay_is_needed_by(const Front *front, const Node *body) {
    bool needed = false;
    for (const Scope *scope = front->scope; scope && !needed; scope = scope->outer) {
        needed = is_bound_by(scope, body);
    }
    for (size_t i = 0; i < body->parts.count && !needed; i++) {
        needed = replay_is_needed_by(front, node_part(body, i));
    }
    for (size_t i = 0; body->kind == NODE_LOCAL && i < body->functions.count && !needed; i++) {
        needed = replay_is_needed_by(front, body->functions.items[i]->body);
    }
    return needed;
}

const Datum *replay_closure(Front *front, const Function *function) {
    replay_for(front, &front->enclosed, true);
    const Closure *closure = (const Closure *)function->cell->value;
    bool defined = closure && closure->datum.kind == DATUM_ROUTINE && closure->function->local;
    return defined ? &closure->datum : NULL;
}

Datum *replay_note_box(Front *front, Datum *box) {
    if (front->evaluator->replaying) {
        map_set_at(front->arena, &front->lasting_boxes, box, box);
    }
    return box;
}

void replay_note_change(Front *front) {
    if (!front->evaluator->replaying && !front->changed_by_macro.source) {
        front->changed_by_macro = front->where;
    }
}
