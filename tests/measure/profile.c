/* --profile, as callgrind_annotate reads it, and --folded. */
#include "tests/measure/figures.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ANNOTATE "callgrind_annotate --threshold=100 --show-percs=no "
#define TIDY " out.prof | tr -d , | tr -s ' ' | sed 's/^ //'"

static void profile_assembly(const char *text) {
    write_file("test.s", text);
    assert_outcome(RONDO("run", "test.s", "--profile", "out.prof", "--folded", "out.folded",
                         "--stats-json", "out.json"),
                   0, NULL, NULL);
}

static void check_annotation(const char *script, const char *const *parts) {
    Outcome outcome = SHELL(script);
    assert_string_equal(outcome.err, "");
    for (; *parts; parts++) {
        assert_contains(outcome.out, *parts);
    }
    outcome_free(&outcome);
}

#define ASSERT_ANNOTATED(flags, ...)                                                               \
    check_annotation(ANNOTATE flags TIDY, (const char *const[]){__VA_ARGS__, NULL})

/* The lines' own costs are added up here, so that a right `summary:` cannot hide wrong ones. */
static void check_totals(void) {
    json_t *figures = figures_read("out.json");
    unsigned long long cycles = figure(figures, "cycles");
    unsigned long long instructions = figure(figures, "instructions");
    char totals[BUFSIZ];
    snprintf(totals, sizeof totals, "%llu %llu %llu %llu %llu %llu", cycles, instructions,
             cycles - instructions, (unsigned long long)figure(figures, "heap.count_updates"),
             (unsigned long long)figure(figures, "heap.allocations"),
             (unsigned long long)figure(figures, "dcache.misses"));
    ASSERT_ANNOTATED("", "Events recorded: Cycles ", totals);
    check_annotation(
        "grep -vE '^(summary|totals):' out.prof >bare.prof; mv bare.prof out.prof; " ANNOTATE TIDY,
        (const char *const[]){totals, NULL});
    snprintf(totals, sizeof totals, "%llu\n", cycles);
    assert_outcome(SHELL("awk '{sum += $NF} END {print sum}' out.folded"), 0, totals, NULL);
    json_decref(figures);
}

static void totals_equal_the_runs(void **state) {
    (void)state;
    static const char *const flags[] = {"",
                                        "-O0 --set rc=classic",
                                        "--preset conventional",
                                        "--preset tiny",
                                        "--max-cycles 4321",
                                        "-e (car(+(cycles)1))"};
    write_file("busy.lisp", BUSY_PROGRAM);
    for (size_t i = 0; i < sizeof flags / sizeof *flags; i++) {
        Outcome outcome = RUN("bash", "-c",
                              "rm -f out.*; \"$0\" run busy.lisp --profile out.prof --folded "
                              "out.folded --stats-json out.json $1",
                              RONDO_BINARY, flags[i]);
        outcome_free(&outcome);
        check_totals();
    }
}

static void costs_go_to_functions_lines_and_callers(void **state) {
    (void)state;
    profile_assembly("leaf: [1+\n"
                     "       1+ 1+]\n"
                     "twice: [leaf leaf]\n"
                     "main: [0 twice leaf drop]\n");
    ASSERT_ANNOTATED("--show=Instructions", "\n9 test.s:leaf\n", "\n2 test.s:twice\n",
                     "\n5 test.s:main\n", "\n3 leaf: [1+\n", "\n6 1+ 1+]\n");
    ASSERT_ANNOTATED("--show=Instructions --inclusive=yes --tree=calling", "\n16 * test.s:main\n",
                     "\n8 > test.s:twice (1x)", "\n6 > test.s:leaf (2x)", "\n3 > test.s:leaf (1x)");
    assert_outcome(SHELL("grep leaf out.folded"), 0, "main;twice;leaf 6\nmain;leaf 3\n", NULL);
}

static void recursion_is_counted_once_and_stays_flat(void **state) {
    (void)state;
    profile_assembly("down: [zerop2 [] [1- again 1+] ifelse]\n"
                     "again: [down 1+]\n"
                     "main: [100000 down drop]\n");
    ASSERT_ANNOTATED("--show=Instructions --inclusive=yes --tree=calling",
                     "\n700002 * test.s:down\n", "> test.s:again (100000x)");
    assert_outcome(SHELL("cut -d' ' -f1 out.folded"), 0, "main\nmain;down\nmain;down;again\n",
                   NULL);
    check_totals();
}

static void tail_calls_show_their_caller_and_loops_stay_flat(void **state) {
    (void)state;
    profile_assembly("ping: [zerop2 [last] [1- pong] ifelse]\n"
                     "pong: [ping]\n"
                     "last: [drop]\n"
                     "main: [1000 ping]\n");
    assert_outcome(SHELL("cut -d' ' -f1 out.folded"), 0,
                   "main\nmain;ping\nmain;ping;pong\nmain;ping;last\n", NULL);
}

static void a_waiting_check_is_no_call(void **state) {
    (void)state;
    profile_assembly("one: [1]\ncaller: [funcall-0 check-1]\nmain: [#'one caller drop]\n");
    assert_outcome(SHELL("grep -c ^calls=1 out.prof; grep -c ^calls out.prof"), 0, "2\n2\n", NULL);
}

static void a_region_is_profiled_alone(void **state) {
    (void)state;
    profile_assembly("before: [1 2 cons]\ninside: [3 cons]\nafter: [drop]\n"
                     "measured: [1 3 port! inside 0 3 port!]\n"
                     "main: [before measured after]\n");
    assert_outcome(SHELL("cut -d' ' -f1 out.folded; grep -cE 'before|after' out.prof"), 1,
                   "main;measured\nmain;measured;inside\n0\n", NULL);
    check_totals();
}

static void an_inlined_function_keeps_its_name(void **state) {
    (void)state;
    write_file("inline.lisp", "(defun cube (x) (let* ((x y (dup x)) (y z (dup y))) (* x y z)))\n"
                              "(1+ (cube (cycles)))\n");
    assert_outcome(RONDO("run", "inline.lisp", "--folded", "out.folded"), 0, NULL, NULL);
    assert_outcome(SHELL("grep -c ';cube ' out.folded"), 0, "1\n", NULL);
}

static void files_of_one_name_stay_apart(void **state) {
    (void)state;
    assert_outcome(SHELL("mkdir -p top/a top/b; echo 'one: [1]' >top/a/x.s; echo 'two: [2]' >x.s\n"
                         "echo 'main: [one two]' >top/b/x.s; set -- top/a/x.s x.s top/b/x.s\n"
                         "\"$0\" run \"$@\" --profile apart >/dev/null\n"
                         "grep -A1 ^fl= apart | grep ^f | cut -d' ' -f2 | paste - - | sort -u\n"
                         "\"$0\" debug \"$@\" --batch -ex 'b x.s:1' -ex 'b top/b/x.s:1'"),
                   0,
                   "top/a/x.s\tone\ntop/b/x.s\tmain\nx.s\ttwo\n"
                   "Breakpoint 1: two at x.s:1\nBreakpoint 2: main at b/x.s:1\n",
                   NULL);
}

static void names_stay_names(void **state) {
    (void)state;
    profile_assembly("|(1) a;b\nfn=c|: [1 drop]\nmain: [|(1) a;b\nfn=c|]\n");
    assert_outcome(SHELL("tail -1 out.folded"), 0, "main;|(1) a:b\\nfn=c| 2\n", NULL);
    check_totals();
}

#define USES_LIBRARY " run -O0 -e '(length (list (cycles) 2))' --profile out.prof >/dev/null && "
#define SHOWS_LIBRARY ANNOTATE "out.prof | grep -c '(defun length '"

static void the_librarys_text_is_found(void **state) {
    (void)state;
    assert_outcome(SHELL("\"$0\"" USES_LIBRARY SHOWS_LIBRARY), 0, "1\n", NULL);
    assert_false(file_exists("out.prof.library"));
    assert_outcome(SHELL("mkdir bin && cp \"$0\" bin && bin/rondo" USES_LIBRARY SHOWS_LIBRARY), 0,
                   "1\n", NULL);
    assert_true(file_exists("out.prof.library/runtime"));
    /* Text that has been changed would put the costs beside the wrong lines. */
    assert_outcome(SHELL("mkdir -p share/rondo && mv out.prof.library share/rondo/firmware &&"
                         "bin/rondo" USES_LIBRARY "grep -qF ') share/rondo/firmware/' out.prof &&"
                         "sed -i 1d share/rondo/firmware/runtime/* &&"
                         "bin/rondo" USES_LIBRARY "grep -qF ') out.prof.library/' out.prof"),
                   0, "", NULL);
}

static void an_included_file_is_found(void **state) {
    (void)state;
    assert_outcome(SHELL("mkdir far && echo 'part: [1 2 +]' >far/part.s &&"
                         "echo '.include \"part.s\" main: [part]' >far/outer.s &&"
                         "\"$0\" run far/outer.s -q --profile out.prof &&" ANNOTATE
                         "out.prof | grep -cF 'part: [1 2 +]'"),
                   0, "1\n", NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(totals_equal_the_runs),
        cmocka_unit_test(costs_go_to_functions_lines_and_callers),
        cmocka_unit_test(recursion_is_counted_once_and_stays_flat),
        cmocka_unit_test(tail_calls_show_their_caller_and_loops_stay_flat),
        cmocka_unit_test(a_waiting_check_is_no_call),
        cmocka_unit_test(a_region_is_profiled_alone),
        cmocka_unit_test(an_inlined_function_keeps_its_name),
        cmocka_unit_test(files_of_one_name_stay_apart),
        cmocka_unit_test(names_stay_names),
        cmocka_unit_test(the_librarys_text_is_found),
        cmocka_unit_test(an_included_file_is_found),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
