/* The lower half of the generator: variables, and expressions made of phrases. */
#ifndef RONDO_TESTS_DIFFERENTIAL_EXPRESSIONS_H
#define RONDO_TESTS_DIFFERENTIAL_EXPRESSIONS_H

#include "asm/base/buffer.h"
#include "tests/differential/dice.h"
#include "tests/differential/phrases.h"

enum { LIVE_MAX = 160, EXPRESSION_DEPTH = 2 };

/* In a string of sorts, this stands for no value. It keeps the place of one, so that the dice of
 * those after it do not change when it is shrunk away. */
enum { SORT_ABSENT = '-' };

typedef struct {
    uint64_t mark; /* what a choice among variables goes by, so that the others do not sway it */
    unsigned number;
    char sort;
    bool captured; /* by a `labels`: it may be used any number of times */
} Variable;

/* The variables that may still be used; all but the captured must be. */
typedef struct {
    unsigned count;
    Variable items[LIVE_MAX];
} Live;

typedef struct Generator Generator;

/* Where a part of a program is being written. Each part has a copy, with its own dice. */
typedef struct {
    Generator *generator;
    Dice dice;
    Buffer *out;
    unsigned topics;
    unsigned *names; /* given out so far */
} Writer;

#define SAY(writer, ...) buffer_format((writer)->out, __VA_ARGS__)
#define PICK(writer, array) ((array)[dice_below(&(writer)->dice, sizeof(array) / sizeof *(array))])

Writer writer_for_part(Writer *parent, char kind);

/* A number below `limit`, thrown as a part of its own so that it can be shrunk to 0 alone. */
unsigned decide(Writer *writer, unsigned limit);

/* A sort that variables have, among those that the topics allow. */
char random_sort(Writer *writer);

/* Writes the names of new variables of these sorts, each followed by a space. */
void bind_variables(Writer *writer, Live *live, const char *sorts);

/* The index of some variable of one of these sorts, or -1. */
int find_variable(Writer *writer, const Live *live, const char *sorts);

/* Returns its number. */
unsigned use_variable(Live *live, int index);

void add_all(Live *live, const Live *more);

/* Moves about half of the variables into a set of their own. The captured are in both. */
Live take_some(Writer *writer, Live *live);

/* Writes a phrase's text, with expressions that use up some of the variables. */
void write_phrase(Writer *writer, Live *live, const char *text, int depth);

/* Writes a space and an expression for each sort. */
void write_arguments(Writer *writer, Live *live, const char *sorts);

/* Some phrase that gives no value, or several. */
const Phrase *random_statement(Writer *writer);

#endif
