/* The build defines MODELS as X(name) for each size in which it has made the Verilog. */
#include "sim/rtl/harness/model.h"

#ifndef MODELS
#define MODELS
#endif

#define X(name) extern const struct ChipModel name;
MODELS
#undef X

#define X(name) &(name),
const struct ChipModel *const chip_models[] = {MODELS NULL};
