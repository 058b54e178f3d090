/* A permutation that reaches further than the data stack has on chip. Once it has issued, the chip
 * is full, so with perm.off_chip=words its transactions are always the same, and are counted once.
 */
#ifndef RONDO_SIM_FAST_FAR_PERMUTATION_H
#define RONDO_SIM_FAST_FAR_PERMUTATION_H

#include "sim/fast/translator.h"

/* Emits the instruction if it is such a permutation. */
bool far_permutation_select(Translator *translator, Path *path, Selection *selection);

bool far_permutation_charge(FastEngine *engine, const Operation *operation);

#endif
