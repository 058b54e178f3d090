/* The machine has no return addresses, so the profile keeps a stack of open calls beside it. A call
 * opens when a routine's first instruction comes up, and is over when the instruction stack has
 * shrunk to where that routine began. Each clock costs a constant time, however deep the calls. */
#include "tools/measure/profile_data.h"

#include <stdlib.h>

enum { CALLS_AT_FIRST = 1024 };

/* What follows from a call, at one site, at the end of one chain. */
typedef struct {
    Arc *arc;
    Chain *chain;
} Step;

/* Pointers and a wide number, so that a key has no padding. */
typedef struct {
    const void *from;
    Function *callee;
    uintptr_t site;
} CallKey;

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
static void index_routine(Profile *profile, Map *names, uint32_t header) {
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
    for (uint32_t i = 0; i < image->routine_count; i++) {
        index_routine(profile, &names, image->routines[i].address);
    }
}

static Cost machine_cost(const Machine *machine) {
    const Counters *counters = machine_counters(machine);
    uint64_t cycles = counters_cycles(counters);
    uint64_t instructions = counters_instructions(counters);
    return (Cost){{cycles, instructions, cycles - instructions, counters->heap_count_updates,
                   counters->heap_allocations, counters->dcache_misses}};
}

Profile *profile_create(const Machine *machine, bool with_stacks) {
    Profile *profile = calloc(1, sizeof *profile);
    if (!profile) {
        return NULL;
    }
    profile->image = machine->image;
    profile->with_stacks = with_stacks;
    profile->seen = machine_cost(machine);
    profile->held = machine->state.held;
    if (!arena_guard(&profile->arena, index_image, profile)) {
        profile_destroy(profile);
        return NULL;
    }
    return profile;
}

void profile_destroy(Profile *profile) {
    if (profile) {
        free(profile->calls);
        arena_free(&profile->arena);
        free(profile);
    }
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
    Step *step;
} NewStep;

static void make_step(void *context) {
    NewStep *job = context;
    Profile *profile = job->profile;
    const OpenCall *outer = innermost(profile);
    Step *step = ARENA_NEW(&profile->arena, Step);
    step->arc = find_arc(profile, outer ? outer->arc->callee : NULL, job->key.callee,
                         (uint32_t)job->key.site);
    step->chain =
        extend_chain(profile, outer && profile->with_stacks ? outer->chain : NULL, job->key.callee);
    *map_place(&profile->arena, &profile->step_index, &job->key, sizeof job->key) = step;
    job->step = step;
}

static bool make_room_for_call(Profile *profile) {
    if (profile->calls && profile->call_count < profile->call_capacity) {
        return true;
    }
    size_t capacity = profile->call_capacity ? 2 * profile->call_capacity : CALLS_AT_FIRST;
    OpenCall *calls = realloc(profile->calls, capacity * sizeof *calls);
    if (calls) {
        profile->calls = calls;
        profile->call_capacity = capacity;
    }
    return calls != NULL;
}

/* The call is made from the address of the instruction that ran last. */
static void open_call(Profile *profile, Function *callee, uint32_t base, bool inlined) {
    const OpenCall *outer = innermost(profile);
    NewStep job = {profile, {outer ? outer->chain : NULL, callee, profile->address}, NULL};
    job.step = map_find(&profile->step_index, &job.key, sizeof job.key);
    if (!job.step) {
        arena_guard(&profile->arena, make_step, &job);
    }
    if (!job.step || !make_room_for_call(profile)) {
        profile->failed = true;
        return;
    }
    profile->calls[profile->call_count++] =
        (OpenCall){job.step->arc, job.step->chain, base, inlined};
    job.step->arc->count += !profile->held;
    if (callee->active++ == 0) {
        callee->opened_at = profile->total;
    }
}

static void close_call(Profile *profile) {
    Arc *arc = profile->calls[--profile->call_count].arc;
    if (--arc->callee->active == 0) {
        for (size_t i = 0; i < EVENT_COUNT; i++) {
            arc->cost.of[i] += profile->total.of[i] - arc->callee->opened_at.of[i];
        }
    }
}

static void close_calls_from(Profile *profile, uint32_t base) {
    while (profile->call_count > 0 && innermost(profile)->base >= base) {
        close_call(profile);
    }
}

/* A tail call stays open inside its caller, with the same base, so that the graph shows who made
 * it. One that comes round to a function among those takes that one's place: loops stay flat. */
static void enter_routine(Profile *profile, uint32_t header, uint32_t base) {
    close_calls_from(profile, base + 1);
    Function *callee = profile->function_at[header];
    size_t count = profile->call_count;
    open_call(profile, callee, base, false);
    for (size_t i = count; i > 0 && profile->calls[i - 1].base == base; i--) {
        if (profile->calls[i - 1].arc->callee == callee && !profile->calls[i - 1].inlined) {
            while (profile->call_count > i) {
                close_call(profile);
            }
            break;
        }
    }
}

/* Code that was inlined counts as a call, from the routine that holds it. */
static void follow_inlining(Profile *profile, Function *function) {
    const OpenCall *call = innermost(profile);
    if (call && call->inlined && call->arc->callee != function) {
        close_call(profile);
        call = innermost(profile);
    }
    if (!call || call->arc->callee != function) {
        open_call(profile, function, call ? call->base : 0, true);
    }
}

/* At a routine's first address. A waiting check has its funcall's, which may be that too. */
static bool is_entering(const Machine *machine, uint32_t address) {
    uint32_t depth = machine->state.istack.depth;
    return depth > 0 && machine_at_boundary(machine) &&
           machine->istack[depth - 1] == machine->image->code[address];
}

void profile_before_clock(Profile *profile, const Machine *machine) {
    if (profile->failed || (profile->address != 0 && !machine_at_boundary(machine))) {
        return;
    }
    const Image *image = profile->image;
    uint32_t depth = machine->state.istack.depth;
    uint32_t address = machine_address(machine);
    uint32_t header = profile->header_of_entry[address];
    if (address == 0) { /* the call of `main` that reset leaves, which is charged to `main` */
        address = image->entry;
        enter_routine(profile, address, 0);
    } else if (header != 0 && header != profile->address && is_entering(machine, address)) {
        enter_routine(profile, header, depth - (address - header));
    } else {
        close_calls_from(profile, depth);
    }
    follow_inlining(profile, profile->function_at[address]);
    profile->address = address;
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
    profile->total = profile->seen = (Cost){0};
}

/* Only a store to a port can reset or hold the counters, so only then are they all added up. */
static Cost cost_so_far(Profile *profile, const Machine *machine) {
    const MachineState *state = &machine->state;
    Cost now = profile->seen;
    if (state->sequencer.opcode == OP_STORE) {
        now = machine_cost(machine);
        profile->held = state->held;
        for (size_t i = 0; i < EVENT_COUNT; i++) {
            if (now.of[i] < profile->seen.of[i]) {
                forget_costs(profile);
            }
        }
    } else if (!profile->held) {
        now.of[EVENT_CYCLES]++;
        now.of[state->sequencer.stall == STALL_NONE ? EVENT_INSTRUCTIONS : EVENT_STALLS]++;
        now.of[EVENT_COUNT_UPDATES] = state->counters.heap_count_updates;
        now.of[EVENT_ALLOCATIONS] = state->counters.heap_allocations;
        now.of[EVENT_DCACHE_MISSES] = state->counters.dcache_misses;
    }
    return now;
}

void profile_after_clock(Profile *profile, const Machine *machine) {
    if (profile->failed) {
        return;
    }
    Cost now = cost_so_far(profile, machine);
    innermost(profile)->chain->cycles += now.of[EVENT_CYCLES] - profile->seen.of[EVENT_CYCLES];
    for (size_t i = 0; i < EVENT_COUNT; i++) {
        uint64_t more = now.of[i] - profile->seen.of[i];
        profile->costs[profile->address].of[i] += more;
        profile->total.of[i] += more;
    }
    profile->seen = now;
}

bool profile_finish(Profile *profile) {
    close_calls_from(profile, 0);
    return !profile->failed;
}
