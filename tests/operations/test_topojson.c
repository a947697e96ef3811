/* TopoJSON, decoded again and held against the GeoJSON of the same request. */
#include "geojson/generate.h"
#include "operations/asking.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

static double ordinate(const json_t *position, size_t axis)
{
    return json_number_value(json_array_get(position, axis));
}

static json_t *decode_arc(const json_t *topology, const json_t *use)
{
    long index = (long)json_number_value(use);
    const json_t *arc =
        json_array_get(json_object_get(topology, "arcs"), index < 0 ? ~index : index);
    ck_assert_uint_ge(json_array_size(arc), 2);
    bool has_deltas = json_object_get(topology, "transform");
    json_t *positions = json_array();
    double x = 0, y = 0;
    for (size_t i = 0; i < json_array_size(arc); i++) {
        x = (has_deltas ? x : 0) + ordinate(json_array_get(arc, i), 0);
        y = (has_deltas ? y : 0) + ordinate(json_array_get(arc, i), 1);
        json_array_insert_new(positions, index < 0 ? 0 : i, json_pack("[f, f]", x, y));
    }
    return positions;
}

static json_t *decode_arcs(const json_t *topology, const json_t *list)
{
    json_t *decoded = json_array();
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        if (json_is_array(item)) {
            json_array_append_new(decoded, decode_arcs(topology, item));
            continue;
        }
        json_t *positions = decode_arc(topology, item);
        if (i > 0) {
            ck_assert(json_equal(json_array_get(positions, 0),
                                 json_array_get(decoded, json_array_size(decoded) - 1)));
            json_array_remove(positions, 0);
        }
        json_array_extend(decoded, positions);
        json_decref(positions);
    }
    return decoded;
}

static bool decodes_to(const json_t *topology, const json_t *object, const json_t *geometry)
{
    const json_t *wanted = json_object_get(geometry, "coordinates");
    const json_t *members = json_object_get(geometry, "geometries");
    if (!members && json_array_size(wanted) == 0)
        return json_is_null(json_object_get(object, "type"));
    const json_t *objects = json_object_get(object, "geometries");
    bool same = json_equal(json_object_get(object, "type"), json_object_get(geometry, "type")) &&
                json_array_size(objects) == json_array_size(members);
    for (size_t i = 0; i < json_array_size(members); i++)
        same &= decodes_to(topology, json_array_get(objects, i), json_array_get(members, i));
    json_t *decoded = decode_arcs(topology, json_object_get(object, "arcs"));
    same &= members || json_equal(wanted, decoded) ||
            json_equal(wanted, json_object_get(object, "coordinates"));
    json_decref(decoded);
    return same;
}

static void assert_each_step_once(const json_t *topology)
{
    json_t *seen = json_object();
    for (size_t i = 0; i < json_array_size(json_object_get(topology, "arcs")); i++) {
        json_t *use = json_real((double)i), *positions = decode_arc(topology, use);
        for (size_t k = 1; k < json_array_size(positions); k++) {
            const json_t *ends[] = {json_array_get(positions, k - 1), json_array_get(positions, k)};
            char keys[2][128];
            for (size_t way = 0; way < 2; way++)
                snprintf(keys[way], sizeof *keys, "%a %a %a %a", ordinate(ends[way], 0),
                         ordinate(ends[way], 1), ordinate(ends[!way], 0), ordinate(ends[!way], 1));
            ck_assert(!json_object_get(seen, keys[0]) && !json_object_get(seen, keys[1]));
            json_object_set_new(seen, keys[0], json_true());
        }
        json_decref(use);
        json_decref(positions);
    }
    json_decref(seen);
}

START_TEST(every_kind_of_table_decodes_to_its_geojson)
{
    static const char *const requests[] = {
        "round?grid=1&z=drop&output=features&collapsed=keep",
        "round?grid=1&z=drop&output=split",
        "round?grid=1&sources",
        "subdivide?grid=1&into=convex",
        "subdivide?grid=1&into=trapezoids",
        "locate?grid=1&z=drop",
        "check?grid=1",
    };
    size_t rows = 0;
    for (unsigned seed = 0; seed < 40; seed++) {
        char *body = untidy_geojson(seed, 9, 4, false), request[128];
        snprintf(request, sizeof request, "%s&format=topojson", requests[_i]);
        const json_t *features = answer_at(ask_text(requests[_i], body), "features");
        answer *given = ask_text(request, body);
        const json_t *objects = answer_at(given, "objects/layer/geometries");
        ck_assert_uint_eq(json_array_size(objects), json_array_size(features));
        for (size_t i = 0; i < json_array_size(features); i++, rows++) {
            const json_t *object = json_array_get(objects, i),
                         *feature = json_array_get(features, i);
            ck_assert_msg(decodes_to(given->json, object, json_object_get(feature, "geometry")),
                          "seed %u, row %zu", seed, i);
            ck_assert(json_equal(json_object_get(object, "properties"),
                                 json_object_get(feature, "properties")));
        }
        if (answer_at(given, "transform"))
            assert_each_step_once(given->json);
        free(body);
    }
    ck_assert_uint_gt(rows, 20);
}
END_TEST

START_TEST(its_integers_are_pixels)
{
    answer *given = ask(
        "round?grid=1/4&output=features&format=topojson",
        "{'type':'Feature','id':'a','arcs':1,'x':2,'geometry':" LINE("[[-1,2,7],[0,2.5,7]]") "}");
    ck_assert_str_eq(given->reply.media_type, "application/json");
    ASSERT_AT(given, "transform", "{'scale':[0.25,0.25],'translate':[0,0]}");
    ASSERT_AT(given, "arcs", "[[[-4,8],[4,2]]]");
    ASSERT_AT(given, "objects/layer/geometries",
              "[{'type':'LineString','arcs':[0],'id':'a','properties':{},'x':2}]");
    ASSERT_AT(given, "warnings/0/code", "'z_lost'");
    ASSERT_PROBLEM(ask("round?format=kml", POINT("[]")), PROBLEM_BAD_OPTION, "topojson");
    ASSERT_PROBLEM(ask("round?format=geojson&format=geojson", POINT("[]")), PROBLEM_BAD_OPTION,
                   "more than once");
}
END_TEST

START_TEST(its_integers_have_32_bits)
{
    const char *request = "round?grid=0.001&output=features&format=topojson";
    answer *given = ask(request, LINE("[[-2147483.648,0],[-1,2147483.647]]"));
    ASSERT_AT(given, "transform/translate", "[0,0]");

    given = ask(request, LINE("[[500000,4649776],[500010,4649790]]") POINT("[500001,4649777]"));
    ASSERT_AT(given, "transform/translate", "[500005,4649783]");
    ASSERT_AT(given, "arcs", "[[[-5000,-7000],[10000,14000]]]");
    ASSERT_AT(given, "objects/layer/geometries/1/coordinates", "[-4000,-6000]");

    given = ask(request, LINE("[[0,0],[2000000,1],[4000000,2.5]]"));
    ASSERT_AT(given, "arcs", "[[[-2000000000,-1250],[2000000000,1000],[2000000000,1500]]]");

    /* No translation shortens a step, or narrows a layer. */
    given = ask(request, LINE("[[-2000000,0],[2000000,0.001]]"));
    ASSERT_AT(given, "transform", "none");
    ASSERT_AT(given, "arcs", "[[[-2000000,0],[2000000,0.001]]]");
    given = ask(request, POINT("[0,0]") POINT("[0.001,5000000]"));
    ASSERT_AT(given, "transform", "none");
    ASSERT_AT(given, "objects/layer/geometries/1/coordinates", "[0.001,5000000]");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_kind_of_table_decodes_to_its_geojson, 0, 7);
    tcase_add_test(tests, its_integers_are_pixels);
    tcase_add_test(tests, its_integers_have_32_bits);
}
