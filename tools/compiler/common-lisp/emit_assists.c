/* A ratio has the type of a big integer, so arithmetic on one goes to the instruction's assist. A
 * program that can make ratios defines its own assists, which call those of
 * firmware/runtime/ratios.lisp; any other program keeps the library's, and pays nothing. */
#include "tools/compiler/common-lisp/flow.h"
#include "tools/compiler/common-lisp/reach.h"

static const struct {
    const char *parameters;
    const char *mnemonics;
} assists[] = {{"a b", "+ - * / quotient rem divmod < > <= >= = eql l< l> l<= l>= l= "
                       "ash logand logior logxor"},
               {"a", "1+ 1- neg fix float sqrt"}};

static bool family_makes_ratios(const Family *family) {
    for (size_t i = 0; i < family->stretches.count; i++) {
        const Stretch *stretch = family->stretches.items[i];
        for (size_t s = 0; s < stretch->steps.count; s++) {
            if (step_is(stretch->steps.items[s], PRIMITIVE_RATIO)) {
                return true;
            }
        }
    }
    return false;
}

/* (defun %assist-+ (a b) (%rational-+ a b)) */
static Datum *assist_form(Front *front, const char *mnemonic, const char *parameters) {
    Arena *arena = front->arena;
    return DATUM_LIST(
        front->workspace, front->where, front_word(front, "defun"),
        front_word(front, arena_format(arena, "%%assist-%s", mnemonic)),
        front_words(front, parameters),
        front_words(front, arena_format(arena, "%%rational-%s %s", mnemonic, parameters)));
}

void flow_emit_assists(Front *front, const Flow *flow, DatumList *linear) {
    /* A sequel may be given a ratio that it could not have made. */
    bool needed = front->sequel && reach_has(front, "%makes-ratios");
    for (size_t i = 0; i < flow->families.count && !needed; i++) {
        needed = family_makes_ratios(flow->families.items[i]);
    }
    front->where = front->library_position;
    if (needed && front->sequel) {
        Datum *form = front_words(front, "%expect-ratios");
        LIST_PUSH(front->arena, linear, form);
    }
    for (size_t i = 0; needed && i < sizeof assists / sizeof assists[0]; i++) {
        for (const Datum *at = front_words(front, assists[i].mnemonics); at->kind == DATUM_CONS;
             at = at->cdr) {
            Datum *form = assist_form(front, at->car->symbol->name, assists[i].parameters);
            LIST_PUSH(front->arena, linear, form);
        }
    }
}
