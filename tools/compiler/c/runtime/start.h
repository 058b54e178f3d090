/* The run, from its start to its results or its trap. The exit status is that of `rondo run`. */
#ifndef RONDO_RUNTIME_START_H
#define RONDO_RUNTIME_START_H

#include "tools/compiler/c/runtime/numbers.h"
#include "tools/compiler/c/runtime/printer.h"
#include "tools/compiler/c/runtime/tables.h"

enum { STATUS_TRAP = 3 };

static _Noreturn void trap_showing(Trap cause, Word culprit) {
#ifdef RONDO_NO_PRINTER
    (void)cause;
    (void)culprit;
#else
#define X(identifier, name, text) text,
    static const char *const causes[] = {TRAPS(X)};
#undef X
    fflush(stdout);
    fprintf(stderr, "trap: %s%s",
            cause == TRAP_HEAP_FULL     ? "heap full: raise RONDO_MEMORY_BYTES"
            : cause == TRAP_DSTACK_FULL ? "stack full: raise RONDO_STACK_BYTES"
                                        : causes[cause],
            culprit == UNBOUND ? "\n" : ": ");
    print_values(stderr, &culprit, culprit != UNBOUND);
#endif
    _Exit(STATUS_TRAP);
}

/* Returns the number of results, which are left in `extra`. */
OUTLINE size_t run_program(void) {
    Result result = finish(program.start(NIL, 0, NIL, NIL, NIL));
    extra[0] = result.first;
#ifndef RONDO_NO_PRINTER
    fputs(line_open && result.count != 0 ? "\n" : "", stdout);
    print_values(stdout, extra, (size_t)result.count);
#endif
    return (size_t)result.count;
}

static void run_on_stack(void) {
    Word base = 0;
    memory_open(&base);
    run_program();
    __asm__ volatile("" : : "r"(&base)); /* so that this frame lasts */
}

int main(void) {
    system_run(run_on_stack);
    return fflush(stdout) != 0 || ferror(stdout);
}

#endif
