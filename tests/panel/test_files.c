/* Opening, editing and reloading the user's files. */
#include "tests/panel/rig.h"

#include "tools/debugger/core/breakpoints.h"
#include "tools/panel/desktop/editor.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static void take_event(Panel *panel) {
    SDL_Event event;
    assert_int_equal(SDL_WaitEventTimeout(&event, 20000), 1);
    assert_true(pass_event(panel, &event, 1));
    come_to_rest(panel);
}

static void save(Panel *panel, Watch *watch, const char *path, const char *text) {
    watcher_follow(watch, panel);
    write_file("saved.tmp", text);
    assert_int_equal(rename("saved.tmp", path), 0);
    take_event(panel);
}

static void saving_reloads_and_an_error_shows_in_place(void **state) {
    (void)state;
    write_file("part.s", "more: ['1 +]\n");
    Panel *panel = open_program("edit.s", ".include \"part.s\"\nmain: ['1 '2 +\n more]\n", NULL);
    Watch watch = {0};
    click_at(panel, target_middle(panel, ACTION_BREAK_LINE, 3));
    go_to(panel, 29, 1);
    save(panel, &watch, "edit.s", ".include \"part.s\"\nmain: ['1 '2 plus\n more]\n");
    assert_shows(panel, body, "edit.s:2:14: error");
    assert_true(label_middle(panel, panel->layout.body, "error").y <
                label_middle(panel, panel->layout.body, " more]").y);
    press_key(panel, SDLK_RIGHT, 0);
    save(panel, &watch, "edit.s", ".include \"part.s\"\nmain: ['10 '20 +\n more]\n");
    assert_int_equal(cycle_of(panel), 29);
    assert_int_equal(breakpoint_after(panel->player.debugger, NULL)->line, 3);
    save(panel, &watch, "part.s", "more: ['5 +]\n");
    press_key(panel, SDLK_END, 0);
    assert_shows(panel, console, "⇒ 35");
    watcher_stop(&watch);
    panel_destroy(panel);
}

static void reloading_survives_the_folders_being_made_again(void **state) {
    (void)state;
    Watch watch = {0};
    assert_int_equal(mkdir("outer", 0700) | mkdir("outer/inner", 0700), 0);
    Panel *panel = open_program("outer/inner/n.s", "main: ['1]\n", NULL);
    press_key(panel, SDLK_END, 0);
    for (int round = 2; round < 4; round++) {
        char text[32];
        watcher_follow(&watch, panel);
        assert_int_equal(unlink("outer/inner/n.s") | rmdir("outer/inner"), 0);
        assert_int_equal(rmdir("outer"), 0);
        assert_int_equal(mkdir("outer", 0700), 0);
        assert_int_equal(mkdir("outer/inner", 0700), 0);
        snprintf(text, sizeof text, "main: ['%d]\n", round);
        write_file("outer/inner/n.s", text);
        snprintf(text, sizeof text, "⇒ %d", round);
        while (!find_label(panel, panel->layout.console, text)) {
            take_event(panel);
        }
    }
    watcher_stop(&watch);
    SDL_FlushEvent(EVENT_FILE_SAVED);
    panel_destroy(panel);
}

static void a_file_is_chosen_by_typing_or_by_clicking(void **state) {
    (void)state;
    assert_int_equal(mkdir("work", 0700), 0);
    write_file("work/quick.lisp", "(+ 1 2)");
    write_file("work/notes.txt", "(+ 3 4)");
    Panel *panel = open_file(NULL, NULL);
    type_keys(panel, "Owo\r");
    assert_shows(panel, body, "quick.lisp");
    assert_hides(panel, body, "notes.txt");
    type_keys(panel, "q\r");
    assert_false(panel->quitting);
    assert_string_equal(panel_status(panel).name, "quick.lisp");
    type_keys(panel, "On");
    click_at(panel, label_middle(panel, panel->layout.body, "notes.txt"));
    press_key(panel, SDLK_END, 0);
    assert_shows(panel, console, "⇒ 7");
    type_keys(panel, "Oabsent/");
    assert_shows(panel, body, "No such file");
    press_key(panel, SDLK_ESCAPE, 0);
    assert_shows(panel, console, "⇒ 7");
    panel_destroy(panel);
}

static void a_dropped_file_opens_and_can_be_read_as_common_lisp(void **state) {
    (void)state;
    Panel *panel = open_file(NULL, NULL);
    write_file("plain.lisp", "(defun square (x) (* x x))\n(square 12)\n");
    SDL_Event drop = {.drop = {.type = SDL_DROPFILE}};
    assert_true(SDL_asprintf(&drop.drop.file, "plain.lisp") > 0);
    pass_event(panel, &drop, 1);
    panel_draw(panel);
    click_at(panel, label_middle(panel, panel->layout.body, "Read as Common Lisp"));
    press_key(panel, SDLK_END, 0);
    assert_shows(panel, console, "⇒ 144");
    panel_destroy(panel);
}

static void one_returns_from_the_examples_to_the_same_place(void **state) {
    (void)state;
    Panel *panel = open_program("mine.s", "main: ['1 '2\n +]\n", NULL);
    panel_toggle_breakpoint(panel, 2);
    go_to(panel, 52, 1);
    type_keys(panel, "o\r");
    panel_open_example(panel, 0);
    type_keys(panel, "mrc=classic\r");
    write_file("mine.s", "main: ['10 '20\n +]\n");
    click_at(panel, label_middle(panel, panel->layout.menu, "Back to mine.s"));
    come_to_rest(panel);
    assert_int_equal(cycle_of(panel), 52);
    assert_true(panel_has_breakpoint(panel, 2));
    assert_int_equal(panel_machine(panel)->config.rc, RC_CLASSIC);
    assert_shows(panel, source, "'10 '20");
    assert_hides(panel, menu, "Back");
    panel_destroy(panel);
}

static void the_editor_gets_the_file_and_the_line(void **state) {
    (void)state;
    /* It fails, so that the test hears when it has finished. */
    write_file("gedit", "#!/bin/sh\nprintf '%s|' \"$@\" >heard\nexit 1\n");
    assert_int_equal(chmod("gedit", 0700), 0);
    assert_int_equal(setenv("VISUAL", "./gedit --wait", 1), 0);
    Panel *panel = open_program("it's $mine.s", "\nmain: ['1 '2\n +]\n", NULL);
    panel->host.edit_file = open_in_editor;
    press_key(panel, SDLK_END, 0);
    panel_act(panel, ACTION_EDIT, FIRST_KEY);
    take_event(panel);
    assert_shows(panel, narration, "The editor could not be run");
    assert_outcome(RUN("cat", "heard"), 0, "--wait|+3|it's $mine.s|", NULL);
    panel_destroy(panel);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(saving_reloads_and_an_error_shows_in_place),
        cmocka_unit_test(reloading_survives_the_folders_being_made_again),
        cmocka_unit_test(a_file_is_chosen_by_typing_or_by_clicking),
        cmocka_unit_test(a_dropped_file_opens_and_can_be_read_as_common_lisp),
        cmocka_unit_test(one_returns_from_the_examples_to_the_same_place),
        cmocka_unit_test(the_editor_gets_the_file_and_the_line),
    };
    return cmocka_run_group_tests(tests, rig_start, rig_stop);
}
