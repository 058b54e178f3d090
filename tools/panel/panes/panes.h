/* The parts of the picture. Each draws into its box of the layout, and leaves targets for the
 * mouse. All but the two bars, the failure and the overlays need a machine. */
#ifndef RONDO_TOOLS_PANEL_PANES_PANES_H
#define RONDO_TOOLS_PANEL_PANES_PANES_H

#include "tools/panel/panel.h"

/* The whole picture, into screen.canvas. */
void panel_draw(Panel *panel);

void draw_menu(Panel *panel);
void draw_toolbar(Panel *panel);
void draw_narration(Panel *panel);
void draw_source(Panel *panel);
void draw_failure(Panel *panel);
void draw_assembly(Panel *panel);
void draw_instructions(Panel *panel);
void draw_stack(Panel *panel);
void draw_anchors(Panel *panel);
void draw_garbage(Panel *panel);
void draw_value(Panel *panel);
void draw_console(Panel *panel);
void draw_caches(Panel *panel);
void draw_statistics(Panel *panel);
void draw_settings(Panel *panel);
void draw_timeline(Panel *panel);
void draw_help(Panel *panel);
void draw_examples(Panel *panel);
void draw_chooser(Panel *panel);
void draw_notice(Panel *panel); /* for when there is no narration to carry it */
void draw_hint(Screen *screen);

/* The parts of the instructions' pane that a machine with control=pc has. */
void draw_program_counter(Screen *screen, const Machine *machine, Box room);
void draw_return_stack(Screen *screen, const Machine *machine, Box room);

/* Where the tie to an anchor ends; false if no such anchor is shown. */
bool anchor_eye(const Panel *panel, uint32_t level, Point *eye);

/* Where a dropped tile lands: on the garbage stack or, if that is not shown, at the pane's edge. */
Box garbage_mouth(const Panel *panel);

/* The value that the user chose or, failing that, the topmost pointer or word; false if none. */
bool shown_value(const Panel *panel, Word *value);

#endif
