#include "isa/cell.h"

unsigned cell_children(const Cell *cell, Word children[CELL_PARTS]) {
    /* Which words, and which parts, each kind of cell owns. */
    static const struct {
        uint8_t words;
        uint8_t parts;
    } owned[CELL_KIND_MASK + 1] = {
        [CELL_CONS] = {2, 0},
        [CELL_FOREVER] = {1, 0},
        [CELL_SHORT_1] = {1, 0},
        [CELL_SHORT_2] = {2, 0},
        [CELL_SHORT_3] = {3, 0},
        [CELL_ROOT] = {0, (1 << ROOT_PARTS) - 1},
        [CELL_BRANCH] = {0, (1 << CELL_PARTS) - 1},
        [CELL_LEAF] = {3, 0},
        [CELL_TABLE] = {1, 1 << TABLE_OLDEST},
        [CELL_LOCATOR] = {0, 1 << LOCATOR_ENTRY | 1 << LOCATOR_NEWER},
        [CELL_ENTRY] = {2, 0},
        [CELL_GLOBALS] = {3, 0},
    };
    unsigned count = 0;
    for (unsigned i = 0; i < owned[cell_kind(cell)].words; i++) {
        if (word_is_pointer(cell->words[i])) {
            children[count++] = cell->words[i];
        }
    }
    for (unsigned i = 0, parts = owned[cell_kind(cell)].parts; parts != 0; i++, parts >>= 1U) {
        if ((parts & 1U) && cell->parts[i] != 0) {
            children[count++] = word_pointer(TYPE_PART, cell->parts[i]);
        }
    }
    return count;
}

Word vector_element(const Cell *cells, uint32_t root, uint32_t index) {
    const Cell *node = &cells[root];
    if (cell_kind(node) == CELL_ROOT) {
        for (uint32_t span = vector_span(vector_length(node)); span != 0; span /= CELL_PARTS) {
            uint32_t part = node->parts[index / span];
            if (cell_kind(&cells[part]) != (span == CELL_WORDS ? CELL_LEAF : CELL_BRANCH)) {
                return 0;
            }
            node = &cells[part];
            index %= span;
        }
    }
    return node->words[index];
}
