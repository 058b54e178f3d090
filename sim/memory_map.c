#include "sim/memory_map.h"

uint32_t memory_map_loaded(const Image *image, const Config *config, uint64_t address) {
    if (address >= MAP_ASSISTS) {
        uint64_t opcode = (address - MAP_ASSISTS) / sizeof(uint32_t);
        return opcode < OPCODE_COUNT ? image->assists[opcode] : 0;
    }
    if (address >= MAP_BOOT) {
        const uint32_t block[BOOT_WORDS] = {image->entry, image->cell_count, config->heap_cells,
                                            config->dstack_limit, config->istack_limit};
        return address < MAP_BOOT + BOOT_BYTES ? block[(address - MAP_BOOT) / sizeof *block] : 0;
    }
    return address / sizeof(Code) < image->code_count ? image->code[address / sizeof(Code)] : 0;
}

bool memory_map_data(const Machine *machine, const Transaction *transaction,
                     uint8_t data[LINE_BYTES]) {
    uint64_t address = transaction->address;
    if (address >= MAP_DEVICE) {
        if (transaction->writes) {
            int64_t value = word_integer(machine->dstack[machine->state.dstack.depth - 2]);
            memcpy(data, &value, sizeof value);
        }
        return transaction->writes;
    }
    if (address >= MAP_CELLS) {
        uint32_t cell = (uint32_t)((address - MAP_CELLS) / CELL_BYTES);
        memcpy(data, machine_cell(machine, cell), CELL_BYTES);
        memcpy(data + CELL_BYTES, machine_cell(machine, cell + 1), CELL_BYTES);
    } else if (address >= MAP_ISTACK) {
        memcpy(data, &machine->istack[(address - MAP_ISTACK) / sizeof(Code)], transaction->bytes);
    } else if (address >= MAP_DSTACK) {
        memcpy(data, &machine->dstack[(address - MAP_DSTACK) / sizeof(Word)], transaction->bytes);
    } else {
        for (uint32_t at = 0; at < transaction->bytes; at += sizeof(uint32_t)) {
            uint32_t word = memory_map_loaded(machine->image, &machine->config, address + at);
            memcpy(data + at, &word, sizeof word);
        }
    }
    return true;
}
