/* The routine in hand, as it lies in memory. */
#include "asm/disassembler.h"
#include "tools/debugger/core/breakpoints.h"
#include "tools/panel/marks.h"
#include "tools/panel/panes/panes.h"

#include <stdlib.h>

enum { INDENT = 9, INDENTS_MAX = 8, ADDRESS_GAP = 6, TEXT_WIDTH_WANTED = 112 };

/* Widths, which are the same for a whole routine. */
typedef struct {
    double address; /* 0 unless the machine has a program counter */
    double indent;
} Columns;

static Columns measure_columns(const Panel *panel, const ListingLine *lines, long count,
                               double width) {
    Columns columns = {0};
    if (panel_machine(panel)->config.control == CONTROL_PC && count > 0) {
        int digits = snprintf(NULL, 0, "%u", lines[0].address);
        columns.address = screen_width(&panel->screen, FONT_CODE_SMALL, "0") * digits + ADDRESS_GAP;
    }
    double deepest = 1;
    for (long i = 0; i < count; i++) {
        deepest = clamp(lines[i].depth, deepest, INDENTS_MAX);
    }
    double spare = width - GUTTER_WIDTH - columns.address - TEXT_WIDTH_WANTED;
    columns.indent = clamp(spare / deepest, 2, INDENT);
    return columns;
}

/* The listing turns by half a page, so that it mostly stands still. */
static long first_to_show(const ListingLine *lines, long count, uint32_t address, long rows) {
    long index = 0;
    while (index < count && lines[index].address != address) {
        index++;
    }
    long stride = rows / 2;
    return index < rows - 1 || index == count ? 0 : ((index - rows + 1) / stride + 1) * stride;
}

static void draw_listing_line(Panel *panel, Box row, const ListingLine *line, Marks marks,
                              Columns columns) {
    Screen *screen = &panel->screen;
    Opcode opcode = code_opcode(panel_machine(panel)->image->code[line->address]);
    bool runs = opcode != OP_SKIP;
    RowMarks row_marks = {.now = line->address == marks.now,
                          .next = line->address == marks.next,
                          .breakpoint =
                              breakpoint_on_address(panel->subject.debugger, line->address),
                          .alarm = marks.trapped};
    if (runs) {
        screen_target(screen, row, ACTION_BREAK_ADDRESS, line->address);
    }
    hint_instruction(screen, row, &panel_machine(panel)->config, line->text, opcode);
    draw_row_marks(screen, &row, row_marks, runs);
    if (columns.address > 0) {
        screen_print(screen, cut_left(&row, columns.address - ADDRESS_GAP + 0.1),
                     at_right(FONT_CODE_SMALL, COLOUR_FAINT), "%u", line->address);
        cut_left(&row, ADDRESS_GAP);
    }
    for (uint32_t depth = 0; depth < line->depth && depth < INDENTS_MAX; depth++) {
        Box indent = cut_left(&row, columns.indent);
        canvas_box(&screen->canvas, (Box){indent.x + 1, indent.y, 1, indent.height}, 0,
                   COLOUR_LINE);
    }
    Colour lit = marks.trapped ? COLOUR_ALARM : COLOUR_NOW;
    Style style = row_marks.now ? at_left(FONT_CODE_BOLD, lit)
                                : at_left(FONT_CODE, runs ? COLOUR_TEXT : COLOUR_FAINT);
    draw_instruction(screen, row, style, line->text, opcode);
}

void draw_assembly(Panel *panel) {
    const Image *image = panel_machine(panel)->image;
    Marks marks = assembly_marks(&panel->player);
    uint32_t focus = marks_focus(&panel->player, marks);
    const ImageRoutine *routine = image_routine_at(image, focus != 0 ? focus : image->entry);
    Box room = screen_pane(&panel->screen, panel->layout.assembly, "Assembly",
                           routine ? image_string(image, routine->name) : "");
    size_t size = 0;
    ListingLine *lines = routine ? disassemble_routine(image, routine->address, &size) : NULL;
    if (!lines) {
        return;
    }
    long count = (long)size;
    long rows = (long)(room.height / LISTING_ROW);
    Scroll *scroll = &panel->assembly;
    long wanted = scroll->held ? scroll->top : first_to_show(lines, count, focus, rows);
    scroll->top = (long)clamp((double)wanted, 0, most((double)(count - rows), 0));
    draw_scroll_bar(&panel->screen, room, scroll->top, rows, count);
    Columns columns = measure_columns(panel, lines, count, room.width);
    for (long index = scroll->top; index < count && index < scroll->top + rows; index++) {
        draw_listing_line(panel, cut_top(&room, LISTING_ROW), &lines[index], marks, columns);
    }
    free(lines);
}
