/* The copier's work, whole: sim/units/copier.h describes it. */
#include "sim/fast/heap.h"

/* Takes a twin of one cell, whose children are still the original's. If it has any, it joins the
 * cells that are `pending`, which are linked through their counts. */
HOT uint32_t copy_cell(FastEngine *engine, uint32_t *pending, uint32_t original, bool is_cons) {
    heap_read_too(engine, original);
    const Cell *source = &engine->heap.cells[original];
    CellKind kind = cell_kind(source);
    uint32_t number = heap_take_too(engine, kind);
    Cell *cell = &engine->heap.cells[number];
    Word first = cell->words[0] = source->words[0];
    Word second = cell->words[1] = source->words[1];
    Word third = cell->words[2] = source->words[2];
    if (word_is_pointer(second) || word_is_pointer(first) ||
        (!is_cons && (word_is_pointer(third) || kind == CELL_ROOT || kind == CELL_BRANCH))) {
        cell->count = *pending;
        *pending = number;
    }
    return number;
}

HOT void visit_word(FastEngine *engine, uint32_t *pending, Word *child, bool copies) {
    if (copies && word_is(*child, TYPE_CONS)) {
        *child = word_pointer(TYPE_CONS, copy_cell(engine, pending, word_payload(*child), true));
        engine->machine->state.counters.heap_allocations++;
    } else if (word_is_pointer(*child)) {
        heap_increment_too(engine, *child);
    }
}

HOT void visit_vector_cell(FastEngine *engine, uint32_t *pending, Cell *cell) {
    if (heap_holds_words(cell_kind(cell))) {
        for (unsigned i = 0; i < CELL_WORDS; i++) {
            visit_word(engine, pending, &cell->words[i], engine->copies);
        }
        return;
    }
    const uint32_t *end = &cell->parts[heap_part_count(cell_kind(cell))];
    for (uint32_t *part = cell->parts; part < end && *part != 0; part++) {
        *part = copy_cell(engine, pending, *part, false);
    }
}

/* Only conses are met in the copy of a list. */
HOT Copy copy_too(FastEngine *engine, Word original, bool is_list) {
    uint32_t pending = 0;
    uint32_t root = copy_cell(engine, &pending, word_payload(original), is_list);
    engine->machine->state.counters.heap_allocations++;
    uint32_t number = root;
    while (pending != 0) {
        number = pending;
        heap_read_too(engine, number);
        Cell *cell = &engine->heap.cells[number];
        pending = cell->count;
        if (is_list) {
            visit_word(engine, &pending, &cell->words[0], true);
            visit_word(engine, &pending, &cell->words[1], true);
        } else {
            visit_vector_cell(engine, &pending, cell);
        }
        heap_write_too(engine, number);
        cell->count = 1;
    }
    return (Copy){word_pointer(word_type(original), root), number == root};
}

Word heap_copy_list_too(FastEngine *engine, Word list) {
    return copy_too(engine, list, true).pointer;
}

Copy heap_copy_vector_too(FastEngine *engine, Word vector) {
    return copy_too(engine, vector, false);
}
