/* Sorts a strip's hot pixels into nodes, and finds the edges that no walk has made: by the bundle
 * sweep for the swept segments, and from their hits for the rest. */
#include "rounding/strip_work.h"

#include "base/poll.h"
#include "base/sort.h"
#include "rounding/edges.h"

typedef struct {
    const strip_work *work;
    strip_result *result;
    uint32_t *nodes_of;   /* per hot pixel */
    hit_array swept_hits; /* only for routes */
    /* Per segment, the nodes of its hits and of its walks' ends: in its order, but with repeats. */
    uint32_t *chain_starts, *chains;
    size_t next_walk;
} linker;

static node_span nodes_at(const linker *link, hot_span span)
{
    return (node_span){span.first == SR_NONE ? SR_NONE : link->nodes_of[span.first],
                       span.last == SR_NONE ? SR_NONE : link->nodes_of[span.last]};
}

static sr_status sort_nodes(linker *link)
{
    const strip_work *work = link->work;
    SCRATCH(scratch, work->scratch);
    strip_result *result = link->result;
    size_t count = result->node_count = work->hot.count;
    sort_record *records;
    NEW(records, scratch, count);
    for (uint32_t i = 0; i < count; i++)
        records[i] = (sort_record){work->hot.pixels[i].x, work->hot.pixels[i].y, i};
    sr_free(work->hot.pixels);
    TRY(sort_records(scratch, records, count));

    uint8_t unscreened = work->swept_count > 0 ? MARK_MAY_DETOUR : 0;
    NEW_ZEROED(link->nodes_of, work->scratch, count + 1);
    NEW(result->nodes, result->owner, count);
    NEW(result->marks, result->owner, count);
    const uint8_t *hot_marks = work->hot.marks;
    uint8_t *marks = result->marks;
    uint32_t *nodes_of = link->nodes_of;
    sr_pixel *nodes = result->nodes;
    for (uint32_t node = 0, with_vertex = (uint32_t)work->vertex_pixel_count; node < count;
         node++) {
        const uint32_t hot = records[node].index;
        nodes_of[hot] = node;
        nodes[node] = (sr_pixel){records[node].major, records[node].minor};
        marks[node] =
            (hot_marks[hot] & MARKS_KEPT) | (hot < with_vertex ? MARK_VERTEX : 0) | unscreened;
    }
    return SR_OK;
}

static inline sr_status note_if_through(const linker *link, size_t index, node_span met)
{
    hot_span ends = link->work->end_pixels[index];
    if ((ends.first == SR_NONE || ends.last == SR_NONE) && met.first != SR_NONE)
        PUSH(&link->result->through,
             (through_segment){link->work->vertices[index], met, ends.first != SR_NONE});
    return SR_OK;
}

static sr_status link_swept_parts(linker *link, const sweep_input *input)
{
    const strip_work *work = link->work;
    SCRATCH(scratch, work->scratch);
    strip_result *result = link->result;
    hit_array *hits = &link->swept_hits;
    bool wants_hits = work->task->routes != ROUTES_NONE && !result->routes_given_up;
    bundle_job job = {.grid = &work->task->grid,
                      .segments = input->segments,
                      .segment_count = input->count,
                      .nodes = result->nodes,
                      .node_count = result->node_count,
                      .first_column = work->bounds->first_column,
                      .edges = &result->edges,
                      .hits = wants_hits ? hits : NULL,
                      .most_hits = most_hits(work)};
    NEW(job.spans, scratch, input->count);
    for (size_t i = 0; i < input->count; i++)
        job.spans[i] = nodes_at(link, input->parts[i].span);
    TRY(sweep_bundles(scratch, &job));
    sr_free(input->segments);

    for (size_t first = 0, last = 0; first < input->count; first = ++last) {
        uint32_t index = input->parts[first].segment;
        while (last + 1 < input->count && input->parts[last + 1].segment == index)
            last++;
        PUSH(&result->swept, work->vertices[index]);
        TRY(note_if_through(link, index,
                            (node_span){job.spans[first].first, job.spans[last].last}));
    }
    result->routes_given_up |= hits->count > job.most_hits;
    if (result->routes_given_up)
        hits->count = 0;
    for (size_t i = 0; i < hits->count; i++)
        hits->items[i].segment = input->parts[hits->items[i].segment].segment;
    return SR_OK;
}

static bool falls(const strip_work *work, size_t index)
{
    const sr_point *from = &work->task->lines->points[work->vertices[index]];
    segment s = segment_between(from[0], from[1]);
    return s.b.y < s.a.y;
}

static sr_status make_chains(linker *link)
{
    const strip_work *work = link->work;
    const hot_hit *hits = work->hits.items;
    const hit *swept = link->swept_hits.items;
    const walk *walks = work->walks.items;
    NEW_ZEROED(link->chain_starts, work->scratch, work->segment_count + 2);
    uint32_t *next = link->chain_starts + 1;
    for (size_t i = 0; i < work->hits.count; i++)
        next[hits[i].segment]++;
    for (size_t i = 0; i < link->swept_hits.count; i++)
        next[swept[i].segment]++;
    for (size_t i = 0; i < work->walks.count; i++)
        next[walks[i].segment] += 2;
    TRY(counts_to_starts(next, work->segment_count));
    NEW(link->chains, work->scratch, next[work->segment_count]);
    for (size_t i = 0; i < work->hits.count; i++)
        link->chains[next[hits[i].segment]++] = link->nodes_of[hits[i].hot];
    for (size_t i = 0; i < link->swept_hits.count; i++)
        link->chains[next[swept[i].segment]++] = swept[i].node;
    for (size_t i = 0; i < work->walks.count; i++) {
        link->chains[next[walks[i].segment]++] = link->nodes_of[walks[i].span.first];
        link->chains[next[walks[i].segment]++] = link->nodes_of[walks[i].span.last];
    }
    sr_free(hits);
    sr_free(swept);

    for (size_t index = 0; index < work->segment_count; index++) {
        uint32_t start = link->chain_starts[index], count = next[index] - start;
        TRY(poll_at(work->scratch, index));
        if (count > 1)
            TRY(sort_along(work->scratch, link->result->nodes, link->chains + start, count,
                           falls(work, index)));
    }
    return SR_OK;
}

/* Returns the node where the segment's next walk ends if that begins at `node`, else SR_NONE. */
static uint32_t begin_walk(linker *link, size_t index, uint32_t node)
{
    const strip_work *work = link->work;
    for (; link->next_walk < work->walks.count; link->next_walk++) {
        const walk *next = &work->walks.items[link->next_walk];
        if (next->segment < index)
            continue;
        if (next->segment > index || link->nodes_of[next->span.first] != node)
            break;
        link->next_walk++;
        return link->nodes_of[next->span.last];
    }
    return SR_NONE;
}

static sr_status link_chain(linker *link, size_t index)
{
    edge_array *edges = &link->result->edges;
    const node_span ends = nodes_at(link, link->work->end_pixels[index]);
    node_span met = {ends.first, ends.first};
    const uint32_t *node = link->chains + link->chain_starts[index];
    const uint32_t *end = link->chains + link->chain_starts[index + 1];
    for (; node < end; node++) {
        if (met.first == SR_NONE)
            met.first = *node;
        else if (*node != met.last)
            PUSH(edges, (sr_edge){met.last, *node});
        for (uint32_t last = begin_walk(link, index, *node); last != SR_NONE && *node != last;)
            node++;
        met.last = *node;
    }
    if (ends.last != SR_NONE && ends.last != met.last) {
        if (met.first == SR_NONE)
            met.first = ends.last;
        else
            PUSH(edges, (sr_edge){met.last, ends.last});
        met.last = ends.last;
    }
    return note_if_through(link, index, met);
}

static sr_status link_the_rest(linker *link)
{
    const strip_work *work = link->work;
    edge_array *edges = &link->result->edges;
    size_t hits = work->walks.count > 0 ? 0 : work->hits.count;
    RESERVE(edges, work->edges.count + work->segment_count - work->swept_count + hits + 1);
    for (size_t i = 0; i < work->edges.count; i++) {
        sr_edge edge = work->edges.items[i];
        edges->items[edges->count++] =
            (sr_edge){link->nodes_of[edge.from], link->nodes_of[edge.to]};
    }
    sr_free(work->edges.items);
    /* Most of a map's segments are one edge. A branch would be mispredicted, so list the rest. */
    uint32_t *others;
    NEW(others, work->scratch, work->segment_count + 1);
    const uint32_t *starts = link->chain_starts, *nodes_of = link->nodes_of;
    sr_edge *next = edges->items + edges->count;
    size_t other_count = 0;
    for (uint32_t index = 0; index < work->segment_count; index++) {
        const hot_span ends = work->end_pixels[index];
        bool is_inside = MAX(ends.first, ends.last) != SR_NONE, is_left = !work->swept[index];
        bool is_edge = is_inside & is_left & (starts[index] == starts[index + 1]);
        *next = (sr_edge){nodes_of[ends.first * is_inside], nodes_of[ends.last * is_inside]};
        next += is_edge;
        others[other_count] = index;
        other_count += is_left & !is_edge;
    }
    edges->count = (size_t)(next - edges->items);
    for (size_t i = 0; i < other_count; i++)
        TRY(link_chain(link, others[i]));
    return SR_OK;
}

/* Takes the repeats and the segments' own ends out of the chains. */
static void trim_chains(linker *link)
{
    uint32_t *starts = link->chain_starts, *chains = link->chains, kept = 0;
    for (uint32_t index = 0, i = 0; index < link->work->segment_count; starts[++index] = kept) {
        const node_span ends = nodes_at(link, link->work->end_pixels[index]);
        for (uint32_t previous = ends.first; i < starts[index + 1]; i++) {
            uint32_t node = chains[kept] = chains[i];
            kept += node != previous && node != ends.last;
            previous = node;
        }
    }
}

static sr_status list_routes(linker *link)
{
    const strip_work *work = link->work;
    strip_result *result = link->result;
    RESERVE(&result->own_nodes, work->own_pixels.count);
    result->own_nodes.count = work->own_pixels.count;
    for (size_t i = 0; i < work->own_pixels.count; i++) {
        vertex_pixel next = work->own_pixels.items[i];
        result->own_nodes.items[i] = (vertex_node){next.vertex, link->nodes_of[next.hot]};
    }
    if (work->walks.count > 0 || work->swept_count > 0)
        trim_chains(link);
    const uint32_t *starts = link->chain_starts;
    const size_t count = work->segment_count + work->duplicates.count;
    RESERVE(&result->route_parts,
            MIN(count, starts[work->segment_count] + work->duplicates.count) + 1);
    route_part *next = result->route_parts.items;
    for (uint32_t i = 0; i < count; i++) {
        duplicate one = i < work->segment_count ? (duplicate){work->vertices[i], i}
                                                : work->duplicates.items[i - work->segment_count];
        *next = (route_part){one.vertex, starts[one.segment],
                             starts[one.segment + 1] - starts[one.segment], 0};
        next += next->count > 0;
    }
    result->route_parts.count = (size_t)(next - result->route_parts.items);
    result->passed = sr_give(link->chains, result->owner);
    return SR_OK;
}

sr_status link_hot_pixels(strip_work *work, const sweep_input *input, strip_result *result)
{
    linker link = {work, result, .swept_hits = {.owner = work->scratch}};
    sr_free(work->segments);
    result->routes_given_up = work->routes_given_up;
    TRY(sort_nodes(&link));
    if (input->count > 0)
        TRY(link_swept_parts(&link, input));
    TRY(make_chains(&link));
    TRY(link_the_rest(&link));
    bool has_routes = work->task->routes != ROUTES_NONE && !result->routes_given_up;
    return has_routes ? list_routes(&link) : SR_OK;
}
