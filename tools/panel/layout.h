/* Where the panes go. The code and the console keep to the left, and a view fills the rest.
 *
 *    roomy                                        tight: a small window, or large type
 *    | source        | data stack | anchors |     | source  | one of six views |
 *    | assem- | ins- |            | garbage |     |         |                  |
 *    | bly    | truc-|            | value   |     | console |                  |
 *    |        | tions|            | console |
 */
#ifndef RONDO_TOOLS_PANEL_LAYOUT_H
#define RONDO_TOOLS_PANEL_LAYOUT_H

#include "tools/panel/draw/geometry.h"

/* In points: the room that the panel is designed for, and the least in which it works. */
enum { LAYOUT_WIDTH = 1280, LAYOUT_HEIGHT = 720, LAYOUT_WIDTH_MIN = 720, LAYOUT_HEIGHT_MIN = 405 };

/* X(identifier, its tab, what it shows) */
#define VIEWS(X)                                                                                   \
    X(STACKS, "Stacks", "The data stack, and the values on it")                                    \
    X(CODE, "Code", "The routine that is running, and what is to run next")                        \
    X(HEAP, "Heap", "The anchors, the garbage stack and the cells of one value")                   \
    X(CACHES, "Caches", "The lines of both caches, with their hits and misses")                    \
    X(STATISTICS, "Statistics", "Cycles per instruction, stalls and every counter")                \
    X(MACHINE, "Machine", "Change the hardware, and compare the cycles")

typedef enum {
#define X(identifier, ...) VIEW_##identifier,
    VIEWS(X)
#undef X
        VIEW_COUNT
} View;

const char *view_name(View view);
const char *view_meaning(View view);

/* A pane that is not shown has an empty box. */
typedef struct {
    bool tight; /* then code and the heap are views of their own, and not part of the stacks' */
    View view;  /* the one that is shown */
    Box menu;
    Box toolbar;
    Box narration;
    Box body; /* all below the toolbar */
    Box source;
    Box assembly;
    Box instructions;
    Box stack;
    Box anchors;
    Box garbage;
    Box value;
    Box console;
    Box caches;
    Box statistics;
    Box machine;
    Box timeline;
} Layout;

Layout layout_for(Box bounds, View view, bool has_source);

bool layout_has_view(const Layout *layout, View view);

#endif
