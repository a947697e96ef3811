/* A polygon's rings may come in the wrong order, as from a Shapefile that is wound the wrong way.
 */
#ifndef SWEEP_TRUE_SHELL_H
#define SWEEP_TRUE_SHELL_H

#include "snapround.h"

/* The ring that the nonzero rule takes as the shell of the polygon that begins at path `first`.
 * Each hole in turn takes the shell's place if it winds around all that the shell does, and more.
 * It is decided exactly, on the coordinates as they are. */
sr_status find_true_shell(void *owner, const sr_layer *layer, uint32_t first, uint32_t *shell);

#endif
