/* Why the machine can stop short. `trap-NAME` raises any of them; images store the numbers. */
#ifndef RONDO_ISA_TRAPS_H
#define RONDO_ISA_TRAPS_H

/* X(identifier, name, cause) */
#define TRAPS(X)                                                                                   \
    X(NONE, "none", "no trap")                                                                     \
    X(TYPE, "type", "wrong type of operand")                                                       \
    X(UNDERFLOW, "underflow", "data stack underflow")                                              \
    X(ARGUMENT_COUNT, "arguments", "argument count mismatch")                                      \
    X(RESULT_COUNT, "results", "result count mismatch")                                            \
    X(PATTERN, "pattern", "pattern mismatch")                                                      \
    X(STALE_ANCHOR, "stale", "stale anchor: the pointer has outlived the scope that anchored it")  \
    X(DANGLING, "dangling", "dangling pointer: its cell has been freed")                           \
    X(DIVISION_BY_ZERO, "division", "division by zero")                                            \
    X(OVERFLOW, "overflow", "arithmetic overflow")                                                 \
    X(DOMAIN, "domain", "operand outside the operation's domain")                                  \
    X(INDEX, "index", "index out of range")                                                        \
    X(HEAP_FULL, "heap", "heap full: raise heap.cells")                                            \
    X(DSTACK_FULL, "dstack", "data stack full: it has reached dstack.limit")                       \
    X(ISTACK_FULL, "istack", "instruction stack full: it has reached istack.limit")                \
    X(ILLEGAL, "illegal", "illegal instruction")                                                   \
    X(UNBOUND, "unbound", "variable or constant read before it has a value")                       \
    X(REDEFINED, "redefined", "constant defined twice")                                            \
    X(UNDEFINED, "undefined", "undefined function")                                                \
    X(SHARED, "shared", "change in place of an object that is shared")                             \
    X(DEVICE, "device", "no device at that address")                                               \
    X(ERROR, "error", "error signalled by the program")

typedef enum {
#define X(identifier, name, cause) TRAP_##identifier,
    TRAPS(X)
#undef X
        TRAP_COUNT
} Trap;

const char *trap_name(Trap trap);
const char *trap_cause(Trap trap);

#endif
