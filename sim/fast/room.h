/* How far the two stacks may move before one meets an edge: the end of what it has on chip, its
 * peak so far, or a limit. The four distances are packed in one word, so that a subtraction and a
 * test compare them all with what a stretch of code needs. */
#ifndef RONDO_SIM_FAST_ROOM_H
#define RONDO_SIM_FAST_ROOM_H

#include <stdbool.h>
#include <stdint.h>

/* In words, from the depths at which the block began. Any of them may be negative. */
typedef struct {
    int32_t below;
    int32_t above;
    int32_t istack_below;
    int32_t istack_above;
} Extent;

/* An Extent in four fields of 16 bits. Adding two adds their fields. */
typedef uint64_t Room;

enum {
    ROOM_MOST = 8191,  /* more room than this is taken as this */
    ROOM_REACH = 4000, /* code that moves a stack further never fits, and is looked at closely */
    ROOM_NEVER = 24000 /* an extent that fits in no room */
};

static inline Room room_pack(Extent extent) {
    return (Room)(int64_t)extent.below + ((Room)(int64_t)extent.above << 16U) +
           ((Room)(int64_t)extent.istack_below << 32U) +
           ((Room)(int64_t)extent.istack_above << 48U);
}

static inline bool room_fits(Room room, Room extent) {
    return ((room - extent) & 0x8000800080008000U) == 0;
}

static inline int32_t room_clamp(int64_t distance) {
    distance = distance < ROOM_MOST ? distance : ROOM_MOST;
    return (int32_t)(distance > -ROOM_MOST ? distance : -ROOM_MOST);
}

static inline Room room_between(int64_t below, int64_t above, int64_t istack_below,
                                int64_t istack_above) {
    if (((uint64_t)(below + ROOM_MOST) | (uint64_t)(above + ROOM_MOST) |
         (uint64_t)(istack_below + ROOM_MOST) | (uint64_t)(istack_above + ROOM_MOST)) >
        2 * ROOM_MOST + 1) {
        return room_pack((Extent){room_clamp(below), room_clamp(above), room_clamp(istack_below),
                                  room_clamp(istack_above)});
    }
    return (Room)below + ((Room)above << 16U) + ((Room)istack_below << 32U) +
           ((Room)istack_above << 48U);
}

/* What room gains when the stacks grow by so many words. */
static inline Room room_moved(int32_t words, int32_t slots) {
    return room_pack((Extent){words, -words, slots, -slots});
}

#endif
