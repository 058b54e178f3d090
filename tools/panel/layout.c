#include "tools/panel/layout.h"

enum { MARGIN = 8, GAP = 6, GARBAGE_HEIGHT = 82 };

/* The least that is roomy. */
enum { ROOMY_WIDTH = 1120, ROOMY_WIDTH_WITHOUT_SOURCE = 930, ROOMY_HEIGHT = 590 };

static const char *const views[VIEW_COUNT][2] = {
#define X(identifier, name, meaning) {name, meaning},
    VIEWS(X)
#undef X
};

const char *view_name(View view) {
    return views[view][0];
}

const char *view_meaning(View view) {
    return views[view][1];
}

bool layout_has_view(const Layout *layout, View view) {
    return layout->tight || (view != VIEW_CODE && view != VIEW_HEAP);
}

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

static Box take_bottom(Box *room, double height) {
    Box box = cut_bottom(room, height);
    cut_bottom(room, GAP);
    return box;
}

/* The views that are one pane. */
static void give_to_view(Layout *layout, Box room) {
    Box *panes[VIEW_COUNT] = {[VIEW_STACKS] = &layout->stack,
                              [VIEW_CACHES] = &layout->caches,
                              [VIEW_STATISTICS] = &layout->statistics,
                              [VIEW_MACHINE] = &layout->machine};
    *panes[layout->view] = room;
}

static void lay_out_roomy(Layout *layout, Box room, bool has_source) {
    double height = room.height;
    Box code = take_left(&room, room.width * (has_source ? 0.385 : 0.26));
    Box *second = layout->view == VIEW_STACKS ? &layout->instructions : &layout->console;
    if (has_source) {
        layout->source = take_top(&code, height * 0.44);
        layout->assembly = take_left(&code, code.width * 0.45);
    } else {
        layout->assembly = take_top(&code, height * 0.46);
    }
    *second = code;
    if (layout->view != VIEW_STACKS) {
        give_to_view(layout, room);
        return;
    }
    layout->stack = take_left(&room, room.width * 0.615);
    layout->anchors = take_top(&room, most(height * 0.19, 78));
    layout->garbage = take_top(&room, GARBAGE_HEIGHT);
    layout->console = take_bottom(&room, most(height * 0.22, 92));
    layout->value = room;
}

static void lay_out_tight(Layout *layout, Box room, bool has_source) {
    Box code = take_left(&room, room.width * (has_source ? 0.41 : 0.32));
    layout->console = take_bottom(&code, most(code.height * 0.28, 84));
    *(has_source ? &layout->source : &layout->assembly) = code;
    if (layout->view == VIEW_CODE) {
        layout->assembly = has_source ? take_left(&room, room.width * 0.45) : code;
        layout->instructions = room;
    } else if (layout->view == VIEW_HEAP) {
        Box top = take_top(&room, most(room.height * 0.28, GARBAGE_HEIGHT));
        layout->anchors = take_left(&top, top.width / 2);
        layout->garbage = top;
        layout->value = room;
    } else {
        give_to_view(layout, room);
    }
}

Layout layout_for(Box bounds, View view, bool has_source) {
    Layout layout = {.tight =
                         bounds.height < ROOMY_HEIGHT ||
                         bounds.width < (has_source ? ROOMY_WIDTH : ROOMY_WIDTH_WITHOUT_SOURCE)};
    layout.view = layout_has_view(&layout, view) ? view : VIEW_STACKS;
    bool low = bounds.height < ROOMY_HEIGHT;
    Box room = box_inset(bounds, MARGIN, GAP);
    layout.menu = take_top(&room, low ? 22 : 25);
    layout.toolbar = take_top(&room, low ? 24 : 28);
    layout.body = room;
    layout.narration = take_top(&room, 35);
    layout.timeline = take_bottom(&room, low ? 50 : 64);
    (layout.tight ? lay_out_tight : lay_out_roomy)(&layout, room, has_source);
    return layout;
}
