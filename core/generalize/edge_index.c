#include "generalize/edge_index.h"

enum { EDGES_PER_RUN = 12 };

sr_status edge_index_new(void *owner, const linework *lines, edge_index **index)
{
    NEW(*index, owner, 1);
    edge_index *made = *index;
    *made = (edge_index){.run_starts.owner = made};
    NEW(made->run_of, made, lines->count);
    SCRATCH(scratch, owner);
    ARRAY(window) boxes = {.owner = scratch};
    const line_vertex *vertices = lines->vertices;
    for (uint32_t edge = 0; edge < lines->count;) {
        PUSH(&made->run_starts, edge);
        window bounds = {vertices[edge].at, vertices[edge].at};
        uint32_t first = edge;
        do {
            sr_pixel end = end_of_edge(vertices, edge);
            bounds = window_union(bounds, (window){end, end});
            made->run_of[edge++] = (uint32_t)boxes.count;
        } while (vertices[edge - 1].after == edge && edge - first < EDGES_PER_RUN);
        PUSH(&boxes, bounds);
    }
    PUSH(&made->run_starts, lines->count);
    return box_tree_build(made, boxes.items, boxes.count, &made->runs);
}
