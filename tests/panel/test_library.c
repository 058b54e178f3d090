/* The panel stays in the user's program, unless it is asked into the library. */
#include "tests/panel/rig.h"

#include "tools/debugger/core/library.h"
#include "tools/inspect/flow.h"
#include "tools/panel/marks.h"

static const char squares[] = "(defun square (x) (* x x))\n"
                              "(defun say (l)\n"
                              "  (print l))\n"
                              "(let ((l (mapcar #'square '(1 2 3))))\n"
                              "  (say l)\n"
                              "  (setq l (sort l (lambda (a b) (> a b))))\n"
                              "  (print l))\n";

static Panel *open_squares(void) {
    Panel *panel = open_file(NULL, NULL);
    LoadInput input = {.path = "squares.lisp", .text = squares};
    assert_true(
        panel_open(panel, &(LoadRequest){.inputs = &input, .input_count = 1, .automatic = true}));
    panel_draw(panel);
    return panel;
}

static bool faces_library(const Panel *panel) {
    return debugger_is_library(panel->player.debugger, machine_address(panel_machine(panel)));
}

static void the_source_is_the_users_at_every_cycle(void **state) {
    (void)state;
    Panel *panel = open_squares();
    assert_shows(panel, source, "squares.lisp");
    assert_int_equal(panel_status(panel).line, 4);
    uint64_t end = debugger_furthest_cycle(panel->player.debugger);
    for (uint64_t cycle = 0; cycle < end; cycle += 13) {
        player_seek(&panel->player, cycle);
        player_settle(&panel->player, 1);
        size_t printed = debugger_transcript(panel->player.debugger).size;
        uint32_t line = panel_status(panel).line;
        assert_in_range(line, 1, 7);
        if (printed > 0 && printed < 8) {
            assert_int_equal(line, 3); /* though `say` has left no frame behind */
        } else if (printed > 9) {
            assert_int_equal(line, 7);
        }
    }
    press_key(panel, SDLK_END, 0);
    assert_int_equal(panel_status(panel).line, 7);
    assert_shows(panel, assembly, "main");
    type_keys(panel, "l");
    assert_shows(panel, source, "library: ");
    assert_int_equal(panel_status(panel).line, 0);
    panel_destroy(panel);
}

static void steps_pass_over_the_library_both_ways(void **state) {
    (void)state;
    Panel *panel = open_squares();
    press_key(panel, SDLK_DOWN, 0);
    assert_true(flow_is_own_source(panel->subject.image, machine_address(panel_machine(panel))));
    assert_shows(panel, narration, "start-up code");
    assert_int_equal(panel_status(panel).line, 4);
    uint64_t stops[200] = {0};
    size_t count = 0;
    for (; machine_is_running(panel_machine(panel)); count++) {
        assert_true(count < 200);
        assert_false(faces_library(panel));
        stops[count] = cycle_of(panel);
        player_step(&panel->player, MOTION_INSTRUCTION, FORWARD);
        player_settle(&panel->player, 1);
    }
    assert_true(counters_instructions(&panel_machine(panel)->state.counters) > 5 * count);
    while (count-- > 0) {
        player_step(&panel->player, MOTION_INSTRUCTION, BACKWARD);
        player_settle(&panel->player, 1);
        assert_int_equal(cycle_of(panel), stops[count]);
    }
    type_keys(panel, "l");
    while (!faces_library(panel)) {
        assert_true(machine_is_running(panel_machine(panel)));
        press_key(panel, SDLK_DOWN, 0);
    }
    panel_destroy(panel);
}

static void slow_play_passes_over_it_and_a_clock_does_not(void **state) {
    (void)state;
    Panel *panel = open_program("say.lisp", "(print '(a b c d e f))\n(+ 1 2)\n", NULL);
    type_keys(panel, " ");
    pass_time(panel, 15);
    assert_int_equal(panel_status(panel).state, PROGRAM_HALTED);
    uint64_t middle = cycle_of(panel) / 2;
    assert_true(middle > 24 * 15);
    go_to(panel, middle, 1);
    press_key(panel, SDLK_RIGHT, 0);
    assert_int_equal(cycle_of(panel), middle + 1);
    assert_shows(panel, narration, "In the library's");
    assert_int_equal(panel_status(panel).line, 1);
    panel_destroy(panel);
}

static void a_trap_in_the_library_marks_the_calling_line(void **state) {
    (void)state;
    Panel *panel = open_program("bad.lisp", "(print 1)\n(reverse (cons 1 2))\n(print 2)\n", NULL);
    press_key(panel, SDLK_END, 0);
    assert_int_equal(panel_status(panel).state, PROGRAM_TRAPPED);
    assert_true(
        debugger_is_library(panel->player.debugger, machine_marks(panel_machine(panel)).now));
    assert_int_equal(panel_status(panel).line, 2);
    panel_destroy(panel);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_source_is_the_users_at_every_cycle),
        cmocka_unit_test(steps_pass_over_the_library_both_ways),
        cmocka_unit_test(slow_play_passes_over_it_and_a_clock_does_not),
        cmocka_unit_test(a_trap_in_the_library_marks_the_calling_line),
    };
    return cmocka_run_group_tests(tests, rig_start, rig_stop);
}
