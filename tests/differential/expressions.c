#include "tests/differential/expressions.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>

enum { TEXT_DEPTH = 2, FITTING_MAX = 128 };

Writer writer_for_part(Writer *parent, char kind) {
    Writer writer = *parent;
    writer.dice = dice_for_part(&parent->dice, kind);
    return writer;
}

unsigned decide(Writer *writer, unsigned limit) {
    Dice dice = dice_for_part(&writer->dice, '?');
    return dice_below(&dice, limit);
}

static bool allows(const Writer *writer, unsigned topics) {
    return (topics & ~writer->topics) == 0;
}

char random_sort(Writer *writer) {
    static const struct {
        char sort;
        unsigned topics;
    } sorts[] = {{'n', 0},
                 {'n', 0},
                 {'l', 0},
                 {'m', 0},
                 {'d', 0},
                 {'d', 0},
                 {'b', 0},
                 {'n', TOPIC_BIG},
                 {'r', TOPIC_FLOATS},
                 {'r', TOPIC_FLOATS},
                 {'s', TOPIC_STRINGS},
                 {'v', TOPIC_VECTORS},
                 {'v', TOPIC_VECTORS},
                 {'h', TOPIC_TABLES},
                 {'h', TOPIC_TABLES},
                 {'f', TOPIC_CLOSURES},
                 {'g', TOPIC_CLOSURES}};
    for (;;) {
        unsigned index = dice_below(&writer->dice, sizeof sorts / sizeof *sorts);
        if (allows(writer, sorts[index].topics)) {
            return sorts[index].sort;
        }
    }
}

void bind_variables(Writer *writer, Live *live, const char *sorts) {
    for (; *sorts != '\0'; sorts++) {
        uint64_t mark = dice_throw(&writer->dice);
        if (*sorts != SORT_ABSENT) {
            assert(live->count < LIVE_MAX);
            live->items[live->count++] = (Variable){mark, ++*writer->names, *sorts, false};
            SAY(writer, "x%u ", *writer->names);
        }
    }
}

int find_variable(Writer *writer, const Live *live, const char *sorts) {
    uint64_t thrown = dice_throw(&writer->dice);
    uint64_t best = 0;
    int found = -1;
    for (unsigned i = 0; i < live->count; i++) {
        uint64_t score = mix(thrown, live->items[i].mark);
        if (strchr(sorts, live->items[i].sort) != NULL && score >= best) {
            best = score;
            found = (int)i;
        }
    }
    return found;
}

unsigned use_variable(Live *live, int index) {
    Variable variable = live->items[index];
    if (!variable.captured) {
        live->items[index] = live->items[--live->count];
    }
    return variable.number;
}

void add_all(Live *live, const Live *more) {
    memcpy(live->items + live->count, more->items, more->count * sizeof *more->items);
    live->count += more->count;
}

Live take_some(Writer *writer, Live *live) {
    uint64_t thrown = dice_throw(&writer->dice);
    Live part = {0};
    for (int i = (int)live->count; i-- > 0;) {
        if (live->items[i].captured || (mix(thrown, live->items[i].mark) & 1U)) {
            part.items[part.count++] = live->items[i];
            use_variable(live, i);
        }
    }
    return part;
}

/* Expressions stop at depth 0, and the text of literals a little below that. */
static bool fits_depth(const char *text, int depth) {
    const char *hole = depth > 0 ? NULL : strchr(text, '$');
    return hole == NULL || (isupper((unsigned char)hole[1]) && depth > -TEXT_DEPTH);
}

/* With the sort 0, among the statements. */
static const Phrase *random_phrase(Writer *writer, char sort, int depth) {
    const Phrase *fitting[FITTING_MAX];
    unsigned count = 0;
    for (const Phrase *phrase = phrases; phrase < phrases + phrase_count; phrase++) {
        bool single = phrase->gives[0] != '\0' && phrase->gives[1] == '\0';
        if ((single ? phrase->gives[0] == sort : sort == '\0') && allows(writer, phrase->topics) &&
            fits_depth(phrase->text, depth)) {
            assert(count < FITTING_MAX);
            fitting[count++] = phrase;
        }
    }
    assert(count > 0);
    return fitting[dice_below(&writer->dice, count)];
}

const Phrase *random_statement(Writer *writer) {
    return random_phrase(writer, '\0', EXPRESSION_DEPTH);
}

/* The sorts of the variables that are values of this sort. */
static const char *subsorts(const char *sort) {
    if (*sort == 'd') {
        return "dmlnvhsr";
    }
    return *sort == 'm' ? "ml" : sort;
}

static void write_expression(Writer *parent, Live *live, const char *before, char sort, int depth) {
    Writer writer = writer_for_part(parent, sort);
    if (sort == SORT_ABSENT) {
        return;
    }
    buffer_add_text(writer.out, before);
    int index = find_variable(&writer, live, subsorts((char[]){sort, '\0'}));
    unsigned kind = dice_below(&writer.dice, 16);
    if (index >= 0 && kind > (depth > 0 ? 5 : 1)) {
        SAY(&writer, "x%u", use_variable(live, index));
        return;
    }
    depth = depth > 0 && kind > 11 ? 0 : depth;
    write_phrase(&writer, live, random_phrase(&writer, sort, depth)->text, depth - 1);
}

void write_arguments(Writer *writer, Live *live, const char *sorts) {
    for (; *sorts != '\0'; sorts++) {
        write_expression(writer, live, " ", *sorts, EXPRESSION_DEPTH);
    }
}

void write_phrase(Writer *writer, Live *live, const char *text, int depth) {
    for (; *text != '\0'; text++) {
        if (*text == '$') {
            write_expression(writer, live, "", *++text, depth);
        } else if (*text == '?') {
            SAY(writer, "%d", (int)((dice_below(&writer->dice, 9) + 2) % 9) - 2);
        } else if (*text == '~') {
            SAY(writer, "%u", dice_below(&writer->dice, 10));
        } else {
            buffer_add_byte(writer->out, *text);
        }
    }
}
