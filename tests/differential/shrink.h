/* Makes a failing program small. */
#ifndef RONDO_TESTS_DIFFERENTIAL_SHRINK_H
#define RONDO_TESTS_DIFFERENTIAL_SHRINK_H

#include "tests/differential/generator.h"

typedef bool (*StillFails)(void *context, const char *program);

/* Edits the recipe for as long as that gives a shorter program that still fails. */
void shrink(Recipe *recipe, StillFails still_fails, void *context);

#endif
