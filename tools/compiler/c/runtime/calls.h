/* Functions as values, any number of values, and exits. */
#ifndef RONDO_RUNTIME_CALLS_H
#define RONDO_RUNTIME_CALLS_H

#include "tools/compiler/c/runtime/data.h"

/* A closure holds its routine, and then what it has captured. */
INLINE Result funcall(Word function, ptrdiff_t count, Word a, Word b, Word c) {
    Word routine = function;
    if (!is(function, TYPE_ROUTINE)) {
        expect(is(function, TYPE_CLOSURE), TRAP_TYPE);
        routine = SLOTS(function)[0];
    }
    return ((Entry)(routine >> 8))(function, count, a, b, c);
}

/* Makes the tail calls that have been asked for. */
INLINE Result finish(Result result) {
    while (result.count < 0) {
        result = funcall(result.first, ~result.count, extra[0], extra[1], extra[2]);
    }
    return result;
}

OUTLINE Word insist(Result result, ptrdiff_t count) {
    result = finish(result);
    expect(result.count == count, TRAP_RESULT_COUNT);
    return result.first;
}

/* These two give the first of `count` values, and leave the others in `extra`. */
INLINE Word exactly(Result result, ptrdiff_t count) {
    return LIKELY(result.count == count) ? result.first : insist(result, count);
}

OUTLINE Word adjust(Result result, ptrdiff_t count) {
    result = finish(result);
    extra[0] = result.first;
    for (ptrdiff_t i = count; i < result.count; i++) {
        drop(extra[i]);
    }
    for (ptrdiff_t i = result.count; i < count; i++) {
        extra[i] = NIL;
    }
    return extra[0];
}

INLINE Word kept(Result result, ptrdiff_t count) {
    return LIKELY(result.count == count) ? result.first : adjust(result, count);
}

INLINE Result from_two(Two values, ptrdiff_t count) {
    extra[1] = values.second;
    return (Result){values.first, count};
}

/* A list of `extra`, from `first` up to `end`. Those before it are kept too. */
OUTLINE Word gather(ptrdiff_t first, ptrdiff_t end) {
    Word list = NIL;
    while (end > first) {
        extra_live = (size_t)--end;
        list = cons(extra[end], list);
    }
    extra_live = 0;
    return list;
}

INLINE Word rest_list(ptrdiff_t required, ptrdiff_t count, Word a, Word b, Word c) {
    extra[0] = a;
    extra[1] = b;
    extra[2] = c;
    return gather(required, count);
}

OUTLINE Word listed(Result result) {
    result = finish(result);
    extra[0] = result.first;
    return gather(0, result.count);
}

/* The rest are what the library has in assembly. */

OUTLINE Result values_list(Word list) {
    ptrdiff_t count = 0;
    for (; list != NIL; count++) {
        expect(count < EXTRA_MAX, TRAP_DSTACK_FULL);
        split(list, &extra[count], &list, KEEP_NONE);
    }
    return (Result){extra[0], count};
}

INLINE Result apply(Word function, Word list) {
    return (Result){function, ~values_list(list).count};
}

static Word thrown;
static Word *thrown_next_cons; /* which longjmp would put back, if it is in a register */

/* A throw frees nothing that the frames which it passes hold. */
OUTLINE Word call_marked(Word tag, Word thunk, Word function) {
    jmp_buf mark;
    if (setjmp(mark) != 0) {
        next_cons = thrown_next_cons;
        return thrown;
    }
    extra[3] = INTEGER(&mark);
    return exactly(funcall(function, 4, tag, thunk, INTEGER(0)), 1);
}

OUTLINE void resume(Word values, Word mark, Word depth) {
    (void)depth;
    thrown = values;
    thrown_next_cons = next_cons;
    longjmp(*(jmp_buf *)(mark >> 1), 1);
}

#endif
