/* `run`, `build` and `dis`, as a user meets them. */
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>

#define SPIN "(defun spin (x) (spin x)) (spin 0)"

static void output_comes_first_then_the_values(void **state) {
    (void)state;
    assert_outcome(RONDO("run", "-e", "(print 'hello) (values 1 \"two\" '(3 . 4.5))"), 0,
                   "hello\n1\n\"two\"\n(3 . 4.5)\n", NULL);
    assert_outcome(RONDO("run", "-e", "(princ 'open) 1"), 0, "open\n1\n", NULL);
    assert_outcome(RONDO("run", "-e", "(princ 'open)"), 0, "open", NULL);
}

static void the_console_reads_standard_input(void **state) {
    (void)state;
    assert_outcome(SHELL("printf A | \"$0\" run -e '(list (read-byte) (read-byte))'"), 0,
                   "(65 nil)\n", NULL);
    assert_outcome(SHELL("\"$0\" run -e '(read-byte)' <&-"), 0, "nil\n", NULL);
}

static void files_of_mixed_kinds_are_one_program(void **state) {
    (void)state;
    write_file("double.ASM", ".arguments 1\n.results 1\ndouble: [dup +]\n");
    write_file("naïve one.lsp", "(defun quadruple (x) (double (double x)))");
    write_file("two.cl", "(print (quadruple 1))");
    assert_outcome(RONDO("run", "two.cl", "double.ASM", "naïve one.lsp", "-e", "(quadruple 5)"), 0,
                   "4\n20\n", NULL);
}

static void standard_input_is_told_by_what_it_holds(void **state) {
    (void)state;
    assert_outcome(SHELL("echo '(+ 1 2)' | \"$0\" run -"), 0, "3\n", NULL);
    assert_outcome(SHELL("printf '; main\\nmain: [1 2 *]' | \"$0\" run -"), 0, "2\n", NULL);
    assert_outcome(SHELL("\"$0\" build -e '(- 9 2)' -o - | \"$0\" run -"), 0, "7\n", NULL);
    assert_outcome(SHELL("echo '(+ 1' | \"$0\" run -"), 1, "", "<stdin>:1:1: error:");
}

static void an_image_runs_and_disassembles(void **state) {
    (void)state;
    write_file("lists.lisp", "(reverse '(1 2 3))");
    assert_outcome(RONDO("build", "lists.lisp", "-o", "lists.elf"), 0, "", NULL);
    assert_outcome(RONDO("run", "lists.elf"), 0, "(3 2 1)\n", NULL);
    assert_outcome(SHELL("\"$0\" dis lists.elf | \"$0\" run -"), 0, "(3 2 1)\n", NULL);
    assert_outcome(SHELL("\"$0\" build lists.lisp -S | \"$0\" run -"), 0, "(3 2 1)\n", NULL);
    assert_outcome(RONDO("run", "lists.elf", "-e", "1"), 1, "", "nothing can be added");
}

static void bad_input_runs_nothing_and_writes_nothing(void **state) {
    (void)state;
    write_file("kept.elf", "as it was");
    assert_outcome(RONDO("run", "absent.lisp"), 1, "", "cannot read absent.lisp");
    assert_outcome(RONDO("run", "."), 1, "", "cannot read .");
    assert_outcome(RONDO("run", "kept.elf"), 1, "", "kept.elf");
    assert_outcome(RONDO("run", RONDO_BINARY), 1, "", "rondo");
    assert_outcome(RONDO("build", "-e", "(car", "-o", "kept.elf"), 1, "", "-e:1:1: error:");
    assert_outcome(RUN("cat", "kept.elf"), 0, "as it was", NULL);
    assert_outcome(RONDO("run", "-e", "(print 1)", "--stats-json", "no/such.json"), 1, "",
                   "cannot write no/such.json");
}

static void an_output_never_replaces_an_input(void **state) {
    (void)state;
    write_file("mine.lisp", "1");
    assert_outcome(RONDO("build", "mine.lisp", "-o", "./mine.lisp"), 2, "", "is an input");
    assert_outcome(RONDO("run", "mine.lisp", "--trace", "mine.lisp"), 2, "", "is an input");
    assert_outcome(RONDO("run", "mine.lisp", "--trace", "x", "--vcd", "./x"), 2, "", "two outputs");
    assert_outcome(RONDO("run", "--profile", "mine.lisp", "-e", "1"), 2, "", "looks like source");
    assert_outcome(RONDO("build", "mine.lisp", "-S", "-o", "mine.s"), 0, "", NULL);
    assert_outcome(RUN("cat", "mine.lisp"), 0, "1", NULL);
}

static void a_trap_says_why_where_and_with_what(void **state) {
    (void)state;
    write_file("share.lisp", "(defun share (total people)\n  (1+ (/ total people)))\n"
                             "(print 'before)\n(list (share 12 0))\n");
    Outcome outcome = RONDO("run", "share.lisp", "-O0");
    assert_contains(outcome.err, "rondo: trap at cycle ");
    assert_contains(outcome.err, ": division by zero\nshare.lisp:2:7: note: in `share`");
    assert_contains(outcome.err, "|   (1+ (/ total people)))\n");
    assert_contains(outcome.err, "at share.lisp:4\n");
    assert_contains(outcome.err, "top first:\n    people = 0\n    total = 12\n");
    assert_outcome(outcome, 3, "before\n", NULL);
}

static void a_trap_in_the_library_shows_the_programs_call(void **state) {
    (void)state;
    write_file("short.lisp", "(defun size (x)\n  (1+ (length x)))\n(list (size '(1 . 2)))\n");
    Outcome outcome = RONDO("run", "short.lisp", "-O0");
    assert_contains(outcome.err, "in the library's `");
    assert_contains(outcome.err, "short.lisp:2:7: note: called from here, in `size`");
    assert_outcome(outcome, 3, "", NULL);
}

static void traps_give_their_figures(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"main: [1 roll3]", "underflow: wanted 3, found 1"},
        {"f: [check-3 + +] main: [0 1 2 #'f funcall-2]",
         "argument count mismatch: wanted 3, found 2"},
        {"main: ['#(a b) 7 vref]", "index out of range: 7, and the length is 2"},
        {"main: [99 port@]", "no device at that address: 99"},
        {"main: [\"no \033 room\" trap-error]", "by the program: no \\x1b room\n"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_file("trap.s", cases[i][0]);
        assert_outcome(RONDO("run", "trap.s"), 3, "", cases[i][1]);
    }
}

static void the_cycle_limit_is_exact(void **state) {
    (void)state;
    assert_outcome(RONDO("run", "-e", SPIN, "--max-cycles", "12345"), 4, "", "at cycle 12345:");
    assert_outcome(RONDO("run", "-e", SPIN, "--max-cycles", "0", "--stats"), 4, "", "\n0 cycles");
}

/* The inner anchor takes the level that the stale pointer bears, so the machine sees nothing. */
static void check_finds_a_stale_pointer(void **state) {
    (void)state;
    write_file("stale.s", "main: [0 1 'nil cons [dup roll3 roll2 drop] anchor-1 drop\n"
                          "       2 'nil cons [roll2 drop] anchor-2]\n");
    assert_outcome(RONDO("run", "stale.s", "--check"), 3, "", "check failed at cycle");
}

/* The program's first line of output says that the run has begun. */
static void an_interrupt_gives_the_statistics_so_far(void **state) {
    (void)state;
    static const char script[] =
        "set -m; rm -f pipe; mkfifo pipe\n"
        "\"$0\" run -e '(print 1)' -e \"$1\" --stats-json cut.json <>pipe >begun &\n"
        "until [ -s begun ]; do sleep 0.02; done\n"
        "kill -INT $!; wait $!; status=$?\n"
        "grep -o '\"status\": \"[a-z]*' cut.json; rm begun; exit $status";
    static const char *const programs[] = {SPIN, "(read-byte)"};
    for (size_t i = 0; i < 2; i++) {
        Outcome outcome = RUN("bash", "-c", script, RONDO_BINARY, programs[i]);
        assert_contains(outcome.err, "rondo: interrupted at cycle");
        assert_outcome(outcome, 130, "\"status\": \"interrupted\n", "cycles per instruction");
    }
}

static void a_terminal_shows_progress(void **state) {
    (void)state;
    write_file("spin.lisp", SPIN);
    Outcome outcome =
        SHELL("export rondo=$0 TERM=xterm\n"
              "{ until grep -qs 'a second' screen; do sleep 0.05; done; printf '\\3'; } |\n"
              "script -qfec 'exec \"$rondo\" run spin.lisp' screen");
    assert_contains(outcome.out, " a second, in ");
    assert_contains(outcome.out, "\r\033[Krondo: interrupted at cycle");
    assert_outcome(outcome, 130, NULL, NULL);
}

static void a_closed_pipe_or_a_full_disk_ends_the_run(void **state) {
    (void)state;
    write_file("yes.lisp", "(defun yes () (print 'y) (yes)) (yes)");
    assert_outcome(SHELL("set -o pipefail; \"$0\" run yes.lisp | head -1"), 1, "y\n",
                   "cannot write standard output: Broken pipe");
    assert_outcome(SHELL("\"$0\" run -e 1 >/dev/full"), 1, "", "No space left");
    assert_outcome(SHELL("\"$0\" run -e 1 --stats-json lost.json >&-"), 1, "", "standard output");
    assert_outcome(SHELL("\"$0\" --help >/dev/full"), 1, "", "No space left");
    assert_outcome(RONDO("run", "-e", SPIN, "--trace", "/dev/full"), 1, "", "No space left");
    write_file("old.vcd", "old");
    assert_outcome(SHELL("ulimit -f 64; \"$0\" run yes.lisp --vcd old.vcd >/dev/null"), 1, "",
                   "cannot write old.vcd: File too large");
    assert_outcome(SHELL("cat old.vcd; ls -A | grep -c tmp"), 1, "old0\n", NULL);
}

static void a_dumb_terminal_gets_no_escapes(void **state) {
    (void)state;
    write_file("one.s", "main: [1]");
    Outcome outcome =
        SHELL("rondo=$0 TERM=dumb script -qec '\"$rondo\" sweep one.s --csv one.csv' /dev/null");
    assert_contains(outcome.out, "] 0 of 1 runs\r");
    assert_contains(outcome.out, "\r                                            \r");
    assert_null(strchr(outcome.out, '\033'));
    outcome_free(&outcome);
}

static void quiet_leaves_only_the_format(void **state) {
    (void)state;
    write_file("loud.lisp", "(print 'hello) (list 1)");
    assert_outcome(RONDO("run", "loud.lisp", "--quiet"), 0, "", NULL);
    assert_outcome(SHELL("for flag in --stats-json --vcd --trace --profile --folded; do\n"
                         "  \"$0\" run loud.lisp $flag file >/dev/null\n"
                         "  \"$0\" run loud.lisp $flag - --quiet | diff -I seconds - file || exit\n"
                         "done"),
                   0, "", NULL);
    assert_outcome(RONDO("run", "loud.lisp", "-q", "--snapshot", "quiet.snapshot"), 0, "", NULL);
    assert_outcome(RONDO("run", "loud.lisp", "-e", "(/ 1 0)", "-q"), 3, "", "division by zero");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(output_comes_first_then_the_values),
        cmocka_unit_test(the_console_reads_standard_input),
        cmocka_unit_test(files_of_mixed_kinds_are_one_program),
        cmocka_unit_test(standard_input_is_told_by_what_it_holds),
        cmocka_unit_test(an_image_runs_and_disassembles),
        cmocka_unit_test(bad_input_runs_nothing_and_writes_nothing),
        cmocka_unit_test(an_output_never_replaces_an_input),
        cmocka_unit_test(a_trap_says_why_where_and_with_what),
        cmocka_unit_test(a_trap_in_the_library_shows_the_programs_call),
        cmocka_unit_test(traps_give_their_figures),
        cmocka_unit_test(the_cycle_limit_is_exact),
        cmocka_unit_test(check_finds_a_stale_pointer),
        cmocka_unit_test(an_interrupt_gives_the_statistics_so_far),
        cmocka_unit_test(a_terminal_shows_progress),
        cmocka_unit_test(a_closed_pipe_or_a_full_disk_ends_the_run),
        cmocka_unit_test(a_dumb_terminal_gets_no_escapes),
        cmocka_unit_test(quiet_leaves_only_the_format),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
