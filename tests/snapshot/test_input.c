/* A snapshot resumes to the ending of the unbroken run, or says what input it lacks. */
#include "tests/support/support.h"

/* The FIFO `open` has a writer for as long as the script runs. */
#define WITH_OPEN_PIPE "rm -f open; mkfifo open; exec 3<>open; "

static int set_up(void **state) {
    int result = scratch_enter(state);
    write_file("sum.lisp", "(defun sum (total)\n"
                           "  (let* ((n (read-integer)))\n"
                           "    (if-null n (progn (kill n) total) (sum (+ total n)))))\n"
                           "(sum 0)\n");
    assert_outcome(SHELL("seq 1000 >numbers"), 0, "", "");
    return result;
}

static void assert_resumes_to(const char *sum) {
    assert_outcome(RONDO("run", "s"), 0, sum, "");
    assert_outcome(SHELL("\"$0\" run s <numbers"), 0, sum, "");
}

static void a_file_is_saved_whether_or_not_it_was_begun(void **state) {
    (void)state;
    assert_outcome(SHELL("\"$0\" run sum.lisp --max-cycles 50 --snapshot s <numbers"), 4, "", "");
    assert_resumes_to("500500\n");
    assert_outcome(SHELL("\"$0\" debug sum.lisp --batch -ex 'save s' <numbers"), 0, NULL, "");
    assert_resumes_to("500500\n");
    assert_outcome(SHELL("\"$0\" debug sum.lisp --batch -ex 'goto 20000' -ex 'save s' <numbers"), 0,
                   NULL, "");
    assert_resumes_to("500500\n");
}

static void saving_leaves_the_session_as_it_was(void **state) {
    (void)state;
    assert_outcome(SHELL("\"$0\" debug sum.lisp --batch -ex 'goto 20000' -ex 'save s' -ex 'input "
                         "7' -ex c -ex 'assert $0 == 500507' <numbers"),
                   0, NULL, "");
}

static void a_pipe_that_pauses_is_saved_whole(void **state) {
    (void)state;
    assert_outcome(SHELL("{ seq 500; sleep 0.2; seq 501 100000; } | \"$0\" run sum.lisp "
                         "--max-cycles 20000 --snapshot s"),
                   4, "", "");
    assert_resumes_to("5000050000\n");
}

static void a_run_that_had_no_input_may_be_given_some(void **state) {
    (void)state;
    assert_outcome(RONDO("run", "sum.lisp", "--max-cycles", "50", "--snapshot", "s"), 4, "", "");
    assert_outcome(RONDO("run", "s"), 0, "0\n", "");
    assert_outcome(SHELL("\"$0\" run s <numbers"), 0, "500500\n", "");
}

static void a_program_that_cannot_read_leaves_the_input_alone(void **state) {
    (void)state;
    assert_outcome(SHELL("seq 2 | { \"$0\" run -e '(list 1)' --max-cycles 2 --snapshot s; cat; }"),
                   0, "1\n2\n", "");
}

static void what_an_open_pipe_withheld_is_named(void **state) {
    (void)state;
    static const char lack[] = "the snapshot lacks the program's input after byte 3893";
    assert_outcome(
        SHELL(WITH_OPEN_PIPE
              "cat numbers >&3; \"$0\" run sum.lisp --max-cycles 20000 --snapshot s <&3"),
        4, "", "after byte 3893, because the pipe is still open");
    assert_outcome(RONDO("run", "s"), 1, "", lack);
    assert_outcome(RONDO("debug", "s", "--batch", "-ex", "continue"), 1, NULL, lack);
    assert_outcome(SHELL("echo continue | \"$0\" debug s"), 1, NULL, lack);
    assert_outcome(SHELL("seq 1001 | tail -c +3894 | \"$0\" run s"), 0, "501501\n", lack);
    assert_outcome(RONDO("run", "s", "--max-cycles", "30000", "--snapshot", "later"), 4, "", "");
    assert_outcome(RONDO("run", "later"), 1, "", lack);
    assert_outcome(SHELL("eval \"\\\"$0\\\" $(\"$0\" run s 2>&1 | sed -n 's/.*`rondo "
                         "\\(.*\\)`.*/\\1/p')\" >/dev/null; \"$0\" run ended.snapshot"),
                   0, "500500\n", "");
}

static void the_debugger_does_not_wait_for_an_open_pipe(void **state) {
    (void)state;
    assert_outcome(SHELL(WITH_OPEN_PIPE "\"$0\" debug sum.lisp --batch -ex 'save s' <&3"), 0,
                   "Saved cycle 0 in s.\nNote: the snapshot lacks all of the program's input, "
                   "because the pipe is still open.\n",
                   "");
    assert_outcome(RONDO("run", "s"), 1, "", "input is missing");
}

static void endless_input_is_cut_short(void **state) {
    (void)state;
    assert_outcome(SHELL("\"$0\" run sum.lisp --max-cycles 50 --snapshot s </dev/zero"), 4, "",
                   "because at most 64 MB are read ahead");
}

/* As after Ctrl-C, the signal comes and the pipe's writer goes. */
static void an_interrupted_pipe_has_not_ended(void **state) {
    (void)state;
    assert_outcome(SHELL("mkfifo in out; \"$0\" run -e '(print (read-integer)) (read-integer)' "
                         "--snapshot s <in >out &\n"
                         "exec 3>in 4<out; echo 5 >&3; read -r <&4; kill $!; exec 3>&-; wait"),
                   0, "", "after byte 2, because the pipe was interrupted");
    assert_outcome(RONDO("run", "s"), 1, "", "input is missing");
    assert_outcome(SHELL("echo 6 | \"$0\" run s"), 0, "6\n", "after byte 2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_is_saved_whether_or_not_it_was_begun),
        cmocka_unit_test(saving_leaves_the_session_as_it_was),
        cmocka_unit_test(a_pipe_that_pauses_is_saved_whole),
        cmocka_unit_test(a_run_that_had_no_input_may_be_given_some),
        cmocka_unit_test(a_program_that_cannot_read_leaves_the_input_alone),
        cmocka_unit_test(what_an_open_pipe_withheld_is_named),
        cmocka_unit_test(the_debugger_does_not_wait_for_an_open_pipe),
        cmocka_unit_test(endless_input_is_cut_short),
        cmocka_unit_test(an_interrupted_pipe_has_not_ended),
    };
    return cmocka_run_group_tests(tests, set_up, scratch_leave);
}
