/* Decides, before a value is printed, which of its parts need a #n= label: those that contain
 * themselves and, if the value would otherwise be endless in practice, all that are shared. */
#ifndef RONDO_TOOLS_INSPECT_SURVEY_H
#define RONDO_TOOLS_INSPECT_SURVEY_H

#include "asm/arena.h"
#include "sim/machine.h"

enum { EXPANSION_MAX = 1 << 25 };

typedef struct Survey Survey;

/* Allocates in the arena, and so needs its guard. */
Survey *survey_make(Arena *arena, const Machine *machine, Word root);

/* NULL for a part that needs no label. Otherwise where its number is kept, 0 at first. */
uint32_t *survey_label(Survey *survey, Word word);

#endif
