/* The file's layout. Numbers are little-endian.
 *
 *   | "RONDOSNP" | version, 4 | CRC-32 of all that follows, 4 |
 *   | name, 8, padded with zeros | size, 8 | contents |   for each section, in any order */
#include "tools/snapshot/snapshot.h"

#include "asm/base/why.h"
#include "isa/elf_image.h"
#include "tools/snapshot/registers.h"
#include "tools/snapshot/soundness.h"

#include <inttypes.h>
#include <stdlib.h>
#include <zlib.h>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Snapshots hold the memories as a little-endian host lays them out."
#endif

enum { NAME_BYTES = 8, VERSION_AT = 8, CHECKSUM_AT = 12, HEADER_BYTES = 16, LINE_SIZE = 128 };
enum { SECTION_HEADER_BYTES = NAME_BYTES + sizeof(uint64_t) };

/* The memories come first, under their own numbers. */
enum {
    SECTION_IMAGE = MEMORY_COUNT,
    SECTION_CONFIG,
    SECTION_REGISTERS,
    SECTION_CYCLE,
    SECTION_INPUT,
    SECTION_INPUT_END,     /* empty, and there only if the input has been ended */
    SECTION_LINE_OPEN,     /* likewise */
    SECTION_INPUT_LACKING, /* likewise; this and the next are new in version 2 */
    SECTION_INPUT_BEFORE,
    SECTION_COUNT
};

static const char magic[NAME_BYTES + 1] = "RONDOSNP";

static const char section_names[SECTION_COUNT][NAME_BYTES + 1] = {
    [MEMORY_DSTACK] = "dstack",         [MEMORY_ISTACK] = "istack",
    [MEMORY_ORIGINS] = "origins",       [MEMORY_ANCHORS] = "anchors",
    [MEMORY_ICACHE] = "icache",         [MEMORY_DCACHE] = "dcache",
    [MEMORY_FAR_CELLS] = "farcells",    [MEMORY_CELLS] = "cells",
    [SECTION_IMAGE] = "image",          [SECTION_CONFIG] = "config",
    [SECTION_REGISTERS] = "state",      [SECTION_CYCLE] = "cycle",
    [SECTION_INPUT] = "input",          [SECTION_INPUT_END] = "eof",
    [SECTION_LINE_OPEN] = "midline",    [SECTION_INPUT_LACKING] = "lacking",
    [SECTION_INPUT_BEFORE] = "consumed"};

typedef struct {
    const char *bytes;
    size_t size;
} Section;

static uint32_t checksum(const char *file, size_t size) {
    return (uint32_t)crc32_z(0, (const Bytef *)file + HEADER_BYTES, size - HEADER_BYTES);
}

/* ---- Writing ---- */

static void open_section(Buffer *out, size_t section, uint64_t size) {
    buffer_add(out, section_names[section], NAME_BYTES);
    buffer_add(out, &size, sizeof size);
}

static void add_section(Buffer *out, size_t section, const void *bytes, size_t size) {
    open_section(out, section, size);
    if (size > 0) {
        buffer_add(out, bytes, size);
    }
}

static void add_texts(Buffer *out, const Machine *machine) {
    Buffer text = {0};
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        char value[CONFIG_TEXT_SIZE];
        config_text(&machine->config, &config_keys[i], value);
        buffer_format(&text, "%s=%s\n", config_keys[i].name, value);
    }
    add_section(out, SECTION_CONFIG, text.bytes, text.length);
    buffer_truncate(&text, 0);
    registers_write(&machine->state, &text);
    add_section(out, SECTION_REGISTERS, text.bytes, text.length);
    out->failed |= text.failed;
    buffer_free(&text);
}

static void add_console(Buffer *out, const Snapshot *snapshot) {
    add_section(out, SECTION_INPUT_BEFORE, &snapshot->input_before, sizeof snapshot->input_before);
    if (snapshot->input_ended) {
        open_section(out, SECTION_INPUT_END, 0);
    }
    if (snapshot->input_lacking) {
        open_section(out, SECTION_INPUT_LACKING, 0);
    }
    if (snapshot->line_open) {
        open_section(out, SECTION_LINE_OPEN, 0);
    }
}

/* The sections that can be large, which are weighed before they are copied. */
static bool add_bulk(Buffer *out, size_t start, const Snapshot *snapshot, Why why) {
    Memory memories[MEMORY_COUNT];
    machine_memories(snapshot->machine, memories);
    uint64_t size = out->length - start + SECTION_HEADER_BYTES + snapshot->input_size;
    for (size_t i = 0; i < MEMORY_COUNT; i++) {
        size += SECTION_HEADER_BYTES + memories[i].used;
    }
    if (!snapshot_fits(size, why.text, why.size)) {
        return false;
    }
    add_section(out, SECTION_INPUT, snapshot->input, snapshot->input_size);
    for (size_t i = 0; i < MEMORY_COUNT; i++) {
        add_section(out, i, memories[i].bytes, memories[i].used);
    }
    return true;
}

bool snapshot_fits(uint64_t size, char *why, size_t why_size) {
    return size <= SNAPSHOT_BYTES_MAX ||
           because((Why){why, why_size},
                   "a snapshot may have at most %zu bytes, and this one has %" PRIu64,
                   SNAPSHOT_BYTES_MAX, size);
}

bool snapshot_encode(const Snapshot *snapshot, Buffer *out, char *why, size_t why_size) {
    void *elf = NULL;
    size_t elf_size = 0;
    if (!image_to_elf(snapshot->machine->image, &elf, &elf_size, why, why_size)) {
        return false;
    }
    size_t start = out->length;
    uint32_t header[] = {SNAPSHOT_FORMAT_VERSION, 0};
    buffer_add(out, magic, NAME_BYTES);
    buffer_add(out, header, sizeof header);
    add_texts(out, snapshot->machine);
    add_section(out, SECTION_CYCLE, &snapshot->cycle, sizeof snapshot->cycle);
    add_console(out, snapshot);
    add_section(out, SECTION_IMAGE, elf, elf_size);
    free(elf);
    if (!add_bulk(out, start, snapshot, (Why){why, why_size})) {
        return false;
    }
    if (out->failed) {
        return because((Why){why, why_size}, "the host has no memory for a snapshot");
    }
    uint32_t sum = checksum(out->bytes + start, out->length - start);
    memcpy(out->bytes + start + CHECKSUM_AT, &sum, sizeof sum);
    return true;
}

/* ---- Reading ---- */

bool snapshot_recognize(const void *bytes, size_t size) {
    return size >= NAME_BYTES && memcmp(bytes, magic, NAME_BYTES) == 0;
}

static bool check_header(const char *file, size_t size, Why why) {
    uint32_t version = 0;
    uint32_t sum = 0;
    if (!snapshot_recognize(file, size)) {
        return because(why, "this is not a snapshot");
    }
    if (size < HEADER_BYTES) {
        return because(why, "the snapshot is cut short");
    }
    memcpy(&version, file + VERSION_AT, sizeof version);
    memcpy(&sum, file + CHECKSUM_AT, sizeof sum);
    if (version == 0 || version > SNAPSHOT_FORMAT_VERSION) {
        return because(why, "the snapshot is of version %" PRIu32 ", and this rondo reads up to %d",
                       version, SNAPSHOT_FORMAT_VERSION);
    }
    return sum == checksum(file, size) ||
           because(why, "the snapshot is damaged or cut short: its checksum is wrong");
}

static bool unsound(Why why, const char *fault) {
    return because(why, "the snapshot is not a state of the machine: %s", fault);
}

static bool find_sections(const char *file, size_t size, Section *sections, Why why) {
    for (size_t at = HEADER_BYTES; at < size;) {
        uint64_t length = 0;
        size_t name = 0;
        if (size - at < NAME_BYTES + sizeof length) {
            return unsound(why, "a section is cut short");
        }
        while (name < SECTION_COUNT && memcmp(file + at, section_names[name], NAME_BYTES) != 0) {
            name++;
        }
        memcpy(&length, file + at + NAME_BYTES, sizeof length);
        at += NAME_BYTES + sizeof length;
        if (name == SECTION_COUNT || sections[name].bytes || length > size - at) {
            return unsound(why, "a section is unknown, repeated or cut short");
        }
        sections[name] = (Section){file + at, length};
        at += length;
    }
    for (size_t name = 0; name < SECTION_INPUT_END; name++) {
        if (!sections[name].bytes) {
            return unsound(why, "a section is missing");
        }
    }
    return sections[SECTION_CYCLE].size == sizeof(uint64_t) || unsound(why, "it has no cycle");
}

/* Cuts a line off the section. One that is too long, or not plain text, comes out empty. */
static bool take_line(Section *section, char line[LINE_SIZE]) {
    const char *end = section->size > 0 ? memchr(section->bytes, '\n', section->size) : NULL;
    size_t length = end ? (size_t)(end - section->bytes) : section->size;
    size_t plain = 0;
    while (plain < length && section->bytes[plain] > ' ' && section->bytes[plain] <= '~') {
        plain++;
    }
    snprintf(line, LINE_SIZE, "%.*s", plain == length && length < LINE_SIZE ? (int)length : 0,
             section->bytes);
    bool any = section->size > 0;
    *section = (Section){section->bytes + length + !!end, section->size - length - !!end};
    return any;
}

static bool create_machine(Snapshot *snapshot, Section *sections, Why why) {
    Config config = config_ideal(); /* for the keys that version 1 lacks */
    char line[LINE_SIZE];
    char cause[2 * LINE_SIZE];
    if (!image_from_elf(sections[SECTION_IMAGE].bytes, sections[SECTION_IMAGE].size,
                        &snapshot->image, cause, sizeof cause)) {
        return because(why, "the snapshot's image is refused: %s", cause);
    }
    while (take_line(&sections[SECTION_CONFIG], line)) {
        if (!config_assign(&config, line, cause, sizeof cause)) {
            return because(why, "the snapshot's machine is refused: %s", cause);
        }
    }
    snapshot->machine = machine_create(&snapshot->image, &config, why.text, why.size);
    return snapshot->machine != NULL;
}

static bool fill_registers(Machine *machine, Section *section, Why why) {
    char line[LINE_SIZE];
    MachineState reset = machine->state;
    machine->state = (MachineState){0};
    const char *fault = NULL;
    while (!fault && take_line(section, line)) {
        fault =
            registers_assign(&machine->state, line) ? NULL : "a register is unknown or overfull";
    }
    fault = fault ? fault : soundness_of_registers(machine);
    if (fault) {
        machine->state = reset;
    }
    return !fault || unsound(why, fault);
}

static bool fill_memories(Machine *machine, const Section *sections, Why why) {
    Memory memories[MEMORY_COUNT];
    machine_memories(machine, memories);
    for (size_t i = 0; i < MEMORY_COUNT; i++) {
        if (sections[i].size != memories[i].used) {
            return unsound(why, "a memory is not of the size that the registers give");
        }
        memcpy(memories[i].bytes, sections[i].bytes, sections[i].size);
    }
    machine_state_replaced(machine);
    const char *fault = soundness_of_stacks(machine);
    fault = fault ? fault : soundness_of_heap(machine);
    return !fault || unsound(why, fault);
}

static bool fill_console(Snapshot *snapshot, const Section *sections, Why why) {
    memcpy(&snapshot->cycle, sections[SECTION_CYCLE].bytes, sizeof snapshot->cycle);
    snapshot->input_ended = sections[SECTION_INPUT_END].bytes != NULL;
    snapshot->input_lacking = sections[SECTION_INPUT_LACKING].bytes && !snapshot->input_ended;
    const Section *before = &sections[SECTION_INPUT_BEFORE];
    if (before->bytes) {
        if (before->size != sizeof snapshot->input_before) {
            return unsound(why, "its count of input is malformed");
        }
        memcpy(&snapshot->input_before, before->bytes, before->size);
    }
    snapshot->line_open = sections[SECTION_LINE_OPEN].bytes != NULL;
    snapshot->input_size = sections[SECTION_INPUT].size;
    snapshot->input = malloc(snapshot->input_size + 1);
    if (!snapshot->input) {
        return because(why, "the host has no memory for the snapshot");
    }
    memcpy(snapshot->input, sections[SECTION_INPUT].bytes, snapshot->input_size);
    snapshot->boundary = snapshot->machine->state.clock;
    return snapshot->cycle >= snapshot->boundary || unsound(why, "its cycle is before its clock");
}

/* The machine that is filled is the snapshot's own, and nothing runs it until all is checked. */
Snapshot *snapshot_decode(const void *bytes, size_t size, char *why, size_t why_size) {
    Why reason = {why, why_size};
    Section sections[SECTION_COUNT] = {0};
    if (!check_header(bytes, size, reason) || !find_sections(bytes, size, sections, reason)) {
        return NULL;
    }
    Snapshot *snapshot = calloc(1, sizeof *snapshot);
    if (!snapshot) {
        because(reason, "the host has no memory for the snapshot");
    } else if (!create_machine(snapshot, sections, reason) ||
               !fill_registers(snapshot->machine, &sections[SECTION_REGISTERS], reason) ||
               !fill_memories(snapshot->machine, sections, reason) ||
               !fill_console(snapshot, sections, reason)) {
        snapshot_free(snapshot);
        snapshot = NULL;
    }
    return snapshot;
}

void snapshot_free(Snapshot *snapshot) {
    if (snapshot) {
        machine_destroy(snapshot->machine);
        image_free(&snapshot->image);
        free(snapshot->input);
        free(snapshot);
    }
}

/* Under a later timing model the instruction may be over sooner; that is then the place to stop. */
bool snapshot_is_ahead(const Snapshot *snapshot) {
    const Machine *machine = snapshot->machine;
    return machine->state.clock < snapshot->cycle && machine->state.status == MACHINE_RUNNING &&
           (machine->state.clock == snapshot->boundary || !machine_at_boundary(machine));
}
