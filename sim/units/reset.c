#include "sim/units/reset.h"

#include "sim/units/memory_port.h"

bool reset_step(Machine *machine) {
    Sequencer *sequencer = &machine->state.sequencer;
    if (machine->config.boot == BOOT_MEMORY && sequencer->step == 0) {
        sequencer->step = 1;
        return memory_port_read(machine, STALL_ICACHE, MAP_BOOT, BOOT_BYTES);
    }
    /* The loader has written the line that holds the image's last cell. */
    uint32_t cell = 2 * ((machine->image->cell_count + 1) / 2 + sequencer->index);
    if (machine->config.heap_zero == ZERO_CHIP && cell < machine->cell_limit) {
        sequencer->index++;
        return memory_port_write(machine, STALL_DCACHE, map_cell_line(cell), LINE_BYTES);
    }
    sequencer->step = sequencer->index = 0;
    return true;
}
