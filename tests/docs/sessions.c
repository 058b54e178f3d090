/* Follows pages of the manual as their reader would, from top to bottom.
 *
 * A fenced listing whose first line is "; NAME.s" or "; NAME.lisp" is saved under that name. In a
 * block marked `console`, a line that begins "$ " is a shell command, and one that begins with a
 * prompt of Rondo's is typed to that command. The other lines are what it must print, on either
 * stream, where "..." stands for any text. */
#include "asm/base/buffer.h"
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const prompts[] = {"(rondo) ", "> "};

typedef struct {
    const char *page;
    unsigned commands; /* how many it has at least, so that a change of markup cannot skip them */
} Page;

typedef struct {
    const char *command; /* NULL before the first */
    Buffer input;
    Buffer expected;
    unsigned count;
    unsigned failures;
} Session;

static bool matches(const char *pattern, const char *text) {
    static const char gap[] = "...";
    const char *first_gap = strstr(pattern, gap);
    if (first_gap == NULL) {
        return strcmp(pattern, text) == 0;
    }
    size_t length = (size_t)(first_gap - pattern);
    if (strncmp(pattern, text, length) != 0) {
        return false;
    }
    for (const char *rest = text + length; *rest != '\0'; rest++) {
        if (matches(first_gap + strlen(gap), rest)) {
            return true;
        }
    }
    return false;
}

/* The rest of the line, or NULL if it does not begin so. */
static const char *after(const char *line, const char *start) {
    return strncmp(line, start, strlen(start)) == 0 ? line + strlen(start) : NULL;
}

static void finish_command(Session *session) {
    if (session->command == NULL) {
        return;
    }
    Outcome outcome =
        run_command(buffer_text(&session->input),
                    (const char *const[]){"bash", "-c", "PATH=${0%/*}:$PATH; eval \"$1\" 2>&1",
                                          RONDO_BINARY, session->command, NULL});
    if (!matches(buffer_text(&session->expected), outcome.out)) {
        fprintf(stderr, "$ %s\nThe page shows:\n%sIt prints:\n%s\n", session->command,
                buffer_text(&session->expected), outcome.out);
        session->failures++;
    }
    outcome_free(&outcome);
    buffer_free(&session->input);
    buffer_free(&session->expected);
    *session = (Session){.count = session->count + 1, .failures = session->failures};
}

static void take_line(Session *session, const char *line) {
    if (after(line, "$ ") != NULL) {
        finish_command(session);
        session->command = after(line, "$ ");
        return;
    }
    assert_non_null(session->command);
    for (size_t i = 0; i < sizeof prompts / sizeof *prompts; i++) {
        if (after(line, prompts[i]) != NULL) {
            buffer_format(&session->input, "%s\n", after(line, prompts[i]));
            return;
        }
    }
    buffer_format(&session->expected, "%s\n", line);
}

/* Each line of `block` ends in a newline. */
static void play(Session *session, char *block) {
    for (char *line = strsep(&block, "\n"); block != NULL; line = strsep(&block, "\n")) {
        take_line(session, line);
    }
    finish_command(session);
}

static void save_if_named(const char *block) {
    char name[64];
    char extension[8];
    char end = '\0';
    if (sscanf(block, "; %50[a-z0-9-].%7[a-z]%c", name, extension, &end) == 3 && end == '\n') {
        Buffer path = {0};
        buffer_format(&path, "%s.%s", name, extension);
        write_file(buffer_text(&path), block);
        buffer_free(&path);
    }
}

static void follow(Page page) {
    static const char fence[] = "\n```";
    char *text = read_file(page.page, NULL);
    Session session = {0};
    for (char *next = strstr(text, fence); next != NULL; next = strstr(next, fence)) {
        next += strlen(fence);
        const char *language = strsep(&next, "\n");
        assert_non_null(next);
        char *block = next;
        char *end = strstr(block, fence);
        assert_non_null(end);
        end[1] = '\0';
        next = end + strlen(fence);
        if (strcmp(language, "console") == 0) {
            play(&session, block);
        } else {
            save_if_named(block);
        }
    }
    free(text);
    assert_int_equal(session.failures, 0);
    assert_true(session.count >= page.commands);
}

#define DOCS RONDO_SOURCE_DIR "/docs/"

static void the_tutorial_and_its_answers_are_right(void **state) {
    (void)state;
    follow((Page){DOCS "tutorial.md", 30});
}

static void the_reference_pages_sessions_are_right(void **state) {
    (void)state;
    assert_int_equal(symlink(RONDO_SOURCE_DIR "/firmware", "firmware"), 0);
    follow((Page){DOCS "linear-lisp.md", 1});
    follow((Page){DOCS "timing.md", 1});
    follow((Page){DOCS "compiler.md", 2});
    follow((Page){DOCS "debugger.md", 1});
    follow((Page){DOCS "repl.md", 2});
    follow((Page){DOCS "measuring.md", 12});
}

static void a_gap_stands_for_any_text_and_the_rest_must_be_exact(void **state) {
    (void)state;
    assert_true(matches("a\n...\nd\n", "a\nb\nc\nd\n"));
    assert_true(matches("...\nc\n...\n", "c\nb\nc\nd\n"));
    assert_false(matches("a\n...\nd\n", "a\nb\nc\nd\ne\n"));
    assert_false(matches("56 cycles\n...\n", "57 cycles\nb\n"));
    assert_false(matches("", "an error\n"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_gap_stands_for_any_text_and_the_rest_must_be_exact),
        cmocka_unit_test(the_tutorial_and_its_answers_are_right),
        cmocka_unit_test(the_reference_pages_sessions_are_right),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
