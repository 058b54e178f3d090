/* What a macro sees of global variables. When a source file is loaded, each form runs before the
 * next is expanded; here no form runs until all are. So when a macro first touches a variable, the
 * earlier forms that can reach that variable are run in the evaluator, with their output dropped.
 */
#include "tools/compiler/common-lisp/evaluate.h"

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

static bool node_mentions(Front *front, Search *search, const Node *node) {
    /* A form that only reads the variable may still change a box that it holds. */
    const Datum *value = search->global->value;
    bool may_hold_box = value && !datum_is_immediate(value) && value->kind != DATUM_STRING;
    if ((node->kind == NODE_SET_GLOBAL || (node->kind == NODE_GLOBAL && may_hold_box)) &&
        node->global == search->global) {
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
static bool stands_alone(Front *front, const GlobalVariable *global) {
    if (global->library) {
        return global != front_named(front, "%property-lists")->variable;
    }
    return !global->changes && global->initial && global->initial->kind == NODE_CONSTANT;
}

static void replay_form(Front *front, size_t index) {
    Evaluator *evaluator = front->evaluator;
    size_t outer = evaluator->replaying;
    front->forms.items[index].replayed = true;
    evaluator->replaying = index + 1;
    evaluate_constant(front, front->forms.items[index].function->body);
    evaluator->replaying = outer;
}

void replay_for(Front *front, GlobalVariable *global, bool writing) {
    size_t replaying = front->evaluator->replaying;
    size_t end = replaying ? replaying - 1 : front->forms.count;
    bool alone = stands_alone(front, global);
    if (!global->value && (alone || global->library)) {
        global->value = evaluate_constant(front, global->initial);
    }
    if (alone) {
        return;
    }
    if (replaying && global->last_written > replaying) {
        FRONT_FAIL(front, NULL, "this macro needs a value that `%s` had earlier, and that is gone",
                   global->name->name);
    }
    Search search = {.global = global, .visit = ++front->visits};
    while (global->replayed < end) {
        size_t index = global->replayed++;
        const TopForm *form = &front->forms.items[index];
        if (!form->replayed && form_mentions(front, &search, form->function)) {
            replay_form(front, index);
            search.visit = ++front->visits;
        }
    }
    if (writing && replaying) {
        global->last_written = replaying;
    }
}
