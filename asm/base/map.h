/* A hash map in an arena, from strings of bytes to pointers. Zeroed, it is empty. It keeps its own
 * copy of each key. It cannot be walked, so that no output can come to depend on its order. */
#ifndef RONDO_ASM_BASE_MAP_H
#define RONDO_ASM_BASE_MAP_H

#include "asm/base/arena.h"

typedef struct {
    struct MapEntry *entries;
    size_t count;
    size_t capacity;
} Map;

/* The value, or NULL. */
void *map_find(const Map *map, const void *key, size_t length);

/* Where the key's value is kept, NULL at first. The place holds until the next key is added. */
void **map_place(Arena *arena, Map *map, const void *key, size_t length);

/* The same, where the key is a C string... */
void *map_get(const Map *map, const char *key);
void map_set(Arena *arena, Map *map, const char *key, void *value);

/* ...or an address, such as a symbol's. */
void *map_get_at(const Map *map, const void *address);
void map_set_at(Arena *arena, Map *map, const void *address, void *value);

#endif
