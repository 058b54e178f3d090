#include "sim/rtl/harness/board.h"

#include "sim/memory_map.h"

#include <stdlib.h>

enum { FIRST_LINES = 256, UNIT = sizeof(uint32_t) };

static BoardLine *place_of(const Board *board, uint64_t address) {
    size_t place = (size_t)(address * 0x9e3779b97f4a7c15U >> 32U) & board->line_mask;
    while (board->lines[place].address != 0 && board->lines[place].address != address) {
        place = (place + 1) & board->line_mask;
    }
    return &board->lines[place];
}

static bool grow(Board *board) {
    BoardLine *old = board->lines;
    size_t size = old == NULL ? 0 : board->line_mask + 1;
    size_t new_size = old == NULL ? FIRST_LINES : 2 * size;
    BoardLine *lines = calloc(new_size, sizeof *lines);
    if (lines == NULL) {
        return false;
    }
    board->lines = lines;
    board->line_mask = new_size - 1;
    for (size_t i = 0; i < size; i++) {
        if (old[i].address != 0) {
            *place_of(board, old[i].address) = old[i];
        }
    }
    free(old);
    return true;
}

static void load(const Board *board, uint64_t address, uint8_t *unit) {
    const Image *image = board->image;
    const BoardLine *line =
        board->lines == NULL ? NULL : place_of(board, address - address % LINE_BYTES);
    uint32_t value = 0;
    if (address < MAP_DSTACK) {
        value = memory_map_loaded(image, &board->config, address);
    } else if (line != NULL && line->address != 0) {
        memcpy(&value, &line->bytes[address % LINE_BYTES], UNIT);
    } else if (address >= MAP_CELLS && address - MAP_CELLS < image->cell_count * sizeof(Cell)) {
        memcpy(&value, (const char *)image->cells + (address - MAP_CELLS), UNIT);
    }
    memcpy(unit, &value, UNIT);
}

/* Cells are written a whole line at a time, so a new line need not be read from the image. */
static void store(Board *board, uint64_t address, const uint8_t *unit) {
    if (2 * board->line_count >= board->line_mask && !grow(board)) {
        board->out_of_memory = true;
        return;
    }
    BoardLine *line = place_of(board, address - address % LINE_BYTES);
    board->line_count += line->address == 0;
    line->address = address - address % LINE_BYTES;
    memcpy(&line->bytes[address % LINE_BYTES], unit, UNIT);
}

/* A device is one word, which is on the pins from the start. */
static void use_device(Board *board, const struct ChipPins *pins) {
    int64_t address = (int64_t)(pins->address << 1U) >> 1;
    int64_t value = (int64_t)pins->written;
    board->refused = pins->writes ? !devices_write(&board->devices, address, value)
                                  : !devices_read(&board->devices, address, &value);
    memcpy(board->data, &value, sizeof value);
}

static void move_beat(Board *board, uint32_t beat, uint64_t written) {
    const Transaction *transaction = &board->transaction;
    uint32_t first = beat * BEAT_BYTES;
    if (transaction->writes) {
        memcpy(&board->data[first], &written, BEAT_BYTES);
    }
    for (uint32_t at = first; at < first + BEAT_BYTES && at < transaction->bytes; at += UNIT) {
        if (transaction->writes) {
            store(board, transaction->address + at, &board->data[at]);
        } else {
            load(board, transaction->address + at, &board->data[at]);
        }
    }
}

void board_clock(Board *board, struct ChipPins *pins, uint64_t clock) {
    Transaction *transaction = &board->transaction;
    board->began = pins->valid && !board->busy;
    board->ended = !pins->valid && board->busy;
    board->busy = pins->valid;
    if (board->began) {
        uint32_t bytes = pins->bytes < LINE_BYTES ? pins->bytes : LINE_BYTES;
        *transaction = (Transaction){clock, pins->address, bytes, pins->writes};
        board->refused = false;
    }
    /* The beat of the next clock has its data on the pins now; the one after must be announced. */
    uint64_t beats = (transaction->bytes + BEAT_BYTES - 1) / BEAT_BYTES;
    uint64_t next = clock + 2 - transaction->clock - board->config.memory_latency;
    bool device = transaction->address >= MAP_DEVICE;
    if (board->busy && next < beats && transaction->writes && !device) {
        move_beat(board, (uint32_t)next, pins->written);
    }
    pins->beat = board->busy && next + 1 < beats;
    if (pins->beat) {
        if (device) {
            use_device(board, pins);
        } else if (!transaction->writes) {
            move_beat(board, (uint32_t)(next + 1), 0);
        }
        memcpy(&pins->read, &board->data[(next + 1) * BEAT_BYTES], BEAT_BYTES);
    }
    pins->error = board->refused;
}

void board_free(Board *board) {
    free(board->lines);
}
