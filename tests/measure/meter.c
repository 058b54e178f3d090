/* Named regions and intervals. */
#include "tests/measure/figures.h"
#include "tests/sim/bench.h"
#include "tests/sim/random_code.h"
#include "tools/measure/sweep/csv.h"
#include "tools/measure/tally.h"

#include <stdlib.h>

/* Prints the columns of a CSV file that are named after it. */
#define COLUMNS                                                                                    \
    "columns() { local file=$1; shift; awk -F, -v names=\"$*\" '"                                  \
    "  NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; count = split(names, name, \" \"); next }"  \
    "  { for (i = 1; i <= count; i++) printf \"%s%s\", $at[name[i]], i < count ? \" \" : \"\\n\" " \
    "}"                                                                                            \
    "' \"$file\"; }\n"

#define PHASES                                                                                     \
    "(defconstant +size+ 300)\n"                                                                   \
    "(defun upto (n) (if-zerop n (progn n nil) (let* ((n m (dup n))) (cons m (upto (1- n))))))\n"  \
    "(defun nest (n)\n"                                                                            \
    "  (enter-region 'nest) (if-zerop n (kill n) (nest (1- n))) (leave-region 'nest))\n"           \
    "(enter-region 'build) (upto (* +size+ (1+ (core-number)))) (leave-region 'build)\n"           \
    "(nest 3)\n"

static void regions_nest_overlap_and_add_up(void **state) {
    (void)state;
    write_file("marks.s", "main: ['a payload 6 port! 1 2 3 4 5 + + + + drop\n"
                          "       'b payload 6 port! 2 3 * drop 'a payload 7 port!\n"
                          "       'b payload 7 port! 'b payload 6 port! 'b payload 7 port!]");
    assert_outcome(SHELL(COLUMNS "\"$0\" run marks.s --regions r.csv && columns r.csv region "
                                 "entries instructions cycles stalls.alu dstack.peak_depth"),
                   0, "a 1 22 24 2 5\nb 2 16 18 2 2\n", NULL);
}

static void a_named_region_counts_as_the_measured_one_does(void **state) {
    (void)state;
    write_file("phases.lisp", PHASES);
    assert_outcome(
        SHELL("for rc in classic anchored copy; do\n"
              "  for ports in '1 3:0 3' '1 6:1 7'; do\n"
              "    \"$0\" run phases.lisp -q --set rc=$rc --stats-json ${ports: -1}.json --regions "
              "      ${ports: -1}.csv -e \"(%op port! ${ports%:*}) (upto 99) (%op port! "
              "${ports#*:})\"\n"
              "  done; cp 3.json $rc.json; cp 7.csv $rc.csv\n"
              "done"),
        0, "", NULL);
    static const char *const files[][2] = {{"classic.json", "classic.csv"},
                                           {"anchored.json", "anchored.csv"},
                                           {"copy.json", "copy.csv"}};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        json_t *figures = figures_read(files[i][0]);
        char *csv = read_file(files[i][1], NULL);
        const char *row = strstr(csv, "\nt,0,1,");
        assert_non_null(row);
        for (size_t index = 0; index < figure_count(); index++) {
            Figure wanted = figure_describe(index);
            assert_int_equal(strtoull(csv_field(row, csv_column(csv, wanted.key)), NULL, 10),
                             figure(figures, wanted.key));
        }
        free(csv);
        json_decref(figures);
    }
}

static void recursion_is_counted_once_and_cores_apart(void **state) {
    (void)state;
    write_file("phases.lisp", PHASES);
    assert_outcome(SHELL(COLUMNS "\"$0\" run phases.lisp --set cores=2 --regions r.csv --every 1e9 "
                                 "--intervals i.csv && columns r.csv region core entries "
                                 "heap.allocations mix.device | sort; columns i.csv start core "
                                 "heap.allocations"),
                   0,
                   "build 0 1 300 2\nbuild 1 1 600 2\nnest 0 4 0 7\nnest 1 4 0 7\n"
                   "0 0 300\n0 1 600\n",
                   NULL);
    assert_outcome(SHELL(COLUMNS
                         "\"$0\" sweep phases.lisp --vary cores=1,2 --vary region=build,NEST"
                         " --csv s.csv && columns s.csv region heap.allocations"),
                   0, "build 300\nNEST 0\nbuild 900\nNEST 0\n", NULL);
    assert_outcome(
        SHELL("\"$0\" sweep phases.lisp --region biuld --csv - | grep -c ',error,.*`biuld` "
              "was never entered'"),
        0, "1\n", "1 of 1 runs did not halt");
}

static void common_lisp_leaves_a_region_by_any_exit(void **state) {
    (void)state;
    assert_outcome(
        SHELL(COLUMNS
              "\"$0\" run --auto --regions r.csv -e \"(dotimes (i 3) (catch 'out "
              "(with-region :try (throw 'out i))))\" -e \"(with-region 'last (values 1 2))\" "
              "2>&1 && columns r.csv region entries"),
        0, "1\n2\n:try 3\nlast 1\n", NULL);
}

static void stray_marks_are_reported(void **state) {
    (void)state;
    assert_outcome(RONDO("run", "--stats", "-e", "(enter-region 'open)"), 0, "",
                   "`open` was not left");
    assert_outcome(RONDO("run", "--stats", "-e", "(leave-region 'shut)"), 0, "",
                   "`shut` was left without being entered");
    assert_outcome(RONDO("run", "--stats", "-e", "(%op port! -1 6)"), 0, "", "was not measured");
    assert_outcome(RONDO("run", "--regions", "none.csv", "-e", "1"), 0, "1\n", "entered no region");
    assert_outcome(RONDO("run", "-e", "(enter-region #\\a)"), 3, "", "wrong type");
    assert_outcome(RONDO("run", "-e", "1", "--intervals", "-"), 2, "", "--every 10000");
    assert_outcome(RONDO("run", "-e", "1", "--svg", "-", "--every", "0"), 2, "", "--every 10000");
    assert_outcome(RONDO("run", "-e", "1", "--every", "9"), 2, "", "needs --intervals");
    assert_outcome(RONDO("run", "-e", "1", "--svg", "-", "--plot", "cycles,speed"), 2, "",
                   "no figure `speed`");
}

static void intervals_go_on_from_a_snapshot_and_end_with_the_run(void **state) {
    (void)state;
    write_file("phases.lisp", PHASES);
    assert_outcome(
        SHELL(COLUMNS
              "\"$0\" run phases.lisp --max-cycles 250 --snapshot plain </dev/null\n"
              "every='--every 100 --intervals'\n"
              "\"$0\" run phases.lisp --max-cycles 250 --snapshot cut $every a.csv </dev/null\n"
              "\"$0\" run cut --max-cycles 400 $every b.csv --svg b.svg; cmp plain cut &&\n"
              "columns a.csv start end cycles && columns b.csv start end cycles"),
        0, "0 100 100\n100 200 100\n200 250 50\n250 300 50\n300 400 100\n", NULL);
}

static void the_chart_shows_stalls_figures_and_regions(void **state) {
    (void)state;
    write_file("late.s", "main: ['late payload 6 port! 1 2 cons 'late payload 7 port! drop]");
    /* Of 92 clocks, the region has 55 to 89, and the cell is made between 81 and 90. */
    assert_outcome(
        SHELL("\"$0\" run late.s --every 10 --svg t.svg --plot heap.allocations &&"
              "xmllint --xpath 'string(/)' t.svg | grep '^[a-z]' | paste -sd '|' &&"
              "grep 'd=\"M80 [^L]*z' t.svg | tail -2 | sed 's/.*M80 //; s/H[0-9.]*//g; s/z.*//'"),
        0,
        "late.s, over time|share of the clocks, by stall|dcache|heap|icache|fetch|completed|"
        "heap.allocations, in each 10 cycles|share of the clocks, by region|late|cycle\n"
        "450.0V450.0V450.0V450.0V450.0V450.0V450.0V450.0V450.0V360.0V450.0V450.0\n"
        "508.0V508.0V508.0V508.0V508.0V508.0V499.6V494.0V494.0V495.4V508.0V508.0\n",
        NULL);
    write_file("spin.s", "main: [main]");
    assert_outcome(SHELL("\"$0\" run spin.s --max-cycles 1e5 --svg a.svg;"
                         "\"$0\" run spin.s --max-cycles 1e5 --svg b.svg --every 8 --engine clock;"
                         "cmp a.svg b.svg && grep -c 'in each 512 cycles' a.svg"),
                   0, "2\n", NULL);
    assert_outcome(
        SHELL("\"$0\" run spin.s --max-cycles 0 --svg - | xmllint - | grep -ci 'nan\\|inf'"), 1,
        "0\n", NULL);
}

static void the_manuals_chart_is_of_its_program(void **state) {
    (void)state;
    assert_outcome(
        SHELL("docs='" RONDO_SOURCE_DIR "/docs'\n"
              "sed -n '/^; phases.lisp/,/^```/{/^```/!p}' \"$docs/measuring.md\" >phases.lisp\n"
              "\"$0\" run -q phases.lisp --svg phases.svg || exit\n"
              "${RONDO_REGENERATE+cp phases.svg \"$docs/images\"}\n"
              "cmp phases.svg \"$docs/images/phases.svg\""),
        0, "", NULL);
}

typedef struct {
    uint64_t clocks;
    Buffer rows;
    Counters total;
} Log;

static void log_row(Log *log, char *row) {
    buffer_format(&log->rows, "%s\n", row);
    free(row);
}

static uint64_t log_interval(void *context, const Interval *interval) {
    Log *log = context;
    assert_int_equal(counters_cycles(&interval->counters), interval->end - interval->start);
    tally_add(&log->total, &interval->counters);
    log_row(log, csv_interval(interval));
    return log->clocks;
}

enum { RANDOM_CYCLES_MAX = 30000 };

/* Logs the intervals, and gives the regions' rows. */
static Buffer run_metered(Machine *machine, Engine engine, Log *log) {
    Cluster cluster = cluster_of(machine);
    RunPlan plan = {.engine = engine, .max_cycles = RANDOM_CYCLES_MAX};
    plan.meter = meter_create(&cluster, (IntervalWatcher){log->clocks, log_interval, log});
    run_machine(machine, &plan);
    assert_true(meter_finish(plan.meter));
    Log regions = {0};
    for (size_t i = 0; meter_region(plan.meter, i); i++) {
        log_row(&regions, csv_region(meter_region(plan.meter, i)));
    }
    meter_destroy(plan.meter);
    return regions.rows;
}

/* Returns whether the program entered a region. */
static bool check_metering(const char *assembly, const char *settings, uint64_t clocks) {
    Bench cut;
    Bench plain;
    bench_open(&cut, assembly, settings);
    bench_open(&plain, assembly, settings);
    Log logs[] = {{.clocks = clocks}, {.clocks = clocks}, {.clocks = 0}};
    Buffer regions[] = {run_metered(cut.clocked, ENGINE_CLOCK, &logs[0]),
                        run_metered(cut.fast, ENGINE_FAST, &logs[1]),
                        run_metered(plain.fast, ENGINE_FAST, &logs[2])};
    machine_run(plain.clocked, ENGINE_CLOCK, RANDOM_CYCLES_MAX);
    assert_string_equal(buffer_text(&logs[0].rows), buffer_text(&logs[1].rows));
    assert_string_equal(buffer_text(&regions[0]), buffer_text(&regions[1]));
    assert_string_equal(buffer_text(&regions[0]), buffer_text(&regions[2]));
    assert_null(machine_difference(plain.clocked, cut.clocked));
    assert_null(machine_difference(plain.clocked, cut.fast));
    const MachineState *state = &plain.clocked->state;
    if (counters_cycles(&state->counters) == state->clock) { /* it never zeroed its counters */
        assert_memory_equal(&logs[1].total, &state->counters, sizeof(Counters));
    }
    bool entered = regions[0].length > 0;
    for (size_t i = 0; i < sizeof logs / sizeof *logs; i++) {
        buffer_free(&logs[i].rows);
        buffer_free(&regions[i]);
    }
    bench_close(&cut);
    bench_close(&plain);
    return entered;
}

/* Marks one of three regions at the start of some of the blocks. */
static Buffer with_marks(const Buffer *assembly, uint64_t *seed) {
    Buffer marked = {0};
    for (size_t i = 0; i < assembly->length; i++) {
        buffer_add_byte(&marked, assembly->bytes[i]);
        if (assembly->bytes[i] == '[' && random_below(seed, 3) == 0) {
            uint32_t mark = random_below(seed, 6);
            buffer_format(&marked, "'%u '%u port! ", mark / 2, PORT_ENTER + mark % 2);
        }
    }
    return marked;
}

static void cuts_change_nothing_and_the_engines_agree(void **state) {
    (void)state;
    unsigned long entered = 0;
    for (unsigned long i = 0; i < test_cases(300); i++) {
        uint64_t seed = i;
        Buffer assembly = {0};
        Buffer settings = {0};
        random_code(&seed, i % 4 != 0, &assembly);
        random_machine(&seed, false, &settings);
        uint64_t clocks = 50 + random_below(&seed, i % 2 ? 200 : RANDOM_CYCLES_MAX);
        Buffer marked = with_marks(&assembly, &seed);
        entered += check_metering(buffer_text(&marked), buffer_text(&settings), clocks);
        buffer_free(&marked);
        buffer_free(&assembly);
        buffer_free(&settings);
    }
    assert_true(entered >= test_cases(300) / 3);
}

static void both_engines_write_the_same_files(void **state) {
    (void)state;
    write_file("phases.lisp", PHASES);
    assert_outcome(
        SHELL("for preset in default conventional tiny; do for engine in fast clock; do\n"
              "  \"$0\" run phases.lisp -D +size+=9000 --preset $preset --engine $engine --every "
              "40001"
              "    --intervals - --regions $engine.csv --svg $engine.svg >$engine || exit\n"
              "done; cmp fast clock && cmp {fast,clock}.csv && cmp {fast,clock}.svg || exit; done"),
        0, "", NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(regions_nest_overlap_and_add_up),
        cmocka_unit_test(a_named_region_counts_as_the_measured_one_does),
        cmocka_unit_test(recursion_is_counted_once_and_cores_apart),
        cmocka_unit_test(common_lisp_leaves_a_region_by_any_exit),
        cmocka_unit_test(stray_marks_are_reported),
        cmocka_unit_test(intervals_go_on_from_a_snapshot_and_end_with_the_run),
        cmocka_unit_test(the_chart_shows_stalls_figures_and_regions),
        cmocka_unit_test(the_manuals_chart_is_of_its_program),
        cmocka_unit_test(cuts_change_nothing_and_the_engines_agree),
        cmocka_unit_test(both_engines_write_the_same_files),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
