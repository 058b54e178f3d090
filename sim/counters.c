#include "sim/counters.h"

#include <stdio.h>

static const struct {
    const char *name;
    const char *meaning;
} stalls[STALL_COUNT + 1] = {
#define X(identifier, name, meaning) {name, meaning},
    STALLS(X)
#undef X
        {"none", "completing an instruction"}};

static const struct {
    const char *key;
    const char *meaning;
    size_t offset;
} plain[] = {
#define X(field, key, meaning) {key, meaning, offsetof(Counters, field)},
    COUNTERS(X)
#undef X
};

/* Where each family of figures begins. */
enum {
    FIGURE_CYCLES,
    FIGURE_INSTRUCTIONS,
    FIRST_STALL,
    FIRST_PLAIN = FIRST_STALL + STALL_COUNT,
    FIRST_MIX = FIRST_PLAIN + sizeof plain / sizeof plain[0],
    FIRST_TIME = FIRST_MIX + GROUP_COUNT,
    FIRST_DEPTH = FIRST_TIME + ALLOCATOR_TIME_BUCKETS,
    FIGURE_COUNT = FIRST_DEPTH + ROLL_DEPTH_BUCKETS
};

const char *stall_name(Stall stall) {
    return stalls[stall].name;
}

const char *stall_meaning(Stall stall) {
    return stalls[stall].meaning;
}

static uint64_t sum(const uint64_t *values, size_t count) {
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += values[i];
    }
    return total;
}

uint64_t counters_instructions(const Counters *counters) {
    return sum(counters->executed, OPCODE_COUNT);
}

uint64_t counters_cycles(const Counters *counters) {
    return counters_instructions(counters) + sum(counters->stalls, STALL_COUNT);
}

static uint64_t combined(const char *key, uint64_t one, uint64_t other) {
    bool highest = strstr(key, "peak") != NULL || strstr(key, "worst") != NULL;
    return !highest ? one + other : one > other ? one : other;
}

void counters_add_events(Counters *total, const Counters *other) {
#define X(field, key, meaning) total->field = combined(key, total->field, other->field);
    COUNTERS(X)
#undef X
    for (size_t i = 0; i < ALLOCATOR_TIME_BUCKETS; i++) {
        total->allocator_times[i] += other->allocator_times[i];
    }
}

size_t figure_count(void) {
    return FIGURE_COUNT;
}

static Figure named(const char *prefix, const char *name, const char *meaning) {
    Figure figure = {.meaning = meaning};
    (void)snprintf(figure.key, sizeof figure.key, "%s%s", prefix, name);
    return figure;
}

static Figure numbered(const char *prefix, unsigned number, const char *meaning) {
    Figure figure = {.meaning = meaning};
    (void)snprintf(figure.key, sizeof figure.key, "%s%u", prefix, number);
    return figure;
}

Figure figure_describe(size_t index) {
    if (index < FIRST_STALL) {
        return index == FIGURE_CYCLES ? named("", "cycles", "instructions plus all stalls")
                                      : named("", "instructions", "instructions completed");
    }
    if (index < FIRST_PLAIN) {
        return named("stalls.", stalls[index - FIRST_STALL].name,
                     stalls[index - FIRST_STALL].meaning);
    }
    if (index < FIRST_MIX) {
        return named("", plain[index - FIRST_PLAIN].key, plain[index - FIRST_PLAIN].meaning);
    }
    if (index < FIRST_TIME) {
        return named("mix.", group_name((Group)(index - FIRST_MIX)), "instructions of the group");
    }
    if (index < FIRST_DEPTH) {
        const char *meaning = "allocations and releases, by their clocks";
        return index == FIRST_DEPTH - 1
                   ? named("allocator.times.", "longer", meaning)
                   : numbered("allocator.times.up_to_", 1U << (index - FIRST_TIME), meaning);
    }
    const char *meaning = "permutations, by the words that they reach";
    return index == FIGURE_COUNT - 1
               ? named("perm.depths.", "deeper", meaning)
               : numbered("perm.depths.", (unsigned)(index - FIRST_DEPTH + 1), meaning);
}

static uint64_t group_total(const Counters *counters, Group group) {
    uint64_t total = 0;
    for (size_t opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        total += instruction_table[opcode].group == group ? counters->executed[opcode] : 0;
    }
    return total;
}

uint64_t figure_value(const Counters *counters, size_t index) {
    if (index < FIRST_STALL) {
        return index == FIGURE_CYCLES ? counters_cycles(counters) : counters_instructions(counters);
    }
    if (index < FIRST_PLAIN) {
        return counters->stalls[index - FIRST_STALL];
    }
    if (index < FIRST_MIX) {
        uint64_t value = 0;
        memcpy(&value, (const char *)counters + plain[index - FIRST_PLAIN].offset, sizeof value);
        return value;
    }
    if (index < FIRST_TIME) {
        return group_total(counters, (Group)(index - FIRST_MIX));
    }
    return index < FIRST_DEPTH ? counters->allocator_times[index - FIRST_TIME]
                               : counters->roll_depths[index - FIRST_DEPTH];
}

size_t figure_find(const char *key) {
    size_t index = 0;
    while (index < FIGURE_COUNT && strcmp(figure_describe(index).key, key) != 0) {
        index++;
    }
    return index;
}
