/* `rondo debug`, as a user meets it. Assembly keeps the cycles independent of the compiler. */
#include "tests/debugger/subject.h"
#include "tools/debugger/terminal/session.h"

#include <stdlib.h>

static const char assembly[] = "double: [dup +]\n"
                               "count: [zerop2 [drop]\n"
                               "               [1- count] ifelse]\n"
                               "main: ['3 double\n"
                               "       count\n"
                               "       '65 '0 port!\n"
                               "       '1 '2 cons dup\n"
                               "       drop '7]\n";

static const char lisp[] = "(defun square (x)\n"
                           "  (let* ((a b (dup x)))\n"
                           "    (* a b)))\n"
                           "(defun fact (n)\n"
                           "  (if-zerop n (progn (kill n) 1)\n"
                           "    (let* ((n m (dup n)))\n"
                           "      (* n (fact (1- m))))))\n"
                           "(defun squares (items total)\n"
                           "  (if-null items (progn (kill items) total)\n"
                           "    (dlet* (((head . rest) items))\n"
                           "      (squares rest (+ total (square head))))))\n"
                           "(let* ((xs ys (dup (list 1 2 3))))\n"
                           "  (print (fact 3))\n"
                           "  (print (squares xs 0))\n"
                           "  (squares (cons 'oops ys) 0))\n";

static int write_programs(void **state) {
    scratch_enter(state);
    write_file("a.s", assembly);
    write_file("f.lisp", lisp);
    write_file("busy.lisp", busy_program);
    write_file("input", busy_input);
    write_file("auto.lisp",
               "(defun walk (things)\n  (dolist (thing things)\n    (print (list thing))))\n"
               "(walk (list 'p 'q))\n(walk (list 'r))\n");
    return 0;
}

/* The commands succeed, and print each of the parts, which are parted by |, in that order. */
static const struct {
    const char *program;
    const char *commands;
    const char *parts;
} dialogues[] = {
    {"a.s",
     "info cycle\ntick\nt 4\ninfo cycle\ntick -2\nrt\ng +8\ng -9\ngoto 1_0\ngoto end\ngoto 0",
     "cycle 0\n|cycle 1: before|Stall (icache): the chip reads the boot block|cycle 5\n|cycle "
     "3:|cycle 2:|cycle 10:|cycle 1:|"
     "cycle 10:|A\nThe program halted|(1 . 2)\n7\n|cycle 0: before"},
    {"a.s", "start\nstep\ns\nrs\nfinish\nnext\nn\nrn\nrn\nrn 9",
     "main at a.s:4|double at a.s:1|main at a.s:5|double at a.s:1|On top of the stack: 6|"
     "a.s:6|a.s:7|a.s:6|a.s:5|This is the beginning"},
    {"a.s", "si 2\nni\nrni\nsi\nrf\nrsi\nsi 2\nbt\nup\ndown\nframe 1\ninfo istack 1",
     "next: double|next: count|next: double|next: dup|main at a.s:4|next: '3|"
     "#0  double at a.s:1\n#1  main at a.s:4\n|#1  main|#0  double|#1  main|  dup  "},
    {"a.s",
     "b count if $0 < 5\nignore 1 1\ni b\nr\np $0\nc 2\np $0\nrc\np $0\ncond 1\ndis 1\nc\n"
     "en\nrc\np $0\nd\ni b",
     "only if $0 < 5|to ignore: 1|$0 = 3|$0 = 1|$0 = 2|halted|Breakpoint 1.|$0 = 0|no breakpoints"},
    {"a.s", "tb 7\nb cycle 3\nc\nc\nu 8\nstack\nx $0\nwatch $0\nc\ninfo heap\ninfo console\nc\nrun",
     "Breakpoint 2.\ncycle 3:|A\nTemporary breakpoint 1.|a.s:8|(1 . 2)  ; cell 1, count 2|"
     "cons, count 2\n  word 0: 1|the count of cell 1 went from 2 to 1|so far: 1 of|A\n|halted|"
     "cycle 3:"},
    {"a.s",
     "watch heap.allocations\ndisplay $depth\ndisplay stack\nc\nundisplay 1\nsi\n"
     "info counters heap.a\ninfo machine\ninfo history\ninfo globals\ninfo functions c",
     "went from 0 to 1|1: $depth = 1|(1 . 2)|heap.allocations| 1\n|rc = anchored|Checkpoints: 1|"
     "no globals|count "},
    {"a.s",
     "b a.s:3\nc\nlist\ndisas\nl main\nsave s\necho hello\nhelp\nh b\ni\ncomplete rev\n"
     "complete b dou\ncomplete i an\nassert $1 == 6\nq\nnonsense",
     "*=>   3|count:\n|*=>|1-|main: [|Saved cycle|hello\n|Running backward|FILE:LINE|anchors|"
     "reverse-continue|b double|i anchors"},
    {"a.s",
     "p 1 + 2 * 3\np (1 + 2) * 3\np (- 9 1 2)\np -7 % 3\np 1.5 / 2\np 1<2&&!(2<=1)\n"
     "p (or nil 4)\np (/= 1 1.0)\np nil && 1 / 0",
     "= 7\n|= 9\n|= 6\n|= 2\n|= 0.75\n|= t\n|= 4\n|= nil\n|= nil\n"},
    {"a.s",
     "p 0x10\np -0X1000001\np #xff\np 0b101\np #o17\np 010\np 16777217.\np 1_000\np '7\np 1e3\n"
     "p 0x3fffffffffffffff\np -4611686018427387904\ngoto 0x10",
     "= 16\n|= -16777217\n|= 255\n|= 5\n|= 15\n|= 10\n|= 16777217\n|= 1000\n|= 7\n|= 1000.0\n|"
     "= 4611686018427387903\n|= -4611686018427387904\n|cycle 16:"},
    {"a.s",
     "p 16777217 == 16777216.0\np 16777216.0 < 16777217\np 16777216 == 16777216.0\n"
     "p 9007199254740993 > 9007199254740992.0\np 9007199254740993 > 9007199254740992",
     "= nil\n|= t\n|= t\n|= t\n|= t\n"},
    {"f.lisp", "b fact if n == 1\nc\nbt\nstack\nup 2\np n\ninfo locals\nd\nfinish",
     "#0  fact (n=1) at f.lisp:5\n#1  fact (n=2) at f.lisp:7\n#2  fact (n=3)|main|fact |n |"
     "(1 2 3)|n = 3\n|= 3\n|On top of the stack: 6"},
    {"f.lisp",
     "b square if head > 1\nc\np head\nstack\ninfo anchors\np (level rest)\nc\np head\nd\n"
     "b trap type\nc\nrs\np head",
     "square (|head = 2|anchored at level 1|level 1 holds (1 2 3)|= 1\n|head = 3|14\n"
     "Breakpoint 2.\nTrap: wrong type|f.lisp:3|head = oops"},
    {"f.lisp", "b 10\nc\np (length items)\nc\np (car items)\nc\np (cdr items)\nrc\nrc\np total",
     "= 3\n|= 2\n|= nil\n|total = 0"},
    {"f.lisp",
     "set pagination off\nb fact\nb 5\nb square\nc\nb +2\nclear fact\nb 10\nb 11\ndis 3-4\n"
     "delete breakpoints 5-9\ni b\nd breakpoints\ni b",
     "4: fact at f.lisp:7|Deleted breakpoint 1.\nDeleted breakpoint 2.\n|What\n3    break  no|"
     "4    break  no         0  fact at f.lisp:7\nThere are no"},
    {"f.lisp", "b fact if n == 1\nc\nbt full 2\necho a\nbt -1\ninfo stack 1\nup\necho b\ni frame",
     "#0  fact (n=1) at f.lisp:5\n        n, m = 1\n#1  fact|(2 more;|a\n#3  main|#0  fact|"
     "(3 more;|b\n#1  fact (n=2)"},
    {"f.lisp", "list 2,3\necho a\nlist ,1\necho b\nl 13, 99\nb cycle 1,000",
     "2    (let*|(* a b)))\na\n      1  (defun square (x)\nb\n     13|15  |cycle 1000\n"},
    {"a.s", "p/x 255\np /t -5\nprint/o 8\nt 7\ni r\ni display\ndisplay $depth\ni display",
     "255 = 0xff\n-5 = -101\n8 = 010\n|clock|  7\n|dstack.depth|no displays|1: $depth\n"},
    {"./f.lisp", "b ./f.lisp:7\nb /any/folder/f.lisp:3\nb f.lisp:squares\nl ./f.lisp:2",
     "1: fact at f.lisp:7|2: square at f.lisp:3|3: squares at f.lisp:9|(defun square"},
    {"f.lisp -O0", "b square if x == 3\nc\nbt", "#0  square (x=3) at f.lisp:2\n#1  squares"},
    {"busy.lisp", "input < input\neof\ngoto end\np $0\np (vref $2 17)\np (length $1)",
     "78\n1380000000000000000000\n|#<table 11>|12 => (12)|= c\n|= 20\n"},
    {"busy.lisp", "input 2\ninput 5\nc", "3\n20000000000000000000\n"},
    {"busy.lisp", "run < input\ngoto 0\nc\necho once",
     "78\n|cycle 0: before the first instruction\n"
     "The program halted"},
    {"f.lisp", "b square if x == 3\nc\np a", "inlined in squares|a = 3"},
    {"auto.lisp --auto", "b walk\nc\nn\nn\np thing", "walk (things|auto.lisp:3|thing = p"},
    {"auto.lisp --auto -O0", "b walk\nc\np things\nc\np things",
     "walk (|auto.lisp:2|things = (p q)|things = (r)"},
};

static Outcome converse(const char *program, const char *commands) {
    char script[WHY_SIZE];
    write_file("script", commands);
    snprintf(script, sizeof script, "\"$0\" debug %s --batch -x script", program);
    return SHELL(script);
}

static void every_dialogue_goes_as_written(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof dialogues / sizeof *dialogues; i++) {
        Outcome outcome = converse(dialogues[i].program, dialogues[i].commands);
        char *parts = strdup(dialogues[i].parts);
        const char *at = outcome.out;
        for (char *rest = parts, *part = NULL; (part = strsep(&rest, "|"));) {
            assert_contains(at, part);
            at = strstr(at, part) + strlen(part);
        }
        free(parts);
        assert_outcome(outcome, 0, NULL, NULL);
    }
}

/* The compiler moves long arms into routines of their own, which must not show. */
static void a_function_in_pieces_is_one_function(void **state) {
    (void)state;
    Buffer text = {0};
    buffer_add_text(&text, "(defun pick (n) (declare (%free))\n(cond ((< n 0) 0)\n");
    for (int arm = 0; arm < 4; arm++) {
        buffer_format(&text, "((= n %d) (cons (pick (1- n))\n(list", arm);
        for (int item = 0; item < 20; item++) {
            buffer_format(&text, " (+ n %d)", item);
        }
        buffer_add_text(&text, ")))\n");
    }
    buffer_add_text(&text, "(t nil)))\n(length (pick 3))\n");
    write_file("pieces.lisp", text.bytes);
    buffer_free(&text);
    Outcome outcome = converse("pieces.lisp", "disas pick\nb pick\nc 3\nassert n == 1\nbt\nd\n"
                                              "until 6\nfinish\nbt");
    assert_contains(outcome.out, "its piece at");
    assert_contains(outcome.out, "\n#2  pick (n=3) at pieces.lisp:9\n#3  main");
    assert_contains(outcome.out, "\n#1  pick (n=3) at pieces.lisp:9\n#2  main");
    assert_outcome(outcome, 0, NULL, NULL);
}

static void mistakes_fail_and_say_why(void **state) {
    (void)state;
    static const char *const mistakes[][2] = {
        {"\nbrake", "script:2: error: there is no command `brake`"},
        {"re", "ambiguous: reverse-continue"},
        {"b fcat", "did you mean `fact`?"},
        {"b 99", "no code at or after line 99"},
        {"b no.lisp:1", "no file `no.lisp`"},
        {"b /folder/elf.lisp:1", "no file `/folder/elf.lisp`"},
        {"b no.lisp:fact", "no function `no.lisp:fact`"},
        {"b trap nonsense", "the kinds are: type"},
        {"b *0", "no instruction begins"},
        {"b fact if", "an operand is missing"},
        {"p totl", "did you mean `total`?"},
        {"p n", "not on the stack here"},
        {"p (+ 1", "an operand is missing"},
        {"p 1 2", "an operator is missing"},
        {"assert 16777216 == 0x1000001", "this is false"},
        {"p 0x4000000000000000", "at most 63 bits"},
        {"p 99999999999999999999", "at most 63 bits"},
        {"p 0x1p3", "numbers are written as"},
        {"p 0x1.8", "numbers are written as"},
        {"p 1e-50", "between 1e-45 and 3.4e38"},
        {"p 1e50", "between 1e-45 and 3.4e38"},
        {"x/4x 0", "`/4x` are not supported here: `x CELL` shows one cell"},
        {"display/x 1", "`/x` are not supported"},
        {"disassemble /m fact", "`/m` are not supported"},
        {"p (fact 3)", "calling `fact` is not supported"},
        {"p 1 + (list 1)", "it can use only: or and = eq"},
        {"b 5 if fact(3) > 1", "calling `fact` is not supported"},
        {"p (fact)", "`fact` is a function"},
        {"p car(items)", "(car ...)"},
        {"call fact(3)", "`call` is not supported"},
        {"p $pc", "$cycle and $depth"},
        {"p items[0]", "(vref VECTOR INDEX)"},
        {"p \"text\"", "only constants are numbers and symbols"},
        {"p '(1 2)", "a quoted list is not supported"},
        {"p 1 << 2", "`<<` is not supported: the operators are"},
        {"p 5 & 3", "`&` is not supported"},
        {"p 1 / 0", "divides by zero"},
        {"p (car 1)", "`car` needs a list, not 1"},
        {"watch 1 + 1", "points to no cell"},
        {"delete 4", "no breakpoint `4`"},
        {"b 5\ndelete 0,1", "no breakpoint `0,1`"},
        {"delete 2-4", "no breakpoints `2-4`"},
        {"clear fact", "no breakpoint is there"},
        {"b +1", "at no line just now"},
        {"list 3,2", "before the first"},
        {"p/q 1", "the formats are"},
        {"p/x nil", "needs an integer"},
        {"set var n = 1", "watched but not changed"},
        {"goto", "usage: goto CYCLE"},
        {"tick 99999999999999999999", "not a whole number"},
        {"c\nc", "the program has trapped"},
        {"assert 1 > 2", "this is false"},
        {"source script", "nested more than 8 deep"},
        {"save no/such", "cannot write no/such"},
        {"\033[2J", "no command"},
    };
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++) {
        Outcome outcome = converse("f.lisp", mistakes[i][0]);
        assert_null(strchr(outcome.err, '\033'));
        assert_outcome(outcome, 1, NULL, mistakes[i][1]);
    }
}

static void commands_come_from_anywhere_in_order(void **state) {
    (void)state;
    write_file("windows", "\xef\xbb\xbf# a comment\r\nECHO\xc2\xa0two\r\nbad\r\necho never");
    assert_outcome(
        RONDO("debug", "a.s", "--batch", "-ex", "echo one", "-x", "windows", "-ex", "echo three"),
        1, "one\ntwo\nthree\n", "windows:3: error");
    assert_outcome(SHELL("echo 'echo two' | \"$0\" debug a.s -ex 'echo one'"), 0, "one\ntwo\n",
                   NULL);
    assert_outcome(
        SHELL("printf 'tick 2\\n\\n\\ni cycle\\n\\n' | \"$0\" debug a.s | grep '^cycle [0-9]*$'"),
        0, "cycle 6\n", NULL);
    assert_outcome(SHELL("\"$0\" debug busy.lisp --batch -ex c <input | head -n 1"), 0, "78\n",
                   NULL);
}

static void run_takes_a_new_file_as_the_whole_input(void **state) {
    (void)state;
    write_file("first.lisp", "(print (read-char))\n(read-char)\n");
    write_file("one", "ab");
    write_file("two", "c\n");
    Outcome outcome = converse("first.lisp", "run < one\nrun < two\nrun < one\ngoto 0\nrun");
    const char *at = outcome.out;
    static const char *const parts[] = {"#\\a", "#\\b", "#\\c", "#\\Newline",
                                        "#\\a", "#\\b", "#\\b"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        assert_contains(at, parts[i]);
        at = strstr(at, parts[i]) + 1;
    }
    assert_outcome(outcome, 0, NULL, NULL);
}

/* The program's first output shows that the debugger has loaded it. */
static Outcome edit_between(const char *before, const char *edited, const char *after) {
    write_file("edit.s", ".include \"part.s\"\nmain: ['10 '0 port!\n '1 part]\n");
    write_file("part.s", "part: ['2 +]\ngone: []\n");
    write_file("edited", edited);
    write_file("before", before);
    write_file("after", after);
    return SHELL("rm -f seen; { cat before; until [ -s seen ]; do sleep 0.01; done\n"
                 "cp edited part.s; cat after; } | \"$0\" debug edit.s >seen; status=$?\n"
                 "cat seen; exit $status");
}

static void run_loads_an_edited_program_again(void **state) {
    (void)state;
    Outcome outcome = edit_between("b *2\nb part if $0 == 1\ndisable 1\ndisplay $depth\nrun\n",
                                   "part: ['40 +]\n", "run\nc\nb 3\n");
    const char *again = strstr(outcome.out, "The program has changed, and has been loaded again.");
    assert_non_null(again);
    assert_contains(again, "is deleted: code and cells may have moved");
    assert_contains(again, "Breakpoint 2.\n");
    assert_contains(again, "1: $depth = 1");
    assert_contains(again, "leaving:\n41\nBreakpoint 3");
    assert_outcome(outcome, 0, NULL, NULL);

    outcome = edit_between("run\n", "part: ['2 +]\ngone: []\n", "run\n");
    assert_null(strstr(outcome.out, "loaded again"));
    assert_outcome(outcome, 0, NULL, NULL);
    outcome = edit_between("run\n", "part: [nonesuch]\n", "run\n");
    assert_contains(outcome.err, "part.s:1:8: error");
    assert_outcome(outcome, 1, NULL, "cannot be loaded again");
}

static void an_interrupt_stops_a_run(void **state) {
    (void)state;
    write_file("spin.s", "spin: [spin] main: ['10 '0 port! spin]");
    assert_outcome(
        SHELL("set -m; mkfifo out; \"$0\" debug spin.s --batch -ex c -ex 'echo no' >out &\n"
              "{ read -r; kill -INT $!; cut -c1-5; } <out >seen; wait $!; echo $?\n"
              "head -n 2 seen; ! grep -x no seen"),
        0, "130\nInter\ncycle\n", NULL);
}

static void add_cell(Buffer *table, const char *text) {
    for (; *text; text++) {
        buffer_format(table, *text == '|' ? "\\%c" : "%c", *text);
    }
}

static void the_manual_lists_every_command(void **state) {
    (void)state;
    Buffer table = {0};
    buffer_add_text(&table, "| command | also | what it does |\n| --- | --- | --- |\n");
    for (const DebugCommand *command = debug_commands; command->name; command++) {
        assert_ptr_equal(command_named_by(command->name), command);
        buffer_format(&table, "| `%s%s", command->name, *command->arguments ? " " : "");
        add_cell(&table, command->arguments);
        buffer_format(&table, "` | %s | %s |\n", command->short_names, command->summary);
    }
    for (const InfoTopic *topic = info_topics; topic->name; topic++) {
        buffer_format(&table, "| `info %s%s%s` |  | %s |\n", topic->name,
                      *topic->arguments ? " " : "", topic->arguments, topic->summary);
    }
    assert_generated("docs/debugger.md", "commands", table.bytes);
    buffer_free(&table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_dialogue_goes_as_written),
        cmocka_unit_test(a_function_in_pieces_is_one_function),
        cmocka_unit_test(mistakes_fail_and_say_why),
        cmocka_unit_test(commands_come_from_anywhere_in_order),
        cmocka_unit_test(run_takes_a_new_file_as_the_whole_input),
        cmocka_unit_test(run_loads_an_edited_program_again),
        cmocka_unit_test(an_interrupt_stops_a_run),
        cmocka_unit_test(the_manual_lists_every_command),
    };
    return cmocka_run_group_tests(tests, write_programs, scratch_leave);
}
