/* Clients that send a mix of small, large, bad and abandoned requests, and check every reply. */
#ifndef SOAK_TRAFFIC_H
#define SOAK_TRAFFIC_H

#include "daemon/live.h"

typedef struct traffic traffic;

/* Learns the right replies from a quiet daemon of its own, with one worker. */
traffic *traffic_new(void);

/* Prints how many of each kind were sent, and asserts that none was left out. */
void traffic_free(traffic *clients);

void traffic_start(traffic *clients, const live_daemon *target);
void traffic_stop(traffic *clients);

#endif
