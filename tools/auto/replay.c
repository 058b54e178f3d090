/* What a macro sees of global variables. When a source file is loaded, each form runs before the
 * next is expanded; here no form runs until all are. So when a macro first touches a variable, the
 * earlier forms that can reach that variable are run in the evaluator, with their output dropped.
 */
#include "tools/auto/evaluate.h"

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
    if ((node->kind == NODE_GLOBAL || node->kind == NODE_SET_GLOBAL) &&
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
            /* Functions that were passed on the way may lead here too. */
            search->visit = ++front->visits;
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

void replay_for(Front *front, GlobalVariable *global) {
    bool first = global->replayed == 0;
    if (global->replayed > front->forms.count || front->evaluator->replaying) {
        if (!global->value && global->library) {
            global->value = evaluate_constant(front, global->initial);
        }
        return;
    }
    size_t from = first ? 0 : global->replayed - 1;
    global->replayed = front->forms.count + 1;
    bool alone = stands_alone(front, global);
    if (!global->value && (alone || global->library)) {
        global->value = evaluate_constant(front, global->initial);
    }
    Search search = {.global = global, .visit = ++front->visits};
    for (size_t i = from; !alone && i < front->forms.count; i++) {
        TopForm *form = &front->forms.items[i];
        if (!form->replayed && form_mentions(front, &search, form->function)) {
            form->replayed = true;
            front->evaluator->replaying = true;
            evaluate_constant(front, form->function->body);
            front->evaluator->replaying = false;
        }
    }
}
