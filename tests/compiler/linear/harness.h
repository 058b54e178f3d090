/* What the compiler's tests share. */
#ifndef RONDO_TESTS_COMPILER_LINEAR_HARNESS_H
#define RONDO_TESTS_COMPILER_LINEAR_HARNESS_H

#include "tests/support/program.h"

/* Checks that a program prints `out` and leaks nothing, at -O0 and optimised, under --check. */
#define assert_gives(text, out) check_gives(text, out, __FILE__, __LINE__)
void check_gives(const char *text, const char *out, const char *file, int line);

/* Checks that, both ways, it ends with `status`, and that standard error has each of the parts. */
#define assert_fails(status, text, ...)                                                            \
    check_fails(status, text, (const char *const[]){__VA_ARGS__, NULL}, __FILE__, __LINE__)
#define assert_refused(text, ...) assert_fails(1, text, __VA_ARGS__)
#define assert_traps(text, ...) assert_fails(3, text, __VA_ARGS__)
void check_fails(int status, const char *text, const char *const *parts, const char *file,
                 int line);

/* The program as `-S` prints it, on one line with single spaces. The caller frees it. */
char *assembly_of(const char *text, bool unoptimized);

/* Checks that this assembly has `part` in it. */
#define assert_emits(text, part) check_emits(text, false, part, __FILE__, __LINE__)
#define assert_emits_unoptimized(text, part) check_emits(text, true, part, __FILE__, __LINE__)
void check_emits(const char *text, bool unoptimized, const char *part, const char *file, int line);

/* The counters of an optimised run, which must halt. */
Counters counters_of(const char *text);

#endif
