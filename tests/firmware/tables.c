/* Tables, against a model that is a list in order of age. tables.lisp is the other half. */
#include "tests/firmware/common.h"

#include <stdlib.h>
#include <string.h>

enum { TABLES = 3, KEYS = 40 };

typedef enum {
    SET,
    REMOVE,
    REFER,
    LIST_KEYS,
    SHARE,
    SET_ANCHORED,
    UNION,
    DIFFERENCE,
    INTERSECTION,
    CLEAR,
    COMMAND_COUNT
} Command;

typedef struct {
    uint32_t key;
    uint32_t value;
} Element;

typedef struct {
    uint32_t count;
    Element elements[KEYS];
} Table;

typedef struct {
    uint32_t modulus;
    Table tables[TABLES];
    Buffer input;
    Buffer out;
} Model;

/* The key's place, or the table's count. */
static uint32_t find(const Model *model, const Table *table, uint32_t key) {
    uint32_t modulus = model->modulus == 0 ? KEYS : model->modulus;
    uint32_t place = 0;
    while (place < table->count && table->elements[place].key % modulus != key % modulus) {
        place++;
    }
    return place;
}

static void store(const Model *model, Table *table, Element element) {
    uint32_t place = find(model, table, element.key);
    if (place == table->count) {
        table->elements[table->count++].key = element.key;
    }
    table->elements[place].value = element.value;
}

static void keep_if_in(const Model *model, Table *table, Table other, bool wanted) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < table->count; i++) {
        if ((find(model, &other, table->elements[i].key) < other.count) == wanted) {
            table->elements[kept++] = table->elements[i];
        }
    }
    table->count = kept;
}

static void print_keys(Model *model, const Table *table) {
    static const char *const around[][2] = {
        {"", ""}, {"(k (", "))"}, {"#(", ")"}, {"\"", "\""}, {"1000000000000000000", ""}};
    buffer_format(&model->out, "(%u", table->count);
    for (uint32_t i = 0; i < table->count; i++) {
        uint32_t key = table->elements[i].key;
        uint32_t kind = model->modulus == 0 ? key % 5 : 0;
        buffer_format(&model->out, " %s%0*u%s", around[kind][0], kind == 4 ? 2 : 1, key,
                      around[kind][1]);
    }
    buffer_add_text(&model->out, ")\n");
}

static void obey(Model *model, Command command, uint32_t r, uint32_t s, Element element) {
    Table *table = &model->tables[r];
    Table other = model->tables[s];
    uint32_t place = find(model, table, element.key);
    buffer_format(&model->input, "%u %u %u %u %u\n", command, r, s, element.key, element.value);
    switch (command) {
    case SET:
        store(model, table, element);
        break;
    case REMOVE:
        keep_if_in(model, table, (Table){1, {element}}, false);
        break;
    case REFER:
        if (place < table->count) {
            buffer_format(&model->out, "(%u)\n", table->elements[place].value);
        } else {
            buffer_add_text(&model->out, "nil\n");
        }
        break;
    case LIST_KEYS:
        print_keys(model, table);
        break;
    case SHARE:
        *table = other;
        break;
    case SET_ANCHORED:
        store(model, &other, element);
        *table = other;
        break;
    case UNION:
        for (uint32_t i = 0; i < other.count; i++) {
            store(model, table, other.elements[i]);
        }
        break;
    case CLEAR:
        table->count = 0;
        break;
    default:
        keep_if_in(model, table, other, command == INTERSECTION);
    }
}

static void make_commands(Model *model, uint64_t seed) {
    static const Command usual[] = {SET, SET, SET, SET, SET, REMOVE, REFER, REFER};
    buffer_format(&model->input, "%u\n", model->modulus);
    for (unsigned step = 0; step < 300; step++) {
        Command command = random_below(&seed, 5) == 0 ? random_below(&seed, COMMAND_COUNT)
                                                      : usual[random_below(&seed, 8)];
        uint32_t r = random_below(&seed, TABLES);
        uint32_t s = random_below(&seed, TABLES);
        uint32_t key = random_below(&seed, KEYS);
        obey(model, command, r, s, (Element){key, step});
    }
    for (uint32_t r = 0; r < TABLES; r++) {
        obey(model, LIST_KEYS, r, r, (Element){0});
    }
    buffer_add_text(&model->out, "nil\n");
}

/* The heap is small, so that locators collide with each other and with cells that come and go. */
static void tables_agree_with_the_model(void **state) {
    (void)state;
    char *driver = read_driver("tables.lisp");
    for (uint64_t trial = 0; trial < test_cases(3); trial++) {
        Model model = {.modulus = trial % 2 == 0 ? 0 : 23};
        make_commands(&model, trial + 1);
        assert_prints_everywhere((TestProgram){.text = driver,
                                               .input = model.input.bytes,
                                               .settings = "heap.cells=700",
                                               .unoptimized = trial % 3 == 2},
                                 model.out.bytes);
        buffer_free(&model.input);
        buffer_free(&model.out);
    }
    free(driver);
}

#define FILL                                                                                       \
    "(defun fill (table from to x) (declare (%free))"                                              \
    "  (if (= from to) table (fill (table-set table from x) (1+ from) to x)))"

/* 2,048 elements of two cells each fill half of the heap. Every key is looked for, and as many
 * that are absent. */
static double mean_probes(unsigned churn) {
    Buffer text = {0};
    buffer_format(&text,
                  "%s(defun slide (table from to) (declare (%%free)) (if (= from to) table"
                  "  (slide (table-set (table-set table from nil) (+ from 2048) t) (1+ from) to)))"
                  "(defun look (table from to) (declare (%%free)) (if (= from to) table"
                  "  (let* ((x table (table-ref table from))) (look table (1+ from) to))))"
                  "(let* ((table (slide (fill (make-table) 0 2048 t) 0 %u)))"
                  "  (begin-region) (look table %u (+ %u 4096)))",
                  FILL, churn, churn, churn);
    Counters counters =
        counters_of((TestProgram){.text = text.bytes, .settings = "heap.cells=8192"});
    buffer_free(&text);
    assert_int_equal(counters.table_accesses, 4096);
    return (double)counters.table_probes / (double)counters.table_accesses;
}

static void an_access_takes_under_two_probes(void **state) {
    (void)state;
    assert_true(mean_probes(0) < 2);
    assert_true(mean_probes(100000) < 2);
}

static uint64_t copies(const char *text) {
    return counters_of((TestProgram){.text = text}).heap_copies_on_write;
}

static void only_a_shared_table_is_copied_and_only_once(void **state) {
    (void)state;
    assert_int_equal(copies(FILL "(fill (fill (make-table) 0 50 t) 0 25 nil)"), 0);
    assert_int_equal(copies(FILL "(let* ((a b (dup (make-table)))) (values (fill a 0 50 t) b))"),
                     1);
    assert_int_equal(
        copies("(table-difference (table-union (list-to-set '(1 2)) (list-to-set '(3)))"
               "                  (list-to-set '(1)))"),
        0);
    assert_int_equal(copies("(let* ((a b (dup (list-to-set '(1 2)))))"
                            "  (values (table-union a (list-to-set '(3 4 5))) b))"),
                     1);
}

#define FINDS                                                                                      \
    "(defun finds (pred stored sought)"                                                            \
    "  (let* ((x table (table-ref (table-set (make-table nil pred) stored t) sought))) table x))"

static void the_hash_agrees_with_the_predicate(void **state) {
    (void)state;
    assert_prints_everywhere(
        (TestProgram){
            .text = FINDS
            "(list (finds #'= 1 1.0) (finds #'= 0.0 -0.0) (finds #'= (ash 1 70) (float (ash 1 70)))"
            "  (finds #'eql (ash 1 70) (ash 1 70)) (finds nil (forever 1) (forever 1))"
            "  (let* ((a b (dup (list 1)))) (finds #'eq a b))"
            "  (finds #'eq (list 1) (list 1)) (finds nil 1 1.0))"},
        "(t t t t t t nil nil)\n");
}

static void a_memoised_function_runs_once_for_each_argument(void **state) {
    (void)state;
    assert_prints_everywhere(
        (TestProgram){.text =
                          "(let* ((memo (memoize (lambda (memo x) (print x) (values nil memo))))"
                          "  (a memo (table-call memo 1)) (b memo (table-call memo 2))"
                          "  (c memo (table-call memo 1))) (list a b c memo))"},
        "1\n2\n(nil nil nil #<table 2>)\n");
}

static void a_sparse_array_stores_only_what_is_not_the_default(void **state) {
    (void)state;
    assert_prints_everywhere(
        (TestProgram){.text = "(let* ((a (sparse-set (sparse-set (make-sparse-array 0) 1 nil) 2 7))"
                              "  (x a (sparse-ref (sparse-set a 2 0) 1)) (y a (sparse-ref a 2)))"
                              "  (list x y a))"},
        "(nil 0 #<table 1>)\n");
}

/* A tree of 60 cells with 2^60 paths, as conses and as vectors; and long keys. */
static void hashing_is_bounded(void **state) {
    (void)state;
    static const char *const keys[] = {"(grow #'cons 'leaf 60)", "(grow #'vector 'leaf 60)",
                                       "(vector-to-list (make-vector 5000 'x))",
                                       "(make-vector 5000 1.5)"};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        Buffer text = {0};
        buffer_format(&text,
                      "(defun grow (join tree height) (declare (%%free))"
                      "  (if (zerop height) tree (grow join (funcall join tree tree) (1- height))))"
                      "(let* ((key kept (dup %s)))"
                      "  (begin-region) (kill (table-set (make-table) key t)) (end-region) kept 0)",
                      keys[i]);
        Counters counters = counters_of((TestProgram){.text = text.bytes});
        assert_in_range(counters_cycles(&counters), 256, 40000);
        buffer_free(&text);
    }
}

static void a_program_may_supply_the_hash(void **state) {
    (void)state;
    assert_prints_everywhere(
        (TestProgram){.text = "(defun near (a b) (= (quotient a 10) (quotient b 10)))"
                              "(let* ((make #'make-table)"
                              "  (tb (funcall make nil #'near nil (lambda (k) (quotient k 10))))"
                              "  (a tb (table-ref (table-set tb 41 'forty) 47))"
                              "  (b tb (table-ref tb 51))"
                              "  (c other (table-ref (table-set (make-table nil nil nil #'length)"
                              "                                 \"ab\" 1) \"ab\")))"
                              "  tb other (list a b c (= (equal-hash '(1)) (equal-hash (list 1.0)))"
                              "                 (= (eql-hash (list 1)) (eql-hash '(1)))))"},
        "(forty nil 1 t nil)\n");
}

static void table_swap_moves_the_old_element_out(void **state) {
    (void)state;
    assert_prints_everywhere(
        (TestProgram){.text = "(let* ((a tb (table-swap (make-table) 1 nil))"
                              "  (b tb (table-swap tb 1 'one)) (kept tb (dup tb))"
                              "  (c tb (table-swap tb 1 'uno)) (d tb (table-swap tb 1 nil))"
                              "  (e kept (table-ref kept 1))) (list a b c d e tb kept))"},
        "(nil nil one uno one #<table 0> #<table 1>)\n");
    assert_int_equal(copies("(let* ((outer (table-set (make-table) 0 (make-table)))"
                            "       (inner outer (table-swap outer 0 t)))"
                            "  (table-set outer 0 (table-set inner 1 2)))"),
                     0);
}

static void tables_compare_and_hash_by_content(void **state) {
    (void)state;
    assert_prints_everywhere(
        (TestProgram){
            .text =
                "(defun sets (&rest members)"
                "  (if-null members (progn members (make-table nil #'table-equal))"
                "    (dlet* (((x . members) members)) (table-set (apply #'sets members) x t))))"
                "(defun two (a b func) (table-set (table-set (make-table nil nil func) a t) b t))"
                "(list (sets (sets (sets 1 2) (sets 3)) (sets (sets 3) (sets 2 1)) 4 '(4) 4)"
                "  (table-equal (table-set (make-table) 1 '(a)) (table-set (make-table) 1 '(b)))"
                "  (table-equal (make-table) (make-table)) (table-equal (make-table) nil)"
                "  (table-equal (two 1 -1 nil) (two 1 2 #'abs)))"},
        "(#<table 3> nil t nil nil)\n");
}

#define IMAGE                                                                                      \
    "(defun image (f x) (let* ((set f (relation-ref f x)) (keys set (table-keys set))) f set "     \
    "keys))"

static void a_relation_is_updated_as_in_setl(void **state) {
    (void)state;
    assert_prints_everywhere(
        (TestProgram){
            .text = IMAGE
            "(defun show (f) (declare (%free)) (list (image f 1) (image f 2) (image f 3) f))"
            "(let* ((f (relation-set-all (make-table) (list-to-set '(1 2)) (list-to-set '(a))))"
            "       (f g (dup (relation-add (relation-add f 1 'b) 3 'c)))"
            "       (g h (dup (relation-set (relation-set g 2 (make-table)) 3 (list-to-set "
            "'(d))))))"
            "  (values (show f) (show g) (show (relation-set-all h (list-to-set '(1 3)) "
            "(make-table)))))"},
        "((a b) (a) (c) #<table 3>)\n((a b) nil (d) #<table 2>)\n(nil nil nil #<table 0>)\n");
    assert_int_equal(copies("(relation-add (relation-add (make-table) 1 'a) 1 'b)"), 0);
}

static void bad_input_names_the_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {FINDS "(finds #'< 'a 'a)", "wrong type"},
        {FINDS "(finds (lambda (x) x) 1 1)", "argument count"},
        {"(table-ref '(1) 1)", "wrong type"},
        {"(table-set 5 1 1)", "wrong type"},
        {"(table-call (make-table) 1)", "node-def"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_traps((TestProgram){.text = cases[i][0]}, cases[i][1]);
    }
    assert_traps((TestProgram){.text = FILL "(let* ((a b (dup (fill (make-table) 0 150 t))))"
                                            "  (values (table-set a 0 0) b))",
                               .settings = "heap.cells=400"},
                 "heap.cells");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tables_agree_with_the_model),
        cmocka_unit_test(an_access_takes_under_two_probes),
        cmocka_unit_test(only_a_shared_table_is_copied_and_only_once),
        cmocka_unit_test(the_hash_agrees_with_the_predicate),
        cmocka_unit_test(a_memoised_function_runs_once_for_each_argument),
        cmocka_unit_test(a_sparse_array_stores_only_what_is_not_the_default),
        cmocka_unit_test(hashing_is_bounded),
        cmocka_unit_test(a_program_may_supply_the_hash),
        cmocka_unit_test(table_swap_moves_the_old_element_out),
        cmocka_unit_test(tables_compare_and_hash_by_content),
        cmocka_unit_test(a_relation_is_updated_as_in_setl),
        cmocka_unit_test(bad_input_names_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
