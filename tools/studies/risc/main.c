/* rondo-risc PROGRAM.elf [MACHINE]...
 *
 * Runs the program once, and prints a line of JSON for each machine. A machine is Rondo's keys, as
 * "dcache.size=262144 dcache.ways=2", and perhaps branch=N: the clocks that a taken branch adds,
 * which are otherwise icache.latency. */
#include "tools/load/load.h"
#include "tools/studies/risc/emulator.h"

#include <inttypes.h>
#include <stdlib.h>

enum { WHY_SIZE = 512, MACHINES_MAX = 16, BRANCH_MAX = 1000 };

static bool open_pipeline(Pipeline *pipeline, const Image *image, char *settings, char *why) {
    static const char branch_key[] = "branch=";
    Config config = config_default();
    long branch = -1;
    char *rest = NULL;
    for (char *word = strtok_r(settings, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        char *end = NULL;
        if (strncmp(word, branch_key, strlen(branch_key)) != 0) {
            if (!config_assign(&config, word, why, WHY_SIZE)) {
                return false;
            }
        } else if ((branch = strtol(word + strlen(branch_key), &end, 10)) < 0 ||
                   branch > BRANCH_MAX || *end != '\0' || end[-1] == '=') {
            (void)snprintf(why, WHY_SIZE, "branch takes 0 to %d clocks, not `%s`", BRANCH_MAX,
                           word);
            return false;
        }
    }
    pipeline->taken_branch = branch >= 0 ? (uint32_t)branch : config.icache_latency;
    pipeline->machine = machine_create(image, &config, why, WHY_SIZE);
    return pipeline->machine != NULL;
}

static void report(const Emulation *emulation, const Timing *timing) {
    const struct {
        const char *key;
        uint64_t value;
    } figures[] = {{"cycles", pipeline_clock(&timing->pipeline)},
                   {"instructions", emulation->instructions},
                   {"loads", emulation->loads},
                   {"stores", emulation->stores},
                   {"memory.bytes", timing->pipeline.machine->state.counters.memory_bytes},
                   {"code.bytes", emulation->code_bytes},
                   {"pauses", emulation->pauses},
                   {"pause.cycles", timing->paused},
                   {"pause.worst_cycles", timing->worst_pause}};
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++) {
        printf("%s\"%s\": %" PRIu64, i == 0 ? "{" : ", ", figures[i].key, figures[i].value);
    }
    puts("}");
}

int main(int count, char **arguments) {
    if (count < 2 || count > 2 + MACHINES_MAX || arguments[1][0] == '-') {
        fputs("usage: rondo-risc PROGRAM.elf ['KEY=VALUE...']...\n", stderr);
        return 2;
    }
    Image image;
    LoadInput idle = {.path = "idle.s", .text = "main: []"};
    if (!load_program(&(LoadRequest){.inputs = &idle, .input_count = 1}, &image, stderr, NULL)) {
        return 1;
    }
    char why[WHY_SIZE];
    Timing timings[MACHINES_MAX] = {0};
    Emulation emulation = {.timings = timings, .timing_count = count > 2 ? (size_t)count - 2 : 1};
    const char *failure = NULL;
    for (size_t i = 0; failure == NULL && i < emulation.timing_count; i++) {
        char *settings = count > 2 ? arguments[2 + i] : (char[]){""};
        failure = open_pipeline(&timings[i].pipeline, &image, settings, why) ? NULL : why;
    }
    failure = failure != NULL ? failure : emulate(arguments[1], &emulation);
    for (size_t i = 0; i < emulation.timing_count; i++) {
        if (failure == NULL && emulation.status == 0) {
            report(&emulation, &timings[i]);
        }
        machine_destroy(timings[i].pipeline.machine);
    }
    image_free(&image);
    if (failure != NULL || emulation.status != 0) {
        fprintf(stderr, "rondo-risc: %s: %s\n", arguments[1],
                failure ? failure : "the program trapped");
    }
    return failure != NULL ? 1 : emulation.status;
}
