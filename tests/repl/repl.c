/* `rondo repl` on a pipe. tests/debugger/test_keyboard.c has it on a terminal. */
#include "asm/base/buffer.h"
#include "tests/support/support.h"
#include "tools/repl/balance.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Under the audit, which also checks the heap that the host has filled. */
#define REPL(input, ...)                                                                           \
    run_command(input, (const char *const[]){RONDO_BINARY, "repl", "--check", __VA_ARGS__, NULL})
#define LINEAR(input) REPL(input, "--")
#define COMMON(input) REPL(input, "--auto")

/* Only the first two differ in what makes an object's identity. */
static const char *const modes[] = {"rc=anchored", "rc=copy", "rc=classic", "rc=deferred"};

/* Takes out the lines of cycles, and joins the others with "|". */
static Outcome values(Outcome outcome) {
    char *end = outcome.out;
    for (const char *line = outcome.out; *line;) {
        size_t length = strcspn(line, "\n");
        if (line[0] != ';') {
            memmove(end, line, length);
            end += length;
            *end++ = '|';
        }
        line += length + (line[length] != '\0');
    }
    *end = '\0';
    return outcome;
}

static void check_values(Outcome outcome, const char *expected) {
    assert_string_equal(outcome.err, "");
    assert_outcome(values(outcome), 0, expected, NULL);
}

static const char *last_line(const char *text) {
    const char *line = text + strlen(text) - 1;
    while (line > text && line[-1] != '\n') {
        line--;
    }
    return line;
}

/* ---- Forms and definitions ---- */

static void a_form_takes_the_cycles_that_it_takes_in_a_run(void **state) {
    (void)state;
    write_file("count.lisp", "(defun down (n) (if (zerop n) 'done (down (- n 1))))\n");
    write_file("linear.lisp", "(defun down (n) (if-zerop n (progn (kill n) 'done) (down (1- n))))");
    static const char *const cases[][3] = {{"linear.lisp", "--engine", "clock"},
                                           {"linear.lisp", "--preset", "baker"},
                                           {"linear.lisp", "-O0", "-O0"},
                                           {"count.lisp", "--auto", "--set=memory.latency=7"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *const *words = cases[i];
        Outcome run = RONDO("run", words[0], words[1], words[2], "-e", "(print (down 5))",
                            "--quiet", "--stats-json", "-");
        Outcome repl = REPL("(print (down 900))\n(print (down 5))\n", words[0], words[1], words[2]);
        char expected[64];
        snprintf(expected, sizeof expected, "; %ld cycles\n",
                 strtol(strstr(run.out, "\"cycles\":") + strlen("\"cycles\":"), NULL, 10));
        assert_string_equal(last_line(repl.out), expected);
        outcome_free(&run);
        outcome_free(&repl);
    }
}

static void a_form_pays_nothing_for_variables_that_it_does_not_use(void **state) {
    (void)state;
#define SUM                                                                                        \
    "(defun sum (l) (if l (+ (car l) (sum (cdr l))) 0)) (sum (make-list 9 :initial-element 1))"
    Outcome alone = COMMON(SUM);
    Outcome after = COMMON("(defvar *f* (lambda (x) (ignore-errors (print (car x)))))\n" SUM);
    assert_string_equal(last_line(after.out), last_line(alone.out));
    outcome_free(&alone);
    outcome_free(&after);
}

static void forms_span_lines_and_share_them(void **state) {
    (void)state;
    check_values(LINEAR("\xef\xbb\xbf(list 1 ; )\r\n\n #\\( \"a)\nb\" '|c)|) 2 (dup 3) #| (\n|# '\n"
                        "x #+none\n(car 5) :key (values)\n4"),
                 "(1 #\\( \"a)|b\" |c)|)|2|3|3|x|:key|4|");
    Balance balance = {0};
    balance_take(&balance, "#+(or) '\n");
    assert_false(balance_is_even(&balance));
    balance_take(&balance, "#'b\n");
    assert_true(balance_is_even(&balance));
}

static void definitions_last_and_can_be_replaced(void **state) {
    (void)state;
    check_values(LINEAR("(defun f (x) (1+ x)) (defun g (x) (f (f x))) (g 1)\n"
                        "(progn (defun f (x) (* x 10)) (print 'once)) (g 1)\n"
                        "(defconstant +c+ (progn (print 'computed) (list (g 1)))) +c+ +c+\n"
                        "(defconstant +c+ 5) +c+ (defconstant +c+ (g 2)) +c+\n"
                        ":list\n:reset\n:list\n"),
                 "f|g|3|once|100|computed|+c+|(100)|(100)|+c+|5|+c+|200|"
                 "function  g|function  f|constant  +c+|");
}

static void functions_may_call_each_other(void **state) {
    (void)state;
    assert_outcome(values(LINEAR("(defun ev (n) (if-zerop n (progn (kill n) t) (od (1- n))))\n"
                                 "(defun od (n) (if-zerop n (progn (kill n) nil) (ev (1- n))))\n"
                                 "(ev 7)\n")),
                   0, "ev|od|nil|", "<repl>:1:47: warning: the function `od` is not defined yet");
}

static void a_fault_returns_to_the_prompt_and_loses_nothing(void **state) {
    (void)state;
    static const char *const faults[][2] = {
        {"(defun f (x) (+ x x))", "<repl>:2:19: error: `x` is used twice"},
        {"(car 5)", "trap at cycle"},
        {"(defconstant +c+ (car 5))", "trap at cycle"},
        {"(labels ((spin () (spin))) (spin))", "the cycle limit is reached"},
        {")", "<repl>:2:1: error: this `)` closes nothing"},
        {"(nope)", "there is no function `nope`"},
        {":code nope", "there is no function `nope`"},
        {":code", "usage: :code NAME"},
        {":load none.lisp", "cannot read none.lisp"},
        {":set rc=none", "rc"},
        {":set cores=2", "one core"},
        {":set rc=copy", "`:reset` forgets them"}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        char input[256];
        snprintf(input, sizeof input, "(defun f (x) x) (defconstant +c+ (list 1))\n%s\n(f +c+)\n",
                 faults[i][0]);
        assert_outcome(values(REPL(input, "--max-cycles", "1000")), 0, "f|+c+|(1)|", faults[i][1]);
    }
    assert_outcome(values(LINEAR("1 (list\n2")), 0, "1|", "<repl>:1:3: error: this `(` is never");
    assert_outcome(values(LINEAR("(defun f (x) x) (defun g () (f 1)) (defun f () 2) (f) (g)")), 0,
                   "f|g|f|2|", "`f` takes");
}

static void a_constant_keeps_its_table_and_its_function(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
        assert_outcome(
            values(REPL(
                "(defun f (x) (1+ x)) (defconstant +t+ (table-set (make-table) '(a \"b\") 1))\n"
                "(defconstant +f+ (let ((l (forever 0))) (lambda (x) (cons (f x) l))))\n"
                "(defun f (x) x) (table-ref +t+ (list 'a \"b\")) (funcall +f+ 1)\n",
                "--set", modes[i])),
            0, "f|+t+|+f+|f|1|#<table 1>|(2 . #1=(0 . #1#))|", "uses the old `f`");
    }
}

/* ---- Common Lisp ---- */

static void variables_macros_and_structures_last(void **state) {
    (void)state;
    check_values(
        COMMON("(defvar *x* (progn (princ 'once) 1)) (incf *x*) (defvar *x* 9) *x*\n"
               "(defun x () *x*) (let ((*x* 5)) (x)) (defparameter *x* 7) (x)\n"
               "(defmacro m (a) `(list ,a ,*x*)) (incf *x*) (m 1) (defmacro m (a) a) (m 1)\n"
               "(defstruct point x) (defvar *p* (make-point :x 1.5)) (princ *p*)\n"
               "(defmacro define (name value) `(defun ,name () ,value))\n"
               "(define one 1) (define one 11) (one) (setq *print-base* 2) (princ 5)\n"),
        "once|*x*|2|*x*|2|x|5|*x*|7|m|8|(1 8)|m|1|point|*p*|#S(point :x 1.5)|#S(point :x 1.5)|"
        "define|one|one|11|2|101|5|");
}

static void objects_keep_their_identity_and_their_place_in_tables(void **state) {
    (void)state;
    for (size_t i = 0; i < 2; i++) {
        check_values(REPL("(progn (defvar *box* (make-array 40 :initial-element '(1))) (defvar "
                          "*same* *box*)\n"
                          "  (defvar *list* '(a)) (defvar *eq* (make-hash-table))\n"
                          "  (defvar *equal* (make-hash-table :test 'equal))\n"
                          "  (defun key () (list \"a long string\" 2.0 (expt 10 30) *box* 0.5)))\n"
                          "(progn (setf (gethash *box* *eq*) 1 (gethash *list* *eq*) 2 (gethash "
                          "(key) *equal*) 3\n"
                          "  (aref *box* 0) *box*) (dotimes (i 300) (setf (gethash i *eq*) i)))\n"
                          "(list (gethash *same* *eq*) (gethash *list* *eq*) (gethash '(a) *eq*)\n"
                          "  (gethash (key) *equal*) (eq (aref *same* 0) *box*) (remhash 7 *eq*))\n"
                          "(loop for i below 300 sum (gethash i *eq* 0))\n",
                          "--auto", "--set", modes[i], "--set", "heap.cells=1024"),
                     "key|nil|(1 2 nil 3 t t)|44843|");
    }
}

static void symbols_keep_their_properties_and_stay_distinct(void **state) {
    (void)state;
    check_values(COMMON("(setf (get 'a 'color) (intern \"RED\")) (defvar *g* (gensym))\n"
                        "(list (eq (get 'a 'color) 'red) (eq *g* (gensym)) *g*)\n"
                        "(defun f () 1) (defvar *name* 'f) (funcall *name*)\n"
                        "(defvar *r* (random 1000000)) (= *r* (random 1000000))\n"),
                 "red|*g*|(t nil #:g1)|f|*name*|1|*r*|nil|");
    check_values(
        COMMON("(defvar *s* (loop for i below 20 collect (intern (format nil \"S~d\" i))))\n"
               "(list (eq (intern \"NEW\") 'new) (eq (intern \"S19\") (car (last *s*))))\n"),
        "*s*|(t t)|");
}

static void closures_keep_their_state_and_see_later_definitions(void **state) {
    (void)state;
    check_values(
        COMMON("(defun step-size () 1) (let ((n 0)) (defun next () (incf n (step-size))))\n"
               "(next) (next) (defun step-size () 10) (next)\n"
               "(defun outer () (step-size)) (defvar *f* #'outer)\n"
               "(defun step-size () 7) (funcall *f*)\n"
               "(defvar *show* (lambda (x) (princ-to-string x))) (funcall *show* #(1.5 1/2))\n"
               "(defvar *leave* (lambda () (throw 'out (car *f*))))\n"
               "(handler-case (let ((*f* 3)) (funcall *leave*)) (error () (functionp *f*)))\n"),
        "step-size|next|1|2|step-size|12|outer|*f*|step-size|7|*show*|\"#(1.5 1/2)\"|"
        "*leave*|t|");
    check_values(
        COMMON(
            "(defun f (n) n)\n"
            "(let ((old #'f)) (setf (symbol-function 'f) (lambda (n) (list (funcall old n)))) 0)\n"
            "(f 1) (defun f (n) (- n)) (f 1)\n"),
        "f|0|(1)|f|-1|");
}

static void a_definition_under_a_test_counts_only_if_it_is_run(void **state) {
    (void)state;
    check_values(COMMON("(defun f () 1) (defvar *g* (lambda () (f)))\n"
                        "(unless (fboundp 'f) (defun f () 2)) (f) (funcall *g*)\n"
                        "(when (fboundp 'f) (defun f () 3)) (f) (funcall *g*)\n"),
                 "f|*g*|nil|1|1|f|3|3|");
}

static void a_structure_keeps_its_printer(void **state) {
    (void)state;
    check_values(
        COMMON("(defstruct (m (:print-object (lambda (m out) (princ (m-cents m) out)))) cents)\n"
               "(princ-to-string (make-m :cents 5))\n"),
        "m|\"5\"|");
}

static void macros_see_properties_and_tables_as_they_now_are(void **state) {
    (void)state;
    check_values(
        COMMON("(defvar *h* (make-hash-table)) (setf (get 'a 'n) 2) (setf (gethash 1 *h*) 3)\n"
               "(defmacro m () (* (get 'a 'n) (gethash 1 *h*))) (m) (incf (gethash 1 *h*)) (m)\n"),
        "*h*|2|3|m|6|4|8|");
}

static void a_form_that_fails_changes_no_variable(void **state) {
    (void)state;
    assert_outcome(
        values(COMMON("(defvar *v* (vector 1))\n(progn (incf (aref *v* 0)) (error \"no\")) *v*")),
        0, "*v*|#(1)|", "All variables are as they were");
    assert_outcome(
        values(COMMON("(defvar *l* (make-list 2000))\n:set heap.cells=1024\n(length *l*)\n"
                      ":set heap.cells=4096\n(length *l*)\n")),
        0, "*l*|2000|", "do not fit in the heap");
}

static void a_program_reads_the_lines_after_its_form(void **state) {
    (void)state;
    assert_outcome(values(COMMON("(defvar *f* (let ((line (read-line))) (lambda () line)))\n(text\n"
                                 "(funcall *f*)\n(car 5)\n")),
                   0, "*f*|\"(text\"|", "<repl>:4:1:");
}

static void a_warning_is_given_once(void **state) {
    (void)state;
    Outcome outcome = COMMON("(defun f (x) (if x (g) 1))\n(f nil)\n(f nil)\n");
    const char *warning = strstr(outcome.err, "warning: the function `g`");
    assert_non_null(warning);
    assert_null(strstr(warning + 1, "warning"));
    outcome_free(&outcome);
}

/* ---- Files and commands ---- */

static void files_are_loaded_and_can_be_loaded_again(void **state) {
    (void)state;
    write_file("a.lisp", "(defun a (x) (b x))\n(print 'loaded)\n5\n");
    write_file("b.s", ".arguments 1 .results 1\nb: [1+]\n");
    write_file("c.lisp", "(defun a (x) (b (b x)))\n(car 5)\n");
    assert_outcome(values(REPL("(a 1)\n:load b.s\n:load \"c.lisp\"\n(a 1)\n:l\n", "a.lisp", "b.s",
                               "-e", "(a 10)")),
                   0, "loaded|11|2|3|", "c.lisp:2:1:");
    assert_outcome(REPL("1", "none.lisp"), 1, "", "cannot read none.lisp");
    assert_outcome(REPL("1", "a.lisp"), 1, "", "there is no function `b`");
    assert_outcome(SHELL("\"$0\" build a.lisp b.s -o a.elf && \"$0\" repl a.elf"), 1, "",
                   "it is an image");
}

static void commands_show_code_and_open_the_debugger(void **state) {
    (void)state;
    assert_outcome(LINEAR("(defun Twice (x) (* x 2))\n:code TWICE\n:quit\n(car 5)"), 0,
                   "twice\n; 52 cycles\n; <repl>:1\n.arguments 1 .results 1\ntwice: [dup +]\n", "");
    Outcome outcome = COMMON("(defvar *l* (list 1))\n(push 2 *l*)\n:debug\nprint *l*\ncontinue\n"
                             "print *l*\nsave s\nquit\n:stats\n(car 5)\n");
    assert_contains(outcome.out, "*l* = (1)");
    assert_contains(outcome.out, "*l* = (2 1)");
    assert_contains(outcome.out, "cycles per instruction");
    assert_outcome(outcome, 0, NULL, "<repl>:10:1:");
    assert_outcome(LINEAR(":debug\n"), 0, "", "no form has been run");
}

static void a_failed_write_ends_the_session(void **state) {
    (void)state;
    assert_outcome(SHELL("echo '(loop (print 1))' | \"$0\" repl --auto >/dev/full"), 1, "",
                   "No space left");
}

static void the_manual_lists_the_commands(void **state) {
    (void)state;
    Buffer table = {0};
    buffer_add_text(&table, "| command | also | what it does |\n| --- | --- | --- |\n");
#define COMMAND(name, others, argument, summary)                                                   \
    buffer_format(&table, "| `:%s%s%s` | %s | %s |\n", #name, *(argument) ? " " : "", argument,    \
                  others, summary);
#include "tools/repl/commands.def"
#undef COMMAND
    assert_generated("docs/repl.md", "commands", table.bytes);
    buffer_free(&table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_form_takes_the_cycles_that_it_takes_in_a_run),
        cmocka_unit_test(a_form_pays_nothing_for_variables_that_it_does_not_use),
        cmocka_unit_test(forms_span_lines_and_share_them),
        cmocka_unit_test(definitions_last_and_can_be_replaced),
        cmocka_unit_test(functions_may_call_each_other),
        cmocka_unit_test(a_fault_returns_to_the_prompt_and_loses_nothing),
        cmocka_unit_test(a_constant_keeps_its_table_and_its_function),
        cmocka_unit_test(variables_macros_and_structures_last),
        cmocka_unit_test(objects_keep_their_identity_and_their_place_in_tables),
        cmocka_unit_test(symbols_keep_their_properties_and_stay_distinct),
        cmocka_unit_test(closures_keep_their_state_and_see_later_definitions),
        cmocka_unit_test(a_definition_under_a_test_counts_only_if_it_is_run),
        cmocka_unit_test(a_structure_keeps_its_printer),
        cmocka_unit_test(macros_see_properties_and_tables_as_they_now_are),
        cmocka_unit_test(a_form_that_fails_changes_no_variable),
        cmocka_unit_test(a_program_reads_the_lines_after_its_form),
        cmocka_unit_test(a_warning_is_given_once),
        cmocka_unit_test(files_are_loaded_and_can_be_loaded_again),
        cmocka_unit_test(commands_show_code_and_open_the_debugger),
        cmocka_unit_test(a_failed_write_ends_the_session),
        cmocka_unit_test(the_manual_lists_the_commands),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
