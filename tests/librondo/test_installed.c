/* Installs the library, moves it, and builds the example against it as its users would. */
#include "tests/support/support.h"

#include <stdlib.h>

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
        cmocka_unit_test(only_the_header_is_exported),
    };
    return cmocka_run_group_tests(tests, install, scratch_leave);
}
