#include "asm/base/buffer.h"
#include "tools/measure/profile_data.h"

#include <inttypes.h>

/* X(name, meaning, its value in `cost`) */
#define EVENTS(X)                                                                                  \
    X("Cycles", "clocks", cost->cycles)                                                            \
    X("Instructions", "clocks that completed an instruction", cost->instructions)                  \
    X("Stalls", "clocks that did not", cost->cycles - cost->instructions)                          \
    X("CountUpdates", "increments and decrements that left an object alive", cost->count_updates)  \
    X("Allocations", "objects made", cost->allocations)                                            \
    X("DcacheMisses", "lines of cells read from memory", cost->dcache_misses)

typedef struct {
    Profile *profile;
    FILE *out;
    ProfileSources sources;
    const char **names; /* by function, fit for either format */
    const char **files;
} Writer;

static char *visible(Arena *arena, const char *text) {
    Buffer copy = {.arena = arena};
    buffer_add_visible(&copy, text, strlen(text));
    return arena_copy(arena, buffer_text(&copy), copy.length);
}

static const char *path_of(const Writer *writer, SourcePlace place) {
    if (place.library) {
        return arena_format(&writer->profile->arena, "%s%s%s", writer->sources.library,
                            *writer->sources.library ? "/" : "", place.file);
    }
    const char *shortest = NULL;
    for (size_t i = 0; i < writer->sources.path_count; i++) {
        const char *path = writer->sources.paths[i];
        if (path_ends_in(path, place.file) && (!shortest || strlen(path) < strlen(shortest))) {
            shortest = path;
        }
    }
    if (shortest) {
        return shortest;
    }
    return *place.file ? place.file : "???";
}

/* A semicolon would split a folded stack. */
static void name_functions(Writer *writer) {
    Profile *profile = writer->profile;
    writer->names = ARENA_ARRAY(&profile->arena, const char *, profile->functions.count);
    writer->files = ARENA_ARRAY(&profile->arena, const char *, profile->functions.count);
    for (size_t i = 0; i < profile->functions.count; i++) {
        SourcePlace place = profile->functions.items[i]->place;
        char *name = visible(&profile->arena, *place.function ? place.function : "?");
        for (char *semicolon = name; (semicolon = strchr(semicolon, ';'));) {
            *semicolon = ':';
        }
        writer->names[i] = name;
        writer->files[i] = visible(&profile->arena, path_of(writer, place));
    }
}

static void write_cost(FILE *out, const Cost *cost) {
#define X(name, meaning, value) fprintf(out, " %" PRIu64, value);
    EVENTS(X)
#undef X
    fputc('\n', out);
}

/* Every name goes with its number, so that one which begins like a number is still a name. */
static void write_function(const Writer *writer, const char *prefix, const Function *function) {
    uint32_t number = function->number;
    fprintf(writer->out, "%sfl=(%" PRIu32 ") %s\n%sfn=(%" PRIu32 ") %s\n", prefix, number + 1,
            writer->files[number], prefix, number + 1, writer->names[number]);
}

static uint32_t line_of(const Profile *profile, uint32_t address) {
    const Function *function = profile->function_at[address];
    uint32_t line = profile->image->places[address].line;
    return line == 0 && function ? function->place.line : line;
}

static void write_own_costs(const Writer *writer) {
    const Profile *profile = writer->profile;
    const Function *current = NULL;
    for (uint32_t address = 0; address < profile->image->code_count; address++) {
        if (profile->costs[address].cycles == 0) {
            continue;
        }
        if (profile->function_at[address] != current) {
            current = profile->function_at[address];
            fputc('\n', writer->out);
            write_function(writer, "", current);
        }
        fprintf(writer->out, "%" PRIu32, line_of(profile, address));
        write_cost(writer->out, &profile->costs[address]);
    }
}

/* A call that was made before a measured region, and is open in it, counts as one. */
static void write_arc(const Writer *writer, const Arc *arc) {
    const Profile *profile = writer->profile;
    if (!arc->caller || (arc->count == 0 && arc->cost.cycles == 0)) {
        return;
    }
    fputc('\n', writer->out);
    write_function(writer, "", arc->caller);
    write_function(writer, "c", arc->callee);
    bool own_line = profile->function_at[arc->site] == arc->caller;
    fprintf(writer->out, "calls=%" PRIu64 " %" PRIu32 "\n%" PRIu32, arc->count ? arc->count : 1,
            arc->callee->place.line,
            own_line ? line_of(profile, arc->site) : arc->caller->place.line);
    write_cost(writer->out, &arc->cost);
}

static void write_callgrind(void *context) {
    Writer *writer = context;
    const Profile *profile = writer->profile;
    name_functions(writer);
    fprintf(writer->out,
            "# callgrind format\nversion: 1\ncreator: rondo " RONDO_VERSION "\ncmd: %s\n"
            "positions: line\n",
            visible(&writer->profile->arena, writer->sources.command));
#define X(name, meaning, value) "event: " name " : " meaning "\n"
    fputs(EVENTS(X), writer->out);
#undef X
#define X(name, meaning, value) " " name
    fputs("events:" EVENTS(X) "\nsummary:", writer->out);
#undef X
    write_cost(writer->out, &profile->total);
    write_own_costs(writer);
    for (size_t i = 0; i < profile->arcs.count; i++) {
        write_arc(writer, profile->arcs.items[i]);
    }
    fputs("\ntotals:", writer->out);
    write_cost(writer->out, &profile->total);
}

bool profile_write_callgrind(Profile *profile, const ProfileSources *sources, FILE *out) {
    Writer writer = {.profile = profile, .out = out, .sources = *sources};
    return arena_guard(&profile->arena, write_callgrind, &writer);
}

static void write_folded(void *context) {
    Writer *writer = context;
    Profile *profile = writer->profile;
    name_functions(writer);
    const char **names = ARENA_ARRAY(&profile->arena, const char *, profile->functions.count);
    for (size_t i = 0; i < profile->chains.count; i++) {
        const Chain *end = profile->chains.items[i];
        if (end->cycles == 0) {
            continue;
        }
        size_t depth = 0;
        for (const Chain *chain = end; chain; chain = chain->parent) {
            names[depth++] = writer->names[chain->function->number];
        }
        while (depth-- > 0) {
            fprintf(writer->out, "%s%c", names[depth], depth > 0 ? ';' : ' ');
        }
        fprintf(writer->out, "%" PRIu64 "\n", end->cycles);
    }
}

bool profile_write_folded(Profile *profile, FILE *out) {
    Writer writer = {.profile = profile, .out = out, .sources.library = ""};
    return arena_guard(&profile->arena, write_folded, &writer);
}
