#include "tools/snapshot/registers.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Snapshots store these names, so one that has been released never changes. */
#define REGISTERS(X)                                                                               \
    X("clock", clock)                                                                              \
    X("held", held)                                                                                \
    X("tables", tables)                                                                            \
    X("sequencer.operand", sequencer.operand)                                                      \
    X("sequencer.opcode", sequencer.opcode)                                                        \
    X("sequencer.origin", sequencer.origin)                                                        \
    X("sequencer.arguments", sequencer.arguments)                                                  \
    X("sequencer.stall", sequencer.stall)                                                          \
    X("dstack.depth", dstack.depth)                                                                \
    X("dstack.spilled", dstack.spilled)                                                            \
    X("istack.depth", istack.depth)                                                                \
    X("istack.spilled", istack.spilled)                                                            \
    X("istack.ring_routine", istack.ring_routine)                                                  \
    X("istack.ring_base", istack.ring_base)                                                        \
    X("pc.returns", pc.returns)                                                                    \
    X("pc.spilled", pc.spilled)                                                                    \
    X("pc.line", pc.line)                                                                          \
    X("pc.jumps", pc.jumps)                                                                        \
    X("tags.level", tags.level)                                                                    \
    X("allocator.identities", allocator.identities)                                                \
    X("allocator.free_list", allocator.free_list)                                                  \
    X("allocator.garbage_stack", allocator.garbage_stack)                                          \
    X("allocator.frontier", allocator.frontier)                                                    \
    X("allocator.far_count", allocator.far_count)                                                  \
    X("allocator.far_peak", allocator.far_peak)                                                    \
    X("allocator.far_lowest", allocator.far_lowest)                                                \
    X("port.free_at", port.free_at)

typedef struct {
    const char *name;
    size_t offset;
    size_t width;
    size_t count; /* if not 0, it is an array, and each element's name ends in its index */
} Field;

static const Field registers[] = {
#define X(name, field) {name, offsetof(MachineState, field), sizeof((MachineState *)0)->field, 0},
    REGISTERS(X)
#undef X
        {0}};

#define COUNTER(name, field, count) {name, offsetof(Counters, field), sizeof(uint64_t), count},
static const Field counters[] = {
#define X(identifier, name, meaning) COUNTER("stalls." name, stalls[STALL_##identifier], 0)
    STALLS(X)
#undef X
#define X(field, key, meaning) COUNTER(key, field, 0)
        COUNTERS(X)
#undef X
            COUNTER("allocator.times.", allocator_times, ALLOCATOR_TIME_BUCKETS)
                COUNTER("perm.depths.", roll_depths, ROLL_DEPTH_BUCKETS)
                    COUNTER("executed.", executed, OPCODE_COUNT){0}};

static const struct {
    const char *prefix;
    const Field *fields;
    size_t offset;
} groups[] = {{"counters.", counters, offsetof(MachineState, counters)},
              {"region.", counters, offsetof(MachineState, region)},
              {"", registers, 0}};

enum { GROUPS_OF_FIELDS = sizeof groups / sizeof *groups };

/* A register narrower than 64 bits is the low part of the value: see snapshot.c on byte order. */
static void write_field(Buffer *out, const char *prefix, const Field *field, const char *base) {
    for (size_t index = 0; index == 0 || index < field->count; index++) {
        uint64_t value = 0;
        memcpy(&value, base + field->offset + index * field->width, field->width);
        if (value != 0) {
            buffer_format(out, "%s%s", prefix, field->name);
            if (field->count > 0) {
                buffer_format(out, "%zu", index);
            }
            buffer_format(out, "=%" PRIu64 "\n", value);
        }
    }
}

void registers_write(const MachineState *state, Buffer *out) {
    for (size_t i = 0; i < GROUPS_OF_FIELDS; i++) {
        for (const Field *field = groups[i].fields; field->name; field++) {
            write_field(out, groups[i].prefix, field, (const char *)state + groups[i].offset);
        }
    }
}

void registers_write_units(const MachineState *state, Buffer *out) {
#define X(name, field) buffer_format(out, "%-28s %12" PRIu64 "\n", name, (uint64_t)state->field);
    REGISTERS(X)
#undef X
}

/* What follows `prefix`, or NULL if `text` is NULL or does not begin with it. */
static const char *after(const char *text, const char *prefix) {
    return text && strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static const char *after_number(const char *text, uint64_t *number) {
    if (!text || *text < '0' || *text > '9') {
        return NULL;
    }
    char *end = NULL;
    errno = 0;
    *number = strtoull(text, &end, 10);
    return errno == 0 ? end : NULL;
}

static bool assign_field(const Field *field, char *base, const char *text) {
    uint64_t index = 0;
    uint64_t value = 0;
    text = after(text, field->name);
    text = field->count > 0 ? after_number(text, &index) : text;
    text = after_number(after(text, "="), &value);
    if (!text || *text != '\0' || (index > 0 && index >= field->count) ||
        (field->width < sizeof value && value > UINT32_MAX)) {
        return false;
    }
    memcpy(base + field->offset + index * field->width, &value, field->width);
    return true;
}

bool registers_assign(MachineState *state, const char *line) {
    for (size_t i = 0; i < GROUPS_OF_FIELDS; i++) {
        for (const Field *field = groups[i].fields; field->name; field++) {
            if (assign_field(field, (char *)state + groups[i].offset,
                             after(line, groups[i].prefix))) {
                return true;
            }
        }
    }
    return false;
}
