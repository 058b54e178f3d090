#include "sim/units/devices.h"

#include "sim/units/data_stack.h"
#include "sim/units/memory_port.h"

static bool read_device(Machine *machine, int64_t address, int64_t *value) {
    *value = (int64_t)machine->state.clock;
    return address == PORT_CLOCK || devices_read(&machine->devices, address, value);
}

static bool is_mark(int64_t address) {
    return address == PORT_REGION || address == PORT_ENTER || address == PORT_LEAVE;
}

static bool write_device(Machine *machine, int64_t address, int64_t value) {
    if (!is_mark(address)) {
        return devices_write(&machine->devices, address, value);
    }
    if (machine->watch_marks != NULL) {
        machine->watch_marks(machine->mark_watcher, address, value);
    }
    if (address == PORT_REGION) {
        machine_switch_region(machine, value != 0);
    }
    return true;
}

bool devices_execute(Machine *machine, Opcode opcode) {
    Word *top = dstack_at(machine, 0);
    Word datum = opcode == OP_STORE ? top[-1] : 0;
    if (!word_is_integer(*top | datum)) {
        return trap(machine, TRAP_TYPE);
    }
    int64_t address = word_integer(*top);
    if (address != PORT_CLOCK && !is_mark(address) && machine->state.sequencer.step++ == 0) {
        return (opcode == OP_STORE ? memory_port_write : memory_port_read)(
            machine, STALL_DEVICE, map_device(address), sizeof(Word));
    }
    int64_t value = word_integer(datum);
    if (opcode == OP_STORE ? !write_device(machine, address, value)
                           : !read_device(machine, address, &value)) {
        return trap_counting(machine, TRAP_DEVICE, 0, address);
    }
    if (opcode == OP_STORE) {
        machine->state.dstack.depth -= 2;
    } else if (integer_fits(value)) {
        *top = word_from_integer(value);
    } else {
        return trap(machine, TRAP_OVERFLOW);
    }
    return true;
}
