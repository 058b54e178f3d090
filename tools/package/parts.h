/* The parts of the man page and the completion scripts that come from the tables of commands,
 * options and keys. A line of a template that ends in "generated: NAME" gives way to that part. */
#ifndef RONDO_TOOLS_PACKAGE_PARTS_H
#define RONDO_TOOLS_PACKAGE_PARTS_H

#include <stdio.h>

#define PARTS(X)                                                                                   \
    X(manual_synopsis)                                                                             \
    X(manual_commands)                                                                             \
    X(manual_options)                                                                              \
    X(manual_keys)                                                                                 \
    X(manual_presets)                                                                              \
    X(manual_examples)                                                                             \
    X(bash_commands)                                                                               \
    X(bash_values)                                                                                 \
    X(zsh_commands)                                                                                \
    X(zsh_options)                                                                                 \
    X(fish_commands)                                                                               \
    X(fish_options)

#define X(name) void write_##name(FILE *out);
PARTS(X)
#undef X

#endif
