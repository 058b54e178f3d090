#include "tests/debugger/subject.h"

#include "tools/load/load.h"

#include <inttypes.h>
#include <stdlib.h>

const char busy_program[] =
    "(defun upto (n)\n"
    "  (if-zerop n (progn (kill n) nil)\n"
    "    (let* ((n m (dup n))) (cons n (upto (1- m))))))\n"
    "(defun total (items)\n"
    "  (if-null items (progn (kill items) 0)\n"
    "    (dlet* (((head . rest) items))\n"
    "      (+ head (total rest)))))\n"
    "(defun fill-table (items table)\n"
    "  (if-null items (progn (kill items) table)\n"
    "    (dlet* (((key . rest) items))\n"
    "      (let* ((key again (dup key)))\n"
    "        (fill-table rest (table-set table key (list again)))))))\n"
    "(defun adder (n) (lambda (x) (+ x n)))\n"
    "(let* ((items copy (dup (upto (read-integer)))))\n"
    "  (print (total items))\n"
    "  (begin-region)\n"
    "  (let* ((copy keys (dup copy))\n"
    "         (table (table-set (fill-table keys (make-table)) 3 nil))\n"
    "         (one other (dup (make-vector 20 '(a b)))))\n"
    "    (kill (fill-table '(1 2 3) (make-table)))\n"
    "    (end-region)\n"
    "    (princ (* 4000000000000000000 (read-integer)))\n"
    "    (values (mapcar (adder 0.5) copy) (vset one 17 'c) other table)))\n";
const char busy_input[] = "12 345\n";

static bool read_port(void *context, int64_t address, int64_t *value) {
    Subject *subject = context;
    if (address == PORT_CONSOLE_IN) {
        *value = subject->input[subject->read] ? (uint8_t)subject->input[subject->read++] : -1;
    }
    return address == PORT_CONSOLE_IN;
}

static bool write_port(void *context, int64_t address, int64_t value) {
    Subject *subject = context;
    if (address == PORT_CONSOLE_OUT) {
        buffer_add_byte(&subject->printed, (char)value);
    }
    return address == PORT_CONSOLE_OUT;
}

void subject_open(Subject *subject, const char *path, const char *text, const char *settings,
                  const char *input) {
    char why[WHY_SIZE];
    char *copy = strdup(settings);
    *subject = (Subject){.config = config_default(), .input = input ? input : ""};
    for (char *rest = copy, *word = NULL; (word = strsep(&rest, " "));) {
        assert_true(*word == '\0' || config_assign(&subject->config, word, why, sizeof why));
    }
    free(copy);
    LoadRequest request = {.inputs = &(LoadInput){.path = path, .text = text}, .input_count = 1};
    assert_true(load_program(&request, &subject->image, stderr, NULL));
    subject->debugger = debugger_create(&subject->image, &subject->config, why, sizeof why);
    assert_non_null(subject->debugger);
    if (input) {
        assert_true(debugger_give_input(subject->debugger, input, strlen(input)));
        debugger_end_input(subject->debugger);
    }
}

void subject_open_random(Subject *subject, uint64_t *seed) {
    Buffer assembly = {0};
    Buffer settings = {0};
    bool busy = random_below(seed, 4) == 0;
    random_code(seed, random_below(seed, 2), &assembly);
    random_machine(seed, !busy && random_below(seed, 4) == 0, &settings);
    subject_open(subject, busy ? "busy.lisp" : "random.s", busy ? busy_program : assembly.bytes,
                 buffer_text(&settings), busy_input);
    buffer_free(&assembly);
    buffer_free(&settings);
}

void subject_close(Subject *subject) {
    debugger_destroy(subject->debugger);
    machine_destroy(subject->straight);
    image_free(&subject->image);
    buffer_free(&subject->printed);
}

Machine *subject_straight(Subject *subject, uint64_t cycle) {
    if (!subject->straight || subject->straight->state.clock > cycle) {
        char why[WHY_SIZE];
        machine_destroy(subject->straight);
        subject->straight = machine_create(&subject->image, &subject->config, why, sizeof why);
        assert_non_null(subject->straight);
        subject->straight->devices =
            (Devices){.context = subject, .read = read_port, .write = write_port};
        subject->read = 0;
        buffer_truncate(&subject->printed, 0);
    }
    bool far = cycle - subject->straight->state.clock > 1000;
    machine_run(subject->straight, far ? ENGINE_FAST : ENGINE_CLOCK, cycle);
    return subject->straight;
}

void assert_same_machine(const Machine *one, const Machine *other) {
    const char *part = machine_difference(one, other);
    if (part) {
        fail_msg("at cycles %" PRIu64 " and %" PRIu64 ", the machines differ in: %s",
                 one->state.clock, other->state.clock, part);
    }
}

void assert_as_if_straight(Subject *subject) {
    Transcript transcript = debugger_transcript(subject->debugger);
    assert_same_machine(debugger_machine(subject->debugger),
                        subject_straight(subject, debugger_cycle(subject->debugger)));
    assert_int_equal(transcript.dropped + transcript.size, subject->printed.length);
    assert_memory_equal(transcript.bytes, buffer_text(&subject->printed) + transcript.dropped,
                        transcript.size);
}

Breakpoint *subject_break(Subject *subject, BreakTarget target, const char *condition) {
    char why[WHY_SIZE];
    Breakpoint *breakpoint = breakpoint_add(subject->debugger, target, why, sizeof why);
    if (!breakpoint ||
        !breakpoint_set_condition(subject->debugger, breakpoint, condition, why, sizeof why)) {
        fail_msg("%s", why);
    }
    return breakpoint;
}
