#include "generalize/original.h"

/* The members of a path from one vertex to the next. */
typedef struct {
    uint32_t path, from, count;
    bool is_reversed; /* the edge runs against the path */
} path_piece;

typedef struct {
    const linework *lines;
    original_lines *original;
    uint32_t *vertex_of; /* per node of the graph: one inside a chain if it has such, or SR_NONE */
    path_piece *pieces;  /* per edge */
} path_walker;

static bool is_inner(const line_vertex *vertex)
{
    return vertex->before != SR_NONE && vertex->after != SR_NONE;
}

/* A ring's last member repeats its first, and is passed over. */
static uint32_t member_after(const sr_shapes *shapes, uint32_t path, uint32_t member)
{
    bool wraps =
        member + 2 == shapes->paths.starts[path + 1] && shapes->path_kinds[path] >= SR_PATH_SHELL;
    return wraps ? shapes->paths.starts[path] : member + 1;
}

static void note_piece(const path_walker *work, path_piece piece, uint32_t from, uint32_t to,
                       uint32_t feature)
{
    const line_vertex *vertices = work->lines->vertices;
    uint32_t edge;
    if (is_inner(&vertices[from])) {
        piece.is_reversed = vertices[vertices[from].after].node != vertices[to].node;
        edge = piece.is_reversed ? vertices[from].before : from;
    } else if (is_inner(&vertices[to])) {
        piece.is_reversed = vertices[vertices[to].after].node == vertices[from].node;
        edge = piece.is_reversed ? to : vertices[to].before;
    } else {
        return;
    }
    work->pieces[edge] = piece;
    uint32_t *side = &work->original->stretches[edge].features[piece.is_reversed];
    if (feature != SR_NONE)
        *side = *side == SR_NONE ? feature : (uint32_t)work->original->feature_count;
}

/* Notes the pieces of a path, and gives the area that it has gained on its left. */
static double walk_path(const path_walker *work, uint32_t path, uint32_t feature)
{
    const linework *lines = work->lines;
    const sr_shapes *shapes = lines->shapes;
    const uint32_t *nodes = shapes->paths.members;
    const sr_pixel *pixels = lines->rounded.graph->nodes;
    uint32_t at = shapes->paths.starts[path], steps = shapes->paths.starts[path + 1] - at - 1;
    bool is_dropped = lines->islets.of_path[path] < lines->islets_dropped;
    while (!is_dropped && work->vertex_of[nodes[at]] == SR_NONE)
        at++;
    path_piece piece = {.path = path, .from = at};
    sr_pixel origin = pixels[nodes[at]];
    sr_point last = {0, 0};
    double gain = 0, area = 0;
    for (uint32_t step = 0; step < steps; step++) {
        at = member_after(shapes, path, at);
        sr_point next = offset_from(origin, pixels[nodes[at]]);
        area += last.x * next.y - last.y * next.x;
        last = next;
        piece.count++;
        if (is_dropped || work->vertex_of[nodes[at]] == SR_NONE)
            continue;
        uint32_t from = work->vertex_of[nodes[piece.from]], to = work->vertex_of[nodes[at]];
        note_piece(work, piece, from, to, feature);
        sr_point a = offset_from(origin, lines->vertices[from].at);
        sr_point b = offset_from(origin, lines->vertices[to].at);
        area += last.x * b.y - last.y * b.x + b.x * a.y - b.y * a.x;
        gain -= area * (lines->vertices[from].scale + lines->vertices[to].scale) / 4;
        piece = (path_piece){.path = path, .from = at};
        origin = pixels[nodes[at]];
        last = (sr_point){0, 0};
        area = 0;
    }
    return gain - area / 2 * linework_scale_at(lines, origin);
}

static sr_status walk_paths(void *owner, path_walker *work)
{
    const linework *lines = work->lines;
    TRY(new_nones(owner, lines->rounded.graph->node_count, &work->vertex_of));
    NEW_ZEROED(work->pieces, owner, lines->count);
    for (uint32_t i = 0; i < lines->count; i++) {
        work->vertex_of[lines->vertices[i].node] = i;
        work->original->stretches[i] = (original_stretch){.features = {SR_NONE, SR_NONE}};
    }
    const sr_shapes *shapes = lines->shapes;
    for (size_t shape = 0; shape < lines->rounded.layer->shape_count; shape++) {
        TRY(poll_at(owner, shape));
        uint32_t feature = lines->rounded.layer->shape_features[shape];
        for (uint32_t path = shapes->shape_starts[shape]; path < shapes->shape_starts[shape + 1];
             path++) {
            bool is_ring = shapes->path_kinds[path] >= SR_PATH_SHELL;
            double gain = walk_path(work, path, is_ring ? feature : SR_NONE);
            work->original->gains[feature] += is_ring ? gain : 0;
        }
    }
    return SR_OK;
}

/* Lays out the points of the chain that starts at a vertex, and gives where they end. */
static uint32_t lay_out_chain(const path_walker *work, uint32_t start, uint32_t first)
{
    const linework *lines = work->lines;
    const line_vertex *vertices = lines->vertices;
    original_stretch *stretches = work->original->stretches;
    sr_point *points = work->original->points;
    uint32_t end = first, vertex = start;
    do {
        path_piece piece = work->pieces[vertex];
        stretches[vertex].anchor = end;
        if (vertices[vertex].after == SR_NONE)
            points[end++] = offset_from((sr_pixel){0, 0}, vertices[vertex].at);
        for (uint32_t i = 0, at = piece.from; i < piece.count; i++) {
            uint32_t next = member_after(lines->shapes, piece.path, at);
            uint32_t node = lines->shapes->paths.members[piece.is_reversed ? next : at];
            points[end + (piece.is_reversed ? piece.count - 1 - i : i)] =
                offset_from((sr_pixel){0, 0}, lines->rounded.graph->nodes[node]);
            at = next;
        }
        end += piece.count;
    } while ((vertex = vertices[vertex].after) != SR_NONE && vertex != start);
    vertex = start;
    do {
        stretches[vertex].first = first;
        stretches[vertex].end = end;
        for (uint32_t *side = stretches[vertex].features; side < stretches[vertex].features + 2;
             side++)
            *side = MIN(*side, (uint32_t)work->original->feature_count);
    } while ((vertex = vertices[vertex].after) != SR_NONE && vertex != start);
    return end;
}

sr_status find_original(void *owner, const linework *lines, original_lines *original)
{
    const sr_layer *layer = lines->rounded.layer;
    original->feature_count = layer->shape_features[layer->shape_count - 1] + 1;
    NEW(original->stretches, owner, lines->count);
    NEW_ZEROED(original->gains, owner, original->feature_count + 1);
    SCRATCH(scratch, owner);
    path_walker work = {.lines = lines, .original = original};
    TRY(walk_paths(scratch, &work));
    size_t room = lines->count;
    for (size_t edge = 0; edge < lines->count; edge++)
        room += work.pieces[edge].count;
    if (room >= SR_NONE)
        return SR_TOO_LARGE;
    NEW(original->points, owner, room);
    uint32_t end = 0;
    for (int of_rings = 0; of_rings < 2; of_rings++)
        for (uint32_t i = 0; i < lines->count; i++)
            if (work.pieces[i].count > 0 && original->stretches[i].end == 0 &&
                (of_rings || lines->vertices[i].before == SR_NONE))
                end = lay_out_chain(&work, i, end);
    return SR_OK;
}
