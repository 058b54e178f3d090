/* SDL events in; the machine's place, and what the panes say, out. */
#include "tests/panel/rig.h"

#include "tools/debugger/core/breakpoints.h"
#include "tools/debugger/core/resume.h"
#include "tools/panel/desktop/editor.h"
#include "tools/panel/desktop/events.h"
#include "tools/panel/examples.h"
#include "tools/panel/panes/panes.h"

static const char countdown[] = "twice: [dup +]\n"
                                "count: [zerop2 []\n"
                                "  [dup twice '(x y) cons\n"
                                "   drop 1- count] ifelse]\n"
                                "main: ['40 count\n"
                                "       '65 '0 port!]\n";
static const char endless[] = "spin: [1+ spin]\nmain: ['0 spin]\n";

static uint64_t instructions(const Panel *panel) {
    return counters_instructions(&panel_machine(panel)->state.counters);
}

static void arrows_step_both_ways(void **state) {
    (void)state;
    Panel *panel = open_program("count.s", countdown, NULL);
    press_key(panel, SDLK_LEFT, 0);
    assert_int_equal(cycle_of(panel), 0);
    press_key(panel, SDLK_RIGHT, 0);
    press_key(panel, SDLK_RIGHT, 0);
    assert_int_equal(cycle_of(panel), 2);
    assert_shows(panel, narration, "stall: icache");
    press_key(panel, SDLK_LEFT, 0);
    assert_int_equal(cycle_of(panel), 1);
    press_key(panel, SDLK_DOWN, 0);
    press_key(panel, SDLK_DOWN, 0);
    assert_int_equal(instructions(panel), 2);
    press_key(panel, SDLK_UP, 0);
    assert_int_equal(instructions(panel), 1);
    press_key(panel, SDLK_END, 0);
    assert_shows(panel, narration, "halted");
    assert_shows(panel, console, "A");
    assert_shows(panel, console, "⇒ 0");
    press_key(panel, SDLK_HOME, 0);
    assert_int_equal(cycle_of(panel), 0);
    assert_shows(panel, console, "Nothing printed");
    panel_destroy(panel);
}

static void each_button_and_key_makes_the_debuggers_motion(void **state) {
    (void)state;
    static const struct {
        Action action;
        Motion motion;
    } steps[] = {{ACTION_CLOCK, MOTION_CLOCK},   {ACTION_INSTRUCTION, MOTION_INSTRUCTION},
                 {ACTION_LINE, MOTION_LINE},     {ACTION_NEXT, MOTION_NEXT},
                 {ACTION_FINISH, MOTION_FINISH}, {ACTION_CONTINUE, MOTION_CONTINUE}};
    Panel *panel = open_program("count.s", countdown, NULL);
    assert_true(panel_resize(panel, 800, 500, 0.5));
    for (size_t i = 0; i < 2 * sizeof steps / sizeof steps[0]; i++) {
        uint64_t which = i % 2;
        int32_t key = key_bindings[steps[i / 2].action].keys[which];
        go_to(panel, 300, 1);
        debugger_move(panel->player.debugger, steps[i / 2].motion, which ? BACKWARD : FORWARD, 1);
        uint64_t expected = cycle_of(panel);
        assert_true(which ? expected < 300 : expected > 300);
        go_to(panel, 300, 1);
        click_at(panel, target_middle(panel, steps[i / 2].action, which));
        come_to_rest(panel);
        assert_int_equal(cycle_of(panel), expected);
        go_to(panel, 300, 1);
        press_binding(panel, key);
        come_to_rest(panel);
        assert_int_equal(cycle_of(panel), expected);
    }
    panel_destroy(panel);
}

static void playing_keeps_the_chosen_pace(void **state) {
    (void)state;
    Panel *panel = open_program("spin.s", endless, NULL);
    type_keys(panel, "w-- ");
    pass_time(panel, 3.5);
    assert_int_equal(cycle_of(panel), 4);
    type_keys(panel, "w");
    pass_time(panel, 1.2);
    assert_in_range(cycle_of(panel), 21, 25);
    type_keys(panel, "++++++");
    assert_shows(panel, toolbar, "1,000 clocks/s");
    uint64_t start = cycle_of(panel);
    pass_time(panel, 2);
    assert_in_range(cycle_of(panel) - start, 1999, 2000);
    type_keys(panel, " ");
    assert_false(player_is_active(&panel->player));
    panel_destroy(panel);
}

static void an_endless_run_at_full_speed_still_takes_keys(void **state) {
    (void)state;
    Panel *panel = open_program("spin.s", endless, NULL);
    type_keys(panel, "++++++++++ ");
    pass_time(panel, 0.05);
    assert_shows(panel, narration, "running");
    assert_shows(panel, timeline, "so far");
    type_keys(panel, " ");
    assert_false(player_is_active(&panel->player));
    assert_true(cycle_of(panel) > 100000);
    press_key(panel, SDLK_END, 0);
    assert_true(player_is_active(&panel->player));
    press_key(panel, SDLK_ESCAPE, 0);
    assert_false(player_is_active(&panel->player));
    panel_destroy(panel);
}

static void a_cycle_looks_the_same_however_it_was_reached(void **state) {
    (void)state;
    Panel *panel = open_program("count.s", countdown, NULL);
    for (uint64_t cycle = 61; cycle < 500; cycle += 97) {
        go_to(panel, cycle, 1);
        uint64_t expected = picture_hash(panel);
        go_to(panel, cycle + 1, 1);
        assert_int_not_equal(picture_hash(panel), expected);
        press_key(panel, SDLK_LEFT, 0);
        come_to_rest(panel);
        assert_int_equal(picture_hash(panel), expected);

        press_key(panel, SDLK_HOME, 0);
        type_keys(panel, " ");
        while (cycle_of(panel) < cycle) {
            panel_update(panel, 0.5);
        }
        type_keys(panel, " ");
        come_to_rest(panel);
        assert_int_equal(picture_hash(panel), expected);
    }
    panel_destroy(panel);
}

static void a_step_backwards_plays_the_same_frames_in_reverse(void **state) {
    (void)state;
    Panel *panel = open_program("roll.s", "main: ['ant 'bee 'cat roll3 drop]", NULL);
    Box tiles = {panel->layout.stack.x + 230, 150, 200, 400};
    go_past(panel, OP_ROLL, 0.5);
    Point forwards = label_middle(panel, tiles, "ant");
    press_key(panel, SDLK_LEFT, 0);
    panel_update(panel, 0.45 / 2);
    panel_draw(panel);
    Point backwards = label_middle(panel, tiles, "ant");
    assert_memory_equal(&forwards, &backwards, sizeof forwards);
    panel_destroy(panel);
}

static void clicking_a_line_sets_and_clears_a_breakpoint(void **state) {
    (void)state;
    Panel *panel = open_program("count.s", countdown, NULL);
    Point line = label_middle(panel, panel->layout.source, "twice: [");
    click_at(panel, line);
    type_keys(panel, "+++++ ");
    come_to_rest(panel);
    uint64_t first = cycle_of(panel);
    assert_shows(panel, narration, "breakpoint");
    assert_shows(panel, assembly, "twice");
    type_keys(panel, "c");
    assert_true(cycle_of(panel) > first);
    type_keys(panel, "C");
    assert_int_equal(cycle_of(panel), first);
    click_at(panel, line);
    assert_null(breakpoint_after(panel->player.debugger, NULL));

    click_at(panel, label_middle(panel, panel->layout.assembly, "+"));
    type_keys(panel, "c");
    assert_int_equal(cycle_of(panel), first + 1);
    type_keys(panel, "bc");
    assert_shows(panel, narration, "halted");
    panel_destroy(panel);
}

static void the_timeline_drags_and_a_cycle_can_be_typed(void **state) {
    (void)state;
    Panel *panel = open_program("count.s", countdown, NULL);
    uint64_t length = debugger_furthest_cycle(panel->player.debugger);
    Point middle = box_middle(panel->track);
    use_button(panel, middle, true);
    assert_in_range(cycle_of(panel), length / 2 - 2, length / 2 + 2);
    move_mouse(panel, (Point){1279, 10});
    assert_int_equal(cycle_of(panel), length);
    use_button(panel, middle, false);
    move_mouse(panel, middle);
    assert_int_equal(cycle_of(panel), length);
    assert_contains(panel->screen.hint, "Drag to go there");
    type_keys(panel, "g1x29");
    press_key(panel, SDLK_BACKSPACE, 0);
    type_keys(panel, "3\r");
    assert_int_equal(cycle_of(panel), 123);
    panel_destroy(panel);
}

static void a_tile_is_described_on_hover_and_followed_once_clicked(void **state) {
    (void)state;
    Panel *panel =
        open_program("cells.s", "main: ['ant 'nil cons dup 'bee 'nil cons roll3 drop]", NULL);
    Box tiles = {panel->layout.stack.x + 230, 150, 200, 400};
    go_past(panel, OP_CONS, 1);
    go_past(panel, OP_CONS, 1);
    assert_shows(panel, value, "(bee)");
    click_at(panel, label_middle(panel, tiles, "(ant)"));
    assert_contains(panel->screen.hint, "whose count is 2");
    assert_shows(panel, value, "×2");
    go_to(panel, UINT64_MAX, 1);
    assert_shows(panel, value, "(ant)");
    assert_hides(panel, value, "×2");
    press_key(panel, SDLK_ESCAPE, 0);
    move_mouse(panel, (Point){0, 0});
    assert_shows(panel, value, "(bee)");
    panel_destroy(panel);
}

static void a_dropped_cell_shows_on_the_garbage_stack(void **state) {
    (void)state;
    Panel *panel = open_program("drop.s", "main: ['1 '2 'nil cons cons drop]", NULL);
    assert_shows(panel, garbage, "0 dead");
    press_key(panel, SDLK_END, 0);
    assert_shows(panel, garbage, "1 dead");
    assert_shows(panel, garbage, "cons");
    panel_destroy(panel);
}

static void the_source_scrolls_and_then_follows_the_machine_again(void **state) {
    (void)state;
    Buffer text = {0};
    buffer_add_text(&text, "main: ['1 '2 +]\n");
    for (int line = 2; line < 100; line++) {
        buffer_format(&text, "; remark %d.\n", line);
    }
    Panel *panel = open_program("long.s", text.bytes, NULL);
    move_mouse(panel, box_middle(panel->layout.source));
    turn_wheel(panel, 100);
    assert_shows(panel, source, "remark 99.");
    press_key(panel, SDLK_DOWN, 0);
    assert_shows(panel, source, "main: [");
    buffer_free(&text);
    panel_destroy(panel);
}

static void commands_keep_their_keys_in_cyrillic_and_with_caps_lock(void **state) {
    (void)state;
    Panel *panel = open_program("count.s", countdown, NULL);
    type_key(panel, (SDL_Keysym){.scancode = SDL_SCANCODE_S, .sym = 0x44b}, "ы");
    type_key(panel, (SDL_Keysym){.scancode = SDL_SCANCODE_S, .sym = 0x44b, .mod = KMOD_CAPS}, "Ы");
    uint64_t second = cycle_of(panel);
    type_key(panel, (SDL_Keysym){.scancode = SDL_SCANCODE_S, .sym = 's', .mod = KMOD_CAPS}, "S");
    assert_true(cycle_of(panel) > second);
    type_key(panel, (SDL_Keysym){.scancode = SDL_SCANCODE_S, .sym = 0x44b, .mod = KMOD_LSHIFT},
             "Ы");
    assert_int_equal(cycle_of(panel), second);
    type_key(panel, (SDL_Keysym){.scancode = SDL_SCANCODE_RIGHTBRACKET, .sym = 0x44a}, "ъ");
    assert_true(panel->zoom > ZOOM_USUAL);
    panel_text(panel, "quit");
    assert_false(panel->quitting);
    panel_destroy(panel);
}

static void type_grows_until_the_least_room_is_left(void **state) {
    (void)state;
    Panel *panel = open_program("count.s", countdown, NULL);
    double usual = panel->screen.canvas.scale;
    for (int press = 0; press < 4; press++) {
        double before = panel->screen.canvas.scale;
        type_keys(panel, "]");
        assert_true(panel->screen.canvas.scale > 1.1 * before);
    }
    assert_true(panel->screen.canvas.scale == 1.75 * usual);
    type_keys(panel, "]");
    assert_shows(panel, narration, "as large as");
    type_keys(panel, "v");
    assert_shows(panel, instructions, "Instruction stack");
    type_keys(panel, "[[[[");
    assert_true(panel->screen.canvas.scale == usual);
    assert_shows(panel, stack, "Data stack");
    panel_destroy(panel);
}

static void the_theme_changes_and_changes_back(void **state) {
    (void)state;
    Panel *panel = open_program("count.s", countdown, NULL);
    uint64_t dark = picture_hash(panel);
    type_keys(panel, "t");
    assert_true(panel_status(panel).light);
    assert_int_equal(panel->screen.canvas.pixels[0], colour_paint(COLOUR_BACKGROUND, true));
    type_keys(panel, "t");
    assert_int_equal(picture_hash(panel), dark);
    panel_destroy(panel);
}

static void with_no_file_the_examples_are_offered(void **state) {
    (void)state;
    Panel *panel = open_file(NULL, NULL);
    press_key(panel, SDLK_ESCAPE, 0);
    type_keys(panel, " gr");
    for (size_t i = 0; i < example_count(); i++) {
        assert_shows(panel, body, example_at(i).input.path);
    }
    press_key(panel, SDLK_RIGHT, 0);
    type_keys(panel, "\r");
    assert_shows(panel, menu, example_at(simplest_example() + 1).input.path);
    assert_true(panel->player.playing);
    type_keys(panel, "o");
    click_at(panel, target_middle(panel, ACTION_OPEN_EXAMPLE, 3));
    assert_shows(panel, menu, example_at(3).input.path);
    panel_destroy(panel);
}

static void a_snapshot_opens_at_its_cycle(void **state) {
    (void)state;
    char why[200];
    Panel *panel = open_program("count.s", countdown, NULL);
    go_to(panel, 250, 1);
    assert_true(debugger_save(panel->player.debugger, "count.snapshot", why, sizeof why));
    panel_destroy(panel);
    panel = open_file("count.snapshot", NULL);
    assert_int_equal(cycle_of(panel), 250);
    assert_shows(panel, source, "twice: [");
    press_key(panel, SDLK_END, 0);
    assert_shows(panel, console, "⇒ 0");
    panel_destroy(panel);
}

static void the_help_and_the_manual_list_every_key(void **state) {
    (void)state;
    Buffer table = {0};
    buffer_add_text(&table, "| Keys | Action |\n| --- | --- |\n");
    Panel *panel = open_program("count.s", countdown, NULL);
    panel->host.edit_file = open_in_editor;
    type_keys(panel, "?");
    for (int action = 0; action < KEYED_ACTION_COUNT; action++) {
        buffer_format(&table, "| `%s` | %s |\n", key_bindings[action].written,
                      key_bindings[action].meaning);
        assert_non_null(find_label(panel, panel->screen.pane, key_bindings[action].meaning));
    }
    press_key(panel, SDLK_ESCAPE, 0);
    assert_hides(panel, body, "Play or pause");
    type_keys(panel, "q");
    assert_true(panel->quitting);
    panel_destroy(panel);
    assert_generated("docs/panel.md", "keys", table.bytes);
    buffer_free(&table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arrows_step_both_ways),
        cmocka_unit_test(each_button_and_key_makes_the_debuggers_motion),
        cmocka_unit_test(playing_keeps_the_chosen_pace),
        cmocka_unit_test(an_endless_run_at_full_speed_still_takes_keys),
        cmocka_unit_test(a_cycle_looks_the_same_however_it_was_reached),
        cmocka_unit_test(a_step_backwards_plays_the_same_frames_in_reverse),
        cmocka_unit_test(clicking_a_line_sets_and_clears_a_breakpoint),
        cmocka_unit_test(the_timeline_drags_and_a_cycle_can_be_typed),
        cmocka_unit_test(a_tile_is_described_on_hover_and_followed_once_clicked),
        cmocka_unit_test(a_dropped_cell_shows_on_the_garbage_stack),
        cmocka_unit_test(the_source_scrolls_and_then_follows_the_machine_again),
        cmocka_unit_test(commands_keep_their_keys_in_cyrillic_and_with_caps_lock),
        cmocka_unit_test(type_grows_until_the_least_room_is_left),
        cmocka_unit_test(the_theme_changes_and_changes_back),
        cmocka_unit_test(with_no_file_the_examples_are_offered),
        cmocka_unit_test(a_snapshot_opens_at_its_cycle),
        cmocka_unit_test(the_help_and_the_manual_list_every_key),
    };
    return cmocka_run_group_tests(tests, rig_start, rig_stop);
}
