/* Every kind of text file, saved in every usual way, means what the clean one does, line for line.
 */
#include "asm/base/buffer.h"
#include "tests/support/support.h"

#include <string.h>

/* Each has a fault, or a trap, whose message shows that its lines were counted rightly. */
static const struct {
    const char *name;
    const char *text;
    const char *command; /* in which $1 is the file */
    int status;
    const char *out;
    const char *place;
} files[] = {
    {"a.lsp", "; café\n(defun f (x) (- x 1))\n(print (cons 'a (f -2)))\n\n(car (f 7))\n",
     "run \"$1\"", 3, "(a . -3)\n", "a.lsp:5"},
    {"A.CL", "; café\n(defun f (x) (* x x))\n(princ (list \"1\" (f -2)))\n\n(car (f 7))\n",
     "run --auto \"$1\"", 3, "(1 4)", "A.CL:5"},
    {"a.asm", "; café\nf: ['0 port!]\nmain: ['-65 neg f\n\n 'a 1+]\n", "run \"$1\"", 3, "A",
     "a.asm:5"},
    {"lisp", "; café\n(print 'a)\n\n\n(%op trap-index -1)\n", "run - <\"$1\"", 3, "a\n",
     "<stdin>:5"},
    {"assembly", "; café\nmain: ['65 '0 port!\n\n\n 'a 1+]\n", "run - <\"$1\"", 3, "A",
     "<stdin>:5"},
    {"a.ini", "# café\nrc = \"copy\"\n[perm]\nunit = 'serial'\nwidth = 4\n",
     "config --config \"$1\" | grep -E '^(rc|perm.[uw])'", 0,
     "rc = copy\nperm.unit = serial\nperm.width = 4\n", ""},
    {"b.ini", "# café\nrc = copy\n\n\nwidth = 4\n", "config --config \"$1\"", 1, "", "b.ini:5"},
    {"a.gdb", "# café\nassert 2 - -3 == 5\necho 5\nassert (eq 'nil nil)\nwhat\n",
     "debug -e 1 --batch -x \"$1\"", 1, "5\n", "a.gdb:5"},
    {"piped", "# café\nassert 2 - -3 == 5\necho 5\nassert (eq 'nil nil)\nwhat\n",
     "debug -e 1 < <(cat \"$1\")", 1, "5\n", "<stdin>:5"}};

static const char *const ways[] = {
    "cat",
    "printf '\\xef\\xbb\\xbf'; cat",
    "sed 's/$/\\r/' | iconv -f utf-8 -t utf-16",
    "iconv -f utf-8 -t utf-16be",
    "iconv -f utf-8 -t latin1",
    "sed 's/$/\\r/'",
    "tr '\\n' '\\r'",
    "tr ' ' '\\t'",
    "sed 's/^/\\f/; s/$/  /'",
    "head -c -1",
    "tr a-z A-Z",
    "sed \"s/'/’/g; s/-/−/g; s/ /\xc2\xa0/g; s/\\\"/“/; s/\\\"/”/\""};

static void the_way_of_saving_changes_nothing(void **state) {
    (void)state;
    assert_outcome(RUN("mkdir", "mes données"), 0, "", NULL);
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        write_file("clean", files[i].text);
        for (size_t way = 0; way < sizeof ways / sizeof *ways; way++) {
            Buffer script = {0};
            buffer_format(&script, "set 'mes données/%s'; (%s) <clean >\"$1\"; \"$0\" %s",
                          files[i].name, ways[way], files[i].command);
            Outcome outcome = SHELL(buffer_text(&script));
            if (outcome.status != files[i].status || strcmp(outcome.out, files[i].out) != 0 ||
                !strstr(outcome.err, files[i].place)) {
                fail_msg("%s\ngave status %d:\n%s%s", buffer_text(&script), outcome.status,
                         outcome.out, outcome.err);
            }
            outcome_free(&outcome);
            buffer_free(&script);
        }
    }
}

static void what_cannot_be_read_is_named(void **state) {
    (void)state;
    assert_outcome(RONDO("run", "-e", "(+ 1\xe2\x80\x8b 2)"), 1, "", "U+200B");
    assert_outcome(SHELL("printf 'echo 1\\n\\0\\0\\0\\0' | \"$0\" debug -e 1"), 1, "1\n",
                   "<stdin>:2: error: cannot read the commands: it is not text");
}

/* Never rewrite that file: it is here to show that later releases read what this one wrote. */
static void a_config_of_version_1_still_opens(void **state) {
    (void)state;
    assert_outcome(RUN("bash", "-c",
                       "comm -23 <(grep '^[a-u]' \"$1\" | sort) <(\"$0\" config --config \"$1\" | "
                       "sort); grep -c '^[a-u]' \"$1\"",
                       RONDO_BINARY, RONDO_SOURCE_DIR "/tests/hostile/version-1.ini"),
                   0, "19\n", "");
}

/* The counts are those of release 1.0.0. */
static void a_config_of_version_1_gives_the_cycles_that_it_gave(void **state) {
    (void)state;
    static const char program[] = RONDO_SOURCE_DIR "/firmware/examples/gcd.s";
    static const char stored[] = RONDO_SOURCE_DIR "/tests/hostile/version-1.ini";
    write_file("versionless.ini", "preset = tiny\n");
    const char *const cases[][2] = {{stored, "\"cycles\": 1271,"},
                                    {"versionless.ini", "\"cycles\": 625,"}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        Outcome outcome = RONDO("run", program, "--config", cases[i][0], "--stats-json", "-");
        assert_contains(outcome.out, cases[i][1]);
        assert_outcome(outcome, 0, NULL, NULL);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_way_of_saving_changes_nothing),
        cmocka_unit_test(what_cannot_be_read_is_named),
        cmocka_unit_test(a_config_of_version_1_still_opens),
        cmocka_unit_test(a_config_of_version_1_gives_the_cycles_that_it_gave),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
