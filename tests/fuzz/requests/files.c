/* Small layers of GeoJSON and TopoJSON. Their vertices are on a coarse lattice, so that they often
 * coincide, and each axis has its own scale, so that some shapes are slivers. */
#include "fuzz/requests/requests.h"

enum { MOST_VERTICES = 7, ARC_COUNT = 6 };
enum { POINT, LINE, POLYGON };

/* What may follow x and y in a position. */
#define TAILS "|,1|,2.5|,1,2|,null,2|,NaN|,1,2,3|,1,2,3,4.5|,\"7\"|,\"2026-01-05T07:08Z\"|,1e300"
#define NUMBERS "0|1|1|2|2|-1.5|1e300|9007199254740993|null"
#define VALUES                                                                                     \
    NUMBERS "|\"x\"|\"x\"|\"2\"|\"\\\"\\u00e4\\n\"|true|false|NaN|[1,2]|[1,2,3]|{\"a\":[]}"
#define TOP_MEMBERS                                                                                \
    "\"name\":\"map\",|\"bbox\":[0,0,0,1,1,1],|"                                                   \
    "\"crs\":{\"type\":\"name\",\"properties\":{\"name\":\"EPSG:4326\"}},|"                        \
    "\"crs\":{\"type\":\"name\",\"properties\":{\"name\":\"EPSG:32618\"}},"

typedef struct {
    int x, y;
} lattice_point;

typedef struct {
    random_source *random;
    FILE *out;
    int side; /* of the lattice */
    double origin, x_step, y_step;
    bool is_topology, has_deltas;
    int dimension; /* of most of the layer's shapes */
    span tail;     /* of most of the feature's positions */
} drawing;

static int draw_int(drawing *draw, int least, int most)
{
    return random_int(draw->random, least, most);
}

static double draw_step(drawing *draw)
{
    static const double steps[] = {1, 1, 1, 1, 1, 0.5, 0.3, 7, 1e-6, 3e-6, 1e-3, 1e4, 1e8};
    return steps[draw_int(draw, 0, sizeof steps / sizeof *steps - 1)];
}

static lattice_point draw_point(drawing *draw)
{
    int x = draw_int(draw, 0, draw->side);
    return (lattice_point){x, draw_int(draw, 0, draw->side)};
}

static void write_list(drawing *draw, int count, void (*write_item)(drawing *draw))
{
    fputc('[', draw->out);
    for (int i = 0; i < count; i++) {
        fputs(i > 0 ? "," : "", draw->out);
        write_item(draw);
    }
    fputc(']', draw->out);
}

static void write_position(drawing *draw, lattice_point point)
{
    span tail = one_in(draw->random, 40) ? draw_word(draw->random, TAILS) : draw->tail;
    if (draw->has_deltas)
        fprintf(draw->out, "[%d,%d", point.x, point.y);
    else
        fprintf(draw->out,
                !draw->is_topology && one_in(draw->random, 50) ? "[\"%.12g\",%.12g"
                                                               : "[%.12g,%.12g",
                draw->origin + point.x * draw->x_step, point.y * draw->y_step);
    fprintf(draw->out, "%.*s]", (int)tail.size, tail.start);
}

static void write_path(drawing *draw, const lattice_point *points, int count)
{
    lattice_point last = {0, 0};
    fputc('[', draw->out);
    for (int i = 0; i < count; i++) {
        fputs(i > 0 ? "," : "", draw->out);
        write_position(draw, (lattice_point){points[i].x - last.x, points[i].y - last.y});
        if (draw->has_deltas)
            last = points[i];
    }
    fputc(']', draw->out);
}

/* ---- Geometry ---- */

static void write_point(drawing *draw)
{
    write_position(draw, draw_point(draw));
}

/* Each arc starts and ends at one point, so any of them join, and any of them make a ring. */
static void write_arc(drawing *draw)
{
    lattice_point points[MOST_VERTICES];
    int count = draw_int(draw, 2, MOST_VERTICES);
    for (int i = 0; i < count; i++)
        points[i] = draw_point(draw);
    if (!one_in(draw->random, 30))
        points[0] = points[count - 1] = (lattice_point){draw->side / 2, draw->side / 2};
    write_path(draw, points, count);
}

static void write_arc_index(drawing *draw)
{
    fprintf(draw->out, "%d", draw_int(draw, -ARC_COUNT, ARC_COUNT - 1));
}

static void write_line_or_ring(drawing *draw, bool is_ring)
{
    if (draw->is_topology) {
        write_list(draw, draw_int(draw, 1, 2), write_arc_index);
        return;
    }
    lattice_point points[MOST_VERTICES + 1];
    int count = draw_int(draw, one_in(draw->random, 30) ? 0 : 2 + is_ring, MOST_VERTICES);
    for (int i = 0; i <= MOST_VERTICES; i++)
        points[i] = draw_point(draw);
    if (is_ring && one_in(draw->random, 3)) {
        points[1] = (lattice_point){points[2].x, points[0].y};
        points[3] = (lattice_point){points[0].x, points[2].y};
        count = 4;
    }
    points[count] = points[0];
    write_path(draw, points, count + (is_ring && !one_in(draw->random, 30)));
}

static void write_line(drawing *draw)
{
    write_line_or_ring(draw, false);
}

static void write_ring(drawing *draw)
{
    write_line_or_ring(draw, true);
}

static void write_polygon(drawing *draw)
{
    write_list(draw, one_in(draw->random, 4) ? 2 : 1, write_ring);
}

static void write_geometry(drawing *draw);

/* Without the braces, since TopoJSON puts the properties between them too. */
static void write_geometry_members(drawing *draw)
{
    static const char *const names[] = {"Point", "LineString", "Polygon"};
    static void (*const write_part[])(drawing *) = {write_point, write_line, write_polygon};
    if (one_in(draw->random, 20)) {
        fputs("\"type\":\"GeometryCollection\",\"geometries\":", draw->out);
        write_list(draw, draw_int(draw, 0, 3), write_geometry);
        return;
    }
    int dimension = one_in(draw->random, 10) ? draw_int(draw, POINT, POLYGON) : draw->dimension;
    bool is_multi = one_in(draw->random, 4);
    fprintf(draw->out, "\"type\":\"%s%s\",\"%s\":", is_multi ? "Multi" : "", names[dimension],
            draw->is_topology && dimension != POINT ? "arcs" : "coordinates");
    if (is_multi)
        write_list(draw, draw_int(draw, 0, 3), write_part[dimension]);
    else
        write_part[dimension](draw);
}

static void write_geometry(drawing *draw)
{
    fputc('{', draw->out);
    write_geometry_members(draw);
    fputc('}', draw->out);
}

/* ---- Features and layers ---- */

static void write_attributes(drawing *draw)
{
    fputs("\"properties\":{\"a\":", draw->out);
    write_any(draw->random, NUMBERS, draw->out);
    fputs(",\"b\":", draw->out);
    write_any(draw->random, VALUES, draw->out);
    /* These may clash with the columns that an operation adds. */
    write_any(draw->random, "|||,\"c\":1|,\"c\":\"x\"|,\"a_1\":1|,\"b_2\":2|,\"sr_count\":3",
              draw->out);
    fputs("},", draw->out);
    write_any(draw->random, "||||\"id\":1,|\"id\":\"k\",|\"bbox\":[0,0,1,1],|\"x\":[],", draw->out);
}

static void write_feature(drawing *draw)
{
    if (one_in(draw->random, 6))
        draw->tail = draw_word(draw->random, TAILS);
    bool is_null = one_in(draw->random, 30);
    fputc('{', draw->out);
    if (!one_in(draw->random, 10))
        write_attributes(draw);
    if (!draw->is_topology)
        fputs("\"type\":\"Feature\",\"geometry\":", draw->out);
    if (is_null)
        fputs(draw->is_topology ? "\"type\":null" : "null", draw->out);
    else
        (draw->is_topology ? write_geometry_members : write_geometry)(draw);
    fputc('}', draw->out);
}

static void write_topology(drawing *draw, int count)
{
    fputs(TOPOLOGY_START ",", draw->out);
    if (one_in(draw->random, 8))
        write_any(draw->random, TOP_MEMBERS, draw->out);
    if (draw->has_deltas)
        fprintf(draw->out, "\"transform\":{\"scale\":[%g,%g],\"translate\":[%g,0]},", draw->x_step,
                draw->y_step, draw->origin);
    fputs("\"arcs\":", draw->out);
    write_list(draw, ARC_COUNT, write_arc);
    fputs(",\"objects\":{", draw->out);
    if (one_in(draw->random, 4)) {
        fputs("\"one\":", draw->out);
        write_feature(draw);
        fputc(',', draw->out);
    }
    fputs("\"map\":{\"type\":\"GeometryCollection\",\"geometries\":", draw->out);
    write_list(draw, count, write_feature);
    fputs("}}}\n", draw->out);
}

static void write_collection(drawing *draw, int count)
{
    fputs("{\"type\":\"FeatureCollection\",", draw->out);
    if (one_in(draw->random, 8))
        write_any(draw->random, TOP_MEMBERS, draw->out);
    fputs("\"features\":", draw->out);
    write_list(draw, count, write_feature);
    fputs("}\n", draw->out);
}

void draw_files(random_source *random, FILE *out)
{
    drawing draw = {.random = random, .out = out};
    draw.side = one_in(random, 4) ? 100 : draw_int(&draw, 2, 12);
    draw.origin = one_in(random, 8) ? -500000.25 : 0;
    draw.x_step = draw_step(&draw);
    draw.y_step = one_in(random, 2) ? draw.x_step : draw_step(&draw);
    if (one_in(random, 6)) { /* long, and a few pixels of the default grid wide */
        draw.x_step = 1e4;
        draw.y_step = 3e-6;
    }
    int layer_count = one_in(random, 10) ? 3 : draw_int(&draw, 1, 2);
    for (int layer = 0; layer < layer_count; layer++) {
        bool is_topology = one_in(random, 5);
        if (layer > 0 && one_in(random, 2))
            fputs(FILE_SEPARATOR, out);
        draw.is_topology = is_topology;
        draw.has_deltas = is_topology && one_in(random, 2);
        draw.dimension = one_in(random, 2) ? POLYGON : draw_int(&draw, POINT, POLYGON);
        draw.tail = draw_word(random, one_in(random, 2) ? "" : TAILS);
        int count = one_in(random, 30) ? 0 : draw_int(&draw, 1, 4);
        (is_topology ? write_topology : write_collection)(&draw, count);
    }
}
