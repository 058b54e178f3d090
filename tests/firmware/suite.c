/* The benchmark suite: its answers, its exact cycles and its targets. With --pin, this rewrites the
 * file of cycles. */
#include "tests/firmware/common.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define PINNED RONDO_SOURCE_DIR "/tests/firmware/suite-cycles.txt"
#define FOLDER "benchmarks/"

static Counters run_benchmark(const char *path, const char *settings) {
    return counters_of((TestProgram){.text = firmware_text(path), .settings = settings});
}

/* Each program traps if its answer is wrong. */
static Buffer measure_suite(void) {
    Buffer table = {0};
    buffer_add_text(&table,
                    "# Cycles on the default machine and on the ideal one. To accept a change:\n"
                    "# cmake --build build --target pin-cycles\n");
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        const char *name = strrchr(file->path, '/') + 1;
        if (name == file->path + strlen(FOLDER) && strstr(file->path, FOLDER) == file->path) {
            Counters counters = run_benchmark(file->path, NULL);
            Counters ideal = run_benchmark(file->path, "preset=ideal");
            buffer_format(&table, "%-24s %9" PRIu64 " %9" PRIu64 "\n", name,
                          counters_cycles(&counters), counters_cycles(&ideal));
        }
    }
    return table;
}

static void the_cycles_are_as_pinned(void **state) {
    (void)state;
    Buffer table = measure_suite();
    char *pinned = read_file(PINNED, NULL);
    if (strcmp(table.bytes, pinned) != 0) {
        fail_msg("the suite now takes\n%s\nbut %s has\n%s", table.bytes, PINNED, pinned);
    }
    free(pinned);
    buffer_free(&table);
}

static void pin_the_cycles(void **state) {
    (void)state;
    Buffer table = measure_suite();
    write_file(PINNED, table.bytes);
    buffer_free(&table);
}

/* The library's hash has changed since, so this program's source no longer gives that image. */
static void an_image_of_the_release_keeps_its_cycles_on_the_ideal_machine(void **state) {
    (void)state;
    assert_outcome(RONDO("run", RONDO_SOURCE_DIR "/tests/firmware/partition-1.0.0.elf", "--preset",
                         "ideal", "--stats"),
                   0, "15796439\n", "2,928,338 cycles");
}

static void a_wrong_answer_is_a_trap(void **state) {
    (void)state;
    char *text = strdup(firmware_text(FOLDER "tak.lisp"));
    assert_non_null(text);
    char *answer = strstr(text, "+answer+ 7");
    assert_non_null(answer);
    answer[strlen("+answer+ ")] = '8';
    assert_traps((TestProgram){.text = text}, "wrong-answer 7");
    free(text);
}

static void the_polynomial_needs_no_more_cells_than_bakers(void **state) {
    (void)state;
    assert_in_range(run_benchmark(FOLDER "polynomial.lisp", NULL).heap_new_cells, 816, 4821);
}

static void anchors_remove_four_fifths_of_the_rewriters_count_updates(void **state) {
    (void)state;
    uint64_t classic = run_benchmark(FOLDER "rewriter.lisp", "rc=classic").heap_count_updates;
    uint64_t anchored = run_benchmark(FOLDER "rewriter.lisp", "rc=anchored").heap_count_updates;
    assert_in_range(anchored, 0, classic / 5 - 1);
}

static void the_sorts_copy_and_count_nothing(void **state) {
    (void)state;
    assert_int_equal(run_benchmark(FOLDER "list-quicksort.lisp", NULL).heap_count_updates, 0);
    assert_int_equal(run_benchmark(FOLDER "vector-quicksort.lisp", NULL).heap_copies_on_write, 0);
}

int main(int count, char **arguments) {
    const struct CMUnitTest pinning[] = {cmocka_unit_test(pin_the_cycles)};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cycles_are_as_pinned),
        cmocka_unit_test(an_image_of_the_release_keeps_its_cycles_on_the_ideal_machine),
        cmocka_unit_test(a_wrong_answer_is_a_trap),
        cmocka_unit_test(the_polynomial_needs_no_more_cells_than_bakers),
        cmocka_unit_test(anchors_remove_four_fifths_of_the_rewriters_count_updates),
        cmocka_unit_test(the_sorts_copy_and_count_nothing),
    };
    if (count == 2 && strcmp(arguments[1], "--pin") == 0) {
        return cmocka_run_group_tests(pinning, NULL, NULL);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
