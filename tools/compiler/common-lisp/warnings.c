/* What is said of a program as a whole: names with no meaning, and traps that it may run into. */
#include "tools/compiler/common-lisp/reach.h"

static void warn_of_function(Front *front, const Function *function) {
    const Function *now = front_name(front, function->name)->own;
    report_warning(front->workspace, function->position, "the function `%s` is not defined",
                   front_function_text(front, function->name));
    Suggestion suggestion = {.wrong = function->name->name};
    for (size_t i = 0; i < front->functions.count && !front->workspace->messages.muted; i++) {
        if (front->functions.items[i]->body) {
            suggestion_offer(&suggestion, front->functions.items[i]->name->name);
        }
    }
    if (now->macro) {
        report_help(front->workspace, "it is a macro further on: define it before its first use");
    } else if (!report_suggestion(front->workspace, &suggestion)) {
        report_help(front->workspace, "the call traps if it is reached");
    }
}

static void warn_of_change(Front *front, Position macro_call, const char *deed) {
    if (macro_call.source) {
        report_warning(front->workspace, macro_call,
                       "this macro %s as it expands; the running program will not see that", deed);
        report_help(front->workspace, "let the macro expand into the assignment");
    }
}

static void warn_of_names(Front *front) {
    for (size_t i = 0; i < front->functions.count; i++) {
        const Function *function = front->functions.items[i];
        if (function->reached && !function->body && !function->cell) {
            warn_of_function(front, function);
        }
    }
    for (size_t i = 0; i < front->globals.count; i++) {
        const GlobalVariable *global = front->globals.items[i];
        if (global->read) {
            warn_of_change(front, global->changed_by_macro,
                           global->library
                               ? "changes a property list"
                               : arena_format(front->arena, "assigns `%s`", global->name->name));
        }
        if (global->reached && !global->declared) {
            report_warning(front->workspace, global->first_use,
                           "the variable `%s` is not declared, and is taken to be special",
                           global->name->name);
            report_help(front->workspace, "declare it with (defvar %s)", global->name->name);
        }
    }
}

void warn_of_doubles(Front *front, Position position) {
    if (!front->warned_of_doubles && !(position.source && position.source->library)) {
        front->warned_of_doubles = true;
        report_warning(front->workspace, position,
                       "this double float, like every other, is rounded to a single float: the "
                       "machine has no other kind");
    }
}

/* A call of `coerce` whose type is not a constant may be given any type that the program names. */
static void warn_of_double_types(Front *front) {
    static const char *const types[] = {"double-float", "long-float"};
    for (size_t i = 0; i < sizeof types / sizeof types[0] && reach_has(front, "coerce"); i++) {
        const Name *name = front_named(front, types[i]);
        if (name->quoted) {
            warn_of_doubles(front, name->quoted_at);
        }
    }
}

/* The functions that the top-level forms can lead to. */
typedef struct {
    Front *front;
    const Function *refuse;
    FunctionList found;
    unsigned visit;
} Search;

static void follow(Search *search, Function *function) {
    if (function && function->visit != search->visit) {
        function->visit = search->visit;
        LIST_PUSH(search->front->arena, &search->found, function);
    }
}

static const char *text_operand(const Node *call, size_t index) {
    const Node *part = index < call->parts.count ? node_part(call, index) : NULL;
    bool known = part && part->kind == NODE_CONSTANT && part->datum->kind == DATUM_STRING;
    return known ? part->datum->text : NULL;
}

static void warn_of_refusal(Front *front, const Node *call) {
    const char *what = text_operand(call, 0);
    const char *reason = text_operand(call, 1);
    const char *help = text_operand(call, 2);
    if (what && reason && call->position.source && !call->position.source->library) {
        report_warning(front->workspace, call->position, "%s is not supported: %s", what, reason);
        report_help(front->workspace, "it traps if it is reached%s%s", help ? "; " : "",
                    help ? help : "");
    }
}

static void search_node(Search *search, const Node *node) {
    if (node->kind == NODE_IF_REACHED) {
        search_node(search, reach_choice(node));
        return;
    }
    if (node->kind == NODE_CALL && node->function == search->refuse) {
        warn_of_refusal(search->front, node);
    } else if (node->kind == NODE_CALL || node->kind == NODE_FUNCTION) {
        follow(search, node->function);
    }
    for (size_t i = 0; i < node->parts.count; i++) {
        search_node(search, node_part(node, i));
    }
}

static void warn_of_refusals(Front *front) {
    Search search = {front, library_require(front, "%refuse"), .visit = ++front->visits};
    for (size_t i = 0; i < front->forms.count && search.refuse->reached; i++) {
        follow(&search, front->forms.items[i].function);
    }
    for (size_t i = 0; i < search.found.count; i++) {
        if (search.found.items[i]->body) {
            search_node(&search, search.found.items[i]->body);
        }
    }
}

void warn_of_program(Front *front) {
    warn_of_names(front);
    warn_of_change(front, front->changed_by_macro, "changes the program's data");
    warn_of_double_types(front);
    warn_of_refusals(front);
}
