/* The routes that tiles take, found from runs of the real machine. */
#include "tests/panel/rig.h"

static void add_place(Buffer *text, int place) {
    static const char *const names[] = {"unit", "code", "garbage"};
    if (place < 0) {
        buffer_add_text(text, names[-place - 1]);
    } else {
        buffer_format(text, "%d", place + 1);
    }
}

/* `routes` has FROM>TO for each tile that the last instruction moves, with registers from 1. */
static void expect_routes(const char *code, const char *settings, const char *routes) {
    Buffer text = {0};
    buffer_format(&text, "main: [%s]", code);
    Panel *panel = open_program("moves.s", text.bytes, settings);
    go_to(panel, UINT64_MAX, 1);
    assert_int_equal(panel_machine(panel)->state.status, MACHINE_HALTED);
    const Move *move = &panel->player.trail.moves[0];
    buffer_truncate(&text, 0);
    for (const Route *route = move->routes; route < move->routes + move->route_count; route++) {
        if (route->from != route->to) {
            buffer_add_text(&text, text.length > 0 ? " " : "");
            add_place(&text, route->from);
            buffer_add_byte(&text, '>');
            add_place(&text, route->to);
        }
    }
    assert_string_equal(buffer_text(&text), routes);
    buffer_free(&text);
    panel_destroy(panel);
}

static void permutations_carry_each_tile_to_its_register(void **state) {
    (void)state;
    expect_routes("'a 'b 'c 'd roll3", NULL, "3>1 1>2 2>3");
    expect_routes("'a 'b 'c 'd roll4-2", NULL, "3>1 4>2 1>3 2>4");
    expect_routes("'a 'b 'c permute-cba", NULL, "3>1 1>3");
    expect_routes("'7 '7 '7 roll3", NULL, "3>1 1>2 2>3");
}

static void dup_splits_and_drop_discards(void **state) {
    (void)state;
    expect_routes("'a 'b dup", NULL, "1>2 2>3");
    expect_routes("'1 'nil cons dup", NULL, "1>2");
    expect_routes("'a 'a drop", NULL, "2>1 1>garbage");
}

static void operands_merge_in_the_unit(void **state) {
    (void)state;
    expect_routes("'a '1 '1 *", NULL, "unit>1 3>2 1>unit 2>unit");
    expect_routes("'1 '2 l<", NULL, "unit>1 1>2 2>3");
    expect_routes("'1 '2 cons carcdr", NULL, "unit>1 unit>2 1>unit");
    expect_routes("'#(4 5) '1 vref", NULL, "2>1 unit>2 1>unit");
    expect_routes("'1 '2 '3 '4 pair+2", "alu.latch=0", "unit>1 unit>2 1>unit 2>unit 3>unit 4>unit");
}

static void constants_and_tests_belong_to_the_code(void **state) {
    (void)state;
    expect_routes("'a 'a", NULL, "code>1 1>2");
    expect_routes("'a 'nil ['b] [] ifelse", NULL, "2>1 1>code");
}

static void tiles_that_pass_each_other_have_different_lanes(void **state) {
    (void)state;
    Panel *panel = open_program("lanes.s", "main: ['z 'a 'b 'c 'd permute-dcba]", NULL);
    go_to(panel, UINT64_MAX, 1);
    const Move *move = &panel->player.trail.moves[0];
    assert_int_equal(move->lanes, 4);
    for (unsigned i = 0; i < 4; i++) {
        assert_true(move->routes[i].narrow);
        assert_int_equal(move->routes[i].lane, i);
    }
    assert_false(move->routes[4].narrow);
    panel_destroy(panel);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(permutations_carry_each_tile_to_its_register),
        cmocka_unit_test(dup_splits_and_drop_discards),
        cmocka_unit_test(operands_merge_in_the_unit),
        cmocka_unit_test(constants_and_tests_belong_to_the_code),
        cmocka_unit_test(tiles_that_pass_each_other_have_different_lanes),
    };
    return cmocka_run_group_tests(tests, rig_start, rig_stop);
}
