/* The Common Lisp library builds these out of vectors, #(...), and mutable arrays, [...]:
 *
 *   [(%structure (name parent...) :slot...) value...]      #S(name :slot value ...)
 *   #(%array (dimension...) [[element...]...] ...)         #2A((element...) ...)
 *   #(%flexible [length storage ...] element-type ...)     the first `length` of the storage
 *   #(%hash-table test [table])                            #<hash-table :test eql :count 3>
 *   #(%stream ...)                                         #<stream> */
#include "tools/inspect/print.h"

#include "asm/base/text.h"
#include "tools/inspect/atoms.h"
#include "tools/inspect/layouts.h"
#include "tools/inspect/pile.h"
#include "tools/inspect/survey.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

enum { FLUSH_BYTES = 1 << 16, RANK_MAX = 255 };

typedef enum {
    TASK_VALUE,    /* print `word`; an array as a list if `rank` is not 0 */
    TASK_TAIL,     /* the rest of a list, and its parenthesis */
    TASK_ELEMENTS, /* those of `word` from `next` to `end`, and the parenthesis */
    TASK_FOREVER   /* the end of a `forever` cell whose label is `next` */
} TaskKind;

typedef struct {
    TaskKind kind;
    uint32_t rank;
    uint32_t next;
    uint32_t end;
    Word word;
    Word slots; /* a structure's slot names from `next` on, or 0 */
} Task;

typedef struct {
    Page page;
    Buffer tasks;   /* a pile */
    FILE *stream;   /* NULL for the brief form, */
    Survey *survey; /* which labels nothing but `forever` cells */
    bool on_terminal;
    uint32_t labels;
} Printer;

static void push(Printer *printer, Task task) {
    PILE_PUSH(&printer->tasks, Task, task);
}

static void put(Printer *printer, const char *text) {
    buffer_add_text(&printer->page.out, text);
}

static uint32_t *label_of(Printer *printer, Word word) {
    return printer->survey ? survey_label(printer->survey, word) : NULL;
}

static Word car(const Machine *machine, Word list) {
    return layout_part(machine, list, TYPE_CONS, 0);
}

static Word cdr(const Machine *machine, Word list) {
    return layout_part(machine, list, TYPE_CONS, 1);
}

static void open_elements(Printer *printer, const char *opening, Word word, uint32_t end,
                          uint32_t rank) {
    put(printer, opening);
    push(printer, (Task){.kind = TASK_ELEMENTS, .word = word, .end = end, .rank = rank});
}

static void open_array(Printer *printer, Word array, uint32_t rank) {
    const Machine *machine = printer->page.machine;
    uint32_t length = object_length(machine, array);
    Word layout = layout_part(machine, array, TYPE_ARRAY, 0);
    if (rank > 0) {
        open_elements(printer, "(", array, length, rank - 1);
    } else if (strcmp(layout_symbol_name(machine->image, car(machine, layout)), "%structure") ==
               0) {
        put(printer, "#S(");
        print_atom(&printer->page, car(machine, car(machine, cdr(machine, layout))));
        push(printer, (Task){.kind = TASK_ELEMENTS,
                             .word = array,
                             .next = 1,
                             .end = length,
                             .slots = cdr(machine, cdr(machine, layout))});
    } else {
        open_elements(printer, "#(", array, length, 0);
    }
}

static bool open_ranked(Printer *printer, Word vector) {
    const Machine *machine = printer->page.machine;
    Word rows = layout_part(machine, vector, TYPE_VECTOR, 2);
    uint32_t rank = 0;
    for (Word rest = layout_part(machine, vector, TYPE_VECTOR, 1);
         rest != WORD_NIL && rank < RANK_MAX; rest = cdr(machine, rest)) {
        rank++;
    }
    if (label_of(printer, rows)) {
        return false;
    }
    buffer_format(&printer->page.out, "#%" PRIu32 "A", rank);
    push(printer,
         (Task){.word = rank ? rows : layout_part(machine, rows, TYPE_ARRAY, 0), .rank = rank});
    return true;
}

/* False, with nothing printed, unless all the elements are bits. */
static bool print_bits(Printer *printer, Word storage, uint32_t length) {
    Buffer *out = &printer->page.out;
    size_t start = out->length;
    put(printer, "#*");
    for (uint32_t i = 0; i < length && out->length <= printer->page.limit; i++) {
        Word bit = object_element(printer->page.machine, storage, i);
        if (!word_is_integer(bit) || (uint64_t)word_integer(bit) > 1) {
            buffer_truncate(out, start);
            return false;
        }
        put(printer, word_integer(bit) ? "1" : "0");
    }
    return true;
}

static bool open_flexible(Printer *printer, Word vector) {
    const Machine *machine = printer->page.machine;
    Word state = layout_part(machine, vector, TYPE_VECTOR, 1);
    Word length = layout_part(machine, state, TYPE_ARRAY, 0);
    Word storage = layout_part(machine, state, TYPE_ARRAY, 1);
    bool string = object_is(machine, storage, TYPE_STRING);
    if (!(string || object_is(machine, storage, TYPE_ARRAY)) || !word_is_integer(length) ||
        (uint64_t)word_integer(length) > object_length(machine, storage) ||
        label_of(printer, state) || label_of(printer, storage)) {
        return false;
    }
    const char *type =
        layout_symbol_name(machine->image, layout_part(machine, vector, TYPE_VECTOR, 2));
    if (string) {
        print_string(&printer->page, storage, (uint32_t)word_integer(length), true);
    } else if (strcmp(type, "bit") != 0 ||
               !print_bits(printer, storage, (uint32_t)word_integer(length))) {
        open_elements(printer, "#(", storage, (uint32_t)word_integer(length), 0);
    }
    return true;
}

static bool print_hash_table(Printer *printer, Word vector) {
    const Machine *machine = printer->page.machine;
    Word table = layout_part(machine, layout_part(machine, vector, TYPE_VECTOR, 2), TYPE_ARRAY, 0);
    if (!object_is(machine, table, TYPE_TABLE)) {
        return false;
    }
    buffer_format(&printer->page.out, "#<hash-table :test %s :count %" PRIu32 ">",
                  layout_symbol_name(machine->image, layout_part(machine, vector, TYPE_VECTOR, 1)),
                  object_cell(machine, table)->parts[TABLE_COUNT]);
    return true;
}

/* A layout that would pass over a labelled part shows as the plain vector that it is. */
static void open_vector(Printer *printer, Word vector) {
    const Machine *machine = printer->page.machine;
    const char *tag =
        layout_symbol_name(machine->image, layout_part(machine, vector, TYPE_VECTOR, 0));
    if (strcmp(tag, "%stream") == 0) {
        put(printer, "#<stream>");
    } else if (!(strcmp(tag, "%array") == 0 && open_ranked(printer, vector)) &&
               !(strcmp(tag, "%flexible") == 0 && open_flexible(printer, vector)) &&
               !(strcmp(tag, "%hash-table") == 0 && print_hash_table(printer, vector))) {
        open_elements(printer, "#(", vector, object_length(machine, vector), 0);
    }
}

/* Each sight of a `forever` cell has a label of its own, so that sharing, which differs from
 * machine to machine, does not show. */
static void open_list(Printer *printer, const Cell *cell, const uint32_t *label) {
    if (cell_kind(cell) == CELL_FOREVER) {
        if (!label) {
            buffer_format(&printer->page.out, "#%" PRIu32 "=", ++printer->labels);
        }
        push(printer, (Task){.kind = TASK_FOREVER, .next = printer->labels});
    } else {
        push(printer, (Task){.kind = TASK_TAIL, .word = cell->words[1]});
    }
    put(printer, "(");
    push(printer, (Task){.word = cell->words[0]});
}

static void print_value(Printer *printer, Word word, uint32_t rank) {
    const Machine *machine = printer->page.machine;
    uint32_t *label = label_of(printer, word);
    if (label && *label != 0) {
        buffer_format(&printer->page.out, "#%" PRIu32 "#", *label);
        return;
    }
    if (label) {
        *label = ++printer->labels;
        buffer_format(&printer->page.out, "#%" PRIu32 "=", *label);
    }
    if (object_is(machine, word, TYPE_CONS)) {
        open_list(printer, object_cell(machine, word), label);
    } else if (object_is(machine, word, TYPE_ARRAY)) {
        open_array(printer, word, rank);
    } else if (object_is(machine, word, TYPE_VECTOR)) {
        open_vector(printer, word);
    } else {
        print_atom(&printer->page, word);
    }
}

static void print_tail(Printer *printer, Word tail) {
    const Cell *cell = word_is(tail, TYPE_CONS) ? object_cell(printer->page.machine, tail) : NULL;
    if (tail == WORD_NIL) {
        put(printer, ")");
    } else if (cell && cell_kind(cell) == CELL_CONS && !label_of(printer, tail)) {
        put(printer, " ");
        push(printer, (Task){.kind = TASK_TAIL, .word = cell->words[1]});
        push(printer, (Task){.word = cell->words[0]});
    } else {
        put(printer, " . ");
        push(printer, (Task){.kind = TASK_TAIL, .word = WORD_NIL});
        push(printer, (Task){.word = tail});
    }
}

static void print_element(Printer *printer, Task task) {
    const Machine *machine = printer->page.machine;
    if (task.next >= task.end) {
        put(printer, ")");
        return;
    }
    put(printer, task.next > 0 ? " " : "");
    if (task.slots) {
        print_atom(&printer->page, car(machine, task.slots));
        put(printer, " ");
        task.slots = cdr(machine, task.slots);
    }
    Word element = object_element(machine, task.word, task.next++);
    push(printer, task);
    push(printer, (Task){.word = element, .rank = task.rank});
}

/* All but its newlines and tabs. */
static void make_visible(Buffer *text) {
    Buffer visible = {0};
    for (size_t start = 0, end = 0; start < text->length; start = ++end) {
        while (end < text->length && text->bytes[end] != '\n' && text->bytes[end] != '\t') {
            end++;
        }
        buffer_add_visible(&visible, text->bytes + start, end - start);
        buffer_add(&visible, text->bytes + end, end < text->length);
    }
    buffer_free(text);
    *text = visible;
}

static bool flush(Printer *printer) {
    Buffer *out = &printer->page.out;
    if (printer->on_terminal) {
        make_visible(out);
    }
    bool written = fwrite(buffer_text(out), 1, out->length, printer->stream) == out->length;
    buffer_truncate(out, 0);
    return written;
}

/* Returns false if the host is out of memory. A stream that fails only stops it early. */
static bool print_all(Printer *printer, Word root) {
    Page *page = &printer->page;
    bool failed = false;
    print_value(printer, root, 0);
    while (!(failed = printer->tasks.failed || page->out.failed) && printer->tasks.length > 0 &&
           page->out.length <= page->limit) {
        Task task = PILE_TOP(&printer->tasks, Task);
        PILE_POP(&printer->tasks, Task);
        if (task.kind == TASK_VALUE) {
            print_value(printer, task.word, task.rank);
        } else if (task.kind == TASK_TAIL) {
            print_tail(printer, task.word);
        } else if (task.kind == TASK_ELEMENTS) {
            print_element(printer, task);
        } else {
            buffer_format(&page->out, " . #%" PRIu32 "#)", task.next);
        }
        if (printer->stream && page->out.length >= FLUSH_BYTES && !flush(printer)) {
            break;
        }
    }
    return !failed && !page->out.failed;
}

static void printer_free(Printer *printer) {
    buffer_free(&printer->page.out);
    buffer_free(&printer->page.made_symbols);
    buffer_free(&printer->tasks);
    survey_destroy(printer->survey);
}

static bool print_words(FILE *out, const Machine *machine, const Word *words, size_t count,
                        const char *ending) {
    Printer printer = {.page = {.limit = SIZE_MAX, .machine = machine},
                       .stream = out,
                       .survey = survey_create(machine),
                       .on_terminal = isatty(fileno(out))};
    bool whole = printer.survey != NULL;
    for (size_t i = 0; whole && i < count && !ferror(out); i++) {
        printer.labels = survey_is_joint(printer.survey) ? printer.labels : 0;
        whole = survey_next(printer.survey, words + i, count - i) && print_all(&printer, words[i]);
        put(&printer, ending);
        if (whole && !printer.page.out.failed && !ferror(out)) {
            flush(&printer);
        }
        whole = whole && !printer.page.out.failed;
    }
    int error = whole ? errno : ENOMEM;
    printer_free(&printer);
    errno = error;
    return whole && !ferror(out);
}

bool print_word(FILE *out, const Machine *machine, Word word) {
    return print_words(out, machine, &word, 1, "");
}

bool print_results(FILE *out, const Machine *machine) {
    return print_words(out, machine, machine->dstack, machine->state.dstack.depth, "\n");
}

const char print_no_memory[] = "#<out of memory>";

static const char *print_briefly(char *text, size_t size, const Machine *machine, Word word,
                                 bool unquoted) {
    Printer printer = {.page = {.limit = size, .machine = machine}};
    if (unquoted && object_is(machine, word, TYPE_STRING)) {
        print_string(&printer.page, word, object_length(machine, word), false);
    } else {
        print_all(&printer, word);
    }
    Buffer visible = {0};
    buffer_add_visible(&visible, buffer_text(&printer.page.out), printer.page.out.length);
    size_t length = visible.length;
    if (length >= size) {
        length = 0;
        for (size_t next = 0; next + sizeof "..." <= size;
             text_next(visible.bytes, visible.length, &next)) {
            length = next;
        }
    }
    bool failed = printer.tasks.failed || printer.page.out.failed || visible.failed;
    snprintf(text, size, "%.*s%s", failed ? 0 : (int)length, buffer_text(&visible),
             failed                    ? print_no_memory
             : length < visible.length ? "..."
                                       : "");
    buffer_free(&visible);
    printer_free(&printer);
    return failed ? print_no_memory : text;
}

const char *print_word_briefly(char *text, size_t size, const Machine *machine, Word word) {
    return print_briefly(text, size, machine, word, false);
}

const char *print_message_briefly(char *text, size_t size, const Machine *machine, Word word) {
    return print_briefly(text, size, machine, word, true);
}
