/* The C library's compiler, config files and statistics, held to what the command gives. */
#include "tests/support/support.h"
#include "tools/librondo/rondo.h"

#include <jansson.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum { THREADS = 4 };

#define SQUARES "(defparameter *n* 3) (defun squares () (loop for i below *n* collect (* i i)))"

static RondoImage *compile_squares(const char *count, unsigned flags) {
    RondoProgram *program = rondo_program_new(NULL);
    rondo_program_add_file(program, "squares.lisp", NULL);
    rondo_program_add_text(program, "last.lisp", "(reduce #'+ (squares))", NULL);
    rondo_program_define(program, "*n*", "(", NULL);
    rondo_program_define(program, "*n*", count, NULL);
    RondoImage *image = rondo_compile(program, flags, NULL);
    rondo_program_free(program);
    return image;
}

static int write_sources(void **state) {
    scratch_enter(state);
    write_file("squares.lisp", SQUARES);
    write_file("small.ini", "version = 2\npreset = tiny\nrc = classic\n");
    return 0;
}

static void check_figures(const RondoMachine *machine, const char *prefix, json_t *object) {
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(object, name, value) {
        char key[BUFSIZ];
        uint64_t count = 0;
        double number = 0;
        snprintf(key, sizeof key, "%s%s%s", prefix, name, json_is_object(value) ? "." : "");
        assert_int_equal(rondo_counter(machine, key, &count), json_is_integer(value));
        assert_int_equal(rondo_figure(machine, key, &number), json_is_number(value));
        assert_int_equal(count, json_integer_value(value));
        assert_float_equal(number, json_number_value(value), 1e-6);
        check_figures(machine, key, value);
    }
}

static void check_statistics(RondoMachine *machine, const char *max_cycles, int status) {
    Outcome outcome = RONDO("run", "squares.lisp", "-e", "(reduce #'+ (squares))", "--auto", "-O0",
                            "-D", "*n*=50", "--config", "small.ini", "--max-cycles", max_cycles,
                            "--quiet", "--stats-json", "-");
    json_t *wanted = json_loads(outcome.out, 0, NULL);
    json_t *found = json_loads(rondo_statistics(machine, NULL), 0, NULL);
    assert_int_equal(json_object_size(json_object_get(found, "host")), 3);
    json_object_del(wanted, "host");
    json_object_del(found, "host");
    assert_true(json_equal(wanted, found));
    check_figures(machine, "", wanted);
    json_decref(wanted);
    json_decref(found);
    assert_outcome(outcome, status, NULL, NULL);
}

static void every_figure_is_the_commands(void **state) {
    (void)state;
    RondoImage *image = compile_squares("50", RONDO_AUTO | RONDO_UNOPTIMIZED);
    RondoConfig *config = rondo_config_new(NULL);
    assert_true(rondo_config_read(config, "small.ini", NULL));
    RondoMachine *machine = rondo_machine_new(image, config, NULL);
    rondo_run(machine, 2000);
    check_statistics(machine, "2000", 4);
    rondo_run(machine, RONDO_NO_LIMIT);
    check_statistics(machine, "1e9", 0);
    rondo_machine_free(machine);
    rondo_config_free(config);
    rondo_image_free(image);
}

static void errors_name_their_place(void **state) {
    (void)state;
    RondoError error;
    RondoProgram *program = rondo_program_new(NULL);
    assert_null(rondo_compile(program, 0, &error));
    assert_string_equal(error.message, "the program has no source");
    rondo_program_add_text(program, "bad.lisp", "(defun f (x)\n  (+ x x))", NULL);
    assert_null(rondo_compile(program, 4, &error));
    assert_string_equal(error.message, "a flag is unknown");
    assert_null(rondo_compile(program, 0, &error));
    assert_contains(error.message, "bad.lisp:2:8: error: ");
    Outcome outcome = SHELL("printf '(defun f (x)\\n  (+ x x))' >bad.lisp; \"$0\" run bad.lisp");
    assert_string_equal(rondo_program_messages(program), outcome.err);
    outcome_free(&outcome);
    rondo_program_add_file(program, "absent.s", NULL);
    assert_null(rondo_compile(program, 0, &error));
    assert_string_equal(error.message, "cannot read absent.s: No such file or directory");
    rondo_program_free(program);

    RondoConfig *config = rondo_config_new(NULL);
    write_file("bad.ini", "rc = copy\nrc = classic\nperm.width = wide\n");
    assert_false(rondo_config_read(config, "bad.ini", &error));
    assert_contains(error.message, "bad.ini:3:1: error: ");
    rondo_config_free(config);
}

static void *compile_and_run(void *sum) {
    RondoImage *image = compile_squares("10", RONDO_AUTO);
    RondoMachine *machine = image ? rondo_machine_new(image, NULL, NULL) : NULL;
    if (machine && rondo_run(machine, RONDO_NO_LIMIT) == RONDO_HALTED) {
        rondo_stack_integer(machine, 0, sum);
    }
    rondo_machine_free(machine);
    rondo_image_free(image);
    return NULL;
}

static void threads_compile_side_by_side(void **state) {
    (void)state;
    pthread_t threads[THREADS];
    int64_t sums[THREADS] = {0};
    for (size_t i = 0; i < THREADS; i++) {
        assert_int_equal(pthread_create(&threads[i], NULL, compile_and_run, &sums[i]), 0);
    }
    for (size_t i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
        assert_int_equal(sums[i], 285);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_figure_is_the_commands),
        cmocka_unit_test(errors_name_their_place),
        cmocka_unit_test(threads_compile_side_by_side),
    };
    return cmocka_run_group_tests(tests, write_sources, scratch_leave);
}
