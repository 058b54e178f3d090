#include "asm/base/why.h"
#include "asm/syntax/report.h"
#include "tools/debugger/core/core.h"

#include <inttypes.h>
#include <stdlib.h>

/* A breakpoint being made. */
typedef struct {
    Debugger *debugger;
    const Image *image;
    Trigger *trigger;
    Addresses chosen;
    Why why;
} Placing;

static bool choose_function(Placing *placing, const char *name) {
    const Image *image = placing->image;
    Suggestion suggestion = {.wrong = name};
    placing->chosen = atlas_entries(placing->debugger->atlas, name);
    bool found = placing->chosen.count > 0;
    for (uint32_t address = 0; !found && address < image->code_count; address++) {
        if (placing->debugger->landmarks[address].enters) {
            suggestion_offer(&suggestion, flow_function(image, address));
        }
    }
    if (!found && suggestion.best) {
        return because(placing->why, "the program has no function `%s`; did you mean `%s`?", name,
                       suggestion.best);
    }
    return found || because(placing->why,
                            "the program has no function `%s`; one that is never called, or that "
                            "the compiler has folded away (-O0 does not), has no code",
                            name);
}

static bool choose_line(Placing *placing, uint32_t file, uint64_t wanted) {
    const Image *image = placing->image;
    if (file >= image->file_count) {
        return because(placing->why, "the program has no such file");
    }
    uint32_t line = atlas_next_line(placing->debugger->atlas, file, wanted);
    if (line == 0) {
        return because(placing->why, "%s has no code at or after line %" PRIu64,
                       image_string(image, image->files[file].name), wanted);
    }
    placing->chosen = atlas_line_starts(placing->debugger->atlas, file, line);
    return true;
}

static bool check_address(const Placing *placing, uint64_t address) {
    const Image *image = placing->image;
    if (address >= image->code_count || code_opcode(image->code[address]) <= OP_SKIP ||
        !image_routine_at(image, (uint32_t)address)) {
        return because(placing->why, "no instruction begins at address %" PRIu64, address);
    }
    return true;
}

static int compare_falling(const void *one, const void *other) {
    uint32_t left = *(const uint32_t *)one;
    uint32_t right = *(const uint32_t *)other;
    return (left < right) - (left > right);
}

static bool list_addresses(const Placing *placing) {
    Breakpoint *breakpoint = &placing->trigger->shown;
    size_t count = placing->chosen.count;
    if (count == 0) {
        return because(placing->why, "the code there can never be reached");
    }
    breakpoint->addresses = calloc(count, sizeof *breakpoint->addresses);
    if (!breakpoint->addresses) {
        return because(placing->why, "out of memory");
    }
    /* Copies that have been inlined come last. */
    for (int inlined = 0; inlined < 2; inlined++) {
        size_t first = breakpoint->address_count;
        for (size_t i = 0; i < count; i++) {
            uint32_t address = placing->chosen.items[i];
            if ((placing->debugger->landmarks[address].nesting > 0) == inlined) {
                breakpoint->addresses[breakpoint->address_count++] = address;
            }
        }
        qsort(breakpoint->addresses + first, breakpoint->address_count - first, sizeof(uint32_t),
              compare_falling);
    }
    return true;
}

static void describe_code(const Placing *placing, BreakTarget target) {
    const Image *image = placing->image;
    Breakpoint *breakpoint = &placing->trigger->shown;
    uint32_t address = breakpoint->addresses[0];
    const ImagePlace *place = &image->places[address];
    const char *name = target.kind == BREAK_FUNCTION ? target.name : flow_function(image, address);
    breakpoint->file = place->file;
    breakpoint->line = place->line;
    if (place->line == 0 || target.kind == BREAK_ADDRESS) {
        snprintf(breakpoint->what, sizeof breakpoint->what, "%s at address %" PRIu32, name,
                 address);
    } else {
        snprintf(breakpoint->what, sizeof breakpoint->what, "%s at %s:%" PRIu32, name,
                 image_string(image, image->files[place->file].name), place->line);
    }
}

static bool place_in_code(Placing *placing, BreakTarget target) {
    Debugger *debugger = placing->debugger;
    if (!debugger->atlas) {
        debugger->atlas = atlas_create(placing->image, debugger->landmarks);
    }
    if (!debugger->atlas) {
        return because(placing->why, "out of memory");
    }
    uint32_t address = (uint32_t)target.number;
    placing->chosen = (Addresses){&address, 1};
    bool placed = target.kind == BREAK_FUNCTION ? choose_function(placing, target.name)
                  : target.kind == BREAK_LINE   ? choose_line(placing, target.file, target.number)
                                                : check_address(placing, target.number);
    placed = placed && list_addresses(placing);
    placing->chosen = (Addresses){0};
    if (placed) {
        describe_code(placing, target);
    }
    return placed;
}

static bool place(Placing *placing, BreakTarget target) {
    char *what = placing->trigger->shown.what;
    placing->trigger->subject = target.number;
    switch (target.kind) {
    case BREAK_CYCLE:
        snprintf(what, BREAKPOINT_TEXT_SIZE, "cycle %" PRIu64, target.number);
        return true;
    case BREAK_TRAP:
        if (target.number >= TRAP_COUNT) {
            return because(placing->why, "there is no such trap");
        }
        snprintf(what, BREAKPOINT_TEXT_SIZE, "trap of %s kind",
                 target.number == TRAP_NONE ? "any" : trap_name((Trap)target.number));
        return true;
    case WATCH_CELL:
        snprintf(what, BREAKPOINT_TEXT_SIZE, "cell %" PRIu64, target.number);
        return (target.number > 0 && target.number < placing->debugger->machine->cell_limit) ||
               because(placing->why, "the heap has no %s", what);
    case WATCH_COUNTER:
        snprintf(what, BREAKPOINT_TEXT_SIZE, "%s", target.name);
        placing->trigger->subject = figure_find(target.name);
        return placing->trigger->subject < figure_count() ||
               because(placing->why, "no counter is named `%s`", target.name);
    default:
        return place_in_code(placing, target);
    }
}

Breakpoint *breakpoint_add(Debugger *debugger, BreakTarget target, char *why, size_t why_size) {
    Trigger *trigger = calloc(1, sizeof *trigger);
    Placing placing = {debugger, debugger->machine->image, trigger, .why = {why, why_size}};
    if (!trigger) {
        because(placing.why, "out of memory");
        return NULL;
    }
    trigger->shown = (Breakpoint){.number = debugger->triggers.numbered + 1, .kind = target.kind};
    trigger->name = target.name ? strdup(target.name) : NULL;
    bool added =
        place(&placing, target) && (((trigger->name || !target.name) &&
                                     triggers_add(&debugger->triggers, trigger, placing.image)) ||
                                    because(placing.why, "out of memory"));
    if (!added) {
        trigger_free(trigger);
        return NULL;
    }
    breakpoint_enable(debugger, &trigger->shown, true);
    return &trigger->shown;
}

bool breakpoint_locate(Debugger *debugger, BreakTarget target, uint32_t *address, char *why,
                       size_t why_size) {
    Trigger trigger = {0};
    Placing placing = {debugger, debugger->machine->image, &trigger, .why = {why, why_size}};
    if (target.kind > BREAK_ADDRESS) {
        return because(placing.why, "that is no place in the code");
    }
    if (!place_in_code(&placing, target)) {
        return false;
    }
    *address = trigger.shown.addresses[0];
    free(trigger.shown.addresses);
    return true;
}

void breakpoint_enable(Debugger *debugger, Breakpoint *breakpoint, bool enabled) {
    if (breakpoint->enabled == enabled) {
        return;
    }
    breakpoint->enabled = enabled;
    debugger->triggers.enabled_count += enabled ? 1 : SIZE_MAX;
    for (size_t i = 0; i < breakpoint->address_count; i++) {
        marks_count_breakpoint(&debugger->marks, debugger->machine, breakpoint->addresses[i],
                               enabled);
    }
    if (enabled) {
        stops_begin_watching(debugger, (Trigger *)breakpoint);
    }
}

void breakpoint_delete(Debugger *debugger, Breakpoint *breakpoint) {
    breakpoint_enable(debugger, breakpoint, false);
    triggers_remove(&debugger->triggers, (Trigger *)breakpoint);
    trigger_free((Trigger *)breakpoint);
}

bool breakpoint_set_condition(Debugger *debugger, Breakpoint *breakpoint, const char *condition,
                              char *why, size_t why_size) {
    Expression *expression = NULL;
    char *text = NULL;
    if (condition) {
        expression = expression_parse(debugger->machine->image, condition, why, why_size);
        if (!expression) {
            return false;
        }
        text = strdup(condition);
        if (!text) {
            free(expression);
            return because((Why){why, why_size}, "out of memory");
        }
    }
    Trigger *trigger = (Trigger *)breakpoint;
    free(trigger->condition);
    free(breakpoint->condition);
    trigger->condition = expression;
    breakpoint->condition = text;
    return true;
}

static Breakpoint *shown_by(const Link *link) {
    return link ? &link->trigger->shown : NULL;
}

Breakpoint *breakpoint_after(const Debugger *debugger, const Breakpoint *breakpoint) {
    const Link *all = debugger->triggers.all;
    return shown_by(breakpoint ? ring_next(all, &((const Trigger *)breakpoint)->among_all) : all);
}

unsigned breakpoint_highest_number(const Debugger *debugger) {
    return debugger->triggers.numbered;
}

Breakpoint *breakpoint_numbered(const Debugger *debugger, uint64_t number) {
    const Triggers *triggers = &debugger->triggers;
    return number < triggers->number_capacity ? (Breakpoint *)triggers->by_number[number] : NULL;
}

/* A breakpoint's line is that of its first address. */
Breakpoint *breakpoint_on_line(const Debugger *debugger, uint32_t file, uint32_t line) {
    Addresses addresses =
        debugger->atlas ? atlas_line(debugger->atlas, file, line) : (Addresses){0};
    Breakpoint *first = NULL;
    for (size_t i = 0; i < addresses.count; i++) {
        const Link *ring = triggers_at(&debugger->triggers, addresses.items[i]);
        for (const Link *link = ring; link; link = ring_next(ring, link)) {
            Breakpoint *here = &link->trigger->shown;
            if (here->line == line && here->file == file &&
                (!first || here->number < first->number)) {
                first = here;
            }
        }
    }
    return first;
}

Breakpoint *breakpoint_on_address(const Debugger *debugger, uint32_t address) {
    bool inside = address < debugger->machine->image->code_count;
    return inside ? shown_by(triggers_at(&debugger->triggers, address)) : NULL;
}
