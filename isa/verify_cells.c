/* The constants must be a forest: each pointer leads to a later cell, to which no other leads. They
 * are checked from the last cell to the first, so that what a pointer leads to is sound already. */
#include "isa/verifier.h"

#include <math.h>

/* The digits of 2^62, lowest first: the least positive big integer. */
static const int64_t least_bignum[] = {427387904, 611686018, 4};
enum { LEAST_BIGNUM_DIGITS = sizeof least_bignum / sizeof *least_bignum };

static bool is_string(const Cell *cells, uint32_t root) {
    for (uint32_t i = 0; i < vector_length(&cells[root]); i++) {
        Word element = vector_element(cells, root, i);
        if (!word_is(element, TYPE_CHARACTER) ||
            (word_payload(element) >= 0xd800 && word_payload(element) <= 0xdfff)) {
            return false;
        }
    }
    return true;
}

static bool is_bignum(const Cell *cells, uint32_t root) {
    Word sign = cells[root].words[0];
    if (cell_kind(&cells[root]) != CELL_SHORT_2 ||
        (sign != word_from_integer(1) && sign != word_from_integer(-1))) {
        return false;
    }
    bool large_enough = sign == word_from_integer(1); /* -2^62 itself fits a word */
    int64_t digit = 0;
    size_t count = 0;
    Word rest = cells[root].words[1];
    for (; word_type(rest) == TYPE_CONS; count++) {
        const Cell *cons = &cells[word_payload(rest)];
        digit = word_integer(cons->words[0]);
        if (!word_is_integer(cons->words[0]) || digit < 0 || digit >= BIGNUM_BASE) {
            return false;
        }
        if (count >= LEAST_BIGNUM_DIGITS || digit != least_bignum[count]) {
            large_enough = count >= LEAST_BIGNUM_DIGITS || digit > least_bignum[count];
        }
        rest = cons->words[1];
    }
    return rest == WORD_NIL && digit != 0 && count >= LEAST_BIGNUM_DIGITS && large_enough;
}

/* An object has one type, so that it is looked through once, however many literals name it. */
static bool is_object(Verifier *verifier, Word pointer) {
    const Image *image = verifier->image;
    Type type = word_type(pointer);
    uint32_t cell = word_payload(pointer);
    if (pointer != word_pointer(type, cell) || cell >= image->cell_count ||
        !cell_matches(&image->cells[cell], pointer)) {
        return false;
    }
    CellUse *use = &verifier->uses[cell];
    if (use->type != TYPE_INTEGER) {
        return use->type == type;
    }
    use->type = (uint8_t)type;
    return type == TYPE_STRING ? is_string(image->cells, cell)
                               : type != TYPE_BIGNUM || is_bignum(image->cells, cell);
}

bool verifier_is_value(Verifier *verifier, Word word) {
    Type type = word_type(word);
    uint32_t payload = word_payload(word);
    bool immediate = word == WORD_IMMEDIATE(type, payload);
    switch (type) {
    case TYPE_INTEGER:
        return word_is_integer(word);
    case TYPE_FLOAT:
        return immediate && isfinite(word_float(word));
    case TYPE_CHARACTER:
        return immediate && payload <= CHARACTER_MAX;
    case TYPE_SYMBOL:
        return immediate && payload < verifier->image->symbol_count;
    case TYPE_ROUTINE:
        return immediate && verifier_is_header(verifier, payload);
    case TYPE_CONS:
    case TYPE_VECTOR:
    case TYPE_STRING:
    case TYPE_BIGNUM:
        return is_object(verifier, word);
    default:
        return false;
    }
}

static bool take_ownership(Verifier *verifier, uint32_t parent, uint32_t child) {
    if (child <= parent || child >= verifier->image->cell_count || verifier->uses[child].owned) {
        return false;
    }
    verifier->uses[child].owned = true;
    return true;
}

/* Whether the cell's first `count` words are values that it owns. */
static bool holds_values(Verifier *verifier, uint32_t cell, uint32_t count) {
    const Cell *holder = &verifier->image->cells[cell];
    for (uint32_t i = 0; i < count; i++) {
        Word word = holder->words[i];
        if (word == WORD_UNBOUND && cell_kind(holder) == CELL_GLOBALS) {
            continue;
        }
        if ((word_is_pointer(word) && !take_ownership(verifier, cell, word_payload(word))) ||
            !verifier_is_value(verifier, word)) {
            return false;
        }
    }
    return true;
}

static bool is_zero_from(const Cell *cell, uint32_t word) {
    while (word < CELL_WORDS && cell->words[word] == 0) {
        word++;
    }
    return word == CELL_WORDS;
}

/* Whether the first `parts` of the cell hold exactly `length` elements, `span` to a part. */
static bool holds_parts(Verifier *verifier, uint32_t cell, uint32_t parts, uint32_t span,
                        uint32_t length) {
    const Cell *cells = verifier->image->cells;
    for (uint32_t i = 0; i < parts; i++) {
        uint32_t part = cells[cell].parts[i];
        uint32_t share = length < span ? length : span;
        length -= share;
        bool sound = share == 0                              ? part == 0
                     : !take_ownership(verifier, cell, part) ? false
                     : span == CELL_WORDS
                         ? cell_kind(&cells[part]) == CELL_LEAF && is_zero_from(&cells[part], share)
                         : cell_kind(&cells[part]) == CELL_BRANCH &&
                               holds_parts(verifier, part, CELL_PARTS, span / CELL_PARTS, share);
        if (!sound) {
            return false;
        }
    }
    return true;
}

static bool is_constant(Verifier *verifier, uint32_t index) {
    const Cell *cell = &verifier->image->cells[index];
    uint32_t length = vector_length(cell);
    switch (cell->info) {
    case CELL_CONS:
        return holds_values(verifier, index, 2) &&
               cell->words[CONS_IDENTITY] == word_from_integer(index);
    case CELL_SHORT_0:
    case CELL_SHORT_1:
    case CELL_SHORT_2:
    case CELL_SHORT_3:
        return holds_values(verifier, index, length) && is_zero_from(cell, length);
    case CELL_ROOT:
        return length > CELL_WORDS && length <= CELL_WORDS * IMAGE_CELLS_MAX &&
               holds_parts(verifier, index, ROOT_PARTS, vector_span(length), length);
    case CELL_LEAF:
        return holds_values(verifier, index, CELL_WORDS);
    case CELL_BRANCH:
        return true; /* its root looks into it */
    default:
        return false;
    }
}

static bool is_globals(Verifier *verifier, uint32_t index) {
    const Cell *cell = &verifier->image->cells[index];
    uint32_t count = verifier->image->global_count - (index - 1) * CELL_WORDS;
    count = count < CELL_WORDS ? count : CELL_WORDS;
    return cell->info == CELL_GLOBALS && holds_values(verifier, index, count) &&
           is_zero_from(cell, count);
}

bool verify_cells(Verifier *verifier) {
    const Image *image = verifier->image;
    uint32_t first_constant = global_cell(image->global_count + CELL_WORDS - 1);
    if (image->cell_count < first_constant) {
        return verifier_refuse(verifier, "it has too few cells for its globals");
    }
    if (image->cells[0].count != 0 || image->cells[0].info != 0 ||
        !is_zero_from(&image->cells[0], 0)) {
        return verifier_refuse(verifier, "cell 0 is in use");
    }
    for (uint32_t index = image->cell_count - 1; index > 0; index--) {
        if (image->cells[index].count != 1 ||
            !(index < first_constant ? is_globals(verifier, index)
                                     : is_constant(verifier, index))) {
            return verifier_refuse(verifier, "constant cell %u is malformed", index);
        }
    }
    for (uint32_t index = first_constant; index < image->cell_count; index++) {
        CellKind kind = cell_kind(&image->cells[index]);
        if ((kind == CELL_LEAF || kind == CELL_BRANCH) && !verifier->uses[index].owned) {
            return verifier_refuse(verifier, "constant cell %u is part of no vector", index);
        }
    }
    return true;
}
