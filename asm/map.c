/* Open addressing with linear probing, never more than half full. */
#include "asm/map.h"

#include <stdint.h>
#include <string.h>

enum { FIRST_CAPACITY = 8 };

typedef struct MapEntry {
    const char *key; /* NULL in an empty entry */
    size_t length;
    size_t hash;
    void *value;
} MapEntry;

/* FNV-1a, with its high bits folded into the low ones that choose the entry. */
static size_t hash_bytes(const unsigned char *bytes, size_t length) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ bytes[i]) * 0x100000001b3U;
    }
    return (size_t)(hash ^ hash >> 32U);
}

static MapEntry *probe(const Map *map, const void *key, size_t length, size_t hash) {
    for (size_t i = hash;; i++) {
        MapEntry *entry = &map->entries[i & (map->capacity - 1)];
        if (entry->key == NULL || (entry->hash == hash && entry->length == length &&
                                   memcmp(entry->key, key, length) == 0)) {
            return entry;
        }
    }
}

static void grow(Arena *arena, Map *map) {
    size_t capacity = map->capacity == 0 ? FIRST_CAPACITY : 2 * map->capacity;
    Map larger = {ARENA_ARRAY(arena, MapEntry, capacity), map->count, capacity};
    for (size_t i = 0; i < map->capacity; i++) {
        const MapEntry *entry = &map->entries[i];
        if (entry->key != NULL) {
            *probe(&larger, entry->key, entry->length, entry->hash) = *entry;
        }
    }
    *map = larger;
}

void *map_find(const Map *map, const void *key, size_t length) {
    return map->count == 0 ? NULL : probe(map, key, length, hash_bytes(key, length))->value;
}

void **map_place(Arena *arena, Map *map, const void *key, size_t length) {
    size_t hash = hash_bytes(key, length);
    MapEntry *entry = map->count == 0 ? NULL : probe(map, key, length, hash);
    if (entry == NULL || entry->key == NULL) {
        if (2 * map->count >= map->capacity) {
            grow(arena, map);
        }
        entry = probe(map, key, length, hash);
        *entry = (MapEntry){arena_copy(arena, key, length), length, hash, NULL};
        map->count++;
    }
    return &entry->value;
}

void *map_get(const Map *map, const char *key) {
    return map_find(map, key, strlen(key));
}

void map_set(Arena *arena, Map *map, const char *key, void *value) {
    *map_place(arena, map, key, strlen(key)) = value;
}

void *map_get_at(const Map *map, const void *address) {
    return map_find(map, (const void *)&address, sizeof address);
}

void map_set_at(Arena *arena, Map *map, const void *address, void *value) {
    *map_place(arena, map, (const void *)&address, sizeof address) = value;
}
