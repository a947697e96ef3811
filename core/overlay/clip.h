/* Overlays that keep the first layer alone. No row has a second feature. */
#ifndef OVERLAY_CLIP_H
#define OVERLAY_CLIP_H

#include "overlay/overlay.h"

/* A row for each shape of the layer, with what it has inside the second layer or, unless `inside`,
 * outside it. All of a feature's polygons go to the first of its shapes that had any. The cover
 * must have the whole second layer as the one feature `second_start`. */
sr_status find_clipped_rows(void *owner, const covered_faces *faces, uint32_t second_start,
                            bool inside, overlay_rows *rows);

/* A row for each connected piece that the second layer's lines and rings cut a polygon into. */
sr_status find_cut_rows(void *owner, const covered_faces *faces, uint32_t second_start,
                        overlay_rows *rows);

#endif
