/* Vectors, against a model in which every assignment copies. vectors.lisp is the other half. */
#include "tests/firmware/common.h"

#include <stdlib.h>
#include <string.h>

enum { ROWS = 4, LENGTH_MAX = 120 };

typedef enum {
    MAKE,
    SET,
    SWAP,
    SET_ANCHORED,
    SHARE,
    CONCATENATE,
    CUT,
    REVERSE,
    COMPARE,
    SAVE,
    RESTORE,
    COMMAND_COUNT
} Command;

typedef struct {
    uint32_t length;
    uint32_t elements[LENGTH_MAX];
} Row;

typedef struct {
    Row rows[ROWS];
} Rows;

typedef struct {
    Rows now;
    Rows saved;
    Buffer input;
    Buffer out;
} Model;

static void print_rows(Buffer *out, const Rows *rows) {
    for (size_t r = 0; r < ROWS; r++) {
        buffer_add_text(out, r == 0 ? "#(#(" : " #(");
        for (uint32_t i = 0; i < rows->rows[r].length; i++) {
            buffer_format(out, "%s(%u)", i == 0 ? "" : " ", rows->rows[r].elements[i]);
        }
        buffer_add_text(out, ")");
    }
    buffer_add_text(out, ")\n");
}

static void obey(Model *model, Command command, Row *row, Row *other, uint32_t i, uint32_t x) {
    Row old = *row;
    Rows before = model->now;
    switch (command) {
    case MAKE:
        for (row->length = 0; row->length < i; row->length++) {
            row->elements[row->length] = x;
        }
        break;
    case SWAP:
        buffer_format(&model->out, "(%u)\n", row->elements[i]);
        row->elements[i] = x;
        break;
    case SET:
        row->elements[i] = x;
        break;
    case SET_ANCHORED:
        old.elements[i] = x;
        *other = old;
        break;
    case SHARE:
        *row = *other;
        break;
    case CONCATENATE:
        memmove(row->elements + row->length, other->elements, other->length * sizeof x);
        row->length += other->length;
        break;
    case CUT:
        row->length = x - i;
        memcpy(row->elements, old.elements + i, row->length * sizeof x);
        break;
    case REVERSE:
        for (uint32_t k = 0; k < row->length; k++) {
            row->elements[k] = old.elements[row->length - 1 - k];
        }
        break;
    case COMPARE: {
        bool equal = row->length == other->length &&
                     memcmp(row->elements, other->elements, row->length * sizeof x) == 0;
        buffer_format(&model->out, "(%u %s)\n", row->length, equal ? "t" : "nil");
        break;
    }
    case RESTORE:
        print_rows(&model->out, &model->saved);
        model->now = model->saved;
        model->saved = before;
        break;
    default:
        model->saved = before;
    }
}

static void take_a_step(Model *model, uint64_t *seed) {
    Command command = random_below(seed, 3) == 0 ? SET : random_below(seed, COMMAND_COUNT);
    uint32_t r = random_below(seed, ROWS);
    uint32_t s = random_below(seed, ROWS);
    Row *row = &model->now.rows[r];
    Row *other = &model->now.rows[s];
    uint32_t i = random_below(seed, row->length);
    uint32_t x = random_below(seed, 100);
    if (command == MAKE || (command <= SET_ANCHORED && row->length == 0) ||
        (command == CONCATENATE && row->length + other->length > LENGTH_MAX)) {
        command = MAKE;
        i = random_below(seed, random_below(seed, 3) == 0 ? 100 : 18);
    } else if (command == CUT) {
        x = i + random_below(seed, row->length - i + 1);
    }
    buffer_format(&model->input, "%u %u %u %u %u\n", command, r, s, i, x);
    obey(model, command, row, other, i, x);
}

static void vectors_agree_with_the_model(void **state) {
    (void)state;
    char *driver = read_driver("vectors.lisp");
    for (uint64_t trial = 0; trial < test_cases(2); trial++) {
        Model model = {0};
        uint64_t seed = trial + 1;
        for (unsigned step = 0; step < 200; step++) {
            take_a_step(&model, &seed);
        }
        print_rows(&model.out, &model.now);
        print_rows(&model.out, &model.saved);
        assert_prints_everywhere((TestProgram){.text = driver,
                                               .input = model.input.bytes,
                                               .settings = "heap.cells=2000",
                                               .unoptimized = trial % 2 != 0},
                                 model.out.bytes);
        buffer_free(&model.input);
        buffer_free(&model.out);
    }
    free(driver);
}

static void strings_are_vectors_of_characters(void **state) {
    (void)state;
    assert_prints_everywhere(
        (TestProgram){.text = "(values (vconcat \"aé\" \"€𝄞\") (length \"aé€𝄞\")"
                              "  (subvector \"aé€𝄞\" 1 3) (vector-to-list \"aé\")"
                              "  (list-to-string '(#\\λ #\\x)) (vconcat \"a\" #(1))"
                              "  (equal \"ab\" (vconcat \"a\" \"b\")) (equal \"a\" #(#\\a)))"},
        "\"aé€𝄞\"\n4\n\"é€\"\n(#\\a #\\é)\n\"λx\"\n#(#\\a 1)\nt\nnil\n");
}

/* The vectors have some 130,000 cells between them. */
static void vectors_of_changing_sizes_reuse_the_heap(void **state) {
    (void)state;
    assert_prints("0\n",
                  .text = "(defun churn (n) (declare (%free)) (if (zerop n) n"
                          "  (progn (make-vector (mod (* n 37) 661) (list n)) (churn (1- n)))))"
                          "(churn 1000)",
                  .settings = "heap.cells=400");
}

static void moved_elements_stay_unshared(void **state) {
    (void)state;
    Counters counters = counters_of((TestProgram){
        .text = "(vset (car (vector-to-list (vconcat (vector (vector 1)) (vector 2))))"
                "      0 'changed)"});
    assert_int_equal(counters.heap_copies_on_write, 0);
}

static void bad_input_names_the_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"(vref (vector 1 2) 2)", "index out of range"},
        {"(vset (vector 1 2) -1 0)", "index out of range"},
        {"(subvector #(1 2) 0 3)", "index out of range"},
        {"(subvector #(1 2) 2 1)", "index out of range"},
        {"(subvector #(1 2) -1 1)", "index out of range"},
        {"(vconcat '(1) #(2))", "wrong type"},
        {"(list-to-string '(1))", "wrong type"},
        {"(list-to-vector '(1 . 2))", "pattern mismatch"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_traps((TestProgram){.text = cases[i][0]}, cases[i][1]);
    }
    assert_traps((TestProgram){.text = "(let* ((a b (dup (make-vector 600 0))))"
                                       "  (values (vset a 0 1) b))",
                               .settings = "heap.cells=400"},
                 "heap.cells");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vectors_agree_with_the_model),
        cmocka_unit_test(strings_are_vectors_of_characters),
        cmocka_unit_test(vectors_of_changing_sizes_reuse_the_heap),
        cmocka_unit_test(moved_elements_stay_unshared),
        cmocka_unit_test(bad_input_names_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
