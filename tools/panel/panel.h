/* The panel's state, and the actions that change it.
 *
 *   subject   what is loaded              screen, draw/   text, shapes and buttons
 *   player    where it is in time         panes/          a file to each part of the picture
 *   trail     what the latest clocks did  host/           what a host calls
 *   actions.def   the keys                desktop/, web/  the two hosts */
#ifndef RONDO_TOOLS_PANEL_PANEL_H
#define RONDO_TOOLS_PANEL_PANEL_H

#include "tools/panel/layout.h"
#include "tools/panel/player.h"
#include "tools/panel/screen.h"
#include "tools/panel/services.h"
#include "tools/panel/subject.h"

typedef enum { OVERLAY_NONE, OVERLAY_HELP, OVERLAY_EXAMPLES } Overlay;

/* What typing goes to. */
typedef enum { ENTRY_NONE, ENTRY_CYCLE, ENTRY_CONSOLE } Entry;

/* A list follows the machine until the user scrolls it, and again once the machine moves. */
typedef struct {
    long top; /* the first row that is shown */
    bool held;
} Scroll;

typedef struct Panel {
    HostServices host;
    Subject subject;
    Player player;
    Screen screen;
    Layout layout;
    unsigned loads;
    double drawn_at;  /* by the host's clock, */
    bool moving;      /* and whether anything was in motion then */
    KeyPress pressed; /* the key whose text may come next */

    Overlay overlay;
    size_t highlighted;     /* among the examples */
    size_t example_columns; /* as they were last drawn */
    Entry entry;
    char typed[LINE_TEXT_SIZE];
    char notice[LINE_TEXT_SIZE]; /* shown until the next action */
    char narration[LINE_TEXT_SIZE];
    Word selected;
    bool has_selection;

    uint64_t scrolled_at; /* the cycle */
    uint32_t file;        /* in the source pane; it is held along with the scroll */
    Scroll source;
    Scroll assembly;
    Scroll console;

    Box track;     /* the timeline's bars, */
    uint64_t span; /* and the cycles that they cover, which stay the same while it is dragged */
    bool dragging;

    double zoom;    /* at most 1, at which the least room fills the window */
    double density; /* of the screen */
    bool quitting;
} Panel;

/* See panel_open and panel_revise in host/host.h. */
bool panel_load_afresh(Panel *panel, const LoadRequest *request);
bool panel_load_again(Panel *panel, const LoadRequest *request, Keeping keeping);
void panel_load_files_again(Panel *panel, Keeping keeping);
void panel_open_example(Panel *panel, size_t index);

/* In pixels. Returns false, and keeps the size, if the host has no memory for it. */
bool panel_lay_out(Panel *panel, int width, int height);

/* Moves the highlight among the examples. */
void panel_highlight(Panel *panel, long change);

/* Sets a breakpoint, or clears the one that is there. */
void panel_break_at_line(Panel *panel, uint32_t file, uint32_t line);

/* Whether there is a machine to show. */
bool panel_has_machine(const Panel *panel);

void panel_act(Panel *panel, Action action, uint64_t argument);

void panel_update(Panel *panel, double seconds);

/* The cycle that lies under `x` on the timeline. */
uint64_t timeline_cycle(const Panel *panel, double x);

static inline const Machine *panel_machine(const Panel *panel) {
    return debugger_machine(panel->subject.debugger);
}

#endif
