/* The commands that show the data stack and values. */
#include "tools/debugger/terminal/session.h"
#include "tools/inspect/objects.h"
#include "tools/inspect/print.h"

#include <inttypes.h>
#include <stdlib.h>

enum { STACK_SHOWN = 16, PARTS_SHOWN = 50, VALUE_SIZE = 1 << 14 };

static void show_slot(Session *session, size_t place, const StackSlot *slot, bool heads_frame) {
    char names[NAMES_SIZE];
    char value[BRIEF_VALUE_SIZE];
    char pointer[POINTER_TEXT_SIZE];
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

void show_value(Session *session, const char *name, Word value, size_t size) {
    char text[VALUE_SIZE];
    char pointer[POINTER_TEXT_SIZE];
    describe_pointer(session->machine, value, pointer);
    say(session, "%s = %s%s%s", name, print_word_briefly(text, size, session->machine, value),
        *pointer ? "  ; " : "", pointer);
}

static void show_elements(Session *session, const Cell *table) {
    uint32_t locator = table->parts[TABLE_OLDEST];
    for (int shown = 0; locator != 0 && shown < PARTS_SHOWN; shown++) {
        const Cell *entry = object_next_entry(session->machine, &locator);
        if (!entry) {
            return;
        }
        char key[BRIEF_VALUE_SIZE];
        char value[BRIEF_VALUE_SIZE];
        say(session, "  %s => %s",
            print_word_briefly(key, sizeof key, session->machine, entry->words[0]),
            print_word_briefly(value, sizeof value, session->machine, entry->words[1]));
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

/* "/x EXPR": an integer in another base. */
static bool print_in_base(Session *session, char *arguments) {
    static const struct {
        const char *format;
        unsigned base;
        const char *prefix;
    } bases[] = {{"/x", 16, "0x"}, {"/o", 8, "0"}, {"/t", 2, ""}, {"/d", 10, ""}};
    const char *format = take_word(&arguments);
    size_t row = 0;
    while (strcmp(bases[row].format, format) != 0) {
        if (++row == sizeof bases / sizeof *bases) {
            return complain(session, "the formats are /x, /o, /t and /d, not `%s`", format);
        }
    }
    Word value = 0;
    if (!read_value(session, arguments, &value)) {
        return false;
    }
    if (!word_is_integer(value)) {
        return complain(session, "%s needs an integer of one word, not a value of type %s", format,
                        type_name(word_type(value)));
    }
    char digits[LINE_SIZE] = "";
    char *first = digits + sizeof digits - 1;
    uint64_t rest = (uint64_t)llabs(word_integer(value));
    do {
        *--first = "0123456789abcdef"[rest % bases[row].base];
    } while ((rest /= bases[row].base) > 0);
    say(session, "%s = %s%s%s", arguments, word_integer(value) < 0 ? "-" : "", bases[row].prefix,
        first);
    return true;
}

bool do_print(Session *session, char *arguments) {
    if (*arguments == '/') {
        return print_in_base(session, arguments);
    }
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
