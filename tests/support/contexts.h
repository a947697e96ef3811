/* Contexts that put a call under strain. */
#ifndef SUPPORT_CONTEXTS_H
#define SUPPORT_CONTEXTS_H

#include "snapround.h"

/* A context whose parallel-for starts real threads. */
sr_context *threaded_context(size_t threads);

/* Makes a call and frees its result, if there is one. */
typedef sr_status fallible_call(sr_context *context, const void *input);

/* Refuses the Nth allocation, and then cancels at the Nth poll, for every N until the call gets
 * through. Asserts the right status each time, and that nothing is left allocated. */
void assert_fails_cleanly(fallible_call *call, const void *input);

#endif
