#include "tools/compiler/common-lisp/translate.h"

#include "asm/syntax/printer.h"
#include "tools/compiler/common-lisp/evaluate.h"
#include "tools/compiler/common-lisp/expand.h"
#include "tools/compiler/common-lisp/flow.h"
#include "tools/compiler/common-lisp/reach.h"
#include "tools/compiler/common-lisp/sequel.h"

typedef struct {
    const DatumList *forms;
    DatumList *linear;
} Translation;

/* The form with each #.x in it replaced by the value of x. */
static Datum *after_reading(Front *front, Datum *form) {
    if (datum_is_form(form, "%read-eval") && datum_length(form) == 2) {
        front->where = form->position;
        return evaluate_constant(front, expand(front, after_reading(front, form->cdr->car)));
    }
    if (datum_is_form(form, "%read-structure")) {
        report_error(front->workspace, form->position, "`#S` is not supported");
        report_help(front->workspace, "call the structure's constructor");
        front_abandon(front);
    }
    for (Datum *at = form; at->kind == DATUM_CONS; at = at->cdr) {
        at->car = after_reading(front, at->car);
    }
    for (size_t i = 0; form->kind == DATUM_VECTOR && i < form->count; i++) {
        form->elements[i] = after_reading(front, form->elements[i]);
    }
    return form;
}

static void expand_top_form(Front *front, void *form) {
    evaluator_reset(front);
    Datum *datum = after_reading(front, form);
    front->where = ((Datum *)form)->position;
    package_follow(front, datum);
    Function *function = function_new(front, NULL);
    function->body = expand(front, datum);
    LIST_PUSH(front->arena, &front->forms, (TopForm){.function = function});
}

/* A function that the program defines further on hides the library's from the start. */
static void claim_functions(Front *front, const DatumList *forms) {
    for (size_t i = 0; i < forms->count; i++) {
        const Datum *name = datum_nth(forms->items[i], 1);
        if (datum_is_form(forms->items[i], "defun") && name && name->kind == DATUM_SYMBOL) {
            front_name(front, name->symbol)->claimed = true;
        }
    }
}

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

static void warn_of_names(Front *front) {
    for (size_t i = 0; i < front->functions.count; i++) {
        const Function *function = front->functions.items[i];
        if (function->reached && !function->body && !function->cell) {
            warn_of_function(front, function);
        }
    }
    for (size_t i = 0; i < front->globals.count; i++) {
        const GlobalVariable *global = front->globals.items[i];
        if (global->read && global->changed_by_macro.source) {
            report_warning(front->workspace, global->changed_by_macro,
                           "this macro assigns `%s` as it expands; the running program will not "
                           "see that",
                           global->name->name);
            report_help(front->workspace, "let the macro expand into the assignment");
        }
        if (global->reached && !global->declared) {
            report_warning(front->workspace, global->first_use,
                           "the variable `%s` is not declared, and is taken to be special",
                           global->name->name);
            report_help(front->workspace, "declare it with (defvar %s)", global->name->name);
        }
    }
}

static void translate(Front *front, void *context) {
    const Translation *translation = context;
    claim_functions(front, translation->forms);
    sequel_open(front, translation->forms->count);
    for (size_t i = 0; i < translation->forms->count && !front->exhausted; i++) {
        front_attempt(front, expand_top_form, translation->forms->items[i]);
    }
    if (front->workspace->messages.errors) {
        return;
    }
    evaluator_reset(front);
    sequel_settle(front);
    reach_program(front);
    warn_of_names(front);
    Flow flow = {0};
    flow_build(front, &flow);
    for (size_t i = 0; i < flow.families.count; i++) {
        flow_simplify(front, &flow, flow.families.items[i]);
        flow_warn_of_lost_changes(front, flow.families.items[i]);
    }
    flow_find_borrowed(&flow);
    flow_emit(front, &flow, translation->linear);
    sequel_close(front);
}

bool common_lisp_translate(Workspace *workspace, const DatumList *forms, DatumList *linear) {
    return common_lisp_translate_sequel(workspace, forms, NULL, linear);
}

bool common_lisp_translate_sequel(Workspace *workspace, const DatumList *forms, Sequel *sequel,
                                  DatumList *linear) {
    Front *front = ARENA_NEW(&workspace->arena, Front);
    front_open(front, workspace);
    front->sequel = sequel;
    expand_open(front);
    Translation translation = {forms, linear};
    return front_attempt(front, translate, &translation) && !workspace->messages.errors;
}

void common_lisp_print(const DatumList *linear, Buffer *out) {
    for (size_t i = 0; i < linear->count; i++) {
        buffer_add_text(out, i ? "\n" : "");
        datum_print_pretty(out, linear->items[i]);
        buffer_add_byte(out, '\n');
    }
}
