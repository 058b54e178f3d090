/* Tagged 64-bit words: every value on the data stack or in a cell is one.
 *
 *   integer    | value, 63 bits, two's complement                      |0|
 *   immediate  | payload, 32 bits | 0              | 0 | type, 5 |0|0|1|
 *   pointer    | cell, 32 bits    | level, 16 bits | 0 | type, 5 |A|1|1|
 *               63              32 31            16 15 8 7      3 2 1 0
 *
 * A pointer with A clear is normal: its cell counts it. With A set it is anchored: an increment
 * that is deferred for as long as the anchor at `level` stands. Level 0 stands for ever. */
#ifndef RONDO_ISA_WORD_H
#define RONDO_ISA_WORD_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef uint64_t Word;

/* Images store these numbers and `type2` pushes them, so they never change. */
typedef enum {
    TYPE_INTEGER = 0,
    TYPE_FLOAT = 1,
    TYPE_CHARACTER = 2, /* a Unicode code point */
    TYPE_SYMBOL = 3,    /* an index into the image's symbols; larger ones are uninterned */
    TYPE_ROUTINE = 4,   /* the code address of a routine's header */
    TYPE_UNBOUND = 5,   /* a global that has no value yet */
    TYPE_CONS = 8,      /* this and all below it in the list are pointers */
    TYPE_VECTOR = 9,
    TYPE_STRING = 10,  /* a vector of characters */
    TYPE_ARRAY = 11,   /* a mutable vector: never copied, and its elements are handed out normal */
    TYPE_BIGNUM = 12,  /* a vector of a sign (1 or -1) and a list of digits, lowest first */
    TYPE_CLOSURE = 13, /* a vector of the captured values and then the routine */
    TYPE_TABLE = 14,
    TYPE_PART = 15, /* the allocator's name for an inner cell of a vector or table */
    TYPE_COUNT
} Type;

/* Every image's symbols begin with these. */
enum { SYMBOL_NIL, SYMBOL_T, SYMBOL_FUNARG, SYMBOL_FIXED_COUNT };

enum {
    WORD_POINTER_BITS = 3,
    WORD_ANCHORED_BIT = 4,
    WORD_TYPE_SHIFT = 3,
    WORD_LEVEL_SHIFT = 16,
    WORD_PAYLOAD_SHIFT = 32,
    BIGNUM_BASE = 1000000000,
    CHARACTER_MAX = 0x10ffff
};

#define INTEGER_MAX (INT64_MAX / 2)
#define INTEGER_MIN (INT64_MIN / 2)
#define WORD_IMMEDIATE(type, payload)                                                              \
    ((Word)(payload) << WORD_PAYLOAD_SHIFT | (Word)(type) << WORD_TYPE_SHIFT | 1U)
#define WORD_NIL WORD_IMMEDIATE(TYPE_SYMBOL, SYMBOL_NIL)
#define WORD_T WORD_IMMEDIATE(TYPE_SYMBOL, SYMBOL_T)
#define WORD_FUNARG WORD_IMMEDIATE(TYPE_SYMBOL, SYMBOL_FUNARG)
#define WORD_UNBOUND WORD_IMMEDIATE(TYPE_UNBOUND, 0)

static inline bool word_is_integer(Word word) {
    return (word & 1U) == 0;
}

static inline bool word_is_pointer(Word word) {
    return ((word - WORD_POINTER_BITS) & 3U) == 0;
}

static inline bool word_is_normal(Word word) {
    return ((word - WORD_POINTER_BITS) & 7U) == 0;
}

static inline bool word_is_anchored(Word word) {
    return ((word - (WORD_POINTER_BITS | WORD_ANCHORED_BIT)) & 7U) == 0;
}

static inline Type word_type(Word word) {
    return word_is_integer(word) ? TYPE_INTEGER : (Type)(word >> WORD_TYPE_SHIFT & 31U);
}

/* `type` is any but TYPE_INTEGER. */
static inline bool word_is(Word word, Type type) {
    return (word & 0xf9U) == WORD_IMMEDIATE(type, 0);
}

/* Whether it is one of the types that `as-TYPE` turns into each other. */
static inline bool type_is_vector_flavour(Type type) {
    return type >= TYPE_VECTOR && type <= TYPE_BIGNUM;
}

/* An immediate's payload, or a pointer's cell. */
static inline uint32_t word_payload(Word word) {
    return (uint32_t)(word >> WORD_PAYLOAD_SHIFT);
}

static inline uint32_t word_level(Word word) {
    return (uint32_t)word >> WORD_LEVEL_SHIFT;
}

static inline bool integer_fits(int64_t value) {
    return value >= INTEGER_MIN && value <= INTEGER_MAX;
}

static inline Word word_from_integer(int64_t value) {
    return (Word)value << 1U;
}

static inline int64_t word_integer(Word word) {
    return (int64_t)word >> 1;
}

static inline Word word_from_float(float value) {
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return WORD_IMMEDIATE(TYPE_FLOAT, bits);
}

static inline float word_float(Word word) {
    uint32_t bits = word_payload(word);
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline Word word_from_truth(bool truth) {
    return truth ? WORD_T : WORD_NIL;
}

/* A normal pointer. */
static inline Word word_pointer(Type type, uint32_t cell) {
    return WORD_IMMEDIATE(type, cell) | WORD_POINTER_BITS;
}

/* The normal pointer to the same object. The caller owes the increment. */
static inline Word word_unanchored(Word pointer) {
    return pointer & ~(Word)(0xffff0000U | WORD_ANCHORED_BIT);
}

/* A word read from a cell, as seen under the anchor at `level`. Only pointers change. */
static inline Word word_anchored(Word word, uint32_t level) {
    return word_is_pointer(word) ? word | WORD_ANCHORED_BIT | (Word)level << WORD_LEVEL_SHIFT
                                 : word;
}

/* "integer", "cons" and so on, or NULL for a number that is no type. */
const char *type_name(Type type);

#endif
