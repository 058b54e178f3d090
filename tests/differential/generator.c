#include "tests/differential/generator.h"

#include "tests/differential/grammar.h"

#include <string.h>

static unsigned random_topics(Dice *dice) {
    static const unsigned odds[][2] = {{TOPIC_BIG, 4},      {TOPIC_FLOATS, 5},   {TOPIC_VECTORS, 2},
                                       {TOPIC_TABLES, 4},   {TOPIC_CLOSURES, 2}, {TOPIC_STRINGS, 8},
                                       {TOPIC_PRINTING, 4}, {TOPIC_TRAPS, 16},   {TOPIC_WIDE, 12},
                                       {TOPIC_LOOPS, 5}};
    unsigned topics = 0;
    for (size_t i = 0; i < sizeof odds / sizeof *odds; i++) {
        topics |= dice_chance(dice, odds[i][1]) ? odds[i][0] : 0;
    }
    return topics;
}

/* The last form leaves every datum that is still there, so that little goes unseen. */
static void write_main(Writer *writer) {
    Live live = {0};
    Goal goal = {.callable = SHARED_FUNCTIONS, .size = 1};
    SAY(writer, "(let* (");
    for (int i = 0; i < 3; i++) {
        write_binding(writer, &live, goal, BIND_COPIES);
    }
    write_random_bindings(writer, &live, goal, 2);
    goal.size = 3;
    write_binding(writer, &live, goal, writer->topics & TOPIC_LOOPS ? BIND_LOOP : BIND_BODY);
    goal.size = 0;
    write_random_bindings(writer, &live, goal, 1);
    SAY(writer, ") (values");
    for (const Variable *left = live.items; left < live.items + live.count; left++) {
        if (left->sort == 'h') {
            SAY(writer, " (contents x%u)", left->number);
        } else {
            write_observation(writer, *left);
        }
    }
    SAY(writer, "))\n");
}

void generate_program(const Recipe *recipe, Parts *parts, Buffer *out) {
    unsigned names = 0;
    Buffer main = {0};
    Generator generator = {0};
    Writer writer = {&generator, dice_for_definition(recipe, parts, 0), &main, 0, &names};
    writer.topics = generator.topics = random_topics(&writer.dice);
    write_main(&writer);
    buffer_add_text(&generator.definitions, buffer_text(&main));
    for (const Helper *helper = helpers; helper < helpers + helper_count; helper++) {
        if (strstr(buffer_text(&generator.definitions), helper->name) != NULL) {
            buffer_format(out, "%s\n", helper->text);
        }
    }
    buffer_add_text(out, buffer_text(&generator.definitions));
    buffer_free(&generator.definitions);
    buffer_free(&main);
}
