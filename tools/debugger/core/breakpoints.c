#include "asm/base/why.h"
#include "asm/syntax/report.h"
#include "tools/debugger/core/core.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

/* A breakpoint being made. */
typedef struct {
    const Debugger *debugger;
    const Image *image;
    Trigger *trigger;
    bool *chosen; /* for each code word */
    Why why;
} Placing;

static bool is_named(const Placing *placing, uint32_t address, const char *name) {
    const Image *image = placing->image;
    const ImageRoutine *routine = image_routine_at(image, address);
    return strcasecmp(flow_function(image, address), name) == 0 ||
           (address == placing->debugger->landmarks[address].entry &&
            (strcasecmp(image_string(image, routine->name), name) == 0 ||
             strcasecmp(flow_function(image, routine->address), name) == 0));
}

static bool choose_function(const Placing *placing, const char *name) {
    const Image *image = placing->image;
    Suggestion suggestion = {.wrong = name};
    bool found = false;
    for (uint32_t address = 0; address < image->code_count; address++) {
        if (placing->debugger->landmarks[address].enters) {
            placing->chosen[address] = is_named(placing, address, name);
            found |= placing->chosen[address];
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

static bool choose_line(const Placing *placing, uint32_t file, uint64_t wanted) {
    const Image *image = placing->image;
    if (file >= image->file_count) {
        return because(placing->why, "the program has no such file");
    }
    uint32_t line = 0;
    for (uint32_t address = 0; address < image->code_count; address++) {
        const ImagePlace *place = &image->places[address];
        if (code_opcode(image->code[address]) > OP_SKIP && place->line != 0 &&
            place->file == file && place->line >= wanted && (line == 0 || place->line < line)) {
            line = place->line;
        }
    }
    if (line == 0) {
        return because(placing->why, "%s has no code at or after line %" PRIu64,
                       image_string(image, image->files[file].name), wanted);
    }
    landmarks_choose_line(image, placing->debugger->landmarks, file, line, placing->chosen);
    return true;
}

static bool choose_address(const Placing *placing, uint64_t address) {
    const Image *image = placing->image;
    if (address >= image->code_count || code_opcode(image->code[address]) <= OP_SKIP ||
        !image_routine_at(image, (uint32_t)address)) {
        return because(placing->why, "no instruction begins at address %" PRIu64, address);
    }
    placing->chosen[address] = true;
    return true;
}

static bool list_addresses(const Placing *placing) {
    Breakpoint *breakpoint = &placing->trigger->shown;
    size_t count = 0;
    for (uint32_t address = 0; address < placing->image->code_count; address++) {
        count += placing->chosen[address];
    }
    if (count == 0) {
        return because(placing->why, "the code there can never be reached");
    }
    breakpoint->addresses = calloc(count, sizeof *breakpoint->addresses);
    if (!breakpoint->addresses) {
        return because(placing->why, "out of memory");
    }
    /* Copies that have been inlined come last. */
    for (int inlined = 0; inlined < 2; inlined++) {
        for (uint32_t address = placing->image->code_count; address-- > 0;) {
            if (placing->chosen[address] &&
                (placing->debugger->landmarks[address].nesting > 0) == inlined) {
                breakpoint->addresses[breakpoint->address_count++] = address;
            }
        }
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
    placing->chosen = calloc(placing->image->code_count, sizeof *placing->chosen);
    if (!placing->chosen) {
        return because(placing->why, "out of memory");
    }
    bool placed = target.kind == BREAK_FUNCTION ? choose_function(placing, target.name)
                  : target.kind == BREAK_LINE   ? choose_line(placing, target.file, target.number)
                                                : choose_address(placing, target.number);
    placed = placed && list_addresses(placing);
    free(placing->chosen);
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
    Triggers *triggers = &debugger->triggers;
    Placing placing = {debugger, debugger->machine->image, .why = {why, why_size}};
    Trigger **items = realloc(triggers->items, (triggers->count + 1) * sizeof(Trigger *));
    if (items) {
        triggers->items = items;
        placing.trigger = calloc(1, sizeof *placing.trigger);
    }
    if (!placing.trigger) {
        because(placing.why, "out of memory");
        return NULL;
    }
    if (!place(&placing, target)) {
        free(placing.trigger);
        return NULL;
    }
    Breakpoint *breakpoint = &placing.trigger->shown;
    breakpoint->number = ++triggers->numbered;
    breakpoint->kind = target.kind;
    breakpoint->enabled = true;
    triggers->items[triggers->count++] = placing.trigger;
    stops_prepare(debugger);
    return breakpoint;
}

bool breakpoint_locate(const Debugger *debugger, BreakTarget target, uint32_t *address, char *why,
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

/* Its marks stay until the next motion, and do no harm. */
void breakpoint_delete(Debugger *debugger, Breakpoint *breakpoint) {
    Triggers *triggers = &debugger->triggers;
    Trigger *trigger = (Trigger *)breakpoint;
    size_t kept = 0;
    for (size_t i = 0; i < triggers->count; i++) {
        if (triggers->items[i] != trigger) {
            triggers->items[kept++] = triggers->items[i];
        }
    }
    triggers->count = kept;
    free(breakpoint->addresses);
    free(breakpoint->condition);
    free(trigger->condition);
    free(trigger);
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

Breakpoint *breakpoint_at(const Debugger *debugger, size_t index) {
    return index < debugger->triggers.count ? &debugger->triggers.items[index]->shown : NULL;
}

Breakpoint *breakpoint_numbered(const Debugger *debugger, uint64_t number) {
    Breakpoint *breakpoint = NULL;
    for (size_t i = 0; (breakpoint = breakpoint_at(debugger, i)); i++) {
        if (breakpoint->number == number) {
            break;
        }
    }
    return breakpoint;
}

Breakpoint *breakpoint_on_line(const Debugger *debugger, uint32_t file, uint32_t line) {
    Breakpoint *breakpoint = NULL;
    for (size_t i = 0; (breakpoint = breakpoint_at(debugger, i)); i++) {
        if (line != 0 && breakpoint->line == line && breakpoint->file == file) {
            break;
        }
    }
    return breakpoint;
}

Breakpoint *breakpoint_on_address(const Debugger *debugger, uint32_t address) {
    Breakpoint *breakpoint = NULL;
    for (size_t i = 0; (breakpoint = breakpoint_at(debugger, i)); i++) {
        for (size_t j = 0; j < breakpoint->address_count; j++) {
            if (breakpoint->addresses[j] == address) {
                return breakpoint;
            }
        }
    }
    return NULL;
}
