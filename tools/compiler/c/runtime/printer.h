/* Prints the results as `rondo run` does. All of it borrows, and none of it makes an object. */
#if !defined(RONDO_RUNTIME_PRINTER_H) && !defined(RONDO_NO_PRINTER)
#define RONDO_RUNTIME_PRINTER_H

#include "asm/syntax/float_text.h"
#include "tools/compiler/c/runtime/numbers.h"
#include "tools/compiler/c/runtime/tables.h"

/* What lies on a cycle gets a label. Once the results would print as more items than this, so does
 * all that is shared. */
enum { EXPANSION_MAX = 1 << 25 };

typedef struct {
    Word object;
    uint32_t label;
    uint32_t size; /* in items, when printed out in full */
    bool finished;
    bool shared;
    bool cyclic;
} Mark;

static FILE *out;
static Mark *marks;
static size_t mark_mask;
static size_t mark_count;
static uint64_t items_surveyed;
static uint32_t labels_given;

static Mark *find_mark(Word x) {
    size_t place = (x * 0x9e3779b97f4a7c15U) >> 32;
    while (marks[place & mark_mask].object != 0 && marks[place & mark_mask].object != x) {
        place++;
    }
    return &marks[place & mark_mask];
}

static void renew_marks(size_t size, bool keeps) {
    Mark *old = marks;
    size_t old_size = keeps ? mark_mask + 1 : 0;
    marks = calloc(size, sizeof *marks);
    expect(marks != NULL, TRAP_HEAP_FULL);
    mark_mask = size - 1;
    mark_count = keeps ? mark_count : 0;
    for (size_t i = 0; i < old_size; i++) {
        if (old[i].object != 0) {
            *find_mark(old[i].object) = old[i];
        }
    }
    free(old);
}

/* Returns the items that `x` adds to what holds it. */
static uint32_t survey(Word x) {
    if (type_of(x) < TYPE_CONS || type_of(x) > TYPE_BIGNUM) {
        return 0;
    }
    Mark *mark = find_mark(x);
    if (mark->object != 0) {
        mark->shared = true;
        mark->cyclic |= !mark->finished;
        return mark->size;
    }
    mark->object = x;
    if (2 * ++mark_count > mark_mask) {
        renew_marks(4 * (mark_mask + 1), true);
    }
    const Word *children = is_cons(x) ? &CAR(x) : SLOTS(x);
    size_t count = !is_cons(x) ? length_of(x) : CDR(x) == x ? 1 : 2;
    uint64_t size = count;
    for (size_t i = 0; i < count; i++) {
        size += survey(children[i]);
    }
    mark = find_mark(x);
    mark->finished = true;
    return mark->size = size <= EXPANSION_MAX ? (uint32_t)size : EXPANSION_MAX + 1;
}

static uint32_t *label_of(Word x) {
    Mark *mark = is_pointer(x) ? find_mark(x) : NULL;
    return mark && (mark->cyclic || (mark->shared && items_surveyed > EXPANSION_MAX)) ? &mark->label
                                                                                      : NULL;
}

static void put_character(Word code) {
    int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    putc((int)(more == 0 ? code : (0xff80U >> more | code >> 6 * more) & 0xff), out);
    while (more-- > 0) {
        putc((int)(0x80 | (code >> 6 * more & 0x3f)), out);
    }
}

static void print_character(Word code) {
    const char *name = "Nul Soh Stx Etx Eot Enq Ack Bel Backspace Tab Newline Vt Page Return So Si "
                       "Dle Dc1 Dc2 Dc3 Dc4 Nak Syn Etb Can Em Sub Esc Fs Gs Rs Us";
    fputs("#\\", out);
    if (code < ' ') {
        for (; code != 0; code--) {
            name = strchr(name, ' ') + 1;
        }
        fprintf(out, "%.*s", (int)strcspn(name, " "), name);
    } else if (code == 0x7f || code == 0xa0) {
        fputs(code == 0x7f ? "Rubout" : "No-break_space", out);
    } else if (code - 0x80 < 0x20 || code == 0xad || code - 0x200b < 5 || code - 0x2028 < 7 ||
               code - 0x2060 < 10 || code - 0xd800 < 0x800 || code == 0xfeff) {
        fprintf(out, "U+%04X", (unsigned)code);
    } else {
        put_character(code);
    }
}

static void print_string(Word x, size_t length, bool quoted) {
    fputs(quoted ? "\"" : "", out);
    for (size_t i = 0; i < length; i++) {
        Word code = is(SLOTS(x)[i], TYPE_CHARACTER) ? SLOTS(x)[i] >> 8 : 0xfffd;
        fputs(quoted && (code == '"' || code == '\\') ? "\\" : "", out);
        put_character(code);
    }
    fputs(quoted ? "\"" : "", out);
}

static void print_digits(Word digits) {
    bool leading = CDR(digits) == NIL;
    if (!leading) {
        print_digits(CDR(digits));
    }
    fprintf(out, "%0*lld", leading ? 1 : 9, (long long)integer_of(CAR(digits)));
}

/* A part of a cons or an object of that type, or nil. */
static Word part(Word x, Type type, size_t index) {
    return !is(x, type)           ? NIL
           : is_cons(x)           ? (&CAR(x))[index]
           : index < length_of(x) ? SLOTS(x)[index]
                                  : NIL;
}

static bool is_named(Word x, const char *name) {
    return is(x, TYPE_SYMBOL) && x >> 8 < program.symbol_count &&
           strcmp(program.symbol_names[x >> 8], name) == 0;
}

static void print_symbol(size_t number) {
    if (number < program.symbol_count) {
        fputs(program.symbol_names[number], out);
        return;
    }
    Word newest = program.made_symbols ? *program.made_symbols : NIL;
    size_t end = program.symbol_count;
    for (Word names = newest; is_cons(names); names = CDR(names)) {
        end++;
    }
    for (size_t later = number + 1; later < end; later++) {
        newest = CDR(newest);
    }
    if (number < end && is(CAR(newest), TYPE_STRING)) {
        print_string(CAR(newest), length_of(CAR(newest)), false);
    } else {
        fprintf(out, "#:g%zu", number);
    }
}

static void print_value(Word x, size_t rank);

/* `names` are those of a structure's slots, or nil. */
static void print_elements(Word x, size_t first, size_t end, size_t rank, Word names) {
    for (size_t i = first; i < end; i++) {
        fputs(i > 0 ? " " : "", out);
        if (is_cons(names)) {
            print_value(CAR(names), 0);
            putc(' ', out);
            names = CDR(names);
        }
        print_value(SLOTS(x)[i], rank);
    }
    putc(')', out);
}

static bool all_bits(Word x, size_t count) {
    while (count > 0 && (SLOTS(x)[count - 1] == INTEGER(0) || SLOTS(x)[count - 1] == INTEGER(1))) {
        count--;
    }
    return count == 0;
}

/* Common Lisp's streams, arrays and hash tables are vectors that begin with a symbol. */
static bool print_wrapped(Word x) {
    Word tag = part(x, TYPE_VECTOR, 0);
    Word second = part(x, TYPE_VECTOR, 1);
    Word third = part(x, TYPE_VECTOR, 2);
    Word storage = part(second, TYPE_ARRAY, 1);
    if (is_named(tag, "%stream")) {
        fputs("#<stream>", out);
    } else if (is_named(tag, "%array") && !label_of(third)) {
        size_t rank = 0;
        for (; is_cons(second) && rank < 255; second = CDR(second)) {
            rank++;
        }
        fprintf(out, "#%zuA", rank);
        print_value(rank != 0 ? third : part(third, TYPE_ARRAY, 0), rank);
    } else if (is_named(tag, "%flexible") &&
               (is(storage, TYPE_STRING) || is(storage, TYPE_ARRAY)) &&
               SLOTS(second)[0] <= INTEGER(length_of(storage)) && !label_of(second) &&
               !label_of(storage)) {
        if (is(storage, TYPE_STRING)) {
            print_string(storage, SLOTS(second)[0] >> 1, true);
        } else if (is_named(third, "bit") && all_bits(storage, SLOTS(second)[0] >> 1)) {
            fputs("#*", out);
            for (size_t i = 0; i < SLOTS(second)[0] >> 1; i++) {
                putc(SLOTS(storage)[i] == INTEGER(0) ? '0' : '1', out);
            }
        } else {
            fputs("#(", out);
            print_elements(storage, 0, SLOTS(second)[0] >> 1, 0, NIL);
        }
    } else if (is_named(tag, "%hash-table") && is(part(third, TYPE_ARRAY, 0), TYPE_TABLE)) {
        fputs("#<hash-table :test ", out);
        print_value(second, 0);
        fprintf(out, " :count %zu>", (size_t)(SLOTS(SLOTS(third)[0])[TABLE_COUNT] >> 1));
    } else {
        return false;
    }
    return true;
}

/* An array of some `rank` is a row of a larger one. */
static void print_vector(Word x, size_t rank) {
    Word layout = part(x, TYPE_ARRAY, 0);
    if (is(x, TYPE_ARRAY) && rank > 0) {
        putc('(', out);
        print_elements(x, 0, length_of(x), rank - 1, NIL);
    } else if (is_named(part(layout, TYPE_CONS, 0), "%structure")) {
        fputs("#S(", out);
        print_value(part(part(CDR(layout), TYPE_CONS, 0), TYPE_CONS, 0), 0);
        print_elements(x, 1, length_of(x), 0, part(CDR(layout), TYPE_CONS, 1));
    } else if (!print_wrapped(x)) {
        fputs("#(", out);
        print_elements(x, 0, length_of(x), 0, NIL);
    }
}

static void print_list(Word x, bool labelled) {
    if (CDR(x) == x && !labelled) {
        fprintf(out, "#%u=", (unsigned)++labels_given);
    }
    unsigned label = labels_given;
    putc('(', out);
    print_value(CAR(x), 0);
    if (CDR(x) == x) {
        fprintf(out, " . #%u#)", label);
        return;
    }
    for (x = CDR(x); is_cons(x) && CDR(x) != x && !label_of(x); x = CDR(x)) {
        putc(' ', out);
        print_value(CAR(x), 0);
    }
    if (x != NIL) {
        fputs(" . ", out);
        print_value(x, 0);
    }
    putc(')', out);
}

OUTLINE void print_atom(Word x) {
    char text[FLOAT_TEXT_SIZE];
    switch (type_of(x)) {
    case TYPE_INTEGER:
        fprintf(out, "%lld", (long long)integer_of(x));
        break;
    case TYPE_FLOAT:
        float_text(text, real_of(x));
        fputs(text, out);
        break;
    case TYPE_CHARACTER:
        print_character(x >> 8);
        break;
    case TYPE_SYMBOL:
        print_symbol(x >> 8);
        break;
    case TYPE_STRING:
        print_string(x, length_of(x), true);
        break;
    case TYPE_BIGNUM:
        if (is_ratio(x)) {
            print_atom(SLOTS(x)[1]);
            fputc('/', out);
            print_atom(SLOTS(x)[2]);
        } else {
            fputs(sign_slowly(x) < 0 ? "-" : "", out);
            print_digits(SLOTS(x)[1]);
        }
        break;
    case TYPE_TABLE:
        fprintf(out, "#<table %zu>", (size_t)(SLOTS(x)[TABLE_COUNT] >> 1));
        break;
    default:
        fputs(x == UNBOUND ? "#<unbound>" : "#<function>", out);
    }
}

static void print_value(Word x, size_t rank) {
    uint32_t *label = label_of(x);
    if (label && *label != 0) {
        fprintf(out, "#%u#", (unsigned)*label);
        return;
    }
    if (label) {
        fprintf(out, "#%u=", (unsigned)(*label = ++labels_given));
    }
    if (is_cons(x)) {
        print_list(x, label != NULL);
    } else if (is(x, TYPE_VECTOR) || is(x, TYPE_ARRAY)) {
        print_vector(x, rank);
    } else {
        print_atom(x);
    }
}

/* Each on a line of its own. */
static void print_values(FILE *stream, const Word *values, size_t count) {
    out = stream;
    for (size_t i = 0; i < count; i++) {
        if (items_surveyed <= EXPANSION_MAX) {
            renew_marks(64, false);
            labels_given = 0;
            items_surveyed += survey(values[i]);
            for (size_t later = i + 1; later < count && items_surveyed > EXPANSION_MAX; later++) {
                survey(values[later]);
            }
        }
        print_value(values[i], 0);
        putc('\n', out);
    }
}

#endif
