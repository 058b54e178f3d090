/* `rondo panel` with no display. */
#include "tests/panel/rig.h"

#include <gif_lib.h>
#include <png.h>
#include <stdlib.h>

static int start(void **state) {
    int failed = unsetenv("DISPLAY") || unsetenv("WAYLAND_DISPLAY") ||
                 unsetenv("SDL_VIDEODRIVER") || scratch_enter(state);
    write_file("roll.s", "main: ['a 'b 'c roll3 drop]\n");
    write_file("spin.s", "spin: [1+ spin]\nmain: ['0 spin]\n");
    return failed;
}

static void assert_png_size(const char *path, unsigned width, unsigned height) {
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_file(&image, path));
    assert_int_equal(image.width, width);
    assert_int_equal(image.height, height);
    png_image_free(&image);
}

static void a_screenshot_needs_no_display(void **state) {
    (void)state;
    assert_outcome(RONDO("panel", "roll.s", "--cycle", "55", "--screenshot", "one.png"), 0, "",
                   NULL);
    assert_png_size("one.png", 1280, 720);
    assert_outcome(RONDO("panel", "roll.s", "--cycle", "55", "--screenshot", "same.png"), 0, "",
                   NULL);
    assert_outcome(RUN("cmp", "one.png", "same.png"), 0, "", NULL);
    assert_outcome(
        RONDO("panel", "roll.s", "--cycle", "55", "--phase", "0.5", "--screenshot", "mid.png"), 0,
        "", NULL);
    assert_outcome(RUN("cmp", "one.png", "mid.png"), 1, NULL, NULL);
    assert_outcome(
        RONDO("panel", "roll.s", "--cycle", "999", "--size", "800x500", "--screenshot", "end.png"),
        0, "", "the run stops at cycle 56");
    assert_png_size("end.png", 800, 500);
}

static void a_screenshot_takes_input_from_standard_input(void **state) {
    (void)state;
    write_file("read.s", "main: ['1 port@]\n");
    assert_outcome(SHELL("for c in a b; do echo $c | $0 panel read.s --cycle 99 --size 640x360 "
                         "--screenshot $c.png; done; cmp a.png b.png"),
                   1, NULL, NULL);
    assert_png_size("b.png", 640, 360);
}

static void a_range_of_cycles_becomes_a_gif(void **state) {
    (void)state;
    assert_outcome(
        RONDO("panel", "roll.s", "--range", "54:", "--size", "640x360", "--animation", "roll.gif"),
        0, "", NULL);
    int error = 0;
    GifFileType *gif = DGifOpenFileName("roll.gif", &error);
    assert_non_null(gif);
    assert_int_equal(DGifSlurp(gif), GIF_OK);
    assert_int_equal(gif->SWidth, 640);
    assert_int_equal(gif->ImageCount, 1 + 2 * 12);
    DGifCloseFile(gif, &error);
}

static void with_no_display_it_points_to_the_debugger(void **state) {
    (void)state;
    assert_outcome(RONDO("panel", "roll.s"), 1, "", "rondo debug");
    assert_outcome(RONDO("panel"), 1, "", "no display");
}

static void rondo_itself_does_not_load_sdl(void **state) {
    (void)state;
    assert_outcome(SHELL("readelf -d \"$0\" | grep -ci sdl"), 1, "0\n", NULL);
    assert_outcome(SHELL("readelf -d \"$0-panel\" | grep -ci libsdl"), 0, "1\n", NULL);
}

static void failures_leave_earlier_pictures_whole(void **state) {
    (void)state;
    write_file("wrong.s", "main: [nonsense]\n");
    write_file("old.png", "earlier");
    assert_outcome(RONDO("panel", "wrong.s", "--screenshot", "old.png"), 1, "",
                   "wrong.s:1:8: error");
    assert_outcome(RONDO("panel", "absent.s", "--screenshot", "old.png"), 1, "", "absent.s");
    assert_outcome(RONDO("panel", "spin.s", "--range", "0:1e9", "--animation", "old.png"), 2, "",
                   "at most 2000");
    assert_outcome(RONDO("panel", "roll.s", "--screenshot", "roll.s"), 2, "", "roll.s");
    assert_outcome(RONDO("panel", "roll.s", "--screenshot", "/dev/full"), 1, "", "No space");
    assert_outcome(RONDO("panel", "roll.s", "--range", "0:1", "--animation", "/dev/full"), 1, "",
                   "No space");
    assert_outcome(RUN("cat", "old.png"), 0, "earlier", NULL);
}

static void wrong_options_are_refused(void **state) {
    (void)state;
    assert_outcome(RONDO("panel", "roll.s", "--size", "99999x720"), 2, "", "WIDTHxHEIGHT");
    assert_outcome(RONDO("panel", "roll.s", "--view", "cash"), 2, "", "caches, statistics");
    assert_outcome(RONDO("panel", "roll.s", "--theme", "pale"), 2, "", "dark or light");
    assert_outcome(RONDO("panel", "roll.s", "--zoom", "1.5"), 2, "", "from 50 to 175");
    assert_outcome(RONDO("panel", "roll.s", "--phase", "0.5"), 2, "", "needs --screenshot");
    assert_outcome(RONDO("panel", "roll.s", "--phase", "nan", "--screenshot", "x.png"), 2, "",
                   "from 0 to 1");
    assert_outcome(RONDO("panel", "roll.s", "--range", "9:3", "--animation", "x.gif"), 2, "",
                   "FROM:TO");
    assert_outcome(RONDO("panel", "roll.s", "--range", "3:9"), 2, "", "needs --animation");
    assert_outcome(RONDO("run", "spin.s", "--max-cycles", "99", "--snapshot", "spin.snapshot"), 4,
                   "", NULL);
    assert_outcome(RONDO("panel", "spin.snapshot", "--set", "rc=copy"), 2, "", "its own machine");
    assert_outcome(RONDO("panel", "--animation", "x.gif"), 2, "", "name a FILE");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_screenshot_needs_no_display),
        cmocka_unit_test(a_screenshot_takes_input_from_standard_input),
        cmocka_unit_test(a_range_of_cycles_becomes_a_gif),
        cmocka_unit_test(with_no_display_it_points_to_the_debugger),
        cmocka_unit_test(rondo_itself_does_not_load_sdl),
        cmocka_unit_test(failures_leave_earlier_pictures_whole),
        cmocka_unit_test(wrong_options_are_refused),
    };
    return cmocka_run_group_tests(tests, start, scratch_leave);
}
