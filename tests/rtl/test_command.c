/* `rondo run --engine rtl`, as its user sees it. */
#include "sim/rtl/harness/rtl.h"
#include "tests/support/support.h"

#include <stdlib.h>

#define EXAMPLES RONDO_SOURCE_DIR "/firmware/examples/"

/* Defines `alike`: the output, the errors, the status and the statistics are the clock engine's. */
#define ALIKE                                                                                      \
    "alike() { for engine in clock rtl; do\n"                                                      \
    "  \"$0\" run --engine $engine --stats-json json \"$@\" <<<'12 30' >$engine 2>&1\n"            \
    "  echo $? >>$engine; grep -q \"\\\"engine\\\": \\\"$engine\\\"\" json || exit 9\n"            \
    "  grep -v '\"engine\"\\|seconds' json >>$engine\n"                                            \
    "done; diff clock rtl || exit 1; }\n"

static int needs_verilog(void **state) {
    (void)state;
    if (!rtl_is_built()) {
        skip();
    }
    return 0;
}

static void programs_give_what_the_clock_engine_does(void **state) {
    needs_verilog(state);
    assert_outcome(SHELL(ALIKE "for name in sum-input tables vectors fft quadratic sort; do\n"
                               "  alike " EXAMPLES "$name.lisp; done\n"
                               "alike " EXAMPLES "gcd.s --preset tiny --set memory.latency=7\n"
                               "alike " EXAMPLES "length.lisp --set heap.cells=5"),
                   0, "", "");
}

static void traps_are_reported_alike(void **state) {
    needs_verilog(state);
    write_file(
        "deep.lisp",
        "(defun f (n) (let* ((n m (dup n))) (if (= m 0) (car n) (1+ (f (1- n))))))\n(f 90)\n");
    write_file("arguments.s", ".arguments 2\ntwo: [cons]\nmain: ['1 #'two funcall-1 drop]\n");
    write_file("results.s", "two: ['1 '2]\nmain: [#'two funcall-0/3]\n");
    write_file("index.s", "main: ['9 'x make-vector '-3 vref]\n");
    assert_outcome(
        SHELL(ALIKE "for file in deep.lisp *.s; do alike $file; grep -qx 3 rtl || exit 2; done\n"
                    "alike deep.lisp --preset tiny"),
        0, "", "");
    assert_outcome(RONDO("run", "--engine", "rtl", "deep.lisp", "--max-cycles", "500"), 4, "",
                   "at cycle 500");
}

static void a_profile_and_a_trace_come_from_lockstep(void **state) {
    needs_verilog(state);
    assert_outcome(
        SHELL("for engine in clock rtl; do \"$0\" run --engine $engine --check " EXAMPLES
              "sort.lisp --trace $engine.trace --folded $engine.folded >out || exit; done\n"
              "cmp clock.trace rtl.trace && cmp clock.folded rtl.folded"),
        0, "", "");
}

static void waveforms_are_the_verilogs_signals(void **state) {
    needs_verilog(state);
    write_file("add.s", "main: ['1 '2 +]\n");
    assert_outcome(RONDO("run", "--engine", "rtl", "add.s", "--vcd", "add.vcd", "--range", "50:53"),
                   0, "3\n", "");
    char *waves = read_file("add.vcd", NULL);
    assert_contains(waves, "$scope module u_data_stack $end");
    assert_contains(waves, "memory_address_o");
    assert_contains(waves, "\n#98\n");
    assert_contains(waves, "\n#106\n");
    free(waves);
    assert_outcome(SHELL("vcd2fst add.vcd add.fst && ! grep -qx '#97\\|#107' add.vcd"), 0, NULL,
                   "");
    assert_outcome(RONDO("run", "--engine", "rtl", "add.s", "--vcd", "/dev/full"), 1, NULL,
                   "cannot write /dev/full: No space left on device");
}

static void what_it_cannot_run_is_refused_by_name(void **state) {
    (void)state;
    const char *expected = rtl_is_built()
                               ? "not built for rc=copy perm.width=8; the nearest machine "
                                 "that it was built for has rc=anchored perm.width=16"
                               : "install Verilator";
    assert_outcome(
        RONDO("run", "--engine", "rtl", "-e", "1", "--set", "rc=copy", "--set", "perm.width=8"), 1,
        "", expected);
    assert_outcome(RONDO("run", "--engine", "rtl", "-e", "1", "--snapshot", "state"), 2, "",
                   "--engine clock");
    assert_false(file_exists("state"));
    assert_outcome(RONDO("debug", "--engine", "rtl", "-e", "1"), 2, "", "only `rondo run`");
}

static void the_verilogs_tables_are_the_c_sources(void **state) {
    (void)state;
    assert_outcome(SHELL("cd " RONDO_SOURCE_DIR "/sim/rtl; ./write-tables | diff - tables.sv &&\n"
                         "diff <(sort sources) <(ls *.sv | sort)"),
                   0, "", "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(programs_give_what_the_clock_engine_does),
        cmocka_unit_test(traps_are_reported_alike),
        cmocka_unit_test(a_profile_and_a_trace_come_from_lockstep),
        cmocka_unit_test(waveforms_are_the_verilogs_signals),
        cmocka_unit_test(what_it_cannot_run_is_refused_by_name),
        cmocka_unit_test(the_verilogs_tables_are_the_c_sources),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
