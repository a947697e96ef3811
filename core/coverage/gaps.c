#include "coverage/gaps.h"

#include "coverage/cracks.h"
#include "coverage/share.h"
#include "exact/grid.h"

enum {
    DIAGONALS_PER_BATCH = 1 << 12,
    LEAST_BATCHES_TO_SAMPLE = 16,
    SAMPLE_STRIDE = 16,
    FRAME_CORNERS = 4
};

/* Rounding moves a border by at most a pixel, which leaves one of the two that are promised. */
#define SPARE_REACH 1.0

#define ROUGH_WIDTH 0.01

typedef struct {
    uint32_t first_face, end_face;
    additions added;
    ARRAY(measured_patch) found; /* still in pixels */
    shape_array left, guessed;
    ARRAY(double) sample;
    entry_array features, takers; /* by their places in `found` */
    size_t filled_count, crack_count;
    double reach;
} gap_batch;

typedef struct {
    gap_pass *pass;
    triangulated_faces faces;
    double width, pixel; /* in pixels, and in the data's units */
    /* Two faces that share an edge are never both changed in one pass. Per half-edge of the
     * partition, whether the face on its left has to wait for the next. */
    bool *must_wait, is_unfinished;
    uint32_t *arrivals; /* per node, the far end of its one edge between features; else itself */
    ARRAY(gap_batch) batches;
} pass_state;

/* One thread's working space. */
typedef struct {
    gap_mesh gap;
    width_search *widths;
    refinement refining;
    gap_cuts cuts;
    gap_sharing sharing;
    crack_search cracks;
    double widest[3][WIDEST_LISTED]; /* so far: of the filled, the other gaps, and the lakes */
    size_t left_count;
} gap_tools;

static uint32_t label_beyond(const pass_state *state, const gap_mesh *gap, uint32_t border)
{
    return state->pass->plane->labels.items[twin(gap->halves.items[border])];
}

static bool waits(const pass_state *state, const gap_mesh *gap)
{
    for (size_t border = 0; border < gap->border_count; border++)
        if (state->must_wait[gap->halves.items[border]])
            return true;
    return false;
}

typedef struct {
    bool is_outside, has_taker;
    gap_shape shape;
} gap_borders;

static gap_borders read_borders(const pass_state *state, uint32_t zone, gap_mesh *gap)
{
    const land_kind *kinds = state->pass->plane->kinds.items;
    gap_borders found = {.shape.border_count = gap->border_count};
    unsigned __int128 area = 0;
    for (uint32_t border = 0; border < gap->border_count; border++) {
        uint32_t label = label_beyond(state, gap, border), next = gap->ends.items[border];
        bool takes = label != SR_NONE && kinds[label].owner != SR_NONE && !kinds[label].is_fixed &&
                     kinds[label].zone == zone;
        gap->corners.items[border].owner = takes ? kinds[label].owner : PASSIVE;
        found.is_outside |= label == SR_NONE;
        found.has_taker |= takes;
        found.shape.parts_features |=
            gap->corners.items[border].owner != gap->corners.items[0].owner;
        found.shape.perimeter +=
            sqrt(squared_distance(gap->corners.items[border].at, gap->corners.items[next].at));
        area += lattice_area((sr_pixel){0, 0}, pixel_at(gap, border), pixel_at(gap, next));
    }
    found.shape.area = (double)area / 2;
    return found;
}

/* Most slivers have too little area to hold the circle. */
static sr_status fits_no_wider(gap_tools *tools, const gap_shape *shape, double width, bool *answer)
{
    *answer = shape->area < M_PI / 4 * width * width;
    return *answer ? SR_OK : is_no_wider(tools->widths, NULL, width, answer);
}

static sr_status measure(const pass_state *state, gap_tools *tools, double tolerance,
                         measured_patch *patch)
{
    circle widest;
    TRY(find_widest(tools->widths, NULL, tolerance, &widest));
    patch->width =
        patch->fate == PATCH_FILLED ? MIN(2 * widest.radius, state->width) : 2 * widest.radius;
    patch->centre = (sr_point){((double)tools->gap.origin.x + widest.centre.x) * state->pixel,
                               ((double)tools->gap.origin.y + widest.centre.y) * state->pixel};
    return SR_OK;
}

/* It is far quicker to show that a gap is not among the widest than to measure it. */
static sr_status measure_sample(const pass_state *state, gap_tools *tools, const gap_shape *shape,
                                measured_patch *patch, gap_batch *batch)
{
    bool is_left = patch->fate == PATCH_LEFT, is_outdone = false;
    size_t place = is_left ? tools->left_count++ : 0;
    bool is_sampled = is_left && (state->batches.count < LEAST_BATCHES_TO_SAMPLE ||
                                  place < SAMPLE_STRIDE || place % SAMPLE_STRIDE == 0);
    double *widest = tools->widest[is_left + (is_left && is_lake(shape))];
    if (!is_sampled && widest[WIDEST_LISTED - 1] > 0)
        TRY(fits_no_wider(tools, shape, widest[WIDEST_LISTED - 1], &is_outdone));
    if (!is_outdone)
        TRY(measure(state, tools, is_left ? 0 : ROUGH_WIDTH, patch));
    if (is_left) {
        double width = is_sampled ? patch->width : batch->sample.items[batch->sample.count - 1];
        PUSH(&batch->sample, width);
    }
    double width = patch->width;
    for (int i = 0; i < WIDEST_LISTED && !is_outdone; i++) {
        double lesser = MIN(width, widest[i]);
        widest[i] = MAX(width, widest[i]);
        width = lesser;
    }
    return SR_OK;
}

static sr_status list_features(const pass_state *state, const gap_mesh *gap, bool is_overlap,
                               gap_batch *batch)
{
    const patchwork *patches = state->pass->patches;
    for (uint32_t border = 0; border < gap->border_count; border++) {
        uint32_t half = is_overlap ? gap->halves.items[border] : twin(gap->halves.items[border]);
        const partition *plane = state->pass->plane;
        uint32_t owner = plane->kinds.items[plane->labels.items[half]].owner;
        if (owner == SR_NONE)
            continue;
        PUSH(&batch->features, (list_entry){batch->found.count, owner});
        if (is_overlap)
            PUSH(&batch->takers, (list_entry){batch->found.count, owner});
        uint32_t patch =
            edge_of(half) < patches->graph->edge_count ? patches->sides[half] : OUTSIDE;
        for (uint32_t i = 0; patch != OUTSIDE && i < depth_of(patches, patch); i++)
            PUSH(&batch->features,
                 (list_entry){batch->found.count,
                              patches->cover.members[patches->cover.starts[patch] + i]});
    }
    return SR_OK;
}

/* Has the gaps beyond the borders that were split wait, since their side has changed too. */
static sr_status apply(const pass_state *state, gap_tools *tools, gap_batch *batch)
{
    const gap_mesh *gap = &tools->gap;
    for (uint32_t border = 0; state->pass->plane->zone_count > 1 && border < gap->border_count;
         border++)
        if (gap->corners.items[border].next != gap->ends.items[border] &&
            tools->cuts.takers.items[border] != SR_NONE)
            state->must_wait[twin(gap->halves.items[border])] = true;
    return apply_cuts(gap, &tools->cuts, state->pass->plane, &batch->added);
}

static sr_status fill(const pass_state *state, gap_tools *tools, gap_batch *batch)
{
    const gap_mesh *gap = &tools->gap;
    sr_graph graph = graph_of(state->pass->plane);
    tools->sharing.arrivals.count = 0;
    for (size_t corner = 0; corner < gap->border_count; corner++) {
        sr_pixel from = graph.nodes[state->arrivals[tail_of(&graph, gap->halves.items[corner])]];
        PUSH(&tools->sharing.arrivals,
             (sr_point){(double)(from.x - gap->origin.x), (double)(from.y - gap->origin.y)});
    }
    TRY(share_gap(&tools->sharing, state->width + SPARE_REACH, &batch->reach));
    if (state->pass->narrow == NARROW_FILLED)
        return apply(state, tools, batch);
    return list_takers(&tools->gap, &tools->cuts, batch->found.count, &batch->takers);
}

static sr_status seek_cracks(const pass_state *state, gap_tools *tools, uint32_t label,
                             gap_batch *batch)
{
    if (state->pass->cracks == CRACKS_GUESSED)
        return find_open_slivers(&tools->gap, &batch->guessed);
    TRY(find_cracks(&tools->cracks));
    batch->crack_count += tools->cracks.count;
    if (tools->cracks.count == 0 || state->pass->cracks != CRACKS_CLOSED)
        return SR_OK;
    TRY(cut_off_cracks(&tools->cracks, label, &tools->cuts));
    return apply(state, tools, batch);
}

static sr_status judge(const pass_state *state, gap_tools *tools, land_kind kind,
                       const gap_borders *borders, measured_patch *patch, gap_batch *batch)
{
    const gap_pass *pass = state->pass;
    bool is_narrow = kind.is_crack && borders->has_taker;
    TRY(straighten_fans(&tools->gap));
    if (state->width > 0 && borders->has_taker && !kind.is_overlap && !kind.is_crack &&
        !(pass->rule.spares_lakes && is_lake(&borders->shape)))
        TRY(fits_no_wider(tools, &borders->shape, state->width, &is_narrow));
    patch->fate = kind.is_overlap ? PATCH_OVERLAP : is_narrow ? PATCH_FILLED : PATCH_LEFT;
    if (pass->measures == MEASURE_ALL || (pass->measures == MEASURE_NARROW && is_narrow))
        TRY(measure(state, tools, 0, patch));
    if (pass->measures == MEASURE_SAMPLE)
        TRY(measure_sample(state, tools, &borders->shape, patch, batch));
    if (pass->measures == MEASURE_ALL && patch->fate == PATCH_LEFT)
        PUSH(&batch->sample, patch->width);
    restore_fans(&tools->gap);
    return SR_OK;
}

static sr_status visit_face(pass_state *state, gap_tools *tools, uint32_t face, gap_batch *batch)
{
    const gap_pass *pass = state->pass;
    uint32_t label = state->faces.borders->labels[face];
    land_kind kind = pass->plane->kinds.items[label];
    TRY(load_mesh(&state->faces, face, &tools->gap));
    if (waits(state, &tools->gap)) {
        __atomic_store_n(&state->is_unfinished, true, __ATOMIC_RELAXED);
        return SR_OK;
    }
    gap_borders borders = read_borders(state, kind.zone, &tools->gap);
    if (kind.is_crack && !borders.has_taker && pass->narrow == NARROW_FILLED) {
        /* A piece that was pinched off between passive borders is opened again. */
        for (size_t border = 0; border < tools->gap.border_count; border++)
            pass->plane->labels.items[tools->gap.halves.items[border]] =
                gap_label(pass->plane, kind.zone);
        return SR_OK;
    }
    measured_patch patch = {.area = borders.shape.area, .fate = PATCH_LEFT};
    if (!borders.is_outside) {
        TRY(judge(state, tools, kind, &borders, &patch, batch));
        if (pass->patches)
            TRY(list_features(state, &tools->gap, kind.is_overlap, batch));
        if (patch.fate == PATCH_FILLED && pass->narrow != NARROW_STAY)
            TRY(fill(state, tools, batch));
        batch->filled_count += patch.fate == PATCH_FILLED;
        borders.shape.width = patch.width;
        if (pass->patches || patch.width > 0)
            PUSH(&batch->found, patch);
        if (patch.fate == PATCH_LEFT && (patch.width > 0 || is_thin(&borders.shape)))
            PUSH(&batch->left, borders.shape);
    }
    bool may_have_cracks =
        borders.has_taker && (borders.shape.parts_features || pass->rule.scope == GAPS_ALL);
    if (pass->cracks == CRACKS_GUESSED && !borders.is_outside && is_thin(&borders.shape))
        return SR_OK;
    if (patch.fate == PATCH_LEFT && pass->cracks != CRACKS_IGNORED && may_have_cracks)
        TRY(seek_cracks(state, tools, label, batch));
    return SR_OK;
}

static sr_status visit_batch(void *user, size_t index)
{
    pass_state *state = user;
    gap_batch batch = state->batches.items[index];
    SCRATCH(scratch, state->batches.owner);
    gap_tools tools = {
        .gap = empty_mesh(scratch, state->pass->rule.metric.is_scaled ? state->pixel : 0),
        .cuts = {.lines.owner = scratch,
                 .takers.owner = scratch,
                 .order.owner = scratch,
                 .nodes.owner = scratch}};
    TRY(new_width_search(scratch, &tools.gap, &tools.widths));
    tools.refining = empty_refinement(&tools.gap);
    tools.sharing = empty_sharing(&tools.refining, &tools.cuts);
    tools.cracks = empty_crack_search(&tools.refining, tools.widths, state->width,
                                      state->pass->rule.scope == GAPS_ALL);
    for (uint32_t face = batch.first_face; face < batch.end_face; face++)
        if (state->faces.borders->labels[face] != SR_NONE)
            TRY(visit_face(state, &tools, face, &batch));
    state->batches.items[index] = batch;
    return SR_OK;
}

/* Gaps in different zones may share an edge, so then they are taken in turn. */
static sr_status plan_batches(pass_state *state)
{
    const uint32_t *diagonals = state->faces.net.diagonal_starts;
    size_t face_count = state->faces.borders->map.first_edges.count;
    size_t most = state->pass->plane->zone_count > 1 ? SIZE_MAX : DIAGONALS_PER_BATCH;
    void *owner = state->batches.owner;
    for (uint32_t first = 0, end = 1; end <= face_count; end++) {
        if (diagonals[end] - diagonals[first] + end - first < most && end < face_count)
            continue;
        PUSH(&state->batches, (gap_batch){first,
                                          end,
                                          {{.owner = owner}, {.owner = owner}},
                                          .found.owner = owner,
                                          .left.owner = owner,
                                          .guessed.owner = owner,
                                          .sample.owner = owner,
                                          .features.owner = owner,
                                          .takers.owner = owner});
        first = end;
    }
    return SR_OK;
}

/* To a hundredth of a pixel. */
static double length_in_units(const sr_grid *grid, double pixels)
{
    sr_grid fine = *grid;
    fine.exponent -= 2;
    if (pixels >= 1e12 || !grid_is_valid(&fine))
        return pixels * sr_grid_centre(grid, 1);
    return sr_grid_centre(&fine, llround(100 * pixels));
}

/* Dividing by the inverse of a decimal grid keeps round numbers round. */
static double area_in_units(double pixel, double pixels)
{
    double inverse = nearbyint(1 / pixel);
    return pixel < 1 && 1 / inverse == pixel ? pixels / (inverse * inverse)
                                             : pixels * pixel * pixel;
}

static sr_status append_entries(entry_array *all, const entry_array *part, uint32_t base)
{
    for (size_t i = 0; i < part->count; i++)
        PUSH(all, (list_entry){base + part->items[i].list, part->items[i].member});
    return SR_OK;
}

static sr_status gather_batches(void *owner, const pass_state *state, size_t node_count)
{
    gap_pass *pass = state->pass;
    const sr_grid *grid = &pass->plane->grid;
    entry_array features = {.owner = state->batches.owner}, takers = features;
    double reach = 0;
    for (const gap_batch *batch = state->batches.items;
         batch != state->batches.items + state->batches.count; batch++) {
        TRY(append_additions(pass->plane, node_count, &batch->added));
        TRY(append_entries(&features, &batch->features, pass->found.all.count));
        TRY(append_entries(&takers, &batch->takers, pass->found.all.count));
        for (size_t i = 0; i < batch->found.count; i++) {
            measured_patch patch = batch->found.items[i];
            patch.width = patch.width > 0 ? length_in_units(grid, patch.width) : 0;
            patch.area = area_in_units(state->pixel, patch.area);
            PUSH(&pass->found.all, patch);
        }
        PUSH_ALL(&pass->left, batch->left.items, batch->left.count);
        PUSH_ALL(&pass->guessed, batch->guessed.items, batch->guessed.count);
        pass->filled_count += batch->filled_count;
        for (size_t i = 0; i < batch->sample.count; i++)
            PUSH(&pass->sample, length_in_units(grid, batch->sample.items[i]));
        pass->crack_count += batch->crack_count;
        reach = MAX(reach, batch->reach);
    }
    pass->reach = length_in_units(grid, ceil(100 * reach) / 100);
    pass->is_unfinished =
        state->is_unfinished || (pass->cracks == CRACKS_CLOSED && pass->crack_count > 0);
    if (!pass->patches)
        return SR_OK;
    TRY(group_distinct(owner, &features, pass->found.all.count, &pass->found.features));
    return group_distinct(owner, &takers, pass->found.all.count, &pass->found.given_to);
}

sr_status map_gaps(void *owner, const partition *plane, unsigned needs, border_map *gaps)
{
    uint32_t *labels;
    NEW(labels, owner, plane->labels.count);
    for (size_t half = 0; half < plane->labels.count; half++) {
        uint32_t label = plane->labels.items[half];
        labels[half] = label < plane->feature_count ? SR_NONE : label;
    }
    sr_graph graph = graph_of(plane);
    TRY(map_borders(owner, &graph, plane->sorted_count, labels, needs, gaps));
    sr_free(labels);
    return SR_OK;
}

/* Makes the outside a face like the others, with room for the disc all round the layer. */
static sr_status add_frame(partition *plane, double width)
{
    window box = {plane->nodes.items[0], plane->nodes.items[0]};
    for (size_t node = 0; node < plane->nodes.count; node++) {
        sr_pixel at = plane->nodes.items[node];
        box = (window){{MIN(box.low.x, at.x), MIN(box.low.y, at.y)},
                       {MAX(box.high.x, at.x), MAX(box.high.y, at.y)}};
    }
    int64_t margin = (int64_t)MIN(
        4 * width + 4 + (double)MAX(box.high.x - box.low.x, box.high.y - box.low.y) / 4, 1e15);
    uint32_t first = plane->nodes.count;
    for (uint32_t i = 0; i < FRAME_CORNERS; i++) {
        PUSH(&plane->nodes, (sr_pixel){i == 1 || i == 2 ? box.high.x + margin : box.low.x - margin,
                                       i < 2 ? box.low.y - margin : box.high.y + margin});
        PUSH(&plane->edges, (sr_edge){first + i, first + (i + 1) % FRAME_CORNERS});
        PUSH_ALL(&plane->labels, ((uint32_t[]){gap_label(plane, 0), SR_NONE}), 2);
    }
    return SR_OK;
}

/* A gap waits until the cracks that were closed off from it are filled. */
static sr_status find_waiting(void *owner, pass_state *state)
{
    const partition *plane = state->pass->plane;
    NEW_ZEROED(state->must_wait, owner, plane->labels.count);
    for (uint32_t half = 0; state->pass->narrow == NARROW_FILLED && half < plane->labels.count;
         half++) {
        uint32_t here = plane->labels.items[half], beyond = plane->labels.items[twin(half)];
        state->must_wait[half] =
            here != SR_NONE && beyond == here + 1 && plane->kinds.items[beyond].is_crack;
    }
    return SR_OK;
}

static sr_status find_arrivals(void *owner, pass_state *state)
{
    const partition *plane = state->pass->plane;
    sr_graph graph = graph_of(plane);
    uint32_t *arrivals;
    TRY(new_nones(owner, graph.node_count, &arrivals));
    for (uint32_t half = 0; half < plane->labels.count; half++) {
        uint32_t left = plane->labels.items[half], right = plane->labels.items[twin(half)];
        if (left == right || MAX(left, right) >= plane->feature_count)
            continue;
        uint32_t node = tail_of(&graph, half);
        arrivals[node] = arrivals[node] == SR_NONE ? head_of(&graph, half) : node;
    }
    for (uint32_t node = 0; node < graph.node_count; node++)
        arrivals[node] = arrivals[node] == SR_NONE ? node : arrivals[node];
    state->arrivals = arrivals;
    return SR_OK;
}

sr_status run_gap_pass(void *owner, gap_pass *pass)
{
    partition *plane = pass->plane;
    pass->found.all.owner = pass->left.owner = pass->guessed.owner = pass->sample.owner = owner;
    SCRATCH(scratch, owner);
    pass_state state = {
        .pass = pass, .pixel = sr_grid_centre(&plane->grid, 1), .batches.owner = scratch};
    state.width = pass->rule.width / state.pixel;
    size_t frame = pass->cracks != CRACKS_IGNORED && plane->nodes.count > 0 ? FRAME_CORNERS : 0;
    if (frame)
        TRY(add_frame(plane, state.width));
    border_map gaps;
    TRY(find_waiting(scratch, &state));
    if (pass->narrow != NARROW_STAY && state.width > 0)
        TRY(find_arrivals(scratch, &state));
    TRY(map_gaps(scratch, plane, PLANE_FLOORS, &gaps));
    TRY(triangulate_faces(scratch, &gaps, &state.faces));
    TRY(plan_batches(&state));
    TRY(sr_for_each(memory_context(owner), state.batches.count, visit_batch, &state));
    size_t node_count = plane->nodes.count;
    plane->nodes.count -= frame;
    plane->edges.count -= frame;
    plane->labels.count -= 2 * frame;
    return gather_batches(owner, &state, node_count);
}
