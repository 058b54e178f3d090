#include "tools/studies/risc/emulator.h"

#include "tools/studies/risc/board/map.h"

#include <fcntl.h>
#include <gelf.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unicorn/unicorn.h>
#include <unistd.h>

enum { FLOATS_ENABLED = 1 << 13 /* in mstatus */ };

typedef struct {
    Emulation *emulation;
    uc_engine *unicorn;
    uint8_t *memory;
    bool *used; /* for each line: it was loaded with the program, or has been reached */
    uint64_t entry;
    uint64_t global_pointer;
    uint64_t manager;      /* the function that is a pause */
    uint64_t pause_return; /* in a pause, where it will return to; else 0 */
    bool exited;
} Board;

static uint64_t read_register(const Board *board, uint32_t number) {
    uint64_t value = 0;
    uc_reg_read(board->unicorn, UC_RISCV_REG_X0 + (int)number, &value);
    return value;
}

static void note_pause(Board *board, uint64_t address) {
    Emulation *emulation = board->emulation;
    bool begins = board->pause_return == 0 && address == board->manager;
    if (!begins && address != board->pause_return) {
        return;
    }
    board->pause_return = begins ? read_register(board, 1) : 0;
    emulation->pauses += begins;
    for (size_t i = 0; i < emulation->timing_count; i++) {
        Timing *timing = &emulation->timings[i];
        uint64_t clock = pipeline_clock(&timing->pipeline);
        uint64_t pause = begins ? 0 : clock - timing->pause_began;
        timing->pause_began = clock;
        timing->paused += pause;
        timing->worst_pause = pause > timing->worst_pause ? pause : timing->worst_pause;
    }
}

static void hook_instruction(uc_engine *unicorn, uint64_t address, uint32_t size, void *context) {
    (void)size;
    Board *board = context;
    if (board->exited) {
        uc_emu_stop(unicorn);
        return;
    }
    uint32_t bits = 0;
    memcpy(&bits, board->memory + address, sizeof bits);
    RiscInstruction instruction = risc_decode(bits);
    uint64_t operands[2] = {0};
    for (size_t i = 0; instruction.unit == UNIT_DIVIDE && i < 2; i++) {
        uint64_t value = read_register(board, instruction.reads[i]);
        operands[i] = (int64_t)value < 0 ? -value : value;
    }
    note_pause(board, address);
    board->emulation->instructions++;
    for (size_t i = 0; i < board->emulation->timing_count; i++) {
        pipeline_issue(&board->emulation->timings[i].pipeline, address, &instruction, operands);
    }
}

static void hook_access(uc_engine *unicorn, uc_mem_type type, uint64_t address, int size,
                        int64_t value, void *context) {
    (void)unicorn;
    (void)size;
    Board *board = context;
    Emulation *emulation = board->emulation;
    bool writes = type == UC_MEM_WRITE;
    if (address == BOARD_EXIT || address >= BOARD_END) {
        emulation->status = (int)value;
        board->exited = address == BOARD_EXIT;
        return;
    }
    if (address == BOARD_CONSOLE) {
        fputc((unsigned char)value, stderr);
    }
    *(writes ? &emulation->stores : &emulation->loads) += 1;
    for (size_t i = 0; i < emulation->timing_count; i++) {
        Pipeline *pipeline = &emulation->timings[i].pipeline;
        if (address == BOARD_CONSOLE) {
            pipeline_write_device(pipeline);
        } else {
            pipeline_access(pipeline, address, writes, !board->used[address / LINE_BYTES]);
        }
    }
    board->used[address / LINE_BYTES] = true;
}

/* gcc may add a suffix to a function's name. */
static void read_symbols(Board *board, Elf *elf, const Elf_Data *data, size_t strings) {
    const Elf64_Sym *symbols = data->d_buf;
    for (size_t i = 0; i < data->d_size / sizeof *symbols; i++) {
        const char *name = elf_strptr(elf, strings, symbols[i].st_name);
        size_t length = name != NULL ? strcspn(name, ".") : 0;
        if (length == strlen("reclaim") &&
            (strncmp(name, "reclaim", length) == 0 || strncmp(name, "collect", length) == 0)) {
            board->manager = symbols[i].st_value;
        } else if (length != 0 && strcmp(name, "__global_pointer$") == 0) {
            board->global_pointer = symbols[i].st_value;
        }
    }
}

static bool load_sections(Board *board, Elf *elf) {
    GElf_Ehdr file;
    if (gelf_getehdr(elf, &file) == NULL || file.e_machine != EM_RISCV ||
        gelf_getclass(elf) != ELFCLASS64) {
        return false;
    }
    board->entry = file.e_entry;
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section)) != NULL;) {
        GElf_Shdr header;
        const Elf_Data *data = elf_getdata(section, NULL);
        if (gelf_getshdr(section, &header) == NULL || data == NULL || data->d_buf == NULL) {
            continue;
        }
        if (header.sh_type == SHT_SYMTAB) {
            read_symbols(board, elf, data, header.sh_link);
        } else if (header.sh_flags & SHF_ALLOC) {
            if (header.sh_addr > BOARD_HEAP || data->d_size > BOARD_HEAP - header.sh_addr) {
                return false;
            }
            memcpy(board->memory + header.sh_addr, data->d_buf, data->d_size);
            memset(&board->used[header.sh_addr / LINE_BYTES], true, data->d_size / LINE_BYTES + 1);
            const char *name = elf_strptr(elf, file.e_shstrndx, header.sh_name);
            board->emulation->code_bytes += name && strcmp(name, ".text") == 0 ? data->d_size : 0;
        }
    }
    return board->global_pointer != 0;
}

static bool load(Board *board, const char *path) {
    int file = open(path, O_RDONLY);
    Elf *elf =
        file >= 0 && elf_version(EV_CURRENT) != EV_NONE ? elf_begin(file, ELF_C_READ, NULL) : NULL;
    bool loaded = elf != NULL && load_sections(board, elf);
    elf_end(elf);
    if (file >= 0) {
        close(file);
    }
    return loaded;
}

static uc_err run(Board *board) {
    uc_engine *unicorn = board->unicorn;
    uc_hook hook = 0;
    uc_err error = uc_mem_map_ptr(unicorn, 0, BOARD_END, UC_PROT_ALL, board->memory);
    uc_reg_write(unicorn, UC_RISCV_REG_SP, &(uint64_t){BOARD_HEAP});
    uc_reg_write(unicorn, UC_RISCV_REG_GP, &board->global_pointer);
    uc_reg_write(unicorn, UC_RISCV_REG_MSTATUS, &(uint64_t){FLOATS_ENABLED});
    uc_hook_add(unicorn, &hook, UC_HOOK_CODE, (void *)hook_instruction, board, 1, 0);
    uc_hook_add(unicorn, &hook, UC_HOOK_MEM_READ | UC_HOOK_MEM_WRITE, (void *)hook_access, board, 1,
                0);
    return error != UC_ERR_OK ? error : uc_emu_start(unicorn, board->entry, 0, 0, 0);
}

const char *emulate(const char *path, Emulation *emulation) {
    Board board = {.emulation = emulation, .used = calloc(BOARD_END / LINE_BYTES, sizeof(bool))};
    board.memory = mmap(NULL, BOARD_END, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    const char *failure = NULL;
    uc_err error = UC_ERR_OK;
    if (board.used == NULL || board.memory == MAP_FAILED) {
        failure = "the host has no memory for the board";
    } else if (!load(&board, path)) {
        failure = "it cannot be read, or is not what tools/studies/risc/compile makes";
    } else if ((error = uc_open(UC_ARCH_RISCV, UC_MODE_RISCV64, &board.unicorn)) == UC_ERR_OK) {
        error = run(&board);
        uc_close(board.unicorn);
        failure = board.exited ? NULL : "it jumped to address 0";
    }
    free(board.used);
    munmap(board.memory, BOARD_END);
    return error != UC_ERR_OK ? uc_strerror(error) : failure;
}
