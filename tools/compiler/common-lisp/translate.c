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

static Datum *after_reading(Front *front, Datum *form);

static void evaluate_in_place(Front *front, void *context) {
    Datum **form = context;
    *form = evaluate_constant(front, expand(front, *form));
}

static Datum *value_on_reading(Front *front, Datum *form, const char *macro) {
    Datum *value = datum_cons(front->workspace, form->position, front_word(front, macro),
                              after_reading(front, form->cdr));
    front->where = form->position;
    Failure *failure = front_try(front, evaluate_in_place, (void *)&value);
    return failure ? datum_of_rank(front, RANK_OF_REFUSAL, failure_defer(front, failure)) : value;
}

static bool is_readers_mark(const Datum *form) {
    return datum_is_form(form, "%read-eval") || datum_is_form(form, "%read-structure") ||
           datum_is_form(form, "%read-refused");
}

/* The form with each #.x and #S(...) in it replaced by its value. */
static Datum *after_reading(Front *front, Datum *form) {
    if (datum_is_form(form, "%read-eval") && datum_length(form) == 2) {
        return value_on_reading(front, form, "progn");
    }
    if (datum_is_form(form, "%read-structure")) {
        return value_on_reading(front, form, "%structure-literal");
    }
    if (datum_is_form(form, "%read-refused")) {
        return datum_of_rank(
            front, RANK_OF_REFUSAL,
            datum_cons(front->workspace, form->position, front_word(front, "%refuse"), form->cdr));
    }
    for (Datum *at = form; at->kind == DATUM_CONS; at = at->cdr) {
        at->car = after_reading(front, at->car);
        if (is_readers_mark(at->cdr) || at->cdr->kind != DATUM_CONS) {
            at->cdr = after_reading(front, at->cdr);
            break;
        }
    }
    if (form->kind == DATUM_ARRAY) {
        form->contents = after_reading(front, form->contents);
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
    front->top_level = true;
    function->body = expand(front, datum);
    front->top_level = false;
    definitions_find_conditional(front, function->body);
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

static void translate(Front *front, void *context) {
    const Translation *translation = context;
    claim_functions(front, translation->forms);
    sequel_open(front, translation->forms->count);
    for (size_t i = 0; i < translation->forms->count && !front->exhausted; i++) {
        front_attempt(front, expand_top_form, translation->forms->items[i]);
    }
    if (!front->workspace->messages.errors) {
        evaluator_reset(front);
        sequel_settle(front);
        reach_program(front);
    }
    failures_report(front);
    if (front->workspace->messages.errors) {
        return;
    }
    warn_of_program(front);
    Flow flow = {0};
    flow_build(front, &flow);
    for (size_t i = 0; i < flow.families.count; i++) {
        flow_simplify(front, &flow, flow.families.items[i]);
        flow_warn_of_lost_changes(front, flow.families.items[i]);
    }
    flow_find_borrowed(&flow);
    flow_emit_assists(front, &flow, translation->linear);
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
