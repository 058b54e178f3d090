#include "asm/base/arena.h"

#include "asm/base/buffer.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* AddressSanitizer is told where each allocation ends, and a gap is left after it. */
#if defined(__has_feature) && !defined(__SANITIZE_ADDRESS__)
#if __has_feature(address_sanitizer)
#define __SANITIZE_ADDRESS__
#endif
#endif
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
enum { GAP_BYTES = alignof(max_align_t) };
#else
#define ASAN_POISON_MEMORY_REGION(memory, bytes) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(memory, bytes) ((void)0)
enum { GAP_BYTES = 0 };
#endif

enum {
    BLOCK_BYTES = 64 << 10,
    LARGE_ARENA_BYTES = 256 << 10,
    HUGE_PAGE_BYTES = 2 << 20,
    LIST_FIRST_CAPACITY = 4
};

typedef struct ArenaBlock {
    struct ArenaBlock *older;
    char *end; /* of a block that is shared out */
    alignas(max_align_t) char bytes[];
} ArenaBlock;

bool arena_guard(Arena *arena, void (*job)(void *context), void *context) {
    jmp_buf escape;
    jmp_buf *outer = arena->escape;
    arena->escape = &escape;
    if (setjmp(escape) != 0) {
        arena->escape = outer;
        return false;
    }
    job(context);
    arena->escape = outer;
    return true;
}

void arena_exhausted(Arena *arena) {
    if (arena->escape == NULL) {
        abort();
    }
    longjmp(*arena->escape, 1);
}

/* `block` is fresh from the host, or NULL. */
static char *add_block(Arena *arena, ArenaBlock **link, ArenaBlock *block) {
    if (block == NULL) {
        arena_exhausted(arena);
    }
    block->older = *link;
    *link = block;
    return block->bytes;
}

/* A block is zeroed only as it is given out, so a small arena touches few of the host's pages. A
 * large one asks for huge pages: faults would otherwise be a third of a short compilation. */
static void add_room(Arena *arena) {
    bool large = arena->used > LARGE_ARENA_BYTES;
    size_t bytes = large ? HUGE_PAGE_BYTES : BLOCK_BYTES;
    ArenaBlock *block = large ? aligned_alloc(bytes, bytes) : malloc(bytes);
#ifdef MADV_HUGEPAGE
    if (large && block != NULL) {
        madvise(block, bytes, MADV_HUGEPAGE);
    }
#endif
    add_block(arena, &arena->blocks, block);
    arena->blocks->end = (char *)arena->blocks + bytes;
    arena->room = bytes - sizeof(ArenaBlock);
    ASAN_POISON_MEMORY_REGION(arena->blocks->bytes, arena->room);
}

void *arena_allocate(Arena *arena, size_t count, size_t size) {
    if (size != 0 && count > SIZE_MAX / 4 / size) {
        arena_exhausted(arena);
    }
    size_t grain = alignof(max_align_t);
    size_t bytes = count * size == 0 ? grain : (count * size + grain - 1) / grain * grain;
    size_t limit = arena->limit != 0 ? arena->limit : ARENA_DEFAULT_LIMIT;
    if (arena->used + bytes > limit) {
        arena->used = limit; /* which tells this from a failure of the host */
        arena_exhausted(arena);
    }
    arena->used += bytes;
    if (bytes > BLOCK_BYTES / 4) {
        /* A block of its own goes behind the newest, whose room is still good. */
        return add_block(arena, arena->blocks ? &arena->blocks->older : &arena->blocks,
                         calloc(1, sizeof(ArenaBlock) + bytes));
    }
    if (bytes + GAP_BYTES > arena->room) {
        add_room(arena);
    }
    char *memory = arena->blocks->end - arena->room;
    arena->room -= bytes + GAP_BYTES;
    ASAN_UNPOISON_MEMORY_REGION(memory, count * size);
    return memset(memory, 0, count * size);
}

char *arena_copy(Arena *arena, const void *bytes, size_t length) {
    char *copy = arena_allocate(arena, length + 1, 1);
    if (length != 0) {
        memcpy(copy, bytes, length);
    }
    return copy;
}

char *arena_format(Arena *arena, const char *format, ...) {
    Buffer text = {.arena = arena};
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&text, format, arguments);
    va_end(arguments);
    return text.bytes;
}

void *arena_make_room(Arena *arena, void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity) {
        return items;
    }
    size_t larger = count == 0 ? LIST_FIRST_CAPACITY : 2 * count;
    void *moved = arena_allocate(arena, larger, size);
    if (count != 0) {
        memcpy(moved, items, count * size);
    }
    *capacity = larger;
    return moved;
}

void arena_free(Arena *arena) {
    while (arena->blocks != NULL) {
        ArenaBlock *older = arena->blocks->older;
        free(arena->blocks);
        arena->blocks = older;
    }
    *arena = (Arena){0};
}
