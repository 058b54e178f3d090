/* Parsing, help, and the manual's tables. */
#include "tests/support/support.h"
#include "tools/cli/tables.h"

#include <stdlib.h>

#define MANUAL "docs/command-line.md"

static void help_names_every_command_and_option(void **state) {
    (void)state;
    Outcome overview = RONDO("--help");
    assert_int_equal(overview.status, 0);
    assert_contains(overview.out, "examples:\n  rondo run -e '(+ 1 2)'\n");
    for (CommandName command = 0; command < COMMAND_COUNT; command++) {
        assert_contains(overview.out, command_table[command].summary);
        Outcome help = RONDO(command_table[command].name, "--help");
        for (const OptionInfo *option = option_table; option->name; option++) {
            if (option_serves(option, command)) {
                assert_contains(help.out, option->meaning);
            }
        }
        assert_outcome(RONDO("help", command_table[command].name), 0, help.out, NULL);
        outcome_free(&help);
    }
    outcome_free(&overview);
}

static void version_names_the_formats(void **state) {
    (void)state;
    Outcome version = RONDO("--version");
    assert_int_equal(version.status, 0);
    assert_int_equal(strncmp(version.out, "rondo 1.", strlen("rondo 1.")), 0);
    assert_contains(version.out, "timing model");
    outcome_free(&version);
}

static void bad_usage_says_what_would_be_right(void **state) {
    (void)state;
    assert_outcome(RUN(RONDO_BINARY), 2, "", "usage: rondo COMMAND");
    assert_outcome(RONDO("biuld"), 2, "", "did you mean `build`?");
    assert_outcome(RONDO("x.lisp"), 2, "", "`rondo run x.lisp`");
    assert_outcome(RONDO("run"), 2, "", "no file is named");
    assert_outcome(RONDO("run", "-e"), 2, "", "-e needs EXPR");
    assert_outcome(RONDO("run", "-e", "1", "--stat"), 2, "", "did you mean `--stats`?");
    assert_outcome(RONDO("run", "-e", "1", "--stats=yes"), 2, "", "takes no value");
    assert_outcome(RONDO("run", "-e", "1", "--csv", "x"), 2, "",
                   "of another command, such as `rondo sweep`");
    assert_outcome(RONDO("run", "-e", "1", "--engine", "slow"), 2, "", "takes fast|clock");
    assert_outcome(RONDO("run", "-e", "1", "--set", "rc=gc"), 2, "", "classic, deferred");
    assert_outcome(RONDO("run", "-e", "1", "--set", "width=4"), 2, "", "perm.width");
    assert_outcome(RONDO("run", "-e", "1", "--preset", "vax"), 2, "", "conventional");
    assert_outcome(RONDO("run", "-e", "1", "--range", "1:2"), 2, "", "needs --vcd or --trace");
    assert_outcome(RONDO("run", "-e", "1", "--trace", "-", "--range", "9:2"), 2, "", "FROM:TO");
    assert_outcome(RONDO("dis", "a.elf", "b.elf"), 2, "", "did not expect `b.elf`");
    assert_outcome(RONDO("build", "-e", "1"), 2, "", "-o OUT.elf");
    assert_outcome(RONDO("build", "-e", "1", "--pass", "x"), 2, "", "schedule");
    assert_outcome(RONDO("run", "--\033[2J"), 2, "", "`--\\x1b[2J`");
}

static void counts_are_whole_and_in_range(void **state) {
    (void)state;
    static const char *const wrong[] = {"", "-1", " 1", "x", "18446744073709551616", "2e19"};
    const char *end = NULL;
    uint64_t count = 0;
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        assert_false(parse_count(wrong[i], &end, &count));
    }
    assert_true(parse_count("25e3:", &end, &count));
    assert_int_equal(count, 25000);
    assert_string_equal(end, ":");
    assert_outcome(RONDO("run", "-e", "1", "--max-cycles", "1.5"), 2, "", "a whole number");
}

static void options_stand_anywhere_and_take_either_form(void **state) {
    (void)state;
    write_file("-odd.lisp", "(defun two () 2)");
    assert_outcome(RONDO("run", "--eval=(two)", "--engine=clock", "--", "-odd.lisp"), 0, "2\n",
                   NULL);
    assert_outcome(RONDO("run", "-e", "(print 1)", "-e", "-2"), 0, "1\n-2\n", NULL);
}

static void a_preset_comes_first_then_files_then_settings(void **state) {
    (void)state;
    write_file("machine.ini", "rc = copy\nperm.width = 5\n");
    Outcome outcome = RONDO("config", "--set", "perm.width=6", "--config", "machine.ini", "--set",
                            "preset=conventional");
    assert_contains(outcome.out, "\ncontrol = pc\n");
    assert_contains(outcome.out, "\nrc = copy\n");
    assert_contains(outcome.out, "\nperm.width = 6\n");
    write_file("saved.ini", outcome.out);
    assert_outcome(RONDO("config", "--config", "saved.ini"), 0, outcome.out, NULL);
    outcome_free(&outcome);
}

static void keys_lists_every_key_and_preset(void **state) {
    (void)state;
    Outcome keys = RONDO("keys");
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        assert_contains(keys.out, config_keys[i].name);
    }
    for (const ConfigPreset *preset = config_presets; preset->name; preset++) {
        assert_contains(keys.out, preset->meaning);
    }
    outcome_free(&keys);
}

static void the_panel_may_be_absent(void **state) {
    (void)state;
    assert_outcome(SHELL("cp \"$0\" lone && ./lone panel"), 1, "", "`rondo debug`");
}

static void check_table(const char *name, Buffer *table) {
    assert_generated(MANUAL, name, buffer_text(table));
    buffer_free(table);
}

static void the_manual_lists_the_commands(void **state) {
    (void)state;
    Buffer table = {0};
    buffer_add_text(&table, "| command | job |\n| --- | --- |\n");
    for (const CommandInfo *info = command_table; info < command_table + COMMAND_COUNT; info++) {
        buffer_format(&table, "| `rondo %s%s%s` | %s |\n", info->name, *info->operands ? " " : "",
                      info->operands, info->summary);
    }
    check_table("commands", &table);
}

static void the_manual_lists_the_options(void **state) {
    (void)state;
    Buffer table = {0};
    buffer_add_text(&table, "| option | commands | meaning |\n| --- | --- | --- |\n");
    for (const OptionInfo *option = option_table; option->name; option++) {
        buffer_format(&table, "| `%s%s%s%s", option->name, *option->other_name ? "`, `" : "",
                      option->other_name, *option->argument ? " " : "");
        for (const char *letter = option->argument; *letter; letter++) {
            buffer_format(&table, "%s%c", *letter == '|' ? "\\" : "", *letter);
        }
        buffer_add_text(&table, "` |");
        for (CommandName command = 0; command < COMMAND_COUNT; command++) {
            if (option_serves(option, command)) {
                buffer_format(&table, " %s", command_table[command].name);
            }
        }
        buffer_format(&table, " | %s |\n", option->meaning);
    }
    check_table("options", &table);
}

static void the_manual_lists_the_keys_and_presets(void **state) {
    (void)state;
    Buffer table = {0};
    Config usual = config_default();
    buffer_add_text(&table, "| key | default | values | meaning |\n| --- | --- | --- | --- |\n");
    for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
        char value[CONFIG_TEXT_SIZE];
        char range[BUFSIZ];
        config_text(&usual, key, value);
        config_describe_range(key, range, sizeof range);
        buffer_format(&table, "| `%s` | %s | %s | %s |\n", key->name, value, range, key->meaning);
    }
    buffer_add_text(&table, "\n| preset | meaning | keys |\n| --- | --- | --- |\n");
    for (const ConfigPreset *preset = config_presets; preset->name; preset++) {
        buffer_format(&table, "| `%s` | %s | %s |\n", preset->name, preset->meaning,
                      preset->settings);
    }
    check_table("keys", &table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(help_names_every_command_and_option),
        cmocka_unit_test(version_names_the_formats),
        cmocka_unit_test(bad_usage_says_what_would_be_right),
        cmocka_unit_test(counts_are_whole_and_in_range),
        cmocka_unit_test(options_stand_anywhere_and_take_either_form),
        cmocka_unit_test(a_preset_comes_first_then_files_then_settings),
        cmocka_unit_test(keys_lists_every_key_and_preset),
        cmocka_unit_test(the_panel_may_be_absent),
        cmocka_unit_test(the_manual_lists_the_commands),
        cmocka_unit_test(the_manual_lists_the_options),
        cmocka_unit_test(the_manual_lists_the_keys_and_presets),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
