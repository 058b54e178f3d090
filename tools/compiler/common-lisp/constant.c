#include "tools/compiler/common-lisp/evaluate.h"
#include "tools/compiler/common-lisp/expand.h"
#include "tools/compiler/common-lisp/reach.h"

static void note_symbol(Front *front, const Datum *symbol) {
    Name *name = front_name(front, symbol->symbol);
    if (!name->quoted && !datum_from_library(symbol) && !symbol->symbol->keyword) {
        name->quoted = true;
        LIST_PUSH(front->arena, &front->quoted, name);
    }
}

static void check_atom(Front *front, const Datum *atom) {
    if (atom->kind == DATUM_SYMBOL) {
        note_symbol(front, atom);
    } else if (atom->kind == DATUM_RATIO) {
        report_error(front->workspace, front_position(front, atom),
                     "the ratio `%s` is not supported: the machine has no ratios", atom->text);
        report_help(front->workspace, "write a float");
        front_abandon(front);
    } else if (atom->kind == DATUM_ROUTINE) {
        FRONT_FAIL(front, NULL, "a macro has put a function, not its name, into its expansion");
    } else if (atom->kind == DATUM_FLOAT) {
        reach_feature(front, "%makes-floats");
    }
    if (atom->kind == DATUM_FLOAT && atom->is_double && !front->warned_of_doubles) {
        front->warned_of_doubles = true;
        reach_feature(front, "%means-doubles");
        report_warning(front->workspace, front_position(front, atom),
                       "this double float, like every other, is rounded to a single float: the "
                       "machine has no other kind");
    }
}

/* The same data as %thaw takes them: a vector is #(nil elements), and an array #(rank contents).
 * Sets *boxes if there is anything to thaw. */
static Datum *frozen(Front *front, Datum *datum, bool *boxes) {
    Workspace *workspace = front->workspace;
    DatumList parts = {0};
    Datum *end = datum;
    front_descend(front);
    for (; end->kind == DATUM_CONS; end = end->cdr) {
        front_count(front);
        Datum *part = frozen(front, end->car, boxes);
        LIST_PUSH(front->arena, &parts, part);
    }
    if (end->kind == DATUM_VECTOR) {
        Datum *list = datum_list(workspace, end->position, end->elements, end->count, NULL);
        Datum *elements[] = {front->nil, frozen(front, list, boxes)};
        end = datum_vector(workspace, end->position, elements, 2);
    } else if (datum_has_rank(end, RANK_OF_WRAPPER)) {
        FRONT_FAIL(front, NULL, "a macro has put a table or an array into its expansion");
    } else if (end->kind == DATUM_ARRAY) {
        Datum *elements[] = {datum_integer(workspace, end->position, end->rank),
                             frozen(front, end->contents, boxes)};
        end = datum_vector(workspace, end->position, elements, 2);
    } else {
        check_atom(front, end);
    }
    front_ascend(front);
    *boxes |= end->kind == DATUM_VECTOR;
    return *boxes ? datum_list(workspace, datum->position, parts.items, parts.count, end) : datum;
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
    bool boxes = false;
    Datum *datum = frozen(front, node->datum, &boxes);
    if (boxes) {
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
