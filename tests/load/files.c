/* Config files, and outputs that are whole or absent. */
#include "tests/support/support.h"
#include "tools/load/config_file.h"
#include "tools/load/output.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static Config read_config(const char *bytes, size_t size) {
    Config config = config_default();
    assert_true(config_file_read("test.ini", bytes, size, &config, stderr));
    return config;
}

#define CONFIG_FROM(literal) read_config(literal, sizeof(literal) - 1)

static void keys_stand_whole_or_under_a_section(void **state) {
    (void)state;
    Config config = CONFIG_FROM("version = 1\npreset = baker\nrc=copy # why\n"
                                "  dstack.capacity = 9 ; indented\n[perm]\nwidth: 4");
    assert_int_equal(config.icache_size, 0);
    assert_int_equal(config.rc, RC_COPY);
    assert_int_equal(config.dstack_capacity, 9);
    assert_int_equal(config.perm_width, 4);
}

static void a_config_is_read_however_it_was_saved(void **state) {
    (void)state;
    assert_int_equal(CONFIG_FROM("\xef\xbb\xbfRC = Copy\r\n").rc, RC_COPY);
    assert_int_equal(CONFIG_FROM("# caf\xe9\r\f\rrc\t=\tcopy\r").rc, RC_COPY);
    assert_int_equal(CONFIG_FROM("rc\xc2\xa0=\xc2\xa0 copy").rc, RC_COPY);
    assert_int_equal(CONFIG_FROM("\xff\xfer\0c\0=\0c\0o\0p\0y\0").rc, RC_COPY);
    char long_comment[BUFSIZ];
    snprintf(long_comment, sizeof long_comment, "#%1000s\nrc=copy", "x");
    assert_int_equal(read_config(long_comment, strlen(long_comment)).rc, RC_COPY);
}

static void a_bad_config_names_its_line(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"\nrc = gc\n", "bad.ini:2:1: error: 'gc' is not a value of rc"},
        {"[perm]\n\n depth = 3\n", "bad.ini:3:2: error: unknown machine key 'perm.depth'"},
        {"rc = copy\nnonsense\n", "bad.ini:2:1: error: expected `key = value`"},
        {"[perm] width = 0\n", "bad.ini:1:8: error: '0' is not a value of perm.width"},
        {"[perm] width = 8\n[alu] nonsense\n", "bad.ini:2:7: error: expected `key = value`"},
        {"[perm\n", "bad.ini:1:1: error: expected `key = value`"},
        {"Preset = Bäker\n", "bad.ini:1:1: error: unknown preset 'Bäker'"},
        {"version = 3\n", "reads up to version 2"},
        {"rc = copy\npreset = baker\n", "put it before the other keys"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_file("bad.ini", cases[i][0]);
        assert_outcome(RONDO("run", "-e", "1", "--config", "bad.ini"), 1, "", cases[i][1]);
    }
    assert_outcome(RONDO("run", "-e", "1", "--config", "absent.ini"), 1, "", "absent.ini");
}

static void an_output_appears_only_when_committed(void **state) {
    (void)state;
    assert_int_equal(mkdir("folder", 0777), 0);
    write_file("folder/out", "old");
    assert_int_equal(chmod("folder/out", 0640), 0);
    Output output;
    assert_true(output_open(&output, "folder/out", stderr));
    fputs("new", output.stream);
    fflush(output.stream);
    assert_outcome(RUN("cat", "folder/out"), 0, "old", NULL);
    output_abandon(&output);
    assert_outcome(SHELL("ls -A folder; cat folder/out"), 0, "out\nold", NULL);
    assert_true(output_write("folder/out", "new", 3, stderr));
    assert_outcome(SHELL("ls -A folder; stat -c %a folder/out; cat folder/out"), 0, "out\n640\nnew",
                   NULL);
}

static void a_link_is_followed_and_stays(void **state) {
    (void)state;
    assert_int_equal(mkdir("links", 0777), 0);
    assert_int_equal(symlink("../target", "links/link"), 0);
    assert_true(output_write("links/link", "first", 5, stderr));
    assert_true(output_write("links/link", "second", 6, stderr));
    assert_outcome(SHELL("readlink links/link; cat target"), 0, "../target\nsecond", NULL);
}

static void streams_are_written_in_place(void **state) {
    (void)state;
    assert_outcome(SHELL("mkfifo fifo; \"$0\" config -o fifo & grep ^version fifo; test -p fifo"),
                   0, "version = 2\n", NULL);
    assert_outcome(
        SHELL("echo first >log; \"$0\" run -e 7 --stats-json /dev/stdout >>log; head -3 log"), 0,
        "first\n7\n{\n", NULL);
    assert_outcome(RONDO("config", "-o", "."), 1, "", "Is a directory");
}

static void a_key_may_share_the_line_of_its_section(void **state) {
    (void)state;
    Config config = CONFIG_FROM("[perm] width=8\n[dstack]capacity = 9 # ]\n[alu] ; float = 7\n");
    assert_int_equal(config.perm_width, 8);
    assert_int_equal(config.dstack_capacity, 9);
    assert_int_equal(config.alu_float, config_default().alu_float);
}

static void a_key_given_twice_warns(void **state) {
    (void)state;
    write_file("twice.ini", "perm.width = 4\nrc = copy\n[PERM]\nWidth = 8\n");
    Outcome outcome = SHELL("\"$0\" config --config twice.ini | grep ^perm.width");
    assert_contains(outcome.err, "twice.ini:4:1: warning: `PERM.Width` is given twice");
    assert_outcome(outcome, 0, "perm.width = 8\n", "twice.ini:1:1: note: it was given before");
    write_file("once.ini", "preset = tiny\nperm.width = 5\n");
    assert_outcome(
        SHELL("\"$0\" run -e 1 --config once.ini --config once.ini --set perm.width=6 2>&1"), 0,
        "1\n", NULL);
}

static void a_wrong_name_is_echoed_as_typed(void **state) {
    (void)state;
    assert_outcome(RONDO("config", "--preset", "bäker"), 2, "", "preset 'bäker';");
    assert_outcome(RONDO("config", "--set", "größe=1"), 2, "", "key 'größe';");
    assert_outcome(RONDO("config", "--set", "rc=\xc2\x9b\xff"), 2, "", "'\\u009b\\xff' is not");
    assert_outcome(RONDO("config", "--preset", "aäääääääääääääääääääääää"), 2, "",
                   "preset 'aääääääääääääääääääää';");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_stand_whole_or_under_a_section),
        cmocka_unit_test(a_config_is_read_however_it_was_saved),
        cmocka_unit_test(a_bad_config_names_its_line),
        cmocka_unit_test(an_output_appears_only_when_committed),
        cmocka_unit_test(a_link_is_followed_and_stays),
        cmocka_unit_test(streams_are_written_in_place),
        cmocka_unit_test(a_key_may_share_the_line_of_its_section),
        cmocka_unit_test(a_key_given_twice_warns),
        cmocka_unit_test(a_wrong_name_is_echoed_as_typed),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
