/* rondo-bench-debugger [CYCLES]: what the debugger costs a long run, and how long going back takes
 * at the end of it. Times are of the processor. */
#include "tools/debugger/core/debugger.h"
#include "tools/load/load.h"

#include <stdlib.h>
#include <time.h>

enum { WHY_SIZE = 256, TRIALS = 10, MEGABYTE = 1 << 20 };

#define TAK                                                                                        \
    "(defun tak (x y z) (declare (%free))"                                                         \
    "  (if (< y x) (tak (tak (1- x) y z) (tak (1- y) z x) (tak (1- z) x y)) z))"
#define UPTO                                                                                       \
    "(defun upto (n items) (declare (%free)) (if (zerop n) items (upto (1- n) (cons n items))))"
#define TURN                                                                                       \
    "(defun bump (items done) (declare (%free))"                                                   \
    "  (if (null items) done (bump (cdr items) (cons (1+ (car items)) done))))"                    \
    "(defun turn (items) (turn (bump items nil)))"

/* The last three never repeat a page of data, which is the hardest case. */
static const struct {
    const char *name;
    const char *text;
} workloads[] = {
    {"calls", TAK "(print (tak 90 45 0))"},
    {"256 MB heap, kept", TAK UPTO "(let ((kept (upto 8000000 nil))) (cons (tak 90 45 0) kept))"},
    {"stacks 4 million deep",
     "(defun down (n k) (declare (%free)) (if (zerop n) 0 (+ (+ n k) (down (1- n) k))))"
     "(defun again (k) (declare (%free)) (down 4000000 k) (again (+ k 4000000))) (again 0)"},
    {"16 MB heap, rewritten", UPTO TURN "(turn (upto 500000 nil))"},
    {"256 MB heap, rewritten", UPTO TURN "(turn (upto 8000000 nil))"},
};

static double milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec * 1e-6;
}

static double time_plain_run(const Image *image, const Config *config, uint64_t cycles) {
    char why[WHY_SIZE];
    Machine *machine = machine_create(image, config, why, sizeof why);
    double start = milliseconds();
    if (machine) {
        machine_run(machine, ENGINE_FAST, cycles);
    }
    double time = milliseconds() - start;
    machine_destroy(machine);
    return time;
}

static double longer(double worst, double start) {
    double time = milliseconds() - start;
    return time > worst ? time : worst;
}

/* From wherever the machine is, the slowest of several steps back by a clock or an instruction. */
static double time_steps_back(Debugger *debugger) {
    double worst = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double start = milliseconds();
        debugger_move(debugger, trial % 2 ? MOTION_CLOCK : MOTION_INSTRUCTION, BACKWARD, 1);
        worst = longer(worst, start);
    }
    return worst;
}

/* The slowest of several jumps, each from the end to a random one of the last `reach` cycles. */
static double time_jumps(Debugger *debugger, uint64_t reach) {
    uint64_t end = debugger_furthest_cycle(debugger);
    double worst = 0;
    for (uint64_t trial = 1; trial <= TRIALS; trial++) {
        debugger_goto(debugger, end);
        double start = milliseconds();
        debugger_goto(debugger, end - trial * 0x9e3779b97f4a7c15U % (reach < end ? reach : end));
        worst = longer(worst, start);
    }
    return worst;
}

static bool measure(const char *name, const Image *image, uint64_t cycles) {
    char why[WHY_SIZE];
    Config config = config_default();
    double plain = time_plain_run(image, &config, cycles);
    Debugger *debugger = debugger_create(image, &config, why, sizeof why);
    if (!debugger) {
        fprintf(stderr, "%s\n", why);
        return false;
    }
    debugger_forgo_timeline(debugger);
    double start = milliseconds();
    bool running = debugger_move(debugger, MOTION_CLOCK, FORWARD, cycles) == EVENT_ARRIVED;
    double ratio = (milliseconds() - start) / plain;
    if (running) {
        double step = time_steps_back(debugger);
        double near = time_jumps(debugger, cycles / 100 + 1);
        double far = time_jumps(debugger, cycles);
        printf("%-24s %8.2fx %7.1f ms %7.1f ms %7.1f ms %5zu MB\n", name, ratio, step, near, far,
               debugger_history(debugger).bytes / MEGABYTE);
        fflush(stdout);
    } else {
        fprintf(stderr, "%s ended too soon\n", name);
    }
    debugger_destroy(debugger);
    return running;
}

int main(int count, char **arguments) {
    char *end = "";
    uint64_t cycles = count > 1 ? strtoull(arguments[1], &end, 10) : 1000000000;
    if (count > 2 || *end != '\0' || cycles == 0) {
        fputs("usage: rondo-bench-debugger [CYCLES]\n", stderr);
        return 2;
    }
    printf("%-24s %9s %10s %10s %10s %8s\n", "", "run time", "step back", "last 1%", "anywhere",
           "history");
    bool done = true;
    for (size_t i = 0; done && i < sizeof workloads / sizeof *workloads; i++) {
        LoadInput input = {.path = "workload.lisp", .text = workloads[i].text};
        Image image = {0};
        done = load_program(&(LoadRequest){.inputs = &input, .input_count = 1}, &image, stderr,
                            NULL) &&
               measure(workloads[i].name, &image, cycles);
        image_free(&image);
    }
    return done ? 0 : 1;
}
