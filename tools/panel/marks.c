#include "tools/panel/marks.h"

#include "asm/disassembler.h"
#include "tools/debugger/core/library.h"

#include <stdio.h>

Marks machine_marks(const Machine *machine) {
    const MachineState *state = &machine->state;
    if (state->status == MACHINE_TRAPPED) {
        return (Marks){.now = state->trap.origin, .trapped = true};
    }
    if (state->status == MACHINE_HALTED) {
        return (Marks){.now = state->sequencer.origin};
    }
    uint32_t entry = machine->image->entry;
    uint32_t first = entry + header_length(machine->image->code[entry]);
    uint32_t next = machine_address(machine);
    return (Marks){.now = state->sequencer.origin, .next = next != 0 ? next : first};
}

Marks assembly_marks(const Player *player) {
    Marks marks = machine_marks(debugger_machine(player->debugger));
    if (!player_shows_library(player)) {
        marks.now = player->caller != 0 ? player->caller : marks.now;
        if (debugger_is_start_up(player->debugger, marks.next)) {
            marks.next = debugger_own_line(player->debugger, marks.next);
        }
        marks.next = debugger_is_library(player->debugger, marks.next) ? 0 : marks.next;
    }
    return marks;
}

static uint32_t own_line_or_itself(const Player *player, uint32_t address) {
    uint32_t own = debugger_own_line(player->debugger, address);
    return own != 0 ? own : address;
}

Marks source_marks(const Player *player) {
    Marks marks = assembly_marks(player);
    if (!player_shows_library(player)) {
        marks.now = own_line_or_itself(player, marks.now);
        marks.next = own_line_or_itself(player, marks.next);
    }
    return marks;
}

uint32_t marks_focus(const Player *player, Marks marks) {
    bool stopped = player->event.kind == EVENT_BREAKPOINT && marks.next != 0;
    return marks.now == 0 || stopped ? marks.next : marks.now;
}

const char *routine_name_at(const Image *image, uint32_t address) {
    const ImageRoutine *routine = image_routine_at(image, address);
    return routine ? image_string(image, routine->name) : "";
}

InstructionLabel instruction_label(const Image *image, uint32_t address, Opcode opcode) {
    InstructionLabel label;
    Buffer text = {0};
    if (opcode == OP_SKIP) {
        buffer_add_text(&text, "else");
    } else if (instruction_table[opcode].operand == OPERAND_INTERNAL) {
        buffer_add_text(&text, instruction_table[opcode].mnemonic);
    } else if (address == 0) {
        buffer_add_text(&text, "main");
    } else {
        disassemble_instruction(image, address, &text);
    }
    snprintf(label.text, sizeof label.text, "%s", buffer_text(&text));
    buffer_free(&text);
    return label;
}

bool label_is_mnemonic(Opcode opcode) {
    return opcode != OP_CALL && instruction_table[opcode].group != GROUP_CONSTANT;
}

void draw_instruction(Screen *screen, Box room, Style style, const char *label, Opcode opcode) {
    size_t word = strcspn(label, " ");
    bool has_mnemonic = *label != '\'' && label[word] == ' ';
    if (label_is_mnemonic(opcode)) {
        style = shrinking(style);
    } else if (has_mnemonic) { /* such as `set-global NAME`, where only the name may be cut */
        double needed = fonts_width(screen->fonts, style.font, label, word) + 2 * style.font.size;
        style.font.size *= least(room.width / needed, 1);
    }
    screen_text(screen, room, label_is_mnemonic(opcode) ? style : elastic(style), label);
}

void hint_instruction(Screen *screen, Box box, const Config *config, const char *label,
                      Opcode opcode) {
    static const char *const with_counter[OPCODE_COUNT] = {
        [OP_SKIP] = "Ends the first arm of a choice, with a jump over the second.",
        [OP_CALL] = "Sets the program counter to a routine. Written as the routine's name.",
        [OP_MARK] = "A mark for the place at which the scope ends.",
        [OP_UNWIND] = "Returns to a mark. The anchors that it passes are released."};
    const InstructionInfo *info = &instruction_table[opcode];
    bool differs = config->control == CONTROL_PC && with_counter[opcode];
    if (info->mnemonic) {
        screen_hint(screen, box, "%s   ( %s )\n%s", label, info->effect,
                    differs ? with_counter[opcode] : info->description);
    }
}

void draw_pointer(Canvas *canvas, Point middle, double size, Colour colour) {
    Point corners[] = {{middle.x - size * 0.7, middle.y - size},
                       {middle.x + size, middle.y},
                       {middle.x - size * 0.7, middle.y + size}};
    canvas_polygon(canvas, corners, 3, colour);
}

void draw_row_marks(Screen *screen, Box *row, RowMarks marks, bool clickable) {
    Canvas *canvas = &screen->canvas;
    bool hovering = clickable && screen_hovering(screen, *row);
    Colour band = marks.alarm ? COLOUR_ALARM_BAND : COLOUR_NOW_BAND;
    if (marks.now || hovering) {
        canvas_box(canvas, *row, 3, marks.now ? band : COLOUR_RAISED);
    }
    if (marks.now) {
        canvas_box(canvas, (Box){row->x, row->y, 3, row->height}, 1,
                   marks.alarm ? COLOUR_ALARM : COLOUR_NOW);
    }
    Box gutter = cut_left(row, GUTTER_WIDTH);
    double y = gutter.y + LISTING_ROW / 2.0;
    if (marks.breakpoint) {
        canvas_disc(canvas, (Point){gutter.x + 10, y}, 4.5, COLOUR_ALARM);
    } else if (hovering) {
        canvas_outline(canvas, box_around((Point){gutter.x + 10, y}, 9, 9), 5, 1, COLOUR_ALARM);
    }
    if (marks.next) {
        draw_pointer(canvas, (Point){gutter.x + 19, y}, 3.5, COLOUR_TEXT);
    }
}

void draw_scroll_bar(Screen *screen, Box list, long top, long shown, long count) {
    if (shown < count) {
        double length = most(list.height * (double)shown / (double)count, 12);
        double part = least((double)top / (double)(count - shown), 1);
        Box bar = {box_right(list) + 4, list.y + (list.height - length) * part, 3, length};
        canvas_box(&screen->canvas, bar, 1.5, COLOUR_LINE);
    }
}
