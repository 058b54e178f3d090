/* With control=pc: what the machine has in place of an instruction stack. */
#include "tools/inspect/frames.h"
#include "tools/panel/marks.h"
#include "tools/panel/panes/panes.h"

enum { ROW = 17, CAPTION = 15 };

void draw_program_counter(Screen *screen, const Machine *machine, Box room) {
    Marks marks = machine_marks(machine);
    uint32_t address = marks.trapped ? marks.now : marks.next;
    Box box = cut_top(&room, 28);
    canvas_box(&screen->canvas, box, 5, COLOUR_RAISED);
    canvas_outline(&screen->canvas, box, 5, 1.5, COLOUR_TEXT);
    screen_hint(screen, box,
                "The program counter holds the address of the next instruction, which the listing "
                "marks ▸. Code is stored last word first, so it counts down.");
    Box inside = box_inset(box, 7, 0);
    screen_text(screen, cut_left(&inside, 22), at_left(FONT_TITLE, COLOUR_QUIET), "pc");
    Style style = shrinking(at_right((Font){FACE_MONO_BOLD, 15}, COLOUR_TEXT));
    screen_print(screen, inside, style, address != 0 ? "%u" : "–", address);
    if (address != 0) {
        screen_print(screen, cut_top(&room, CAPTION), elastic(at_right(FONT_SMALL, COLOUR_FAINT)),
                     "in %s", routine_name_at(machine->image, address));
    }
}

/* The simulator keeps the rest of each caller, and a return address is where one of them begins. */
void draw_return_stack(Screen *screen, const Machine *machine, Box room) {
    screen_text(screen, cut_top(&room, CAPTION + 3), shrinking(at_left(FONT_SMALL, COLOUR_FAINT)),
                "return addresses");
    uint32_t top = machine->state.istack.depth;
    top -= top > 0 ? machine_run_length(machine, top - 1) : 0;
    if (top == 0) {
        screen_text(screen, cut_top(&room, ROW), at_left(FONT_SMALL, COLOUR_FAINT), "none");
    }
    for (; top > 0 && room.height >= ROW; top -= machine_run_length(machine, top - 1)) {
        uint32_t address = machine->origins[top - 1];
        Box row = cut_top(&room, ROW);
        row.height -= 2;
        canvas_box(&screen->canvas, row, 4, COLOUR_RAISED);
        screen_hint(screen, row, "%s address %u, in %s.",
                    code_is_waiting(machine->istack[top - 1])
                        ? "A count of results, to be checked for the call at"
                        : "A call will return to",
                    address, routine_name_at(machine->image, address));
        screen_print(screen, box_inset(row, 6, 0), elastic(at_left(FONT_CODE, COLOUR_TEXT)),
                     "%u %s", address, routine_name_at(machine->image, address));
    }
}
