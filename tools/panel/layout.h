/* Where the panes go. */
#ifndef RONDO_TOOLS_PANEL_LAYOUT_H
#define RONDO_TOOLS_PANEL_LAYOUT_H

#include "tools/panel/draw/geometry.h"

/* The least room, in points. A smaller window is drawn at a smaller scale. */
enum { LAYOUT_WIDTH = 1280, LAYOUT_HEIGHT = 720 };

typedef struct {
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
    Box timeline;
} Layout;

Layout layout_for(Box bounds);

#endif
