/* How the series of a chart are told apart, in the terms of SVG. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_LOOKS_H
#define RONDO_TOOLS_MEASURE_SWEEP_LOOKS_H

#include <stddef.h>

/* More lines than this still differ, but by too little to go by a legend alone. */
enum { LOOKS_AT_A_GLANCE = 21 };

typedef struct {
    char text[sizeof "#rrggbb"];
} LookColour;

typedef struct {
    LookColour colour;
    const char *dashes;
    const char *marker; /* a path, from its middle */
} Look;

LookColour look_colour(size_t index);

/* For one of `count` lines, of which each `family_size` in a row are variants of one thing. */
Look look_of_line(size_t line, size_t count, size_t family_size);

#endif
