/* The panel's state, and the actions that change it.
 *
 *   subject      what is loaded                  screen, draw/   text, shapes and buttons
 *   player       where it is in time             layout          where the panes go
 *   trail        what the latest clocks did      panes/          a file to each part of the picture
 *   cache_log    what the caches did             host/           what a host calls
 *   comparison   its cycles on two machines      desktop/, web/  the two hosts
 *   actions.def  the keys */
#ifndef RONDO_TOOLS_PANEL_PANEL_H
#define RONDO_TOOLS_PANEL_PANEL_H

#include "tools/panel/cache_log.h"
#include "tools/panel/chooser.h"
#include "tools/panel/comparison.h"
#include "tools/panel/layout.h"
#include "tools/panel/player.h"
#include "tools/panel/screen.h"
#include "tools/panel/services.h"

typedef enum { OVERLAY_NONE, OVERLAY_HELP, OVERLAY_EXAMPLES, OVERLAY_FILES } Overlay;

/* What typing goes to. */
typedef enum {
    ENTRY_NONE,
    ENTRY_CYCLE,
    ENTRY_CONSOLE,
    ENTRY_SETTINGS, /* KEY=VALUE... */
    ENTRY_VALUE,    /* of one key */
    ENTRY_PATH
} Entry;

/* A list follows the machine until the user scrolls it, and again once the machine moves. */
typedef struct {
    long top; /* the first row that is shown */
    bool held;
} Scroll;

typedef struct {
    long shown; /* from 0 */
    long count; /* as they were last drawn */
} Pages;

/* A line that was typed while the program waited, to be shown among its output as a terminal
 * would show it. */
typedef struct {
    uint64_t read; /* the bytes of input and of output before it */
    uint64_t written;
    char text[LINE_TEXT_SIZE];
} Echo;

enum { ECHOES_MAX = 32 };

/* The smallest and the largest type, in percent. */
enum { ZOOM_MIN = 50, ZOOM_USUAL = 100, ZOOM_MAX = 175 };

typedef struct Panel {
    HostServices host;
    Subject subject;
    Subject parked; /* the user's own program, while an example is shown; or empty */
    Player player;
    CacheLog cache_log;
    Comparison comparison;
    Screen screen;
    Layout layout;
    unsigned loads;
    double drawn_at;  /* by the host's clock, */
    bool moving;      /* and whether anything was in motion then */
    KeyPress pressed; /* the key whose text may come next */

    View view;
    Pages pages; /* of the view */
    Overlay overlay;
    Pages help_pages;
    size_t highlighted;     /* among the examples */
    size_t example_columns; /* as they were last drawn */
    Chooser chooser;

    Entry entry;      /* that the user has opened; but see panel_entry */
    size_t typed_key; /* of ENTRY_VALUE: an index into config_keys */
    char typed[LINE_TEXT_SIZE];
    char input[LINE_TEXT_SIZE]; /* typed at the console, and not yet sent */
    bool input_declined;        /* the user has left the console, though the program waits */
    Echo echoes[ECHOES_MAX];    /* the latest, in order */
    size_t echo_count;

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

    int zoom;       /* in percent of the scale that suits the window */
    double density; /* of the screen */
    bool quitting;
} Panel;

/* ---- panel.c ---- */

/* In pixels. Returns false, and keeps the size, if the host has no memory for it. */
bool panel_lay_out(Panel *panel, int width, int height);

/* Whether there is a machine to show. */
bool panel_has_machine(const Panel *panel);

/* The entry that the user has opened or, while the program waits for input, the console. */
Entry panel_entry(const Panel *panel);

void panel_update(Panel *panel, double seconds);

/* Whether the view that is shown has figures still to work out, which panel_update does. */
bool panel_is_working(const Panel *panel);

/* Does all of that work, however long it takes. */
void panel_finish_work(Panel *panel);

/* The cycle that lies under `x` on the timeline. */
uint64_t timeline_cycle(const Panel *panel, double x);

static inline const Machine *panel_machine(const Panel *panel) {
    return debugger_machine(panel->subject.debugger);
}

/* ---- loading.c ---- */

/* See panel_open, panel_revise and panel_open_file in host/host.h. */
bool panel_load_afresh(Panel *panel, const LoadRequest *request);
bool panel_load_again(Panel *panel, const LoadRequest *request, Keeping keeping);
bool panel_load_file(Panel *panel, const char *path);
void panel_load_files_again(Panel *panel, Keeping keeping);
void panel_switch_dialect(Panel *panel);

/* The user's own program: the one that is shown, unless an example has taken its place. */
const Subject *panel_own_subject(const Panel *panel);

void panel_open_example(Panel *panel, size_t index);
void panel_return_from_example(Panel *panel);

/* Goes to the same cycle on another machine. A failure changes nothing, and leaves a notice. */
bool panel_change_machine(Panel *panel, const Config *config);

/* ---- file_actions.c ---- */

/* Returns false for an action that has nothing to do with files. */
bool panel_act_on_files(Panel *panel, Action action, uint64_t argument);

/* ---- settings.c ---- */

/* Takes KEY=VALUE..., and fails as panel_change_machine does. */
bool panel_apply_settings(Panel *panel, const char *settings);

/* One of the actions from ACTION_PRESET to ACTION_RESTORE_MACHINE. */
void panel_act_on_settings(Panel *panel, Action action, uint64_t argument);

/* ---- actions.c ---- */

/* Whether the action can ever do anything under this host. */
bool panel_offers(const Panel *panel, Action action);

void panel_act(Panel *panel, Action action, uint64_t argument);

/* Moves the highlight among the examples, or the files. */
void panel_highlight(Panel *panel, long change);

/* Sets a breakpoint, or clears the one that is there. */
void panel_break_at_line(Panel *panel, uint32_t file, uint32_t line);

#endif
