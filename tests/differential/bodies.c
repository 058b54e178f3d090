/* Bodies: choices, scopes, and the last form of each path. */
#include "tests/differential/grammar.h"

#include <stdio.h>
#include <string.h>

void write_observation(Writer *writer, Variable variable) {
    SAY(writer, strchr("fg", variable.sort) != NULL ? " (funcall x%u 1)" : " x%u", variable.number);
}

static void write_results(Writer *writer, Live *live, const char *gives) {
    char sorts[SORTS_MAX + 1];
    size_t count = strlen(gives);
    bool gathers = decide(writer, 4) != 0 && count > 0 && gives[count - 1] == 'm';
    (void)snprintf(sorts, sizeof sorts, "%.*s", (int)(count - gathers), gives);
    SAY(writer, "(values");
    write_arguments(writer, live, sorts);
    if (gathers) {
        SAY(writer, " (list");
        for (int i = (int)live->count; i-- > 0;) {
            write_observation(writer, live->items[i]);
            use_variable(live, i);
        }
    }
    SAY(writer, "%s)", gathers ? ")" : "");
}

/* Kills or prints what the last form leaves unused. */
static void write_last(Writer *writer, Live live, Goal goal) {
    unsigned thrown = decide(writer, 1000);
    Buffer *out = writer->out;
    Buffer last = {0};
    writer->out = &last;
    if (goal.next != NULL) {
        write_call(writer, &live, goal.next, "count");
    } else {
        write_results(writer, &live, goal.gives);
    }
    writer->out = out;
    bool opened = false;
    for (const Variable *left = live.items; left < live.items + live.count; left++) {
        bool shown = thrown != 0 && (writer->topics & TOPIC_PRINTING) &&
                     strchr("fg", left->sort) == NULL && mix(thrown, left->mark) % 3 == 0;
        if (!left->captured) {
            SAY(writer, "%s(%s x%u) ", opened ? "" : "(progn ", shown ? "print" : "kill",
                left->number);
            opened = true;
        }
    }
    SAY(writer, "%s%s", buffer_text(&last), opened ? ")" : "");
    buffer_free(&last);
}

/* A recursive call that is not last. If the rounds are few, another may follow it. */
static void write_inner_call(Writer *writer, Live live, Goal goal) {
    bool again = decide(writer, 2) == 1 && goal.next->rounds <= 2;
    Live made = {0};
    SAY(writer, "(let* (%s(", again ? "(count copy (dup count)) " : "");
    bind_variables(writer, &made, goal.next->gives);
    write_call(writer, &live, goal.next, again ? "copy" : "count");
    SAY(writer, ")) ");
    add_all(&live, &made);
    goal.next = again ? goal.next : NULL;
    write_body(writer, live, goal);
    SAY(writer, ")");
}

static void write_choice(Writer *writer, Live live, Goal goal) {
    static const char *const tests[] = {"evenp", "oddp", "plusp", "minusp", "zerop"};
    static const char *const choices[][3] = {{"(if $b ", " ", ")"},
                                             {"(if $l ", " ", ")"},
                                             {"(if (and $b (< ? ?)) ", " ", ")"},
                                             {"(cond ((or $b (< ? ?)) ", ") (t ", "))"}};
    const char *const *choice = PICK(writer, choices);
    int number = find_variable(writer, &live, "n");
    if (dice_chance(&writer->dice, 2) && number >= 0) {
        choice = choices[0];
        SAY(writer, "(if-%s x%u ", PICK(writer, tests), live.items[number].number);
    } else {
        write_phrase(writer, &live, choice[0], EXPRESSION_DEPTH);
    }
    for (int arm = 1; arm <= 2; arm++) {
        write_body(writer, live, goal);
        SAY(writer, "%s", choice[arm]);
    }
}

/* Writes a pattern, in which each sort stands for a new variable. */
static void write_pattern(Writer *writer, Live *live, const char *pattern) {
    for (; *pattern != '\0'; pattern++) {
        if (strchr("() .", *pattern) != NULL) {
            buffer_add_byte(writer->out, *pattern);
        } else if (dice_chance(&writer->dice, 5)) {
            SAY(writer, "_");
        } else {
            bind_variables(writer, live, (char[]){*pattern, '\0'});
        }
    }
}

/* Takes a variable apart, if it is a cons. A copy that is kept makes the scope take an anchor. */
static void write_taking_apart(Writer *writer, Live live, Goal goal, int index) {
    char sort = live.items[index].sort;
    SAY(writer, "(if-%s x%u ", sort == 'd' ? "atom" : "null", live.items[index].number);
    write_body(writer, live, (Goal){goal.gives, goal.next, goal.callable, 0});
    unsigned whole = use_variable(&live, index);
    bool kept = decide(writer, 3) != 0;
    if (kept) {
        SAY(writer, " (let* ((");
        bind_variables(writer, &live, (char[]){sort, '\0'});
        SAY(writer, "whole (dup x%u)))", whole);
    }
    SAY(writer, " (dlet* ((");
    write_pattern(writer, &live,
                  (char[]){'(', sort == 'l' ? 'n' : 'd', ' ', '.', ' ', sort, ')', 0});
    kept ? SAY(writer, " whole)) ") : SAY(writer, " x%u)) ", whole);
    write_body(writer, live, goal);
    SAY(writer, "))%s", kept ? ")" : "");
}

static void write_nested_pattern(Writer *writer, Live live, Goal goal) {
    static const char *const shapes[][2] = {
        {"(d m)", "(dup (list $d $m))))"},
        {"(n (d . l) . m)", "(dup (list* $n (cons $d $l) $m))))"},
        {"(((m) d) (l . d))", "(dup `(((,$m) ,$d) (,$l . ,$d)))))"}};
    const char *const *shape = PICK(writer, shapes);
    Live made = {0};
    SAY(writer, "(let* ((whole ");
    bind_variables(writer, &made, "m");
    write_phrase(writer, &live, shape[1], EXPRESSION_DEPTH);
    add_all(&live, &made);
    SAY(writer, " (dlet* ((");
    write_pattern(writer, &live, shape[0]);
    SAY(writer, " whole)) ");
    write_body(writer, live, goal);
    SAY(writer, "))");
}

static void write_anchoring(Writer *writer, Live live, Goal goal, int index) {
    char sort[] = {live.items[index].sort, '\0'};
    unsigned anchored = use_variable(&live, index);
    SAY(writer, "(with-anchored-pointer (");
    bind_variables(writer, &live, sort);
    SAY(writer, ") (x%u) ", anchored);
    write_body(writer, live, goal);
    SAY(writer, ")");
}

static void write_bindings(Writer *writer, Live live, Goal goal) {
    SAY(writer, "(let* (");
    write_random_bindings(writer, &live, goal, 1 + dice_below(&writer->dice, 4));
    SAY(writer, ") ");
    write_body(writer, live, goal);
    SAY(writer, ")");
}

void write_body(Writer *parent, Live live, Goal goal) {
    Writer writer = writer_for_part(parent, PART_BODY);
    unsigned kind = dice_below(&writer.dice, 16);
    int list = find_variable(&writer, &live, "lmd");
    int object = find_variable(&writer, &live, "lmdvhsfg");
    if (goal.next != NULL && dice_chance(&writer.dice, 5) && live.count < CROWDED) {
        write_inner_call(&writer, live, goal);
    } else if (kind == 0 || goal.size-- == 0 || live.count >= CROWDED) {
        write_last(&writer, live, goal);
    } else if (kind < 3) {
        write_choice(&writer, live, goal);
    } else if (kind < 7 && list >= 0) {
        write_taking_apart(&writer, live, goal, list);
    } else if (kind < 9 && object >= 0) {
        write_anchoring(&writer, live, goal, object);
    } else if (kind == 9) {
        write_nested_pattern(&writer, live, goal);
    } else {
        write_bindings(&writer, live, goal);
    }
}
