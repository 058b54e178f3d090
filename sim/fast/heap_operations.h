/* The work of the run loop's operations on the heap. All of it is inlined there. A function that
 * returns false has changed nothing, and its side exit is taken. */
#ifndef RONDO_SIM_FAST_HEAP_OPERATIONS_H
#define RONDO_SIM_FAST_HEAP_OPERATIONS_H

#include "sim/fast/heap.h"
#include "sim/units/list_unit.h"
#include "sim/units/tag_unit.h"
#include "sim/units/vector_unit.h"

/* Of a normal pointer; not for rc=copy. */
HOT bool do_share(FastEngine *engine, Word pointer) {
    heap_begin(engine);
    heap_increment_too(engine, pointer);
    return true;
}

HOT bool do_share_constant(FastEngine *engine, const Operation *operation, Word *top) {
    heap_begin(engine);
    heap_increment_too(engine, operation->constant);
    top[operation->d] = operation->constant;
    return true;
}

/* `dup` under rc=copy. */
HOT bool do_copy(FastEngine *engine, const Operation *operation, Word *top) {
    Word word = top[operation->a];
    if (word_is_normal(word)) {
        if (!heap_may_share(engine, word)) {
            return false;
        }
        heap_begin(engine);
        word = heap_share_too(engine, word);
    }
    top[operation->d] = word;
    return true;
}

/* Of a normal pointer. */
HOT bool do_kill(FastEngine *engine, Word pointer) {
    if (!LIKELY(heap_may_kill(engine, pointer))) {
        return false;
    }
    heap_begin(engine);
    heap_kill_too(engine, pointer);
    return true;
}

HOT bool do_normalize(FastEngine *engine, const Operation *operation, Word *top) {
    Word word = top[operation->a];
    if (word_is_anchored(word)) {
        if (!heap_may_normalize(engine, word)) {
            return false;
        }
        heap_begin(engine);
        word = heap_share_too(engine, word);
    }
    top[operation->d] = word;
    return true;
}

HOT bool do_anchor(FastEngine *engine, const Operation *operation, Word *top) {
    Word word = top[operation->a];
    bool anchored = word_is_normal(word) && heap_anchor(engine, operation, top, word);
    top[operation->d] = anchored ? word_anchored(word, tag_unit_level(engine->machine)) : word;
    return true;
}

/* Makes a cons in the first cell of a list, if that cell is in the state that the list suggests. */
HOT bool cons_from(FastEngine *engine, const Operation *operation, Word *top, uint32_t *list,
                   uint32_t state, bool has_identity) {
    Machine *machine = engine->machine;
    Word car = top[operation->a];
    Word cdr = top[operation->b];
    uint32_t number = *list;
    Cell *cell =
        &engine->heap.cells[number]; /* if the list is empty, cell 0, which is never taken */
    if (!LIKELY(cell_state(cell) == state)) {
        return false;
    }
    *list = cell->count;
    uint32_t clocks = heap_write(engine, number);
    if (state != CELL_FREE) {
        heap_prefetch(engine, cell->count);
        clocks += heap_release_too(engine, cell->words[1]);
        clocks += heap_release_too(engine, cell->words[0]);
    }
    machine->state.counters.heap_allocations++;
    cell->count = 1;
    cell->info += CELL_CONS - state;
    cell->words[0] = car;
    cell->words[1] = cdr;
    cell->words[CONS_IDENTITY] = has_identity ? allocator_identity(machine) : 0;
    top[operation->d] = word_pointer(TYPE_CONS, number);
    heap_record_time(engine, clocks);
    return true;
}

HOT bool do_any_cons(FastEngine *engine, const Operation *operation, Word *top) {
    uint32_t number = heap_cons(engine, top[operation->a], top[operation->b]);
    if (number != 0) {
        top[operation->d] = word_pointer(TYPE_CONS, number);
    }
    return number != 0;
}

/* A cons has an identity under rc=copy. */
HOT bool do_cons(FastEngine *engine, const Operation *operation, Word *top, bool has_identity) {
    Allocator *allocator = &engine->machine->state.allocator;
    if (LIKELY(!word_is_anchored(top[operation->a]) && !word_is_anchored(top[operation->b])) &&
        (cons_from(engine, operation, top, &allocator->free_list, CELL_FREE, has_identity) ||
         (allocator->free_list == 0 && allocator->garbage_stack < allocator->frontier &&
          cons_from(engine, operation, top, &allocator->garbage_stack, CELL_CONS | CELL_DEAD,
                    has_identity)))) {
        return true;
    }
    return do_any_cons(engine, operation, top);
}

HOT bool do_gather(FastEngine *engine, const Operation *operation, Word *top) {
    unsigned count = operation->mode;
    uint32_t number =
        heap_gather(engine, count, count > 0 ? top[operation->a] : 0,
                    count > 1 ? top[operation->b] : 0, count > 2 ? top[operation->c] : 0);
    if (number != 0) {
        top[operation->d] = word_pointer((Type)operation->constant, number);
    }
    return number != 0;
}

HOT void store_halves(const FastEngine *engine, const Operation *operation, Word *top, Word first,
                      Word second, bool both) {
    top[operation->d] = first;
    heap_prefetch(engine, word_payload(first));
    if (both) {
        heap_prefetch(engine, word_payload(second));
        top[operation->e] = second;
    }
}

HOT void split_shared(FastEngine *engine, const Operation *operation, Word *top, Word first,
                      Word second, bool both) {
    Word pointer = top[operation->a];
    if (both && (operation->mode & SPLIT_ANCHOR) &&
        (word_is_pointer(first) || word_is_pointer(second)) &&
        heap_anchor(engine, operation, top, pointer)) {
        uint32_t level = tag_unit_level(engine->machine);
        heap_read(engine, word_payload(pointer));
        store_halves(engine, operation, top, word_anchored(first, level),
                     word_anchored(second, level), both);
        return;
    }
    heap_write(engine, word_payload(pointer));
    heap_cell(engine, pointer)->count--;
    engine->machine->state.counters.heap_count_updates++;
    if (word_is_pointer(first)) {
        heap_increment_too(engine, first);
    }
    if (word_is_pointer(second)) {
        heap_increment_too(engine, second);
    }
    store_halves(engine, operation, top, first, second, both);
}

/* `both` for DO_SPLIT; DO_HALF keeps one half and kills the other. */
HOT bool do_split(FastEngine *engine, const Operation *operation, Word *top, bool both) {
    Word pointer = top[operation->a];
    unsigned half = both ? 0 : !(operation->mode & SPLIT_CAR);
    if ((uint8_t)pointer == (uint8_t)word_pointer(TYPE_CONS, 0)) {
        Cell *cell = heap_cell(engine, pointer);
        Word second = cell->words[1 - half];
        if (LIKELY(cell->count == 1 && cell_state(cell) == CELL_CONS &&
                   (both || heap_may_kill(engine, second)))) {
            store_halves(engine, operation, top, cell->words[half], second, both);
            heap_write(engine, word_payload(pointer));
            heap_recycle(engine, word_payload(pointer), CELL_CONS);
            heap_kill_too(engine, both ? 0 : second);
            return true;
        }
        if (cell_state(cell) == CELL_CONS && cell->count > 1 && !engine->copies) {
            split_shared(engine, operation, top, cell->words[half], both ? second : 0, both);
            return true;
        }
    } else if ((uint8_t)pointer == (uint8_t)word_anchored(word_pointer(TYPE_CONS, 0), 0)) {
        const Cell *cell = heap_cell(engine, pointer);
        if (LIKELY(cell_state(cell) == CELL_CONS && heap_level_stands(engine, pointer))) {
            store_halves(engine, operation, top, heap_inherit(cell->words[half], pointer),
                         heap_inherit(cell->words[1 - half], pointer), both);
            heap_read(engine, word_payload(pointer));
            return true;
        }
    }
    if (pointer != WORD_NIL || !(operation->mode & SPLIT_NIL)) {
        return false;
    }
    store_halves(engine, operation, top, WORD_NIL, WORD_NIL, both);
    return true;
}

/* `mode` is set if the word is to be anchored. */
HOT bool do_read_global(FastEngine *engine, const Operation *operation, Word *top) {
    uint32_t cell = operation->cell;
    Word word = engine->heap.cells[cell].words[operation->word];
    bool anchored = operation->mode != 0;
    if (word == WORD_UNBOUND || !(anchored || heap_may_share(engine, word))) {
        return false;
    }
    heap_read(engine, cell);
    top[operation->d] = anchored ? word_anchored(word, 0) : heap_share_too(engine, word);
    return true;
}

HOT bool do_write_global(FastEngine *engine, const Operation *operation, Word *top) {
    uint32_t cell = operation->cell;
    Word *global = &engine->heap.cells[cell].words[operation->word];
    Word old = *global;
    Word killed = operation->mode == OP_SET_GLOBAL ? old : 0;
    if (!heap_may_normalize(engine, top[operation->a]) || !heap_may_kill(engine, killed)) {
        return false;
    }
    heap_begin(engine);
    *global = heap_normalize_too(engine, top[operation->a]);
    heap_write_too(engine, cell);
    heap_kill_too(engine, killed);
    top[operation->d] = old;
    return true;
}

HOT bool do_length(FastEngine *engine, const Operation *operation, Word *top) {
    Word vector = top[operation->a];
    if (!vector_unit_takes(vector) || !heap_may_follow(engine, vector)) {
        return false;
    }
    heap_read(engine, word_payload(vector));
    top[operation->d] = word_from_integer(vector_length(heap_cell(engine, vector)));
    return true;
}

#endif
