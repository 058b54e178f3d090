/* Open addressing with linear probing, never more than three quarters full. */
#include "asm/base/map.h"

#include <stdint.h>
#include <string.h>

enum { FIRST_CAPACITY = 8 };

/* Most keys are addresses or short names, and lie in the entry itself. */
typedef struct MapEntry {
    union {
        char short_key[sizeof(void *)];
        const char *long_key;
    };
    uint32_t length;
    uint32_t hash; /* 0 in an empty entry */
    void *value;
} MapEntry;

/* FNV-1a, with its high bits folded into the low ones that choose the entry. Never 0. */
static uint32_t hash_bytes(const unsigned char *bytes, size_t length) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ bytes[i]) * 0x100000001b3U;
    }
    return (uint32_t)(hash ^ hash >> 32U) | 1U << 31U;
}

static const char *entry_key(const MapEntry *entry) {
    return entry->length <= sizeof entry->short_key ? entry->short_key : entry->long_key;
}

static MapEntry *probe(const Map *map, const void *key, size_t length, uint32_t hash) {
    for (size_t i = hash;; i++) {
        MapEntry *entry = &map->entries[i & (map->capacity - 1)];
        if (entry->hash == 0 || (entry->hash == hash && entry->length == length &&
                                 memcmp(entry_key(entry), key, length) == 0)) {
            return entry;
        }
    }
}

static void grow(Arena *arena, Map *map) {
    size_t capacity = map->capacity == 0 ? FIRST_CAPACITY : 2 * map->capacity;
    Map larger = {ARENA_ARRAY(arena, MapEntry, capacity), map->count, capacity};
    for (size_t i = 0; i < map->capacity; i++) {
        const MapEntry *entry = &map->entries[i];
        if (entry->hash != 0) {
            *probe(&larger, entry_key(entry), entry->length, entry->hash) = *entry;
        }
    }
    *map = larger;
}

void *map_find(const Map *map, const void *key, size_t length) {
    return map->count == 0 ? NULL : probe(map, key, length, hash_bytes(key, length))->value;
}

void **map_place(Arena *arena, Map *map, const void *key, size_t length) {
    uint32_t hash = hash_bytes(key, length);
    MapEntry *entry = map->count == 0 ? NULL : probe(map, key, length, hash);
    if (entry != NULL && entry->hash != 0) {
        return &entry->value;
    }
    MapEntry added = {.length = (uint32_t)length, .hash = hash};
    if (length <= sizeof added.short_key) {
        memcpy(added.short_key, key, length);
    } else {
        added.long_key = arena_copy(arena, key, length);
    }
    if (4 * map->count >= 3 * map->capacity) {
        grow(arena, map);
    }
    entry = probe(map, key, length, hash);
    *entry = added;
    map->count++;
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
