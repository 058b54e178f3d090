/* The sheet that lists the keys and introduces the machine. */
#include "tools/panel/panes/panes.h"
#include "tools/panel/panes/widgets.h"

enum { KEY_ROW = 22, KEYS_WIDTH = 96, HEADING = 34, COLUMN_WIDTH = 310, AIRY_KEY_ROW = 30 };

typedef struct {
    const char *title;
    const char *text;
    int control; /* the only value of that key for which it holds, or -1 */
} Lesson;

static const Lesson primer[] = {
    {"Values move; they are not copied",
     "Each tile on the data stack is one value. An instruction uses up the tiles on top. Only dup "
     "makes a copy, and only drop throws one away.",
     -1},
    {"The stack rotates",
     "There are no variables to address. The top tile is $0, and roll3 brings the third, $2, to "
     "the top, in one clock as far as the permutation unit reaches. The threads show where each "
     "tile has been.",
     -1},
    {"Code is a stack too",
     "There is no program counter. A call drops a whole routine onto the instruction stack, and "
     "each instruction shifts out as it runs. A loop goes round a ring and fetches nothing.",
     CONTROL_ISTACK},
    {"A program counter",
     "This machine runs code in the usual way. The counter holds the next instruction's address, a "
     "call saves a return address, and a return or a jump costs a clock.",
     CONTROL_PC},
    {"Anchors save counting",
     "Each cell counts the pointers to it. While an anchor holds a structure, pointers into it are "
     "copied and dropped with no counting at all.",
     -1},
    {"Garbage waits",
     "A dead object goes on the garbage stack whole. Its parts are released only when its cell is "
     "used again, so no drop ever takes long.",
     -1},
    {"With the mouse",
     "Point at anything for detail. Click a tile to see its cells, or a line of code to break "
     "there. Drag the timeline.",
     -1}};

static void draw_lesson(Screen *screen, Flow *flow, const Lesson *lesson) {
    double height =
        screen_paragraph_height(screen, flow_column_width(flow), FONT_BODY, lesson->text);
    Box box;
    if (flow_place(flow, KEY_ROW + height + 10, &box)) {
        screen_text(screen, cut_top(&box, KEY_ROW), at_left(FONT_TITLE, COLOUR_NOW), lesson->title);
        screen_paragraph(screen, box, at_left(FONT_BODY, COLOUR_QUIET), lesson->text);
    }
}

static void draw_binding(Screen *screen, Box row, const KeyBinding *binding) {
    Box keys = cut_left(&row, KEYS_WIDTH);
    for (const char *key = binding->written; *key != '\0';) {
        size_t length = strcspn(key, " ");
        double width = fonts_width(screen->fonts, FONT_CODE, key, length) + 12;
        Box cap = box_inset(cut_left(&keys, width + 4), 2, 2);
        canvas_box(&screen->canvas, cap, 4, colour_mix(COLOUR_RAISED, COLOUR_LINE, 0.6));
        screen_print(screen, cap, centred(FONT_CODE, COLOUR_TEXT), "%.*s", (int)length, key);
        key += length + (key[length] == ' ');
    }
    screen_text(screen, row, shrinking(at_left(FONT_BODY, COLOUR_QUIET)), binding->meaning);
}

void draw_help(Panel *panel) {
    Screen *screen = &panel->screen;
    Box room = draw_sheet(panel, 1210, 560);
    Box heading = cut_top(&room, HEADING);
    screen_text(screen, heading, at_left(FONT_HEADING, COLOUR_TEXT), "The keys, and the machine");
    Flow flow = flow_begin(&panel->help_pages, room, COLUMN_WIDTH);
    double height = flow.columns > 2 ? AIRY_KEY_ROW : KEY_ROW;
    for (int action = 0; action < KEYED_ACTION_COUNT; action++) {
        Box row;
        if (action == ACTION_VIEW && flow.columns > 2) { /* those before it move the machine */
            flow_reserve(&flow, room.height);
        }
        if (panel_offers(panel, (Action)action) && flow_place(&flow, height, &row)) {
            draw_binding(screen, cut_top(&row, KEY_ROW), &key_bindings[action]);
        }
    }
    flow_reserve(&flow, room.height);
    const Config *config =
        panel_has_machine(panel) ? &panel_machine(panel)->config : &panel->subject.config;
    for (size_t i = 0; i < sizeof primer / sizeof primer[0]; i++) {
        if (primer[i].control < 0 || primer[i].control == (int)config->control) {
            draw_lesson(screen, &flow, &primer[i]);
        }
    }
    flow_end(screen, &flow, heading);
}
