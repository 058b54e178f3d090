/* In each situation and at each size, no text overlaps, leaves its pane or is cut short.
 * With RONDO_TEST_PICTURES naming a folder, each is also saved there, to be looked at. */
#include "tests/panel/rig.h"

#include "tools/panel/desktop/pictures.h"
#include "tools/panel/examples.h"
#include "tools/panel/panes/panes.h"

#include <stdlib.h>

static bool overlap(Box one, Box other) {
    Box common = box_common(one, other);
    return common.width > 0.5 && common.height > 0.5;
}

static bool inside(Box inner, Box outer) {
    Box common = box_common(inner, box_inset(outer, -0.5, -0.5));
    return common.width >= inner.width - 1e-6 && common.height >= inner.height - 1e-6;
}

static void assert_tidy(const Panel *panel, const char *situation) {
    const Screen *screen = &panel->screen;
    uint64_t cycle = panel->player.debugger ? cycle_of(panel) : 0;
    assert_in_range(screen->label_count, 10, LABELS_MAX - 1);
    for (const Label *label = screen->labels; label < screen->labels + screen->label_count;
         label++) {
        const char *fault = label->cut ? "is cut short" : NULL;
        if (!inside(label->box, label->pane) ||
            !inside(label->box, canvas_bounds(&screen->canvas))) {
            fault = "is out of bounds";
        }
        const Label *other = screen->labels;
        while (other < label &&
               (other->layer != label->layer || !overlap(other->box, label->box))) {
            other++;
        }
        if (fault || other < label) {
            fail_msg("%s, cycle %s, %dx%d: `%s` %s %s", situation, grouped(cycle).text,
                     screen->canvas.width, screen->canvas.height, label->text,
                     fault ? fault : "overlaps", fault ? "" : other->text);
        }
    }
}

static void check_picture(Panel *panel, const char *situation, const char *variety) {
    const char *folder = getenv("RONDO_TEST_PICTURES");
    char name[LINE_TEXT_SIZE];
    snprintf(name, sizeof name, "%s/%s-%s.png", folder ? folder : "", situation, variety);
    panel_finish_work(panel);
    panel_draw(panel);
    if (folder) {
        assert_true(write_screenshot(&panel->screen.canvas, name, stderr));
    }
    assert_tidy(panel, name);
}

/* The layout follows the window's size in points, so there are few pixels to them, for speed. */
static void check_sizes(Panel *panel, const char *situation) {
    static const struct {
        int width;
        int height;
        int zoom;
        bool has_editor;
    } windows[] = {{1280, 800, 100, false}, {2100, 720, 100, false}, {640, 800, 100, false},
                   {1366, 768, 112, false}, {1366, 768, 125, false}, {1366, 768, 175, false},
                   {960, 620, 100, true},   {760, 500, 100, true},   {1366, 768, 100, false}};
    double density = getenv("RONDO_TEST_PICTURES") ? 1 : 0.25;
    for (size_t i = 0; i < sizeof windows / sizeof windows[0]; i++) {
        panel->zoom = windows[i].zoom;
        panel->host.has_editor = windows[i].has_editor;
        for (int view = VIEW_COUNT; view-- > 0;) {
            char variety[64];
            panel->view = (View)view;
            assert_true(panel_resize(panel, (int)(windows[i].width * density),
                                     (int)(windows[i].height * density), density));
            snprintf(variety, sizeof variety, "%s-%d-%d", view_name(panel->view), windows[i].width,
                     windows[i].zoom);
            bool seen = panel_has_machine(panel) && panel->overlay == OVERLAY_NONE;
            if (panel->layout.view == panel->view && (seen || view == VIEW_STACKS)) {
                check_picture(panel, situation, variety);
            }
        }
    }
}

static void in_mid_roll(void **state) {
    (void)state;
    Panel *panel = open_program(
        "roll.s", "main: ['ant 'bee '(c a t) '3.5 '\"eel\" dup roll5 permute-fedcba]", NULL);
    go_past(panel, OP_ROLL, 0);
    Point start = label_middle(panel, (Box){panel->layout.stack.x + 230, 150, 200, 400}, "bee");
    go_to(panel, cycle_of(panel), 0.5);
    Point middle = label_middle(panel, (Box){panel->layout.stack.x + 230, 150, 200, 400}, "bee");
    assert_true(middle.y < start.y - 40);
    check_sizes(panel, "roll");
    go_past(panel, OP_PERMUTE, 0.5);
    check_sizes(panel, "permutation");
    for (int tenth = 0; tenth <= 10; tenth++) {
        go_to(panel, cycle_of(panel), tenth / 10.0);
        assert_tidy(panel, "through a permutation");
    }
    panel_destroy(panel);
}

#define RECURSION(depth) "sum: [zerop2 [] [dup 1- sum +] ifelse]\nmain: ['" #depth " sum]\n"

static void in_a_deep_recursion(void **state) {
    (void)state;
    Panel *panel = open_program("deep.s", RECURSION(100000), NULL);
    go_to(panel, 700000, 1);
    check_sizes(panel, "recursion");
    assert_shows(panel, instructions, "then, in sum");
    assert_shows(panel, stack, grouped(panel_machine(panel)->state.dstack.spilled).text);
    assert_shows(panel, instructions, grouped(panel_machine(panel)->state.istack.spilled).text);
    panel_destroy(panel);
}

static void on_other_machines(void **state) {
    (void)state;
    static const char *const machines[][3] = {
        {"tiny", "perm.width=3 dstack.capacity=8 istack.capacity=8 icache.size=0",
         "permutation edge"},
        {"counter", "control=pc perm.unit=serial allocator.release=eager rc=classic",
         "return addresses"},
        {"wide", "perm.width=64 dstack.capacity=4096", "reaches on to $63"}};
    for (size_t i = 0; i < sizeof machines / sizeof machines[0]; i++) {
        Panel *panel = open_program("deep.s", RECURSION(1000), machines[i][1]);
        go_to(panel, 3000, 1);
        check_sizes(panel, machines[i][0]);
        assert_shows(panel, body, machines[i][2]);
        panel_destroy(panel);
    }
}

static void with_anchors_live(void **state) {
    (void)state;
    Panel *panel = open_program(
        "anchors.s",
        "pair: ['1 '2 'nil cons cons '3 'nil cons cons]\n"
        "main: [pair pair drop dup [pair dup [roll2 dup carcdr drop drop drop drop drop] dlet1-2\n"
        "  drop drop] dlet1-1]\n",
        NULL);
    go_past(panel, OP_CARCDR, 1);
    check_sizes(panel, "anchors");
    assert_shows(panel, anchors, "⚓1");
    assert_shows(panel, anchors, "⚓2");
    assert_shows(panel, stack, "⚓2");
    assert_shows(panel, anchors, "((1 2) 3)");
    panel_destroy(panel);
}

static void in_a_loop(void **state) {
    (void)state;
    Panel *panel =
        open_program("loop.s", "count: [zerop2 [] [1- count] ifelse]\nmain: ['50 count]\n", NULL);
    go_to(panel, 100, 0.5);
    check_sizes(panel, "loop");
    assert_hides(panel, instructions, "no loop");
    assert_shows(panel, instructions, "nothing is fetched");
    panel_destroy(panel);
}

static void at_a_trap(void **state) {
    (void)state;
    Panel *panel = open_program("trap.s", "half: ['0 /]\nmain: ['(1 2) '7 half drop]\n", NULL);
    go_to(panel, UINT64_MAX, 1);
    check_sizes(panel, "trap");
    assert_shows(panel, narration, "Division by zero");
    assert_shows(panel, instructions, "trapped");
    panel_destroy(panel);
}

static void with_each_kind_of_object(void **state) {
    (void)state;
    static const char *const objects[][3] = {
        {"list", "(list 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20)", "9"},
        {"tree", "(let* ((a b (dup (list 'x 'y)))) (list a (cons 1 'tail) b))", "tail"},
        {"vector", "(vector 1.5 #\\a \"text\" (list 1 2) 5)", "\"text\""},
        {"table", "(table-set (table-set (make-table) 'one 1) 'two (list 2))", "two"},
        {"closure", "(defun adder (n) (lambda (x) (+ x n))) (adder (length (list 1 2)))",
         "closure"},
        {"bignum", "(* 123456789012345678 1000000000000)", "123456789012345678000"},
        {"forever", "(forever 'again)", "again"}};
    for (size_t i = 0; i < sizeof objects / sizeof objects[0]; i++) {
        Panel *panel = open_program("object.lisp", objects[i][1], NULL);
        go_to(panel, UINT64_MAX, 1);
        check_sizes(panel, objects[i][0]);
        assert_shows(panel, value, objects[i][2]);
        assert_shows(panel, value, "×1");
        panel_destroy(panel);
    }
}

static void with_overlays_and_errors(void **state) {
    (void)state;
    Panel *panel = open_file(NULL, NULL);
    check_sizes(panel, "examples");
    panel_open_example(panel, 0);
    type_keys(panel, " ?");
    check_sizes(panel, "help");
    panel_destroy(panel);
    panel = open_program("wrong.lisp",
                         ";;; Squares.\n\n(defun square (x)\n  (* x x))\n\n(square 3)\n", NULL);
    check_sizes(panel, "error");
    assert_shows(panel, body, "wrong.lisp:4:8: error");
    panel_destroy(panel);
}

static void with_the_longest_mnemonics(void **state) {
    (void)state;
    Panel *panel = open_program("wide.s",
                                "main: ['0 '1 '2 '3 '4 '5 '6 '7 '8 '9 '10 '11 '12 '13 '14 '15\n"
                                "  't [permute-ponmlkjihgfedcba permute-badcfehgjilknmpo\n"
                                "      'nil carcdr?] [] ifelse]\n",
                                NULL);
    go_past(panel, OP_PERMUTE_WIDE, 1);
    check_sizes(panel, "mnemonics");
    assert_shows(panel, stack, "permute-ponmlkjihgfedcba");
    assert_shows(panel, assembly, "permute-badcfehgjilknmpo");
    assert_shows(panel, instructions, "permute-badcfehgjilknmpo");
    panel_destroy(panel);
}

static void while_comparing_and_typing(void **state) {
    (void)state;
    Panel *panel = open_program(
        "ask.lisp", "(print (length (reverse '(1 2 3))))\n(princ \"名前は? \")\n(read-line)\n",
        NULL);
    type_keys(panel, "mpreset=tiny dcache.ways=2\r");
    press_key(panel, SDLK_END, 0);
    type_keys(panel, "Jaq");
    check_sizes(panel, "typing");
    press_key(panel, SDLK_ESCAPE, 0);
    type_keys(panel, "O");
    check_sizes(panel, "files");
    panel_destroy(panel);
}

static void with_long_and_odd_names(void **state) {
    (void)state;
    Buffer text = {0};
    buffer_add_text(&text, "(defun ");
    buffer_add_repeated(&text, 'f', 700);
    buffer_add_text(
        &text, " (a-variable-with-a-name-that-goes-on-and-on)\n (print (list \"\t\x1b[31m日本語\" "
               "a-variable-with-a-name-that-goes-on-and-on)))\n(");
    buffer_add_repeated(&text, 'f', 700);
    buffer_add_text(&text,
                    " '(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26))");
    Panel *panel =
        open_program("a-file-with-a-name-that-is-much-too-long-for-the-toolbar-or-any-pane.lisp",
                     text.bytes, NULL);
    for (uint64_t cycle = 0; cycle < 200; cycle += 7) {
        go_to(panel, cycle, 1);
        assert_tidy(panel, "names");
    }
    go_to(panel, UINT64_MAX, 1);
    check_sizes(panel, "names");
    buffer_free(&text);
    panel_destroy(panel);
}

static void throughout_every_example(void **state) {
    (void)state;
    Panel *panel = open_file(NULL, NULL);
    uint64_t samples = test_cases(6);
    for (size_t example = 0; example < example_count(); example++) {
        panel_open_example(panel, example);
        assert_true(panel_has_machine(panel));
        uint64_t length = debugger_furthest_cycle(panel->player.debugger);
        for (uint64_t sample = 0; sample <= samples; sample++) {
            go_to(panel, length * sample / samples, sample % 2 == 0 ? 1 : 0.5);
            move_mouse(panel, (Point){(double)(sample * 211 % 1280), (double)(example * 97 % 720)});
            assert_tidy(panel, subject_name(&panel->subject));
        }
    }
    panel_destroy(panel);
}

static uint32_t pick(uint64_t *seed, uint64_t count) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((*seed >> 33U) % count);
}

static void fidget(Panel *panel, uint64_t *seed) {
    const KeyBinding *binding = &key_bindings[pick(seed, KEYED_ACTION_COUNT)];
    int32_t key = binding->keys[binding->keys[SECOND_KEY] != 0 ? pick(seed, 2) : FIRST_KEY];
    Point point = {pick(seed, LAYOUT_WIDTH), pick(seed, LAYOUT_HEIGHT)};
    switch (pick(seed, 6)) {
    case 0:
        click_at(panel, point);
        break;
    case 1:
        move_mouse(panel, point);
        turn_wheel(panel, (int)pick(seed, 9) - 4);
        break;
    case 2:
        click_at(panel, (Point){point.x, box_middle(panel->track).y});
        break;
    default:
        press_binding(panel, key);
    }
    if (panel->overlay == OVERLAY_FILES) {
        press_binding(panel, KEY_ESCAPE); /* what the folders hold differs from run to run */
    }
    pass_time(panel, pick(seed, 2) * 0.03);
}

static void under_random_keys_and_clicks(void **state) {
    (void)state;
    static const char *const machines[] = {"rc=deferred", "preset=tiny", "preset=conventional",
                                           "rc=copy heap.cells=40"};
    for (uint64_t round = 0; round < test_cases(4); round++) {
        uint64_t seed = round;
        Panel *panel = open_file(NULL, machines[round % 4]);
        panel_open_example(panel, pick(&seed, example_count()));
        for (int step = 0; step < 60; step++) {
            fidget(panel, &seed);
            if (panel->player.phase == 1) {
                assert_tidy(panel, subject_name(&panel->subject));
            }
        }
        panel_destroy(panel);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_mid_roll),
        cmocka_unit_test(in_a_deep_recursion),
        cmocka_unit_test(on_other_machines),
        cmocka_unit_test(with_anchors_live),
        cmocka_unit_test(in_a_loop),
        cmocka_unit_test(at_a_trap),
        cmocka_unit_test(with_each_kind_of_object),
        cmocka_unit_test(with_overlays_and_errors),
        cmocka_unit_test(with_the_longest_mnemonics),
        cmocka_unit_test(while_comparing_and_typing),
        cmocka_unit_test(with_long_and_odd_names),
        cmocka_unit_test(throughout_every_example),
        cmocka_unit_test(under_random_keys_and_clicks),
    };
    return cmocka_run_group_tests(tests, rig_start, rig_stop);
}
