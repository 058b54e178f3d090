#include "tests/compiler/generator.h"

#include <stdio.h>
#include <string.h>

enum { LIVE_MAX = 28, FUNCTIONS = 5, SIGNATURE_MAX = 6, NAME_SIZE = 12, STATEMENT_SIZE = 100 };

/* A sort is a letter: n for a number, l for a list of numbers, v for a vector of three numbers, f
 * for a function from a number to a number, b for a truth. A signature is a string of them. */
static const char sorts[] = "nnnnnlllvfb";

typedef struct {
    unsigned number;
    char sort;
} Variable;

/* The variables that have yet to be used. */
typedef struct {
    Variable items[LIVE_MAX + 4 * SIGNATURE_MAX];
    unsigned count;
} Live;

typedef struct {
    char takes[SIGNATURE_MAX + 1];
    char gives[SIGNATURE_MAX + 1];
    bool counted; /* its first argument is a small count, on which it recurses */
} Signature;

typedef struct {
    uint64_t state;
    Buffer *out;
    unsigned variables;
    Signature functions[FUNCTIONS];
    unsigned callable; /* the functions that are complete */
    int fuel;          /* statements left for the function in hand */
} Generator;

static unsigned below(Generator *generator, unsigned limit) {
    generator->state = generator->state * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(generator->state >> 33U) % limit;
}

#define SAY(generator, ...) buffer_format((generator)->out, __VA_ARGS__)
#define PICK(generator, choices) ((choices)[below(generator, sizeof(choices) / sizeof *(choices))])

static unsigned add_variable(Generator *generator, Live *live, char sort) {
    live->items[live->count++] = (Variable){++generator->variables, sort};
    return generator->variables;
}

/* Writes the names of new variables of these sorts. */
static void bind(Generator *generator, Live *live, const char *signature) {
    for (; *signature != '\0'; signature++) {
        SAY(generator, "x%u ", add_variable(generator, live, *signature));
    }
}

/* The index of some variable of that sort, or -1. */
static int find(Generator *generator, const Live *live, char sort) {
    unsigned start = below(generator, live->count + 1);
    for (unsigned i = 0; i < live->count; i++) {
        if (live->items[(start + i) % live->count].sort == sort) {
            return (int)((start + i) % live->count);
        }
    }
    return -1;
}

static Variable remove_variable(Live *live, unsigned index) {
    Variable variable = live->items[index];
    live->items[index] = live->items[--live->count];
    return variable;
}

static void expression(Generator *generator, Live *live, char sort, int depth);

/* Writes a template, in which each $ and a sort stands for an expression. */
static void expand(Generator *generator, Live *live, const char *template, int depth) {
    for (; *template != '\0'; template ++) {
        if (*template == '$') {
            expression(generator, live, *++template, depth);
        } else if (*template == '?') {
            SAY(generator, "%d", (int)below(generator, 9) - 2);
        } else {
            buffer_add_byte(generator->out, *template);
        }
    }
}

static const char *compound(Generator *generator, char sort) {
    static const char *const numbers[] = {
        "(+ $n $n)",       "(- $n $n)",       "(1+ $n)",        "(- $n)",
        "(+ ? $n $n)",     "(- ? $n)",        "(* 2 $n)",       "(mod (* $n $n) 97)",
        "(mod $n 8)",      "(quotient $n 4)", "(max $n $n)",    "(length $l)",
        "(funcall $f $n)", "(if $b ? ?)",     "(logxor $n ?)",  "(car (cons $n $l))",
        "(echo $n)",       "(or (car $l) ?)", "(apply #'+ $l)", "(%values 1 (vref $v 1))"};
    static const char *const lists[] = {"(cons $n $l)",
                                        "(list $n ? $n)",
                                        "(cdr $l)",
                                        "(append $l $l)",
                                        "`(? ,$n ,@$l ?)",
                                        "(reverse $l)",
                                        "(%value-list (funcall $f $n))"};
    static const char *const vectors[] = {"(vector $n $n $n)", "(vset $v (mod $n 3) $n)"};
    static const char *const functions[] = {
        "(let ((k $n)) (lambda (x) (- x k)))",
        "(let ((g $f) (k $l)) (lambda (x) (funcall g (+ x (length k)))))"};
    static const char *const truths[] = {"(< $n $n)",     "(= $n 0)",   "(>= $n ?)",    "(not $b)",
                                         "(null $l)",     "(consp $l)", "(evenp $n)",   "(eq $n ?)",
                                         "(equal $l $l)", "(> ? $n)",   "(if $b nil t)"};
    switch (sort) {
    case 'n':
        return PICK(generator, numbers);
    case 'l':
        return PICK(generator, lists);
    case 'v':
        return PICK(generator, vectors);
    case 'f':
        return PICK(generator, functions);
    default:
        return PICK(generator, truths);
    }
}

static const char *simple(Generator *generator, char sort) {
    static const char *const lists[] = {"nil", "'(? ? ?)", "(list ? ?)", "+list+"};
    static const char *const functions[] = {"#'1+", "#'-", "(lambda (x) (* x 3))", "#'echo"};
    static const char *const truths[] = {"t", "nil"};
    return sort == 'n'   ? "?"
           : sort == 'l' ? PICK(generator, lists)
           : sort == 'v' ? "(vector ? ? ?)"
           : sort == 'f' ? PICK(generator, functions)
                         : PICK(generator, truths);
}

static void expression(Generator *generator, Live *live, char sort, int depth) {
    int index = find(generator, live, sort);
    if (depth > 0 && below(generator, index < 0 ? 2 : 3) == 0) {
        expand(generator, live, compound(generator, sort), depth - 1);
    } else if (index >= 0 && below(generator, 8) != 0) {
        SAY(generator, "x%u", remove_variable(live, (unsigned)index).number);
    } else {
        expand(generator, live, simple(generator, sort), 0);
    }
}

static void expressions(Generator *generator, Live *live, const char *signature) {
    for (; *signature != '\0'; signature++) {
        SAY(generator, " ");
        expression(generator, live, *signature, 2);
    }
}

static void random_signature(Generator *generator, char *signature, unsigned least, unsigned most) {
    unsigned count = least + below(generator, most - least + 1);
    for (unsigned i = 0; i < count; i++) {
        signature[i] = sorts[below(generator, sizeof sorts - 1)];
    }
    signature[count] = '\0';
}

/* What a body must do in the end. */
typedef struct {
    const char *gives;
    const Signature *self; /* if not NULL, it may call this, with the variable `count` less one */
    const char *name;
} Goal;

static void body(Generator *generator, Live live, Goal goal);

/* Moves some of the variables into a set of their own. */
static Live some_of(Generator *generator, Live *live) {
    Live part = {0};
    for (unsigned i = live->count; i-- > 0;) {
        if (below(generator, 2) == 0) {
            part.items[part.count++] = remove_variable(live, i);
        }
    }
    return part;
}

/* Writes (names form), where the form takes the variables `part`. */
static void bind_body(Generator *generator, Live *live, const char *before, const char *after) {
    char gives[SIGNATURE_MAX + 1];
    random_signature(generator, gives, 0, 4);
    Live part = some_of(generator, live);
    SAY(generator, "(");
    bind(generator, live, gives);
    SAY(generator, "%s", before);
    body(generator, part, (Goal){.gives = gives});
    SAY(generator, "%s)", after);
}

static void bind_template(Generator *generator, Live *live, const char *gives, const char *form) {
    Live made = {0};
    SAY(generator, "(");
    bind(generator, &made, gives);
    expand(generator, live, form, 2);
    SAY(generator, ")");
    for (unsigned i = 0; i < made.count; i++) {
        live->items[live->count++] = made.items[i];
    }
}

static void bind_call(Generator *generator, Live *live, const char *head, const Signature *callee) {
    char form[STATEMENT_SIZE];
    size_t length = (size_t)snprintf(form, sizeof form, "(%s", head);
    for (const char *sort = callee->takes; *sort != '\0'; sort++) {
        length += (size_t)snprintf(form + length, sizeof form - length, " $%c", *sort);
    }
    snprintf(form + length, sizeof form - length, ")");
    bind_template(generator, live, callee->gives, form);
}

static void bind_earlier_function(Generator *generator, Live *live) {
    unsigned index = below(generator, generator->callable);
    const Signature *callee = &generator->functions[index];
    char head[STATEMENT_SIZE];
    snprintf(head, sizeof head, below(generator, 6) == 0 ? "funcall #'f%u %s" : "f%u %s", index,
             callee->counted ? "2" : "");
    bind_call(generator, live, head, callee);
}

/* A local loop, which uses what it captures freely, and sometimes escapes. */
static void bind_labels(Generator *generator, Live *live) {
    static const char *const forms[] = {
        ("(let ((a $n) (b $l)) (labels ((up (i s) (if-zerop i (progn i (+ s a)) (down (1- i) (+ s "
         "a))))"
         " (down (i s) (up i (- s (length b))))) (+ a (up 3 $n))))"),
        ("(let ((a $n) (b $n)) (labels ((walk (l) (if-null l (progn l b)"
         " (dlet* (((h . r) l)) (+ (* h a) (walk r)))))) (walk $l)))"),
        "(let ((a $n) (b $l)) (labels ((in (x) (+ x a (length b))) (out (x) (in (in x)))) #'out))",
        "(let ((a $n) (g $f)) (labels ((in (x) (funcall g (+ x a)))) (lambda (y) (- (in y) a))))"};
    unsigned index = below(generator, 4);
    bind_template(generator, live, index < 2 ? "n" : "f", forms[index]);
}

static void binding(Generator *generator, Live *live) {
    static const char *const fixed[][2] = {
        {"bnn", "(l< $n $n)"},         {"bnn", "(l= $n ?)"},
        {"bnn", "(leq $n $n)"},        {"nb", "(oddp2 $n)"},
        {"lb", "(null2 $l)"},          {"nv", "(vref $v (mod $n 3))"},
        {"nv", "(vswap $v 0 $n)"},     {"", "(print $l)"},
        {"nn", "(divmod $n 5)"},       {"nl", "(carcdr (cons $n $l))"},
        {"nn", "(pair+ $n $n $n $n)"}, {"b", "(and $b t)"},
        {"nv", "(vlength $v)"}};
    char sort[] = {sorts[below(generator, sizeof sorts - 1)], '\0', '\0'};
    char form[] = "(dup $_)";
    unsigned kind = below(generator, 16);
    if (kind < 6) {
        sort[1] = form[strlen("(dup $")] = sort[0];
        bind_template(generator, live, sort, form);
    } else if (kind < 9) {
        bind_template(generator, live, sort, (char[]){'$', sort[0], '\0'});
    } else if (kind < 11) {
        const char *const *chosen = PICK(generator, fixed);
        bind_template(generator, live, chosen[0], chosen[1]);
    } else if (kind < 13 && generator->callable > 0) {
        bind_earlier_function(generator, live);
    } else if (kind == 13) {
        bind_labels(generator, live);
    } else if (below(generator, 6) == 0) {
        bind_body(generator, live, "(funcall (lambda () ", "))");
    } else {
        bind_body(generator, live, "", "");
    }
}

/* Writes `head`, then the arguments, so as to use up every variable. */
static void finish(Generator *generator, Live live, const char *head, const char *signature) {
    Buffer *out = generator->out;
    Buffer last = {0};
    generator->out = &last;
    expressions(generator, &live, signature);
    generator->out = out;
    SAY(generator, "(progn");
    for (unsigned i = 0; i < live.count; i++) {
        bool shown = live.items[i].sort != 'f' && below(generator, 3) == 0;
        SAY(generator, " (%s x%u)", shown ? "print" : "kill", live.items[i].number);
    }
    SAY(generator, " (%s%s))", head, buffer_text(&last));
    buffer_free(&last);
}

static void end_body(Generator *generator, Live live, Goal goal) {
    char head[STATEMENT_SIZE];
    if (goal.self == NULL) {
        finish(generator, live, "values", goal.gives);
    } else if (below(generator, 3) != 0) {
        snprintf(head, sizeof head, "%s (1- count)", goal.name);
        finish(generator, live, head, goal.self->takes);
    } else {
        bool again = below(generator, 2) == 0;
        snprintf(head, sizeof head, "%s (1- %s)", goal.name, again ? "copy" : "count");
        SAY(generator, "(let* (%s", again ? "(count copy (dup count)) " : "");
        bind_call(generator, &live, head, goal.self);
        SAY(generator, ") ");
        goal.self = again ? goal.self : NULL;
        body(generator, live, goal);
        SAY(generator, ")");
    }
}

static void take_apart(Generator *generator, Live live, Goal goal, unsigned index) {
    unsigned list = live.items[index].number;
    SAY(generator, "(if-null x%u ", list);
    body(generator, live, goal);
    remove_variable(&live, index);
    unsigned kind = below(generator, 3); /* both parts, the cdr, or the car */
    SAY(generator, " (dlet* (((");
    kind == 1 ? SAY(generator, "_ ") : bind(generator, &live, "n");
    SAY(generator, ". ");
    kind == 2 ? SAY(generator, "_") : bind(generator, &live, "l");
    SAY(generator, ") x%u)) ", list);
    body(generator, live, goal);
    SAY(generator, "))");
}

static void choose(Generator *generator, Live live, Goal goal) {
    int number = find(generator, &live, 'n');
    if (number >= 0 && below(generator, 3) == 0) {
        SAY(generator, "(if-%s x%u", below(generator, 2) == 0 ? "evenp" : "plusp",
            live.items[number].number);
    } else {
        static const char *const tests[] = {"(if $b", "(if $b", "(if (and $b (< ? (echo ?)))",
                                            "(if (or $b (< (echo ?) ?))", "(if $l"};
        expand(generator, &live, PICK(generator, tests), 2);
    }
    for (int side = 0; side < 2; side++) {
        SAY(generator, "\n ");
        if (below(generator, 200) == 0) {
            SAY(generator, "(%%op trap-error 'reached)");
        } else {
            body(generator, live, goal);
        }
    }
    SAY(generator, ")");
}

static void body(Generator *generator, Live live, Goal goal) {
    unsigned kind = below(generator, 12);
    int list = find(generator, &live, 'l');
    if (generator->fuel-- <= 0 || kind == 0 || live.count >= LIVE_MAX) {
        end_body(generator, live, goal);
    } else if (kind < 3) {
        choose(generator, live, goal);
    } else if (kind < 5 && list >= 0) {
        take_apart(generator, live, goal, (unsigned)list);
    } else if (kind == 5 && list >= 0) {
        unsigned name = live.items[list].number;
        SAY(generator, "(with-anchored-pointer (x%u) (x%u) ", name, name);
        body(generator, live, goal);
        SAY(generator, ")");
    } else {
        SAY(generator, "(let* (");
        for (unsigned left = 1 + below(generator, 5); left > 0 && live.count < LIVE_MAX; left--) {
            binding(generator, &live);
            SAY(generator, "\n  ");
        }
        SAY(generator, ") ");
        body(generator, live, goal);
        SAY(generator, ")");
    }
}

static void function(Generator *generator, Signature *signature) {
    char name[NAME_SIZE];
    snprintf(name, sizeof name, "f%u", generator->callable);
    random_signature(generator, signature->takes, 0, SIGNATURE_MAX);
    random_signature(generator, signature->gives, 0, 3);
    signature->counted = below(generator, 2) == 0;
    Live live = {0};
    SAY(generator, "(defun %s (%s", name, signature->counted ? "count " : "");
    bind(generator, &live, signature->takes);
    SAY(generator, ")\n  ");
    if (signature->counted) {
        SAY(generator, "(if-zerop count (progn (kill count) ");
        generator->fuel = (int)below(generator, 2);
        body(generator, live, (Goal){.gives = signature->gives});
        SAY(generator, ")\n  ");
    }
    generator->fuel = (int)below(generator, 10);
    body(generator, live, (Goal){signature->gives, signature->counted ? signature : NULL, name});
    SAY(generator, "%s)\n", signature->counted ? ")" : "");
    generator->callable++;
}

void generate_program(uint64_t seed, Buffer *out) {
    Generator generator = {.state = seed * 0x9e3779b97f4a7c15U, .out = out};
    SAY(&generator, "(defconstant +list+ (list 4 5 6))\n"
                    "(defun echo (x) (let* ((x y (dup x))) (print y) x))\n");
    while (generator.callable < FUNCTIONS) {
        function(&generator, &generator.functions[generator.callable]);
    }
    Live live = {0};
    SAY(&generator, "(let* (");
    for (int i = 0; i < 4; i++) {
        bind_earlier_function(&generator, &live);
    }
    SAY(&generator, ") ");
    generator.fuel = 3;
    body(&generator, live, (Goal){.gives = "nlvb"});
    SAY(&generator, ")\n");
}
