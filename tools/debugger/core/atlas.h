/* Finds the places in an image's code that a function's name or a line stands for, without a search
 * of the whole image. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_ATLAS_H
#define RONDO_TOOLS_DEBUGGER_CORE_ATLAS_H

#include "tools/debugger/core/landmarks.h"

typedef struct Atlas Atlas;

/* `image` and `landmarks` outlive it. NULL if the host is out of memory. */
Atlas *atlas_create(const Image *image, const Landmark *landmarks);
void atlas_destroy(Atlas *atlas);

/* In no order, and none twice. They last until the atlas is next asked. */
typedef struct {
    const uint32_t *items;
    size_t count;
} Addresses;

/* Where the function is entered, inlined or not. Case is ignored. */
Addresses atlas_entries(Atlas *atlas, const char *name);

/* The first line from `line` on that has code, or 0. */
uint32_t atlas_next_line(const Atlas *atlas, uint32_t file, uint64_t line);

/* All of the line's instructions. */
Addresses atlas_line(Atlas *atlas, uint32_t file, uint32_t line);

/* Those at which control first comes to the line, in each call of the function that holds it. */
Addresses atlas_line_starts(Atlas *atlas, uint32_t file, uint32_t line);

#endif
