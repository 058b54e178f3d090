/* The runtime of a program that `rondo build --emit c` has translated: first, its values.
 *
 *   ...xxx0   an integer of 63 bits
 *   ...t001   a float, character, symbol or function, with its type in bits 3 to 7
 *   ...p011   a cons: the car and the cdr, after a count if there are counts
 *   ...p111   any other object: a header, and then its slots
 *
 * A header is | length, 29 | kind, 3 | count, 32 |. A count of 1 means that nothing else holds the
 * object, so that it may be changed in place. Each variable holds one reference: a function takes
 * over those of its arguments, but for the ones that a comment says that it only borrows. */
#ifndef RONDO_RUNTIME_WORDS_H
#define RONDO_RUNTIME_WORDS_H

#include "isa/traps.h"

#include <math.h>
#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAYBE_UNUSED __attribute__((unused))
#define INLINE static inline __attribute__((always_inline, unused))
#define OUTLINE static __attribute__((noinline, unused))
#define RARE static __attribute__((noinline, cold, unused))
#define LIKELY(truth) __builtin_expect(!!(truth), 1)
#define UNLIKELY(truth) __builtin_expect(!!(truth), 0)

typedef uintptr_t Word;
_Static_assert(sizeof(Word) == 8, "the host must have 64-bit pointers");

/* The numbers that `type2` gives. */
typedef enum {
    TYPE_INTEGER,
    TYPE_FLOAT,
    TYPE_CHARACTER,
    TYPE_SYMBOL,
    TYPE_ROUTINE,
    TYPE_UNBOUND,
    TYPE_MOVED, /* only the collector sees it */
    TYPE_CONS = 8,
    TYPE_VECTOR, /* this and those after it, less TYPE_VECTOR, are the kinds of objects */
    TYPE_STRING,
    TYPE_ARRAY,
    TYPE_BIGNUM,
    TYPE_CLOSURE,
    TYPE_TABLE
} Type;

enum { CONS_TAG = 3, OBJECT_TAG = 7, LENGTH_MAX = (1 << 28) - 1, CONSTANT_COUNT = 2 };

#ifdef RONDO_TRACING
enum { CONS_WORDS = 2 };
#define CONSTANT_CELL(car, cdr) car, cdr
#else
enum { CONS_WORDS = 3 };
#define CONSTANT_CELL(car, cdr) CONSTANT_COUNT, car, cdr
#endif

#define INTEGER(value) ((Word)(int64_t)(value) << 1)
#define IMMEDIATE(type, payload) ((Word)(payload) << 8 | (Word)(type) << 3 | 1)
#define FLOAT(bits) IMMEDIATE(TYPE_FLOAT, bits)
#define CHARACTER(code) IMMEDIATE(TYPE_CHARACTER, code)
#define SYMBOL(number) IMMEDIATE(TYPE_SYMBOL, number)
#define ROUTINE(entry) IMMEDIATE(TYPE_ROUTINE, entry)
#define NIL SYMBOL(0)
#define UNBOUND IMMEDIATE(TYPE_UNBOUND, 0)
#define HEADER(type, length, count)                                                                \
    ((Word)(length) << 35 | (Word)((type)-TYPE_VECTOR) << 32 | (count))

#define CAR(x) (((Word *)((x)-CONS_TAG))[CONS_WORDS - 2])
#define CDR(x) (((Word *)((x)-CONS_TAG))[CONS_WORDS - 1])
#define HEADER_OF(x) (*(Word *)((x)-OBJECT_TAG))
#define SLOTS(x) ((Word *)((x)-OBJECT_TAG) + 1)

/* The first two values of a function. Any more are in `extra`, from index 2. */
typedef struct {
    Word first;
    Word second;
} Two;

/* Any number of values: the others are in `extra`, from index 1. A negative count instead asks the
 * caller to make a tail call of `first`, with ~count arguments from `extra`. */
typedef struct {
    Word first;
    ptrdiff_t count;
} Result;

/* A function as a value. Further arguments are in `extra`, from index 3. */
typedef Result (*Entry)(Word self, ptrdiff_t count, Word a, Word b, Word c);
#define ENTRY(name)                                                                                \
    MAYBE_UNUSED static Result name(MAYBE_UNUSED Word self, ptrdiff_t count, MAYBE_UNUSED Word a,  \
                                    MAYBE_UNUSED Word b, MAYBE_UNUSED Word c)

/* What the library does again, on big integers, if small ones will not do. */
typedef enum {
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_QUOTIENT,
    OP_REM,
    OP_MOD,
    OP_DIVMOD,
    OP_ASH,
    OP_LOGAND,
    OP_LOGIOR,
    OP_LOGXOR,
    OP_LESS,
    OP_GREATER,
    OP_LESS_EQUAL,
    OP_GREATER_EQUAL,
    OP_EQUAL,
    OP_NEGATE, /* from here on they have one operand */
    OP_ABS,
    OP_INCREMENT,
    OP_DECREMENT,
    OP_SQRT,
    OP_FLOAT,
    OP_FIX,
    OP_COUNT
} Operation;

typedef struct {
    Entry start;
    Entry assists[OP_COUNT];
    const char *const *symbol_names;
    size_t symbol_count;
    Word *globals;
    size_t global_count;
    const Word
        *made_symbols; /* the global that lists the names of those made by the run, or NULL */
} Program;

static const Program program;

enum { EXTRA_MAX = 1 << 24 };
static Word extra[EXTRA_MAX];
static size_t extra_live; /* how many the collector must keep */

static _Noreturn void trap_showing(Trap cause, Word culprit);

RARE _Noreturn void trap(Trap cause) {
    trap_showing(cause, UNBOUND);
}

INLINE void expect(bool truth, Trap cause) {
    if (UNLIKELY(!truth)) {
        trap(cause);
    }
}

/* All of these borrow. */

INLINE Word truth(bool holds) {
    return holds ? SYMBOL(1) : NIL;
}

INLINE bool eq(Word a, Word b) {
    return a == b;
}

INLINE bool is_integer(Word x) {
    return (x & 1) == 0;
}

INLINE bool is_pointer(Word x) {
    return (x & 3) == 3;
}

INLINE bool is_cons(Word x) {
    return (x & 7) == CONS_TAG;
}

INLINE bool is_object(Word x) {
    return (x & 7) == OBJECT_TAG;
}

INLINE int64_t integer_of(Word x) {
    return (int64_t)x >> 1;
}

INLINE size_t length_of(Word object) {
    return HEADER_OF(object) >> 35;
}

INLINE Type type_of_object(Word object) {
    return (Type)(TYPE_VECTOR + (HEADER_OF(object) >> 32 & 7));
}

INLINE bool is(Word x, Type type) {
    return type == TYPE_INTEGER ? is_integer(x)
           : type == TYPE_CONS  ? is_cons(x)
           : type < TYPE_CONS   ? (x & 0xff) == IMMEDIATE(type, 0)
                                : is_object(x) && type_of_object(x) == type;
}

INLINE Type type_of(Word x) {
    return is_integer(x)  ? TYPE_INTEGER
           : is_cons(x)   ? TYPE_CONS
           : is_object(x) ? type_of_object(x)
                          : (Type)(x >> 3 & 31);
}

INLINE bool is_forever(Word x) {
    return is_cons(x) && CDR(x) == x;
}

INLINE bool is_unshared_object(Word object) {
    return (uint32_t)HEADER_OF(object) == 1;
}

#endif
