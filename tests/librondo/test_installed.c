/* Installs the library, moves it, and builds the example against it as its users would. */
#include "asm/base/buffer.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>

/* Eleven readings, of as many stalled clocks each as the latency. */
static void assert_sensor_runs(Outcome outcome) {
    assert_contains(outcome.out, "latency 2: 385 after ");
    assert_contains(outcome.out, " cycles, 22 of them waiting\nlatency 50: 385 after ");
    assert_contains(outcome.out, " cycles, 550 of them waiting\n");
    assert_outcome(outcome, 0, NULL, NULL);
}

static int install(void **state) {
    scratch_enter(state);
    setenv("CC", COMPILER, 1);
    setenv("CFLAGS", FLAGS, 1);
    setenv("PKG_CONFIG_PATH", "moved/" LIBDIR "/pkgconfig", 1);
    assert_outcome(
        RUN(CMAKE, "--install", BUILD_DIR, "--component", "library", "--prefix", "first"), 0, NULL,
        NULL);
    assert_outcome(SHELL("mv first moved && cp -r moved/share/doc/rondo/library-example example &&"
                         "\"$0\" build example/sensor.s -o sensor.elf"),
                   0, NULL, NULL);
    return 0;
}

static void pkg_config_finds_it(void **state) {
    (void)state;
    assert_sensor_runs(
        SHELL("$CC $CFLAGS example/sensor.c $(pkg-config --cflags --libs rondo) -o a &&"
              "LD_LIBRARY_PATH=moved/" LIBDIR " ./a sensor.elf"));
    assert_sensor_runs(
        SHELL("$CC $CFLAGS example/sensor.c -o b $(pkg-config --static --cflags --libs "
              "rondo | sed 's/-lrondo/-l:librondo.a/') && ./b sensor.elf"));
}

static void cmake_finds_it(void **state) {
    (void)state;
    assert_outcome(SHELL("'" CMAKE "' -S example -B made -DCMAKE_PREFIX_PATH=\"$PWD/moved\" && "
                         "'" CMAKE "' --build made"),
                   0, NULL, NULL);
    assert_sensor_runs(RUN("made/sensor", "sensor.elf"));
    assert_sensor_runs(RUN("made/sensor_static", "sensor.elf"));
}

/* The libraries that release 1.0.0 needed are enough for the functions that it had. */
static void running_images_needs_no_more_libraries(void **state) {
    (void)state;
    assert_sensor_runs(SHELL("$CC $CFLAGS -Imoved/include example/sensor.c moved/" LIBDIR
                             "/librondo.a -lelf -lz -lm -o c && ./c sensor.elf"));
}

/* Python is not built with the sanitizers, so their library must be loaded ahead of it. */
static void the_manuals_experiment_runs_from_python(void **state) {
    (void)state;
    Outcome outcome =
        SHELL("cd example && python=$(python3 -c 'import sys; print(sys.executable)')\n"
              "LD_PRELOAD=${CFLAGS:+$($CC -print-file-name=libasan.so)} ASAN_OPTIONS=detect_leaks=0"
              "  LD_LIBRARY_PATH=../moved/" LIBDIR " \"$python\" experiment.py");
    assert_int_equal(outcome.status, 0);
    assert_outcome(
        SHELL("cd example && \"$0\" sweep twice.lisp --config small.ini --csv - --vary "
              "define.+size+=100,10000 --vary rc=classic,anchored | python3 -c '\n"
              "import csv, sys\n"
              "keys = \"define.+size+ rc status cycles heap.count_updates heap.leaked\"\n"
              "for row in csv.DictReader(sys.stdin):\n"
              "    print(*map(row.get, keys.split()), sep=\",\")'"),
        0, strchr(outcome.out, '\n') + 1, NULL);
    char *script = read_file("example/experiment.py", NULL);
    Buffer listing = {0};
    buffer_format(&listing, "```python\n%s```\n\nIt prints:\n\n```\n%s```\n", script, outcome.out);
    assert_generated("docs/librondo.md", "experiment", buffer_text(&listing));
    buffer_free(&listing);
    free(script);
    outcome_free(&outcome);
}

static void only_the_header_is_exported(void **state) {
    (void)state;
    assert_outcome(
        SHELL("grep -o 'rondo_[a-z_]*(' moved/include/rondo.h | tr -d '(' | sort >declared\n"
              "test -s declared && cd moved/" LIBDIR " &&\n"
              "nm -Dj --defined-only librondo.so | grep -v ^_ | sort | diff - $OLDPWD/declared &&\n"
              "nm -gj --defined-only librondo.a | grep -v ^_ | sort | diff - $OLDPWD/declared"),
        0, "", NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pkg_config_finds_it),
        cmocka_unit_test(cmake_finds_it),
        cmocka_unit_test(running_images_needs_no_more_libraries),
        cmocka_unit_test(the_manuals_experiment_runs_from_python),
        cmocka_unit_test(only_the_header_is_exported),
    };
    return cmocka_run_group_tests(tests, install, scratch_leave);
}
