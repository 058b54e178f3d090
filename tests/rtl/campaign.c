#include "tests/rtl/campaign.h"

#include "sim/rtl/harness/rtl.h"
#include "tests/differential/generator.h"
#include "tests/rtl/stress.h"
#include "tests/sim/random_code.h"
#include "tools/load/load.h"

#include <inttypes.h>
#include <string.h>

typedef enum {
    KIND_LISP,
    KIND_TAME,
    KIND_WILD,
    KIND_NUMBERS,
    KIND_TABLES,
    KIND_STACKS,
    KIND_OPERANDS
} Kind;

enum { WHY_SIZE = 1024 };

static Kind kind_of(uint64_t number) {
    static const Kind turns[] = {KIND_LISP, KIND_OPERANDS, KIND_WILD,    KIND_NUMBERS,
                                 KIND_LISP, KIND_OPERANDS, KIND_TABLES,  KIND_TAME,
                                 KIND_LISP, KIND_STACKS,   KIND_OPERANDS};
    return turns[number % (sizeof turns / sizeof turns[0])];
}

const char *lockstep_program(uint64_t number, Buffer *text) {
    static void (*const stresses[])(uint64_t *, Buffer *) = {[KIND_NUMBERS] = stress_numbers,
                                                             [KIND_TABLES] = stress_tables,
                                                             [KIND_STACKS] = stress_stacks,
                                                             [KIND_OPERANDS] = stress_operands};
    Kind kind = kind_of(number);
    uint64_t seed = number;
    if (kind == KIND_LISP) {
        generate_program(&(Recipe){.seed = number}, NULL, text);
        return "program.lisp";
    }
    if (stresses[kind] != NULL) {
        stresses[kind](&seed, text);
    } else {
        random_code(&seed, kind == KIND_WILD, text);
    }
    return "program.s";
}

/* The board's keys vary. In a small heap locators collide, and a short latency spares idle clocks.
 */
static void choose_board(uint64_t *seed, Kind kind, Buffer *settings) {
    static const unsigned latencies[] = {3, 3, 4, 20};
    buffer_format(settings, " memory.latency=%u", latencies[random_below(seed, 4)]);
    uint32_t cells = kind == KIND_OPERANDS ? 12 : kind == KIND_TABLES ? 150 : 2000;
    if (kind == KIND_TABLES || random_below(seed, 2)) {
        buffer_format(settings, " heap.cells=%u", cells / 4 + random_below(seed, 2 * cells));
    }
    if (kind == KIND_OPERANDS || random_below(seed, 8) == 0) {
        buffer_format(settings, " dstack.limit=%u istack.limit=%u",
                      8 + random_below(seed, kind == KIND_OPERANDS ? 12 : 130),
                      200 + random_below(seed, 600));
    }
}

static void add_up(Tally *tally, const MachineState *state) {
    tally->runs++;
    tally->clocks += state->clock;
    tally->cut_short += state->status == MACHINE_RUNNING;
    tally->traps |= 1U << state->trap.cause;
    for (unsigned opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        tally->executed[opcode] |= state->counters.executed[opcode] != 0;
    }
}

static bool run(const Image *image, const char *settings, uint64_t clocks, Tally *tally,
                char why[WHY_SIZE]) {
    Config config = config_default();
    if (!config_assign_all(&config, settings, why, WHY_SIZE)) {
        return false;
    }
    Machine *machine = machine_create(image, &config, why, WHY_SIZE);
    Rtl *rtl = machine != NULL ? rtl_create(machine, true, why, WHY_SIZE) : NULL;
    const char *difference = NULL;
    while (rtl != NULL && difference == NULL && machine->state.status == MACHINE_RUNNING &&
           machine->state.clock < clocks) {
        difference = rtl_tick(rtl);
    }
    bool same = rtl != NULL && difference == NULL;
    if (same) {
        add_up(tally, &machine->state);
    } else if (difference != NULL) {
        (void)snprintf(why, WHY_SIZE, "%s", difference);
    }
    rtl_destroy(rtl);
    machine_destroy(machine);
    return same;
}

bool lockstep_trial(uint64_t number, uint64_t clocks, Tally *tally, Buffer *report) {
    Buffer text = {0};
    LoadInput input = {.path = lockstep_program(number, &text)};
    input.text = buffer_text(&text);
    LoadRequest request = {.inputs = &input, .input_count = 1};
    Image image;
    bool loaded = load_program(&request, &image, stderr, NULL);
    bool same = loaded;
    uint64_t seed = ~number;
    for (unsigned tiny = 0; same && tiny < 2; tiny++) {
        char why[WHY_SIZE];
        Buffer settings = {0};
        buffer_format(&settings, "preset=%s", tiny ? "tiny" : "default");
        choose_board(&seed, kind_of(number), &settings);
        same = run(&image, buffer_text(&settings), clocks, tally, why);
        if (!same) {
            buffer_format(report, "%s %" PRIu64 " with %s: %s\n", input.path, number,
                          buffer_text(&settings), why);
        }
        buffer_free(&settings);
    }
    if (loaded) {
        image_free(&image);
    } else {
        buffer_format(report, "%s %" PRIu64 " does not compile\n", input.path, number);
    }
    buffer_free(&text);
    return same;
}
