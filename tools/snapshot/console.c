#include "tools/snapshot/console.h"

enum { OUTPUT_KEPT = 8 << 20 };

static bool read_port(void *context, int64_t address, int64_t *value) {
    RecordedConsole *console = context;
    if (address != PORT_CONSOLE_IN) {
        return false;
    }
    if (console->position.read == console->input.length && !console->input_ended &&
        console->outer.read) {
        if (!console->outer.read(console->outer.context, address, value)) {
            return false;
        }
        console->input_lacking = false;
        if (*value >= 0) {
            buffer_add_byte(&console->input, (char)*value);
        }
        if (console->input.failed) {
            return true; /* the run goes on rightly, though it can no longer be saved */
        }
    }
    if (console->position.read < console->input.length) {
        *value = (uint8_t)console->input.bytes[console->position.read++];
    } else {
        console->input_ended = true; /* so that a replay finds the end here too */
        *value = -1;
    }
    return true;
}

static void keep_output(RecordedConsole *console, char byte) {
    Buffer *output = &console->output;
    if (output->length == 2 * (size_t)OUTPUT_KEPT) {
        memcpy(output->bytes, output->bytes + OUTPUT_KEPT, OUTPUT_KEPT);
        buffer_truncate(output, OUTPUT_KEPT);
        console->dropped += OUTPUT_KEPT;
    }
    buffer_add_byte(output, byte);
    if (output->failed) {
        console->dropped = console->position.written;
        buffer_free(output);
        *output = (Buffer){0};
    }
}

static bool write_port(void *context, int64_t address, int64_t value) {
    RecordedConsole *console = context;
    if (address != PORT_CONSOLE_OUT) {
        return false;
    }
    if (console->position.written++ == console->dropped + console->output.length) {
        keep_output(console, (char)value);
        if (console->outer.write) {
            console->outer.write(console->outer.context, address, value);
        }
    }
    console->position.line_open = (char)value != '\n';
    return true;
}

Devices recorded_console_devices(RecordedConsole *console) {
    return (Devices){.context = console, .read = read_port, .write = write_port};
}

void recorded_console_free(RecordedConsole *console) {
    buffer_free(&console->input);
    buffer_free(&console->output);
}

static bool is_spent(const RecordedConsole *console) {
    return !console->input_ended && console->position.read == console->input.length;
}

static bool has_read_on_top(const Machine *machine) {
    const MachineState *state = &machine->state;
    return state->istack.depth > 0 && state->dstack.depth > 0 &&
           code_opcode(machine->istack[state->istack.depth - 1]) == OP_LOAD &&
           machine->dstack[state->dstack.depth - 1] == word_from_integer(PORT_CONSOLE_IN);
}

bool machine_is_about_to_read(const Machine *machine) {
    return machine->state.sequencer.phase == PHASE_EXECUTE && machine->state.port.remaining == 0 &&
           has_read_on_top(machine);
}

bool recorded_console_is_awaited(const RecordedConsole *console, const Machine *machine) {
    return is_spent(console) && has_read_on_top(machine);
}

bool recorded_console_is_dry(const RecordedConsole *console, const Machine *machine) {
    return is_spent(console) && machine_is_about_to_read(machine);
}
