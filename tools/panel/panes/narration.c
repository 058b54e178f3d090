/* The cycle, and one line on what its clock did. */
#include "tools/debugger/core/library.h"
#include "tools/inspect/flow.h"
#include "tools/inspect/trap_report.h"
#include "tools/panel/panes/panes.h"

#include <ctype.h>

typedef struct {
    char badge[32];
    Colour colour;
    Colour ink;
    char text[LINE_TEXT_SIZE + EXPLANATION_SIZE];
} Narration;

static Narration narrate(const char *badge, Colour colour, const char *first, const char *second) {
    Narration narration = {.colour = colour, .ink = COLOUR_ON_ACCENT};
    snprintf(narration.badge, sizeof narration.badge, "%s", badge);
    snprintf(narration.text, sizeof narration.text, "%s%s", first, second);
    narration.text[0] = (char)toupper((unsigned char)narration.text[0]);
    return narration;
}

static Narration narrate_stall(const Panel *panel, const char *where) {
    Stall stall = (Stall)panel_machine(panel)->state.sequencer.stall;
    /* The badge takes the place of the words that name the stall. */
    const char *text = panel->player.explanation;
    const char *rest = strstr(text, "): ") ? strstr(text, "): ") + 3 : text;
    Narration narration = narrate("", stall_colour(stall), where, rest);
    narration.ink = COLOUR_INK;
    snprintf(narration.badge, sizeof narration.badge, "stall: %s", stall_name(stall));
    return narration;
}

static Narration narrate_clock(const Panel *panel) {
    const Machine *machine = panel_machine(panel);
    if (machine->state.status == MACHINE_HALTED) {
        return narrate("halted", COLOUR_RING,
                       machine->config.control == CONTROL_PC
                           ? "The program has returned, so the run is over. "
                           : "The instruction stack is empty, so the run is over. ",
                       "What is left on the data stack is the result.");
    }
    if (panel->player.event.kind == EVENT_BREAKPOINT) {
        return narrate("breakpoint", COLOUR_ALARM,
                       "Stopped before the instruction marked ▸.  The last clock: ",
                       panel->player.explanation);
    }
    char where[96] = "";
    if (panel->player.caller != 0 && !player_shows_library(&panel->player)) {
        uint32_t origin = machine->state.sequencer.origin;
        snprintf(where, sizeof where, "In the library's %.60s: ",
                 debugger_is_start_up(panel->player.debugger, origin)
                     ? "start-up code"
                     : flow_function(machine->image, origin));
    }
    return machine->state.sequencer.stall == STALL_NONE
               ? narrate("executes", COLOUR_NOW, where, panel->player.explanation)
               : narrate_stall(panel, where);
}

static Narration narrate_value(const ConfigKey *key) {
    char range[128];
    char text[LINE_TEXT_SIZE];
    config_describe_range(key, range, sizeof range);
    snprintf(text, sizeof text, "`%s` takes %s. ", key->name, range);
    return narrate("set", COLOUR_QUIET, text, "Type a value and press Enter.");
}

static Narration narrate_panel(const Panel *panel) {
    const Machine *machine = panel_machine(panel);
    Entry entry = panel_entry(panel);
    if (panel->notice[0] != '\0') {
        return narrate("note", COLOUR_QUIET, panel->notice, "");
    }
    if (entry == ENTRY_CYCLE) {
        return narrate("go to", COLOUR_QUIET, "Type a cycle's number, then press Enter.", "");
    }
    if (entry == ENTRY_SETTINGS) {
        return narrate("set", COLOUR_QUIET, "Type settings, such as `dcache.size=256 rc=classic` ",
                       "or `preset=tiny`, and press Enter.");
    }
    if (entry == ENTRY_VALUE) {
        return narrate_value(&config_keys[panel->typed_key]);
    }
    if (panel->player.busy) {
        return narrate("running", COLOUR_QUIET, "Running at full speed. Space stops it.", "");
    }
    if (player_awaits_input(&panel->player)) {
        return narrate("input", COLOUR_ANCHOR, "The program is waiting for input. ",
                       entry == ENTRY_CONSOLE
                           ? "Enter sends a line, Ctrl-D ends the input, Esc stops typing."
                           : "Click the console, or press i, to type some.");
    }
    if (machine->state.status == MACHINE_TRAPPED) {
        char cause[EXPLANATION_SIZE];
        return narrate("trap", COLOUR_ALARM, trap_describe(cause, sizeof cause, machine),
                       ".  Step backwards to find the cause.");
    }
    if (machine->state.clock == 0) {
        return narrate("ready", COLOUR_QUIET, "Press Space to play, or ↓ to run one instruction. ",
                       "Point at anything to learn what it is; ? lists the keys.");
    }
    return narrate_clock(panel);
}

static void draw_cycle(Panel *panel, Box *room) {
    Screen *screen = &panel->screen;
    Font font = {FACE_MONO_BOLD, 15};
    char text[LINE_TEXT_SIZE + 1];
    bool typing = panel_entry(panel) == ENTRY_CYCLE;
    snprintf(text, sizeof text, typing ? "%s_" : "%s",
             typing ? panel->typed : grouped(debugger_cycle(panel->player.debugger)).text);
    Box box = cut_left(room, 48 + most(screen_width(screen, font, text), 64));
    screen_target(screen, box, ACTION_GOTO, FIRST_KEY);
    screen_hint(screen, box, "The clocks that have run.\nClick, or press g, to go to any cycle.");
    screen_text(screen, cut_left(&box, 38), at_left(FONT_BODY, COLOUR_FAINT), "cycle");
    screen_text(screen, box, at_left(font, typing ? COLOUR_NOW : COLOUR_TEXT), text);
}

/* What stands between backquotes is code. With no room given, this only measures. */
static double draw_sentence(Screen *screen, const Box *room, double size, const char *text) {
    double width = 0;
    for (bool code = false; *text != '\0'; code = !code) {
        size_t length = strcspn(text, "`");
        Style style = code ? at_left((Font){FACE_MONO_BOLD, size}, COLOUR_NOW)
                           : at_left((Font){FACE_SANS, size}, COLOUR_TEXT);
        if (room) {
            screen_print(screen, (Box){room->x + width, room->y, room->width - width, room->height},
                         style, "%.*s", (int)length, text);
        }
        width += fonts_width(screen->fonts, style.font, text, length);
        text += length + (text[length] == '`');
    }
    return width;
}

/* On two rows, and all in one face. */
static void draw_long_sentence(Screen *screen, Box room, char *text) {
    char *to = text;
    for (const char *from = text; *from != '\0'; from++) {
        *to = *from;
        to += *from != '`';
    }
    *to = '\0';
    double height = screen_paragraph_height(screen, room.width, FONT_BODY, text);
    room = box_inset(room, 0, most(room.height - height, 0) / 2);
    screen_paragraph(screen, room, elastic(at_left(FONT_BODY, COLOUR_TEXT)), text);
}

void draw_narration(Panel *panel) {
    Screen *screen = &panel->screen;
    Narration narration = narrate_panel(panel);
    snprintf(panel->narration, sizeof panel->narration, "%s: %.470s", narration.badge,
             narration.text);
    screen->pane = panel->layout.narration;
    canvas_box(&screen->canvas, screen->pane, 8, COLOUR_PANE);
    Box room = box_inset(screen->pane, 10, 1);
    draw_cycle(panel, &room);

    Box badge = box_inset(cut_left(&room, 108), 0, 6);
    canvas_box(&screen->canvas, badge, badge.height / 2, narration.colour);
    screen_text(screen, badge, centred(FONT_TITLE, narration.ink), narration.badge);
    screen_hint(screen, badge,
                "Every clock either completes an instruction or stalls, for one named cause.");
    cut_left(&room, 12);
    double needed = draw_sentence(screen, NULL, 1, narration.text);
    if (needed * FONT_BODY.size < room.width) {
        draw_sentence(screen, &room,
                      needed * FONT_LARGE.size < room.width ? FONT_LARGE.size : FONT_BODY.size,
                      narration.text);
    } else {
        draw_long_sentence(screen, room, narration.text);
    }
}
