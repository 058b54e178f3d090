/* Names from a program stay text, wherever they go. No source may hold a control character, but an
 * image and a file's name may. */
#include "asm/base/buffer.h"
#include "isa/elf_image.h"
#include "tests/support/support.h"

#include <stdlib.h>

/* The name of every file, function, variable and symbol in the image. */
#define NAME "=\x1b[2J\n\xc2\x9b\xff<&\",;)"
#define STAND_IN "qqqqqqqqqqqqqqq"

static int set_up(void **state) {
    _Static_assert(sizeof NAME == sizeof STAND_IN, "one overwrites the other");
    scratch_enter(state);
    write_file(STAND_IN, "(defun " STAND_IN " (" STAND_IN ")\n"
                         "  (if (%op port@ 2) (cons " STAND_IN " #\"\\x1b;\") " STAND_IN "))\n"
                         "(values (" STAND_IN " '" STAND_IN "))");
    assert_outcome(RONDO("build", STAND_IN, "-O0", "-o", "built.elf"), 0, "", NULL);
    char why[256];
    size_t size = 0;
    void *file = read_file("built.elf", &size);
    Image image;
    assert_true(image_from_elf(file, size, &image, why, sizeof why));
    free(file);
    for (char *text = image.strings; text < image.strings + image.strings_size; text++) {
        if (strncmp(text, STAND_IN, strlen(STAND_IN)) == 0) {
            bool in_source = text[strlen(STAND_IN)] != '\0'; /* whose lines must stay */
            memcpy(text, NAME, in_source ? strcspn(NAME, "\n") : sizeof NAME - 1);
        }
    }
    assert_true(image_to_elf(&image, &file, &size, why, sizeof why));
    write_bytes(NAME ".elf", file, size);
    free(file);
    image_free(&image);
    write_file(NAME ".lisp", "(list 'a\n  b)");
    write_file(NAME ".s", "main: ['a]");
    return 0;
}

static void assert_plain(const char *text, const char *command) {
    for (const char *at = text; *at; at++) {
        if (strchr("\x1b\x9b\xff", *at) || (at[0] == 'J' && at[1] == '\n')) {
            fail_msg("%s lets byte %#x through, after: %.*s", command, (unsigned char)*at,
                     (int)(at - text), text);
        }
    }
}

static void no_output_carries_a_raw_name(void **state) {
    (void)state;
    static const struct {
        const char *command; /* in which $1 is the name */
        bool shows_it;
    } cases[] = {
        {"run \"$1.elf\" --trace out >/dev/null; cat out", true},
        {"run \"$1.elf\" --profile out >/dev/null; callgrind_annotate --auto=no out", true},
        {"run \"$1.elf\" --folded out >/dev/null; cat out", true},
        {"run \"$1.elf\" --vcd out >/dev/null; vcd2fst out out.fst && cat out", false},
        {"run \"$1.elf\" --stats --stats-json out >/dev/null; cat out", false},
        {"run \"$1.elf\" --max-cycles 70", true},
        {"run \"$1.lisp\"", true},
        {"run \"$1.absent\"", true},
        {"run -e 1 --set \"$1=1\"; \"$0\" run \"--$1\"; \"$0\" \"$1\"", true},
        {"run -e 1 --config \"$1.lisp\"", true},
        {"run -e 1 --trace \"$1/absent\"", true},
        {"dis \"$1.elf\" | tr -d '\\n' # a symbol between bars may span lines", true},
        {"build \"$1.s\" -S", false},
        {"build \"$1.s\" --emit ps -o out && gs -q -dNODISPLAY -dBATCH out && cat out", false},
        {"sweep \"$1.elf\" \"$1.lisp\" --vary rc=copy,classic --csv - --svg out; xmllint out",
         true},
        {"debug \"$1.elf\" --batch -ex 'b 2' -ex c -ex bt -ex stack -ex 'info locals' -ex list "
         "-ex disas -ex 'tick 9' -ex 'complete b ' -ex 'info break' -ex c -x \"$1.lisp\"",
         true}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Buffer script = {0};
        buffer_format(&script, "exec 2>&1; \"$0\" %s", cases[i].command);
        Outcome outcome = RUN("bash", "-c", buffer_text(&script), RONDO_BINARY, NAME);
        assert_plain(outcome.out, cases[i].command);
        assert_contains(outcome.out, cases[i].shows_it ? "[2" : "\n");
        outcome_free(&outcome);
        buffer_free(&script);
    }
}

/* Into a file or a pipe they go as they are, since that is what Common Lisp prints. */
static void results_are_escaped_only_for_a_terminal(void **state) {
    (void)state;
    write_file("escape.s", "main: ['#\"a\\x1b;\\x9;b\\xa;\"]");
    assert_outcome(RONDO("run", "escape.s"), 0, "\"a\x1b\tb\n\"\n", "");
    assert_outcome(SHELL("rondo=$0 script -qec '\"$rondo\" run escape.s' /dev/null"), 0,
                   "\"a\\x1b\tb\r\n\"\r\n", "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_output_carries_a_raw_name),
        cmocka_unit_test(results_are_escaped_only_for_a_terminal),
    };
    return cmocka_run_group_tests(tests, set_up, scratch_leave);
}
