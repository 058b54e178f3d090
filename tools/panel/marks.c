#include "tools/panel/marks.h"

#include "asm/disassembler.h"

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

void hint_instruction(Screen *screen, Box box, const char *label, Opcode opcode) {
    const InstructionInfo *info = &instruction_table[opcode];
    if (info->mnemonic) {
        screen_hint(screen, box, "%s   ( %s )\n%s", label, info->effect, info->description);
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
