#include "tests/compiler/c/native.h"

#include "asm/base/buffer.h"

Outcome native_run(Native native) {
    static const char script[] =
        "set -e; folder=$(mktemp -d); trap 'rm -r \"$folder\"' EXIT; cd \"$folder\"\n"
        "cat >test.lisp; \"$0\" build test.lisp --emit c -o test.c $1\n"
        "[[ -z $3 ]] || cat \"$3\" >>test.c\n"
        "cc -std=c11 -Wall -Wextra -Werror -Wno-infinite-recursion ${3:+-Dmain=plain_main} $2 "
        "test.c -lm\n"
        "printf %s \"$4\" | ./a.out";
    Buffer flags = {0};
    buffer_format(&flags, "%s %s", native.automatic ? "--auto" : "",
                  native.unoptimized ? "-O0" : "");
    Outcome outcome = run_command(
        native.text,
        (const char *const[]){"bash", "-c", script, RONDO_BINARY, buffer_text(&flags),
                              native.options ? native.options : "",
                              native.audited ? RONDO_SOURCE_DIR "/tests/compiler/c/audit.h" : "",
                              native.input ? native.input : "", NULL});
    buffer_free(&flags);
    return outcome;
}
