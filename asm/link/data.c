/* Constants become trees of cells, each parent before its children and each list in order. */
#include "asm/base/text.h"
#include "asm/link/passes.h"
#include "asm/syntax/report.h"

#include <stdlib.h>

/* An object that a cell's word is waiting for. */
typedef struct {
    const Datum *datum;
    uint32_t cell;
    uint32_t word;
} Child;

typedef LIST(Child) Children;

void link_refuse_data(Linker *linker, Position position) {
    report_error(linker->workspace, position,
                 "the program's constants take more than the %d cells that an image holds",
                 IMAGE_CELLS_MAX);
    report_help(linker->workspace,
                "have the program compute its data, or read them from the console");
}

static uint32_t add_cell(Linker *linker, CellKind kind) {
    LIST_PUSH(linker->arena, &linker->cells, (Cell){.count = 1, .info = kind});
    return (uint32_t)linker->cells.count - 1;
}

static uint32_t add_cons(Linker *linker) {
    uint32_t cell = add_cell(linker, CELL_CONS);
    linker->cells.items[cell].words[CONS_IDENTITY] = word_from_integer(cell);
    return cell;
}

static Word immediate(Linker *linker, const Datum *datum) {
    switch (datum->kind) {
    case DATUM_INTEGER:
        return word_from_integer(datum->integer);
    case DATUM_FLOAT:
        return word_from_float(datum->real);
    case DATUM_CHARACTER:
        return WORD_IMMEDIATE(TYPE_CHARACTER, datum->character);
    case DATUM_ROUTINE:
        return WORD_IMMEDIATE(TYPE_ROUTINE, link_address(linker, datum->routine));
    default:
        return WORD_IMMEDIATE(TYPE_SYMBOL, link_number(&linker->numbers, datum->symbol));
    }
}

static void store(Linker *linker, Children *children, Child child) {
    if (datum_is_object(child.datum)) {
        LIST_PUSH(linker->arena, children, child);
    } else {
        linker->cells.items[child.cell].words[child.word] = immediate(linker, child.datum);
    }
}

/* The inner cells for `length` elements, `span` to each part of `parent`. Adds the leaves to
 * `leaves`. */
typedef LIST(uint32_t) Leaves;

static void add_parts(Linker *linker, uint32_t parent, uint32_t span, uint32_t length,
                      Leaves *leaves) {
    for (uint32_t i = 0; i * span < length; i++) {
        uint32_t part = add_cell(linker, span == CELL_WORDS ? CELL_LEAF : CELL_BRANCH);
        uint32_t left = length - i * span;
        linker->cells.items[parent].parts[i] = part;
        if (span == CELL_WORDS) {
            LIST_PUSH(linker->arena, leaves, part);
        } else {
            add_parts(linker, part, span / CELL_PARTS, left < span ? left : span, leaves);
        }
    }
}

/* A vector of zeros. Element i is in cell leaves[i / CELL_WORDS]. */
static uint32_t add_vector(Linker *linker, uint32_t length, Leaves *leaves) {
    uint32_t root =
        add_cell(linker, length <= CELL_WORDS ? (CellKind)(CELL_SHORT_0 + length) : CELL_ROOT);
    if (length <= CELL_WORDS) {
        LIST_PUSH(linker->arena, leaves, root);
    } else {
        linker->cells.items[root].parts[ROOT_LENGTH] = length;
        add_parts(linker, root, vector_span(length), length, leaves);
    }
    return root;
}

static uint32_t add_string(Linker *linker, const Datum *string) {
    uint32_t length = 0;
    for (size_t offset = 0; offset < string->length; length++) {
        text_next(string->text, string->length, &offset);
    }
    Leaves leaves = {0};
    uint32_t root = add_vector(linker, length, &leaves);
    size_t offset = 0;
    for (uint32_t i = 0; i < length; i++) {
        uint32_t character = text_next(string->text, string->length, &offset);
        linker->cells.items[leaves.items[i / CELL_WORDS]].words[i % CELL_WORDS] =
            WORD_IMMEDIATE(TYPE_CHARACTER, character == CHARACTER_INVALID ? 0xfffd : character);
    }
    return root;
}

static uint32_t add_bignum(Linker *linker, const Datum *bignum) {
    size_t start = *bignum->text == '-';
    uint32_t root = add_cell(linker, CELL_SHORT_2);
    linker->cells.items[root].words[0] = word_from_integer(start == 0 ? 1 : -1);
    uint32_t last = root; /* its second word, like a cons's, leads on */
    for (size_t end = bignum->length; end > start;) {
        size_t width = end - start < BIGNUM_DIGIT_WIDTH ? end - start : BIGNUM_DIGIT_WIDTH;
        char digits[BIGNUM_DIGIT_WIDTH + 1] = {0};
        end -= width;
        memcpy(digits, bignum->text + end, width);
        uint32_t cons = add_cons(linker);
        linker->cells.items[cons].words[0] = word_from_integer(strtol(digits, NULL, 10));
        linker->cells.items[last].words[1] = word_pointer(TYPE_CONS, cons);
        last = cons;
    }
    linker->cells.items[last].words[1] = WORD_NIL;
    return root;
}

static Type object_type(const Datum *datum) {
    return datum->kind == DATUM_CONS     ? TYPE_CONS
           : datum->kind == DATUM_VECTOR ? TYPE_VECTOR
           : datum->kind == DATUM_STRING ? TYPE_STRING
                                         : TYPE_BIGNUM;
}

/* One object, whose children are left waiting with the first on top. */
static uint32_t add_object(Linker *linker, const Datum *datum, Children *children) {
    if (datum->kind == DATUM_CONS) {
        uint32_t cell = add_cons(linker);
        store(linker, children, (Child){datum->cdr, cell, 1});
        store(linker, children, (Child){datum->car, cell, 0});
        return cell;
    }
    if (datum->kind == DATUM_VECTOR) {
        Leaves leaves = {0};
        uint32_t root = add_vector(linker, (uint32_t)datum->count, &leaves);
        for (uint32_t i = (uint32_t)datum->count; i-- > 0;) {
            store(linker, children,
                  (Child){datum->elements[i], leaves.items[i / CELL_WORDS], i % CELL_WORDS});
        }
        return root;
    }
    return datum->kind == DATUM_STRING ? add_string(linker, datum) : add_bignum(linker, datum);
}

static uint32_t add_tree(Linker *linker, const Datum *datum) {
    if (linker->cells.count > IMAGE_CELLS_MAX) {
        return 0;
    }
    Children children = {0};
    uint32_t root = add_object(linker, datum, &children);
    while (children.count != 0 && linker->cells.count <= IMAGE_CELLS_MAX) {
        Child child = children.items[--children.count];
        uint32_t cell = add_object(linker, child.datum, &children);
        linker->cells.items[child.cell].words[child.word] =
            word_pointer(object_type(child.datum), cell);
    }
    if (linker->cells.count > IMAGE_CELLS_MAX) {
        link_refuse_data(linker, datum->position);
    }
    return root;
}

Word link_constant(Linker *linker, const Datum *datum) {
    if (!datum_is_object(datum)) {
        return immediate(linker, datum);
    }
    uint32_t cell = link_number(&linker->numbers, datum);
    if (cell == NO_NUMBER) {
        cell = add_tree(linker, datum);
        link_set_number(linker, &linker->numbers, datum, cell);
    }
    return word_pointer(object_type(datum), cell);
}

static const Datum *symbol_names(Linker *linker) {
    DatumList names = {0};
    for (size_t i = 0; i < linker->symbols.count; i++) {
        const char *name = linker->symbols.items[i]->name;
        LIST_PUSH(linker->arena, &names,
                  datum_string(linker->workspace, (Position){0}, name, strlen(name)));
    }
    return datum_vector(linker->workspace, (Position){0}, names.items, names.count);
}

void link_globals(Linker *linker) {
    LIST_PUSH(linker->arena, &linker->cells, (Cell){0});
    for (size_t i = 0; i < linker->globals.count; i += CELL_WORDS) {
        add_cell(linker, CELL_GLOBALS);
    }
    for (uint32_t i = 0; i < linker->globals.count; i++) {
        const Global *global = linker->globals.items[i];
        const Datum *value =
            strcmp(global->name->name, SYMBOL_NAMES) == 0 ? symbol_names(linker) : global->value;
        Word word = value == NULL ? WORD_UNBOUND
                    : datum_is_object(value)
                        ? word_pointer(object_type(value), add_tree(linker, value))
                        : immediate(linker, value);
        linker->cells.items[global_cell(i)].words[i % CELL_WORDS] = word;
    }
}
