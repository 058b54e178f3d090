/* Typing for a program that reads. */
#include "tests/panel/rig.h"

static const char prompts[] = "(princ \"Name? \")\n"
                              "(let* ((name (read-line)))\n"
                              "  (princ \"Hello, \") (princ name) (terpri))\n"
                              "(princ \"Number? \")\n"
                              "(print (* 2 (read-integer)))\n";

static void typed_input_reaches_a_program_that_waits(void **state) {
    (void)state;
    Panel *panel = open_program("read.s", "main: ['1 port@ '1 port@ '1 port@]", NULL);
    type_keys(panel, "+++++ ");
    come_to_rest(panel);
    assert_shows(panel, narration, "waiting for input");
    type_keys(panel, "q\r");
    come_to_rest(panel);
    assert_false(panel->quitting);
    press_key(panel, SDLK_d, KMOD_LCTRL);
    come_to_rest(panel);
    assert_shows(panel, console, "⇒ 113");
    assert_shows(panel, console, "⇒ 10");
    assert_shows(panel, console, "⇒ -1");
    panel_destroy(panel);
}

static void type_line(Panel *panel, const char *line) {
    assert_int_equal(panel_status(panel).state, PROGRAM_WAITING);
    assert_true(panel_status(panel).typing);
    type_keys(panel, line);
    come_to_rest(panel);
}

static void enter_resumes_whatever_the_wait_cut_short(void **state) {
    (void)state;
    static const int32_t starts[] = {KEY_END, 'c', ' '};
    for (size_t i = 0; i < sizeof starts / sizeof starts[0]; i++) {
        Panel *panel = open_program("ask.lisp", prompts, NULL);
        press_binding(panel, starts[i]);
        come_to_rest(panel);
        assert_int_equal(panel_status(panel).line, 2);
        type_line(panel, "Jaq o?\r");
        assert_int_equal(panel_status(panel).line, 5);
        type_line(panel, "21\r");
        assert_false(panel->quitting);
        assert_int_equal(panel_status(panel).state, PROGRAM_HALTED);
        assert_shows(panel, console, "Name? Jaq o?");
        assert_shows(panel, console, "Hello, Jaq o?");
        assert_shows(panel, console, "Number? 21");
        assert_shows(panel, console, "42");
        panel_destroy(panel);
    }
}

static void a_step_that_waits_ends_as_a_step(void **state) {
    (void)state;
    Panel *panel = open_program("ask.lisp", prompts, NULL);
    while (panel_status(panel).state != PROGRAM_WAITING) {
        press_key(panel, SDLK_DOWN, 0);
    }
    type_line(panel, "q\r");
    assert_int_equal(panel_status(panel).state, PROGRAM_UNFINISHED);
    assert_hides(panel, console, "Hello");
    press_key(panel, SDLK_UP, 0);
    assert_hides(panel, console, "Name? q");
    panel_destroy(panel);
}

static void only_escape_takes_the_keys_from_a_program_that_waits(void **state) {
    (void)state;
    Panel *panel = open_program("ask.lisp", prompts, NULL);
    press_key(panel, SDLK_END, 0);
    type_keys(panel, "Ja");
    show(panel, VIEW_STATISTICS);
    type_keys(panel, "q");
    assert_shows(panel, console, "Jaq");
    press_key(panel, SDLK_ESCAPE, 0);
    type_keys(panel, "t");
    assert_true(panel_status(panel).light);
    press_key(panel, SDLK_HOME, 0);
    press_key(panel, SDLK_END, 0);
    type_line(panel, "ues\r");
    assert_shows(panel, console, "Hello, Jaques");
    panel_destroy(panel);
}

static void a_q_that_is_typed_too_soon_closes_nothing(void **state) {
    (void)state;
    Panel *panel = open_program("ask.lisp", prompts, NULL);
    type_keys(panel, "q q");
    assert_false(panel->quitting);
    assert_shows(panel, narration, "Ctrl-Q");
    while (!find_label(panel, panel->layout.console, "Name?")) {
        pass_time(panel, 0.1);
    }
    pass_time(panel, 0.6);
    assert_true(panel_status(panel).typing);
    press_key(panel, SDLK_q, KMOD_LCTRL);
    assert_true(panel->quitting);
    panel_destroy(panel);
}

static void a_paste_may_hold_several_lines(void **state) {
    (void)state;
    Panel *panel = open_program("ask.lisp", prompts, NULL);
    Buffer output = {0};
    Buffer results = {0};
    press_key(panel, SDLK_END, 0);
    panel_text(panel, "太郎\r\n4\n");
    come_to_rest(panel);
    panel_write_console(panel, &output, &results);
    assert_string_equal(buffer_text(&output), "Name? Hello, 太郎\nNumber? 8\n");
    assert_int_equal(results.length, 0);
    buffer_free(&output);
    panel_destroy(panel);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(typed_input_reaches_a_program_that_waits),
        cmocka_unit_test(enter_resumes_whatever_the_wait_cut_short),
        cmocka_unit_test(a_step_that_waits_ends_as_a_step),
        cmocka_unit_test(only_escape_takes_the_keys_from_a_program_that_waits),
        cmocka_unit_test(a_q_that_is_typed_too_soon_closes_nothing),
        cmocka_unit_test(a_paste_may_hold_several_lines),
    };
    return cmocka_run_group_tests(tests, rig_start, rig_stop);
}
