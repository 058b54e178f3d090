/* For LD_PRELOAD: a host that runs out of memory at a chosen allocation, in any library.
 *
 *   RONDO_FAIL_FIRST, RONDO_FAIL_LAST   the allocations that fail, counting from 1
 *   RONDO_FAIL_TALLY                    a file to be given the number that were asked for */
#define _GNU_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

/* An allocator has no context. Nothing is counted until the libraries have been set up. */
static atomic_ulong asked;
static unsigned long first;
static unsigned long last;
static _Thread_local bool spared __attribute__((tls_model("initial-exec")));

static unsigned long number_in(const char *variable) {
    const char *text = getenv(variable);
    return text ? strtoul(text, NULL, 10) : 0;
}

static void __attribute__((constructor)) begin(void) {
    asked = 0;
    first = number_in("RONDO_FAIL_FIRST");
    last = number_in("RONDO_FAIL_LAST");
}

static void __attribute__((destructor)) end(void) {
    unsigned long tally = asked;
    const char *path = getenv("RONDO_FAIL_TALLY");
    FILE *file = path ? fopen(path, "w") : NULL;
    if (file) {
        fprintf(file, "%lu\n", tally);
        fclose(file);
    }
}

/* AddressSanitizer calls this to find a new thread's stack, and aborts if it cannot allocate.
 * Rondo never calls it, so what it allocates is neither counted nor refused. */
int pthread_getattr_np(pthread_t th, pthread_attr_t *attr) {
    spared = true;
    __typeof__(pthread_getattr_np) *real =
        (__typeof__(pthread_getattr_np) *)dlsym(RTLD_NEXT, "pthread_getattr_np");
    int error = real(th, attr);
    spared = false;
    return error;
}

static bool fails(void) {
    if (spared) {
        return false;
    }
    unsigned long number = ++asked;
    bool failing = number >= first && number <= last;
    errno = failing ? ENOMEM : errno;
    return failing;
}

#define PASS_ON(name, ...)                                                                         \
    static __typeof__(name) *real;                                                                 \
    if (!real) {                                                                                   \
        real = (__typeof__(name) *)dlsym(RTLD_NEXT, #name);                                        \
    }                                                                                              \
    return fails() ? NULL : real(__VA_ARGS__)

void *malloc(size_t size) {
    PASS_ON(malloc, size);
}

void *calloc(size_t nmemb, size_t size) {
    PASS_ON(calloc, nmemb, size);
}

void *realloc(void *ptr, size_t size) {
    PASS_ON(realloc, ptr, size);
}
