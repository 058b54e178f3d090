/* The machine's place in its code, and how the listings show it. */
#ifndef RONDO_TOOLS_PANEL_MARKS_H
#define RONDO_TOOLS_PANEL_MARKS_H

#include "tools/panel/player.h"
#include "tools/panel/screen.h"

enum { LISTING_ROW = 16, GUTTER_WIDTH = 27, INSTRUCTION_TEXT_SIZE = 64 };

/* Addresses; 0 for none. */
typedef struct {
    uint32_t now;  /* of the instruction that the latest clock worked on */
    uint32_t next; /* of the one that the next clock will work on, or the first of `main` */
    bool trapped;
} Marks;

Marks machine_marks(const Machine *machine);

/* The same as the listings show them: unless the library is being shown, its caller stands for it.
 * In the source, library code that was inlined likewise has the line that it was inlined into. */
Marks assembly_marks(const Player *player);
Marks source_marks(const Player *player);

/* The address that a listing keeps in view. */
uint32_t marks_focus(const Player *player, Marks marks);

/* Of the routine that holds `address`, or "". */
const char *routine_name_at(const Image *image, uint32_t address);

typedef struct {
    char text[INSTRUCTION_TEXT_SIZE];
} InstructionLabel;

/* An instruction as a listing has it. A check that a funcall left waiting has that funcall's
 * address, so the opcode is needed too. */
InstructionLabel instruction_label(const Image *image, uint32_t address, Opcode opcode);

/* Whether its label is a mnemonic, which is never cut short, and not a name or a constant. */
bool label_is_mnemonic(Opcode opcode);

/* Draws the label in `room`: a mnemonic shrinks to fit, and any other may end in an ellipsis. */
void draw_instruction(Screen *screen, Box room, Style style, const char *label, Opcode opcode);

/* Offers the instruction's meaning as the hint for `box`. */
void hint_instruction(Screen *screen, Box box, const Config *config, const char *label,
                      Opcode opcode);

typedef struct {
    bool now;
    bool next;
    bool breakpoint;
    bool alarm; /* it is now because of a trap or an error */
} RowMarks;

/* Draws a row's band, and its marks in a gutter that it cuts from the left of `row`. */
void draw_row_marks(Screen *screen, Box *row, RowMarks marks, bool clickable);

/* A triangle that points right, or left if `size` is negative. */
void draw_pointer(Canvas *canvas, Point middle, double size, Colour colour);

/* Beside a list that shows `shown` of `count` rows from `top`, if it does not show all. */
void draw_scroll_bar(Screen *screen, Box list, long top, long shown, long count);

#endif
