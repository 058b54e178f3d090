/* What the runtime needs of its host: memory, and a stack as deep as Rondo's. For a machine with no
 * POSIX, -DRONDO_SYSTEM='"FILE"' names a header that has the same things. */
#ifndef RONDO_RUNTIME_SYSTEM_H
#define RONDO_RUNTIME_SYSTEM_H

#include "tools/compiler/c/runtime/words.h"

#ifdef RONDO_SYSTEM
#include RONDO_SYSTEM
#else

#include <signal.h>
#include <sys/mman.h>
#include <ucontext.h>

/* The host supplies a page of either only when it is touched. The first is at most 4 GB. */
#ifndef RONDO_MEMORY_BYTES
#define RONDO_MEMORY_BYTES ((size_t)2 << 30)
#endif
#ifndef RONDO_STACK_BYTES
#define RONDO_STACK_BYTES ((size_t)2 << 30)
#endif

enum { GUARD_BYTES = 1 << 22, SIGNAL_STACK_BYTES = 1 << 18 };

static Word *next_cons; /* a system may keep it in a register */
static char *stack_guard;

/* Zeroed, and aligned to a page. */
static void *system_reserve(size_t size) {
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) {
        fputs("the host has too little memory: compile with a smaller RONDO_MEMORY_BYTES or "
              "RONDO_STACK_BYTES\n",
              stderr);
        exit(1);
    }
    return memory;
}

static void note_fault(int number, siginfo_t *fault, void *context) {
    (void)context;
    if ((uintptr_t)fault->si_addr - (uintptr_t)stack_guard < GUARD_BYTES) {
        trap(TRAP_DSTACK_FULL);
    }
    signal(number, SIG_DFL);
}

static void system_run(void (*job)(void)) {
    static char signal_stack[SIGNAL_STACK_BYTES];
    static ucontext_t outer;
    static ucontext_t inner;
    stack_guard = system_reserve(GUARD_BYTES + RONDO_STACK_BYTES);
    mprotect(stack_guard, GUARD_BYTES, PROT_NONE);
    sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = sizeof signal_stack}, NULL);
    sigaction(SIGSEGV,
              &(struct sigaction){.sa_sigaction = note_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK},
              NULL);
    getcontext(&inner);
    inner.uc_stack = (stack_t){.ss_sp = stack_guard + GUARD_BYTES, .ss_size = RONDO_STACK_BYTES};
    inner.uc_link = &outer;
    makecontext(&inner, job, 0);
    swapcontext(&outer, &inner);
}

#endif
#endif
