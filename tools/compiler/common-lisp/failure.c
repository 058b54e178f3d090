/* A form that cannot be compiled stops only a run that reaches it: it gets a warning, and becomes a
 * trap. But if every run would reach it, it is an error, and nothing is run. */
#include "tools/compiler/common-lisp/evaluate.h"
#include "tools/compiler/common-lisp/sequel.h"

#include <string.h>

/* An error in a macro's work is reported at its call, so these say where the work was. */
static void note_macro_site(Front *front, MacroSite site) {
    if (!site.macro) {
        return;
    }
    const char *name = front_function_text(front, site.macro->name);
    if (site.node) {
        report_note(front->workspace, site.node->position, "the macro `%s` had come to here", name);
    }
    if (!site.node || site.node != site.own_node) {
        report_note(
            front->workspace, site.own_node ? site.own_node->position : site.macro->position,
            site.own_node ? "from here, in `%s` itself" : "the macro `%s` is defined here", name);
    }
}

static void report_failure(Front *front, const Failure *failure, bool is_error) {
    if (is_error) {
        report_error(front->workspace, failure->position, "%s", failure->message);
    } else {
        report_warning(front->workspace, failure->position, "%s", failure->message);
    }
    if (failure->help) {
        report_help(front->workspace, "%s", failure->help);
    }
    note_macro_site(front, failure->site);
    if (!is_error) {
        report_help(front->workspace, "the form traps if it is reached");
    }
}

static bool runs_to_its_end(Front *front, void (*job)(Front *, void *), void *context) {
    jmp_buf escape;
    jmp_buf *outer = front->escape;
    front->escape = &escape;
    if (setjmp(escape)) {
        front->escape = outer;
        return false;
    }
    job(front, context);
    front->escape = outer;
    return true;
}

bool front_attempt(Front *front, void (*job)(Front *, void *), void *context) {
    if (runs_to_its_end(front, job, context)) {
        return true;
    }
    if (front->failure) {
        report_failure(front, front->failure, true);
    }
    front->depth = 0;
    front->scope = NULL;
    front->running = (MacroSite){0};
    return false;
}

Failure *front_try(Front *front, void (*job)(Front *, void *), void *context) {
    const struct Scope *scope = front->scope;
    Position where = front->where;
    unsigned depth = front->depth;
    unsigned choices = front->sequel ? front->sequel->choices : 0;
    EvaluatorMark mark = evaluator_mark(front);
    front->tries++;
    bool ended = runs_to_its_end(front, job, context);
    front->tries--;
    if (ended) {
        return NULL;
    }
    if (!front->failure || front->exhausted) {
        longjmp(*front->escape, 1);
    }
    front->scope = scope;
    front->where = where;
    front->depth = depth;
    if (front->sequel) {
        front->sequel->choices = choices;
    }
    evaluator_unwind(front, mark);
    return front->failure;
}

void front_abandon(Front *front) {
    note_macro_site(front, front->running);
    failure_raise(front, NULL);
}

Failure *failure_new(Front *front, const Datum *form, const char *message) {
    Failure *failure = ARENA_NEW(front->arena, Failure);
    *failure = (Failure){
        .position = front_position(front, form), .message = message, .site = front->running};
    return failure;
}

void failure_raise(Front *front, Failure *failure) {
    front->failure = failure;
    longjmp(*front->escape, 1);
}

Datum *failure_defer(Front *front, Failure *failure) {
    if (failure->refusal) {
        return failure->refusal;
    }
    Workspace *workspace = front->workspace;
    Position at = failure->position;
    Datum *number = datum_integer(workspace, at, (int64_t)front->deferred.count);
    LIST_PUSH(front->arena, &front->deferred, failure);
    return DATUM_LIST(workspace, at, front_word(front, "%failed-form"), number,
                      datum_string(workspace, at, failure->message, strlen(failure->message)));
}

/* For the forms that every run reaches, unless it has stopped or never ends. */
typedef struct {
    Front *front;
    const Function *failed, *refuse;
    FunctionList waiting;
    unsigned visit;
    bool stopped; /* at a form that is refused */
} Search;

static bool has_exit(const Node *node) {
    bool found = node->kind == NODE_RETURN || node->kind == NODE_GO;
    for (size_t i = 0; i < node->parts.count && !found; i++) {
        found = has_exit(node_part(node, i));
    }
    return found;
}

static void search_call(Search *search, const Node *call) {
    Front *front = search->front;
    Function *function = call->function;
    search->stopped |= function == search->refuse;
    if (function == search->failed) {
        const Node *number = call->parts.count ? node_part(call, 0) : call;
        if (number->kind == NODE_CONSTANT && number->datum->kind == DATUM_INTEGER &&
            (size_t)number->datum->integer < front->deferred.count) {
            front->deferred.items[number->datum->integer]->certain = true;
        }
    } else if (function->body && !function->library && !function->cell &&
               function->visit != search->visit) {
        function->visit = search->visit;
        LIST_PUSH(front->arena, &search->waiting, function);
    }
}

/* Returns whether what follows the node is as sure to be reached as the node is. */
static bool search_node(Search *search, const Node *node) {
    size_t sure = node->kind == NODE_IF ? 1 : node->kind == NODE_IF_REACHED ? 0 : node->parts.count;
    for (size_t i = 0; i < node->parts.count; i++) {
        const Node *part = node_part(node, i);
        if (i < sure ? !search_node(search, part) : has_exit(part)) {
            return false;
        }
    }
    if (node->kind == NODE_CALL) {
        search_call(search, node);
    }
    return !search->stopped && node->kind != NODE_RETURN && node->kind != NODE_GO;
}

static void find_certain(Front *front) {
    Search search = {front, library_require(front, "%failed-form"),
                     library_require(front, "%refuse"), .visit = ++front->visits};
    for (size_t i = 0; i < front->forms.count && !search.stopped; i++) {
        search_node(&search, front->forms.items[i].function->body);
        while (search.waiting.count && !search.stopped) {
            search_node(&search, search.waiting.items[--search.waiting.count]->body);
        }
    }
}

/* A macro may put a form into its expansion twice, and #. both expands and runs one. */
static bool is_same_failure(const Failure *left, const Failure *right) {
    return left->position.line == right->position.line &&
           strcmp(left->message, right->message) == 0;
}

void failures_report(Front *front) {
    if (front->deferred.count) {
        find_certain(front);
    }
    for (size_t i = 0; i < front->deferred.count; i++) {
        const Failure *failure = front->deferred.items[i];
        const Failure *next = i + 1 < front->deferred.count ? front->deferred.items[i + 1] : NULL;
        if (failure->certain || !next || !is_same_failure(failure, next)) {
            report_failure(front, failure, failure->certain);
        }
    }
}
