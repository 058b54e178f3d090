/* Hash tables, behind the instructions on which the library builds Rondo's.
 *
 * A table's store is a vector: its buckets, and then room for as many entries, in the order of
 * their making. A locator is the place of an entry in the store; 0 ends a chain. When the store is
 * full, the live entries move to a new one. Everything here borrows its table. */
#ifndef RONDO_RUNTIME_TABLES_H
#define RONDO_RUNTIME_TABLES_H

#include "tools/compiler/c/runtime/data.h"

enum { TABLE_INFO, TABLE_STORE, TABLE_COUNT, TABLE_BUCKETS, TABLE_END, TABLE_SLOTS };
enum { ENTRY_HASH, ENTRY_NEXT, ENTRY_KEY, ENTRY_VALUE, ENTRY_SLOTS };
enum { BUCKETS_LEAST = 4 };

#define REMOVED NIL /* in place of an entry's hash */

INLINE Word *slots_of_table(Word table) {
    expect(is(table, TYPE_TABLE), TRAP_TYPE);
    return SLOTS(table);
}

INLINE Word *entry_at(Word table, Word locator) {
    return SLOTS(SLOTS(table)[TABLE_STORE]) + (locator >> 1);
}

INLINE Word *bucket_of(Word table, Word hash) {
    return entry_at(table, hash & (SLOTS(table)[TABLE_BUCKETS] - 2));
}

INLINE void append_entry(Word table, Word hash, Word key, Word value) {
    Word locator = SLOTS(table)[TABLE_END];
    Word *entry = entry_at(table, locator);
    Word *bucket = bucket_of(table, hash);
    entry[ENTRY_HASH] = hash;
    entry[ENTRY_NEXT] = *bucket;
    entry[ENTRY_KEY] = key;
    entry[ENTRY_VALUE] = value;
    *bucket = locator;
    SLOTS(table)[TABLE_END] = locator + INTEGER(ENTRY_SLOTS);
}

OUTLINE void renew_store(Word table) {
    Word buckets = INTEGER(BUCKETS_LEAST);
    while (buckets < 2 * SLOTS(table)[TABLE_COUNT]) {
        buckets *= 2;
    }
    Word store = make_vector(buckets * (1 + ENTRY_SLOTS), INTEGER(0));
    Word *slots = SLOTS(table);
    Word old = slots[TABLE_STORE];
    size_t first = slots[TABLE_BUCKETS] >> 1;
    size_t end = slots[TABLE_END] >> 1;
    slots[TABLE_STORE] = store;
    slots[TABLE_END] = slots[TABLE_BUCKETS] = buckets;
    for (size_t place = first; place < end; place += ENTRY_SLOTS) {
        const Word *entry = SLOTS(old) + place;
        if (entry[ENTRY_HASH] != REMOVED) {
            append_entry(table, entry[ENTRY_HASH], entry[ENTRY_KEY], entry[ENTRY_VALUE]);
        }
    }
    if (old != NIL) {
        free_object(old, length_of(old));
    }
}

OUTLINE Word new_table(Word info) {
    Word table = allocate(TYPE_TABLE, TABLE_SLOTS);
    Word *slots = SLOTS(table);
    slots[TABLE_INFO] = info;
    slots[TABLE_STORE] = NIL;
    slots[TABLE_COUNT] = slots[TABLE_BUCKETS] = slots[TABLE_END] = 0;
    renew_store(table);
    return table;
}

INLINE Word table_info(Word table) {
    return share(slots_of_table(table)[TABLE_INFO]);
}

INLINE Word search_chain(Word table, Word locator, Word hash) {
    while (locator != 0 && entry_at(table, locator)[ENTRY_HASH] != hash) {
        locator = entry_at(table, locator)[ENTRY_NEXT];
    }
    return locator != 0 ? locator : NIL;
}

INLINE Word locate(Word table, Word hash) {
    expect(is(table, TYPE_TABLE) && is_integer(hash), TRAP_TYPE);
    return search_chain(table, *bucket_of(table, hash), hash);
}

INLINE Word locate_next(Word table, Word locator) {
    const Word *entry = entry_at(table, locator);
    return search_chain(table, entry[ENTRY_NEXT], entry[ENTRY_HASH]);
}

/* The next newer entry, or with a `direction` of -1 the next older. After nil comes the first. */
INLINE Word step_locator(Word table, Word locator, int direction) {
    Word first = slots_of_table(table)[TABLE_BUCKETS];
    Word end = SLOTS(table)[TABLE_END];
    Word step = INTEGER(direction * ENTRY_SLOTS);
    locator = locator != NIL ? locator + step : direction > 0 ? first : end + step;
    for (; locator - first < end - first; locator += step) {
        if (entry_at(table, locator)[ENTRY_HASH] != REMOVED) {
            return locator;
        }
    }
    return NIL;
}

OUTLINE void locator_add(Word table, Word hash, Word key, Word value) {
    if (SLOTS(table)[TABLE_END] == SLOTS(table)[TABLE_BUCKETS] * (1 + ENTRY_SLOTS)) {
        renew_store(table);
    }
    append_entry(table, hash, key, value);
    SLOTS(table)[TABLE_COUNT] += INTEGER(1);
}

OUTLINE void locator_remove(Word table, Word locator) {
    Word *entry = entry_at(table, locator);
    Word *link = bucket_of(table, entry[ENTRY_HASH]);
    while (*link != locator) {
        link = &entry_at(table, *link)[ENTRY_NEXT];
    }
    *link = entry[ENTRY_NEXT];
    entry[ENTRY_HASH] = REMOVED;
    drop(exchange(&entry[ENTRY_KEY], NIL));
    drop(exchange(&entry[ENTRY_VALUE], NIL));
    SLOTS(table)[TABLE_COUNT] -= INTEGER(1);
}

#endif
