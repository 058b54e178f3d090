/* The memory manager of -DRONDO_TRACING: a copying collector.
 *
 * Memory is a row of pages, each of conses or of other objects. C does not say where its pointers
 * are, so an object that any word on the stack may point into is pinned: it stays where it is, and
 * so do large objects. All else that is alive is copied to new pages, and the old ones are freed.
 * That happens when the pages in use reach RONDO_HEAP_BYTES, or three times what was last alive.
 *
 * With no counts, a vector or table is marked once it has had a second holder, and is then copied
 * at its next change. A program that changes nothing (RONDO_UPDATES is 0) marks nothing. */
#if !defined(RONDO_RUNTIME_TRACING_H) && defined(RONDO_TRACING)
#define RONDO_RUNTIME_TRACING_H

#include "tools/compiler/c/runtime/system.h"

#ifndef RONDO_HEAP_BYTES
#define RONDO_HEAP_BYTES ((size_t)32 << 20)
#endif

#define MOVED IMMEDIATE(TYPE_MOVED, 0)

/* Objects take a whole number of pairs of words. */
enum { PAGE_BYTES = 2048, PAGE_WORDS = PAGE_BYTES / 8, LARGE_WORDS = PAGE_WORDS / 4, GROWTH = 3 };

typedef enum { PAGE_FREE, PAGE_CONSES, PAGE_OBJECTS, PAGE_LARGE, PAGE_REST } PageKind;

typedef struct {
    uint64_t pins[PAGE_WORDS / 128]; /* a bit for each pair of words */
    uint32_t link;                   /* the next page to scan; for PAGE_REST, its object's first */
    uint8_t kind;
} Page;

/* Outside a collection, every page is new. */
enum { AGE_NEW, AGE_OLD, AGE_PINNED /* old, and something in it is pinned */ };

/* An object's identity, which must outlast its address. */
typedef struct {
    Word object;
    Word number;
} Identity;

static Word *memory; /* page 0 is never used */
static const Word *stack_base;
static Page pages[RONDO_MEMORY_BYTES / PAGE_BYTES];
static uint8_t ages[RONDO_MEMORY_BYTES / PAGE_BYTES];
static size_t page_count = 1; /* above it, none has ever been used */
static size_t first_free = 1; /* below it, none is free */
static size_t pages_used;
static size_t pages_allowed = RONDO_HEAP_BYTES / PAGE_BYTES;
static Word *next_object; /* it and next_cons are at a page's end when they need another */
static uint32_t large_to_scan;
static Identity *identities;
static size_t identity_mask;
static size_t identity_count;
static Word identities_given;

static void memory_open(const Word *stack) {
    stack_base = stack;
    memory = system_reserve(RONDO_MEMORY_BYTES);
    next_cons = next_object = memory + PAGE_WORDS;
}

INLINE size_t page_number(Word address) {
    return (address - (Word)memory) / PAGE_BYTES;
}

INLINE size_t words_left(const Word *next) {
    return -(Word)next % PAGE_BYTES / sizeof(Word);
}

INLINE size_t words_for(size_t length) {
    return (length + 2) & ~(size_t)1;
}

static Word *take_pages(PageKind kind, size_t count) {
    while (first_free < page_count && pages[first_free].kind != PAGE_FREE) {
        first_free++;
    }
    size_t first = first_free;
    for (size_t next = first; next < first + count && next < page_count; next++) {
        first = pages[next].kind == PAGE_FREE ? first : next + 1;
    }
    expect(first + count <= sizeof pages / sizeof *pages, TRAP_HEAP_FULL);
    for (size_t i = 0; i < count; i++) {
        pages[first + i].kind = (uint8_t)(i == 0 ? kind : PAGE_REST);
        pages[first + i].link = (uint32_t)first;
    }
    page_count = first + count > page_count ? first + count : page_count;
    pages_used += count;
    return memory + first * PAGE_WORDS;
}

/* Zeros pass for empty objects, so a page can always be read from end to end. */
static void close_page(Word *next) {
    memset(next, 0, words_left(next) * sizeof(Word));
}

static Word *turn_page(Word *next, PageKind kind) {
    close_page(next);
    Word *page = take_pages(kind, 1);
    pages[page_number((Word)(next - 1))].link = (uint32_t)page_number((Word)page);
    return page;
}

INLINE bool is_pinned(const Word *block) {
    size_t pair = (Word)block % PAGE_BYTES / 16;
    return pages[page_number((Word)block)].pins[pair / 64] >> pair % 64 & 1;
}

static void pin(const Word *block) {
    size_t pair = (Word)block % PAGE_BYTES / 16;
    Page *page = &pages[page_number((Word)block)];
    if (page->kind == PAGE_LARGE && page->pins[0] == 0) {
        page->link = large_to_scan;
        large_to_scan = (uint32_t)(page - pages);
    }
    ages[page - pages] = AGE_PINNED;
    page->pins[pair / 64] |= (uint64_t)1 << pair % 64;
}

INLINE size_t words_at(const Word *block) {
    return pages[page_number((Word)block)].kind == PAGE_CONSES ? CONS_WORDS
                                                               : words_for(*block >> 35);
}

/* `word` may be anything, and may point into the middle of an object. */
static void pin_if_pointed_to(Word word) {
    size_t number = page_number(word);
    if (number >= page_count || pages[number].kind == PAGE_FREE) {
        return;
    }
    PageKind kind = pages[number].kind;
    const Word *block = memory + (kind == PAGE_REST ? pages[number].link : number) * PAGE_WORDS;
    while (kind == PAGE_OBJECTS && (Word)(block + words_at(block)) <= word) {
        block += words_at(block);
    }
    pin(kind == PAGE_CONSES ? (const Word *)(word & ~(Word)15) : block);
}

/* The collector's inner loops keep this in registers. */
typedef struct {
    Word start; /* of the old pages, */
    Word bytes; /* and all others among them */
} Range;

/* Whether it points into an old page, at something that is not pinned. */
INLINE bool is_loose(Range old, Word x) {
    uint8_t age = x - old.start < old.bytes ? ages[(x - old.start) / PAGE_BYTES] : AGE_NEW;
    return age == AGE_OLD || (UNLIKELY(age != AGE_NEW) && !is_pinned((const Word *)(x & ~(Word)7)));
}

static Word move_object(Word x) {
    Word *block = &HEADER_OF(x);
    size_t words = words_for(length_of(x));
    if (words > LARGE_WORDS) {
        pin(block);
        return x;
    }
    Word *copy =
        words <= words_left(next_object) ? next_object : turn_page(next_object, PAGE_OBJECTS);
    next_object = copy + words;
    for (size_t i = 0; i < words; i += 2) {
        copy[i] = block[i];
        copy[i + 1] = block[i + 1];
    }
    block[0] = MOVED;
    return block[1] = (Word)copy + OBJECT_TAG;
}

/* A list is copied in one go, so that its cells lie in order. No header looks like a pointer. */
INLINE void move(Range old, Word *place) {
    for (Word x = *place; is_pointer(x) && is_loose(old, x); x = *place) {
        Word *block = (Word *)(x & ~(Word)7);
        Word first = block[0];
        if (first == MOVED || !is_cons(x)) {
            *place = first == MOVED ? block[1] : move_object(x);
            return;
        }
        Word *cell = LIKELY((Word)next_cons % PAGE_BYTES != 0) ? next_cons
                                                               : turn_page(next_cons, PAGE_CONSES);
        next_cons = cell + CONS_WORDS;
        cell[0] = first;
        cell[1] = block[1];
        block[0] = MOVED;
        block[1] = *place = (Word)cell + CONS_TAG;
        place = &cell[1];
    }
}

static void scan(Range old, Word *words, size_t count) {
    for (size_t i = 0; i < count; i++) {
        move(old, &words[i]);
    }
}

/* Scans what has been copied, from `next` to the end of its page or of the copies, and returns
 * where that is. A copied cons's cdr has been moved already, so for conses `step` is 2. */
static Word *scan_copies(Range old, Word *next, const Word *end, size_t step) {
    if (words_left(next) == 0) {
        next = memory + (size_t)pages[page_number((Word)(next - 1))].link * PAGE_WORDS;
    }
    end = page_number((Word)end - 1) == page_number((Word)next) ? end
                                                                : next + 1 + words_left(next + 1);
    for (; next != end; next += step) {
        move(old, next);
    }
    return next;
}

INLINE bool has_small_pins(size_t number) {
    return ages[number] == AGE_PINNED && pages[number].kind != PAGE_LARGE;
}

/* Scans what is pinned in a page, or clears all else in it. */
static void visit_pinned_page(Range old, size_t number, bool clears) {
    Word *block = memory + number * PAGE_WORDS;
    for (const Word *end = block + PAGE_WORDS; block < end;) {
        bool pinned = is_pinned(block);
        size_t words = pinned ? words_at(block) : 2;
        if (pinned && !clears) {
            scan(old, block, words);
        } else if (!pinned && clears) {
            block[0] = block[1] = 0;
        }
        block += words;
    }
}

static void copy_what_lives(Range old) {
    /* Page 0 stands for the one before the first, for conses; for objects, a new one is begun. */
    Word *conses = next_cons = memory + PAGE_WORDS;
    next_object = take_pages(PAGE_OBJECTS, 1);
    next_object[0] = next_object[1] = 0;
    Word *objects = next_object += 2;
    for (size_t number = 1; number < old.bytes / PAGE_BYTES; number++) {
        if (has_small_pins(number)) {
            visit_pinned_page(old, number, false);
        }
    }
    scan(old, program.globals, program.global_count);
    scan(old, extra, extra_live);
    while (conses != next_cons || objects != next_object || large_to_scan != 0) {
        if (conses != next_cons) {
            conses = scan_copies(old, conses, next_cons, CONS_WORDS);
        } else if (objects != next_object) {
            objects = scan_copies(old, objects, next_object, 1);
        } else {
            Word *block = memory + (size_t)large_to_scan * PAGE_WORDS;
            large_to_scan = pages[large_to_scan].link;
            scan(old, block, words_at(block));
        }
    }
}

static Identity *find_identity(Word object) {
    size_t place = (object * 0x9e3779b97f4a7c15U) >> 32;
    while (identities[place & identity_mask].object != 0 &&
           identities[place & identity_mask].object != object) {
        place++;
    }
    return &identities[place & identity_mask];
}

/* Makes room, and in a collection follows the objects that have moved and forgets the dead. */
static void rebuild_identities(Range moved) {
    Identity *old = identities;
    size_t old_size = old != NULL ? identity_mask + 1 : 0;
    for (identity_mask = 63; identity_mask < 4 * identity_count;) {
        identity_mask = 2 * identity_mask + 1;
    }
    identities = calloc(identity_mask + 1, sizeof *identities);
    expect(identities != NULL, TRAP_HEAP_FULL);
    identity_count = 0;
    for (size_t i = 0; i < old_size; i++) {
        Word object = old[i].object;
        if (object != 0 && is_loose(moved, object)) {
            const Word *block = (const Word *)(object & ~(Word)7);
            object = block[0] == MOVED ? block[1] : 0;
        }
        if (object != 0) {
            *find_identity(object) = (Identity){object, old[i].number};
            identity_count++;
        }
    }
    free(old);
}

static void free_old_pages(Range old) {
    for (size_t number = 1; number < old.bytes / PAGE_BYTES; number++) {
        Page *page = &pages[number];
        if (ages[number] == AGE_NEW) {
            continue;
        }
        if (has_small_pins(number)) {
            visit_pinned_page(old, number, true);
        } else if (page->kind == PAGE_REST ? pages[page->link].kind == PAGE_FREE
                                           : page->pins[0] == 0) {
            page->kind = PAGE_FREE;
            pages_used--;
        }
        ages[number] = AGE_NEW;
        page->pins[0] = page->pins[1] = 0;
    }
    first_free = 1;
}

OUTLINE size_t pin_from_stack(void) {
    const Word *top = __builtin_frame_address(0);
    for (const Word *word = top; word < stack_base; word++) {
        pin_if_pointed_to(*word);
    }
    return (size_t)(stack_base - top) / PAGE_WORDS;
}

OUTLINE void collect(void) {
    __builtin_unwind_init(); /* puts the callers' registers on the stack */
    close_page(next_cons);
    close_page(next_object);
    Range old = {(Word)memory, page_count * PAGE_BYTES};
    for (size_t number = 1; number < page_count; number++) {
        ages[number] = pages[number].kind != PAGE_FREE ? AGE_OLD : AGE_NEW;
    }
    size_t stack_pages = pin_from_stack();
    copy_what_lives(old);
    if (identity_count != 0) {
        rebuild_identities(old);
    }
    free_old_pages(old);
    pages_allowed = GROWTH * (pages_used + stack_pages);
    if (pages_allowed < RONDO_HEAP_BYTES / PAGE_BYTES) {
        pages_allowed = RONDO_HEAP_BYTES / PAGE_BYTES;
    }
}

OUTLINE void make_room(PageKind kind, size_t words) {
    if (pages_used + words / PAGE_WORDS >= pages_allowed) {
        collect();
    }
    if (kind == PAGE_CONSES && words_left(next_cons) == 0) {
        next_cons = turn_page(next_cons, kind);
    } else if (kind == PAGE_OBJECTS && words > words_left(next_object)) {
        next_object = turn_page(next_object, kind);
    }
}

/* Its slots must be filled before anything else is made. */
INLINE Word allocate(Type type, size_t length) {
    size_t words = words_for(length);
    Word *block = NULL;
    if (words > LARGE_WORDS) {
        make_room(PAGE_LARGE, words);
        block = take_pages(PAGE_LARGE, (words + PAGE_WORDS - 1) / PAGE_WORDS);
    } else {
        if (UNLIKELY(words > words_left(next_object))) {
            make_room(PAGE_OBJECTS, words);
        }
        block = next_object;
        next_object += words;
    }
    if (words != length + 1) {
        block[words - 1] = 0;
    }
    *block = HEADER(type, length, 1);
    return (Word)block + OBJECT_TAG;
}

/* Borrows, and gives one more reference. */
INLINE Word share(Word x) {
    if (RONDO_UPDATES && is_object(x) && is_unshared_object(x)) {
        HEADER_OF(x)++;
    }
    return x;
}

INLINE void drop(Word x) {
    (void)x;
}

INLINE void free_object(Word x, size_t length) {
    (void)x;
    (void)length;
}

/* Nothing tells whether a cons is shared, so what it holds must be taken to be. */
INLINE Word cons(Word car, Word cdr) {
    if (UNLIKELY((Word)next_cons % PAGE_BYTES == 0)) {
        make_room(PAGE_CONSES, CONS_WORDS);
    }
    Word *cell = next_cons;
    next_cons += CONS_WORDS;
    cell[0] = share(car);
    cell[1] = share(cdr);
    return (Word)cell + CONS_TAG;
}

INLINE Word forever(Word x) {
    Word cell = cons(x, NIL);
    CDR(cell) = cell;
    return cell;
}

/* Gives the halves of a cons that are wanted; each of `car` and `cdr` may be NULL. */
INLINE void take_apart(Word x, Word *car, Word *cdr, bool keep) {
    (void)keep;
    if (car != NULL) {
        *car = CAR(x);
    }
    if (cdr != NULL) {
        *cdr = CDR(x);
    }
}

INLINE bool is_unshared(Word x) {
    return RONDO_UPDATES && is_object(x) && is_unshared_object(x);
}

/* Borrows a pointer, and gives a number that no other live object has. */
OUTLINE Word identity_of(Word x) {
    if (2 * identity_count >= identity_mask) {
        rebuild_identities((Range){0});
    }
    Identity *identity = find_identity(x);
    if (identity->object == 0) {
        *identity = (Identity){x, ++identities_given << 3 | OBJECT_TAG};
        identity_count++;
    }
    return identity->number;
}

#endif
