/* The examples that are built into the executable. */
#ifndef RONDO_TOOLS_PANEL_EXAMPLES_H
#define RONDO_TOOLS_PANEL_EXAMPLES_H

#include "tools/load/load.h"

enum { EXAMPLE_SUMMARY_SIZE = 240 };

typedef struct {
    LoadInput input;
    char summary[EXAMPLE_SUMMARY_SIZE]; /* the comment on its first line */
} Example;

size_t example_count(void);

/* The index of the one to begin with. */
size_t simplest_example(void);

/* `index` is below example_count(). */
Example example_at(size_t index);

#endif
