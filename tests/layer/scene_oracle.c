/* What a rounded scene means, worked out the slow way from its walks alone. */
#include "exact/lattice.h"
#include "layer/scene.h"
#include "sweep/true_shell.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

node_run scene_walk(const scene *made, uint32_t path)
{
    const uint32_t *vertices = &made->layer.lines.path_starts[path];
    sr_lists routes = made->graph->routes;
    return (node_run){routes.members + routes.starts[vertices[0]],
                      routes.starts[vertices[1]] - routes.starts[vertices[0]]};
}

node_run list_at(sr_lists lists, size_t index)
{
    return (node_run){lists.members + lists.starts[index],
                      lists.starts[index + 1] - lists.starts[index]};
}

static sr_pixel doubled(sr_pixel pixel)
{
    return (sr_pixel){2 * pixel.x, 2 * pixel.y};
}

/* Counts by direction the steps that a ray meets, going down from beside the edge's middle. */
static int winding_left_of(const sr_pixel *nodes, node_run walk, uint32_t from, uint32_t to)
{
    sr_pixel middle = {nodes[from].x + nodes[to].x, nodes[from].y + nodes[to].y};
    int count = 0;
    for (size_t i = 1; i < walk.count; i++) {
        sr_pixel a = doubled(nodes[MIN(walk.nodes[i - 1], walk.nodes[i])]);
        sr_pixel b = doubled(nodes[MAX(walk.nodes[i - 1], walk.nodes[i])]);
        if (pixel_precedes(a, middle) && pixel_precedes(middle, b) &&
            lattice_side(a, b, middle) >= (from < to ? 0 : 1))
            count += walk.nodes[i - 1] < walk.nodes[i] ? 1 : -1;
    }
    return count;
}

uint32_t scene_true_shell(const scene *made, uint32_t first)
{
    uint32_t shell;
    REQUIRE(find_true_shell(made->context, &made->layer, first, &shell) == SR_OK);
    return shell;
}

bool shape_covers_left(const scene *made, uint32_t shape, uint32_t from, uint32_t to)
{
    const sr_layer *layer = &made->layer;
    bool covers = false;
    for (uint32_t path = layer->shape_starts[shape], shell = 0;
         path < layer->shape_starts[shape + 1] && layer->path_kinds[path] >= SR_PATH_SHELL;
         path++) {
        bool is_shell = layer->path_kinds[path] == SR_PATH_SHELL;
        if (is_shell && covers)
            return true;
        shell = is_shell ? scene_true_shell(made, path) : shell;
        int winding = winding_left_of(made->graph->nodes, scene_walk(made, path), from, to);
        if (made->fill == FILL_ODD)
            covers = covers != (winding % 2 != 0);
        else
            covers = (is_shell || covers) && (winding != 0) == (path == shell);
    }
    return covers;
}

size_t shape_uses(const scene *made, uint32_t shape, uint32_t a, uint32_t b)
{
    size_t count = 0;
    for (uint32_t path = made->layer.shape_starts[shape];
         path < made->layer.shape_starts[shape + 1]; path++) {
        node_run walk = scene_walk(made, path);
        for (size_t i = 0; i < walk.count; i++) {
            uint32_t here = walk.nodes[i], before = a == b || i == 0 ? here : walk.nodes[i - 1];
            count += (before == a && here == b) || (before == b && here == a);
        }
    }
    return count;
}

bool shape_is_on(const scene *made, uint32_t shape, uint32_t a, uint32_t b)
{
    return shape_uses(made, shape, a, b) > 0;
}

void require_features(const scene *made, node_run features, shape_test *holds, uint32_t a,
                      uint32_t b)
{
    size_t count = 0;
    for (uint32_t shape = 0; shape < made->layer.shape_count; shape++) {
        uint32_t feature = made->layer.shape_features[shape];
        if ((count > 0 && features.nodes[count - 1] == feature) || !holds(made, shape, a, b))
            continue;
        REQUIRE(count < features.count && features.nodes[count] == feature);
        count++;
    }
    REQUIRE(count == features.count);
}

__int128 ring_area(const sr_graph *graph, node_run ring)
{
    __int128 area = 0;
    for (size_t i = 2; i < ring.count; i++)
        area += lattice_area(graph->nodes[ring.nodes[0]], graph->nodes[ring.nodes[i - 1]],
                             graph->nodes[ring.nodes[i]]);
    return area;
}

static GEOSCoordSequence *geos_sequence(const scene *made, node_run nodes)
{
    GEOSCoordSequence *sequence = GEOSCoordSeq_create_r(made->geos, nodes.count, 2);
    for (size_t i = 0; i < nodes.count; i++) {
        sr_pixel node = made->graph->nodes[nodes.nodes[i]];
        GEOSCoordSeq_setXY_r(made->geos, sequence, i, (double)node.x, (double)node.y);
    }
    return sequence;
}

GEOSGeometry *geos_line(const scene *made, node_run nodes)
{
    return GEOSGeom_createLineString_r(made->geos, geos_sequence(made, nodes));
}

GEOSGeometry *geos_polygon(const scene *made, sr_lists rings, uint32_t first, uint32_t end)
{
    REQUIRE(first < end);
    GEOSGeometry *parts[end - first];
    for (uint32_t i = 0; i < end - first; i++) {
        node_run ring = list_at(rings, first + i);
        REQUIRE(ring.count >= 4 && ring.nodes[0] == ring.nodes[ring.count - 1]);
        REQUIRE((ring_area(made->graph, ring) > 0) == (i == 0));
        parts[i] = GEOSGeom_createLinearRing_r(made->geos, geos_sequence(made, ring));
    }
    return GEOSGeom_createPolygon_r(made->geos, parts[0], parts + 1, end - first - 1);
}

GEOSGeometry *geos_area(const scene *made, const sr_shapes *shapes, uint32_t shape)
{
    uint32_t first = shapes->shape_starts[shape], count = 0;
    uint32_t end = shapes->collapsed[shape] ? first : shapes->shape_starts[shape + 1];
    GEOSGeometry *polygons[end - first + 1];
    for (uint32_t shell = first, path = first + 1; path <= end; path++) {
        if (path < end && shapes->path_kinds[path] == SR_PATH_HOLE)
            continue;
        REQUIRE(shapes->path_kinds[shell] == SR_PATH_SHELL);
        polygons[count++] = geos_polygon(made, shapes->paths, shell, path);
        shell = path;
    }
    return GEOSGeom_createCollection_r(made->geos, GEOS_MULTIPOLYGON, polygons, count);
}

size_t result_steps(const sr_shapes *shapes, uint32_t shape, uint32_t from, uint32_t to)
{
    size_t count = 0;
    for (uint32_t path = shapes->shape_starts[shape]; path < shapes->shape_starts[shape + 1];
         path++) {
        node_run nodes = list_at(shapes->paths, path);
        for (size_t i = 1; i < nodes.count; i++)
            count += nodes.nodes[i - 1] == from && nodes.nodes[i] == to;
    }
    return count;
}

scene *scene_of_result(const scene *made, const sr_shapes *shapes)
{
    scene *again = scene_new();
    for (uint32_t shape = 0; shape < made->layer.shape_count; shape++) {
        scene_begin_shape(again, shape);
        for (uint32_t path = shapes->shape_starts[shape]; path < shapes->shape_starts[shape + 1];
             path++) {
            node_run nodes = list_at(shapes->paths, path);
            for (size_t i = 0; i < nodes.count; i++) {
                sr_pixel node = made->graph->nodes[nodes.nodes[i]];
                scene_add_point(again, (double)node.x, (double)node.y);
            }
            scene_end_path(again, shapes->path_kinds[path]);
        }
    }
    return again;
}

void require_same_shapes(const scene *made, const sr_shapes *a, const sr_graph *b_graph,
                         const sr_shapes *b)
{
    REQUIRE(!memcmp(a->shape_starts, b->shape_starts,
                    (made->layer.shape_count + 1) * sizeof *a->shape_starts));
    REQUIRE(!memcmp(a->path_kinds, b->path_kinds, a->path_count));
    REQUIRE(!memcmp(a->paths.starts, b->paths.starts, (a->path_count + 1) * sizeof(uint32_t)));
    for (uint32_t i = 0; i < a->paths.starts[a->path_count]; i++)
        REQUIRE(!memcmp(&made->graph->nodes[a->paths.members[i]],
                        &b_graph->nodes[b->paths.members[i]], sizeof(sr_pixel)));
}

double geos_measure(const scene *made, const GEOSGeometry *geometry)
{
    double area;
    REQUIRE(GEOSArea_r(made->geos, geometry, &area));
    return area;
}

void append_run(const sr_graph *graph, node_run nodes, char *text, size_t size)
{
    for (size_t i = 0; i < nodes.count; i++) {
        size_t used = strlen(text);
        sr_pixel node = graph->nodes[nodes.nodes[i]];
        REQUIRE((size_t)snprintf(text + used, size - used, "%s%" PRId64 " %" PRId64 "%s",
                                 i ? "," : "(", node.x, node.y,
                                 i + 1 == nodes.count ? ")" : "") < size - used);
    }
}
