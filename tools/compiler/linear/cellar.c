#include "tools/compiler/linear/cellar.h"

#include <assert.h>

/* The words among the first `length` that have not gone. */
static size_t present(const Cellar *cellar, size_t length) {
    size_t count = 0;
    for (; length > 0; length &= length - 1) {
        count += cellar->words.items[length - 1]->sum;
    }
    return count;
}

void cellar_push(Arena *arena, Cellar *cellar, const Value *value) {
    size_t index = cellar->words.count;
    Stored *word = ARENA_NEW(arena, Stored);
    cellar->count++;
    *word = (Stored){.value = value,
                     .index = index,
                     .twin = map_get_at(&cellar->topmost, value),
                     .sum = cellar->count - present(cellar, index & (index + 1))};
    LIST_PUSH(arena, &cellar->words, word);
    map_set_at(arena, &cellar->topmost, value, word);
}

Stored *cellar_claim(Arena *arena, Cellar *cellar, const Value *value) {
    Stored *word = map_get_at(&cellar->topmost, value);
    assert(word != NULL);
    map_set_at(arena, &cellar->topmost, value, word->twin);
    return word;
}

void cellar_remove(Cellar *cellar, Stored *word) {
    word->gone = true;
    cellar->count--;
    for (size_t index = word->index; index < cellar->words.count; index |= index + 1) {
        cellar->words.items[index]->sum--;
    }
    while (cellar->words.count > 0 && cellar->words.items[cellar->words.count - 1]->gone) {
        cellar->words.count--;
    }
}

const Value *cellar_pop(Arena *arena, Cellar *cellar) {
    const Value *value = cellar->words.items[cellar->words.count - 1]->value;
    cellar_remove(cellar, cellar_claim(arena, cellar, value));
    return value;
}

void cellar_rename(Arena *arena, Cellar *cellar, const Value *old, const Value *fresh) {
    Stored *word = cellar_claim(arena, cellar, old);
    *word = (Stored){.value = fresh, .index = word->index, .sum = word->sum};
    map_set_at(arena, &cellar->topmost, fresh, word);
}

size_t cellar_above(const Cellar *cellar, const Stored *word) {
    return cellar->count - present(cellar, word->index + 1);
}
