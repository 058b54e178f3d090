/* Decides, before a value is printed, which of its parts need a #n= label: those that contain
 * themselves and, if the value would otherwise be endless in practice, all that are shared. */
#ifndef RONDO_TOOLS_INSPECT_SURVEY_H
#define RONDO_TOOLS_INSPECT_SURVEY_H

#include "sim/machine.h"

enum { EXPANSION_MAX = 1 << 25 };

typedef struct Survey Survey;

/* Returns NULL if the host is out of memory. */
Survey *survey_create(const Machine *machine, Word root);
void survey_destroy(Survey *survey);

/* NULL for a part that needs no label. Otherwise where its number is kept, 0 at first. */
uint32_t *survey_label(Survey *survey, Word word);

#endif
