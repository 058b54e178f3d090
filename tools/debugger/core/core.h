/* What the core's own files share.
 *
 *   motion.c       decides where to run next, and when to stop
 *   goal.c         says whether a step has arrived
 *   stops.c        says whether a breakpoint or watchpoint has been hit
 *   travel.c       runs the machine, keeping history.c and timeline.c up to date
 *
 * The run goes in legs, and the state is examined after each. Going backward is a search: a window
 * of the past is replayed, examined in just the same way, and the last stop in it is taken. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_CORE_H
#define RONDO_TOOLS_DEBUGGER_CORE_CORE_H

#include "tools/debugger/core/atlas.h"
#include "tools/debugger/core/marks.h"
#include "tools/debugger/core/resume.h"
#include "tools/debugger/core/timeline.h"
#include "tools/debugger/core/triggers.h"
#include "tools/snapshot/history.h"

/* One step of a motion. A frame is known by its entry and its base in the instruction stack. */
typedef struct {
    Motion motion;
    Direction direction;
    uint64_t cycle; /* of MOTION_CLOCK */
    uint32_t entry; /* 0 if nothing in the frame itself is of interest */
    uint32_t base;
    uint32_t left;    /* the instruction stack's depth once the frame has been left */
    uint32_t resumes; /* and once the frame's instruction in hand is over */
    uint32_t above;   /* if not 0, a frame based this high is in a call that can be run through */
    uint8_t nesting;
    bool creeping; /* every boundary must be examined */
    bool awaiting; /* the marks are set for the return of a call */
} Goal;

typedef enum {
    STAGE_IDLE,
    STAGE_GOTO,
    STAGE_FORWARD,
    STAGE_TO_WINDOW,
    STAGE_IN_WINDOW,
    STAGE_TO_FINDING
} Stage;

typedef struct {
    Stage stage;
    Motion motion;
    Direction direction;
    uint64_t count;
    uint64_t destination;  /* of a stage that goes to a cycle */
    EventKind on_arrival;  /* of STAGE_GOTO */
    uint64_t floor;        /* a search looks at the cycles above this one, */
    uint64_t window_start; /* just now at those strictly between these two */
    uint64_t window_end;
    uint64_t width;
    uint64_t finding;     /* the latest stop in the window, or 0 */
    uint64_t creep_until; /* a watched counter is expected to change before this cycle */
} Journey;

struct Debugger {
    Machine *machine;
    Snapshot *snapshot; /* owns the machine and its image, if the run was resumed */
    Engine engine;
    Landmark *landmarks;
    Atlas *atlas; /* NULL until a place in the code is looked for */
    Marks marks;
    RecordedConsole console;
    Triggers triggers;
    Journey journey;
    Goal goal;
    Event event;
    uint64_t spent; /* effort, in the present slice */
    bool end_is_known;
    History history;
    Timeline timeline;
};

/* ---- debugger.c ---- */

/* Begins a history at the machine's present state. On failure the machine is still the caller's. */
Debugger *debugger_adopt(Machine *machine, char *why, size_t why_size);

/* ---- travel.c ---- */

/* Runs one leg, to `until` at the latest, pausing at the marks of those kinds. With `pause`, it
 * goes a clock at a time and asks after each. */
void travel_run(Debugger *debugger, uint64_t until, unsigned marks,
                bool (*pause)(const Debugger *debugger));

/* Goes toward `cycle` for about `effort`, and returns true once it is there or the run has ended.
 */
bool travel_toward(Debugger *debugger, uint64_t cycle, uint64_t effort);

/* ---- goal.c ---- */

/* Sets the goal of one step from the present state; for MOTION_CLOCK, of `count` clocks. */
void goal_set(Debugger *debugger, Motion motion, Direction direction, uint64_t count);

/* Examines the state after a leg. */
bool goal_is_reached(Debugger *debugger);

/* ---- stops.c ---- */

/* Has the watchpoints look at the machine afresh, since it may have jumped; or just one trigger. */
void stops_prepare(Debugger *debugger);
void stops_begin_watching(Debugger *debugger, Trigger *trigger);

/* The first cycle after this one that has a breakpoint, or UINT64_MAX. */
uint64_t stops_next_cycle(const Debugger *debugger);

bool stops_watch_has_changed(const Debugger *debugger);

/* Examine the state after a leg. The first only looks; the second counts the hits, and fills in
 * the event if one of them stops the motion. */
bool stops_find(Debugger *debugger);
bool stops_take(Debugger *debugger);

#endif
