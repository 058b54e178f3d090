#include "tools/panel/player.h"

#include "tools/panel/draw/geometry.h"

#include <time.h>

const Speed speeds[SPEED_COUNT] = {
    {1, "1 clock/s"},     {2, "2 clocks/s"},     {4, "4 clocks/s"},       {10, "10 clocks/s"},
    {30, "30 clocks/s"},  {100, "100 clocks/s"}, {1e3, "1,000 clocks/s"}, {3e4, "30,000 clocks/s"},
    {1e6, "1M clocks/s"}, {0, "full speed"}};

enum {
    SURVEY_CYCLES = 1 << 24,
    ANIMATED_SPEED_MAX = 10, /* any faster, and tiles would have too few frames to travel in */
    HURRIED_SPEED = 24
};

static const double work_seconds = 0.008;
static const double step_seconds = 0.45;

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static const Machine *machine_of(const Player *player) {
    return debugger_machine(player->debugger);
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
}

static void rest(Player *player) {
    player->undoing = false;
    player->phase = 1;
}

void player_attach(Player *player, Debugger *debugger) {
    uint64_t cycle = debugger_cycle(debugger);
    *player = (Player){
        .debugger = debugger, .phase = 1, .hurrying = player->hurrying, .speed = player->speed};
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
    if (player->stepping && distance > 0 && distance < TRAIL_CLOCKS) {
        player->undoing = backward;
        player->since = backward ? cycle : player->start;
        player->phase = backward ? 1 : 0;
    }
}

static void work(Player *player) {
    double deadline = seconds_now() + work_seconds;
    do {
        if (debugger_advance(player->debugger, DEBUGGER_SLICE / 2)) {
            arrive(player);
            return;
        }
    } while (seconds_now() < deadline);
    trail_begin(&player->trail, machine_of(player));
}

static void begin(Player *player, bool stepping) {
    rest(player);
    player->undone = player->trail;
    player->start = debugger_cycle(player->debugger);
    player->event = (Event){.kind = EVENT_ARRIVED};
    player->busy = true;
    player->stepping = stepping;
    work(player);
}

void player_step(Player *player, Motion motion, Direction direction) {
    player->playing = false;
    debugger_start(player->debugger, motion, direction, 1);
    begin(player, motion != MOTION_CONTINUE);
}

void player_seek(Player *player, uint64_t cycle) {
    player->playing = false;
    debugger_start_goto(player->debugger, cycle);
    begin(player, false);
}

void player_pause(Player *player) {
    player->playing = false;
    if (player->busy) {
        debugger_interrupt(player->debugger);
        arrive(player);
    } else if (player->trail.clocks < TRAIL_CLOCKS) {
        retrace(player);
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
}

static void play_slowly(Player *player, double seconds) {
    double pace = speeds[player->speed].clocks;
    bool waiting = machine_of(player)->state.port.remaining > 0;
    player->phase += seconds * (waiting && player->hurrying ? HURRIED_SPEED : pace);
    if (player->phase >= 1) {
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
        debugger_start(player->debugger, MOTION_CONTINUE, FORWARD, 1);
        begin(player, false);
    } else if (pace <= ANIMATED_SPEED_MAX) {
        play_slowly(player, seconds);
    } else {
        player->owed += seconds * pace;
        uint64_t count = (uint64_t)player->owed;
        player->owed -= (double)count;
        rest(player);
        run_clocks(player, count);
    }
}

void player_update(Player *player, double seconds) {
    if (player->busy && player->playing && speeds[player->speed].clocks != 0) {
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
