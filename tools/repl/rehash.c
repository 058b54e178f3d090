#include "tools/repl/rehash.h"

#include "sim/units/alu.h"
#include "sim/units/arithmetic.h"
#include "tools/inspect/objects.h"

#include <math.h>

enum { HASH_BUDGET = 256 };

typedef struct {
    const Machine *machine;
    int64_t hash;
    unsigned budget;
} Hasher;

static void mix_identity(Hasher *hasher, Word word) {
    bool carried = hasher->machine->config.rc == RC_COPY && word_is(word, TYPE_CONS);
    Word identity =
        carried ? object_cell(hasher->machine, word)->words[CONS_IDENTITY] : alu_identity(word);
    hasher->hash = arithmetic_mix(word_from_integer(hasher->hash), identity);
}

static void mix_contents(Hasher *hasher, Word word);

static void mix_elements(Hasher *hasher, Word vector) {
    uint32_t low = 0;
    uint32_t high = object_length(hasher->machine, vector);
    hasher->hash += high;
    while (low < high && hasher->budget > 0) {
        uint32_t index = hasher->budget-- % 2 == 1 ? low++ : --high;
        mix_contents(hasher, object_element(hasher->machine, vector, index));
    }
}

static void mix_contents(Hasher *hasher, Word word) {
    if (word_is(word, TYPE_CONS)) {
        const Cell *cell = object_cell(hasher->machine, word);
        if (hasher->budget > 0) {
            hasher->budget--;
            hasher->hash += cell_kind(cell) == CELL_CONS;
            mix_contents(hasher, cell->words[0]);
            if (cell_kind(cell) == CELL_CONS) {
                mix_contents(hasher, cell->words[1]);
            }
        }
    } else if (word_is(word, TYPE_VECTOR) || word_is(word, TYPE_STRING) ||
               word_is(word, TYPE_BIGNUM)) {
        mix_elements(hasher, word);
    } else if (word_is(word, TYPE_FLOAT) && fabsf(word_float(word)) < (float)INTEGER_MAX &&
               word_float(word) == truncf(word_float(word))) {
        mix_identity(hasher, word_from_integer((int64_t)word_float(word)));
    } else {
        mix_identity(hasher, word);
    }
}

static uint32_t hash_by(void (*mix)(Hasher *, Word), const Machine *machine, Word key) {
    Hasher hasher = {.machine = machine, .budget = HASH_BUDGET};
    mix(&hasher, key);
    return (uint32_t)hasher.hash;
}

uint32_t rehash(const Machine *old, Word old_key, uint32_t old_hash, const Machine *machine,
                Word key) {
    if (hash_by(mix_identity, old, old_key) == old_hash) {
        return hash_by(mix_identity, machine, key);
    }
    return hash_by(mix_contents, old, old_key) == old_hash ? hash_by(mix_contents, machine, key)
                                                           : old_hash;
}
