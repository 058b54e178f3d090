/* Each bind_ function writes the inside of (name... form), and puts the new variables in `made`. */
#include "tests/differential/grammar.h"

#include <string.h>

static void bind_phrase(Writer *writer, Live *live, Live *made, const char *gives,
                        const char *text) {
    bind_variables(writer, made, gives);
    write_phrase(writer, live, text, EXPRESSION_DEPTH);
}

static void bind_copies(Writer *writer, Live *live, Live *made) {
    int index = find_variable(writer, live, "nrlmdvhsfg");
    char sort = random_sort(writer);
    if (!dice_chance(&writer->dice, 2) && index >= 0) {
        sort = live->items[index].sort;
    }
    char text[] = "(dup $_)";
    *strchr(text, '_') = sort;
    bind_phrase(writer, live, made, (char[]){sort, sort, '\0'}, text);
}

static void bind_values(Writer *writer, Live *live, Live *made) {
    char sorts[SORTS_MAX + 1];
    random_sorts(writer, sorts, writer->topics & TOPIC_WIDE ? SORTS_MAX : 3);
    bind_variables(writer, made, sorts);
    SAY(writer, "(values");
    write_arguments(writer, live, sorts);
    SAY(writer, ")");
}

static void bind_body(Writer *writer, Live *live, Live *made, Goal goal) {
    static const char *const wrappers[][2] = {{"", ""},
                                              {"", ""},
                                              {"", ""},
                                              {"(funcall (lambda () ", "))"},
                                              {"(values-list (%value-list ", "))"}};
    const char *const *wrapper = wrappers[decide(writer, sizeof wrappers / sizeof *wrappers)];
    char gives[SORTS_MAX + 1];
    random_results(writer, gives);
    bind_variables(writer, made, gives);
    SAY(writer, "%s", wrapper[0]);
    write_body(writer, take_some(writer, live), (Goal){gives, NULL, goal.callable, goal.size});
    SAY(writer, "%s", wrapper[1]);
}

static void bind_recursion(Writer *writer, Live *live, Live *made, Goal goal, unsigned rounds) {
    Function function = random_function(writer, 'g', rounds);
    bind_variables(writer, made, function.gives);
    if (decide(writer, 3) == 0) {
        write_defun(*writer, &function, goal);
        writer->dice = dice_for_part(&writer->dice, PART_CALL);
        write_call(writer, live, &function, NULL);
    } else {
        write_labels(writer, live, &function, goal);
    }
}

static void bind_call(Writer *writer, Live *live, Live *made, Goal goal) {
    const Function *callee = shared_function(writer, dice_below(&writer->dice, goal.callable));
    bind_variables(writer, made, callee->gives);
    write_call(writer, live, callee, NULL);
}

static void bind_statement(Writer *writer, Live *live, Live *made) {
    const Phrase *phrase = random_statement(writer);
    bind_phrase(writer, live, made, phrase->gives, phrase->text);
}

/* A recursion long enough for the fast engine to translate it again, or for the stacks to spill. */
static void bind_loop(Writer *writer, Live *live, Live *made) {
    Writer rounds = writer_for_part(writer, PART_ROUNDS);
    writer->topics &= ~(unsigned)(TOPIC_PRINTING | TOPIC_TRAPS | TOPIC_WIDE);
    bind_recursion(writer, live, made, (Goal){.size = 1 + dice_below(&writer->dice, 2)},
                   rounds.dice.key == KEY_PLAIN ? 2 : 150 + dice_below(&rounds.dice, 250));
}

void write_binding(Writer *parent, Live *live, Goal goal, Binding binding) {
    Writer writer = writer_for_part(parent, PART_BINDING);
    if (writer.dice.key == KEY_PLAIN || live->count >= CROWDED) {
        return;
    }
    Live made = {0};
    SAY(&writer, "(");
    switch (binding) {
    case BIND_COPIES:
        bind_copies(&writer, live, &made);
        break;
    case BIND_VALUES:
        bind_values(&writer, live, &made);
        break;
    case BIND_CALL:
        bind_call(&writer, live, &made, goal);
        break;
    case BIND_BODY:
        bind_body(&writer, live, &made, goal);
        break;
    case BIND_RECURSION:
        goal.size = dice_below(&writer.dice, 2);
        bind_recursion(&writer, live, &made, goal, 2);
        break;
    case BIND_LOOP:
        bind_loop(&writer, live, &made);
        break;
    case BIND_STATEMENT:
        bind_statement(&writer, live, &made);
        break;
    }
    SAY(&writer, ") ");
    add_all(live, &made);
}

void write_random_bindings(Writer *writer, Live *live, Goal goal, unsigned count) {
    static const Binding bindings[] = {
        BIND_COPIES, BIND_COPIES, BIND_COPIES,    BIND_VALUES,    BIND_VALUES,    BIND_CALL,
        BIND_BODY,   BIND_BODY,   BIND_RECURSION, BIND_STATEMENT, BIND_STATEMENT, BIND_STATEMENT};
    for (; count > 0; count--) {
        Binding binding = PICK(writer, bindings);
        bool nests = binding == BIND_BODY || binding == BIND_RECURSION;
        bool fits = nests ? goal.size > 0 : binding != BIND_CALL || goal.callable > 0;
        write_binding(writer, live, goal, fits ? binding : BIND_STATEMENT);
    }
}
