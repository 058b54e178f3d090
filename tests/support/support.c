#include "tests/support/support.h"

#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { COMMAND_SECONDS = 300, OPEN_FOLDERS = 16, SHOWN_MAX = 2000 };

int scratch_enter(void **state) {
    const char *base = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/rondo-test-XXXXXX", base && *base ? base : "/tmp");
    if (!mkdtemp(path) || chdir(path) != 0) {
        return -1;
    }
    *state = getcwd(NULL, 0);
    return *state ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

int scratch_leave(void **state) {
    int failed = chdir("/") != 0 || nftw(*state, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return failed ? -1 : 0;
}

void write_bytes(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

void write_file(const char *path, const char *text) {
    write_bytes(path, text, strlen(text));
}

static char *read_and_close(FILE *file, size_t *size) {
    char *bytes = NULL;
    size_t count = 0;
    FILE *copy = open_memstream(&bytes, &count);
    assert_non_null(copy);
    rewind(file);
    char block[BUFSIZ];
    for (size_t got; (got = fread(block, 1, sizeof block, file)) > 0;) {
        fwrite(block, 1, got, copy);
    }
    assert_int_equal(fclose(copy), 0);
    fclose(file);
    if (size) {
        *size = count;
    }
    return bytes;
}

char *read_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        fail_msg("cannot read %s", path);
    }
    return read_and_close(file, size);
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

/* A sanitizer exits with 1, as bad input does, so the status cannot tell them apart. */
static void refuse_sanitizer_report(const char *const *arguments, const char *errors) {
    if (strstr(errors, "Sanitizer") || strstr(errors, ": runtime error: ")) {
        for (const char *const *argument = arguments; *argument; argument++) {
            fprintf(stderr, "%s ", *argument);
        }
        fprintf(stderr, "\ngave a sanitizer's report:\n%s", errors);
        fail();
    }
}

void prepare_child(void) {
    static const int numbers[] = {SIGINT, SIGQUIT, SIGHUP};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        signal(numbers[i], SIG_DFL);
    }
    alarm(COMMAND_SECONDS);
}

Outcome run_command(const char *input, const char *const *arguments) {
    FILE *streams[] = {tmpfile(), tmpfile(), tmpfile()};
    assert_true(streams[0] && streams[1] && streams[2]);
    fputs(input ? input : "", streams[0]);
    rewind(streams[0]);
    pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        for (int i = 0; i < 3; i++) {
            dup2(fileno(streams[i]), i);
        }
        prepare_child();
        execvp(arguments[0], (char *const *)arguments);
        perror(arguments[0]);
        _exit(127);
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    fclose(streams[0]);
    Outcome outcome = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                       read_and_close(streams[1], NULL), read_and_close(streams[2], NULL)};
    refuse_sanitizer_report(arguments, outcome.err);
    return outcome;
}

void outcome_free(Outcome *outcome) {
    free(outcome->out);
    free(outcome->err);
    *outcome = (Outcome){0};
}

/* In bytes. */
static size_t lines_in_common(const char *one, const char *other) {
    size_t length = 0;
    for (size_t i = 0; one[i] && one[i] == other[i]; i++) {
        length = one[i] == '\n' ? i + 1 : length;
    }
    return length;
}

void check_outcome(Outcome outcome, int status, const char *out, const char *err_part,
                   const char *file, int line) {
    bool right = outcome.status == status && (!out || strcmp(outcome.out, out) == 0) &&
                 (!err_part || strstr(outcome.err, err_part));
    if (!right) {
        size_t skipped = out ? lines_in_common(out, outcome.out) : 0;
        fprintf(stderr, "wanted status %d, output from byte %zu:\n%.*s\nand in the errors:\n%s\n",
                status, skipped, SHOWN_MAX, out ? out + skipped : "(any)",
                err_part ? err_part : "(any)");
        fprintf(stderr, "found status %d, output from there:\n%.*s\nand errors:\n%s\n",
                outcome.status, SHOWN_MAX, outcome.out + skipped, outcome.err);
    }
    outcome_free(&outcome);
    if (!right) {
        _fail(file, line);
    }
}

void check_contains(const char *text, const char *part, const char *file, int line) {
    if (!strstr(text, part)) {
        fprintf(stderr, "\"%s\" is not in:\n%s\n", part, text);
        _fail(file, line);
    }
}

void assert_generated(const char *document, const char *name, const char *text) {
    char path[PATH_MAX];
    char marker[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", RONDO_SOURCE_DIR, document);
    snprintf(marker, sizeof marker, "<!-- %s -->\n", name);
    char *whole = read_file(path, NULL);
    const char *start = strstr(whole, marker);
    const char *end = start ? strstr(start, "<!-- end -->") : NULL;
    start = end ? start + strlen(marker) : NULL;
    bool same = end && (size_t)(end - start) == strlen(text) && !strncmp(start, text, strlen(text));
    if (end && !same && getenv("RONDO_REGENERATE")) {
        FILE *file = fopen(path, "w");
        assert_non_null(file);
        fprintf(file, "%.*s%s%s", (int)(start - whole), whole, text, end);
        same = fclose(file) == 0;
    }
    free(whole);
    if (!same) {
        fail_msg("`%s` in %s has drifted; RONDO_REGENERATE=1 tests/run mends it", name, document);
    }
}

unsigned long test_cases(unsigned long usual) {
    const char *text = getenv("RONDO_TEST_CASES");
    const char *one_in = getenv("RONDO_TEST_ONE_IN");
    unsigned long divisor = one_in ? strtoul(one_in, NULL, 10) : 1;
    return text ? strtoul(text, NULL, 10) : divisor > 1 ? (usual + divisor - 1) / divisor : usual;
}
