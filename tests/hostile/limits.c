/* The limits on input: the manual's table, and each limit tried from both sides. */
#include "asm/base/text.h"
#include "asm/syntax/reader.h"
#include "asm/syntax/report.h"
#include "isa/elf_image.h"
#include "isa/verify.h"
#include "tests/support/support.h"
#include "tools/compiler/common-lisp/front.h"
#include "tools/measure/numbers.h"
#include "tools/measure/sweep/sweep.h"
#include "tools/snapshot/snapshot.h"

#include <stdlib.h>

#define LISP "build -O0 in.lisp -o out.elf"
#define AUTO "build --auto in.lisp -o out.elf"
#define ASSEMBLY "build in.s -o out.elf"
#define SCRIPT "debug -e 1 --batch -x in.gdb"

/* The input is parts[0], parts[1] N times, parts[2], parts[3] N times and parts[4]. It is accepted
 * if N is `most` less `given`, and refused if N is one more. A row with no command is tried apart,
 * or would take too long. */
typedef struct {
    const char *what;
    uint64_t most;
    const char *command;
    const char *parts[5];
    uint64_t given; /* what the rest of the input counts for */
} Limit;

static const Limit limits[] = {
    {"bytes in a source, a config or a debugger script", .most = TEXT_BYTES_MAX},
    {"bytes in an image", .most = IMAGE_FILE_BYTES_MAX},
    {"bytes in a snapshot", .most = SNAPSHOT_BYTES_MAX},
    {"bytes of memory used to compile a program", .most = ARENA_DEFAULT_LIMIT},
    {"nesting of lists in a source, or in a constant that is disassembled",
     READER_DEPTH_MAX,
     LISP,
     {"'", "(", "1", ")", ""},
     2},
    {"digits of a number that is not decimal", 20000, LISP, {"#x", "f", "", "", ""}, 0},
    {"elements filled in by `#N(...)`, in a file", .most = 1000000},
    {"Lisp: nesting of forms; each clause of a `cond`, `and` or `or` counts as a level",
     2500,
     LISP,
     {"(cond ", "(nil 1)", ")", "", ""},
     1},
    {"Lisp: nesting of functions", 200, LISP, {"", "(lambda () ", "1", ")", ""}, 0},
    {"Lisp: arguments or wanted values of a `funcall`; arguments of a function used as a value",
     254,
     LISP,
     {"(defun f (g) (funcall g", " 1", "))", "", ""},
     0},
    {"`--auto`: nesting of expanded forms; each clause of `cond` or `case` counts as a level",
     .most = FORM_DEPTH_MAX},
    {"`--auto`: forms and constant cells in the program, macros expanded", .most = FORM_COUNT_MAX},
    {"`--auto`: depth of evaluation in a macro", .most = MACRO_DEPTH_MAX},
    {"`--auto`: steps of evaluation, for all macros together", .most = MACRO_STEPS_MAX},
    {"`--auto`: bytes of memory for the macros of one top-level form", .most = MACRO_MEMORY_MAX},
    {"assembly: nesting of brackets",
     NESTING_MAX,
     ASSEMBLY,
     {"main: [", "[", "", "] mark", "]"},
     0},
    {"assembly: nesting of `.include`", .most = 64},
    {"assembly: N in `rollN`, `vecN`, `gatherN` and `spreadN`", .most = OPERAND_MAX},
    {"assembly: N in `rollN-M`", .most = ROTATE_MAX},
    {"assembly: a routine's arguments; a scope's reach", .most = ARGUMENTS_ANY - 1},
    {"image: words of code", .most = OPERAND_MAX},
    {"image: cells of constants", .most = IMAGE_CELLS_MAX},
    {"debugger: bytes in a command", 65536, SCRIPT, {"echo ", "x", "", "", ""}, 5},
    {"debugger: nesting of parentheses", 64, SCRIPT, {"p ", "(", "1", ")", ""}, 1},
    {"debugger: parts of an expression", 256, SCRIPT, {"p !1", " || 1", "", "", ""}, 129},
    {"debugger: nesting of scripts", .most = 8},
    {"sweep: runs; parts of a plan", .most = SWEEP_RUNS_MAX}};

static Outcome try_limit(const Limit *limit, uint64_t count) {
    Buffer text = {0};
    for (size_t part = 0; part < 5; part++) {
        for (uint64_t i = 0; i < (part % 2 ? count : 1); i++) {
            buffer_add_text(&text, limit->parts[part]);
        }
    }
    write_file("in", buffer_text(&text));
    buffer_truncate(&text, 0);
    buffer_format(&text, "for kind in lisp s gdb; do ln -f in in.$kind; done; \"$0\" %s",
                  limit->command);
    Outcome outcome = SHELL(buffer_text(&text));
    buffer_free(&text);
    return outcome;
}

static void each_limit_is_where_the_table_says(void **state) {
    (void)state;
    for (const Limit *limit = limits; limit < limits + sizeof limits / sizeof *limits; limit++) {
        char figure[32];
        snprintf(figure, sizeof figure, " %llu ", (unsigned long long)limit->most);
        for (int past = 0; limit->command && past <= 1; past++) {
            Outcome outcome = try_limit(limit, limit->most - limit->given + (uint64_t)past);
            if (outcome.status != past || (past && !strstr(outcome.err, figure))) {
                fail_msg("%s, %s: status %d, %.300s", limit->what,
                         past ? "past the limit" : "at the limit", outcome.status, outcome.err);
            }
            outcome_free(&outcome);
        }
    }
}

static void files_nest_only_so_deep(void **state) {
    (void)state;
    assert_outcome(SHELL("for i in {0..64}; do echo \".include \\\"$((i + 1)).s\\\"\" >$i.s; done\n"
                         "echo 'main: [7]' >65.s; \"$0\" run 2.s && \"$0\" run 0.s"),
                   1, "7\n", "includes are nested more than 64 deep");
    write_file("again", "echo x\nsource again\n");
    assert_outcome(RONDO("debug", "-e", "1", "--batch", "-x", "again"), 1,
                   "x\nx\nx\nx\nx\nx\nx\nx\n", "scripts are nested more than 8 deep");
}

static void what_has_no_end_is_refused(void **state) {
    (void)state;
    assert_outcome(RONDO("run", "/dev/zero"), 1, "", "it is larger than 64 MB");
    assert_outcome(SHELL("truncate -s 1025M big.elf && \"$0\" run big.elf"), 1, "",
                   "it is larger than 1 GB, which is the limit");
    assert_outcome(RONDO("run", "-e", "'(#1000000(0) #9(0))"), 1, "", "at most 1000000 elements");
    write_file("device.s", ".include \"/dev/zero\"");
    assert_outcome(RONDO("run", "device.s"), 1, "", "it is not an ordinary file");
    static const char *const macros[][2] = {
        {"(defmacro m () '(m)) (m)", "nested more than 2500 deep"},
        {"(symbol-macrolet ((a a)) a)", "nested more than 2500 deep"},
        {"(defmacro m () '(m)) (setf (m) 1)", "more than 6000 forms deep"},
        {"(defmacro m (&aux x) (dotimes (i 99 `',x) (push x x))) (m)", "more than 4000000 forms"}};
    for (size_t i = 0; i < sizeof macros / sizeof *macros; i++) {
        assert_outcome(RONDO("run", "--auto", "-e", macros[i][0]), 1, "", macros[i][1]);
    }
}

static void take_all_memory(void *workspace) {
    arena_allocate(&((Workspace *)workspace)->arena, ARENA_DEFAULT_LIMIT + 1, 1);
}

static void the_limit_on_memory_is_named(void **state) {
    (void)state;
    Workspace workspace = {0};
    assert_false(workspace_guard(&workspace, take_all_memory, &workspace));
    assert_contains(report_text(&workspace), "takes more than 2 GB of memory");
    workspace_free(&workspace);
}

/* Only another tool can make such an image: here, a long list becomes a deep one. */
static void a_constant_too_deep_for_text_is_named(void **state) {
    (void)state;
    assert_outcome(SHELL("echo \"main: ['($(seq 2100))]\" | \"$0\" build - -o deep.elf"), 0, "",
                   "");
    char why[256];
    size_t size = 0;
    void *file = read_file("deep.elf", &size);
    Image image;
    assert_true(image_from_elf(file, size, &image, why, sizeof why));
    free(file);
    for (Cell *cell = image.cells + 1; cell < image.cells + image.cell_count; cell++) {
        Word car = cell->words[0];
        cell->words[0] = cell->words[1];
        cell->words[1] = car;
    }
    assert_true(image_to_elf(&image, &file, &size, why, sizeof why));
    write_bytes("deep.elf", file, size);
    free(file);
    image_free(&image);
    assert_outcome(SHELL("\"$0\" run deep.elf | tail -c 11"), 0, " . 2) . 1)\n", "");
    assert_outcome(RONDO("dis", "deep.elf"), 1, "", "nested more than 2000 deep");
    assert_outcome(RONDO("build", "deep.elf", "-S"), 1, "", "nested more than 2000 deep");
}

/* In full, these 2,000 values would come to 2^30 items each, in a run of a few thousand cycles. */
static void results_are_bounded_all_together(void **state) {
    (void)state;
    write_file("many.s", "double: [zerop2 [drop] [1- roll2 dup cons roll2 double] ifelse]\n"
                         "copies: [zerop2 [drop] [1- roll2 dup roll3 copies] ifelse]\n"
                         "main: ['(1) forever dup 0 30 double 1999 copies]");
    assert_outcome(SHELL("\"$0\" run many.s | cut -c -15 | uniq -c | tr -s ' '"), 0,
                   " 2 #1=((1) . #1#)\n 1 #1=(#2=(#3=(#4=\n 1999 #1#\n", "");
}

static void a_snapshot_does_not_outrun_the_cycle_limit(void **state) {
    (void)state;
    write_file("long.s", "main: [1000000 0 make-vector]");
    assert_outcome(RONDO("run", "long.s", "--max-cycles", "9000", "--snapshot", "late"), 4, "", "");
    assert_outcome(RONDO("run", "late", "--max-cycles", "500"), 4, "", "stopped at cycle 500:");
}

static void the_manual_has_the_table(void **state) {
    (void)state;
    Buffer table = {0};
    buffer_add_text(&table, "| what | at most |\n| --- | ---: |\n");
    for (const Limit *limit = limits; limit < limits + sizeof limits / sizeof *limits; limit++) {
        buffer_format(&table, "| %s | %s |\n", limit->what, number_grouped(limit->most).text);
    }
    assert_generated("docs/limits.md", "limits", buffer_text(&table));
    buffer_free(&table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_limit_is_where_the_table_says),
        cmocka_unit_test(files_nest_only_so_deep),
        cmocka_unit_test(what_has_no_end_is_refused),
        cmocka_unit_test(the_limit_on_memory_is_named),
        cmocka_unit_test(a_constant_too_deep_for_text_is_named),
        cmocka_unit_test(results_are_bounded_all_together),
        cmocka_unit_test(a_snapshot_does_not_outrun_the_cycle_limit),
        cmocka_unit_test(the_manual_has_the_table),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
