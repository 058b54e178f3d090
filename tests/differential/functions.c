/* Functions, global and local, and calls of them. */
#include "tests/differential/grammar.h"

#include <stdio.h>
#include <string.h>

void random_sorts(Writer *parent, char *sorts, unsigned most) {
    memset(sorts, SORT_ABSENT, most);
    sorts[most] = '\0';
    for (unsigned i = 0; i < most; i++) {
        Writer writer = writer_for_part(parent, PART_SORT);
        if (dice_below(&writer.dice, 5) > 1) {
            sorts[i] = random_sort(&writer);
        }
    }
}

void random_results(Writer *writer, char *sorts) {
    random_sorts(writer, sorts, 3);
    memcpy(sorts + 3, decide(writer, 2) == 0 ? (char[]){SORT_ABSENT, '\0'} : "m", 2);
}

void write_call(Writer *writer, Live *live, const Function *callee, const char *count) {
    bool indirect = decide(writer, 6) == 1;
    SAY(writer, "(%s%s", indirect ? "funcall #'" : "", callee->name);
    if (callee->rounds != 0) {
        count == NULL ? SAY(writer, " %u", callee->rounds) : SAY(writer, " (1- %s)", count);
    }
    write_arguments(writer, live, callee->takes);
    SAY(writer, ")");
}

Function random_function(Writer *writer, char letter, unsigned rounds) {
    Function function = {.rounds = rounds};
    (void)snprintf(function.name, sizeof function.name, "%c%u", letter, ++*writer->names);
    random_sorts(writer, function.takes, writer->topics & TOPIC_WIDE ? SORTS_MAX : 6);
    random_results(writer, function.gives);
    return function;
}

/* Writes the name, the parameters and the body. `live` is what it captures. */
static void write_function(Writer *writer, Live live, const Function *function, Goal goal) {
    unsigned captured = live.count;
    SAY(writer, "%s (%s", function->name, function->rounds != 0 ? "count " : "");
    bind_variables(writer, &live, function->takes);
    SAY(writer, ") ");
    for (unsigned i = 0; i < captured; i++) {
        SAY(writer, "x%u ", live.items[i].number);
    }
    if (function->rounds != 0) {
        SAY(writer, "(if-zerop count (progn count ");
        write_body(writer, live, (Goal){.gives = function->gives});
        SAY(writer, ") ");
    }
    goal.gives = function->gives;
    write_body(writer, live, goal);
    SAY(writer, "%s", function->rounds != 0 ? ")" : "");
}

void write_defun(Writer writer, const Function *function, Goal goal) {
    Buffer text = {0};
    writer.out = &text;
    goal.next = function->rounds != 0 ? function : NULL;
    write_function(&writer, (Live){0}, function, goal);
    buffer_format(&writer.generator->definitions, "(defun %s)\n", buffer_text(&text));
    buffer_free(&text);
}

const Function *shared_function(const Writer *caller, unsigned number) {
    Function *function = &caller->generator->shared[number];
    if (function->name[0] == '\0') {
        Writer writer = *caller;
        writer.dice = dice_for_definition(caller->dice.recipe, caller->dice.parts, 1 + number);
        writer.topics = writer.generator->topics & ~(unsigned)TOPIC_LOOPS;
        *function = random_function(&writer, 'f', decide(&writer, 2) * 2);
        write_defun(writer, function, (Goal){.callable = number, .size = 2});
    }
    return function;
}

void write_labels(Writer *writer, Live *live, const Function *first, Goal goal) {
    Function functions[] = {*first, *first};
    functions[1].name[0] = 'h';
    unsigned count = 1 + decide(writer, 2);
    bool escapes = decide(writer, 4) == 1;
    Live captured = take_some(writer, live);
    for (unsigned i = 0; i < captured.count; i++) {
        captured.items[i].captured = true;
    }
    SAY(writer, "%s(labels (", escapes ? "(funcall " : "");
    for (unsigned i = 0; i < count; i++) {
        goal.next = &functions[(i + 1) % count];
        SAY(writer, "(");
        write_function(writer, captured, &functions[i], goal);
        SAY(writer, ")");
    }
    if (escapes) {
        SAY(writer, ") #'%s) %u", first->name, first->rounds);
        write_arguments(writer, live, first->takes);
    } else {
        SAY(writer, ") ");
        write_call(writer, &captured, first, NULL);
    }
    SAY(writer, ")");
}
