/* Memory that is freed all at once, and the lists that grow in it.
 *
 * An allocation never returns NULL. When memory runs out it jumps back to the innermost
 * arena_guard(), so code under a guard checks nothing, and must own nothing outside the arena. */
#ifndef RONDO_ASM_BASE_ARENA_H
#define RONDO_ASM_BASE_ARENA_H

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* Far above real use, and below where the host would kill the process instead of refusing. */
#define ARENA_DEFAULT_LIMIT ((size_t)2 << 30)

/* A zeroed Arena is empty and ready. */
typedef struct {
    struct ArenaBlock *blocks;
    size_t room;     /* bytes left in the newest block */
    size_t used;     /* bytes handed out */
    size_t limit;    /* memory runs out when `used` would pass it; 0 for the default */
    jmp_buf *escape; /* the innermost guard */
} Arena;

/* Runs job(context), and returns false if it was cut short for lack of memory. Guards nest. */
bool arena_guard(Arena *arena, void (*job)(void *context), void *context);

/* Leaves for the innermost guard. With none, which is the caller's mistake, it aborts. */
_Noreturn void arena_exhausted(Arena *arena);

/* `count` zeroed objects of `size` bytes. */
void *arena_allocate(Arena *arena, size_t count, size_t size);
#define ARENA_NEW(arena, Type) ((Type *)arena_allocate(arena, 1, sizeof(Type)))
#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_allocate(arena, count, sizeof(Type)))

/* A copy of `length` bytes, with a NUL after them. */
char *arena_copy(Arena *arena, const void *bytes, size_t length);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);

void arena_free(Arena *arena);

/* A growable array; zeroed, it is empty. Pushing may move the items.
 *
 *   LIST(int) numbers = {0};
 *   LIST_PUSH(arena, &numbers, 7); */
#define LIST(Type)                                                                                 \
    struct {                                                                                       \
        Type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

/* `list` is evaluated more than once, and the value must not itself push on it. */
#define LIST_PUSH(arena, list, ...)                                                                \
    ((list)->items = arena_make_room(arena, (list)->items, (list)->count, &(list)->capacity,       \
                                     sizeof(__typeof__(*(list)->items))),                          \
     (list)->items[(list)->count] = (__VA_ARGS__), (void)(list)->count++)

/* Gives an empty list room for exactly so many, where that is known. */
#define LIST_RESERVE(arena, list, room)                                                            \
    ((list)->capacity = (room),                                                                    \
     (list)->items = arena_allocate(arena, (list)->capacity, sizeof(__typeof__(*(list)->items))))

/* Returns `items`, or a larger copy if it has no room for one more. */
void *arena_make_room(Arena *arena, void *items, size_t count, size_t *capacity, size_t size);

#endif
