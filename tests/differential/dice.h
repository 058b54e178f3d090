/* The generator's source of chance, made so that a program can be shrunk and stay well formed.
 *
 * Each part of a program (an expression, a binding, a body) throws dice of its own, whose key comes
 * from its parent's key and its place there. So one part can change while the rest stay as they
 * were. An edit gives a part the key of one inside it, or KEY_PLAIN, whose every throw is 0; and
 * the generator always takes 0 for its simplest choice. */
#ifndef RONDO_TESTS_DIFFERENTIAL_DICE_H
#define RONDO_TESTS_DIFFERENTIAL_DICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { KEY_PLAIN = 0, EDITS_MAX = 512, PARTS_MAX = 8192 };

typedef struct {
    uint64_t from;
    uint64_t to;
} Edit;

/* All that decides a program. */
typedef struct {
    uint64_t seed;
    size_t edit_count;
    Edit edits[EDITS_MAX];
} Recipe;

typedef struct {
    uint64_t key;
    unsigned depth;
    char kind; /* a part may stand for another of its kind */
} Part;

/* A program's parts that are not plain, each before those inside it. */
typedef struct {
    size_t count;
    Part items[PARTS_MAX];
} Parts;

typedef struct {
    const Recipe *recipe;
    Parts *parts; /* may be NULL */
    uint64_t key;
    uint64_t throws;
    uint64_t children;
    unsigned depth;
} Dice;

/* The dice of one of a program's definitions, which do not depend on where it is first used. */
Dice dice_for_definition(const Recipe *recipe, Parts *parts, unsigned number);

/* The dice of the next part inside this one. */
Dice dice_for_part(Dice *parent, char kind);

uint64_t dice_throw(Dice *dice);
unsigned dice_below(Dice *dice, unsigned limit);

/* True one time in `times`, and never with plain dice. */
bool dice_chance(Dice *dice, unsigned times);

uint64_t mix(uint64_t one, uint64_t other);

#endif
