#include "tests/fuzz/targets.h"

#include <string.h>

const Target targets[] = {
#define X(name) {#name, fuzz_##name, seed_##name},
    FUZZ_TARGETS(X)
#undef X
        {0}};

const Target *target_named(const char *name) {
    for (const Target *target = targets; target->name; target++) {
        if (strcmp(target->name, name) == 0) {
            return target;
        }
    }
    return NULL;
}
