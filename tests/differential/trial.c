#include "tests/differential/trial.h"

#include "sim/audit.h"
#include "tests/compiler/c/native.h"
#include "tests/differential/dice.h"
#include "tests/sim/random_code.h"
#include "tools/inspect/print.h"
#include "tools/load/load.h"

#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CYCLES_MAX = 1000000000, SECONDS_MAX = 120, LONG_RUN = 20000, SETTING_SIZE = 64 };

const char *check_name(Check check) {
    static const char *const names[] = {
#define X(identifier, name) name,
        CHECKS(X)
#undef X
    };
    return names[check];
}

static bool reject(Verdict *verdict, Check check, const char *format, ...) PRINTF_LIKE(3, 4);

static bool reject(Verdict *verdict, Check check, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(verdict->detail, sizeof verdict->detail, format, arguments);
    va_end(arguments);
    verdict->failed = check;
    return false;
}

/* The process that runs trials has nothing else to do if the host fails it. */
static void require(bool holds) {
    if (!holds) {
        abort();
    }
}

typedef struct {
    Machine *machine;
    Buffer printed;
} Run;

static bool write_port(void *context, int64_t address, int64_t value) {
    buffer_add_byte(context, (char)value);
    return address == PORT_CONSOLE_OUT;
}

static void add_results(Run *run) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    require(out != NULL && print_results(out, run->machine) && fclose(out) == 0);
    Buffer *printed = &run->printed;
    if (size > 0 && printed->length > 0 && printed->bytes[printed->length - 1] != '\n') {
        buffer_add_byte(printed, '\n');
    }
    buffer_add_text(printed, text);
    free(text);
}

/* Runs one machine on each engine, and compares them at `stop` and at the end. */
static bool run_both(Run *clocked, Run *fast, uint64_t stop, Verdict *verdict) {
    const MachineState *state = &clocked->machine->state;
    Audit *audit = audit_create(clocked->machine);
    require(audit != NULL);
    const uint64_t stops[] = {stop, CYCLES_MAX};
    for (size_t i = 0; i < 2 && verdict->failed == CHECK_NONE; i++) {
        const char *fault = NULL;
        while (fault == NULL && state->status == MACHINE_RUNNING && state->clock < stops[i]) {
            machine_tick(clocked->machine);
            fault = audit_clock(audit, clocked->machine);
        }
        if (fault != NULL) {
            reject(verdict, CHECK_AUDIT, "at cycle %" PRIu64 ", %s", state->clock, fault);
            break;
        }
        machine_run(fast->machine, ENGINE_FAST, stops[i]);
        fault = machine_difference(clocked->machine, fast->machine);
        if (fault != NULL ||
            strcmp(buffer_text(&clocked->printed), buffer_text(&fast->printed)) != 0) {
            reject(verdict, CHECK_ENGINES, "by cycle %" PRIu64 ", they differ in: %s", state->clock,
                   fault != NULL ? fault : "output");
        }
    }
    audit_destroy(audit);
    return verdict->failed == CHECK_NONE;
}

static bool check_output(const char *printed, const char *expected, Verdict *verdict) {
    size_t same = 0;
    while (printed[same] != '\0' && printed[same] == expected[same]) {
        same++;
    }
    size_t from = same < 40 ? 0 : same - 40;
    return printed[same] == expected[same] ||
           reject(verdict, CHECK_OUTPUT, "from byte %zu, Rondo prints\n%.120s\nand SBCL\n%.120s",
                  from, printed + from, expected + from);
}

static bool check_end(const Trial *trial, Run *run, Verdict *verdict) {
    const MachineState *state = &run->machine->state;
    if (state->status == MACHINE_RUNNING) {
        return reject(verdict, CHECK_ENDING, "it does not end");
    }
    bool halted = state->status == MACHINE_HALTED;
    if (halted != (trial->answer == ANSWER_HALTED)) {
        return halted ? reject(verdict, CHECK_ENDING, "only SBCL finds an error")
                      : reject(verdict, CHECK_ENDING, "only Rondo traps: %s",
                               trap_name((Trap)state->trap.cause));
    }
    uint64_t leaked = 0;
    if (halted) {
        add_results(run);
        require(audit_leaked(run->machine, &leaked));
    }
    return check_output(buffer_text(&run->printed), buffer_text(&trial->printed), verdict) &&
           (leaked == 0 || reject(verdict, CHECK_LEAKS, "%" PRIu64 " objects leak", leaked));
}

static void note_exercises(const MachineState *state, bool full, Verdict *verdict) {
    const Counters *counters = &state->counters;
    const bool done[EXERCISE_COUNT] = {[EXERCISE_TRAP] = state->status == MACHINE_TRAPPED && !full,
                                       [EXERCISE_LONG] = state->clock > LONG_RUN,
                                       [EXERCISE_ANCHORS] = counters->anchor_peak_depth > 1,
                                       [EXERCISE_NO_ANCHOR] = counters->anchor_refused > 0,
                                       [EXERCISE_DSTACK] = counters->dstack_spills > 0,
                                       [EXERCISE_ISTACK] = counters->istack_spills > 0,
                                       [EXERCISE_COPY] = counters->heap_copies_on_write > 0,
                                       [EXERCISE_TABLE] = counters->table_accesses > 0,
                                       [EXERCISE_FULL] = full};
    for (unsigned i = 0; i < EXERCISE_COUNT; i++) {
        verdict->exercises |= (unsigned)done[i] << i;
    }
    verdict->cycles += state->clock;
}

/* Also spells the settings as options, so that a failure can be repeated by hand. */
static Config configure(const char *settings, bool plain, Verdict *verdict) {
    Config config = config_default();
    Buffer options = {0};
    buffer_add_text(&options, plain ? " -O0" : "");
    char setting[SETTING_SIZE];
    int used = 0;
    for (; sscanf(settings, "%63s%n", setting, &used) == 1; settings += used) {
        require(config_assign(&config, setting, verdict->detail, sizeof verdict->detail));
        buffer_format(&options, " --set %s", setting);
    }
    (void)snprintf(verdict->options, sizeof verdict->options, "%s", buffer_text(&options));
    buffer_free(&options);
    return config;
}

/* Returns false if the heap was `cramped` and filled up, which is no fault. */
static bool run_on(const Trial *trial, const Image *image, const Config *config, bool cramped,
                   Verdict *verdict) {
    Run runs[2] = {0};
    for (size_t i = 0; i < 2; i++) {
        runs[i].machine = machine_create(image, config, verdict->detail, sizeof verdict->detail);
        require(runs[i].machine != NULL);
        runs[i].machine->devices = (Devices){.context = &runs[i].printed, .write = write_port};
    }
    uint64_t chance = mix(trial->seed, verdict->setup);
    uint64_t stop = chance >> (63 - chance % 16);
    const MachineState *state = &runs[0].machine->state;
    bool agreed = run_both(&runs[0], &runs[1], stop, verdict);
    bool full = agreed && cramped && state->trap.cause == TRAP_HEAP_FULL;
    if (agreed && !full) {
        check_end(trial, &runs[1], verdict);
    }
    note_exercises(state, full, verdict);
    for (size_t i = 0; i < 2; i++) {
        machine_destroy(runs[i].machine);
        buffer_free(&runs[i].printed);
    }
    return !full;
}

static bool is_plain(unsigned setup) {
    return setup % 2 != 0;
}

static void run_setup(const Trial *trial, const Image *image, Verdict *verdict) {
    static const char *const modes[] = {"anchored", "deferred", "classic", "copy"};
    enum { MACHINE_DEFAULT, MACHINE_TINY, MACHINE_RANDOM };
    unsigned machine = verdict->setup / 8;
    uint64_t seed = mix(trial->seed, verdict->setup);
    Buffer settings = {0};
    if (machine == MACHINE_RANDOM) {
        random_machine(&seed, false, &settings);
    }
    buffer_format(&settings, " %s rc=%s", machine == MACHINE_TINY ? "preset=tiny" : "",
                  modes[verdict->setup / 2 % 4]);
    size_t length = settings.length;
    /* In a small heap, locators collide and dead cells are soon reused. It grows until it serves.
     */
    uint32_t cells = machine == MACHINE_DEFAULT ? 0 : 16 + random_below(&seed, 500);
    for (bool done = false; !done; cells *= 16) {
        bool cramped = cells != 0 && cells < config_default().heap_cells;
        buffer_truncate(&settings, length);
        if (cells != 0) {
            buffer_format(&settings, " heap.cells=%u",
                          cramped ? cells : config_default().heap_cells);
        }
        Config config = configure(buffer_text(&settings), is_plain(verdict->setup), verdict);
        done = run_on(trial, image, &config, cramped, verdict);
    }
    buffer_free(&settings);
}

static bool compile(const Trial *trial, bool plain, Image *image, Verdict *verdict) {
    LoadInput input = {.path = "random.lisp", .text = buffer_text(&trial->text)};
    LoadRequest request = {.inputs = &input, .input_count = 1, .unoptimized = plain};
    LoadFault fault = {0};
    FILE *messages = fopen("/dev/null", "w");
    require(messages != NULL);
    configure("", plain, verdict);
    bool compiled = load_program(&request, image, messages, &fault);
    (void)fclose(messages);
    return compiled || reject(verdict, CHECK_COMPILER, "%s", fault.message);
}

static void run_translation(const Trial *trial, Verdict *verdict) {
    bool tracing = (trial->setup - SETUP_C) % 2 != 0;
    Native native = {.text = buffer_text(&trial->text),
                     .options = tracing ? "-O1 " CRAMPED_TRACING : "-O0",
                     .unoptimized = trial->setup - SETUP_C >= 2,
                     .audited = true};
    verdict->setup = trial->setup;
    (void)snprintf(verdict->options, sizeof verdict->options, "%s --emit c, and cc %s",
                   native.unoptimized ? " -O0" : "", native.options);
    Outcome outcome = native_run(native);
    if (outcome.status == 1 || outcome.status == NATIVE_LEAKED) {
        reject(verdict, outcome.status == 1 ? CHECK_COMPILER : CHECK_LEAKS, "%s", outcome.err);
    } else if (outcome.status != (trial->answer == ANSWER_HALTED ? 0 : 3)) {
        reject(verdict, CHECK_ENDING, "the status is %d: %s", outcome.status, outcome.err);
    } else {
        check_output(outcome.out, buffer_text(&trial->printed), verdict);
    }
    outcome_free(&outcome);
}

static void run_trial(const Trial *trial, Verdict *verdict) {
    if (trial->setup >= SETUP_C) {
        run_translation(trial, verdict);
        return;
    }
    Image images[2];
    bool compiled[2] = {false, false};
    for (unsigned setup = 0; setup < SETUP_COUNT && verdict->failed == CHECK_NONE; setup++) {
        bool plain = is_plain(setup);
        if (trial->setup == SETUP_ALL || trial->setup == setup) {
            verdict->setup = setup;
            compiled[plain] = compiled[plain] || compile(trial, plain, &images[plain], verdict);
            if (compiled[plain]) {
                run_setup(trial, &images[plain], verdict);
            }
        }
    }
    for (size_t i = 0; i < 2; i++) {
        if (compiled[i]) {
            image_free(&images[i]);
        }
    }
}

/* What a worker leaves for its parent, even if it dies. */
typedef struct {
    size_t finished;
    Verdict verdicts[];
} Report;

static void work(const Trial *trials, size_t count, Report *report) {
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL}; /* cmocka would catch them */
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        (void)signal(fatal[i], SIG_DFL);
    }
    for (; report->finished < count; report->finished++) {
        const Trial *trial = &trials[report->finished];
        Verdict *verdict = &report->verdicts[report->finished];
        setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_sec = SECONDS_MAX}, NULL);
        if (trial->answer == ANSWER_NONE) {
            reject(verdict, CHECK_REFERENCE, "no answer from SBCL: %s",
                   buffer_text(&trial->printed));
        } else if (trial->answer != ANSWER_TOO_LONG) {
            run_trial(trial, verdict);
        }
    }
}

void run_trials(Trial *trials, size_t count) {
    size_t size = sizeof(Report) + count * sizeof(Verdict);
    Report *report = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    require(report != MAP_FAILED);
    while (report->finished < count) {
        pid_t worker = fork();
        if (worker == 0) {
            work(trials, count, report);
            _exit(EXIT_SUCCESS);
        }
        int status = 0;
        require(worker > 0 && waitpid(worker, &status, 0) == worker);
        if (report->finished < count) {
            reject(&report->verdicts[report->finished++], CHECK_HOST, "Rondo itself stopped: %s",
                   WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it called exit");
        }
    }
    for (size_t i = 0; i < count; i++) {
        trials[i].verdict = report->verdicts[i];
    }
    munmap(report, size);
}

void trial_free(Trial *trial) {
    buffer_free(&trial->text);
    buffer_free(&trial->printed);
}
