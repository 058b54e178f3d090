/* Runs every target on its seeds, and on any inputs that are kept in findings/TARGET. */
#include "tests/fuzz/sandbox.h"
#include "tests/support/support.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    const Target *target;
    unsigned long seen;
    unsigned long tried;
    unsigned long accepted;
} Tally;

/* The first few, and then a sample. */
static void try_seed(void *context, Input seed) {
    Tally *tally = context;
    if (tally->seen++ < test_cases(8) || tally->seen % 8 == 0) {
        tally->tried++;
        tally->accepted += sandbox_run(tally->target, seed);
    }
}

static void replay_findings(const Target *target) {
    char path[PATH_MAX];
    int length =
        snprintf(path, sizeof path, "%s/tests/fuzz/findings/%s/", RONDO_SOURCE_DIR, target->name);
    DIR *folder = opendir(path);
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));) {
        if (entry->d_name[0] != '.') {
            size_t size = 0;
            snprintf(path + length, sizeof path - (size_t)length, "%s", entry->d_name);
            print_message("%s\n", path);
            char *bytes = read_file(path, &size);
            sandbox_run(target, (Input){bytes, size});
            free(bytes);
        }
    }
    if (folder) {
        closedir(folder);
    }
}

/* A target that refuses all its seeds would be fuzzed no deeper than its first check. */
static void seeds_and_findings_break_no_promise(void **state) {
    (void)state;
    for (const Target *target = targets; target->name; target++) {
        Tally tally = {.target = target};
        target->seed(try_seed, &tally);
        if (tally.accepted == 0 || tally.accepted < tally.tried / 4) {
            fail_msg("%s accepts %lu of %lu seeds", target->name, tally.accepted, tally.tried);
        }
        sandbox_run(target, (Input){"", 0});
        replay_findings(target);
    }
}

static bool accepts(const char *target, const char *text) {
    return sandbox_run(target_named(target), (Input){text, strlen(text)});
}

static void a_target_keeps_to_its_folder(void **state) {
    (void)state;
    assert_int_equal(mkdir("other", 0777), 0);
    write_file("other/part.s", "main: []");
    write_file("part.s", "main: []");
    assert_true(accepts("assembler", ".include \"part.s\""));
    assert_false(accepts("assembler", ".include \"other/part.s\""));
    assert_true(accepts("debugger", "save saved\n"));
    assert_false(accepts("debugger", "save other/saved\n"));
    assert_outcome(RUN("find", ".", "-type", "f"), 0, "./other/part.s\n", NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(seeds_and_findings_break_no_promise),
        cmocka_unit_test(a_target_keeps_to_its_folder),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
