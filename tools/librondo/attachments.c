#include "tools/librondo/handles.h"

#include <inttypes.h>
#include <stdlib.h>

_Static_assert((int)RONDO_CONSOLE_OUT == (int)PORT_CONSOLE_OUT &&
                   (int)RONDO_CONSOLE_IN == (int)PORT_CONSOLE_IN &&
                   (int)RONDO_FIRST_FREE_ADDRESS == (int)PORT_FIRST_ATTACHED,
               "the addresses must agree");

static const RondoDevice *device_within(const RondoMachine *handle, int64_t first, int64_t last) {
    for (size_t i = 0; i < handle->attachment_count; i++) {
        if (handle->attachments[i].first <= last && first <= handle->attachments[i].last) {
            return &handle->attachments[i].device;
        }
    }
    return NULL;
}

bool handle_has_input_device(const RondoMachine *handle) {
    return device_within(handle, PORT_CONSOLE_IN, PORT_CONSOLE_IN) != NULL;
}

static bool read_console(RondoMachine *handle, const RondoDevice *device, int64_t *value) {
    const Snapshot *saved = handle->resumed;
    if (saved && handle->input_read < saved->input_size) {
        *value = saved->input[handle->input_read++];
        return true;
    }
    if (!device || (saved && saved->input_ended)) {
        *value = -1;
        handle->starved = saved && saved->input_lacking;
        return !handle->starved;
    }
    if (!device->read || !device->read(device->context, PORT_CONSOLE_IN, value)) {
        return false;
    }
    handle->input_drained = *value < 0;
    handle->input_read += *value >= 0;
    return true;
}

static bool read_port(void *context, int64_t address, int64_t *value) {
    RondoMachine *handle = context;
    const RondoDevice *device = device_within(handle, address, address);
    if (address == PORT_CONSOLE_IN) {
        return read_console(handle, device, value);
    }
    return device && device->read && device->read(device->context, address, value);
}

static bool write_port(void *context, int64_t address, int64_t value) {
    RondoMachine *handle = context;
    const RondoDevice *device = device_within(handle, address, address);
    if (address == PORT_CONSOLE_OUT) {
        handle->line_open = (char)value != '\n';
    }
    return device ? device->write && device->write(device->context, address, value)
                  : address == PORT_CONSOLE_OUT;
}

void handle_connect(RondoMachine *handle) {
    handle->machine->devices = (Devices){.context = handle, .read = read_port, .write = write_port};
}

bool rondo_attach(RondoMachine *machine, int64_t first, int64_t last, RondoDevice device,
                  RondoError *error) {
    bool is_console = first >= PORT_CONSOLE_OUT && last <= PORT_CONSOLE_IN;
    if (first > last || (!is_console && first < PORT_FIRST_ATTACHED)) {
        return because(why_of(error),
                       "a device takes a rising range of addresses: within 0 to 1, or from %d up",
                       PORT_FIRST_ATTACHED);
    }
    if (device_within(machine, first, last)) {
        return because(why_of(error), "there is already a device among %" PRId64 " to %" PRId64,
                       first, last);
    }
    Attachment *attachments =
        realloc(machine->attachments, (machine->attachment_count + 1) * sizeof *attachments);
    if (!attachments) {
        return because(why_of(error), "out of memory");
    }
    attachments[machine->attachment_count++] = (Attachment){first, last, device};
    machine->attachments = attachments;
    return true;
}
