#include "tools/librondo/handles.h"
#include "tools/snapshot/history.h"

#include <stdlib.h>

struct RondoSnapshot {
    const Image *image;
    Config config;
    History history; /* of one checkpoint */
};

RondoSnapshot *rondo_snapshot(RondoMachine *machine, RondoError *error) {
    RondoSnapshot *snapshot = handle_new(sizeof *snapshot, error);
    if (!snapshot) {
        return NULL;
    }
    snapshot->image = machine->machine->image;
    snapshot->config = machine->machine->config;
    ConsolePosition console = {.read = machine->input_read, .line_open = machine->line_open};
    if (!history_save(&snapshot->history, machine->machine, console)) {
        because(why_of(error), "out of memory");
        free(snapshot);
        return NULL;
    }
    return snapshot;
}

bool rondo_restore(RondoMachine *machine, const RondoSnapshot *snapshot, RondoError *error) {
    if (snapshot->image != machine->machine->image ||
        memcmp(&snapshot->config, &machine->machine->config, sizeof(Config)) != 0) {
        return because(why_of(error), "the snapshot is of another image, or of other keys");
    }
    const Checkpoint *checkpoint = snapshot->history.checkpoints[0];
    checkpoint_restore(checkpoint, NULL, machine->machine);
    machine->input_read = checkpoint->console.read;
    machine->input_drained = machine->starved = false;
    machine->line_open = checkpoint->console.line_open;
    return true;
}

void rondo_snapshot_free(RondoSnapshot *snapshot) {
    if (snapshot) {
        history_free(&snapshot->history);
        free(snapshot);
    }
}

bool rondo_save(const RondoMachine *machine, const char *path, RondoError *error) {
    Why why = why_of(error);
    if (rondo_status(machine) != RONDO_RUNNING) {
        return because(why, "the machine has stopped, and there is nothing to resume");
    }
    if (!machine_at_boundary(machine->machine)) {
        return because(why, "the machine is in the middle of an instruction: call rondo_step");
    }
    Snapshot snapshot = {.machine = machine->machine,
                         .cycle = rondo_cycle(machine),
                         .line_open = machine->line_open};
    const Snapshot *resumed = machine->resumed ? machine->resumed : &(Snapshot){0};
    if (machine->input_read < resumed->input_size) {
        snapshot.input = resumed->input + machine->input_read;
        snapshot.input_size = resumed->input_size - machine->input_read;
    }
    snapshot.input_before = resumed->input_before + machine->input_read;
    snapshot.input_ended = resumed->input_ended;
    snapshot.input_lacking = !resumed->input_ended && !machine->input_drained &&
                             (resumed->input_lacking || handle_has_input_device(machine));
    return snapshot_save(&snapshot, path, why.text, why.size);
}

RondoMachine *rondo_resume(const char *path, RondoError *error) {
    Why why = why_of(error);
    RondoMachine *handle = handle_new(sizeof *handle, error);
    Snapshot *snapshot = handle ? snapshot_load(path, why.text, why.size) : NULL;
    if (!snapshot) {
        free(handle);
        return NULL;
    }
    handle->resumed = snapshot;
    handle->machine = snapshot->machine;
    handle->line_open = snapshot->line_open;
    handle_connect(handle);
    /* A run that was stopped as it waited for input must wait for the caller's device. */
    bool has_input = snapshot->input_size > 0 || snapshot->input_ended;
    while (snapshot_is_ahead(snapshot) &&
           (has_input || !machine_is_about_to_read(handle->machine))) {
        machine_tick(handle->machine);
    }
    return handle;
}
