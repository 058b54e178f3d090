/* The machine has no return addresses, so the profile keeps a stack of open calls beside it. A call
 * opens when a routine's first instruction comes up, and is over when the instruction stack has
 * shrunk to where that routine began. Each call costs a constant time, however deep the calls. */
#include "tools/measure/profile_data.h"

#include <stdlib.h>

enum { CALLS_AT_FIRST = 1024 };

static Function *function_named(Profile *profile, Map *names, SourcePlace place) {
    const char *key =
        arena_format(&profile->arena, "%d%s/%s", place.library, place.file, place.function);
    Function *function = map_get(names, key);
    if (!function) {
        function = ARENA_NEW(&profile->arena, Function);
        *function = (Function){.place = place, .number = (uint32_t)profile->functions.count};
        LIST_PUSH(&profile->arena, &profile->functions, function);
        map_set(&profile->arena, names, key, function);
    }
    return function;
}

/* A word that has no line is taken to be from the routine's own file. */
static void index_routine(Profile *profile, Map *names, uint32_t *numbers, uint32_t header) {
    const Image *image = profile->image;
    uint32_t entry = header + header_length(image->code[header]);
    SourcePlace home = place_of(image, header);
    for (uint32_t address = entry; home.line == 0 && address > header; address--) {
        home = place_of(image, address);
    }
    for (uint32_t address = header; address <= entry; address++) {
        SourcePlace place = place_of(image, address);
        if (place.line == 0) {
            place = (SourcePlace){place.function, home.file, home.line, 0, home.library};
        }
        profile->function_at[address] = function_named(profile, names, place);
        numbers[address] = profile->function_at[address]->number;
    }
    profile->header_of_entry[entry] = header;
}

static void index_image(void *context) {
    Profile *profile = context;
    const Image *image = profile->image;
    Map names = {0};
    profile->function_at = ARENA_ARRAY(&profile->arena, Function *, image->code_count);
    profile->header_of_entry = ARENA_ARRAY(&profile->arena, uint32_t, image->code_count);
    profile->costs = ARENA_ARRAY(&profile->arena, Cost, image->code_count);
    profile->ignored = ARENA_ARRAY(&profile->arena, Cost, image->code_count);
    uint32_t *numbers = ARENA_ARRAY(&profile->arena, uint32_t, image->code_count);
    for (uint32_t i = 0; i < image->routine_count; i++) {
        index_routine(profile, &names, numbers, image->routines[i].address);
    }
    profile->observer.function_at = numbers;
}

static Cost cost_of(const Counters *counters) {
    return (Cost){counters_cycles(counters), counters_instructions(counters),
                  counters->heap_count_updates, counters->heap_allocations,
                  counters->dcache_misses};
}

/* Adds to `sum` what was spent between two readings. */
static inline void add_cost(Cost *sum, const Cost *from, const Cost *to) {
    sum->cycles += to->cycles - from->cycles;
    sum->instructions += to->instructions - from->instructions;
    sum->count_updates += to->count_updates - from->count_updates;
    sum->allocations += to->allocations - from->allocations;
    sum->dcache_misses += to->dcache_misses - from->dcache_misses;
}

static OpenCall *innermost(const Profile *profile) {
    return profile->call_count ? &profile->calls[profile->call_count - 1] : NULL;
}

/* Recursion leads back to the function's earlier place in the chain. */
static Chain *extend_chain(Profile *profile, Chain *parent, Function *callee) {
    for (Chain *chain = parent; chain; chain = chain->parent) {
        if (chain->function == callee) {
            return chain;
        }
    }
    CallKey key = {parent, callee, 0};
    void **place = map_place(&profile->arena, &profile->chain_index, &key, sizeof key);
    if (!*place) {
        Chain *chain = ARENA_NEW(&profile->arena, Chain);
        *chain = (Chain){.parent = parent, .function = callee};
        LIST_PUSH(&profile->arena, &profile->chains, chain);
        *place = chain;
    }
    return *place;
}

static Arc *find_arc(Profile *profile, const Function *caller, Function *callee, uint32_t site) {
    CallKey key = {caller, callee, site};
    void **place = map_place(&profile->arena, &profile->arc_index, &key, sizeof key);
    if (!*place) {
        Arc *arc = ARENA_NEW(&profile->arena, Arc);
        *arc = (Arc){.caller = caller, .callee = callee, .site = site};
        LIST_PUSH(&profile->arena, &profile->arcs, arc);
        *place = arc;
    }
    return *place;
}

typedef struct {
    Profile *profile;
    CallKey key;
    Link *link;
} NewLink;

static void make_link(void *context) {
    NewLink *job = context;
    Profile *profile = job->profile;
    const OpenCall *outer = innermost(profile);
    Link *link = ARENA_NEW(&profile->arena, Link);
    link->key = job->key;
    link->arc = find_arc(profile, outer ? outer->arc->callee : NULL, job->key.callee,
                         (uint32_t)job->key.site);
    link->chain =
        extend_chain(profile, outer && profile->with_stacks ? outer->chain : NULL, job->key.callee);
    *map_place(&profile->arena, &profile->link_index, &job->key, sizeof job->key) = link;
    job->link = link;
}

static const Link *recall_link(Profile *profile, CallKey key, Link *recent) {
    NewLink job = {profile, key, map_find(&profile->link_index, &key, sizeof key)};
    if (!job.link) {
        arena_guard(&profile->arena, make_link, &job);
    }
    if (job.link) {
        *recent = *job.link;
    }
    return job.link;
}

/* Counts a call from the instruction that ran last. NULL if the host is out of memory. */
static inline const Link *count_call(Profile *profile, Function *callee) {
    const OpenCall *outer = innermost(profile);
    CallKey key = {outer ? outer->chain : NULL, callee, profile->observer.address};
    Link *recent =
        &profile->recent_links[(key.site * 5 + callee->number + (uintptr_t)key.from / 8) %
                               RECENT_LINKS];
    const Link *link =
        recent->key.from == key.from && recent->key.callee == callee && recent->key.site == key.site
            ? recent
            : recall_link(profile, key, recent);
    if (link) {
        link->arc->count += !profile->held;
    }
    profile->failed |= !link;
    return link;
}

static bool make_room_for_call(Profile *profile) {
    size_t capacity = profile->call_capacity ? 2 * profile->call_capacity : CALLS_AT_FIRST;
    OpenCall *calls = realloc(profile->calls, capacity * sizeof *calls);
    if (calls) {
        profile->calls = calls;
        profile->call_capacity = capacity;
    }
    return calls != NULL;
}

static inline void open_call(Profile *profile, Function *callee, uint32_t base, bool inlined) {
    const Link *link = count_call(profile, callee);
    if (!link || (profile->call_count == profile->call_capacity && !make_room_for_call(profile))) {
        profile->failed = true;
        return;
    }
    profile->calls[profile->call_count++] =
        (OpenCall){link->arc, link->chain, callee, base, inlined};
    if (callee->active++ == 0) {
        callee->opened_at = *profile->reading;
    }
}

static inline void close_call(Profile *profile) {
    const OpenCall *call = &profile->calls[--profile->call_count];
    if (--call->callee->active == 0) {
        add_cost(&call->arc->cost, &call->callee->opened_at, profile->reading);
    }
}

static inline void close_calls_from(Profile *profile, uint32_t base) {
    while (profile->call_count > 0 && innermost(profile)->base >= base) {
        close_call(profile);
    }
}

/* A tail call stays open inside its caller, with the same base, so that the graph shows who made
 * it. One that comes round to a function among those takes that one's place: loops stay flat. */
static inline void enter_routine(Profile *profile, uint32_t header, uint32_t base) {
    close_calls_from(profile, base + 1);
    Function *callee = profile->function_at[header];
    for (size_t i = profile->call_count; i > 0 && profile->calls[i - 1].base == base; i--) {
        if (profile->calls[i - 1].callee == callee && !profile->calls[i - 1].inlined) {
            count_call(profile, callee);
            while (profile->call_count > i) {
                close_call(profile);
            }
            return;
        }
    }
    open_call(profile, callee, base, false);
}

/* Code that was inlined counts as a call, from the routine that holds it. */
static void follow_inlining(Profile *profile, Function *function) {
    const OpenCall *call = innermost(profile);
    if (call && call->inlined && call->callee != function) {
        close_call(profile);
        call = innermost(profile);
    }
    if (!call || call->callee != function) {
        open_call(profile, function, call ? call->base : 0, true);
    }
}

/* Call before the open calls change. */
static inline void charge_chain(Profile *profile) {
    if (profile->call_count != 0) {
        innermost(profile)->chain->cycles += profile->reading->cycles - profile->chained;
    }
    profile->chained = profile->reading->cycles;
}

static void arrive(Observer *observer, uint32_t next, uint32_t depth, bool waiting) {
    Profile *profile = (Profile *)observer;
    uint32_t header = profile->header_of_entry[next];
    if (profile->failed) {
        return;
    }
    charge_chain(profile);
    if (header != 0 && header != observer->address && !waiting) {
        enter_routine(profile, header, depth - (next - header));
    } else {
        close_calls_from(profile, depth);
    }
    if (profile->call_count == 0 || innermost(profile)->callee != profile->function_at[next]) {
        follow_inlining(profile, profile->function_at[next]);
    }
}

static void before_clocks(Observer *observer, const Machine *machine) {
    Profile *profile = (Profile *)observer;
    bool at_boundary = machine_at_boundary(machine);
    if (observer->address != 0 && !at_boundary) {
        return;
    }
    uint32_t depth = machine->state.istack.depth;
    uint32_t address = machine_address(machine);
    if (address == 0) { /* the call of `main` that reset leaves, which is charged to `main` */
        address = profile->image->entry;
        enter_routine(profile, address, 0);
    } else {
        arrive(observer, address, depth,
               depth == 0 || !at_boundary ||
                   machine->istack[depth - 1] != profile->image->code[address]);
    }
    observer->address = address;
}

/* A measured region has begun. */
static void forget_costs(Profile *profile) {
    memset(profile->costs, 0, profile->image->code_count * sizeof *profile->costs);
    for (size_t i = 0; i < profile->arcs.count; i++) {
        profile->arcs.items[i]->count = 0;
        profile->arcs.items[i]->cost = (Cost){0};
    }
    for (size_t i = 0; i < profile->chains.count; i++) {
        profile->chains.items[i]->cycles = 0;
    }
    for (size_t i = 0; i < profile->functions.count; i++) {
        profile->functions.items[i]->opened_at = (Cost){0};
    }
    profile->first = profile->last = profile->observer.seen = (Cost){0};
    profile->chained = 0;
}

/* Takes the machine's figures afresh, and notes whether its region is over. */
static void read_machine(Profile *profile, const Machine *machine) {
    Observer *observer = &profile->observer;
    profile->held = machine->state.held;
    profile->last = cost_of(machine_counters(machine));
    observer->seen = cost_of(&machine->state.counters);
    observer->costs = profile->held ? profile->ignored : profile->costs;
    profile->reading = profile->held ? &profile->last : &observer->seen;
}

static void after_clocks(Observer *observer, const Machine *machine, uint64_t clocks,
                         bool counted) {
    Profile *profile = (Profile *)observer;
    const Counters *counters = &machine->state.counters;
    Cost before = observer->seen;
    if (counted) {
        if (counters_cycles(counters) != before.cycles + clocks) {
            forget_costs(profile);
        }
        before = *profile->reading;
        read_machine(profile, machine);
        add_cost(&profile->costs[observer->address], &before, profile->reading);
        return;
    }
    observer->seen =
        (Cost){before.cycles + clocks,
               before.instructions + (machine->state.sequencer.stall == STALL_NONE),
               counters->heap_count_updates, counters->heap_allocations, counters->dcache_misses};
    add_cost(&observer->costs[observer->address], &before, &observer->seen);
}

void profile_before_clock(Profile *profile, const Machine *machine) {
    before_clocks(&profile->observer, machine);
}

/* Only a store to a port can begin or end a region, so only then are all the counters added up. */
void profile_after_clock(Profile *profile, const Machine *machine) {
    after_clocks(&profile->observer, machine, 1, machine->state.sequencer.opcode == OP_STORE);
}

Profile *profile_create(Machine *machine, bool with_stacks) {
    Profile *profile = calloc(1, sizeof *profile);
    if (!profile) {
        return NULL;
    }
    profile->observer =
        (Observer){.arrive = arrive, .before_clocks = before_clocks, .after_clocks = after_clocks};
    profile->image = machine->image;
    profile->with_stacks = with_stacks;
    if (!arena_guard(&profile->arena, index_image, profile)) {
        profile_destroy(profile);
        return NULL;
    }
    read_machine(profile, machine);
    profile->first = *profile->reading;
    profile->chained = profile->first.cycles;
    profile->machine = machine;
    machine->observer = &profile->observer;
    return profile;
}

static void leave_machine(Profile *profile) {
    if (profile->machine) {
        profile->machine->observer = NULL;
        profile->machine = NULL;
    }
}

void profile_destroy(Profile *profile) {
    if (profile) {
        leave_machine(profile);
        free(profile->calls);
        arena_free(&profile->arena);
        free(profile);
    }
}

bool profile_finish(Profile *profile) {
    leave_machine(profile);
    charge_chain(profile);
    close_calls_from(profile, 0);
    profile->total = (Cost){0};
    add_cost(&profile->total, &profile->first, profile->reading);
    return !profile->failed;
}
