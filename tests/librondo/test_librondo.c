/* The C library, through its public header alone. */
#include "tests/support/support.h"
#include "tools/librondo/rondo.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { THREADS = 8 };

/* Builds a list of the device's reading and all below it, prints "!", and leaves it with a float
 * and its length. */
static const char program[] = "upto: [zerop2 [drop 'nil] [dup 1- upto cons] ifelse]\n"
                              "size: [null2 [drop '0] [cdr size 1+] ifelse]\n"
                              "main: ['300 port@ upto '33 '0 port! dup size '1.5 roll2]";

static int build_image(void **state) {
    scratch_enter(state);
    write_file("list.s", program);
    assert_outcome(RONDO("build", "list.s", "-o", "list.elf"), 0, "", NULL);
    return 0;
}

static bool read_number(void *context, int64_t address, int64_t *value) {
    *value = *(int64_t *)context;
    return address == 300;
}

static bool keep_number(void *context, int64_t address, int64_t value) {
    *(int64_t *)context = value + address;
    return true;
}

static RondoMachine *new_machine(const RondoImage *image, const char *rc, int64_t *reading) {
    RondoConfig *config = rondo_config_new(NULL);
    rondo_config_set(config, "rc", rc, NULL);
    RondoMachine *machine = rondo_machine_new(image, config, NULL);
    rondo_config_free(config);
    rondo_attach(machine, 300, 301, (RondoDevice){reading, read_number, NULL}, NULL);
    return machine;
}

static void assert_same_counters(const RondoMachine *one, const RondoMachine *other) {
    char key[RONDO_KEY_SIZE];
    size_t index = 0;
    for (; rondo_counter_key(index, key); index++) {
        uint64_t values[2] = {0, 1};
        assert_true(rondo_counter(one, key, &values[0]) && rondo_counter(other, key, &values[1]));
        assert_int_equal(values[0], values[1]);
    }
    assert_true(index > 30);
}

static void it_runs_and_shows_the_stack(void **state) {
    (void)state;
    int64_t reading = 3;
    int64_t printed = 0;
    RondoImage *image = rondo_image_load("list.elf", NULL);
    RondoMachine *ticked = new_machine(image, "anchored", &reading);
    RondoMachine *machine = new_machine(image, "anchored", &reading);
    assert_true(rondo_attach(machine, RONDO_CONSOLE_OUT, RONDO_CONSOLE_OUT,
                             (RondoDevice){&printed, NULL, keep_number}, NULL));
    assert_int_equal(rondo_run(machine, 10), RONDO_RUNNING);
    assert_int_equal(rondo_run(machine, 7), RONDO_RUNNING);
    assert_int_equal(rondo_cycle(machine), 17);
    assert_int_equal(rondo_run(machine, RONDO_NO_LIMIT), RONDO_HALTED);
    while (rondo_tick(ticked) == RONDO_RUNNING) {
    }
    assert_same_counters(machine, ticked);
    assert_int_equal(printed, '!');
    assert_null(rondo_trap(machine));

    char text[32];
    int64_t integer = 0;
    float real = 0;
    uint64_t allocations = 0;
    assert_int_equal(rondo_stack_depth(machine), 3);
    assert_true(rondo_stack_integer(machine, 0, &integer) && integer == 3);
    assert_true(rondo_stack_float(machine, 1, &real) && real == 1.5F);
    assert_true(rondo_stack_text(machine, 2, text, sizeof text));
    assert_string_equal(text, "(3 2 1)");
    assert_string_equal(rondo_stack_type(machine, 2), "cons");
    assert_false(rondo_stack_integer(machine, 1, &integer) ||
                 rondo_stack_float(machine, 0, &real) || rondo_stack_type(machine, 3) ||
                 rondo_stack_text(machine, 2, text, 7));
    assert_true(rondo_counter(machine, "heap.allocations", &allocations) && allocations == 3);
    assert_false(rondo_counter(machine, "heap", &allocations));
    rondo_machine_free(machine);
    rondo_machine_free(ticked);
    rondo_image_free(image);
}

static void failures_say_why(void **state) {
    (void)state;
    RondoError error;
    assert_null(rondo_image_load("absent.elf", &error));
    assert_contains(error.message, "cannot read absent.elf");
    assert_null(rondo_image_from_bytes("junk", 4, &error));
    assert_contains(error.message, "cannot load the image");
    assert_null(rondo_resume("list.elf", &error));
    assert_contains(error.message, "not a snapshot");
    assert_null(rondo_resume("list.elf", NULL));
    RondoConfig *config = rondo_config_new(&error);
    assert_false(rondo_config_set(config, "rc", "none", &error));
    assert_contains(error.message, "anchored");
    rondo_config_free(config);

    size_t size = 0;
    char *bytes = read_file("list.elf", &size);
    RondoImage *image = rondo_image_from_bytes(bytes, size, &error);
    free(bytes);
    RondoMachine *machine = rondo_machine_new(image, NULL, &error);
    assert_false(rondo_attach(machine, 1, 2, (RondoDevice){0}, &error));
    assert_true(rondo_attach(machine, 290, 310, (RondoDevice){0}, &error));
    assert_false(rondo_attach(machine, 310, 320, (RondoDevice){0}, &error));
    assert_contains(error.message, "already a device");
    assert_int_equal(rondo_run(machine, RONDO_NO_LIMIT), RONDO_TRAPPED);
    assert_contains(rondo_trap(machine), "no device");
    assert_false(rondo_save(machine, "state", &error));
    rondo_machine_free(machine);
    rondo_image_free(image);
}

static void snapshots_go_on_to_the_same_ending(void **state) {
    (void)state;
    RondoError error;
    int64_t reading = 500;
    RondoImage *image = rondo_image_load("list.elf", NULL);
    RondoMachine *machine = new_machine(image, "anchored", &reading);
    RondoMachine *other = new_machine(image, "anchored", &reading);
    RondoMachine *unlike = new_machine(image, "classic", &reading);
    rondo_run(machine, 5);
    assert_false(rondo_save(machine, "state", &error));
    assert_contains(error.message, "rondo_step");
    rondo_run(machine, 5000);
    RondoSnapshot *snapshot = rondo_snapshot(machine, &error);
    rondo_step(machine);
    assert_true(rondo_save(machine, "state", &error));
    rondo_run(machine, RONDO_NO_LIMIT);

    reading = 2000;
    rondo_run(other, RONDO_NO_LIMIT);
    assert_false(rondo_restore(unlike, snapshot, &error));
    assert_true(rondo_restore(other, snapshot, &error));
    assert_int_equal(rondo_cycle(other), 5005);
    assert_int_equal(rondo_run(other, RONDO_NO_LIMIT), RONDO_HALTED);
    assert_same_counters(machine, other);

    RondoMachine *resumed = rondo_resume("state", &error);
    assert_int_equal(rondo_run(resumed, RONDO_NO_LIMIT), RONDO_HALTED);
    assert_same_counters(machine, resumed);
    assert_outcome(SHELL("\"$0\" run state | tail -n 2"), 0, "1.5\n500\n", NULL);
    rondo_snapshot_free(snapshot);
    rondo_machine_free(resumed);
    rondo_machine_free(unlike);
    rondo_machine_free(other);
    rondo_machine_free(machine);
    rondo_image_free(image);
}

static bool read_text(void *context, int64_t address, int64_t *value) {
    (void)address;
    const char **text = context;
    *value = **text ? *(*text)++ : -1;
    return true;
}

static void attach_text(RondoMachine *machine, const char **text) {
    assert_true(rondo_attach(machine, RONDO_CONSOLE_IN, RONDO_CONSOLE_IN,
                             (RondoDevice){.context = (void *)text, .read = read_text}, NULL));
}

static void a_snapshot_says_what_a_device_had_yet_to_give(void **state) {
    (void)state;
    assert_outcome(RONDO("build", "-e", "(+ (read-integer) (read-integer))", "-o", "add.elf"), 0,
                   "", "");
    RondoImage *image = rondo_image_load("add.elf", NULL);
    RondoMachine *machine = rondo_machine_new(image, NULL, NULL);
    const char *text = "12 30";
    attach_text(machine, &text);
    while (*text != '3') {
        rondo_step(machine);
    }
    assert_true(rondo_save(machine, "state", NULL));
    assert_outcome(RONDO("run", "state"), 1, "", "lacks the program's input after byte 3");
    RondoMachine *starved = rondo_resume("state", NULL);
    assert_int_equal(rondo_run(starved, RONDO_NO_LIMIT), RONDO_TRAPPED);
    assert_contains(rondo_trap(starved), "lacks the program's input after byte 3");
    RondoMachine *fed = rondo_resume("state", NULL);
    int64_t sum = 0;
    attach_text(fed, &text);
    assert_int_equal(rondo_run(fed, RONDO_NO_LIMIT), RONDO_HALTED);
    assert_true(rondo_stack_integer(fed, 0, &sum));
    assert_int_equal(sum, 42);
    rondo_machine_free(fed);
    rondo_machine_free(starved);
    rondo_machine_free(machine);
    rondo_image_free(image);
}

typedef struct {
    const RondoImage *image;
    const char *rc;
    int64_t reading;
    RondoMachine *machine;
} Job;

static void *work(void *context) {
    Job *job = context;
    job->machine = new_machine(job->image, job->rc, &job->reading);
    while (rondo_run(job->machine, 997) == RONDO_RUNNING) {
    }
    return NULL;
}

static void machines_run_side_by_side(void **state) {
    (void)state;
    static const char *const modes[] = {"classic", "deferred", "anchored", "copy"};
    RondoImage *image = rondo_image_load("list.elf", NULL);
    Job jobs[THREADS];
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        jobs[i] = (Job){image, modes[i % 4], 50000 + i, NULL};
        assert_int_equal(pthread_create(&threads[i], NULL, work, &jobs[i]), 0);
    }
    for (int i = 0; i < THREADS; i++) {
        assert_int_equal(pthread_join(threads[i], NULL), 0);
    }
    for (int i = 0; i < THREADS; i++) {
        Job alone = jobs[i];
        int64_t length = 0;
        work(&alone);
        assert_true(rondo_stack_integer(jobs[i].machine, 0, &length) && length == 50000 + i);
        assert_same_counters(alone.machine, jobs[i].machine);
        rondo_machine_free(alone.machine);
        rondo_machine_free(jobs[i].machine);
    }
    rondo_image_free(image);
}

static void the_version_is_the_commands(void **state) {
    (void)state;
    Outcome outcome = RONDO("--version");
    assert_contains(outcome.out, rondo_version());
    outcome_free(&outcome);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_runs_and_shows_the_stack),
        cmocka_unit_test(failures_say_why),
        cmocka_unit_test(snapshots_go_on_to_the_same_ending),
        cmocka_unit_test(a_snapshot_says_what_a_device_had_yet_to_give),
        cmocka_unit_test(machines_run_side_by_side),
        cmocka_unit_test(the_version_is_the_commands),
    };
    return cmocka_run_group_tests(tests, build_image, scratch_leave);
}
