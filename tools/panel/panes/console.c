/* What the program has printed by this cycle, its results once it halts, and the line being typed.
 */
#include "tools/inspect/print.h"
#include "tools/panel/marks.h"
#include "tools/panel/panes/panes.h"
#include "tools/panel/panes/widgets.h"

enum { TAIL_BYTES = 4096, RESULTS_MAX = 16, RESULT_SIZE = 160, ROW = 15 };

/* Lines of input that the program has read stand where they were typed. */
static void add_transcript(Buffer *text, const Panel *panel) {
    Transcript transcript = debugger_transcript(panel->subject.debugger);
    size_t start = transcript.size > TAIL_BYTES ? transcript.size - TAIL_BYTES : 0;
    const Echo *echo = panel->echoes;
    for (size_t at = start; at <= transcript.size; at++) {
        uint64_t written = transcript.dropped + at;
        for (; echo < panel->echoes + panel->echo_count && echo->written <= written; echo++) {
            if (echo->written == written && echo->read < transcript.read) {
                buffer_add_text(text, echo->text);
            }
        }
        if (at < transcript.size) {
            buffer_add(text, transcript.bytes[at] == '\0' ? "\1" : &transcript.bytes[at], 1);
        }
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
    bool typing = panel_entry(panel) == ENTRY_CONSOLE;
    Box room = screen_pane(screen, panel->layout.console, "Console",
                           typing ? "type, then press Enter" : "");
    screen_target(screen, panel->layout.console, ACTION_TYPE, FIRST_KEY);
    screen_hint(screen, panel->layout.console,
                "What the program has printed by this cycle, and at the end its results.\n"
                "Click, or press i, to type its input.");
    if (typing) {
        draw_field(screen, cut_bottom(&room, ROW + 4), panel->input);
    }
    Buffer text = {0};
    add_transcript(&text, panel);
    size_t printed = text.length;
    add_results(&text, panel_machine(panel));
    if (text.length == 0) {
        screen_text(screen, room, centred(FONT_SMALL, COLOUR_FAINT), "Nothing printed yet.");
    } else {
        draw_rows(panel, room, text.bytes, text.bytes + printed);
    }
    buffer_free(&text);
}
