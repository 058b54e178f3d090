/* The names of types and traps. */
#include "isa/traps.h"
#include "isa/word.h"

const char *type_name(Type type) {
    static const char *const names[TYPE_COUNT] = {
        [TYPE_INTEGER] = "integer", [TYPE_FLOAT] = "float",     [TYPE_CHARACTER] = "character",
        [TYPE_SYMBOL] = "symbol",   [TYPE_ROUTINE] = "routine", [TYPE_UNBOUND] = "unbound",
        [TYPE_CONS] = "cons",       [TYPE_VECTOR] = "vector",   [TYPE_STRING] = "string",
        [TYPE_ARRAY] = "array",     [TYPE_BIGNUM] = "bignum",   [TYPE_CLOSURE] = "closure",
        [TYPE_TABLE] = "table"};
    return (unsigned)type < TYPE_COUNT ? names[type] : NULL;
}

static const struct {
    const char *name;
    const char *cause;
} traps[TRAP_COUNT] = {
#define X(identifier, name, cause) {name, cause},
    TRAPS(X)
#undef X
};

const char *trap_name(Trap trap) {
    return traps[trap].name;
}

const char *trap_cause(Trap trap) {
    return traps[trap].cause;
}
