/* The runtime with the least of programs, so that the compiler's warnings and clang-tidy see it. */
#define RONDO_UPDATES 1
#define RONDO_FLOATS 1
#define main plain_main
int main(void);

#include "tools/compiler/c/runtime/start.h"

ENTRY(start) {
    return (Result){NIL, count};
}

static const Program program = {.start = start};

#include "tests/compiler/c/audit.h"
