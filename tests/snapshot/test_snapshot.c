#include "tests/debugger/subject.h"
#include "tools/debugger/core/explain.h"
#include "tools/debugger/core/resume.h"
#include "tools/inspect/print.h"

#include <stdlib.h>
#include <zlib.h>

enum { RUN_LIMIT = 100000, HEADER_BYTES = 16, CHECKSUM_AT = 12, SECTION_HEADER_BYTES = 16 };

static Debugger *save_and_resume(Debugger *debugger) {
    char why[WHY_SIZE];
    Snapshot *snapshot = NULL;
    if (!debugger_save(debugger, "state", why, sizeof why) ||
        !(snapshot = snapshot_load("state", why, sizeof why))) {
        fail_msg("at cycle %u: %s", (unsigned)debugger_cycle(debugger), why);
    }
    Debugger *resumed = debugger_resume(snapshot, why, sizeof why);
    debugger_forgo_timeline(resumed);
    return resumed;
}

static void any_cycle_resumes_to_the_same_ending(void **state) {
    (void)state;
    for (uint64_t number = 1; number <= test_cases(12); number++) {
        uint64_t seed = number;
        Subject subject;
        subject_open_random(&subject, &seed);
        debugger_forgo_timeline(subject.debugger);
        uint32_t end = (uint32_t)subject_straight(&subject, RUN_LIMIT)->state.clock;
        for (uint32_t trial = 0; trial < 8; trial++) {
            uint32_t cycle = trial < 2 ? trial * end : random_below(&seed, end);
            debugger_goto(subject.debugger, cycle);
            Debugger *resumed = save_and_resume(subject.debugger);
            assert_int_equal(debugger_cycle(subject.debugger), cycle);
            assert_as_if_straight(&subject);
            assert_same_machine(debugger_machine(resumed), subject.straight);
            Debugger *again = save_and_resume(resumed);
            debugger_goto(again, end);
            assert_same_machine(debugger_machine(again), subject_straight(&subject, end));
            assert_int_equal(debugger_transcript(again).line_open,
                             subject.printed.length > 0 &&
                                 subject.printed.bytes[subject.printed.length - 1] != '\n');
            debugger_goto(again, 0);
            assert_true(debugger_cycle(again) <= cycle);
            debugger_destroy(again);
            debugger_destroy(resumed);
        }
        subject_close(&subject);
    }
}

static void mend_checksum(char *file, size_t size) {
    uint32_t sum = (uint32_t)crc32_z(0, (Bytef *)file + HEADER_BYTES, size - HEADER_BYTES);
    memcpy(file + CHECKSUM_AT, &sum, sizeof sum);
}

static char *find_section(char *file, const char *name, uint64_t *size) {
    for (char *at = file + HEADER_BYTES;; at += SECTION_HEADER_BYTES + *size) {
        memcpy(size, at + sizeof *size, sizeof *size);
        if (strncmp(at, name, sizeof *size) == 0) {
            return at + SECTION_HEADER_BYTES;
        }
    }
}

static char *busy_snapshot(const char *settings, uint32_t percent, size_t *size) {
    char why[WHY_SIZE];
    Subject subject;
    subject_open(&subject, "busy.lisp", busy_program, settings, busy_input);
    debugger_goto(subject.debugger,
                  subject_straight(&subject, UINT64_MAX)->state.clock * percent / 100);
    assert_true(debugger_save(subject.debugger, "state", why, sizeof why));
    subject_close(&subject);
    return read_file("state", size);
}

static void assert_refused(const char *file, size_t size, const char *cause) {
    char why[WHY_SIZE];
    assert_null(snapshot_decode(file, size, why, sizeof why));
    assert_contains(why, cause);
}

static void damage_is_refused(void **state) {
    (void)state;
    size_t size = 0;
    char *file = busy_snapshot("heap.cells=500", 60, &size);
    assert_refused("(+ 1 2)", 7, "not a snapshot");
    assert_refused(file, 10, "cut short");
    assert_refused(file, size - 1, "checksum");
    file[size / 2] ^= 1;
    assert_refused(file, size, "checksum");
    file[size / 2] ^= 1;
    file[8] = 99;
    assert_refused(file, size, "version 99");
    file[8] = SNAPSHOT_FORMAT_VERSION;
    uint64_t length = 0;
    Cell cell;
    char *at = find_section(file, "cells", &length);
    for (memcpy(&cell, at, sizeof cell); cell_state(&cell) != CELL_CONS;
         memcpy(&cell, at, sizeof cell)) {
        at += sizeof cell;
    }
    ++*at;
    mend_checksum(file, size);
    assert_refused(file, size, "counts do not agree");
    mend_checksum(file, size - 1);
    assert_refused(file, size - 1, "cut short");
    free(file);
}

/* Small changes, mostly where there is something other than zero, get furthest. */
static void mutate(char *file, uint64_t *seed) {
    static const char *const names[] = {
        "state",  "state",    "config", "dstack", "istack", "origins", "anchors", "icache",
        "dcache", "farcells", "cycle",  "cells",  "cells",  "cells",   "cells",   "cells"};
    uint64_t size = 0;
    uint32_t choice = random_below(seed, sizeof names / sizeof *names);
    char *section = find_section(file, names[choice], &size);
    char *at = section;
    for (int tries = 0; size > 0 && tries < 20; tries++) {
        at = section + random_below(seed, (uint32_t)size);
        if (choice < 3 ? *at >= '0' && *at <= '9' : *at != 0 || random_below(seed, 12) == 0) {
            break;
        }
    }
    if (size > 0) {
        *at = (char)(choice < 3 ? '0' + (int)random_below(seed, 10)
                                : *at ^ 1 << random_below(seed, 8));
    }
}

/* What is accepted must run alike on both engines, and come only to states that are accepted. */
static void run_forged(const char *file, size_t size, Snapshot *snapshot) {
    char why[WHY_SIZE];
    Snapshot *clocked = snapshot_decode(file, size, why, sizeof why);
    Debugger *debugger = debugger_resume(snapshot, why, sizeof why);
    const Machine *machine = debugger_machine(debugger);
    for (uint32_t i = 0; i < machine->state.dstack.depth; i++) {
        print_word_briefly(why, sizeof why, machine, machine->dstack[i]);
    }
    explain_clock(machine, why);
    debugger_forgo_timeline(debugger);
    debugger_goto(debugger, debugger_cycle(debugger) + 5000);
    Debugger *other = debugger_resume(clocked, why, sizeof why);
    debugger_set_engine(other, ENGINE_CLOCK);
    debugger_goto(other, debugger_cycle(debugger));
    assert_same_machine(machine, debugger_machine(other));
    debugger_destroy(save_and_resume(debugger));
    debugger_destroy(debugger);
    debugger_destroy(other);
}

static void a_forged_state_is_refused_or_harmless(void **state) {
    (void)state;
    static const char *const machines[] = {"heap.cells=400", "preset=tiny heap.cells=400",
                                           "control=pc rc=copy heap.cells=900"};
    unsigned accepted = 0;
    unsigned refused = 0;
    for (uint64_t number = 0; number < test_cases(3); number++) {
        uint64_t seed = number;
        size_t size = 0;
        char *original = busy_snapshot(machines[number % 3], random_below(&seed, 100), &size);
        char *file = malloc(size);
        for (int trial = 0; trial < 100; trial++) {
            char why[WHY_SIZE];
            memcpy(file, original, size);
            for (uint32_t changes = random_below(&seed, 2); changes < 2; changes++) {
                mutate(file, &seed);
            }
            mend_checksum(file, size);
            Snapshot *snapshot = snapshot_decode(file, size, why, sizeof why);
            accepted += snapshot != NULL;
            refused += snapshot == NULL;
            if (snapshot) {
                run_forged(file, size, snapshot);
            }
        }
        free(file);
        free(original);
    }
    assert_true(accepted > 20 && refused > 20);
}

/* Neither the input nor the sparse file is ever read, or takes any room. */
static void the_limit_on_size_is_named(void **state) {
    (void)state;
    char why[WHY_SIZE];
    size_t size = 0;
    char *file = busy_snapshot("", 50, &size);
    Snapshot *snapshot = snapshot_decode(file, size, why, sizeof why);
    Buffer out = {0};
    snapshot->input_size = SNAPSHOT_BYTES_MAX;
    assert_false(snapshot_encode(snapshot, &out, why, sizeof why));
    assert_contains(why, "a snapshot may have at most 4294967295 bytes");
    assert_outcome(SHELL("truncate -s 4294967296 state; \"$0\" run state"), 1, "",
                   "at most 4294967295 bytes, and this one has 4294967296");
    buffer_free(&out);
    snapshot_free(snapshot);
    free(file);
}

static const char busy_ending[] =
    "1380000000000000000000\n(12.5 11.5 10.5 9.5 8.5 7.5 6.5 5.5 4.5 3.5 2.5 1.5)\n";

/* The fixture is the busy program, stopped in mid-instruction. It is never to be made again. */
static void a_snapshot_of_version_1_still_opens(void **state) {
    (void)state;
    Outcome outcome = RONDO("run", RONDO_SOURCE_DIR "/tests/snapshot/version-1.snapshot", "--check",
                            "--stats-json", "-");
    assert_contains(outcome.out, "\"cycles\": 5132,"); /* as on the release */
    assert_contains(outcome.out, busy_ending);
    assert_contains(outcome.out, "(a b) c (a b) (a b))\n");
    assert_outcome(outcome, 0, NULL, NULL);
}

static void run_saves_and_resumes(void **state) {
    (void)state;
    write_file("busy.lisp", busy_program);
    write_file("input", busy_input);
    Outcome outcome =
        SHELL("set -e; \"$0\" run busy.lisp --stats-json whole.json <input >whole\n"
              "end=$(\"$0\" debug busy.lisp --batch -ex c -ex 'p $cycle' <input |\n"
              "  sed -n 's/^$cycle = //p')\n"
              "for part in 3 10 15 19; do\n"
              "  \"$0\" run busy.lisp --max-cycles $((end * part / 20)) --snapshot one \\\n"
              "    <input >parts 2>/dev/null || test $? = 4\n"
              "  \"$0\" run one --max-cycles $((end * part / 20 + 77)) --snapshot two \\\n"
              "    >>parts 2>/dev/null || test $? = 4\n"
              "  \"$0\" run two --stats-json parts.json >>parts\n"
              "  cmp whole parts\n"
              "  diff <(grep -v seconds whole.json) <(grep -v seconds parts.json)\n"
              "done; cat whole");
    assert_contains(outcome.out, busy_ending);
    assert_outcome(outcome, 0, NULL, NULL);
    assert_outcome(RONDO("run", "two", "--set", "rc=copy"), 2, "", "its own program and machine");
    assert_outcome(RONDO("run", "two", "--snapshot", "two"), 2, "", "would be overwritten");
    assert_outcome(RONDO("run", "two", "--snapshot", "no/such"), 1, "", "cannot write no/such");
    assert_outcome(SHELL("head -c 900 two >cut; \"$0\" debug cut"), 1, "", "cannot resume cut: ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_cycle_resumes_to_the_same_ending),
        cmocka_unit_test(damage_is_refused),
        cmocka_unit_test(a_forged_state_is_refused_or_harmless),
        cmocka_unit_test(the_limit_on_size_is_named),
        cmocka_unit_test(a_snapshot_of_version_1_still_opens),
        cmocka_unit_test(run_saves_and_resumes),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
