/* The usual memory manager: reference counts in software. What dies is freed at once, to a list for
 * each size, and a cons that is taken apart is the next to be used. */
#if !defined(RONDO_RUNTIME_COUNTS_H) && !defined(RONDO_TRACING)
#define RONDO_RUNTIME_COUNTS_H

#include "tools/compiler/c/runtime/system.h"

/* A `forever` cell does not count its link to itself, and never looks unshared. */
#define FOREVER_BIT ((Word)1 << 63)
#define BLOCK(pointer) ((Word *)((pointer) & ~(Word)7))

enum { EXACT_SIZES = 32, SIZE_CLASSES = 256 };

static Word *memory;
static Word *unused;
static Word *free_blocks[SIZE_CLASSES];

static void memory_open(const Word *stack) {
    (void)stack;
    memory = system_reserve(RONDO_MEMORY_BYTES);
    unused = memory;
    next_cons = NULL;
}

OUTLINE Word *carve(size_t words) {
    expect(words <= (size_t)(memory + RONDO_MEMORY_BYTES / sizeof(Word) - unused), TRAP_HEAP_FULL);
    unused += words;
    return unused - words;
}

/* Large sizes are rounded up, to eight for each doubling. */
INLINE size_t size_class(size_t *words) {
    size_t doublings = 0;
    size_t units = *words - 1;
    if (LIKELY(units < EXACT_SIZES)) {
        return units;
    }
    for (; units >= 16; units >>= 1) {
        doublings++;
    }
    *words = (units + 1) << doublings;
    return EXACT_SIZES + 8 * (doublings - 3) + units;
}

/* Its slots must be filled before anything else is made. */
INLINE Word allocate(Type type, size_t length) {
    size_t words = length + 1;
    Word **list = &free_blocks[size_class(&words)];
    Word *block = *list;
    if (LIKELY(block != NULL)) {
        *list = (Word *)*block;
    } else {
        block = carve(words);
    }
    *block = HEADER(type, length, 1);
    return (Word)block + OBJECT_TAG;
}

INLINE Word cons(Word car, Word cdr) {
    Word *cell = next_cons;
    if (LIKELY(cell != NULL)) {
        next_cons = (Word *)*cell;
    } else {
        cell = carve(CONS_WORDS);
    }
    cell[0] = 1;
    cell[1] = car;
    cell[2] = cdr;
    return (Word)cell + CONS_TAG;
}

INLINE Word forever(Word x) {
    Word cell = cons(x, NIL);
    CDR(cell) = cell;
    *BLOCK(cell) |= FOREVER_BIT;
    return cell;
}

/* These two free an unshared object whose children have moved out. */
INLINE void free_cons(Word x) {
    *(Word *)(x - CONS_TAG) = (Word)next_cons;
    next_cons = (Word *)(x - CONS_TAG);
}

INLINE void free_object(Word x, size_t length) {
    size_t words = length + 1;
    Word **list = &free_blocks[size_class(&words)];
    HEADER_OF(x) = (Word)*list;
    *list = &HEADER_OF(x);
}

/* The dead wait in a list that is linked through their counts. */
INLINE void release_child(Word child, uint32_t *waiting) {
    if (is_pointer(child)) {
        Word *header = BLOCK(child);
        if ((uint32_t)-- * header == 0) {
            *header |= *waiting;
            *waiting = (uint32_t)(child - (Word)memory);
        }
    }
}

/* Frees an object whose last reference has gone, and all that dies with it. */
OUTLINE void reclaim(Word x) {
    for (uint32_t waiting = 0;; waiting = (uint32_t)*BLOCK(x)) {
        if (is_cons(x)) {
            release_child(CAR(x), &waiting);
            release_child(CDR(x) == x ? NIL : CDR(x), &waiting);
            free_cons(x);
        } else {
            size_t length = length_of(x);
            for (size_t i = 0; i < length; i++) {
                release_child(SLOTS(x)[i], &waiting);
            }
            free_object(x, length);
        }
        if (waiting == 0) {
            return;
        }
        x = (Word)memory + waiting;
    }
}

/* Borrows, and gives one more reference. */
INLINE Word share(Word x) {
    if (is_pointer(x)) {
        ++*BLOCK(x);
    }
    return x;
}

INLINE void drop(Word x) {
    if (is_pointer(x)) {
        if ((uint32_t)*BLOCK(x) == 1) {
            reclaim(x);
        } else {
            --*BLOCK(x);
        }
    }
}

/* Gives the halves of a cons that are wanted; each of `car` and `cdr` may be NULL. */
INLINE void take_apart(Word x, Word *car, Word *cdr, bool keep) {
    Word *count = (Word *)(x - CONS_TAG);
    Word halves[2] = {CAR(x), CDR(x)};
    if (!keep && *count == 1) {
        free_cons(x);
        drop(car == NULL ? halves[0] : NIL);
        drop(cdr == NULL ? halves[1] : NIL);
    } else {
        share(car != NULL ? halves[0] : NIL);
        share(cdr != NULL ? halves[1] : NIL);
        if (!keep && cdr == NULL) {
            drop(x); /* it may be the last reference to a `forever` cell */
        } else if (!keep) {
            --*count;
        }
    }
    if (car != NULL) {
        *car = halves[0];
    }
    if (cdr != NULL) {
        *cdr = halves[1];
    }
}

INLINE bool is_unshared(Word x) {
    return is_pointer(x) && (uint32_t)*BLOCK(x) == 1;
}

/* Borrows a pointer, and gives a number that no other live object has. */
INLINE Word identity_of(Word x) {
    return x;
}

#endif
