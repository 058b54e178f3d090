/* The target that takes debugger commands, as if from a pipe. They are also in the file `script`.
 */
#include "tests/fuzz/promises.h"
#include "tools/debugger/terminal/terminal.h"
#include "tools/load/load.h"

#include <stdlib.h>

enum { WHY_SIZE = 256 };

/* It comes to an end, so every motion does. */
static const char program[] =
    "(defconstant primes (list 2 3 5))\n"
    "(defun total (items sum)\n"
    "  (if-null items (progn (kill items) sum)\n"
    "    (dlet* (((head . tail) items))\n"
    "      (total tail (+ head sum)))))\n"
    "(defun fact^ (n^)\n"
    "  (if-zerop n^ (1+ n^)\n"
    "    (let* ((n m (dup n^))) (* n (fact^ (1- m))))))\n"
    "(defun adder (n) (lambda (x) (+ x n)))\n"
    "(defun work (v f)\n"
    "  (let* ((x v (vref v 1))\n"
    "         (a b (dup (list x 4))))\n"
    "    (vset v 0 (cons (funcall f (total a 0)) b))))\n"
    "(work (vector 'a^ (fact^ 4) #\"s\\x9b;\" (forever 1) (%op port@ 1))\n"
    "      (adder (total primes 0)))\n";

/* Compiled once, since that takes far longer than most commands. Each ^ then becomes an escape
 * character, which no source may hold but an image may. */
static const Image *subject(void) {
    static Image image;
    if (!image.code) {
        LoadRequest request = {&(LoadInput){"subject^.lisp", program, 0}, 1, .unoptimized = true};
        demand(load_program(&request, &image, stderr, NULL), "the subject compiles");
        for (char *mark = image.strings; mark < image.strings + image.strings_size; mark++) {
            *mark = (char)(*mark == '^' ? '\x1b' : *mark);
        }
    }
    return &image;
}

bool fuzz_debugger(Input input) {
    char why[WHY_SIZE] = "";
    uint64_t hash = input_hash(input);
    Config config = small_machine_of(hash);
    Debugger *debugger = debugger_create(subject(), &config, why, sizeof why);
    FILE *script = fopen("script", "w+");
    demand(debugger && script, "a session can begin: %s", why);
    fwrite(input.size ? input.bytes : "", 1, input.size, script);
    rewind(script);
    Capture out = capture_open();
    Capture err = capture_open();
    debugger_set_engine(debugger, hash % 2 ? ENGINE_FAST : ENGINE_CLOCK);
    TerminalResult result = terminal_run(
        debugger, &(TerminalOptions){.in = script, .out = out.stream, .err = err.stream});
    bool overflowed = ferror(out.stream);
    capture_close_plain(&out);
    bool explained = capture_close_plain(&err);
    demand(result != TERMINAL_FAILED || explained || overflowed, "a failure has a message");
    fclose(script);
    debugger_destroy(debugger);
    return result == TERMINAL_DONE;
}
