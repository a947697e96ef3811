#include "coverage/edits.h"

static bool is_whole(const gap_mesh *gap, uint32_t border)
{
    return border < gap->border_count && gap->corners.items[border].next == gap->ends.items[border];
}

static uint32_t label_beyond(const gap_mesh *gap, const partition *plane, uint32_t border)
{
    return plane->labels.items[twin(gap->halves.items[gap->corners.items[border].whole])];
}

/* The parts of a border that was split become lines, and the land beyond it reaches up to them. */
static sr_status label_borders(const gap_mesh *gap, gap_cuts *cuts, partition *plane)
{
    for (uint32_t border = 0; border < gap->border_count; border++) {
        uint32_t *label = &plane->labels.items[gap->halves.items[border]];
        if (cuts->takers.items[border] == SR_NONE)
            continue;
        *label =
            is_whole(gap, border) ? cuts->takers.items[border] : label_beyond(gap, plane, border);
        for (uint32_t part = border; !is_whole(gap, border) && part != gap->ends.items[border];
             part = gap->corners.items[part].next)
            TRY(add_line(cuts, part, gap->corners.items[part].next, cuts->takers.items[part],
                         *label));
    }
    return SR_OK;
}

static labelled_edge reversed(labelled_edge line)
{
    return (labelled_edge){line.to, line.from, line.right, line.left};
}

/* Turns each line to run from its lesser corner, and sorts those that have a length. */
static sr_status sort_lines(const gap_mesh *gap, gap_cuts *cuts)
{
    cuts->order.count = 0;
    for (uint32_t i = 0; i < cuts->lines.count; i++) {
        labelled_edge *line = &cuts->lines.items[i];
        line->from = gap->corners.items[line->from].same_as;
        line->to = gap->corners.items[line->to].same_as;
        *line = line->from > line->to ? reversed(*line) : *line;
        if (line->from != line->to)
            PUSH(&cuts->order, (sort_record){line->from, line->to, i});
    }
    return sort_records(cuts->order.owner, cuts->order.items, cuts->order.count);
}

/* Lines that coincide have land of no width between them, whose label is on the left of one and the
 * right of another. Adds to `merged` those that meet it so, until just the outer labels are left.
 */
static void merge_lines(const labelled_edge *lines, sort_record *order, size_t count,
                        labelled_edge *merged)
{
    for (size_t i = 0; i < count; i++) {
        labelled_edge line = lines[order[i].index];
        if (line.right == merged->left)
            merged->left = line.left;
        else if (line.left == merged->right)
            merged->right = line.right;
        else if (merged->left == merged->right)
            *merged = line;
        else
            continue;
        order[i] = order[--count];
        i = SIZE_MAX;
    }
}

static sr_status node_of(const gap_mesh *gap, gap_cuts *cuts, const sr_graph *graph,
                         additions *added, uint32_t *corner)
{
    if (*corner < gap->border_count) {
        *corner = tail_of(graph, gap->halves.items[*corner]);
        return SR_OK;
    }
    uint32_t *node = &cuts->nodes.items[*corner - gap->border_count];
    if (*node == SR_NONE) {
        sr_pixel pixel = pixel_at(gap, *corner);
        *node = graph->node_count + added->nodes.count;
        PUSH(&added->nodes, (sr_pixel){gap->origin.x + pixel.x, gap->origin.y + pixel.y});
    }
    *corner = *node;
    return SR_OK;
}

/* The half-edge of a whole border between two corners, in their direction, or SR_NONE. */
static uint32_t half_between(const gap_mesh *gap, uint32_t from, uint32_t to)
{
    if (is_whole(gap, from) && gap->corners.items[from].next == to)
        return gap->halves.items[from];
    return is_whole(gap, to) && gap->corners.items[to].next == from ? twin(gap->halves.items[to])
                                                                    : SR_NONE;
}

sr_status apply_cuts(const gap_mesh *gap, gap_cuts *cuts, partition *plane, additions *added)
{
    TRY(label_borders(gap, cuts, plane));
    TRY(sort_lines(gap, cuts));
    for (cuts->nodes.count = 0; cuts->nodes.count < gap->corners.count - gap->border_count;)
        PUSH(&cuts->nodes, SR_NONE);
    sr_graph graph = graph_of(plane);
    sort_record *order = cuts->order.items;
    uint32_t *labels = plane->labels.items;
    for (size_t first = 0, end = 0; first < cuts->order.count; first = end) {
        while (end < cuts->order.count && order[end].major == order[first].major &&
               order[end].minor == order[first].minor)
            end++;
        labelled_edge merged = {order[first].major, order[first].minor, SR_NONE, SR_NONE};
        uint32_t half = half_between(gap, merged.from, merged.to);
        bool gap_is_left = half != SR_NONE && half == gap->halves.items[merged.from];
        merge_lines(cuts->lines.items, order + first, end - first, &merged);
        if (merged.left == merged.right)
            continue;
        if (half != SR_NONE) {
            labels[gap_is_left ? half : twin(half)] = gap_is_left ? merged.left : merged.right;
            continue;
        }
        TRY(node_of(gap, cuts, &graph, added, &merged.from));
        TRY(node_of(gap, cuts, &graph, added, &merged.to));
        PUSH(&added->edges, merged);
    }
    return SR_OK;
}

sr_status list_takers(const gap_mesh *gap, gap_cuts *cuts, uint32_t vacant, uint32_t list,
                      entry_array *takers)
{
    for (uint32_t side = 0; side < gap->sides.count; side++) {
        uint32_t border = corner_of(gap, side);
        if (twin_of(gap, side) == SR_NONE)
            TRY(add_line(cuts, border, gap->corners.items[border].next, cuts->takers.items[border],
                         SR_NONE));
    }
    cuts->order.count = 0;
    for (uint32_t i = 0; i < 2 * cuts->lines.count; i++)
        PUSH(&cuts->order,
             (sort_record){i % 2 ? cuts->lines.items[i / 2].right : cuts->lines.items[i / 2].left,
                           0, i});
    TRY(sort_records(cuts->order.owner, cuts->order.items, cuts->order.count));
    unsigned __int128 area = 0; /* sums wrap on the way, and end up right */
    for (const sort_record *at = cuts->order.items; at->major != SR_NONE; at++) {
        labelled_edge line = cuts->lines.items[at->index / 2];
        line = at->index % 2 ? reversed(line) : line;
        area += lattice_area((sr_pixel){0, 0}, pixel_at(gap, line.from), pixel_at(gap, line.to));
        if (at[1].major == at->major)
            continue;
        if (area > 0 && line.left != vacant)
            PUSH(takers, (list_entry){list, line.left});
        area = 0;
    }
    return SR_OK;
}

sr_status append_additions(partition *plane, size_t node_count, const additions *added)
{
    uint32_t base = plane->nodes.count - node_count;
    PUSH_ALL(&plane->nodes, added->nodes.items, added->nodes.count);
    for (size_t i = 0; i < added->edges.count; i++) {
        labelled_edge edge = added->edges.items[i];
        PUSH(&plane->edges, (sr_edge){edge.from + (edge.from < node_count ? 0 : base),
                                      edge.to + (edge.to < node_count ? 0 : base)});
        PUSH(&plane->labels, edge.left);
        PUSH(&plane->labels, edge.right);
    }
    return SR_OK;
}
