/* The generator's vocabulary. Every value has a sort, written as a letter:
 *
 *   n  an integer     l  a list of integers    v  a vector of 3 or more data    f  a function, n to
 * n r  a float        m  a list of data        h  a table of data               g  a function, d to
 * d b  a truth        s  a string              d  a datum: anything but a function
 *
 * Capitals are sorts of text, which no variable has: Q is a quoted datum's, K a small count's.
 * In a phrase, $ and a sort stand for an expression, ? for a small integer and ~ for a digit. An
 * expression may use variables up, so none may stand in just one arm of a choice. */
#ifndef RONDO_TESTS_DIFFERENTIAL_PHRASES_H
#define RONDO_TESTS_DIFFERENTIAL_PHRASES_H

#include <stddef.h>

/* Each program is allowed only some topics, so that it dwells on them. */
enum {
    TOPIC_BIG = 1,
    TOPIC_FLOATS = 2,
    TOPIC_VECTORS = 4,
    TOPIC_TABLES = 8,
    TOPIC_CLOSURES = 16,
    TOPIC_STRINGS = 32,
    TOPIC_PRINTING = 64,
    TOPIC_TRAPS = 128,
    TOPIC_WIDE = 256, /* more variables than the chip has registers */
    TOPIC_LOOPS = 512 /* hundreds of rounds, or of calls deep */
};

typedef struct {
    const char *gives; /* the sorts of its values */
    unsigned topics;   /* all that it needs */
    const char *text;
} Phrase;

/* A sort's first phrase is its simplest, and has no $. */
extern const Phrase phrases[];
extern const size_t phrase_count;

/* A definition that a program gets if it mentions the name. None mentions another. */
typedef struct {
    const char *name;
    const char *text;
} Helper;

extern const Helper helpers[];
extern const size_t helper_count;

#endif
