/* The copier's work, whole: sim/units/copier.h describes it. */
#include "sim/fast/heap.h"

/* Takes a twin of one cell, whose children are still the original's. If it has any, it joins the
 * cells that are `pending`, which are linked through their counts. */
HOT uint32_t copy_cell(FastEngine *engine, uint32_t *pending, uint32_t original) {
    Cell *cells = engine->heap.cells;
    const Cell *source = &cells[original];
    heap_read_too(engine, original);
    CellKind kind = cell_kind(source);
    uint32_t number = heap_take_too(engine, kind);
    Cell *cell = &cells[number];
    memcpy(cell->words, source->words, sizeof cell->words);
    if (!heap_holds_words(kind) || heap_holds_pointer(source)) {
        cell->count = *pending;
        *pending = number;
    }
    return number;
}

HOT void visit_parts(FastEngine *engine, uint32_t *pending, Cell *cell) {
    unsigned count = heap_part_count(cell_kind(cell));
    for (unsigned i = 0; i < count && cell->parts[i] != 0; i++) {
        cell->parts[i] = copy_cell(engine, pending, cell->parts[i]);
    }
}

HOT void visit_words(FastEngine *engine, uint32_t *pending, Cell *cell) {
    for (unsigned i = 0; i < CELL_WORDS; i++) {
        Word child = cell->words[i];
        if (!word_is_pointer(child)) {
            continue;
        }
        if (engine->copies && word_is(child, TYPE_CONS)) {
            cell->words[i] =
                word_pointer(TYPE_CONS, copy_cell(engine, pending, word_payload(child)));
            engine->machine->state.counters.heap_allocations++;
        } else {
            heap_increment_too(engine, child);
        }
    }
}

Copy heap_copy_too(FastEngine *engine, Word original) {
    uint32_t pending = 0;
    uint32_t root = copy_cell(engine, &pending, word_payload(original));
    engine->machine->state.counters.heap_allocations++;
    uint32_t number = root;
    while (pending != 0) {
        number = pending;
        Cell *cell = &engine->heap.cells[number];
        heap_read_too(engine, number);
        pending = cell->count;
        if (heap_holds_words(cell_kind(cell))) {
            visit_words(engine, &pending, cell);
        } else {
            visit_parts(engine, &pending, cell);
        }
        heap_write_too(engine, number);
        cell->count = 1;
    }
    return (Copy){word_pointer(word_type(original), root), number == root};
}
