#include "tools/compiler/linear/advice.h"

#include "asm/syntax/printer.h"

#include <string.h>

/* Longer code than this is not quoted, and the mend is given in words. */
enum { QUOTED_BYTES_MAX = 1500 };

/* ---- Reading the source ---- */

/* The list within `tree` that has `datum` as an element, or NULL. */
static const Datum *find_parent(const Datum *tree, const Datum *datum) {
    const Datum *found = NULL;
    for (const Datum *rest = tree; found == NULL && rest->kind == DATUM_CONS; rest = rest->cdr) {
        found = rest->car == datum ? tree : find_parent(rest->car, datum);
    }
    return found;
}

static const Datum *parent_of(const Converter *converter, const Datum *datum) {
    return datum == NULL ? NULL : find_parent(converter->root, datum);
}

/* The cell of a list that holds the element. */
static const Datum *cell_of(const Datum *list, const Datum *element) {
    while (list->car != element) {
        list = list->cdr;
    }
    return list;
}

static bool is_name(const Datum *datum, const Symbol *name) {
    return datum != NULL && datum->kind == DATUM_SYMBOL && datum->symbol == name;
}

static bool mentions(const Datum *tree, const Symbol *name) {
    for (; tree->kind == DATUM_CONS; tree = tree->cdr) {
        if (mentions(tree->car, name)) {
            return true;
        }
    }
    return is_name(tree, name);
}

static bool is_if_test(const Converter *converter, const Datum *form) {
    const Form *special = form->kind == DATUM_CONS && form->car->kind == DATUM_SYMBOL
                              ? map_get_at(&converter->forms, form->car->symbol)
                              : NULL;
    return special != NULL && special->convert == convert_if_test;
}

static bool tests(const Converter *converter, const Datum *tree, const Symbol *name) {
    bool found = is_if_test(converter, tree) && is_name(datum_nth(tree, 1), name);
    for (; !found && tree->kind == DATUM_CONS; tree = tree->cdr) {
        found = tests(converter, tree->car, name);
    }
    return found;
}

/* ---- Writing the mend ---- */

static Datum *pair(Converter *converter, const Datum *car, const Datum *cdr) {
    return datum_cons(converter->core->workspace, car->position, (Datum *)car, (Datum *)cdr);
}

static Datum *word(Converter *converter, const char *name) {
    return datum_named(converter->core->workspace, (Position){0}, name);
}

#define FORM(...) DATUM_LIST(converter->core->workspace, (Position){0}, __VA_ARGS__)

/* `list` with the cells from `cell` on replaced by `tail`. */
static Datum *ending_in(Converter *converter, const Datum *list, const Datum *cell, Datum *tail) {
    DatumList front = {0};
    for (; list != cell; list = list->cdr) {
        LIST_PUSH(converter->core->arena, &front, list->car);
    }
    return front.count == 0 ? tail
                            : datum_list(converter->core->workspace, (Position){0}, front.items,
                                         front.count, tail);
}

/* `stem`, with a number after it if the form in hand has that name already. */
static Datum *fresh_name(Converter *converter, const char *stem, unsigned first) {
    for (unsigned number = first;; number++) {
        Datum *name =
            word(converter,
                 number < 2 ? stem : arena_format(converter->core->arena, "%s%u", stem, number));
        if (!mentions(converter->root, name->symbol) &&
            map_get_at(&converter->variables, name->symbol) == NULL) {
            return name;
        }
    }
}

static Datum *as_one_form(Converter *converter, const Datum *forms) {
    return datum_length(forms) == 1 ? forms->car : pair(converter, word(converter, "progn"), forms);
}

static Datum *as_body(Converter *converter, Datum *form) {
    return datum_is_form(form, "progn") ? form->cdr : FORM(form);
}

/* The form, made to kill a variable that it does not use, after any test of it. */
static Datum *killing_one(Converter *converter, Datum *form, Datum *name) {
    Datum *kill = FORM(word(converter, "kill"), name);
    if (!tests(converter, form, name->symbol)) {
        return as_one_form(converter, pair(converter, kill, as_body(converter, form)));
    }
    if (is_if_test(converter, form) || datum_is_form(form, "if")) {
        Datum *otherwise = datum_nth(form, 3);
        return FORM(form->car, form->cdr->car, killing_one(converter, datum_nth(form, 2), name),
                    killing_one(converter, otherwise ? otherwise : word(converter, "nil"), name));
    }
    Datum *result = fresh_name(converter, "result", 1);
    return FORM(word(converter, "let*"), FORM(FORM(result, form)), kill, result);
}

static Datum *killing(Converter *converter, const Datum *form, const Datum *names) {
    Datum *mended = (Datum *)form;
    for (; names->kind == DATUM_CONS; names = names->cdr) {
        mended = killing_one(converter, mended, names->car);
    }
    return mended;
}

/* Returns false, in silence, if the mend is too long to quote. */
static bool offer(Converter *converter, const char *reason, const Datum *old, const Datum *mend) {
    Buffer text = {.arena = converter->core->arena};
    if (mend == NULL || !datum_print_within(&text, mend, QUOTED_BYTES_MAX, 0)) {
        return false;
    }
    report_help(converter->core->workspace, "%s: replace the form at %u:%u with %s", reason,
                old->position.line, old->position.column, buffer_text(&text));
    return true;
}

/* ---- Arms that differ ---- */

/* The mend for an `and` or an `or` whose operands from `rest` on are the choice. */
static Datum *mend_connective(Converter *converter, const Datum *whole, const Datum *rest,
                              const Datum *names) {
    Datum *others =
        datum_length(rest) == 2 ? rest->cdr->car : pair(converter, whole->car, rest->cdr);
    Datum *value = fresh_name(converter, "value", 1);
    Datum *choice =
        datum_is_form(whole, "and")
            ? FORM(word(converter, "if"), rest->car, others,
                   killing(converter, word(converter, "nil"), names))
            : FORM(word(converter, "let*"), FORM(FORM(value, rest->car)),
                   FORM(word(converter, "if-null"), value, killing_one(converter, others, value),
                        killing(converter, value, names)));
    return rest == whole->cdr ? choice : ending_in(converter, whole, rest, FORM(choice));
}

/* The mend for a `cond`, where `clause` gives way to the choice. */
static Datum *mend_cond(Converter *converter, const Datum *cond, const Datum *clause, int side,
                        const Datum *names) {
    const Datum *cell = cell_of(cond, clause);
    Datum *otherwise = word(converter, "t");
    if (clause->cdr->kind != DATUM_CONS) {
        return NULL;
    }
    if (side == 0) {
        Datum *body = killing(converter, as_one_form(converter, clause->cdr), names);
        return ending_in(
            converter, cond, cell,
            pair(converter, pair(converter, clause->car, as_body(converter, body)), cell->cdr));
    }
    const Datum *next = cell->cdr->kind == DATUM_CONS ? cell->cdr->car : NULL;
    Datum *rest = next == NULL               ? word(converter, "nil")
                  : datum_is_form(next, "t") ? as_one_form(converter, next->cdr)
                                             : pair(converter, cond->car, cell->cdr);
    Datum *last = pair(converter, otherwise, as_body(converter, killing(converter, rest, names)));
    return ending_in(converter, cond, cell->cdr, FORM(last));
}

static bool offer_for_arm(Converter *converter, const char *reason, const Arm *arm, Datum *names) {
    const Datum *test = arm->test;
    const Datum *form = parent_of(converter, test);
    const Datum *outer = parent_of(converter, form);
    if (form == NULL) {
        return false;
    }
    if (form->car == test) {
        return outer != NULL && datum_is_form(outer, "cond") &&
               offer(converter, reason, outer, mend_cond(converter, outer, form, arm->side, names));
    }
    if (datum_is_form(form, "and") || datum_is_form(form, "or")) {
        return offer(converter, reason, form,
                     mend_connective(converter, form, cell_of(form, test), names));
    }
    if (arm->written) {
        return offer(converter, reason, arm->place, killing(converter, arm->place, names));
    }
    Datum *arms[2];
    arms[arm->side] = killing(converter, word(converter, "nil"), names);
    arms[1 - arm->side] = as_one_form(converter, form->cdr->cdr);
    Datum *head = is_if_test(converter, form) ? form->car : word(converter, "if");
    return offer(converter, reason, form, FORM(head, (Datum *)test, arms[0], arms[1]));
}

void advise_lopsided(Converter *converter, const Arm *arm, Datum *names) {
    static const char reason[] = "every path uses the same variables";
    if (!offer_for_arm(converter, reason, arm, names)) {
        report_help(converter->core->workspace,
                    "%s: write the choice as an `if` with two arms, and this arm as %s", reason,
                    datum_brief(converter->core->workspace,
                                killing(converter, word(converter, "arm"), names)));
    }
}

/* ---- Too few uses, and too many ---- */

void advise_unused(Converter *converter, const Variable *variable, const Datum *look) {
    static const char reason[] = "every variable is used exactly once";
    const Datum *test = parent_of(converter, look);
    const char *name = variable->name->symbol->name;
    if (test != NULL &&
        offer(converter, reason, test, killing_one(converter, (Datum *)test, (Datum *)look))) {
        return;
    }
    if (look != NULL) {
        report_help(converter->core->workspace, "%s: add (kill %s) to both arms of that test",
                    reason, name);
    } else if (variable->hider != NULL && !variable->is_parameter) {
        offer(converter, "the name _ kills a value that is not wanted", variable->name,
              word(converter, "_"));
    } else {
        report_help(converter->core->workspace, "%s: begin the body with (kill %s)", reason, name);
    }
}

static Datum *using_up(Converter *converter, Datum *form, Datum *name) {
    return mentions(form, name->symbol) ? form : killing_one(converter, form, name);
}

/* (if (null xs) a b) as (if-null xs a b), and likewise for `when`, `unless` and `cond`. */
static bool offer_if_test(Converter *converter, const Datum *use) {
    const Datum *test = parent_of(converter, use);
    const Datum *form = parent_of(converter, test);
    if (form == NULL || datum_length(test) != 2 || test->car->kind != DATUM_SYMBOL) {
        return false;
    }
    const char *predicate = datum_is(test->car, "not") ? "null" : test->car->symbol->name;
    Datum *head = word(converter, arena_format(converter->core->arena, "if-%s", predicate));
    const Datum *cond = form->car == test ? parent_of(converter, form) : NULL;
    Datum *nil = word(converter, "nil");
    Datum *arms[2] = {nil, nil};
    if (cond != NULL && datum_is_form(cond, "cond") && form->cdr->kind == DATUM_CONS) {
        const Datum *rest = cell_of(cond, form)->cdr;
        arms[0] = as_one_form(converter, form->cdr);
        arms[1] = rest->kind != DATUM_CONS        ? nil
                  : datum_is_form(rest->car, "t") ? as_one_form(converter, rest->car->cdr)
                                                  : pair(converter, cond->car, rest);
    } else if (datum_is_form(form, "if") && datum_nth(form, 1) == test) {
        arms[0] = datum_nth(form, 2);
        arms[1] = datum_nth(form, 3) != NULL ? datum_nth(form, 3) : nil;
    } else if ((datum_is_form(form, "when") || datum_is_form(form, "unless")) &&
               datum_nth(form, 1) == test) {
        arms[datum_is_form(form, "unless")] = as_one_form(converter, form->cdr->cdr);
    } else {
        return false;
    }
    Datum *mend = FORM(head, (Datum *)use, using_up(converter, arms[0], (Datum *)use),
                       using_up(converter, arms[1], (Datum *)use));
    if (!is_if_test(converter, mend)) {
        return false;
    }
    if (cond != NULL && cond->cdr->car != form) {
        mend =
            ending_in(converter, cond, cell_of(cond, form), FORM(FORM(word(converter, "t"), mend)));
    }
    const char *reason = arena_format(
        converter->core->arena, "`%s` tests a variable without using it up", head->symbol->name);
    if (!offer(converter, reason, cond != NULL ? cond : form, mend)) {
        report_help(converter->core->workspace, "%s: write (%s %s then else)", reason,
                    head->symbol->name, use->symbol->name);
    }
    return true;
}

void advise_reuse(Converter *converter, const Variable *variable) {
    if (offer_if_test(converter, variable->use)) {
        return;
    }
    const char *name = variable->name->symbol->name;
    const char *copy = fresh_name(converter, name, 2)->symbol->name;
    report_help(
        converter->core->workspace,
        "put both places inside (let* ((%s %s (dup %s))) ...), and write `%s` at the second", name,
        copy, name, copy);
}

/* ---- Bindings ---- */

bool advise_parenthesis(Converter *converter, const Datum *name) {
    const Datum *binding = parent_of(converter, name);
    const Datum *bindings = parent_of(converter, binding);
    const Datum *form = parent_of(converter, bindings);
    if (form == NULL || !(datum_is_form(form, "let") || datum_is_form(form, "let*")) ||
        form->cdr->car != bindings) {
        return false;
    }
    const Datum *cell = cell_of(bindings, binding);
    const Datum *call = cell->cdr->kind == DATUM_CONS ? cell->cdr->car : NULL;
    if (call == NULL || call->kind != DATUM_CONS || call->car->kind != DATUM_SYMBOL ||
        (map_get_at(&converter->primitives, call->car->symbol) == NULL &&
         find_function(converter, call->car->symbol) == NULL)) {
        return false;
    }
    Datum *joined = ending_in(converter, binding, cell_of(binding, name)->cdr, FORM((Datum *)call));
    return offer(converter, "the names and their form belong in one pair of parentheses", bindings,
                 ending_in(converter, bindings, cell, pair(converter, joined, cell->cdr->cdr)));
}

void advise_truth_first(Converter *converter, const Datum *binding, const Datum *name) {
    const Datum *cell = cell_of(binding, name);
    offer(converter, "name the truth first", binding,
          pair(converter, name, ending_in(converter, binding, cell, cell->cdr)));
}
