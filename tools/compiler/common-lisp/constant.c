#include "asm/syntax/number.h"
#include "tools/compiler/common-lisp/evaluate.h"
#include "tools/compiler/common-lisp/expand.h"
#include "tools/compiler/common-lisp/reach.h"

static void note_symbol(Front *front, const Datum *symbol) {
    Name *name = front_name(front, symbol->symbol);
    if (!name->quoted && !datum_from_library(symbol) && !symbol->symbol->keyword) {
        name->quoted = true;
        name->quoted_at = front_position(front, symbol);
        LIST_PUSH(front->arena, &front->quoted, name);
    }
}

static void check_atom(Front *front, const Datum *atom) {
    if (atom->kind == DATUM_SYMBOL) {
        note_symbol(front, atom);
    } else if (atom->kind == DATUM_FLOAT) {
        reach_feature(front, "%makes-floats");
    }
    if (atom->kind == DATUM_FLOAT && atom->is_double) {
        reach_feature(front, "%means-doubles");
        warn_of_doubles(front, front_position(front, atom));
    }
}

/* What a constant has been found to hold. */
typedef struct {
    bool thaws;
    Datum *refusal;
} Contents;

static void spoil(Front *front, Contents *contents, const char *message) {
    if (!contents->refusal) {
        contents->refusal = failure_defer(front, failure_new(front, NULL, message));
    }
}

static Datum *tagged(Front *front, Datum *tag, Datum *contents) {
    Datum *elements[] = {tag, contents};
    return datum_vector(front->workspace, contents->position, elements, 2);
}

static Datum *terms_of(Front *front, const Datum *ratio) {
    reach_feature(front, "%makes-ratios");
    return DATUM_LIST(front->workspace, ratio->position, ratio_numerator(front->workspace, ratio),
                      ratio_denominator(front->workspace, ratio));
}

static Datum *frozen(Front *front, Datum *datum, Contents *contents);

static Datum *frozen_atom(Front *front, Datum *atom, Contents *contents) {
    Workspace *workspace = front->workspace;
    if (atom->kind == DATUM_VECTOR) {
        if (atom->holds_bits) {
            reach_feature(front, "%make-flexible");
        }
        Datum *list = datum_list(workspace, atom->position, atom->elements, atom->count, NULL);
        return tagged(front, atom->holds_bits ? front_word(front, ":bit") : front->nil,
                      frozen(front, list, contents));
    }
    if (atom->kind == DATUM_RATIO) {
        return tagged(front, front_word(front, ":ratio"), terms_of(front, atom));
    }
    if (atom->kind == DATUM_ROUTINE) {
        spoil(front, contents, "a macro has put a function, not its name, into its expansion");
    } else if (datum_has_rank(atom, RANK_OF_WRAPPER)) {
        spoil(front, contents, "a macro has put a table or an array into its expansion");
    } else if (datum_has_rank(atom, RANK_OF_REFUSAL)) {
        contents->refusal = atom->contents;
    } else if (atom->kind == DATUM_ARRAY) {
        return tagged(front, datum_integer(workspace, atom->position, atom->rank),
                      frozen(front, atom->contents, contents));
    } else {
        check_atom(front, atom);
    }
    return atom;
}

/* The same data as %thaw takes them: a vector is #(nil elements) or #(:bit elements), an array
 * #(rank contents), and a ratio #(:ratio terms). */
static Datum *frozen(Front *front, Datum *datum, Contents *contents) {
    DatumList parts = {0};
    Datum *end = datum;
    front_descend(front);
    for (; end->kind == DATUM_CONS; end = end->cdr) {
        front_count(front);
        Datum *part = frozen(front, end->car, contents);
        LIST_PUSH(front->arena, &parts, part);
    }
    end = frozen_atom(front, end, contents);
    front_ascend(front);
    contents->thaws |= end->kind == DATUM_VECTOR;
    return contents->thaws
               ? datum_list(front->workspace, datum->position, parts.items, parts.count, end)
               : datum;
}

/* A global whose value is made, by `maker` if that is given, from a datum that is written once. */
static GlobalVariable *holder_of(Front *front, Datum *datum, const char *maker) {
    Primitive *literal = ARENA_NEW(front->arena, Primitive);
    *literal = (Primitive){.kind = PRIMITIVE_OTHER, .results = 1};
    literal->spelling =
        DATUM_LIST(front->workspace, front->where, front_word(front, "quote"), datum);
    Node *value = node_new(front, NODE_PRIMITIVE);
    value->primitive = literal;
    GlobalVariable *global = global_new(front, symbol_generate(front->workspace, "literal"));
    global->library = global->declared = true;
    global->initial =
        maker ? node_calling(NODE_OF(front, NODE_CALL, value), library_require(front, maker))
              : value;
    return global;
}

void constant_prepare(Front *front, Node *node) {
    Contents contents = {0};
    Datum *datum = frozen(front, node->datum, &contents);
    if (contents.refusal) {
        *node = *expand(front, contents.refusal);
    } else if (node->datum->kind == DATUM_RATIO) {
        node->kind = NODE_GLOBAL;
        node->global = holder_of(front, datum->elements[1], "%thaw-ratio");
    } else if (contents.thaws) {
        node->kind = NODE_GLOBAL;
        node->global = holder_of(front, datum, "%thaw");
    } else if (datum->kind == DATUM_SYMBOL && datum->symbol->uninterned) {
        /* Written twice in the output, it would read back as two symbols. */
        Name *name = front_name(front, datum->symbol);
        name->holder = name->holder ? name->holder : holder_of(front, datum, NULL);
        node->kind = NODE_GLOBAL;
        node->global = name->holder;
    }
}
