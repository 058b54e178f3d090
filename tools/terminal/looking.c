/* The commands that show the stacks and values. */
#include "tools/inspect/flow.h"
#include "tools/inspect/place.h"
#include "tools/inspect/print.h"
#include "tools/terminal/session.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

enum {
    STACK_SHOWN = 16,
    STACK_DISPLAYED = 6,
    FRAMES_SHOWN = 40,
    VARIABLES_SHOWN = 6,
    PARTS_SHOWN = 50,
    VALUE_SIZE = 1 << 14
};

/* ---- Frames ---- */

static bool find_frame(const Machine *machine, uint64_t number, Frame *frame) {
    bool found = frame_innermost(machine, frame);
    while (found && frame->number < number) {
        found = frame_outer(machine, frame);
    }
    return found;
}

bool selected_frame(const Session *session, Frame *frame) {
    return find_frame(session->machine, session->selected_frame, frame);
}

static bool is_repeated(const FrameVariable *variables, size_t index) {
    for (size_t i = 0; i < index; i++) {
        if (strcmp(variables[i].name, variables[index].name) == 0) {
            return true;
        }
    }
    return false;
}

/* Each once, though it may have been copied, and the deepest first, as the source lists them. */
static size_t list_variables(const Session *session, const Frame *frame,
                             FrameVariable listed[PARTS_SHOWN]) {
    FrameVariable variables[PARTS_SHOWN];
    size_t count = 0;
    for (size_t i = frame_variables(session->machine, frame, variables, PARTS_SHOWN); i-- > 0;) {
        if (!is_repeated(variables, i)) {
            listed[count++] = variables[i];
        }
    }
    return count;
}

static void add_variables(const Session *session, const Frame *frame, Buffer *line) {
    FrameVariable variables[PARTS_SHOWN];
    size_t count = list_variables(session, frame, variables);
    for (size_t i = 0; i < count && i < VARIABLES_SHOWN; i++) {
        char text[BRIEF_VALUE_SIZE / 2];
        buffer_format(line, "%s%.*s=%s", i == 0 ? " (" : ", ", (int)strcspn(variables[i].name, " "),
                      variables[i].name,
                      print_word_briefly(text, sizeof text, session->machine, variables[i].value));
    }
    buffer_add_text(line, count > VARIABLES_SHOWN ? ", ...)" : (count > 0 ? ")" : ""));
}

void show_frame(Session *session, const char *prefix, const Frame *frame) {
    SourcePlace place = place_of(session->image, frame->address);
    const char *holder = flow_holder(session->image, frame->routine);
    Buffer line = {0};
    buffer_add_text(&line, place.function);
    add_variables(session, frame, &line);
    if (place.line != 0) {
        buffer_format(&line, " at %s:%" PRIu32, place.file, place.line);
    }
    if (strcmp(place.function, holder) != 0) {
        buffer_format(&line, ", inlined in %s", holder);
    }
    say(session, "%s%s", prefix, buffer_text(&line));
    buffer_free(&line);
}

static void show_numbered_frame(Session *session, const Frame *frame) {
    char prefix[BRIEF_VALUE_SIZE];
    snprintf(prefix, sizeof prefix, "#%-2" PRIu32 " ", frame->number);
    show_frame(session, prefix, frame);
}

bool do_backtrace(Session *session, char *arguments) {
    uint64_t count = FRAMES_SHOWN;
    Frame frame;
    if (!read_count(session, arguments, &count)) {
        return false;
    }
    bool more = frame_innermost(session->machine, &frame);
    if (!more) {
        say(session, "No routine is pending.");
    }
    for (; more && frame.number < count && !(session->interrupted = interrupt_take());
         more = frame_outer(session->machine, &frame)) {
        show_numbered_frame(session, &frame);
    }
    if (more) {
        uint32_t shown = frame.number;
        find_frame(session->machine, UINT64_MAX, &frame);
        say(session, "(%" PRIu32 " more; `backtrace N` shows N)", frame.number + 1 - shown);
    }
    return true;
}

static bool select_frame(Session *session, uint64_t number) {
    Frame frame;
    if (!find_frame(session->machine, number, &frame)) {
        return complain(session, "there is no frame %" PRIu64 "; `backtrace` lists them", number);
    }
    session->selected_frame = frame.number;
    session->list_line = 0;
    show_numbered_frame(session, &frame);
    show_source_line(session, frame.address);
    return true;
}

bool do_frame(Session *session, char *arguments) {
    uint64_t number = session->selected_frame;
    return read_count(session, arguments, &number) && select_frame(session, number);
}

bool do_up(Session *session, char *arguments) {
    uint64_t count = 1;
    return read_count(session, arguments, &count) &&
           select_frame(session, count + (count < UINT32_MAX ? session->selected_frame : 0));
}

bool do_down(Session *session, char *arguments) {
    uint64_t count = 1;
    if (!read_count(session, arguments, &count)) {
        return false;
    }
    return count <= session->selected_frame ? select_frame(session, session->selected_frame - count)
                                            : complain(session, "frame 0 is the innermost");
}

/* ---- Values ---- */

/* What the hardware knows of a pointer; nothing for any other word. */
static const char *describe_pointer(const Machine *machine, Word word,
                                    char text[BRIEF_VALUE_SIZE * 2]) {
    *text = '\0';
    if (word_is_pointer(word)) {
        const Cell *cell = &machine->cells[word_payload(word)];
        int length = sprintf(text, "cell %" PRIu32, word_payload(word));
        if (cell_matches(cell, word)) {
            length += sprintf(text + length, ", count %" PRIu32, cell->count);
        }
        if (word_is_anchored(word)) {
            sprintf(text + length, ", anchored at level %" PRIu32, word_level(word));
        }
    }
    return text;
}

/* The variables that one word stands for: "n, m". */
static const char *list_names(const char *names, char text[BRIEF_VALUE_SIZE]) {
    size_t length = 0;
    for (; *names && length + 2 < BRIEF_VALUE_SIZE; names++) {
        if (*names == ' ') {
            text[length++] = ',';
        }
        text[length++] = *names;
    }
    text[length] = '\0';
    return text;
}

static void show_slot(Session *session, size_t place, const StackSlot *slot, bool heads_frame) {
    char names[BRIEF_VALUE_SIZE];
    char value[BRIEF_VALUE_SIZE];
    char pointer[BRIEF_VALUE_SIZE * 2];
    describe_pointer(session->machine, slot->value, pointer);
    say(session, "  $%-3zu %-14s %-16s %s%s%s", place, heads_frame ? slot->function : "",
        list_names(slot->name, names),
        print_word_briefly(value, sizeof value, session->machine, slot->value),
        *pointer ? "  ; " : "", pointer);
}

void show_stack(Session *session, uint64_t count) {
    const DataStack *stack = &session->machine->state.dstack;
    count = count < stack->depth ? count : stack->depth;
    StackSlot *slots = calloc(count + 1, sizeof *slots);
    if (!slots) {
        complain(session, "out of memory");
        return;
    }
    stack_slots(session->machine, slots, count);
    for (size_t i = 0; i < count && !(session->interrupted |= interrupt_take()); i++) {
        if (i == stack->depth - stack->spilled) {
            say(session, "  ---- spilled to memory ----");
        }
        show_slot(session, i, &slots[i], i == 0 || slots[i].frame != slots[i - 1].frame);
    }
    free(slots);
    if (stack->depth == 0) {
        say(session, "The data stack is empty.");
    } else if (count < stack->depth) {
        say(session, "  (%" PRIu64 " more; `stack N` shows N)", stack->depth - count);
    }
}

bool do_stack(Session *session, char *arguments) {
    uint64_t count = STACK_SHOWN;
    if (!read_count(session, arguments, &count)) {
        return false;
    }
    show_stack(session, count);
    return true;
}

static void show_value(Session *session, const char *name, Word value, size_t size) {
    char text[VALUE_SIZE];
    char pointer[BRIEF_VALUE_SIZE * 2];
    describe_pointer(session->machine, value, pointer);
    say(session, "%s = %s%s%s", name, print_word_briefly(text, size, session->machine, value),
        *pointer ? "  ; " : "", pointer);
}

static void show_elements(Session *session, const Cell *table) {
    uint32_t locator = table->parts[TABLE_OLDEST];
    for (int shown = 0; locator != 0 && shown < PARTS_SHOWN; shown++) {
        const Cell *cell = machine_cell(session->machine, locator);
        const Cell *entry = machine_cell(session->machine, cell->parts[LOCATOR_ENTRY]);
        if (cell_state(cell) % CELL_LISTED != CELL_LOCATOR || cell_state(entry) != CELL_ENTRY) {
            return; /* the locator unit is at work on it */
        }
        char key[BRIEF_VALUE_SIZE];
        char value[BRIEF_VALUE_SIZE];
        say(session, "  %s => %s",
            print_word_briefly(key, sizeof key, session->machine, entry->words[0]),
            print_word_briefly(value, sizeof value, session->machine, entry->words[1]));
        locator = cell->parts[LOCATOR_NEWER];
    }
    if (locator != 0) {
        say(session, "  ...");
    }
}

static void show_captured(Session *session, uint32_t closure) {
    const Cell *cells = session->machine->cells;
    for (uint32_t i = 0; i + 1 < vector_length(&cells[closure]) && i < PARTS_SHOWN; i++) {
        char text[BRIEF_VALUE_SIZE];
        say(session, "  captures %s",
            print_word_briefly(text, sizeof text, session->machine,
                               vector_element(cells, closure, i)));
    }
}

bool do_print(Session *session, char *arguments) {
    Word value = 0;
    if (!read_value(session, arguments, &value)) {
        return false;
    }
    show_value(session, arguments, value, VALUE_SIZE);
    const Cell *cell = &session->machine->cells[word_is_pointer(value) ? word_payload(value) : 0];
    if (word_is(value, TYPE_TABLE) && cell_matches(cell, value)) {
        show_elements(session, cell);
    } else if (word_is(value, TYPE_CLOSURE) && cell_matches(cell, value)) {
        show_captured(session, word_payload(value));
    }
    return true;
}

bool do_assert(Session *session, char *arguments) {
    Word value = 0;
    return read_value(session, arguments, &value) &&
           (value != WORD_NIL || complain(session, "at cycle %" PRIu64 " this is false: %s",
                                          debugger_cycle(session->debugger), arguments));
}

bool info_locals(Session *session, char *arguments) {
    (void)arguments;
    FrameVariable variables[PARTS_SHOWN];
    Frame frame;
    size_t count = selected_frame(session, &frame) ? list_variables(session, &frame, variables) : 0;
    if (count == 0) {
        say(session, "No variables are on the stack here.");
    }
    for (size_t i = 0; i < count; i++) {
        char names[BRIEF_VALUE_SIZE];
        show_value(session, list_names(variables[i].name, names), variables[i].value, LINE_SIZE);
    }
    return true;
}

bool info_globals(Session *session, char *arguments) {
    (void)arguments;
    const Image *image = session->image;
    if (image->global_count == 0) {
        say(session, "The program has no globals.");
    }
    for (uint32_t i = 0; i < image->global_count; i++) {
        show_value(session, image_string(image, image->globals[i]),
                   session->machine->cells[global_cell(i)].words[i % CELL_WORDS], LINE_SIZE);
    }
    return true;
}

/* ---- Displays ---- */

static void show_display(Session *session, int index) {
    const Display *display = &session->displays[index];
    char text[LINE_SIZE];
    Frame frame;
    Word value = 0;
    if (!display->expression) {
        show_stack(session, STACK_DISPLAYED);
    } else if (expression_evaluate(display->expression, session->machine,
                                   selected_frame(session, &frame) ? &frame : NULL, &value, text,
                                   sizeof text)) {
        snprintf(text, sizeof text, "%d: %s", index + 1, display->text);
        show_value(session, text, value, LINE_SIZE);
    }
}

void show_displays(Session *session) {
    for (int i = 0; i < DISPLAYS_MAX; i++) {
        if (session->displays[i].text) {
            show_display(session, i);
        }
    }
}

bool do_display(Session *session, char *arguments) {
    char why[LINE_SIZE] = "out of memory";
    int index = 0;
    if (*arguments == '\0') {
        show_displays(session);
        return true;
    }
    while (index < DISPLAYS_MAX && session->displays[index].text) {
        index++;
    }
    if (index == DISPLAYS_MAX) {
        return complain(session, "there are already %d displays; `undisplay` one", DISPLAYS_MAX);
    }
    bool is_stack = strcasecmp(arguments, "stack") == 0;
    Display display = {strdup(arguments),
                       is_stack ? NULL
                                : expression_parse(session->image, arguments, why, sizeof why)};
    if (!display.text || (!is_stack && !display.expression)) {
        free(display.text);
        free(display.expression);
        return complain(session, "%s", why);
    }
    session->displays[index] = display;
    show_display(session, index);
    return true;
}

static void forget(Display *display) {
    free(display->text);
    free(display->expression);
    *display = (Display){0};
}

bool do_undisplay(Session *session, char *arguments) {
    for (int i = 0; *arguments == '\0' && i < DISPLAYS_MAX; i++) {
        forget(&session->displays[i]);
    }
    while (*arguments) {
        const char *word = take_word(&arguments);
        uint64_t number = 0;
        if (!is_number(word, &number) || number - 1 >= DISPLAYS_MAX ||
            !session->displays[number - 1].text) {
            return complain(session, "there is no display `%s`", word);
        }
        forget(&session->displays[number - 1]);
    }
    return true;
}
