/* What the tests share. Each of these fails the current cmocka test if it cannot do its job. */
#ifndef RONDO_TESTS_SUPPORT_SUPPORT_H
#define RONDO_TESTS_SUPPORT_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* A group's set-up and tear-down: the tests run inside a new, empty folder, which is then removed.
 *     cmocka_run_group_tests(tests, scratch_enter, scratch_leave) */
int scratch_enter(void **state);
int scratch_leave(void **state);

void write_file(const char *path, const char *text);
void write_bytes(const char *path, const void *bytes, size_t size);

/* With a 0 after it; the caller frees it. `size` may be NULL. */
char *read_file(const char *path, size_t *size);
bool file_exists(const char *path);

typedef struct {
    int status; /* the exit status, or 128 + the signal that ended it */
    char *out;
    char *err;
} Outcome;

/* Runs a program, found on PATH, with `input` (or nothing) on its standard input. Fails the test
 * if a sanitizer reports on it. */
Outcome run_command(const char *input, const char *const *arguments);
void outcome_free(Outcome *outcome);

/* Between fork and exec: gives the child a time limit, and the signals that would be ignored if the
 * tests were started in the background. */
void prepare_child(void);

/* RUN("readelf", "-a", "x.elf") and RONDO("run", "x.lisp"). In a SHELL script, $0 is rondo. */
#define RUN(...) run_command(NULL, (const char *const[]){__VA_ARGS__, NULL})
#define RONDO(...) RUN(RONDO_BINARY, __VA_ARGS__)
#define SHELL(script) RUN("bash", "-c", script, RONDO_BINARY)

/* Checks the status, all of standard output (unless NULL) and a part of standard error (unless
 * NULL), and frees the outcome. */
#define assert_outcome(outcome, status, out, err_part)                                             \
    check_outcome(outcome, status, out, err_part, __FILE__, __LINE__)
void check_outcome(Outcome outcome, int status, const char *out, const char *err_part,
                   const char *file, int line);

#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
void check_contains(const char *text, const char *part, const char *file, int line);

/* Checks that a document, given from the project's root, holds `text` between the lines
 * "<!-- NAME -->" and "<!-- end -->". With RONDO_REGENERATE set, puts it there instead. */
void assert_generated(const char *document, const char *name, const char *text);

/* How many cases a seeded test tries: the number in RONDO_TEST_CASES, or else `usual`, divided by
 * RONDO_TEST_ONE_IN if that is set. */
unsigned long test_cases(unsigned long usual);

#endif
