/* What the program has printed by this cycle, its results once it halts, and the line being typed.
 */
#include "tools/inspect/print.h"
#include "tools/panel/marks.h"
#include "tools/panel/panes/panes.h"

enum { TAIL_BYTES = 4096, RESULTS_MAX = 16, RESULT_SIZE = 160, ROW = 15 };

static void add_transcript(Buffer *text, Transcript transcript) {
    size_t start = transcript.size > TAIL_BYTES ? transcript.size - TAIL_BYTES : 0;
    for (size_t at = start; at < transcript.size; at++) {
        buffer_add(text, transcript.bytes[at] == '\0' ? "\1" : &transcript.bytes[at], 1);
    }
    if (text->length > 0 && text->bytes[text->length - 1] != '\n') {
        buffer_add_byte(text, '\n');
    }
}

static void add_results(Buffer *text, const Machine *machine) {
    uint32_t depth = machine->state.status == MACHINE_HALTED ? machine->state.dstack.depth : 0;
    for (uint32_t index = depth > RESULTS_MAX ? depth - RESULTS_MAX : 0; index < depth; index++) {
        char value[RESULT_SIZE];
        buffer_format(text, "⇒ %s\n",
                      print_word_briefly(value, sizeof value, machine, machine->dstack[index]));
    }
}

static void draw_entry(Panel *panel, Box row) {
    Screen *screen = &panel->screen;
    const char *tail = panel->typed;
    canvas_box(&screen->canvas, row, 4, COLOUR_RAISED);
    row = box_inset(row, 5, 0);
    while (screen_width(screen, FONT_CODE, tail) > row.width - 10) {
        do {
            tail++;
        } while (((unsigned char)*tail & 0xc0U) == 0x80);
    }
    screen_print(screen, row, at_left(FONT_CODE, COLOUR_ANCHOR), "%s_", tail);
}

static void draw_rows(Panel *panel, Box room, const char *text, const char *results) {
    Screen *screen = &panel->screen;
    long count = 0;
    for (const char *at = text; *at != '\0'; count++) {
        screen_break(screen, FONT_CODE, at, room.width, &at);
    }
    long rows = (long)(room.height / ROW);
    double last = most((double)(count - rows), 0);
    Scroll *scroll = &panel->console;
    scroll->top = (long)(scroll->held ? clamp((double)scroll->top, 0, last) : last);
    draw_scroll_bar(screen, room, scroll->top, rows, count);
    for (long row = 0; row < count && row < scroll->top + rows; row++) {
        const char *start = text;
        int length = (int)screen_break(screen, FONT_CODE, start, room.width, &text);
        if (row >= scroll->top) {
            screen_print(screen, cut_top(&room, ROW),
                         at_left(FONT_CODE, start < results ? COLOUR_TEXT : COLOUR_RING), "%.*s",
                         length, start);
        }
    }
}

void draw_console(Panel *panel) {
    Screen *screen = &panel->screen;
    bool typing = panel->entry == ENTRY_CONSOLE;
    Box room = screen_pane(screen, panel->layout.console, "Console",
                           typing ? "Enter sends, Ctrl-D ends, Esc leaves" : "");
    screen_target(screen, panel->layout.console, ACTION_TYPE, FIRST_KEY);
    screen_hint(screen, panel->layout.console,
                "What the program has printed by this cycle, and at the end its results.\n"
                "Click, or press i, to type its input.");
    if (typing) {
        draw_entry(panel, cut_bottom(&room, ROW + 3));
    }
    Buffer text = {0};
    add_transcript(&text, debugger_transcript(panel->subject.debugger));
    size_t printed = text.length;
    add_results(&text, panel_machine(panel));
    if (text.length == 0) {
        screen_text(screen, room, centred(FONT_SMALL, COLOUR_FAINT), "Nothing printed yet.");
    } else {
        draw_rows(panel, room, text.bytes, text.bytes + printed);
    }
    buffer_free(&text);
}
