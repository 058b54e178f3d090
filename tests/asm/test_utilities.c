#include "asm/syntax/report.h"
#include "asm/syntax/source.h"
#include "tests/asm/assembly.h"

#include <stdlib.h>

static void arena_memory_is_zeroed_aligned_and_distinct(void **state) {
    (void)state;
    Arena arena = {0};
    char *pieces[40];
    for (size_t i = 0; i < 40; i++) {
        size_t size = 1 + (i % 2 == 0 ? i * 3000 : i);
        pieces[i] = arena_allocate(&arena, size, 1);
        assert_int_equal((uintptr_t)pieces[i] % 16, 0);
        assert_true(pieces[i][0] == 0 && pieces[i][size - 1] == 0);
        memset(pieces[i], (int)i + 1, size);
    }
    for (size_t i = 0; i < 40; i++) {
        assert_int_equal(pieces[i][0], i + 1);
    }
    arena_free(&arena);
}

static void ask_too_much(void *arena) {
    arena_allocate(arena, SIZE_MAX / 2, 4);
}

static void survive_then_fail(void *arena) {
    assert_false(arena_guard(arena, ask_too_much, arena));
    assert_string_equal(arena_format(arena, "%d %s", 1, "more"), "1 more");
    ask_too_much(arena);
}

static void guards_nest(void **state) {
    (void)state;
    Arena arena = {0};
    assert_false(arena_guard(&arena, survive_then_fail, &arena));
    assert_null(arena.escape);
    arena_free(&arena);
}

static void lists_and_maps_keep_what_they_are_given(void **state) {
    (void)state;
    Arena arena = {0};
    LIST(char *) keys = {0};
    Map map = {0};
    for (int i = 0; i < 5000; i++) {
        char *key = arena_format(&arena, "%d", i);
        LIST_PUSH(&arena, &keys, key);
        assert_null(map_get(&map, key));
        map_set(&arena, &map, key, key);
    }
    map_set(&arena, &map, "7", keys.items[7]);
    assert_int_equal(map.count, 5000);
    for (size_t i = 0; i < keys.count; i++) {
        assert_ptr_equal(map_get(&map, keys.items[i]), keys.items[i]);
    }
    arena_free(&arena);
}

static void a_failed_buffer_stays_as_it_was(void **state) {
    (void)state;
    Buffer buffer = {0};
    buffer_add_text(&buffer, "kept");
    buffer_add_repeated(&buffer, 'x', SIZE_MAX / 2);
    buffer_add_text(&buffer, "lost");
    assert_true(buffer.failed);
    assert_string_equal(buffer_text(&buffer), "kept");
    buffer_free(&buffer);
}

static void control_characters_are_made_visible(void **state) {
    (void)state;
    static const char text[] = "é\x1b[2J\n\xc2\x9b\xff\xe2\x80\x8b";
    Buffer buffer = {0};
    buffer_add_visible(&buffer, text, sizeof text - 1);
    assert_string_equal(buffer_text(&buffer), "é\\x1b[2J\\n\\u009b\\xff\\u200b");
    buffer_free(&buffer);
}

static void a_report_shows_its_places(void **state) {
    (void)state;
    Workspace workspace = {0};
    const Source *source = source_from_text(&workspace, "a/b.lisp", "one\n\t\"é語\" x\x1b");
    report_error(&workspace, (Position){source, 2, 7}, "bad `%s`", "x\x1b");
    report_note(&workspace, (Position){source, 1, 1}, "see");
    report_help(&workspace, "mend it");
    report_warning(&workspace, (Position){0}, "odd");
    assert_string_equal(buffer_text(&workspace.messages.text), "a/b.lisp:2:7: error: bad `x\\x1b`\n"
                                                               "    2 |  \"é語\" x?\n"
                                                               "      |        ^\n"
                                                               "a/b.lisp:1:1: note: see\n"
                                                               "    1 | one\n"
                                                               "      | ^\n"
                                                               "  help: mend it\n"
                                                               "rondo: warning: odd\n");
    assert_string_equal(workspace.messages.first_message, "bad `x\\x1b`");
    assert_int_equal(workspace.messages.first_position.line, 2);
    workspace_free(&workspace);
}

static void reports_stay_short(void **state) {
    (void)state;
    Workspace workspace = {0};
    char *line = repeated("", "word ", 100000, "");
    const Source *source = source_from_text(&workspace, "long", line);
    for (int i = 0; i < 1000; i++) {
        report_error(&workspace, (Position){source, 1, 250001}, "wrong");
        report_help(&workspace, "right");
    }
    assert_int_equal(workspace.messages.errors, 1000);
    assert_true(workspace.messages.text.length < REPORTS_MAX * 300);
    assert_contains(buffer_text(&workspace.messages.text), "| ...word word");
    assert_contains(buffer_text(&workspace.messages.text), "further errors are not shown");
    free(line);
    workspace_free(&workspace);
}

static void the_nearest_name_is_suggested(void **state) {
    (void)state;
    static const char *const names[] = {"drop", "dup", "length", "lengths", "x"};
    static const char *const cases[][2] = {
        {"dupp", "dup"}, {"lenght", "length"}, {"dorp", "drop"}, {"y", ""}, {"append", ""}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Suggestion suggestion = {.wrong = cases[i][0]};
        for (size_t j = 0; j < sizeof names / sizeof *names; j++) {
            suggestion_offer(&suggestion, names[j]);
        }
        assert_string_equal(suggestion.best != NULL ? suggestion.best : "", cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arena_memory_is_zeroed_aligned_and_distinct),
        cmocka_unit_test(guards_nest),
        cmocka_unit_test(lists_and_maps_keep_what_they_are_given),
        cmocka_unit_test(a_failed_buffer_stays_as_it_was),
        cmocka_unit_test(control_characters_are_made_visible),
        cmocka_unit_test(a_report_shows_its_places),
        cmocka_unit_test(reports_stay_short),
        cmocka_unit_test(the_nearest_name_is_suggested),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
