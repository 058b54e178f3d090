/* --trace, and --vcd as GTKWave's tools read it. */
#include "tests/measure/figures.h"

#include <stdio.h>

/* Prints "TIME VALUE" for each change of one signal, after a trip through GTKWave's own format. */
#define CHANGES(name)                                                                              \
    "vcd2fst out.vcd out.fst >/dev/null && fst2vcd out.fst | awk '"                                \
    "$1 == \"$var\" && $5 == \"" name "\" {code = $4} /^#/ {time = substr($0, 2)} "                \
    "/^b/ && $2 == code {sub(/^b0*/, \"\", $1); sub(/z+/, \"z\", $1); print time, $1}'"

static void write_sum(void) {
    write_file("sum.s", "main: [2 3\n roll2 *]\n");
    write_file("quick.ini", "memory.latency = 0\nmemory.width = 64\n");
}

static void the_trace_shows_each_instruction_and_the_stack(void **state) {
    (void)state;
    write_sum();
    assert_outcome(SHELL("\"$0\" run sum.s --config quick.ini --trace - | tr -s ' '"), 0,
                   "2 main sum.s:1 call |\n"
                   "3 main sum.s:1 '2 | 2\n"
                   "4 main sum.s:1 '3 | 2 3\n"
                   "5 main sum.s:2 roll2 | 3 2\n"
                   "8 main sum.s:2 * | 6\n"
                   "6\n",
                   NULL);
}

static void a_range_is_a_part_of_the_whole_trace(void **state) {
    (void)state;
    write_file("busy.lisp", BUSY_PROGRAM);
    assert_outcome(RONDO("run", "busy.lisp", "--trace", "whole", "--stats-json", "out.json"), 0,
                   NULL, NULL);
    json_t *figures = figures_read("out.json");
    char lines[BUFSIZ];
    snprintf(lines, sizeof lines, "%llu\n", (unsigned long long)figure(figures, "instructions"));
    json_decref(figures);
    assert_outcome(SHELL("wc -l <whole"), 0, lines, NULL);
    assert_outcome(
        SHELL("\"$0\" run busy.lisp --trace part --range 2001:3e3 >/dev/null && test -s part &&"
              "awk '$1 >= 2001 && $1 <= 3000' whole | cmp - part"),
        0, "", NULL);
}

static void waveforms_show_the_busses_clock_by_clock(void **state) {
    (void)state;
    write_sum();
    assert_outcome(RONDO("run", "sum.s", "--config", "quick.ini", "--vcd", "out.vcd"), 0, "6\n",
                   NULL);
    /* An integer's word is twice its value; 'a' is 1100001, 'l' 01101100 and 'u' 01110101. */
    assert_outcome(SHELL(CHANGES("bus0")), 0, "0 z\n3 100\n4 110\n5 100\n8 1100\n", NULL);
    assert_outcome(SHELL(CHANGES("bus1")), 0, "0 z\n4 100\n5 110\n8 z\n", NULL);
    assert_outcome(SHELL(CHANGES("stall") " | tail -2"), 0, "6 11000010110110001110101\n8 \n",
                   NULL);
}

static void waveforms_cover_just_the_range(void **state) {
    (void)state;
    write_file("busy.lisp", BUSY_PROGRAM);
    assert_outcome(RONDO("run", "busy.lisp", "--vcd", "out.vcd", "--range", "4096:4098"), 0, NULL,
                   NULL);
    assert_outcome(SHELL(CHANGES("cycle")), 0,
                   "4096 1000000000000\n4097 1000000000001\n4098 1000000000010\n", NULL);
}

static void a_range_beyond_the_run_is_reported(void **state) {
    (void)state;
    write_sum();
    assert_outcome(RONDO("run", "sum.s", "--trace", "-", "--range", "1e6:"), 0, "6\n",
                   "before the range");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_trace_shows_each_instruction_and_the_stack),
        cmocka_unit_test(a_range_is_a_part_of_the_whole_trace),
        cmocka_unit_test(waveforms_show_the_busses_clock_by_clock),
        cmocka_unit_test(waveforms_cover_just_the_range),
        cmocka_unit_test(a_range_beyond_the_run_is_reported),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
