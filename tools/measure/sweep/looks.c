#include "tools/measure/sweep/looks.h"

#include <math.h>
#include <stdio.h>

/* Okabe and Ito's colours, which colour-blind readers can tell apart, less the yellow. */
static const LookColour colours[] = {{"#0072b2"}, {"#e69f00"}, {"#009e73"}, {"#d55e00"},
                                     {"#56b4e9"}, {"#cc79a7"}, {"#333333"}};

static const struct {
    const char *dashes;
    const char *marker;
} styles[] = {{"none", "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0 -6 0"},
              {"6 3", "m-3 -3h6v6h-6z"},
              {"2 3", "m0 -4l4 7h-8z"},
              {"8 2 2 2", "m0 -5l4 5l-4 5l-4 -5z"},
              {"14 4", "m0 4l4 -7h-8z"},
              {"2 2 2 7", "m-1 -5h2v4h4v2h-4v4h-2v-4h-4v-2h4z"},
              {"8 2 2 2 2 2", "m-4 -4h8l-8 8h8z"}};

enum {
    COLOUR_COUNT = sizeof colours / sizeof *colours,
    STYLE_COUNT = sizeof styles / sizeof *styles
};

/* Past the table, each hue is a golden angle on from the last, so that neighbours differ most. */
LookColour look_colour(size_t index) {
    if (index < COLOUR_COUNT) {
        return colours[index];
    }
    unsigned char channels[3];
    for (int i = 0; i < 3; i++) {
        double turns = (double)index * (3 - sqrt(5)) / 2 + i / 3.0;
        channels[i] = (unsigned char)(120 + 100 * cos(2 * M_PI * turns));
    }
    LookColour colour;
    snprintf(colour.text, sizeof colour.text, "#%02x%02x%02x", channels[0], channels[1],
             channels[2]);
    return colour;
}

/* A family shares a colour, if there are styles and colours enough. Otherwise the style changes
 * when the colours come round again, and there are new colours when the styles do. */
Look look_of_line(size_t line, size_t count, size_t family_size) {
    size_t colour = line % COLOUR_COUNT + line / COLOUR_COUNT / STYLE_COUNT * COLOUR_COUNT;
    size_t style = line / COLOUR_COUNT % STYLE_COUNT;
    if (family_size <= STYLE_COUNT && count > family_size && count <= family_size * COLOUR_COUNT) {
        colour = line / family_size;
        style = line % family_size;
    }
    return (Look){look_colour(colour), styles[style].dashes, styles[style].marker};
}
