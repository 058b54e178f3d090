/* Colours for Lisp and assembly source, which share their words, strings and comments. */
#ifndef RONDO_TOOLS_PANEL_PANES_COLOURING_H
#define RONDO_TOOLS_PANEL_PANES_COLOURING_H

#include "tools/panel/draw/theme.h"

#define COLOUR_COMMENT COLOUR_FAINT
#define COLOUR_LITERAL COLOUR_RING
#define COLOUR_DEFINED COLOUR_ANCHOR
#define COLOUR_BRACKET COLOUR_QUIET

/* What a line leaves open for the next. A zeroed one is for the first line. */
typedef struct {
    bool in_string;
    unsigned comment_depth; /* of #| |# */
} Colouring;

/* Reads the line up to its '\n', gives a colour to each of its first `capacity` bytes, and returns
 * where its `;` comment begins, or else its end. */
const char *colour_line(Colouring *state, const char *line, Colour *colours, size_t capacity);

#endif
