/* All that a host needs of the panel. A host owns a window or a web page: it passes on what the
 * user does, and shows the pixels that it gets back. The panel uses no thread and no timer, and
 * runs a program for only a few milliseconds in each call, so an endless one freezes no host.
 *
 *   Panel *panel = panel_create(&host, &config);
 *   panel_resize(panel, width, height, density);
 *   panel_open(panel, &request);
 *   for each frame:
 *       panel_key, panel_text, panel_pointer and panel_wheel, for what the user has done
 *       show panel_frame(panel, now)
 *       if it is not `moving`, sleep until the user does something more */
#ifndef RONDO_TOOLS_PANEL_HOST_HOST_H
#define RONDO_TOOLS_PANEL_HOST_HOST_H

#include "sim/config.h"
#include "tools/load/load.h"
#include "tools/panel/services.h"

typedef struct Panel Panel;

/* A panel that offers the examples. `host` is copied. Returns NULL for want of memory, or if a font
 * cannot be read. */
Panel *panel_create(const HostServices *host, const Config *config);
void panel_destroy(Panel *panel);

/* ---- The program ---- */

/* These copy the request, whose inputs may be files or text. They return false if it does not load,
 * and the panel then shows why. panel_open starts afresh. panel_revise is for an edit of the same
 * program: it keeps the breakpoints and the input, and heads back to the same cycle or, if the run
 * was at its end, for the new end. */
bool panel_open(Panel *panel, const LoadRequest *request);
bool panel_revise(Panel *panel, const LoadRequest *request);

/* Opens one file, in the dialect that the user's last program was read in. */
bool panel_open_file(Panel *panel, const char *path);

/* Revises the program from the same files. */
void panel_reload(Panel *panel);

/* Adds the files whose change calls for panel_reload. Each path ends with a NUL. */
void panel_list_files(const Panel *panel, Buffer *paths);

/* Runs the program on another machine, with which the user's own changes are then compared. */
void panel_set_machine(Panel *panel, const Config *config);

/* Heads for a cycle, or with UINT64_MAX for the end. That may take many frames. */
void panel_seek(Panel *panel, uint64_t cycle);

/* On a line of the first input. A line with no code stands for the next that has some. */
void panel_toggle_breakpoint(Panel *panel, uint32_t line);
bool panel_has_breakpoint(const Panel *panel, uint32_t line);

/* ---- What the user does ---- */

/* Call panel_key for every key that goes down, and then panel_text, with UTF-8, if it types
 * something. Pasted text needs no key, and may hold several lines. panel_key returns whether the
 * panel used the key itself. */
bool panel_key(Panel *panel, KeyPress press);
void panel_text(Panel *panel, const char *text);

typedef enum { POINTER_MOVED, POINTER_PRESSED, POINTER_RELEASED, POINTER_LEFT } PointerEvent;

/* `x` and `y` are in the frame's pixels. Only the main button counts. */
void panel_pointer(Panel *panel, PointerEvent event, double x, double y);

/* Positive notches scroll down. */
void panel_wheel(Panel *panel, int notches);

/* Shows a line of the host's own, until the user's next action. */
void panel_notify(Panel *panel, const char *text);

/* ---- The picture ---- */

/* The frame's size in pixels. `density` is 1 on an ordinary screen and 2 on one twice as dense.
 * Returns false, and keeps the size, if there is no memory for it. */
bool panel_resize(Panel *panel, int width, int height, double density);

typedef struct {
    const uint32_t *pixels; /* 0xffRRGGBB, row by row; they last until the next resize */
    int width;
    int height;
    bool moving;  /* another frame is wanted, though the user does nothing */
    bool working; /* and at once, since the machine is running at full speed */
} PanelFrame;

/* Lets time pass until `seconds`, by any clock that never goes back, and draws. */
PanelFrame panel_frame(Panel *panel, double seconds);

/* ---- What a host may show beside the picture ---- */

typedef enum {
    PROGRAM_ABSENT, /* none has been opened, or it did not load */
    PROGRAM_UNFINISHED,
    PROGRAM_WAITING, /* for input */
    PROGRAM_HALTED,
    PROGRAM_TRAPPED
} ProgramState;

/* Its pointers last until the next call that may change the panel. */
typedef struct {
    unsigned loads;             /* rises with each attempt to load, by the host or in the panel */
    const LoadRequest *request; /* of that attempt; it has no inputs before the first */
    const char *name;           /* of its first file, or "" */
    const char *messages;       /* its errors and warnings, or "" */
    const LoadFault *fault;     /* NULL if it loaded */
    const Config *config;
    uint64_t cycle;
    ProgramState state;    /* at that cycle */
    const char *narration; /* the line at the top of the latest frame */
    uint32_t line; /* of the first input, that runs or that has called the library; 0 for none */
    bool running;
    bool typing; /* text goes to the program or into a field, and is not taken for commands */
    bool light;  /* the theme */
    double zoom; /* of the type: 1 until the user changes it */
    bool quitting;
} PanelStatus;

PanelStatus panel_status(const Panel *panel);

/* Adds to `output` the end of what the program has printed by this cycle. Adds to `results` the
 * values that it has halted with, one a line, or the cause of its trap. Long ones end in "...". */
void panel_write_console(const Panel *panel, Buffer *output, Buffer *results);

#endif
