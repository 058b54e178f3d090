/* --stats, --stats-json and measured regions. */
#include "tools/measure/statistics.h"
#include "tests/measure/figures.h"
#include "tools/measure/numbers.h"

#include <stdlib.h>

static json_t *figures_of_assembly(const char *text, int status) {
    write_file("test.s", text);
    assert_outcome(RONDO("run", "test.s", "--stats-json", "out.json", "--max-cycles", "5000",
                         "--set", "perm.width=4"),
                   status, NULL, NULL);
    return figures_read("out.json");
}

static void json_holds_the_machine_and_its_figures(void **state) {
    (void)state;
    json_t *figures = figures_of_assembly("main: [1 2 3 roll3 roll3 roll2 cons *]", 3);
    assert_string_equal(json_string_value(figure_at(figures, "status")), "trap");
    assert_string_equal(json_string_value(figure_at(figures, "trap")), "type");
    assert_string_equal(json_string_value(figure_at(figures, "config.rc")), "anchored");
    assert_string_equal(json_string_value(figure_at(figures, "host.engine")), "fast");
    assert_true(json_is_real(figure_at(figures, "host.seconds")));
    assert_true(json_is_null(figure_at(figures, "heap.leaked")));
    assert_true(json_is_null(figure_at(figures, "table.mean_probes")));
    assert_int_equal(figure(figures, "config.perm.width"), 4);
    assert_int_equal(figure(figures, "timing_model"), TIMING_MODEL_VERSION);
    assert_int_equal(figure(figures, "instructions"), 8);
    assert_int_equal(figure(figures, "executed.roll"), 3);
    assert_int_equal(figure(figures, "mix.permute"), 3);
    assert_int_equal(figure(figures, "perm.depths.3"), 2);
    assert_int_equal(figure(figures, "heap.allocations"), 1);
    uint64_t cycles = figure(figures, "instructions");
    const char *cause = NULL;
    json_t *clocks = NULL;
    json_object_foreach(figure_at(figures, "stalls"), cause, clocks) {
        cycles += (uint64_t)json_integer_value(clocks);
    }
    assert_int_equal(figure(figures, "cycles"), cycles);
    json_decref(figures);
}

static void json_is_written_however_the_run_ends(void **state) {
    (void)state;
    json_t *figures = figures_of_assembly("main: [main]", 4);
    assert_int_equal(figure(figures, "cycles"), 5000);
    json_decref(figures);
    figures = figures_of_assembly("main: [0 gather1 as-array dup 0 roll2 vset drop]", 0);
    assert_int_equal(figure(figures, "heap.leaked"), 1);
    json_decref(figures);
}

static void a_region_is_measured_alone(void **state) {
    (void)state;
    json_t *figures = figures_of_assembly("main: [1 2 cons 1 3 port! 4 5 + 0 3 port! cons]", 0);
    assert_int_equal(figure(figures, "heap.allocations"), 0);
    assert_int_equal(figure(figures, "mix.arithmetic"), 1);
    assert_int_equal(figure(figures, "cycles"), 6);
    json_decref(figures);
    assert_outcome(RONDO("run", "test.s", "--stats"), 0, "((1 . 2) . 9)\n",
                   "in the measured region");
}

static void no_way_of_looking_changes_a_figure(void **state) {
    (void)state;
    static const char *const ways[] = {"--stats",
                                       "--engine clock",
                                       "--check",
                                       "--profile p --folded f",
                                       "--vcd v --range 500:900",
                                       "--trace t --range 3001:",
                                       "--check --stats --profile p --vcd v --trace t --range :77"};
    write_file("busy.lisp", BUSY_PROGRAM);
    assert_outcome(RONDO("run", "busy.lisp", "--stats-json", "plain.json"), 0, "80200\n400\n",
                   NULL);
    json_t *plain = figures_read("plain.json");
    json_object_del(plain, "host");
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
        assert_outcome(RUN("bash", "-c", "\"$0\" run busy.lisp --stats-json seen.json $1",
                           RONDO_BINARY, ways[i]),
                       0, "80200\n400\n", NULL);
        json_t *seen = figures_read("seen.json");
        json_object_del(seen, "host");
        assert_true(json_equal(plain, seen));
        json_decref(seen);
    }
    json_decref(plain);
}

static void the_screen_fits_and_agrees_with_the_json(void **state) {
    (void)state;
    enum { COLUMNS = 80, LINES = 36 };
    write_file("busy.lisp", BUSY_PROGRAM);
    Outcome outcome =
        RONDO("run", "busy.lisp", "--preset", "tiny", "--stats", "--stats-json", "out.json");
    json_t *figures = figures_read("out.json");
    static const char *const shown[] = {"cycles",      "instructions",  "stalls.dstack",
                                        "mix.permute", "istack.spills", "heap.count_updates",
                                        "memory.bytes"};
    for (size_t i = 0; i < sizeof shown / sizeof *shown; i++) {
        assert_contains(outcome.err, number_grouped(figure(figures, shown[i])).text);
    }
    assert_contains(outcome.err, "roll depth");
    assert_contains(outcome.err, "perm.width=4");
    size_t lines = 0;
    for (const char *line = outcome.err; *line; line += strcspn(line, "\n") + 1, lines++) {
        assert_in_range(strcspn(line, "\n"), 0, COLUMNS);
    }
    assert_in_range(lines, 1, LINES);
    json_decref(figures);
    outcome_free(&outcome);
}

static void numbers_are_easy_to_read(void **state) {
    (void)state;
    assert_string_equal(number_grouped(999).text, "999");
    assert_string_equal(number_grouped(UINT64_MAX).text, "18,446,744,073,709,551,615");
    assert_string_equal(number_scaled(999600).text, "1M");
    assert_string_equal(number_scaled(0.25).text, "0.25");
}

typedef struct {
    Buffer table;
    const char *latest; /* meaning: the keys of one histogram share theirs */
} Listing;

static void list_field(void *context, const Field *field) {
    Listing *listing = context;
    bool same = listing->latest && strcmp(listing->latest, field->meaning) == 0;
    if (strncmp(field->key, "config.", strlen("config.")) == 0) {
        return;
    }
    if (same) {
        size_t end = listing->table.length - strlen(field->meaning) - strlen(" |  |\n");
        buffer_truncate(&listing->table, end);
    }
    buffer_format(&listing->table, "%s `%s` | %s |\n", same ? "" : "|",
                  same ? strrchr(field->key, '.') : field->key, field->meaning);
    listing->latest = field->meaning;
}

static void the_manual_lists_every_figure(void **state) {
    (void)state;
    Config config = config_default();
    Listing listing = {0};
    buffer_add_text(&listing.table, "| key | meaning |\n| --- | --- |\n");
    statistics_visit(&(Statistics){.config = &config}, list_field, &listing);
    assert_generated("docs/measuring.md", "figures", listing.table.bytes);
    buffer_free(&listing.table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(json_holds_the_machine_and_its_figures),
        cmocka_unit_test(json_is_written_however_the_run_ends),
        cmocka_unit_test(a_region_is_measured_alone),
        cmocka_unit_test(no_way_of_looking_changes_a_figure),
        cmocka_unit_test(the_screen_fits_and_agrees_with_the_json),
        cmocka_unit_test(numbers_are_easy_to_read),
        cmocka_unit_test(the_manual_lists_every_figure),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
