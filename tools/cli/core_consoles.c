#include "tools/cli/core_consoles.h"

static void keep(CoreConsoles *consoles, Buffer *buffer, int64_t value) {
    unsigned char byte = (unsigned char)value;
    buffer_add(buffer, &byte, 1);
    consoles->failed |= buffer->failed;
}

static bool read_port(void *context, int64_t address, int64_t *value) {
    CoreConsole *core = context;
    CoreConsoles *all = core->all;
    if (address == PORT_CONSOLE_IN && core->read < all->input.length) {
        *value = (unsigned char)all->input.bytes[core->read++];
        return true;
    }
    bool found = devices_read(&all->console, address, value);
    if (found && *value >= 0) {
        keep(all, &all->input, *value);
        core->read++;
    }
    return found;
}

static bool write_port(void *context, int64_t address, int64_t value) {
    CoreConsole *core = context;
    if (address != PORT_CONSOLE_OUT || core == core->all->cores || core->all->quiet) {
        return devices_write(&core->all->console, address, value);
    }
    keep(core->all, &core->written, value);
    return true;
}

void core_consoles_attach(CoreConsoles *consoles, Cluster *cluster, Devices console) {
    consoles->console = console;
    for (uint32_t i = 0; i < cluster->config.cores; i++) {
        consoles->cores[i].all = consoles;
        Devices own = {.context = &consoles->cores[i], .read = read_port, .write = write_port};
        cluster_attach(cluster, i, cluster->config.cores == 1 ? console : own);
    }
}

void core_consoles_release(const CoreConsoles *consoles, uint32_t core) {
    const Buffer *written = &consoles->cores[core].written;
    for (size_t i = 0; i < written->length; i++) {
        devices_write(&consoles->console, PORT_CONSOLE_OUT, (unsigned char)written->bytes[i]);
    }
}

void core_consoles_free(CoreConsoles *consoles) {
    buffer_free(&consoles->input);
    for (uint32_t i = 0; i < CORES_MAX; i++) {
        buffer_free(&consoles->cores[i].written);
    }
}
