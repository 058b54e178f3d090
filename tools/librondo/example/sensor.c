/* Attaches a sensor to a machine, and runs the same firmware with fast memory and with slow.
 *
 *   rondo build sensor.s -o sensor.elf
 *   cc sensor.c $(pkg-config --cflags --libs rondo) -o sensor && ./sensor sensor.elf */
#include <rondo.h>

#include <inttypes.h>
#include <stdio.h>

/* Reads 1, 4, 9 ... 100, and then -1. */
static bool read_sensor(void *context, int64_t address, int64_t *value) {
    int64_t *readings = context;
    (void)address;
    ++*readings;
    *value = *readings <= 10 ? *readings * *readings : -1;
    return true;
}

static bool run(const RondoImage *image, const char *latency, RondoError *error) {
    int64_t readings = 0;
    RondoDevice sensor = {&readings, read_sensor, NULL};
    RondoConfig *config = rondo_config_new(error);
    RondoMachine *machine = NULL;
    if (config && rondo_config_set(config, "memory.latency", latency, error)) {
        machine = rondo_machine_new(image, config, error);
    }
    bool ready = machine && rondo_attach(machine, 256, 256, sensor, error);
    if (ready) {
        char result[64] = "nothing";
        uint64_t waiting = 0;
        RondoStatus status = rondo_run(machine, RONDO_NO_LIMIT);
        rondo_stack_text(machine, 0, result, sizeof result);
        rondo_counter(machine, "stalls.device", &waiting);
        printf("latency %s: %s after %" PRIu64 " cycles, %" PRIu64 " of them waiting\n", latency,
               status == RONDO_TRAPPED ? rondo_trap(machine) : result, rondo_cycle(machine),
               waiting);
    }
    rondo_machine_free(machine);
    rondo_config_free(config);
    return ready;
}

int main(int count, char **arguments) {
    RondoError error = {"usage: sensor IMAGE"};
    RondoImage *image = count == 2 ? rondo_image_load(arguments[1], &error) : NULL;
    bool done = image && run(image, "2", &error) && run(image, "50", &error);
    if (!done) {
        fprintf(stderr, "%s\n", error.message);
    }
    rondo_image_free(image);
    return done ? 0 : 1;
}
