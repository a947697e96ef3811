/* Where one loose end, or one Point, would best go. */
#ifndef NETWORK_END_MOVE_H
#define NETWORK_END_MOVE_H

#include "network/end_view.h"

/* In order of preference. */
typedef enum {
    MOVE_NEEDLESS, /* it shares a pixel with a vertex already */
    MOVE_IN_PIXEL, /* onto a segment that it all but touches */
    MOVE_TO_VERTEX,
    MOVE_BACK_TO_CROSSING,
    MOVE_AHEAD_TO_CROSSING,
    MOVE_TO_NEAREST,
    MOVE_NONE,
} move_kind;

typedef struct {
    move_kind kind;
    double cost; /* among moves of one kind */
    sr_point to;
    uint32_t kept;   /* the line's vertex that comes next; those before it go */
    uint32_t vertex; /* the one that it goes to, or SR_NONE */
    bool shortens;   /* it goes back and not ahead */
} end_move;

sr_status find_end_move(const end_view *view, end_move *move);

/* Where two ends meet, if each would as soon go to the other: at the corner that their courses
 * make, or else half way. */
bool find_meeting_point(const end_view views[2], const end_move moves[2], sr_point *meeting);

#endif
