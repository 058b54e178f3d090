/* The heap is made of 32-byte cells, two to a cache line, and of nothing else. A large vector is
 * a tree of cells, so the heap never fragments and any dead cell serves any request.
 *
 *   | count, 32 | chain, 26 | listed | dead | kind, 4 |  three words, or six cell numbers  |
 *
 * `count` is the number of normal pointers to the cell; on the garbage stack or the free list it
 * is the link to the next cell. `chain` belongs to the place and outlives what is stored there:
 * it is the first locator that hashed here and found the cell busy. Cell 0 means "none". */
#ifndef RONDO_ISA_CELL_H
#define RONDO_ISA_CELL_H

#include "isa/word.h"

typedef enum {
    CELL_UNUSED,  /* never yet allocated */
    CELL_FREE,    /* on the free list, with no children */
    CELL_CONS,    /* car, cdr, and an integer that is the cell's identity under rc=copy */
    CELL_FOREVER, /* a cons whose cdr is itself; words[1] is 0 */
    CELL_SHORT_0, /* a vector of up to three elements, held in `words`; spare words are 0 */
    CELL_SHORT_1,
    CELL_SHORT_2,
    CELL_SHORT_3,
    CELL_ROOT,    /* a longer vector: five branches or leaves, then its length */
    CELL_BRANCH,  /* six branches or leaves */
    CELL_LEAF,    /* three elements; spare words are 0 */
    CELL_TABLE,   /* words[0] is the firmware's; see TABLE_... */
    CELL_LOCATOR, /* see LOCATOR_... */
    CELL_ENTRY,   /* a table element's key and value */
    CELL_GLOBALS, /* three globals; never counted or freed */
    CELL_KIND_COUNT
} CellKind;

enum {
    CELL_BYTES = 32,
    CELL_WORDS = 3,
    CELL_PARTS = 6,
    CELL_KIND_MASK = 15,
    CELL_DEAD = 16,   /* nothing points here, but its children are not yet released */
    CELL_LISTED = 32, /* a locator that took its cell from the middle of an allocator's list */
    CELL_STATE_MASK = 63,
    CELL_CHAIN_SHIFT = 6,
    CELL_LIMIT = 1 << 26, /* what `chain` can number */
    ROOT_PARTS = 5,
    ROOT_LENGTH = 5,
    CONS_IDENTITY = 2
};

/* Indexes into `parts`. A table owns its oldest locator, and each locator its entry and the next
 * newer locator; the other links are not counted. */
enum { TABLE_OLDEST = 2, TABLE_NEWEST, TABLE_COUNT, TABLE_IDENTITY };
enum { LOCATOR_ENTRY, LOCATOR_NEWER, LOCATOR_OLDER, LOCATOR_CHAIN, LOCATOR_HASH, LOCATOR_OWNER };

typedef struct {
    uint32_t count;
    uint32_t info;
    union {
        Word words[CELL_WORDS];
        uint32_t parts[CELL_PARTS];
    };
} Cell;

static inline CellKind cell_kind(const Cell *cell) {
    return (CellKind)(cell->info & CELL_KIND_MASK);
}

/* The kind with the dead and listed bits: equal to a CellKind only for a live cell. */
static inline uint32_t cell_state(const Cell *cell) {
    return cell->info & CELL_STATE_MASK;
}

static inline void cell_set_state(Cell *cell, uint32_t state) {
    cell->info = (cell->info & ~(uint32_t)CELL_STATE_MASK) | state;
}

static inline uint32_t cell_chain(const Cell *cell) {
    return cell->info >> CELL_CHAIN_SHIFT;
}

static inline void cell_set_chain(Cell *cell, uint32_t locator) {
    cell->info = cell_state(cell) | locator << CELL_CHAIN_SHIFT;
}

/* Whether `cell` is alive and is the sort of object that `pointer` says it is. */
static inline bool cell_matches(const Cell *cell, Word pointer) {
    enum {
        CONSES = 1 << CELL_CONS | 1 << CELL_FOREVER,
        VECTORS = 15 << CELL_SHORT_0 | 1 << CELL_ROOT,
        PARTS = 1 << CELL_BRANCH | 1 << CELL_LEAF | 1 << CELL_LOCATOR | 1 << CELL_ENTRY
    };
    static const uint32_t kinds[8] = {CONSES,  VECTORS, VECTORS,         VECTORS,
                                      VECTORS, VECTORS, 1 << CELL_TABLE, PARTS};
    return kinds[pointer >> WORD_TYPE_SHIFT & 7U] >> (cell->info & 31U) & 1U;
}

/* Stores the normal pointers that `cell` owns, inner cells as TYPE_PART, and returns how many. */
unsigned cell_children(const Cell *cell, Word children[CELL_PARTS]);

/* `root` is a short vector or a root. */
static inline uint32_t vector_length(const Cell *root) {
    return cell_kind(root) == CELL_ROOT ? root->parts[ROOT_LENGTH]
                                        : (uint32_t)cell_kind(root) - CELL_SHORT_0;
}

/* The elements under each part of the root of a vector of `length` > 3. A part that spans three
 * is a leaf; any other is a branch, whose own parts span a sixth as many. */
static inline uint32_t vector_span(uint32_t length) {
    uint32_t span = CELL_WORDS;
    while ((uint64_t)span * ROOT_PARTS < length) {
        span *= CELL_PARTS;
    }
    return span;
}

/* For looking from outside the machine. `index` is below the length of the vector at `root`.
 * An element of a vector that is still being built reads as 0. */
Word vector_element(const Cell *cells, uint32_t root, uint32_t index);

#endif
