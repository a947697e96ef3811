/* From new lines in a gap's mesh to changes in the partition. */
#ifndef COVERAGE_EDITS_H
#define COVERAGE_EDITS_H

#include "base/sort.h"
#include "coverage/gap_mesh.h"
#include "coverage/partition.h"

typedef struct {
    uint32_t from, to, left, right;
} labelled_edge;

typedef ARRAY(labelled_edge) labelled_edges;

/* A gap cut into labelled pieces. Lines may run along each other and along borders, but not cross.
 */
typedef struct {
    labelled_edges lines; /* between corners */
    index_array takers;   /* per border, the label beside it; SR_NONE leaves it as it was loaded */
    ARRAY(sort_record) order; /* working space */
    index_array nodes;        /* likewise */
} gap_cuts;

static inline sr_status add_line(gap_cuts *cuts, uint32_t from, uint32_t to, uint32_t left,
                                 uint32_t right)
{
    if (left != right)
        PUSH(&cuts->lines, (labelled_edge){from, to, left, right});
    return SR_OK;
}

/* What some gaps add to a partition. Their nodes are numbered as if no others were added. */
typedef struct {
    pixel_array nodes;
    labelled_edges edges;
} additions;

/* Relabels the gap's side of its borders, and appends what is new. */
sr_status apply_cuts(const gap_mesh *gap, gap_cuts *cuts, partition *plane, additions *added);

/* Adds the labels but `vacant` that gain some area to one list. The cuts are then spent. */
sr_status list_takers(const gap_mesh *gap, gap_cuts *cuts, uint32_t vacant, uint32_t list,
                      entry_array *takers);

/* `node_count` is what the partition had when those were made. */
sr_status append_additions(partition *plane, size_t node_count, const additions *added);

#endif
