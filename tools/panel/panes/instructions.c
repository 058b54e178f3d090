/* The instruction stack, its ring, and how full it is; or the program counter that replaces it. */
#include "tools/panel/marks.h"
#include "tools/panel/panes/panes.h"
#include "tools/panel/panes/widgets.h"

#include <math.h>

enum { ROW = 17, CAPTION = 15, SIDE_WIDTH = 96, BEADS_MAX = 40 };

typedef struct {
    Panel *panel;
    Screen *screen;
    const Machine *machine;
    Box list;
    uint32_t loop; /* the routine that is wired into the ring, or 0 */
} CodePane;

/* Whether the routine's only call is of itself, in last place. */
static bool is_plain_loop(const Image *image, uint32_t routine) {
    bool loops = false;
    for (uint32_t at = routine + header_length(image->code[routine]); at > routine; at--) {
        Code code = image->code[at];
        Code after = image->code[at - 1];
        bool last = at - 1 == routine ||
                    (code_opcode(after) == OP_SKIP && code_operand(after) == at - 2 - routine);
        if (code == code_make(OP_CALL, routine) && last) {
            loops = true;
        } else if (code_opcode(code) == OP_CALL || code_opcode(code) == OP_FUNCALL) {
            return false;
        }
    }
    return loops;
}

static uint32_t find_loop(const Machine *machine, const Trail *trail) {
    const InstructionStack *stack = &machine->state.istack;
    uint32_t routine = stack->ring_routine;
    bool inside = routine != 0 && stack->depth > stack->ring_base && stack->fetch_end == 0;
    return inside && (trail->turned == routine || is_plain_loop(machine->image, routine)) ? routine
                                                                                          : 0;
}

/* What remains of one call of a routine has falling addresses, and a new call begins a new run. */
static bool begins_run(const Image *image, const CodeView *view, size_t i) {
    if (i == 0) {
        return true;
    }
    const Pending *above = &view->pending[i - 1];
    const Pending *pending = &view->pending[i];
    return above->origin - pending->origin != above->index - pending->index ||
           image_routine_at(image, above->origin) != image_routine_at(image, pending->origin);
}

/* Gives each instruction its distance down the list. */
static void measure(const CodePane *pane, const CodeView *view, double downs[PENDING_MAX]) {
    double down = 0;
    for (size_t i = 0; i < view->count; i++) {
        down += begins_run(pane->machine->image, view, i) ? CAPTION : 0;
        downs[i] = down;
        down += ROW;
    }
}

static long find_pending(const CodeView *view, const Pending *wanted) {
    for (size_t i = 0; i < view->count; i++) {
        if (view->pending[i].index == wanted->index && view->pending[i].origin == wanted->origin) {
            return (long)i;
        }
    }
    return -1;
}

static void draw_caption(const CodePane *pane, Box row, const Pending *pending, bool top,
                         double opacity) {
    const char *form = top ? "%s" : "then, in %s";
    screen_print(pane->screen, (Box){row.x + 1, row.y - CAPTION, row.width, CAPTION},
                 elastic(at_left(FONT_SMALL, colour_faded(COLOUR_FAINT, opacity))), form,
                 routine_name_at(pane->machine->image, pending->origin));
}

static void draw_pending(const CodePane *pane, const CodeView *view, size_t i, double down,
                         double opacity) {
    const Pending *pending = &view->pending[i];
    const InstructionStack *stack = &pane->machine->state.istack;
    Box row = {pane->list.x, pane->list.y + down, pane->list.width, ROW - 2};
    opacity *= clamp((box_bottom(pane->list) - box_bottom(row)) / 6 + 1, 0, 1);
    if (opacity < 0.05 || down < 0) {
        return;
    }
    if (begins_run(pane->machine->image, view, i) && down >= CAPTION) {
        draw_caption(pane, row, pending, i == 0, opacity);
    }
    Opcode opcode = code_opcode(pending->code);
    InstructionLabel label = instruction_label(pane->machine->image, pending->origin, opcode);
    bool looping = pane->loop != 0 && pending->index >= stack->ring_base;
    Colour fill = looping ? colour_mix(COLOUR_RAISED, COLOUR_RING, 0.16) : COLOUR_RAISED;
    if (pending->index < stack->spilled) {
        canvas_outline(&pane->screen->canvas, row, 4, 1, colour_faded(COLOUR_LINE, opacity));
    } else {
        canvas_box(&pane->screen->canvas, row, 4, colour_faded(fill, opacity));
    }
    Colour ink = colour_faded(opcode == OP_SKIP ? COLOUR_FAINT : COLOUR_TEXT, opacity);
    draw_instruction(pane->screen, box_inset(row, 6, 0), at_left(FONT_CODE, ink), label.text,
                     opcode);
    hint_instruction(pane->screen, row, &pane->machine->config, label.text, opcode);
}

/* What leaves fades first; what stays then shifts; what is new drops in from above, last. */
static void draw_list(const CodePane *pane) {
    const Trail *trail = player_shown(&pane->panel->player);
    double time = player_progress(&pane->panel->player, trail->shifted_at);
    double downs[PENDING_MAX];
    double downs_before[PENDING_MAX];
    measure(pane, &trail->code, downs);
    measure(pane, &trail->code_before, downs_before);
    for (size_t i = 0; time < 0.25 && i < trail->code_before.count; i++) {
        if (find_pending(&trail->code, &trail->code_before.pending[i]) < 0) {
            draw_pending(pane, &trail->code_before, i, downs_before[i], 1 - ease(time, 0, 0.25));
        }
    }
    double shift = 0;
    for (size_t i = trail->code.count; i-- > 0;) {
        long was = time < 1 ? find_pending(&trail->code_before, &trail->code.pending[i]) : -1;
        if (was >= 0) {
            shift = downs_before[was] - downs[i];
            draw_pending(pane, &trail->code, i, downs[i] + shift * (1 - ease(time, 0.2, 0.8)), 1);
        } else {
            double fall = (shift < 0 ? shift : -ROW) * (1 - ease(time, 0.2, 0.8));
            draw_pending(pane, &trail->code, i, downs[i] + fall, ease(time, 0.25, 0.5));
        }
    }
    if (trail->code.count == 0 && time == 1) {
        screen_text(pane->screen, (Box){pane->list.x, pane->list.y, pane->list.width, 40},
                    centred(FONT_SMALL, COLOUR_FAINT), "nothing waits");
    }
}

static void draw_in_hand(const CodePane *pane, Box box, Box beside) {
    const MachineState *state = &pane->machine->state;
    Marks marks = machine_marks(pane->machine);
    Opcode opcode = (Opcode)state->sequencer.opcode;
    InstructionLabel label = instruction_label(pane->machine->image, marks.now, opcode);
    Colour colour = marks.trapped ? COLOUR_ALARM : COLOUR_NOW;
    bool done = state->sequencer.stall == STALL_NONE && state->clock > 0;
    canvas_box(&pane->screen->canvas, box, 5, done ? colour : COLOUR_BACKGROUND);
    canvas_outline(&pane->screen->canvas, box, 5, 1.5, colour);
    draw_instruction(pane->screen, box_inset(box, 6, 0),
                     at_left(FONT_CODE_BOLD, done ? COLOUR_ON_ACCENT : colour), label.text, opcode);
    hint_instruction(pane->screen, box, &pane->machine->config, label.text, opcode);
    const char *caption = done ? "done in this clock" : "in hand, stalled";
    if (marks.trapped || state->clock == 0) {
        caption = marks.trapped ? "trapped" : "about to be called";
    } else if (state->sequencer.stall == STALL_ANCHOR) {
        caption = "ended a scope";
    }
    screen_text(pane->screen, beside, shrinking(at_left(FONT_SMALL, COLOUR_FAINT)), caption);
}

/* A bead for each word of the routine. The ring turns so that the next one is nearest the list. */
static void draw_beads(const CodePane *pane, Point middle, double radius) {
    const Trail *trail = player_shown(&pane->panel->player);
    const InstructionStack *stack = &pane->machine->state.istack;
    double length = header_length(pane->machine->image->code[pane->loop]);
    double left = stack->depth - stack->ring_base;
    double turn = left / length;
    if (trail->code.count > 0 && trail->code_before.count > 0) {
        double moved = (double)trail->code_before.pending[0].index - trail->code.pending[0].index;
        double time = player_progress(&pane->panel->player, trail->shifted_at);
        turn += (moved > 0 ? moved : moved + length) / length * (1 - ease(time, 0.2, 0.8));
    }
    int beads = (int)least(length, BEADS_MAX);
    double size = least(4.5, 2.4 * radius / beads);
    for (int bead = 0; bead < beads; bead++) {
        double part = (bead + 1.0) / beads;
        double angle = 2 * M_PI * (turn - part);
        Point at = {middle.x - radius * cos(angle), middle.y + radius * sin(angle)};
        canvas_disc(&pane->screen->canvas, at, size, COLOUR_RING);
        if (part > left / length + 1e-9) {
            canvas_disc(&pane->screen->canvas, at, size - 1.2, COLOUR_PANE);
        }
    }
}

static void draw_ring(const CodePane *pane, Box room) {
    Screen *screen = pane->screen;
    double size = least(room.width, room.height - 14);
    Box circle = box_around(box_middle(cut_top(&room, size)), size - 12, size - 12);
    Point middle = box_middle(circle);
    Colour colour = pane->loop != 0 ? COLOUR_RING : COLOUR_FAINT;
    canvas_outline(&screen->canvas, box_inset(circle, -1, -1), circle.width, 2,
                   pane->loop != 0 ? colour_mix(COLOUR_PANE, colour, 0.6) : COLOUR_RAISED);
    screen_hint(screen, circle,
                "A routine that calls itself in last place is wired into a ring: what shifts out "
                "comes round again, and nothing is fetched. Hollow beads have run in this turn.");
    if (pane->loop == 0) {
        screen_text(screen, circle, shrinking(centred(FONT_SMALL, colour)), "ring: no loop");
        return;
    }
    draw_beads(pane, middle, circle.width / 2);
    Box text = box_around((Point){middle.x, middle.y - 8}, circle.width - 18, 14);
    screen_text(screen, text, centred(FONT_TITLE, colour), "loop");
    text.y += 16;
    screen_text(screen, text, elastic(centred(FONT_SMALL, COLOUR_QUIET)),
                routine_name_at(pane->machine->image, pane->loop));
    screen_text(screen, cut_top(&room, 14), shrinking(centred(FONT_SMALL, COLOUR_FAINT)),
                "nothing is fetched");
}

static void draw_gauge(const CodePane *pane, Box room) {
    Screen *screen = pane->screen;
    const MachineState *state = &pane->machine->state;
    bool counter = pane->machine->config.control == CONTROL_PC;
    uint32_t spilled = counter ? state->pc.spilled : state->istack.spilled;
    uint32_t on_chip = (counter ? state->pc.returns : state->istack.depth) - spilled;
    uint32_t capacity = pane->machine->config.istack_capacity;
    screen_hint(screen, room, "The chip holds %s %s. Deeper ones spill to memory.",
                grouped(capacity).text, counter ? "return addresses" : "instruction words");
    screen_print(screen, cut_top(&room, 16), elastic(at_left(FONT_SMALL, COLOUR_QUIET)),
                 "%s on chip", grouped(on_chip).text);
    draw_meter(screen, box_inset(cut_top(&room, 10), 0, 2), (double)on_chip / capacity,
               COLOUR_QUIET);
    screen_print(screen, cut_top(&room, 16), elastic(at_left(FONT_SMALL, COLOUR_FAINT)),
                 "%s spilled", grouped(spilled).text);
}

void draw_instructions(Panel *panel) {
    CodePane pane = {.panel = panel, .screen = &panel->screen, .machine = panel_machine(panel)};
    bool counter = pane.machine->config.control == CONTROL_PC;
    pane.loop = counter ? 0 : find_loop(pane.machine, &panel->player.trail);
    Box room = screen_pane(pane.screen, panel->layout.instructions,
                           counter ? "Program counter" : "Instruction stack",
                           counter ? "and return stack" : "shifts up as it runs");
    Box side = cut_right(&room, least(SIDE_WIDTH, room.width * 0.4));
    cut_right(&room, 8);
    draw_in_hand(&pane, cut_top(&room, 24), cut_top(&side, 24));
    cut_top(&room, 2);
    pane.list = room;
    pane.list.height -= 2;
    cut_top(&side, 6);
    draw_gauge(&pane, cut_bottom(&side, 42));
    if (counter) {
        draw_return_stack(pane.screen, pane.machine, pane.list);
        draw_program_counter(pane.screen, pane.machine, side);
    } else {
        draw_list(&pane);
        draw_ring(&pane, side);
    }
}
