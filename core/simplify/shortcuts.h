/* Chooses the nodes that stay. */
#ifndef SIMPLIFY_SHORTCUTS_H
#define SIMPLIFY_SHORTCUTS_H

#include "simplify/forest.h"

/* Marks more of the chains' nodes as kept, until the shortcuts between them are within the distance
 * of their stretches and change no topology. `places` need not be set. */
sr_status choose_shortcuts(void *owner, simplifying shared);

#endif
