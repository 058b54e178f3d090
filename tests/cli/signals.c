/* How each command ends when it is sent a signal. */
#include "tests/support/support.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define SPIN "(defun spin () (spin)) (print 1) (spin)"
#define HAS_PRINTED "[ -s out ]"
#define HAS_TEMPORARY "ls -A | grep -q '^[.]rondo-'"

/* Starts a script that execs rondo, and returns once the shell's condition `ready` holds. */
static pid_t start(const char *script, const char *ready) {
    char wait[BUFSIZ];
    write_file("spin.lisp", SPIN);
    write_file("out", "");
    pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        prepare_child();
        execlp("bash", "bash", "-c", script, RONDO_BINARY, NULL);
        _exit(127);
    }
    snprintf(wait, sizeof wait, "until %s; do sleep 0.02; done", ready);
    assert_outcome(SHELL(wait), 0, "", NULL);
    return child;
}

/* An exit status of 128 + the signal would not do: a shell's loop goes on after that. */
static void assert_dies_of(pid_t child, int number) {
    int status = 0;
    assert_int_equal(kill(child, number), 0);
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFSIGNALED(status));
    assert_int_equal(WTERMSIG(status), number);
    assert_outcome(SHELL(HAS_TEMPORARY), 1, "", NULL);
}

static void a_run_reports_and_then_dies_of_the_signal(void **state) {
    (void)state;
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        assert_dies_of(start("exec \"$0\" run spin.lisp --stats-json cut >out 2>err", HAS_PRINTED),
                       numbers[i]);
        assert_outcome(SHELL("grep -c '\"interrupted\"' cut && rm cut"), 0, "1\n", NULL);
    }
}

static void any_other_signal_leaves_the_old_file(void **state) {
    (void)state;
    static const int numbers[] = {SIGQUIT, SIGALRM, SIGUSR1, SIGXCPU};
    write_file("kept", "old");
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        assert_dies_of(
            start("ulimit -c 0; exec \"$0\" run spin.lisp --stats-json kept >out", HAS_PRINTED),
            numbers[i]);
        assert_outcome(RUN("cat", "kept"), 0, "old", NULL);
    }
}

static void a_signal_before_the_run_leaves_nothing(void **state) {
    (void)state;
    assert_dies_of(start("mkfifo unread; exec \"$0\" run spin.lisp --stats-json no --vcd unread",
                         HAS_TEMPORARY),
                   SIGTERM);
    assert_false(file_exists("no"));
}

static void a_later_signal_does_not_wait_for_a_full_pipe(void **state) {
    (void)state;
    pid_t child = start("mkfifo full; exec 3<>full; head -c 65536 /dev/zero >&3\n"
                        "exec \"$0\" run spin.lisp --stats-json no >full",
                        HAS_TEMPORARY);
    assert_int_equal(kill(child, SIGTERM), 0);
    assert_outcome(RUN("sleep", "1.5"), 0, "", NULL);
    assert_dies_of(child, SIGTERM);
}

/* Had SIGINT been heeded, the command would have died of it, as the first. */
static void an_ignored_signal_stays_ignored(void **state) {
    (void)state;
    static const char *const scripts[] = {
        "trap '' INT HUP; exec \"$0\" run spin.lisp >out 2>err",
        "trap '' INT HUP; exec \"$0\" debug spin.lisp --batch -ex continue >out"};
    for (size_t i = 0; i < sizeof scripts / sizeof *scripts; i++) {
        pid_t child = start(scripts[i], HAS_PRINTED);
        assert_int_equal(kill(child, SIGINT), 0);
        assert_int_equal(kill(child, SIGHUP), 0);
        assert_outcome(RUN("sleep", "0.2"), 0, "", NULL);
        assert_dies_of(child, SIGTERM);
    }
}

static void a_sweep_and_a_script_die_of_the_signal(void **state) {
    (void)state;
    assert_dies_of(start("exec \"$0\" sweep spin.lisp --csv rows 2>err", "[ -e rows.partial ]"),
                   SIGINT);
    assert_dies_of(start("exec \"$0\" debug spin.lisp --batch -ex continue >out", HAS_PRINTED),
                   SIGINT);
}

static void the_panel_leaves_no_temporary_file(void **state) {
    (void)state;
    if (!file_exists(RONDO_BINARY "-panel")) {
        skip();
    }
    assert_dies_of(
        start("exec \"$0\" panel spin.lisp --animation film.gif --range 0:900", HAS_TEMPORARY),
        SIGINT);
    assert_false(file_exists("film.gif"));
}

static void the_terminal_is_restored(void **state) {
    (void)state;
    write_file("spin.lisp", SPIN);
    write_file("session", "stty -g >before\n"
                          "\"$rondo\" debug spin.lisp </dev/tty &\n"
                          "until stty -a | grep -q -- -icanon; do sleep 0.02; done\n"
                          "kill -USR1 $!; wait; stty -g | cmp - before && echo restored >verdict");
    assert_outcome(SHELL("export rondo=$0 HOME=$PWD TERM=xterm; mkfifo keys\n"
                         "script -qec 'bash session' screen <>keys >/dev/null; cat verdict"),
                   0, "restored\n", NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_reports_and_then_dies_of_the_signal),
        cmocka_unit_test(any_other_signal_leaves_the_old_file),
        cmocka_unit_test(a_signal_before_the_run_leaves_nothing),
        cmocka_unit_test(a_later_signal_does_not_wait_for_a_full_pipe),
        cmocka_unit_test(an_ignored_signal_stays_ignored),
        cmocka_unit_test(a_sweep_and_a_script_die_of_the_signal),
        cmocka_unit_test(the_panel_leaves_no_temporary_file),
        cmocka_unit_test(the_terminal_is_restored),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
