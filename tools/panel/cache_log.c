#include "tools/panel/cache_log.h"

#include "sim/units/memory_port.h"
#include "tools/debugger/core/replay.h"
#include "tools/panel/player.h"

enum { STRETCH = 1 << 12, STRETCHES_AT_ONCE = 32 };

/* Follows a replay. What begins after `until` is left out. */
typedef struct {
    uint64_t until;
    bool started;
    uint64_t lines_fetched; /* these five are the counters as the clock before left them */
    uint64_t code_misses;
    uint64_t data_misses;
    uint64_t fresh_lines;
    uint64_t writebacks;
    bool missing; /* an access is waiting for its line */
    Access miss;  /* that one; its cycle is 0 if it began before the replay */
    uint64_t hits;
    Accesses code;
    Accesses data;
    Buffer *totals; /* if not NULL, gets `hits` at the end of each stretch from `first` */
    uint64_t first;
} Watch;

static void note(const Watch *watch, Accesses *accesses, Access access) {
    if (access.cycle != 0 && access.cycle <= watch->until) {
        memmove(&accesses->latest[1], &accesses->latest[0], (ACCESSES_KEPT - 1) * sizeof access);
        accesses->latest[0] = access;
        accesses->count += accesses->count < ACCESSES_KEPT;
    }
}

/* The line buffer is emptied once a routine is all in, and then its top word tells the line. */
static uint32_t line_just_fetched(const Machine *machine) {
    const MachineState *state = &machine->state;
    uint32_t routine = state->istack.ring_routine;
    if (machine->config.control == CONTROL_PC) {
        return state->pc.line - 1;
    }
    return state->istack.fetch_line != 0
               ? state->istack.fetch_line - 1
               : (routine + header_length(machine->image->code[routine])) / LINE_CODES;
}

static void watch_code(Watch *watch, const Machine *machine) {
    const MachineState *state = &machine->state;
    if (state->counters.istack_lines_fetched > watch->lines_fetched) {
        bool missed = state->counters.icache_misses > watch->code_misses;
        note(watch, &watch->code,
             (Access){.cycle = state->clock,
                      .line = line_just_fetched(machine),
                      .finding = missed ? ACCESS_MISS : ACCESS_HIT});
    }
}

/* Which cell a miss was for is seen only in the clock that finally reaches it. */
static void watch_data(Watch *watch, const Machine *machine, uint32_t cell) {
    const MachineState *state = &machine->state;
    bool fresh = state->counters.dcache_fresh_lines > watch->fresh_lines;
    bool evicted = state->counters.dcache_writebacks > watch->writebacks;
    if (fresh || evicted || state->counters.dcache_misses > watch->data_misses) {
        if (!watch->missing) {
            watch->miss = (Access){.cycle = state->clock, .evicted_dirty = evicted};
        }
        watch->miss.finding = fresh ? ACCESS_FRESH : ACCESS_MISS;
        watch->missing = true;
    } else if (cell != 0) {
        Access access = watch->missing ? watch->miss : (Access){.cycle = state->clock};
        access.cell = cell;
        access.line = cell / 2;
        note(watch, &watch->data, access);
        watch->hits += !watch->missing && state->clock <= watch->until;
        watch->missing = false;
    }
}

static void watch_clock(void *context, const Machine *machine, uint32_t cell) {
    Watch *watch = context;
    const MachineState *state = &machine->state;
    if (watch->started) {
        watch_code(watch, machine);
        watch_data(watch, machine, cell);
        if (watch->totals && (state->clock - watch->first) % STRETCH == 0) {
            buffer_add(watch->totals, &watch->hits, sizeof watch->hits);
        }
    } else {
        watch->missing = state->dcache.waited > machine->config.dcache_latency;
    }
    watch->started = true;
    watch->lines_fetched = state->counters.istack_lines_fetched;
    watch->code_misses = state->counters.icache_misses;
    watch->data_misses = state->counters.dcache_misses;
    watch->fresh_lines = state->counters.dcache_fresh_lines;
    watch->writebacks = state->counters.dcache_writebacks;
}

static uint64_t stretches_counted(const CacheLog *log) {
    return log->totals.length / sizeof(uint64_t);
}

static uint64_t hits_after_stretches(const CacheLog *log, uint64_t stretches) {
    uint64_t hits = 0;
    if (stretches > 0) {
        memcpy(&hits, log->totals.bytes + (stretches - 1) * sizeof hits, sizeof hits);
    }
    return hits;
}

static void count_stretches(CacheLog *log, Debugger *debugger, uint64_t wanted) {
    uint64_t first = debugger_first_cycle(debugger);
    uint64_t done = stretches_counted(log);
    uint64_t last = wanted - done > STRETCHES_AT_ONCE ? done + STRETCHES_AT_ONCE : wanted;
    Watch watch = {.until = UINT64_MAX,
                   .hits = hits_after_stretches(log, done),
                   .totals = &log->totals,
                   .first = first};
    debugger_replay(debugger, first + done * STRETCH, first + last * STRETCH, watch_clock, &watch);
}

/* From the first cycle. The whole stretches before `cycle` have been counted. */
static uint64_t hits_by(const CacheLog *log, Debugger *debugger, uint64_t cycle) {
    uint64_t first = debugger_first_cycle(debugger);
    uint64_t stretches = (cycle - first) / STRETCH;
    Watch watch = {.until = cycle, .hits = hits_after_stretches(log, stretches)};
    if (cycle > first) {
        debugger_replay(debugger, first + stretches * STRETCH, cycle, watch_clock, &watch);
    }
    return watch.hits;
}

static void find_accesses(CacheLog *log, Debugger *debugger) {
    const Machine *machine = debugger_machine(debugger);
    uint64_t now = debugger_cycle(debugger);
    uint64_t longest_miss = 3 * (uint64_t)memory_port_clocks(&machine->config, LINE_BYTES) + 2;
    uint64_t span = STRETCH + longest_miss;
    uint64_t ahead = machine->state.sequencer.stall == STALL_DCACHE ? longest_miss : 0;
    Watch watch = {.until = now};
    debugger_replay(debugger, now > span ? now - span : 0, now + ahead, watch_clock, &watch);
    *log = (CacheLog){.totals = log->totals,
                      .cycle = now,
                      .has_accesses = true,
                      .code = watch.code,
                      .data = watch.data};
}

void cache_log_forget(CacheLog *log) {
    buffer_free(&log->totals);
    *log = (CacheLog){0};
}

bool cache_log_is_pending(const CacheLog *log, const Debugger *debugger) {
    return !log->settled || log->cycle != debugger_cycle(debugger);
}

void cache_log_advance(CacheLog *log, Debugger *debugger) {
    double deadline = seconds_now() + work_seconds;
    uint64_t now = debugger_cycle(debugger);
    if (!log->has_accesses || log->cycle != now) {
        find_accesses(log, debugger);
    }
    uint64_t first = debugger_first_cycle(debugger);
    uint64_t zeroed = now - counters_cycles(&debugger_machine(debugger)->state.counters);
    if (zeroed < first || log->totals.failed) {
        log->settled = true; /* the counters began before a snapshot, where no replay can go */
        return;
    }
    uint64_t wanted = (now - first) / STRETCH;
    while (stretches_counted(log) < wanted) {
        count_stretches(log, debugger, wanted);
        if (stretches_counted(log) < wanted && (log->totals.failed || seconds_now() > deadline)) {
            return;
        }
    }
    log->hits = hits_by(log, debugger, now) - hits_by(log, debugger, zeroed);
    log->settled = log->has_hits = true;
}
