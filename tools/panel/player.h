/* Moves the debugger through time at a pace that can be watched, a little in each frame. */
#ifndef RONDO_TOOLS_PANEL_PLAYER_H
#define RONDO_TOOLS_PANEL_PLAYER_H

#include "tools/debugger/core/explain.h"
#include "tools/panel/trail.h"

typedef struct {
    double clocks; /* a second; 0 for as many as the host can */
    const char *name;
} Speed;

enum { SPEED_COUNT = 10, SPEED_AT_FIRST = 1 };

extern const Speed speeds[SPEED_COUNT];

/* What the user last asked for, kept so that it can go on once the program has its input. */
typedef struct {
    bool seeks;
    uint64_t cycle; /* if it seeks; otherwise */
    Motion motion;
    Direction direction;
} Errand;

typedef struct {
    Debugger *debugger; /* not owned; NULL while there is no program */
    Trail trail;        /* up to the present cycle */
    Trail undone;       /* what a step backwards is being seen to undo */
    bool undoing;
    uint64_t since; /* what happened after this cycle is in motion, */
    double phase;   /* and has come this far, from 0 to 1 */
    bool playing;
    bool hurrying; /* through waits for memory */
    unsigned speed;
    double owed;    /* clocks that are due at that speed */
    bool busy;      /* the debugger has a motion under way, */
    bool stepping;  /* which is to be animated when it arrives */
    bool passing;   /* or which passes over library code in the course of playing */
    uint64_t start; /* the cycle at which it began */
    Errand errand;
    Event event; /* why the machine is where it is */
    bool enters_library;
    uint32_t caller; /* if the latest clock was the library's, the program's call of it; or 0 */
    char explanation[EXPLANATION_SIZE]; /* of the latest clock */
} Player;

/* Takes up a debugger where it stands, having first run ahead a little to fill the timeline. */
void player_attach(Player *player, Debugger *debugger);

void player_play(Player *player);
void player_pause(Player *player);

/* These do a frame's worth of the work at once, and leave the rest to player_update. */
void player_step(Player *player, Motion motion, Direction direction);
void player_seek(Player *player, uint64_t cycle);

/* Whether the program can go no further without input; and going on once it has been given. */
bool player_awaits_input(const Player *player);
void player_resume(Player *player);

/* Whether library code is shown as the program's own is: the user has asked, or broken there. */
bool player_shows_library(const Player *player);

/* Lets time pass. Takes about half a frame at most. */
void player_update(Player *player, double seconds);

/* False once player_update has nothing more to do. */
bool player_is_active(const Player *player);

/* Finishes any motion, however long that takes, and shows `phase` of the latest clock. */
void player_settle(Player *player, double phase);

/* The trail to draw, and how far something that it records at `cycle` has come. */
const Trail *player_shown(const Player *player);
double player_progress(const Player *player, uint64_t cycle);

/* A clock for dividing work among frames, and the part of a frame that one job may take. */
double seconds_now(void);
extern const double work_seconds;

#endif
