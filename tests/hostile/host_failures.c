/* When the host fails a command, by a full disk, a closed pipe or a lack of memory, the command
 * says so, and each of its outputs is either as it was or whole. */
#include "asm/base/buffer.h"
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { OUTPUTS_MAX = 3 };

typedef struct {
    const char *arguments; /* for the shell */
    const char *outputs[OUTPUTS_MAX];
    bool prints;
} Command;

static const Command commands[] = {
    {"run p.lisp --config m.ini --stats --check", {NULL}, true},
    {"run p.elf --stats-json out/json --profile out/profile --folded out/folded",
     {"out/json", "out/profile", "out/folded"},
     true},
    {"run p.elf --vcd out/vcd --trace out/trace --range :60", {"out/vcd", "out/trace"}, true},
    {"run p.elf --snapshot out/snapshot", {"out/snapshot"}, true},
    {"run p.elf --regions out/regions --every 90 --intervals out/intervals",
     {"out/regions", "out/intervals"},
     true},
    {"run p.elf --svg out/svg", {"out/svg"}, true},
    {"sweep --collect plan --csv out/csv --svg out/svg", {"out/csv", "out/svg"}, false},
    {"sweep p.lisp --vary optimize=on,off -j 1 --csv -", {NULL}, true},
    {"run p.snapshot", {NULL}, true},
    {"run --auto -e '(defmacro m (x) `(list ,x)) (m 1)'", {NULL}, true},
    {"build p.lisp -o out/image", {"out/image"}, false},
    {"build p.lisp -S", {NULL}, true},
    {"build --emit ps -e '(list 1 2)' -o out/ps", {"out/ps"}, false},
    {"build --auto --emit linear -e '(defun f (x) (list x x))' -o out/linear",
     {"out/linear"},
     false},
    {"dis p.elf", {NULL}, true},
    {"dis p.elf -o out/assembly", {"out/assembly"}, false},
    {"config --config m.ini -o out/config", {"out/config"}, false},
    {"config", {NULL}, true},
    {"keys", {NULL}, true},
    {"--help", {NULL}, true},
    {"sweep p.elf --vary rc=copy,classic -j 1 --csv out/csv --svg out/svg",
     {"out/csv", "out/svg"},
     false},
    {"sweep p.elf --vary rc=copy,classic -j 2 --csv -", {NULL}, true},
    {"debug p.elf --batch -x saving", {"out/snapshot"}, true},
    {"debug p.elf <script", {NULL}, true},
#ifdef WITH_PANEL
    {"panel p.elf --cycle 150 --size 640x400 --screenshot out/png", {"out/png"}, false},
    {"panel p.elf --range 150:151 --size 640x400 --animation out/gif", {"out/gif"}, false},
#endif
    {0}};

static int set_up(void **state) {
    scratch_enter(state);
    write_file("p.lisp", "(defun twice (x) (let* ((a b (dup x))) (cons a b)))\n"
                         "(defun nest (n x) (if-zerop n (progn n x) (nest (1- n) (twice x))))\n"
                         "(%op port! (or (read-byte) 63) 0)\n"
                         "(values (nest 3 (vector 'a \"b\")) 1.5)\n");
    assert_int_equal(mkdir("out", 0777), 0);
    write_file("old", "old");
    write_file("m.ini", "rc = classic\n");
    /* A script, since the second of two -ex would save even where the first had failed. */
    write_file("saving", "goto 150\nsave out/snapshot\n");
    write_file("script", "break nest\ncontinue\nbacktrace\nstack\ndisplay x\nlist\ndisassemble\n"
                         "watch heap.allocations\ncontinue\nreverse-stepi\ninfo locals\n");
    assert_outcome(RONDO("build", "p.lisp", "-O0", "-o", "p.elf"), 0, "", NULL);
    assert_outcome(SHELL("\"$0\" sweep p.elf --vary rc=copy,classic --plan plan --parts 1 &&"
                         "\"$0\" sweep --from-plan plan --part 1"),
                   0, "", NULL);
    assert_outcome(SHELL("echo '*' | \"$0\" run p.elf --max-cycles 190 --snapshot p.snapshot"), 4,
                   "*", NULL);
    return 0;
}

static void make_old_outputs(const Command *command) {
    for (size_t i = 0; i < OUTPUTS_MAX && command->outputs[i]; i++) {
        write_file(command->outputs[i], "old");
    }
}

/* `form` has a %s for the command. */
static Outcome run_in(const char *form, const Command *command) {
    Buffer script = {0};
    const char *place = strstr(form, "%s");
    buffer_format(&script, "%.*s\"$0\" %s%s", (int)(place - form), form, command->arguments,
                  place + 2);
    make_old_outputs(command);
    Outcome outcome = run_command(
        "*\n", (const char *const[]){"bash", "-c", buffer_text(&script), RONDO_BINARY, NULL});
    buffer_free(&script);
    return outcome;
}

/* The same whenever it is whole: the host's own figures, which end the JSON, are left out. */
static uint64_t digest_of(const char *path) {
    size_t size = 0;
    char *bytes = read_file(path, &size);
    const char *host = strstr(bytes, "\"seconds\"");
    uint64_t digest = host && bytes[size - 2] != '}';
    for (const char *byte = bytes; byte < (host ? host : bytes + size); byte++) {
        digest = digest * 1000003 + (unsigned char)*byte;
    }
    free(bytes);
    return digest;
}

typedef struct {
    const Command *command;
    Outcome outcome;
    uint64_t digests[OUTPUTS_MAX];
} Usual;

static Usual run_unhindered(const char *form, const Command *command) {
    Usual usual = {command, run_in(form, command), {0}};
    if (usual.outcome.status != 0) {
        fail_msg("%s: %s", command->arguments, usual.outcome.err);
    }
    for (size_t i = 0; i < OUTPUTS_MAX && command->outputs[i]; i++) {
        usual.digests[i] = digest_of(command->outputs[i]);
        assert_true(usual.digests[i] != digest_of("old"));
    }
    return usual;
}

/* An output that is neither whole nor, if that is allowed, old; or NULL. Clears the folder, in
 * which there may be nothing else but a sweep's journal. */
static const char *spoilt_output(const Usual *usual, bool may_be_old) {
    const char *spoilt = NULL;
    for (size_t i = 0; i < OUTPUTS_MAX && usual->command->outputs[i]; i++) {
        const char *path = usual->command->outputs[i];
        uint64_t digest = digest_of(path);
        if (digest != usual->digests[i] && !(may_be_old && digest == digest_of("old"))) {
            spoilt = path;
        }
        remove(path);
    }
    remove("out/csv.partial");
    return remove("out") == 0 && mkdir("out", 0777) == 0 ? spoilt : "a file that is left behind";
}

static void assert_failed_cleanly(Outcome outcome, const Usual *usual, const char *cause,
                                  const char *hindrance) {
    const char *spoilt = spoilt_output(usual, true);
    if (outcome.status != 1 || !strstr(outcome.err, cause) || spoilt) {
        fail_msg("%s\nunder %s\ngave status %d, spoilt %s and said: %s", usual->command->arguments,
                 hindrance, outcome.status, spoilt ? spoilt : "nothing", outcome.err);
    }
    outcome_free(&outcome);
}

static void a_full_disk_or_a_closed_pipe_is_an_error(void **state) {
    (void)state;
    static const struct {
        const char *form;
        const char *cause;
        bool hits_files;
    } hindrances[] = {
        {"set -o pipefail; (ulimit -f 0; %s >/dev/null) 2>&1 | cat >&2", "File too large", true},
        {"%s >/dev/full", "No space left", false},
        {"exec 3> >(true); wait $!; %s >&3", "Broken pipe", false},
        {"%s >&-", "cannot write standard output", false}};
    for (const Command *command = commands; command->arguments; command++) {
        Usual usual = run_unhindered("%s", command);
        assert_null(spoilt_output(&usual, false));
        outcome_free(&usual.outcome);
        for (size_t i = 0; i < sizeof hindrances / sizeof *hindrances; i++) {
            if (hindrances[i].hits_files ? command->outputs[0] != NULL : command->prints) {
                assert_failed_cleanly(run_in(hindrances[i].form, command), &usual,
                                      hindrances[i].cause, hindrances[i].form);
            }
        }
    }
}

/* Returns whether the command failed. If it did not, it must have done all that it does, except
 * that the debugger may show a value as #<out of memory>. */
static bool survive(const Usual *usual, const char *form) {
    const Command *command = usual->command;
    Outcome outcome = run_in(form, command);
    if (outcome.status != 0) {
        assert_failed_cleanly(outcome, usual, "memory", form);
        return true;
    }
    const char *spoilt = spoilt_output(usual, false);
    bool admitted = strncmp(command->arguments, "debug", 5) == 0 && strstr(outcome.out, "memory>");
    if (spoilt || (strcmp(outcome.out, usual->outcome.out) != 0 && !admitted)) {
        fail_msg("%s\nunder %s\nsucceeded, but spoilt %s", command->arguments, form,
                 spoilt ? spoilt : "what it prints");
    }
    outcome_free(&outcome);
    return false;
}

#define PRELOAD "ASAN_OPTIONS=verify_asan_link_order=0 LD_PRELOAD=./allocator.so "

static unsigned long read_tally(void) {
    char *text = read_file("tally", NULL);
    unsigned long tally = strtoul(text, NULL, 10);
    free(text);
    return tally;
}

/* The debugger's core carries on after a failure, so a sample of its allocations proves little. */
static unsigned long stride_for(const Command *command, unsigned long tally) {
#ifndef SANITIZED
    if (strncmp(command->arguments, "debug", 5) == 0 || strstr(command->arguments, "--snapshot")) {
        return 1;
    }
#else
    (void)command;
#endif
    return 2 * tally / test_cases(6) | 1U;
}

/* RONDO_TEST_CASES=100000 tries every allocation: alone, and with all that follow it. */
static void a_failed_allocation_is_an_error(void **state) {
    (void)state;
    unsigned failures = 0;
    assert_outcome(RUN("ln", "-s", FAILING_ALLOCATOR, "allocator.so"), 0, "", NULL);
    for (const Command *command = commands; command->arguments; command++) {
        Usual usual = run_unhindered(PRELOAD "RONDO_FAIL_TALLY=tally %s", command);
        unsigned long tally = read_tally();
        unsigned long stride = stride_for(command, tally);
        for (unsigned long trial = 2 + stride / 2; trial < 2 * tally + 2; trial += stride) {
            char form[200];
            snprintf(form, sizeof form, PRELOAD "RONDO_FAIL_FIRST=%lu RONDO_FAIL_LAST=%lu %%s",
                     trial / 2, trial % 2 ? ~0UL : trial / 2);
            failures += survive(&usual, form);
        }
        outcome_free(&usual.outcome);
    }
    assert_true(failures > 0);
}

/* The default machine reserves more than this, and a small one less. */
static void a_limit_on_address_space_is_an_error(void **state) {
    (void)state;
#ifdef SANITIZED
    skip();
#endif
    assert_outcome(SHELL("ulimit -v 100000; \"$0\" run p.elf"), 1, "", "lower heap.cells");
    assert_outcome(SHELL("ulimit -v 100000; \"$0\" run p.elf --set heap.cells=999 "
                         "--set dstack.limit=999 --set istack.limit=999"),
                   0, NULL, NULL);
    assert_outcome(SHELL("ulimit -v 50000; head -c 60000000 /dev/zero | \"$0\" run -"), 1, "",
                   "out of memory");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_disk_or_a_closed_pipe_is_an_error),
        cmocka_unit_test(a_failed_allocation_is_an_error),
        cmocka_unit_test(a_limit_on_address_space_is_an_error),
    };
    return cmocka_run_group_tests(tests, set_up, scratch_leave);
}
