/* From any triangulation to the constrained Delaunay one.
 *
 * Flipping edges takes quadratic time on shapes as plain as a tall box with many nodes on its
 * sides. Instead every diagonal starts as a constraint, which makes the mesh Delaunay as it stands,
 * and the constraints are released in random order. All the edges that a release creates cross the
 * released one, so they are found by zipping up from one of its ends to the other, as when two
 * Delaunay triangulations are merged (Lee and Schachter; Guibas and Stolfi; Chew). That costs no
 * more than the edges that change. */
#include "base/hash.h"
#include "exact/lattice.h"
#include "subdivision/mesh.h"

enum { DIAGONALS_PER_TASK = 1 << 12 };

typedef struct {
    mesh *net;
    bool *released;     /* per edge */
    index_array starts; /* the first face of each task */
} delaunay_job;

typedef struct {
    mesh *net;
    bool *released;
    uint32_t spare; /* the edges taken out and not yet used again, linked through `next` */
} zipper;

static void take_out(zipper *zip, uint32_t half)
{
    mesh_half one = zip->net->halves[half], other = zip->net->halves[twin(half)];
    mesh_link(zip->net, one.previous, other.next);
    mesh_link(zip->net, other.previous, one.next);
    zip->net->halves[forward_half(edge_of(half))].next = zip->spare;
    zip->spare = edge_of(half);
}

static uint32_t cut_ear(zipper *zip, uint32_t half)
{
    uint32_t edge = zip->spare;
    zip->spare = zip->net->halves[forward_half(edge)].next;
    return mesh_cut_ear(zip->net, edge, half);
}

static bool turns_left(const mesh *net, uint32_t a, uint32_t b, uint32_t c)
{
    return lattice_side(net->nodes[a], net->nodes[b], net->nodes[c]) > 0;
}

/* `base` has the gap in the mesh on its left. Takes out the edges at its head that cannot be
 * Delaunay now that its tail sees them. Returns the node that the next edge there offers as the
 * apex of a triangle on `base`, or SR_NONE. */
static uint32_t offer_at_head(zipper *zip, uint32_t base)
{
    const mesh *net = zip->net;
    uint32_t tail = net->halves[base].tail, head = mesh_head(net, base);
    if (!turns_left(net, tail, head, mesh_head(net, net->halves[base].next)))
        return SR_NONE;
    for (;;) {
        uint32_t side = net->halves[base].next, apex = mesh_head(net, side);
        if (!zip->released[edge_of(side)])
            return apex;
        uint32_t beyond = mesh_head(net, net->halves[twin(side)].next);
        if (!in_circle(net->nodes, tail, head, apex, beyond) ||
            !turns_left(net, head, beyond, apex))
            return apex;
        take_out(zip, side);
    }
}

/* The mirror image of offer_at_head. */
static uint32_t offer_at_tail(zipper *zip, uint32_t base)
{
    const mesh *net = zip->net;
    uint32_t tail = net->halves[base].tail, head = mesh_head(net, base);
    if (!turns_left(net, tail, head, net->halves[net->halves[base].previous].tail))
        return SR_NONE;
    for (;;) {
        uint32_t side = net->halves[base].previous, apex = net->halves[side].tail;
        if (!zip->released[edge_of(side)])
            return apex;
        uint32_t beyond = net->halves[net->halves[twin(side)].previous].tail;
        if (!in_circle(net->nodes, tail, head, apex, beyond) ||
            !turns_left(net, tail, apex, beyond))
            return apex;
        take_out(zip, side);
    }
}

/* Closes the corner of the gap that comes after `half`, once the edges there are settled. */
static uint32_t start_zip(zipper *zip, uint32_t half)
{
    const mesh_half *halves = zip->net->halves;
    uint32_t spare_before;
    do {
        spare_before = zip->spare;
        offer_at_head(zip, half);
        uint32_t after = halves[half].next;
        offer_at_tail(zip, after);
        half = halves[after].previous;
    } while (zip->spare != spare_before);
    return cut_ear(zip, half);
}

static bool is_delaunay(const mesh *net, uint32_t half)
{
    const mesh_half *one = &net->halves[half], *other = &net->halves[twin(half)];
    return !in_circle(net->nodes, one->tail, other->tail, net->halves[one->previous].tail,
                      net->halves[other->previous].tail);
}

static void release(zipper *zip, uint32_t edge)
{
    const mesh *net = zip->net;
    zip->released[edge] = true;
    if (is_delaunay(net, forward_half(edge)))
        return;
    uint32_t arriving = net->halves[forward_half(edge)].previous;
    take_out(zip, forward_half(edge));
    for (uint32_t base = start_zip(zip, arriving);;) {
        uint32_t at_head = offer_at_head(zip, base), at_tail = offer_at_tail(zip, base);
        if (zip->spare == SR_NONE)
            return; /* the gap is down to a triangle */
        bool takes_head = at_tail == SR_NONE ||
                          (at_head != SR_NONE && in_circle(net->nodes, net->halves[base].tail,
                                                           mesh_head(net, base), at_tail, at_head));
        base = cut_ear(zip, takes_head ? base : net->halves[base].previous);
    }
}

/* Each round holds back a random quarter of what is left, and releases the rest in the order of
 * memory. No two faces share a half-edge, so tasks do not meet. */
static sr_status release_faces(void *user, size_t task)
{
    const delaunay_job *job = user;
    uint32_t first = job->net->diagonal_starts[job->starts.items[task]];
    uint32_t end = job->net->diagonal_starts[job->starts.items[task + 1]];
    SCRATCH(scratch, job->starts.owner);
    uint32_t *held, count = end - first;
    NEW(held, scratch, count);
    for (uint32_t i = 0; i < count; i++)
        held[i] = first + i;
    zipper zip = {job->net, job->released, SR_NONE};
    for (uint64_t seed = hash_seed(held), draws = 0; count > 0;) {
        uint32_t kept = 0;
        for (uint32_t i = 0; i < count; i++) {
            TRY(poll_at(held, i));
            if (hash_mix(hash_mix(seed, draws++), 0) % 4 == 0)
                held[kept++] = held[i];
            else
                release(&zip, held[i]);
        }
        count = kept;
    }
    return SR_OK;
}

sr_status mesh_make_delaunay(void *owner, mesh *net)
{
    SCRATCH(scratch, owner);
    delaunay_job job = {.net = net, .starts.owner = scratch};
    NEW_ZEROED(job.released, scratch, net->edge_count);
    size_t face_count = net->map->first_edges.count;
    PUSH(&job.starts, 0);
    for (uint32_t first = 0, end = 1; end <= face_count; end++) {
        if (net->diagonal_starts[end] - net->diagonal_starts[first] >= DIAGONALS_PER_TASK ||
            end == face_count) {
            PUSH(&job.starts, end);
            first = end;
        }
    }
    return sr_for_each(memory_context(owner), job.starts.count - 1, release_faces, &job);
}
