/* No way of writing a file replaces one that the command reads. */
#include "asm/base/inputs.h"
#include "tests/support/support.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* Every kind of input, under a name that says nothing of it. */
#define INPUTS "outer part machine script numbers image"
#define PROGRAM " outer --config machine "

static int write_inputs(void **state) {
    scratch_enter(state);
    write_file("outer", ".include \"part\"\nmain: [one]\n");
    write_file("part", "one: [1]\n");
    write_file("machine", "rc = copy\n");
    write_file("script", "tick\n");
    write_file("numbers", "1 2 3\n");
    assert_outcome(SHELL("\"$0\" build outer -o image && ln part hard && ln -s part soft &&"
                         "cksum " INPUTS " >sums"),
                   0, "", NULL);
    return 0;
}

/* In `command`, $1 is each of `victims` in turn. */
static void assert_refused(const char *command, const char *victims) {
    char script[BUFSIZ];
    snprintf(script, sizeof script,
             "try() { \"$0\" %s; }\n"
             "for victim in %s; do\n"
             "  try $victim >/dev/null 2>said && echo $victim: done\n"
             "  grep -q \"$victim is an input, and would be overwritten\" said || cat said\n"
             "done\n"
             "cksum " INPUTS " | diff - sums",
             command, victims);
    assert_outcome(SHELL(script), 0, "", NULL);
}

static void a_run_spares_its_inputs(void **state) {
    (void)state;
    static const char *const flags[] = {"--trace",  "--vcd",        "--profile",
                                        "--folded", "--stats-json", "--snapshot"};
    for (size_t i = 0; i < sizeof flags / sizeof *flags; i++) {
        char command[BUFSIZ / 2];
        snprintf(command, sizeof command, "run" PROGRAM "%s $1 <numbers", flags[i]);
        assert_refused(command, "outer part machine numbers hard soft ./part");
    }
    assert_refused("run image --trace $1", "image");
}

static void a_build_spares_its_inputs(void **state) {
    (void)state;
    assert_refused("build outer -o $1", "outer part hard soft");
    assert_refused("build outer -S -o $1", "outer part");
    assert_refused("build - -S -o $1 <outer", "outer part");
    assert_refused("dis image -o $1", "image");
    assert_refused("config --config machine -o $1", "machine");
}

static void the_debugger_spares_its_inputs(void **state) {
    (void)state;
    assert_refused("debug" PROGRAM "--batch -ex \"save $1\" -x script <numbers",
                   "outer part machine script numbers");
    assert_refused("debug image --batch -ex 'source script' -ex 'input <numbers' -ex \"save $1\"",
                   "image script numbers");
}

static void a_sweep_spares_its_inputs(void **state) {
    (void)state;
    assert_refused("sweep" PROGRAM "--csv $1", "outer part machine");
    assert_refused("sweep" PROGRAM "--svg $1", "outer part machine");
    assert_refused("sweep outer image --shard 1/2 --csv $1", "image");
    write_file("rows.partial", "");
    assert_refused("sweep outer --config $1 --csv rows", "rows.partial");
    assert_true(file_exists("rows.partial"));
    assert_outcome(RONDO("sweep", "outer", "--csv", "a", "--svg", "a.partial"), 2, "",
                   "two outputs");
}

static void the_panel_spares_its_inputs(void **state) {
    (void)state;
    if (!file_exists(RONDO_BINARY "-panel")) {
        skip();
    }
    assert_refused("panel" PROGRAM "--screenshot $1 <numbers", "outer part machine numbers");
    assert_refused("panel" PROGRAM "--animation $1", "part");
}

static void only_a_snapshot_may_replace_a_snapshot(void **state) {
    (void)state;
    assert_outcome(RONDO("run", "outer", "--max-cycles", "3", "--snapshot", "state"), 4, "", NULL);
    assert_outcome(SHELL("\"$0\" debug state --batch -ex 'tick 2' -ex 'save state' >/dev/null &&"
                         "\"$0\" debug state --batch -ex 'info cycle' | grep -x 'cycle 5'"),
                   0, "cycle 5\n", NULL);
    assert_refused("run state --trace $1", "state");
}

static void two_outputs_do_not_meet_through_a_link(void **state) {
    (void)state;
    assert_int_equal(symlink("new", "dangling"), 0);
    assert_outcome(RONDO("run", "outer", "--trace", "new", "--vcd", "dangling"), 2, "",
                   "two outputs");
}

static void an_input_is_followed_through_an_editors_save(void **state) {
    (void)state;
    write_file("edited", "old");
    inputs_begin();
    assert_true(inputs_note("edited"));
    assert_int_equal(rename("edited", "moved"), 0);
    write_file("edited", "new");
    assert_true(inputs_include("edited") && inputs_include("moved"));
    assert_false(inputs_include("part"));
    /* As a later file would look that was given the same inode. */
    assert_int_equal(utimensat(AT_FDCWD, "moved", (struct timespec[2]){{1, 0}, {1, 0}}, 0), 0);
    assert_false(inputs_include("moved"));
    inputs_end();
    assert_true(inputs_note("edited"));
    assert_false(inputs_include("edited"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_spares_its_inputs),
        cmocka_unit_test(a_build_spares_its_inputs),
        cmocka_unit_test(the_debugger_spares_its_inputs),
        cmocka_unit_test(a_sweep_spares_its_inputs),
        cmocka_unit_test(the_panel_spares_its_inputs),
        cmocka_unit_test(only_a_snapshot_may_replace_a_snapshot),
        cmocka_unit_test(two_outputs_do_not_meet_through_a_link),
        cmocka_unit_test(an_input_is_followed_through_an_editors_save),
    };
    return cmocka_run_group_tests(tests, write_inputs, scratch_leave);
}
