/* Reads heap objects from outside the machine, trusting no pointer. */
#ifndef RONDO_TOOLS_INSPECT_OBJECTS_H
#define RONDO_TOOLS_INSPECT_OBJECTS_H

#include "sim/machine.h"

/* The cell that a pointer names; NULL for a stale pointer, and for what is no pointer. */
static inline const Cell *object_cell(const Machine *machine, Word word) {
    if (!word_is_pointer(word) || word_payload(word) >= machine->cell_limit) {
        return NULL;
    }
    const Cell *cell = &machine->cells[word_payload(word)];
    return cell_matches(cell, word) ? cell : NULL;
}

static inline bool object_is(const Machine *machine, Word word, Type type) {
    return word_is(word, type) && object_cell(machine, word);
}

/* These two take a live vector, string, array, big integer or closure. */
static inline uint32_t object_length(const Machine *machine, Word word) {
    return vector_length(&machine->cells[word_payload(word)]);
}

static inline Word object_element(const Machine *machine, Word word, uint32_t index) {
    return vector_element(machine->cells, word_payload(word), index);
}

/* The key and value of a table's element, whose locator becomes the next newer one's, or 0. NULL
 * while the locator unit is at work on it. */
static inline const Cell *object_next_entry(const Machine *machine, uint32_t *locator) {
    const Cell *cell = machine_cell(machine, *locator);
    if (cell_state(cell) % CELL_LISTED != CELL_LOCATOR) {
        return NULL;
    }
    const Cell *entry = machine_cell(machine, cell->parts[LOCATOR_ENTRY]);
    *locator = cell->parts[LOCATOR_NEWER];
    return cell_state(entry) == CELL_ENTRY ? entry : NULL;
}

/* How many of a cell's words, from the first, hold values. */
static inline unsigned object_word_count(const Cell *cell) {
    static const uint8_t words[CELL_KIND_MASK + 1] = {
        [CELL_CONS] = 2,    [CELL_FOREVER] = 1, [CELL_SHORT_1] = 1,
        [CELL_SHORT_2] = 2, [CELL_SHORT_3] = 3, [CELL_LEAF] = 3,
        [CELL_TABLE] = 1,   [CELL_ENTRY] = 2,   [CELL_GLOBALS] = 3};
    return words[cell_kind(cell)];
}

#endif
