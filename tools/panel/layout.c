#include "tools/panel/layout.h"

enum { MARGIN = 8, GAP = 6 };

static Box take_top(Box *room, double height) {
    Box box = cut_top(room, height);
    cut_top(room, GAP);
    return box;
}

static Box take_left(Box *room, double width) {
    Box box = cut_left(room, width);
    cut_left(room, GAP);
    return box;
}

Layout layout_for(Box bounds) {
    Layout layout;
    Box room = box_inset(bounds, MARGIN, MARGIN);
    layout.toolbar = take_top(&room, 30);
    layout.body = room;
    layout.narration = take_top(&room, 36);
    layout.timeline = cut_bottom(&room, 70);
    cut_bottom(&room, GAP);

    double width = room.width;
    double height = room.height;
    Box code = take_left(&room, width * 0.385);
    layout.source = take_top(&code, height * 0.42);
    layout.assembly = take_left(&code, code.width * 0.43);
    layout.instructions = code;

    layout.stack = take_left(&room, width * 0.38);

    layout.anchors = take_top(&room, height * 0.215);
    layout.garbage = take_top(&room, 82);
    layout.console = cut_bottom(&room, height * 0.2);
    cut_bottom(&room, GAP);
    layout.value = room;
    return layout;
}
