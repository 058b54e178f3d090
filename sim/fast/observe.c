#include "sim/fast/observe.h"

#include "sim/fast/edges.h"

void observe_begin(FastEngine *engine) {
    engine->observed = engine->budget;
    engine->instructions = engine->observer->seen.instructions;
}

/* The figures when the path has had `clock` of its fixed clocks, in so many instructions. */
HOT void note_time(FastEngine *engine, int64_t clock, uint32_t steps) {
    Cost *seen = &engine->observer->seen;
    seen->cycles = engine_clock(engine) - engine->uncounted + (uint64_t)clock;
    seen->instructions = engine->instructions + steps;
}

void observe_end(FastEngine *engine) {
    observe_charges(engine);
    note_time(engine, 0, 0);
}

HOT void tell_arrival(FastEngine *engine, const Arrival *arrival) {
    Observer *observer = engine->observer;
    if (arrival->before != NULL) {
        observer->address = arrival->before->address;
    }
    note_time(engine, arrival->clock, arrival->steps);
    observer->arrive(observer, arrival->address,
                     (uint32_t)(engine->istack_depth + arrival->istack_depth), false);
}

static void pass_every_arrival(FastEngine *engine, const Arrival *arrival, int32_t done) {
    if (arrival->number > done) {
        pass_every_arrival(engine, arrival->before, done);
    }
    if (arrival->notable == arrival) {
        tell_arrival(engine, arrival);
    }
    if (!room_fits(engine->room, arrival->extent)) {
        engine->observer->address = arrival->address;
        edges_arrive(engine, arrival);
        observe_charges(engine);
    }
}

static void pass_notable_arrivals(FastEngine *engine, const Arrival *notable, int32_t done) {
    if (notable->number > done && notable->before->notable->number >= done) {
        pass_notable_arrivals(engine, notable->before->notable, done);
    }
    tell_arrival(engine, notable);
}

void observe_catch_up(FastEngine *engine, const Exit *exit) {
    const Arrival *last = exit->arrival;
    int32_t done = exit_arrivals_done(engine, exit);
    if (done == exit->arrivals) {
        return;
    }
    observe_charges(engine);
    if (!LIKELY(room_fits(engine->room, exit->extent))) {
        pass_every_arrival(engine, last, done);
    } else if (last->notable->number >= done) {
        pass_notable_arrivals(engine, last->notable, done);
    }
    engine->observer->address = last->address;
    engine->arrivals_done = exit->arrivals;
}

void observe_waiting(FastEngine *engine, uint32_t address) {
    Observer *observer = engine->observer;
    observe_end(engine);
    observer->arrive(observer, address, (uint32_t)engine->istack_depth, true);
    observer->address = address;
    observer->costs[address].instructions++;
    engine->instructions++;
}
