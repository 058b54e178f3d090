/* Compiles and runs a source text inside the test's own process. */
#ifndef RONDO_TESTS_SUPPORT_PROGRAM_H
#define RONDO_TESTS_SUPPORT_PROGRAM_H

#include "sim/machine.h"
#include "tests/support/support.h"

/* All but `text` may be left zero. */
typedef struct {
    const char *text;
    const char *path;     /* "test.lisp" unless given; "test.s" for assembly */
    const char *settings; /* KEY=VALUE, separated by spaces */
    const char *input;    /* for the console */
    uint64_t max_cycles;  /* a billion unless given */
    Engine engine;
    bool unoptimized;
    bool automatic;
    bool check; /* as --check */
} TestProgram;

typedef struct {
    int status;       /* as `rondo run` would exit */
    char *out;        /* what it printed, then its results */
    char *err;        /* diagnostics, or the trap's report */
    uint64_t leaked;  /* if it halted */
    Image *image;     /* NULL if it did not compile, */
    Machine *machine; /* and so is this */
} TestRun;

/* test_run((TestProgram){.text = "(+ 1 2)", .settings = "rc=copy"}) */
TestRun test_run(TestProgram program);
void test_run_free(TestRun *run);

/* Checks that the program halts, prints `out` and leaks nothing. */
#define assert_prints(out, ...) check_prints((TestProgram){__VA_ARGS__}, out, __FILE__, __LINE__)
void check_prints(TestProgram program, const char *out, const char *file, int line);

#endif
