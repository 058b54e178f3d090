#include "tools/panel/player.h"

#include "tools/debugger/core/library.h"
#include "tools/panel/draw/geometry.h"

#include <time.h>

const Speed speeds[SPEED_COUNT] = {
    {1, "1 clock/s"},     {2, "2 clocks/s"},     {4, "4 clocks/s"},       {10, "10 clocks/s"},
    {30, "30 clocks/s"},  {100, "100 clocks/s"}, {1e3, "1,000 clocks/s"}, {3e4, "30,000 clocks/s"},
    {1e6, "1M clocks/s"}, {0, "full speed"}};

enum {
    SURVEY_CYCLES = 1 << 24,
    ANIMATED_SPEED_MAX = 10, /* any faster, and tiles would have too few frames to travel in */
    READABLE_SPEED_MAX = 100,
    HURRIED_SPEED = 24
};

const double work_seconds = 0.008;
static const double step_seconds = 0.45;

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static const Machine *machine_of(const Player *player) {
    return debugger_machine(player->debugger);
}

bool player_shows_library(const Player *player) {
    return player->enters_library || player->event.kind == EVENT_BREAKPOINT;
}

static bool faces_library(const Player *player) {
    const Machine *machine = machine_of(player);
    return !player->enters_library && machine_is_running(machine) &&
           debugger_is_library(player->debugger, machine_address(machine));
}

/* Works out what the panes say of the latest clock. The exact answers take a replay, which would
 * end a motion under way, and is not worth its time while the picture is a blur. */
static void take_stock(Player *player, bool exactly) {
    Debugger *debugger = player->debugger;
    player->caller = 0;
    if (debugger_is_library(debugger, machine_of(player)->state.sequencer.origin)) {
        player->caller =
            exactly ? debugger_find_caller(debugger) : debugger_pending_caller(debugger);
    }
    if (exactly) {
        debugger_explain(debugger, player->explanation);
    } else {
        explain_clock(machine_of(player), player->explanation);
    }
}

/* Runs the clocks that lead to the present cycle again, this time watching each. */
static void retrace(Player *player) {
    Debugger *debugger = player->debugger;
    uint64_t cycle = debugger_cycle(debugger);
    uint64_t first = debugger_first_cycle(debugger);
    debugger_goto(debugger, cycle - first > TRAIL_CLOCKS ? cycle - TRAIL_CLOCKS : first);
    trail_begin(&player->trail, machine_of(player));
    for (uint64_t next = debugger_cycle(debugger) + 1; next <= cycle; next++) {
        debugger_goto(debugger, next);
        trail_extend(&player->trail, machine_of(player));
    }
    take_stock(player, true);
}

static void rest(Player *player) {
    player->undoing = false;
    player->phase = 1;
}

void player_attach(Player *player, Debugger *debugger) {
    uint64_t cycle = debugger_cycle(debugger);
    *player = (Player){.debugger = debugger,
                       .phase = 1,
                       .hurrying = player->hurrying,
                       .speed = player->speed,
                       .enters_library = player->enters_library};
    debugger_goto(debugger, cycle + SURVEY_CYCLES);
    debugger_goto(debugger, cycle);
    retrace(player);
}

/* Waiting for input does not end playing: it goes on when there is some. */
static void note_event(Player *player) {
    player->event = *debugger_event(player->debugger);
    EventKind kind = player->event.kind;
    if ((kind != EVENT_ARRIVED && kind != EVENT_INPUT) ||
        machine_of(player)->state.status != MACHINE_RUNNING) {
        player->playing = false;
    }
}

static void arrive(Player *player) {
    uint64_t cycle = debugger_cycle(player->debugger);
    bool backward = cycle < player->start;
    uint64_t distance = backward ? player->start - cycle : cycle - player->start;
    player->busy = false;
    note_event(player);
    retrace(player);
    if (player->passing) { /* the return is shown for the time of a clock */
        player->passing = false;
        player->since = cycle;
        player->phase = 0;
    } else if (player->stepping && distance > 0 && distance < TRAIL_CLOCKS) {
        player->undoing = backward;
        player->since = backward ? cycle : player->start;
        player->phase = backward ? 1 : 0;
    }
}

/* A step that has ended in the library goes on to the program's own code. */
static bool go_on_from_library(Player *player) {
    const Errand *errand = &player->errand;
    if (!player->stepping || errand->motion == MOTION_CLOCK || !faces_library(player) ||
        debugger_event(player->debugger)->kind != EVENT_ARRIVED) {
        return false;
    }
    debugger_start(player->debugger, MOTION_PROGRAM, errand->direction, 1);
    return true;
}

static void work(Player *player) {
    double deadline = seconds_now() + work_seconds;
    for (bool more = true; more;) {
        if (!debugger_advance(player->debugger, DEBUGGER_SLICE / 2)) {
            more = seconds_now() < deadline;
        } else if (!go_on_from_library(player)) {
            arrive(player);
            return;
        }
    }
    trail_begin(&player->trail, machine_of(player));
    take_stock(player, false);
}

static void begin(Player *player, Errand errand) {
    if (errand.seeks) {
        debugger_start_goto(player->debugger, errand.cycle);
    } else {
        debugger_start(player->debugger, errand.motion, errand.direction, 1);
    }
    rest(player);
    player->undone = player->trail;
    player->start = debugger_cycle(player->debugger);
    player->errand = errand;
    player->event = (Event){.kind = EVENT_ARRIVED};
    player->busy = true;
    player->passing = !errand.seeks && errand.motion == MOTION_PROGRAM;
    player->stepping = !errand.seeks && errand.motion != MOTION_CONTINUE && !player->passing;
    work(player);
}

void player_step(Player *player, Motion motion, Direction direction) {
    player->playing = false;
    begin(player, (Errand){.motion = motion, .direction = direction});
}

void player_seek(Player *player, uint64_t cycle) {
    player->playing = false;
    begin(player, (Errand){.seeks = true, .cycle = cycle});
}

void player_pause(Player *player) {
    player->playing = false;
    if (player->busy) {
        debugger_interrupt(player->debugger);
        arrive(player);
    } else if (player->trail.clocks < TRAIL_CLOCKS) {
        retrace(player);
    } else {
        take_stock(player, true);
    }
}

void player_play(Player *player) {
    player_pause(player);
    if (machine_of(player)->state.status != MACHINE_RUNNING) {
        player_seek(player, debugger_first_cycle(player->debugger));
    }
    rest(player);
    player->event = (Event){.kind = EVENT_ARRIVED};
    player->playing = true;
    player->owed = 0;
}

bool player_awaits_input(const Player *player) {
    return player->debugger && !player->busy && debugger_awaits_input(player->debugger);
}

void player_resume(Player *player) {
    bool cut_short = player->event.kind == EVENT_INPUT && !player->playing;
    if (cut_short && player->errand.motion != MOTION_PROGRAM) {
        begin(player, player->errand);
    } else {
        player_play(player);
    }
}

static bool can_go_on(const Player *player) {
    return player->playing && player->event.kind == EVENT_ARRIVED;
}

/* Only the last of the clocks are watched one by one. */
static void run_clocks(Player *player, uint64_t count) {
    if (count > TRAIL_CLOCKS) {
        debugger_move(player->debugger, MOTION_CLOCK, FORWARD, count - TRAIL_CLOCKS);
        note_event(player);
        trail_begin(&player->trail, machine_of(player));
        count = TRAIL_CLOCKS;
        if (!can_go_on(player)) {
            retrace(player);
        }
    }
    for (; count > 0 && can_go_on(player); count--) {
        debugger_move(player->debugger, MOTION_CLOCK, FORWARD, 1);
        note_event(player);
        if (debugger_cycle(player->debugger) > player->trail.cycle) {
            trail_extend(&player->trail, machine_of(player));
        }
    }
    take_stock(player, !can_go_on(player) || speeds[player->speed].clocks <= READABLE_SPEED_MAX);
}

/* The call is passed over too, so that a prompt is followed at once by the wait for its answer. */
static bool is_at_library(const Player *player) {
    uint32_t next = machine_address(machine_of(player));
    return faces_library(player) ||
           (!player->enters_library && next != 0 && debugger_calls_library(player->debugger, next));
}

static void play_slowly(Player *player, double seconds) {
    double pace = speeds[player->speed].clocks;
    bool waiting = machine_of(player)->state.port.remaining > 0;
    player->phase += seconds * (waiting && player->hurrying ? HURRIED_SPEED : pace);
    if (player->phase >= 1 && is_at_library(player)) {
        begin(player, (Errand){.motion = MOTION_PROGRAM});
    } else if (player->phase >= 1) {
        uint64_t cycle = player->trail.cycle;
        run_clocks(player, 1);
        if (player->trail.cycle > cycle) {
            player->since = cycle;
            player->phase = least(player->phase - 1, 0.2);
        }
    }
    player->phase = least(player->phase, 1);
}

static void play(Player *player, double seconds) {
    double pace = speeds[player->speed].clocks;
    if (pace == 0) {
        begin(player, (Errand){.motion = MOTION_CONTINUE});
    } else if (pace <= ANIMATED_SPEED_MAX) {
        play_slowly(player, seconds);
    } else {
        player->owed += seconds * pace;
        uint64_t count = (uint64_t)player->owed;
        player->owed -= (double)count;
        rest(player);
        if (count > 0) {
            run_clocks(player, count);
        }
    }
}

void player_update(Player *player, double seconds) {
    if (player->busy && player->playing && !player->passing && speeds[player->speed].clocks != 0) {
        player_play(player);
    }
    if (player->busy) {
        work(player);
    } else if (can_go_on(player)) {
        play(player, seconds);
    } else if (player->undoing && player->phase > seconds / step_seconds) {
        player->phase -= seconds / step_seconds;
    } else if (player->undoing) {
        rest(player);
    } else {
        player->phase = least(player->phase + seconds / step_seconds, 1);
    }
}

bool player_is_active(const Player *player) {
    return player->debugger &&
           (player->busy || can_go_on(player) || player->undoing || player->phase < 1);
}

void player_settle(Player *player, double phase) {
    while (player->busy) {
        work(player);
    }
    rest(player);
    player->since = player->trail.cycle - (player->trail.clocks > 0);
    player->phase = phase;
}

const Trail *player_shown(const Player *player) {
    return player->undoing ? &player->undone : &player->trail;
}

double player_progress(const Player *player, uint64_t cycle) {
    return cycle > player->since ? player->phase : 1;
}
