/* Scopes, and values that unfold. Each is a row of children, of which a request takes a stretch. */
#include "tools/debugger/core/explain.h"
#include "tools/debugger/dap/adapter.h"
#include "tools/inspect/flow.h"
#include "tools/inspect/layouts.h"
#include "tools/inspect/pile.h"
#include "tools/inspect/print.h"

#include <inttypes.h>
#include <stdlib.h>

/* A client that does not ask for a stretch gets a page, and a last child that holds the rest. */
enum { PAGE_CHILDREN = 100, CHILDREN_MAX = 10000 };

typedef struct Listing Listing;

typedef struct {
    void (*list)(Listing *listing);
    Word subject; /* a value, or a frame's number */
    uint32_t first;
} Handle;

struct Listing {
    Adapter *adapter;
    const Machine *machine;
    Word subject;
    uint32_t first;
    uint32_t end;
    bool has_more; /* there is a child at `end` */
    json_t *children;
};

static json_t *new_reference(Adapter *adapter, Handle handle) {
    Buffer *handles = &adapter->launch.handles;
    PILE_PUSH(handles, Handle, handle);
    return json_integer(handles->failed ? 0 : (json_int_t)PILE_COUNT(handles, Handle));
}

/* The end of the stretch, in a row of `count` children. */
static uint32_t end_within(Listing *listing, uint32_t count) {
    listing->has_more = count > listing->end;
    return listing->has_more ? listing->end : count;
}

static void add_value(Listing *listing, json_t *name, Word value) {
    json_t *child = json_pack("{so}", "name", name);
    describe_value(listing->adapter, value, child, "value");
    json_array_append_new(listing->children, child);
}

static void add_text(Listing *listing, json_t *name, json_t *text) {
    json_array_append_new(listing->children, json_pack("{so so si}", "name", name, "value", text,
                                                       "variablesReference", 0));
}

static json_t *printed(const Machine *machine, Word word) {
    char text[DAP_VALUE_SIZE];
    return wire_text("%s", print_word_briefly(text, sizeof text, machine, word));
}

/* ---- Values ---- */

static void list_conses(Listing *listing) {
    Word rest = listing->subject;
    uint32_t index = 0;
    for (; object_is(listing->machine, rest, TYPE_CONS) && index < listing->end; index++) {
        const Cell *cell = object_cell(listing->machine, rest);
        if (index >= listing->first) {
            add_value(listing, wire_text("[%" PRIu32 "]", index), cell->words[0]);
        }
        if (cell_kind(cell) == CELL_FOREVER) {
            add_value(listing, json_string("cdr"), rest);
            return;
        }
        rest = cell->words[1];
    }
    listing->has_more = object_is(listing->machine, rest, TYPE_CONS);
    if (!listing->has_more && rest != WORD_NIL && index >= listing->first) {
        add_value(listing, json_string("cdr"), rest);
    }
}

static void list_elements(Listing *listing) {
    const Machine *machine = listing->machine;
    bool is_closure = word_is(listing->subject, TYPE_CLOSURE);
    uint32_t end = end_within(listing, object_length(machine, listing->subject) - is_closure);
    for (uint32_t i = listing->first; i < end; i++) {
        add_value(listing, wire_text("%s[%" PRIu32 "]", is_closure ? "captured " : "", i),
                  object_element(machine, listing->subject, i));
    }
}

static void list_slots(Listing *listing) {
    const Machine *machine = listing->machine;
    uint32_t end = end_within(listing, object_length(machine, listing->subject) - 1);
    Word names = layout_slot_names(machine, listing->subject);
    for (uint32_t i = 0; i < end && object_is(machine, names, TYPE_CONS); i++) {
        const Cell *cell = object_cell(machine, names);
        if (i >= listing->first) {
            add_value(listing, printed(machine, cell->words[0]),
                      object_element(machine, listing->subject, i + 1));
        }
        names = cell->words[1];
    }
}

static void list_entries(Listing *listing) {
    uint32_t locator = object_cell(listing->machine, listing->subject)->parts[TABLE_OLDEST];
    const Cell *entry = NULL;
    for (uint32_t i = 0; locator != 0 && i < listing->end &&
                         (entry = object_next_entry(listing->machine, &locator));
         i++) {
        if (i >= listing->first) {
            add_value(listing, printed(listing->machine, entry->words[0]), entry->words[1]);
        }
    }
    listing->has_more = entry && locator != 0;
}

/* `list` is NULL for a value that has no parts. */
static Handle handle_of(const Machine *machine, Word value) {
    value = layout_contents(machine, value);
    const Cell *cell = object_cell(machine, value);
    Handle handle = {.subject = value};
    if (!cell || word_is(value, TYPE_STRING) || word_is(value, TYPE_BIGNUM) ||
        word_is(value, TYPE_PART)) {
        return handle;
    }
    if (word_is(value, TYPE_CONS)) {
        handle.list = list_conses;
    } else if (word_is(value, TYPE_TABLE)) {
        handle.list = cell->parts[TABLE_COUNT] > 0 ? list_entries : NULL;
    } else if (layout_slot_names(machine, value) != WORD_NIL) {
        handle.list = list_slots;
    } else if (vector_length(cell) > word_is(value, TYPE_CLOSURE)) {
        handle.list = list_elements;
    }
    return handle;
}

void describe_value(Adapter *adapter, Word value, json_t *object, const char *key) {
    const Machine *machine = adapter->launch.machine;
    const char *type = type_name(word_type(value));
    char pointer[POINTER_TEXT_SIZE];
    describe_pointer(machine, value, pointer);
    Handle handle = handle_of(machine, value);
    json_object_set_new(object, key, printed(machine, value));
    json_object_set_new(object, "type",
                        wire_text("%s%s%s", type ? type : "word", *pointer ? ": " : "", pointer));
    json_object_set_new(object, "variablesReference",
                        handle.list ? new_reference(adapter, handle) : json_integer(0));
    if (adapter->pages_variables && handle.list == list_elements && !word_is(value, TYPE_CLOSURE)) {
        json_object_set_new(object, "indexedVariables",
                            json_integer(object_length(machine, handle.subject)));
    }
}

/* ---- Scopes ---- */

static void list_locals(Listing *listing) {
    Frame frame;
    FrameVariable variables[VARIABLES_MAX];
    size_t count = find_frame(listing->machine, listing->subject, &frame)
                       ? list_variables(listing->machine, &frame, variables)
                       : 0;
    for (uint32_t i = listing->first, end = end_within(listing, (uint32_t)count); i < end; i++) {
        char names[NAMES_SIZE];
        add_value(listing, wire_text("%s", list_names(variables[i].name, names)),
                  variables[i].value);
    }
}

static void list_data_stack(Listing *listing) {
    const DataStack *stack = &listing->machine->state.dstack;
    uint32_t end = end_within(listing, stack->depth);
    StackSlot *slots = calloc((size_t)end + 1, sizeof *slots);
    if (slots) {
        stack_slots(listing->machine, slots, end);
    }
    for (uint32_t i = listing->first; slots && i < end; i++) {
        char names[NAMES_SIZE];
        add_value(listing,
                  wire_text("$%" PRIu32 "%s%s%s", i, *slots[i].name ? " " : "",
                            list_names(slots[i].name, names),
                            i >= stack->depth - stack->spilled ? " (spilled)" : ""),
                  slots[i].value);
    }
    free(slots);
}

static void list_instruction_stack(Listing *listing) {
    const Machine *machine = listing->machine;
    uint32_t row = 0;
    for (uint32_t i = machine->state.istack.depth; i-- > 0 && !listing->has_more;) {
        if (code_opcode(machine->istack[i]) == OP_EXTENSION) {
            continue;
        }
        listing->has_more = row == listing->end;
        if (row >= listing->first && !listing->has_more) {
            Buffer text = {0};
            describe_pending(machine, i, &text);
            add_text(listing,
                     wire_text("%" PRIu32 " in %s", row,
                               flow_function(machine->image, machine->origins[i])),
                     wire_text("%s", buffer_text(&text)));
            buffer_free(&text);
        }
        row++;
    }
}

static void list_anchors(Listing *listing) {
    uint32_t top = listing->machine->state.tags.level;
    for (uint32_t i = listing->first, end = end_within(listing, top); i < end; i++) {
        add_value(listing, wire_text("level %" PRIu32, top - i),
                  listing->machine->anchors[top - i - 1].escrow);
    }
}

/* Names that begin with % are the library's own. */
static void list_globals(Listing *listing) {
    const Machine *machine = listing->machine;
    const Image *image = machine->image;
    for (uint32_t i = 0, row = 0; i < image->global_count && !listing->has_more; i++) {
        const char *name = image_string(image, image->globals[i]);
        if (*name == '%') {
            continue;
        }
        listing->has_more = row == listing->end;
        if (row++ >= listing->first && !listing->has_more) {
            add_value(listing, wire_text("%s", name),
                      machine->cells[global_cell(i)].words[i % CELL_WORDS]);
        }
    }
}

static void list_counters(Listing *listing) {
    uint32_t end = end_within(listing, (uint32_t)figure_count());
    for (uint32_t i = listing->first; i < end; i++) {
        Figure figure = figure_describe(i);
        add_text(listing, wire_text("%s", figure.key),
                 wire_text("%" PRIu64, figure_value(machine_counters(listing->machine), i)));
    }
}

static void list_clock(Listing *listing) {
    char text[EXPLANATION_SIZE];
    explain_clock(listing->machine, text);
    add_text(listing, json_string("cycle"), wire_text("%" PRIu64, listing->machine->state.clock));
    add_text(listing, json_string("last clock"), wire_text("%s", text));
}

void request_scopes(Adapter *adapter, Request *request) {
    static const struct {
        const char *name;
        void (*list)(Listing *listing);
        const char *hint;
    } rows[] = {{"Locals", list_locals, "locals"},
                {"Data stack", list_data_stack, NULL},
                {"Instruction stack", list_instruction_stack, NULL},
                {"Anchors", list_anchors, NULL},
                {"Globals", list_globals, NULL},
                {"Clock", list_clock, "registers"},
                {"Counters", list_counters, NULL}};
    Frame found;
    const Frame *frame = read_frame(adapter, request, &found);
    if (!require_member(request, request->arguments, "frameId")) {
        return;
    }
    json_t *scopes = json_array();
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        Handle handle = {rows[i].list, frame ? frame->number : UINT32_MAX, 0};
        json_array_append_new(
            scopes, json_pack("{ss so sb ss*}", "name", rows[i].name, "variablesReference",
                              new_reference(adapter, handle), "expensive",
                              rows[i].list == list_counters, "presentationHint", rows[i].hint));
    }
    request_answer(request, "scopes", scopes);
}

static bool is_filtered_out(const Adapter *adapter, const Handle *handle, const char *filter) {
    bool is_indexed = adapter->pages_variables && handle->list == list_elements &&
                      !word_is(handle->subject, TYPE_CLOSURE);
    return filter && strcmp(filter, "named") == 0 && is_indexed;
}

void request_variables(Adapter *adapter, Request *request) {
    const Buffer *handles = &adapter->launch.handles;
    const json_t *arguments = request->arguments;
    int64_t reference = read_number(request, arguments, "variablesReference", 1, 1);
    int64_t start = read_number(request, arguments, "start", 0, 0);
    int64_t count = read_number(request, arguments, "count", 0, 0);
    const char *filter = read_text(request, arguments, "filter");
    if (!require_member(request, arguments, "variablesReference") ||
        (size_t)reference > PILE_COUNT(handles, Handle)) {
        request_fail(request,
                     "there is no such variablesReference; each lasts until the machine moves");
        return;
    }
    Handle handle = PILE_ITEMS(handles, Handle)[reference - 1];
    int64_t wanted = count == 0 ? PAGE_CHILDREN : (count < CHILDREN_MAX ? count : CHILDREN_MAX);
    Listing listing = {.adapter = adapter,
                       .machine = adapter->launch.machine,
                       .subject = handle.subject,
                       .first = handle.first + (uint32_t)start,
                       .end = handle.first + (uint32_t)(start + wanted),
                       .children = json_array()};
    if (!is_filtered_out(adapter, &handle, filter)) {
        handle.list(&listing);
    }
    if (listing.has_more && wanted != count) {
        handle.first = listing.end;
        json_array_append_new(listing.children,
                              json_pack("{ss ss so}", "name", "more", "value", "...",
                                        "variablesReference", new_reference(adapter, handle)));
    }
    request_answer(request, "variables", listing.children);
}
