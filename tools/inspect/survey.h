/* Decides, before a value is printed, which of its parts need a #n= label: those that contain
 * themselves and, if the values would otherwise be endless in practice, all that are shared. */
#ifndef RONDO_TOOLS_INSPECT_SURVEY_H
#define RONDO_TOOLS_INSPECT_SURVEY_H

#include "sim/machine.h"

enum { EXPANSION_MAX = 1 << 25 };

typedef struct Survey Survey;

/* Returns NULL if the host is out of memory. */
Survey *survey_create(const Machine *machine);
void survey_destroy(Survey *survey);

/* Call before printing each of `words`, with it and all that follow it. Returns false if the host
 * is out of memory. Each value has labels of its own, until all so far come to more than
 * EXPANSION_MAX items. From there on they are `joint`: labelled as one, so that no part is printed
 * twice. */
bool survey_next(Survey *survey, const Word *words, size_t count);
bool survey_is_joint(const Survey *survey);

/* NULL for a part that needs no label. Otherwise where its number is kept, 0 at first. */
uint32_t *survey_label(Survey *survey, Word word);

#endif
