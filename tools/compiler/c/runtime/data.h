/* Lists, vectors, globals and devices. */
#ifndef RONDO_RUNTIME_DATA_H
#define RONDO_RUNTIME_DATA_H

#include "tools/compiler/c/runtime/counts.h"
#include "tools/compiler/c/runtime/tracing.h"

/* The operands that the caller goes on to use, and that a function so only borrows. */
typedef enum { KEEP_NONE, KEEP_FIRST, KEEP_SECOND, KEEP_BOTH } Keep;

/* For a pattern. */
INLINE void split(Word x, Word *car, Word *cdr, Keep keep) {
    expect(is_cons(x), TRAP_PATTERN);
    take_apart(x, car, cdr, keep != KEEP_NONE);
}

/* For `car` and `cdr`, which also take nil. */
INLINE void split_list(Word x, Word *car, Word *cdr, Keep keep) {
    if (LIKELY(is_cons(x))) {
        take_apart(x, car, cdr, keep != KEEP_NONE);
        return;
    }
    expect(x == NIL, TRAP_TYPE);
    if (car != NULL) {
        *car = NIL;
    }
    if (cdr != NULL) {
        *cdr = NIL;
    }
}

/* Takes over an object whose slots have just been read, so that the reader holds those. */
INLINE void dissolve(Word x, size_t length) {
    if (is_unshared(x)) {
        free_object(x, length);
        return;
    }
    for (size_t i = 0; i < length; i++) {
        share(SLOTS(x)[i]);
    }
    drop(x);
}

/* Borrows a vector, string or array. */
INLINE size_t vector_length(Word x) {
    expect(is_object(x) && type_of_object(x) <= TYPE_ARRAY, TRAP_TYPE);
    return length_of(x);
}

/* Borrows a vector that is to be spread. */
INLINE void expect_length(Word x, size_t length) {
    expect(vector_length(x) == length, TRAP_PATTERN);
}

INLINE size_t checked_index(Word x, Word index) {
    size_t length = vector_length(x);
    expect(is_integer(index), TRAP_TYPE);
    expect(index < INTEGER(length), TRAP_INDEX);
    return index >> 1;
}

/* Borrows. */
INLINE Word vref(Word x, Word index) {
    size_t place = checked_index(x, index);
    return share(SLOTS(x)[place]);
}

OUTLINE Word copy_object(Word x, Type type) {
    size_t length = length_of(x);
    Word copy = allocate(type, length);
    for (size_t i = 0; i < length; i++) {
        SLOTS(copy)[i] = share(SLOTS(x)[i]);
    }
    drop(x);
    return copy;
}

/* Gives the old element, and through `changed` the vector. */
INLINE Word vswap(Word x, Word index, Word element, Word *changed) {
    size_t place = checked_index(x, index);
    Type type = type_of_object(x);
    if (UNLIKELY((HEADER_OF(x) << 29) != HEADER(TYPE_VECTOR, 0, 1) << 29) && type != TYPE_ARRAY) {
        expect(type != TYPE_STRING || is(element, TYPE_CHARACTER), TRAP_TYPE);
        x = is_unshared(x) ? x : copy_object(x, type);
    }
    Word old = SLOTS(x)[place];
    SLOTS(x)[place] = element;
    *changed = x;
    return old;
}

INLINE Word vset(Word x, Word index, Word element) {
    drop(vswap(x, index, element, &x));
    return x;
}

OUTLINE Word make_vector(Word length, Word element) {
    expect(is_integer(length), is(length, TYPE_BIGNUM) ? TRAP_HEAP_FULL : TRAP_TYPE);
    expect(integer_of(length) >= 0, TRAP_DOMAIN);
    expect(integer_of(length) <= LENGTH_MAX, TRAP_HEAP_FULL);
    size_t count = (size_t)integer_of(length);
    Word vector = allocate(TYPE_VECTOR, count);
    for (size_t i = 0; i < count; i++) {
        SLOTS(vector)[i] = share(element);
    }
    drop(element);
    return vector;
}

OUTLINE Word retag_object(Word x, Type type) {
    expect(is_object(x) && type_of_object(x) <= TYPE_BIGNUM, TRAP_TYPE);
    if (type_of_object(x) == type) {
        return x;
    }
    if (!is_unshared(x)) {
        return copy_object(x, type);
    }
    HEADER_OF(x) = HEADER(type, length_of(x), 1);
    return x;
}

INLINE Word retag(Word x, Type type) {
    if (type >= TYPE_VECTOR) {
        return retag_object(x, type);
    }
    expect(is_integer(x), TRAP_TYPE);
    Word payload = x >> 1;
    expect(payload <= (type == TYPE_CHARACTER ? 0x10ffff : UINT32_MAX) &&
               (type != TYPE_FLOAT || (payload >> 23 & 0xff) != 0xff),
           TRAP_DOMAIN);
    return IMMEDIATE(type, payload);
}

INLINE Word payload(Word x) {
    expect(type_of(x) >= TYPE_FLOAT && type_of(x) <= TYPE_ROUTINE, TRAP_TYPE);
    return INTEGER((uint32_t)(x >> 8));
}

INLINE Word bound(Word value) {
    expect(value != UNBOUND, TRAP_UNBOUND);
    return share(value);
}

INLINE Word exchange(Word *place, Word value) {
    Word old = *place;
    *place = value;
    return old;
}

enum {
    PORT_OUT,
    PORT_IN,
    PORT_REGION = 3,
    PORT_CORE_NUMBER,
    PORT_CORE_COUNT,
    PORT_ENTER,
    PORT_LEAVE
};

static bool line_open; /* the last byte written was not a newline */

INLINE Word read_port(Word address) {
    expect(is_integer(address), TRAP_TYPE);
    int64_t port = integer_of(address);
    expect(port == PORT_IN || port == PORT_CORE_NUMBER || port == PORT_CORE_COUNT, TRAP_DEVICE);
    if (port == PORT_IN && line_open) {
        fflush(stdout);
    }
    return INTEGER(port == PORT_IN ? getchar() : port == PORT_CORE_COUNT);
}

INLINE void write_port(Word value, Word address) {
    expect(is_integer(value | address), TRAP_TYPE);
    int64_t port = integer_of(address);
    expect(port == PORT_OUT || port == PORT_REGION || port == PORT_ENTER || port == PORT_LEAVE,
           TRAP_DEVICE);
    if (port == PORT_OUT) {
        line_open = putchar((unsigned char)integer_of(value)) != '\n';
    }
}

#endif
