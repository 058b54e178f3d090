/* The statistics as one screen of 80 columns. */
#include "tools/load/message.h"
#include "tools/measure/numbers.h"
#include "tools/measure/statistics.h"

enum { SCREEN_WIDTH = 80, LABEL_WIDTH = 12, CELL_SIZE = 96, LEFT_WIDTH = 45, NAME_WIDTH = 20 };

#define GROUPED(number) (number_grouped(number).text)

static double ratio(uint64_t above, uint64_t below) {
    return below ? (double)above / (double)below : 0;
}

static double percent(uint64_t part, uint64_t whole) {
    return 100 * ratio(part, whole);
}

static void write_headline(const Statistics *statistics, FILE *out) {
    uint64_t cycles = counters_cycles(statistics->counters);
    uint64_t instructions = counters_instructions(statistics->counters);
    fprintf(out, "%s cycles, %s instructions, %.3f cycles per instruction\n", GROUPED(cycles),
            GROUPED(instructions), ratio(cycles, instructions));
    if (statistics->cluster) {
        fprintf(out, "on the slowest of %u cores; %s instructions on all together\n",
                statistics->config->cores, GROUPED(statistics->total_instructions));
    }
    if (cycles != statistics->clock) {
        fprintf(out, "in the measured region; the whole run took %s cycles\n",
                GROUPED(statistics->clock));
    }
}

typedef struct {
    char cells[STALL_COUNT + GROUP_COUNT][CELL_SIZE];
    size_t count;
} Column;

static void add_clocks(Column *column, const Counters *counters, const char *name,
                       uint64_t clocks) {
    snprintf(column->cells[column->count++], CELL_SIZE, "  %-10s%15s %7.3f %6.1f%%", name,
             GROUPED(clocks), ratio(clocks, counters_instructions(counters)),
             percent(clocks, counters_cycles(counters)));
}

static void write_split_and_mix(const Counters *counters, FILE *out) {
    uint64_t instructions = counters_instructions(counters);
    Column split = {0};
    add_clocks(&split, counters, "completed", instructions);
    for (Stall stall = 0; stall < STALL_COUNT; stall++) {
        if (counters->stalls[stall] > 0) {
            add_clocks(&split, counters, stall_name(stall), counters->stalls[stall]);
        }
    }
    uint64_t groups[GROUP_COUNT] = {0};
    for (size_t opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        groups[instruction_table[opcode].group] += counters->executed[opcode];
    }
    Column mix = {0};
    for (Group group = 0; group < GROUP_COUNT; group++) {
        if (groups[group] > 0) {
            snprintf(mix.cells[mix.count++], CELL_SIZE, "  %-10s%15s %6.1f%%", group_name(group),
                     GROUPED(groups[group]), percent(groups[group], instructions));
        }
    }
    fprintf(out, "\n%-20s%7s %7s %7s  %-20s%7s %7s\n", "clocks, by stall", "cycles", "CPI", "share",
            "instruction mix", "count", "share");
    for (size_t i = 0; i < split.count || i < mix.count; i++) {
        fprintf(out, "%-*s%s\n", i < mix.count ? LEFT_WIDTH : 0, split.cells[i], mix.cells[i]);
    }
    uint64_t moving = groups[GROUP_PERMUTE] + groups[GROUP_COPY];
    fprintf(out, "\n%-*s%.1f%% permute, %.1f%% copy or kill, %.1f%% compute, %.1f%% control\n",
            LABEL_WIDTH, "in all", percent(groups[GROUP_PERMUTE], instructions),
            percent(groups[GROUP_COPY], instructions),
            percent(instructions - moving - groups[GROUP_CONTROL], instructions),
            percent(groups[GROUP_CONTROL], instructions));
}

/* A labelled row of phrases, which goes on to another line when it is full. */
typedef struct {
    FILE *out;
    int column;
} Row;

static void row_begin(Row *row, const char *label) {
    fprintf(row->out, "%s%-*s", row->column ? "\n" : "", LABEL_WIDTH, label);
    row->column = LABEL_WIDTH;
}

PRINTF_LIKE(2, 3) static void row_add(Row *row, const char *format, ...) {
    char phrase[CELL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(phrase, sizeof phrase, format, arguments);
    va_end(arguments);
    if (row->column > LABEL_WIDTH) {
        row->column += fprintf(row->out, ",");
        if (row->column + length + 2 > SCREEN_WIDTH) {
            row_begin(row, "");
        } else {
            row->column += fprintf(row->out, " ");
        }
    }
    row->column += fprintf(row->out, "%s", phrase);
}

static void row_count(Row *row, const char *name, uint64_t count) {
    row_add(row, "%s %s", name, GROUPED(count));
}

static void write_roll_depths(Row *row, const Counters *counters) {
    static const struct {
        const char *name;
        size_t deepest;
    } ranges[] = {{"1-2", 2}, {"3", 3}, {"4", 4},     {"5", 5},      {"6", 6},
                  {"7", 7},   {"8", 8}, {"9-16", 16}, {"17-32", 32}, {"more", ROLL_DEPTH_BUCKETS}};
    uint64_t all = 0;
    for (size_t i = 0; i < ROLL_DEPTH_BUCKETS; i++) {
        all += counters->roll_depths[i];
    }
    if (all > 0) {
        row_begin(row, "roll depth");
    }
    for (size_t range = 0, depth = 1; range < sizeof ranges / sizeof *ranges; range++) {
        uint64_t count = 0;
        for (; depth <= ranges[range].deepest; depth++) {
            count += counters->roll_depths[depth - 1];
        }
        if (count > 0) {
            row_add(row, "%s: %.1f%%", ranges[range].name, percent(count, all));
        }
    }
}

static void write_allocator_times(Row *row, const Counters *counters) {
    uint64_t all = 0;
    for (size_t i = 0; i < ALLOCATOR_TIME_BUCKETS; i++) {
        all += counters->allocator_times[i];
    }
    row_begin(row, "allocator");
    row_add(row, "worst %s clocks", GROUPED(counters->allocator_worst_cycles));
    for (size_t i = 0; i < ALLOCATOR_TIME_BUCKETS; i++) {
        bool last = i + 1 == ALLOCATOR_TIME_BUCKETS;
        if (counters->allocator_times[i] > 0) {
            row_add(row, "%s%u: %.1f%%",
                    last    ? "over "
                    : i > 1 ? "to "
                            : "",
                    1U << (i - last), percent(counters->allocator_times[i], all));
        }
    }
}

static void write_stacks(Row *row, const Counters *counters) {
    row_begin(row, "data stack");
    row_count(row, "peak", counters->dstack_peak_depth);
    row_count(row, "spills", counters->dstack_spills);
    row_count(row, "fills", counters->dstack_fills);
    row_begin(row, "code stack");
    row_count(row, "peak", counters->istack_peak_depth);
    row_count(row, "spills", counters->istack_spills);
    row_count(row, "lines fetched", counters->istack_lines_fetched);
    row_count(row, "ring turns", counters->istack_ring_turns);
    row_begin(row, "anchors");
    row_count(row, "peak", counters->anchor_peak_depth);
    row_count(row, "set", counters->anchor_made);
    row_count(row, "refused", counters->anchor_refused);
}

static void write_heap(Row *row, const Statistics *statistics) {
    const Counters *counters = statistics->counters;
    row_begin(row, "heap");
    row_count(row, "allocations", counters->heap_allocations);
    row_count(row, "new cells", counters->heap_new_cells);
    row_count(row, "count updates", counters->heap_count_updates);
    if (counters->heap_copies_on_write > 0) {
        row_count(row, "copies on write", counters->heap_copies_on_write);
    }
    if (statistics->result.leaks_known) {
        row_count(row, "leaked", statistics->result.leaked);
    }
    write_allocator_times(row, counters);
    if (counters->table_accesses > 0) {
        row_begin(row, "tables");
        row_count(row, "accesses", counters->table_accesses);
        row_add(row, "mean probes %.3f", ratio(counters->table_probes, counters->table_accesses));
    }
    row_begin(row, "caches");
    row_count(row, "code misses", counters->icache_misses);
    row_count(row, "data misses", counters->dcache_misses);
    row_count(row, "write-backs", counters->dcache_writebacks);
    row_begin(row, "memory");
    row_count(row, "transactions", counters->memory_transactions);
    row_count(row, "bytes", counters->memory_bytes);
}

static void write_cores(Row *row, const Statistics *statistics) {
    row_count(row, "invalidations", statistics->counters->coherence_invalidations);
    for (uint32_t i = 0; i < statistics->config->cores; i++) {
        const Counters *counters = machine_counters(cluster_core(statistics->cluster, i));
        char label[LABEL_WIDTH + sizeof "4294967295"];
        snprintf(label, sizeof label, "core %u", i);
        row_begin(row, label);
        row_count(row, "cycles", counters_cycles(counters));
        row_count(row, "instructions", counters_instructions(counters));
        row_count(row, "data misses", counters->dcache_misses);
    }
}

static void write_machine(Row *row, const Statistics *statistics) {
    Config usual = config_default();
    row_begin(row, "machine");
    if (memcmp(&usual, statistics->config, sizeof usual) == 0) {
        row_add(row, "default");
    }
    for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
        char text[CONFIG_TEXT_SIZE];
        config_text(statistics->config, key, text);
        if (config_value(statistics->config, key) != config_value(&usual, key)) {
            row_add(row, "%s=%s", key->name, text);
        }
    }
    row_add(row, "timing model %d", TIMING_MODEL_VERSION);
    row_add(row, "%s engine", engine_name(statistics->result.engine));
    row_add(row, "%.3f host seconds", statistics->result.seconds);
}

void statistics_write_screen(const Statistics *statistics, FILE *out) {
    write_headline(statistics, out);
    write_split_and_mix(statistics->counters, out);
    Row row = {.out = out};
    write_roll_depths(&row, statistics->counters);
    write_stacks(&row, statistics->counters);
    write_heap(&row, statistics);
    if (statistics->cluster) {
        write_cores(&row, statistics);
    }
    write_machine(&row, statistics);
    fputc('\n', out);
}

void statistics_write_regions(const Statistics *statistics, const Meter *meter, FILE *out) {
    const Region *region = NULL;
    for (size_t i = 0; (region = meter_region(meter, i)); i++) {
        if (i == 0) {
            fprintf(out, "\n%-22s%11s %15s %7s %15s %6s\n", "region", "entries", "cycles", "share",
                    "instructions", "CPI");
        }
        char core[CELL_SIZE] = "";
        if (statistics->cluster) {
            snprintf(core, sizeof core, "core %u: ", region->core);
        }
        uint64_t cycles = counters_cycles(&region->counters);
        uint64_t instructions = counters_instructions(&region->counters);
        message_line(out, "  %s%-*s%11s %15s %6.1f%% %15s %6.3f", core,
                     NAME_WIDTH - (int)strlen(core), region->name, GROUPED(region->entries),
                     GROUPED(cycles), percent(cycles, statistics->clock), GROUPED(instructions),
                     ratio(cycles, instructions));
    }
}
