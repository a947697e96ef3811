#ifndef BASE_POLL_H
#define BASE_POLL_H

#include "base/memory.h"

enum { TURNS_PER_POLL = 4096 };

/* Polls the context of `block` once in many turns of a loop. */
static inline sr_status poll_at(const void *block, size_t turn)
{
    return (turn + 1) % TURNS_PER_POLL ? SR_OK : sr_context_poll(memory_context(block));
}

#endif
