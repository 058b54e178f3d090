/* What plan_write.c and plan_read.c agree on. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_MANIFEST_H
#define RONDO_TOOLS_MEASURE_SWEEP_MANIFEST_H

#include "tools/measure/sweep/plan.h"

#include <jansson.h>

#define MANIFEST_NAME "plan.json"
#define MANIFEST_FORMAT "rondo sweep plan"

static inline const char *plan_image_name(const Plan *plan, size_t program) {
    return arena_format(plan->arena, "images/%zu.elf", program + 1);
}

/* The digest of a manifest that lacks its own id. */
uint64_t manifest_digest(const Plan *plan);

#endif
