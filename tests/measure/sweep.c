/* `rondo sweep`. */
#include "tests/measure/figures.h"
#include "tools/measure/sweep/csv.h"

#include <stdlib.h>

#define GRID                                                                                       \
    "\"$0\" sweep busy.lisp conses.s --vary rc=classic,anchored --vary heap.cells=2,9000,10000 "

static void write_programs(void) {
    write_file("busy.lisp", BUSY_PROGRAM);
    write_file("conses.s", "main: [1 2 cons]");
}

static const char *line_at(const char *text, size_t line) {
    for (; line > 0; line--) {
        text += strcspn(text, "\n") + 1;
    }
    return text;
}

/* The cell must begin with `start`. */
static void check_cell(const char *path, size_t row, const char *column, const char *start) {
    char *text = read_file(path, NULL);
    char *header = strndup(text, strcspn(text, "\n"));
    assert_true(csv_column(header, column) >= 0);
    char *cell = strndup(csv_field(line_at(text, row), csv_column(header, column)), strlen(start));
    assert_string_equal(cell, start);
    free(cell);
    free(header);
    free(text);
}

static void check_audits_every_run(void **state) {
    (void)state;
    write_programs();
    write_file("stale.s", "main: [0 1 'nil cons [dup roll3 roll2 drop] anchor-1 drop\n"
                          "       2 'nil cons [roll2 drop] anchor-2]\n");
    assert_outcome(SHELL("\"$0\" sweep conses.s stale.s --check --csv checked.csv"), 0, "",
                   "1 of 2 runs did not halt");
    check_cell("checked.csv", 1, "status", "halted");
    check_cell("checked.csv", 2, "status", "check-failed");
    assert_outcome(SHELL(GRID "--csv a.csv && " GRID "--check --csv b.csv && cmp a.csv b.csv"), 0,
                   "", NULL);
}

static void rows_come_in_a_fixed_order(void **state) {
    (void)state;
    write_programs();
    assert_outcome(SHELL(GRID "--csv many.csv -j 8"), 0, "", "2 of 12 runs did not halt");
    assert_outcome(SHELL(GRID "--csv one.csv -j1 --engine clock && cmp one.csv many.csv"), 0, "",
                   NULL);
    assert_outcome(SHELL("cut -d, -f1,3-5 one.csv | uniq -c | tr -s ' '"), 0,
                   " 1 program,status,trap,rc\n"
                   " 1 busy.lisp,trap,heap,classic\n 2 busy.lisp,halted,,classic\n"
                   " 1 busy.lisp,trap,heap,anchored\n 2 busy.lisp,halted,,anchored\n"
                   " 3 conses.s,halted,,classic\n 3 conses.s,halted,,anchored\n",
                   NULL);
    check_cell("one.csv", 1, "message", "heap full");
    check_cell("one.csv", 2, "heap.cells", "9000,");
    check_cell("one.csv", 7, "results", "(1 . 2),");
    assert_false(file_exists("one.csv.partial"));
}

static void a_row_holds_what_run_reports(void **state) {
    (void)state;
    write_programs();
    assert_outcome(RONDO("sweep", "busy.lisp", "-O0", "--vary", "perm.width=3", "--vary",
                         "preset=tiny", "--set", "rc=deferred", "--csv", "out.csv"),
                   0, "", NULL);
    assert_outcome(RONDO("run", "busy.lisp", "-O0", "--preset", "tiny", "--set", "rc=deferred",
                         "--set", "perm.width=3", "--stats-json", "out.json"),
                   0, NULL, NULL);
    json_t *figures = figures_read("out.json");
    for (size_t i = 0; i < figure_count(); i++) {
        char value[BUFSIZ];
        snprintf(value, sizeof value, "%llu,",
                 (unsigned long long)figure(figures, figure_describe(i).key));
        check_cell("out.csv", 1, figure_describe(i).key, value);
    }
    check_cell("out.csv", 1, "preset", "tiny,");
    json_decref(figures);
}

static void a_failed_program_is_a_row(void **state) {
    (void)state;
    write_programs();
    write_file("broken.lisp", "\n(car");
    write_file("spin.s", "main: [main]");
    assert_outcome(RONDO("sweep", "broken.lisp", "absent.lisp", "spin.s", "conses.s",
                         "--max-cycles", "999", "--csv", "out.csv", "--svg", "out.svg"),
                   1, "", "broken.lisp:2:1: error:");
    assert_outcome(SHELL("cut -d, -f3 out.csv"), 0, "status\nerror\nerror\ncycle-limit\nhalted\n",
                   NULL);
    check_cell("out.csv", 1, "cycles", ",");
    check_cell("out.csv", 2, "message", "cannot read absent.lisp");
    check_cell("out.csv", 3, "cycles", "999,");
    assert_outcome(SHELL("grep -c 'no figure' out.svg"), 0, "3\n", NULL);
}

static void a_wrong_plan_runs_nothing(void **state) {
    (void)state;
    write_programs();
    assert_outcome(SHELL(GRID "--csv no.csv --vary perm.width=4,wide"), 2, "",
                   "'wide' is not a value");
    assert_outcome(SHELL(GRID "--csv no.csv --vary rc=copy"), 2, "", "varied twice");
    assert_outcome(SHELL(GRID "--csv no.csv --vary rc"), 2, "", "KEY=A,B,C");
    assert_outcome(SHELL(GRID "--csv no.csv --shard 0/2"), 2, "", "I from 1 to N");
    assert_outcome(SHELL(GRID "--csv no.csv --shard 3/2"), 2, "", "I from 1 to N");
    assert_outcome(SHELL(GRID "--csv no.csv -j 0"), 2, "", "-j takes 1");
    assert_outcome(SHELL(GRID "--svg no.svg --plot speed"), 2, "", "no column `speed`");
    assert_outcome(SHELL(GRID "--csv no/such.csv"), 1, "", "cannot write");
    assert_outcome(
        SHELL(GRID "--csv no.csv --vary perm.width=$(seq -s, 999) --vary alu.float=$(seq -s, 999)"),
        2, "", "at most 1000000 runs");
    assert_outcome(SHELL(GRID), 2, "", "--csv FILE");
    assert_false(file_exists("no.csv") || file_exists("no.csv.partial"));
}

static void names_stay_text(void **state) {
    (void)state;
    write_file("=SUM(1,2)\"<b>&\n\xff.s", "main: ['@cmd]");
    write_file("-1.s", "main: [-5]");
    assert_outcome(
        SHELL("\"$0\" sweep --vary perm.width=1,2,3 --csv out.csv --svg out.svg -- =*.s -1.s"), 0,
        "", NULL);
    check_cell("out.csv", 1, "program", "\"'=SUM(1,2)\"\"<b>&\\n\\xff.s\",");
    check_cell("out.csv", 1, "results", "'@cmd,");
    check_cell("out.csv", 4, "program", "'-1.s,");
    check_cell("out.csv", 4, "results", "-5,");
    assert_outcome(SHELL("xmllint --xpath 'string(/)' out.svg | grep -c '=SUM(1,2)\"<b>&'"), 0,
                   "1\n", NULL);
}

static void the_chart_shows_the_figures(void **state) {
    (void)state;
    write_file("slow.s", "main: [1 3 port! 2 3 * 0 3 port!]");
    assert_outcome(SHELL("\"$0\" sweep slow.s --vary alu.multiply=5,20 --svg out.svg --relative &&"
                         "xmllint --xpath 'string(/)' out.svg | grep . | tail -3"),
                   0, "slow.s\n1\n2.5\n", NULL);
}

#define SIZED "(defconstant +n+ 1) (defun twice (x) (+ x (identity +n+)))\n"

static void the_program_is_varied_too(void **state) {
    (void)state;
    write_file("sized.lisp", SIZED);
    assert_outcome(
        SHELL("cat sized.lisp | \"$0\" sweep - --vary define.+n+=10,20 --vary rc=copy,classic"
              " --vary 'eval=(twice 1),(list (twice 2) \"a,b\" #\\, `(,1))' --vary"
              " optimize=on,off --csv out.csv && wc -l <out.csv"),
        0, "17\n", NULL);
    check_cell("out.csv", 1, "results", "11,");
    check_cell("out.csv", 3, "results", "\"(12 \"\"a,b\"\" #\\, (1))\",");
    check_cell("out.csv", 14, "results", "21,");
    check_cell("out.csv", 14, "rc", "classic,");
    check_cell("out.csv", 14, "optimize", "off,off,(twice 1),20\n");
    assert_outcome(RONDO("run", "sized.lisp", "-O0", "--define", "+n+=20", "-e", "(twice 1)",
                         "--set", "rc=classic", "--stats-json", "out.json"),
                   0, "21\n", NULL);
    json_t *figures = figures_read("out.json");
    char cycles[BUFSIZ];
    snprintf(cycles, sizeof cycles, "%llu,", (unsigned long long)figure(figures, "cycles"));
    check_cell("out.csv", 14, "cycles", cycles);
    json_decref(figures);
    assert_outcome(SHELL("\"$0\" sweep sized.lisp -e +n+ --vary define.+n+=40,0,10 --plot results "
                         "--svg - | grep -c 'M88.0 356.0L198.0 281.0L528.0 56.0'"),
                   0, "1\n", NULL);
    assert_outcome(SHELL(GRID "--csv - --vary optimize=2"), 2, "", "on or off");
    assert_outcome(SHELL(GRID "--csv - --vary eval=1,"), 2, "", "empty value");
    assert_outcome(SHELL(GRID "--csv - --vary +n+=1,2"), 2, "", "define.CONSTANT");
}

static void a_row_says_how_it_was_made(void **state) {
    (void)state;
    write_file("sized.lisp", SIZED);
    assert_outcome(
        SHELL("\"$0\" build sized.lisp -o image && \"$0\" sweep sized.lisp image --auto "
              "-O0 --csv out.csv && \"$0\" --version | grep -om1 '[0-9][0-9.]*' | head -1 "
              ">version && grep -c \",$(<version),\" out.csv"),
        0, "2\n", NULL);
    check_cell("out.csv", 1, "optimize", "off,on,\n");
    check_cell("out.csv", 2, "optimize", ",,\n");
    assert_outcome(SHELL("\"$0\" sweep -e '(defconstant k 1)' -D k=-2 --vary -e=k --csv out.csv"),
                   0, "", NULL);
    check_cell("out.csv", 1, "results", "-2,");
    check_cell("out.csv", 1, "eval", "(defconstant k 1) k,-2\n");
    assert_outcome(SHELL("\"$0\" sweep sized.lisp --vary define.+m+=1,2 --csv out.csv 2>&1 |"
                         "grep -c 'did you mean `+n+`'"),
                   0, "1\n", NULL);
    check_cell("out.csv", 2, "message", "the program has no constant `+m+`");
}

static void a_constant_is_replaced_where_it_is_defined(void **state) {
    (void)state;
    assert_outcome(RONDO("run", "-e", "(progn (defconstant a 1)) (defconstant b (* a a)) b", "-D",
                         "A=2", "-D", "a=(+ 3 4)"),
                   0, "49\n", NULL);
    assert_outcome(RONDO("run", "--auto", "-e",
                         "(defvar *a*) (defparameter *b* 1 \"b\") (list *a* *b*)", "-D", "*a*='x",
                         "-D", "*b*=\"=\""),
                   0, "(x \"=\")\n", NULL);
    assert_outcome(RONDO("run", "-e", "(defconstant a 1)", "-D", "a"), 1, "", "NAME=VALUE");
    assert_outcome(RONDO("run", "-e", "(defconstant a 1)", "-D", "a=1 2"), 1, "", "one Lisp form");
    assert_outcome(RONDO("run", "-e", "(defconstant a 1)", "-D", "a=(1"), 1, "", "--define:1:3");
    assert_outcome(SHELL("\"$0\" build -e '(defconstant a 1)' -o a.elf && \"$0\" run a.elf -D a=2"),
                   1, "", "is an image");
}

static void shards_make_up_the_whole(void **state) {
    (void)state;
    write_programs();
    assert_outcome(SHELL(GRID "--csv whole.csv"), 0, "", NULL);
    assert_outcome(SHELL("for i in 1 2 3 4 5; do " GRID "--shard $i/5 --csv -; done |"
                         "awk 'NR == 1 || !/^program,/' | cmp - whole.csv"),
                   0, "", NULL);
    assert_outcome(SHELL(GRID "--shard 1/99 --csv empty.csv && wc -l <empty.csv"), 0, "1\n", NULL);
}

/* The second program never ends, until it is mended for the second try. */
static void a_stopped_sweep_resumes(void **state) {
    (void)state;
    static const char script[] =
        "rm -f out.csv*; echo 'main: [main]' >last.s\n"
        "sweep=(\"$0\" sweep conses.s last.s --vary rc=classic,copy -j1)\n"
        "env --default-signal=INT \"${sweep[@]}\" --csv out.csv &\n"
        "until [ \"$(grep -cs halted out.csv.partial)\" = 2 ]; do sleep 0.02; done\n"
        "kill -$1 $!; wait $!; echo $?; ls -A | grep -E '^out.csv|tmp'\n"
        "tail -1 out.csv.partial | head -c 90 >torn; cat torn >>out.csv.partial\n"
        "echo 'main: [1]' >last.s\n"
        "\"${sweep[@]}\" --csv out.csv && \"${sweep[@]}\" --csv - | cmp - out.csv";
    write_programs();
    assert_outcome(RUN("bash", "-c", script, RONDO_BINARY, "INT"), 0, "130\nout.csv.partial\n",
                   "the same command resumes it\nrondo sweep: resuming, with 2 of 4 runs done");
    assert_outcome(RUN("bash", "-c", script, RONDO_BINARY, "KILL"), 0, "137\nout.csv.partial\n",
                   "resuming, with 2 of 4 runs done");
}

/* The chart cannot be written, so the journal stays. */
static void a_changed_program_is_run_again(void **state) {
    (void)state;
    write_file("edited.s", "main: [1]");
    assert_outcome(RONDO("sweep", "edited.s", "--csv", "edited.csv", "--svg", "/dev/full"), 1, "",
                   "No space");
    assert_true(file_exists("edited.csv.partial"));
    write_file("edited.s", "main: [2]");
    assert_outcome(RONDO("sweep", "edited.s", "--csv", "edited.csv"), 0, "", NULL);
    check_cell("edited.csv", 1, "results", "2,");
    write_file("edited.csv.partial", "my notes\n");
    assert_outcome(RONDO("sweep", "edited.s", "--csv", "edited.csv"), 1, "",
                   "holds something else");
    assert_outcome(RUN("cat", "edited.csv.partial"), 0, "my notes\n", NULL);
}

static void a_terminal_shows_a_progress_bar(void **state) {
    (void)state;
    write_programs();
    Outcome outcome =
        SHELL("rondo=$0 script -qec '\"$rondo\" sweep conses.s --csv bar.csv' /dev/null");
    assert_contains(outcome.out, "] 0 of 1 runs");
    outcome_free(&outcome);
}

static void a_negative_float_stays_a_number(void **state) {
    (void)state;
    write_file("small.s", "main: ['-1.0e-5]");
    write_file("sum.s", "main: ['-1+e5]");
    assert_outcome(RONDO("sweep", "small.s", "sum.s", "--csv", "out.csv"), 0, "", NULL);
    check_cell("out.csv", 1, "results", "-1.0e-5,");
    check_cell("out.csv", 2, "results", "'-1+e5,");
}

/* `places` has the x of each point of the first line; the axis runs from 88 to 528. */
static void assert_axis(const char *variation, const char *places) {
    write_file("one.s", "main: [1]");
    assert_outcome(RUN("bash", "-c",
                       "\"$0\" sweep one.s --vary $1 --plot ${1%=*} --svg out.svg &&"
                       "grep -m1 dasharray out.svg | grep -oP '(\"M|L)\\K[0-9.]+' | xargs",
                       RONDO_BINARY, variation),
                   0, places, NULL);
}

static void numbers_lie_on_a_true_axis(void **state) {
    (void)state;
    assert_axis("memory.latency=40,0,10", "88.0 198.0 528.0\n");
    /* The key is charted against itself, so each value must have come with its step. */
    assert_outcome(RUN("grep", "-c", "M88.0 356.0L198.0 281.0L528.0 56.0", "out.svg"), 0, "1\n",
                   NULL);
    assert_axis("dcache.size=1K,512,2048", "88.0 234.7 528.0\n");
    assert_axis("memory.latency=1000,1,100,10,10000", "88.0 198.0 308.0 418.0 528.0\n");
    assert_outcome(RUN("grep", "-c", "memory.latency (logarithmic)", "out.svg"), 0, "1\n", NULL);
    assert_axis("memory.latency=0,1,2,1000,10", "88.0 161.3 198.1 283.6 528.0\n");
    assert_axis("memory.latency=7,7,7", "308.0 308.0 308.0\n");
}

static void no_two_series_look_alike(void **state) {
    (void)state;
    write_file("one.s", "main: [1]");
    assert_outcome(SHELL("for count in 21 22 50 200; do\n"
                         "  \"$0\" sweep one.s --vary perm.width=1,2,3 --svg out.svg \\\n"
                         "    --vary memory.latency=$(seq -s, $count) --set heap.cells=9 || exit\n"
                         "  echo $(grep -o 'stroke=\"[^\"]*\" stroke-dasharray=\"[^\"]*' out.svg |"
                         "    sort -u | wc -l) $(grep -c '\"#ccc\"' out.svg)\n"
                         "done"),
                   0, "21 0\n22 22\n50 50\n200 200\n", NULL);
}

static void a_chart_needs_numbers(void **state) {
    (void)state;
    static const char *const words[] = {"status", "trap", "program", "preset", "rc", "message"};
    write_file("word.s", "main: ['word]");
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        assert_outcome(RONDO("sweep", "word.s", "--svg", "no.svg", "--plot", words[i]), 2, "",
                       "holds words");
    }
    assert_false(file_exists("no.svg"));
    assert_outcome(RONDO("sweep", "word.s", "--svg", "out.svg", "--plot", "results"), 0, "",
                   "the chart is empty");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_come_in_a_fixed_order),
        cmocka_unit_test(check_audits_every_run),
        cmocka_unit_test(a_row_holds_what_run_reports),
        cmocka_unit_test(a_failed_program_is_a_row),
        cmocka_unit_test(a_wrong_plan_runs_nothing),
        cmocka_unit_test(names_stay_text),
        cmocka_unit_test(the_chart_shows_the_figures),
        cmocka_unit_test(the_program_is_varied_too),
        cmocka_unit_test(a_row_says_how_it_was_made),
        cmocka_unit_test(a_constant_is_replaced_where_it_is_defined),
        cmocka_unit_test(shards_make_up_the_whole),
        cmocka_unit_test(a_stopped_sweep_resumes),
        cmocka_unit_test(a_changed_program_is_run_again),
        cmocka_unit_test(a_terminal_shows_a_progress_bar),
        cmocka_unit_test(a_negative_float_stays_a_number),
        cmocka_unit_test(numbers_lie_on_a_true_axis),
        cmocka_unit_test(no_two_series_look_alike),
        cmocka_unit_test(a_chart_needs_numbers),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
