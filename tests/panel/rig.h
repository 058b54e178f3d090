/* Drives a panel through SDL's own event queue, with no window. */
#ifndef RONDO_TESTS_PANEL_RIG_H
#define RONDO_TESTS_PANEL_RIG_H

#include "tests/support/support.h"
#include "tools/panel/desktop/events.h"
#include "tools/panel/desktop/typefaces.h"
#include "tools/panel/panes/panes.h"

/* A group's set-up and tear-down. */
int rig_start(void **state);
int rig_stop(void **state);

/* Writes `text` to the file `path`, and opens that. `settings` is KEY=VALUE..., or NULL. Only one
 * panel is open at a time. */
Panel *open_program(const char *path, const char *text, const char *settings);
Panel *open_file(const char *path, const char *settings);

/* Each of these queues the events that SDL would send, has the panel take them, and draws. */
void press_key(Panel *panel, SDL_Keycode key, uint16_t modifiers);
void press_binding(Panel *panel, int32_t key); /* one of a KeyBinding */
void type_keys(Panel *panel, const char *text);
void type_key(Panel *panel, SDL_Keysym key, const char *text);
void move_mouse(Panel *panel, Point point);
void use_button(Panel *panel, Point point, bool down);
void click_at(Panel *panel, Point point);
void turn_wheel(Panel *panel, int notches);

/* Sixty frames to the second. */
void pass_time(Panel *panel, double seconds);
void come_to_rest(Panel *panel);

void go_to(Panel *panel, uint64_t cycle, double phase);

/* To the clock that completes the next instruction with that opcode. */
void go_past(Panel *panel, Opcode opcode, double phase);

/* Clicks its tab, and waits for its figures. */
void show(Panel *panel, View view);

uint64_t cycle_of(const Panel *panel);

/* The first label inside `box` that holds `text`, or NULL. */
const Label *find_label(const Panel *panel, Box box, const char *text);
Point label_middle(const Panel *panel, Box box, const char *text);
Point target_middle(const Panel *panel, Action action, uint64_t argument);

#define assert_shows(panel, pane, text)                                                            \
    assert_non_null(find_label(panel, (panel)->layout.pane, text))
#define assert_hides(panel, pane, text) assert_null(find_label(panel, (panel)->layout.pane, text))

uint64_t picture_hash(const Panel *panel);

#endif
