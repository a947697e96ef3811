/* Options and problem documents. */
#include "operations/asking.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

#define BODY LINE("[[0,0],[1234.5678,1]]")

START_TEST(bad_options_are_named_with_the_choices)
{
    static const struct {
        const char *request, *words;
    } cases[] = {
        {"round?gird=1", "\"gird\" is not an option of round. Use grid, decimals, mode, "},
        {"round?Grid=1", "\"Grid\" is not an option"},
        {"round?into=faces", "\"into\" is not an option of round"},
        {"check?mode=stable", "\"mode\" is not an option of check"},
        {"round?mode=stable&mode=stable", "mode is given more than once"},
        {"round?mode=fast", "mode cannot be \"fast\". Use classic, simplified, stable or iterated"},
        {"round?mode=", "mode needs a value"},
        {"round?mode", "mode needs a value"},
        {"round?mode=classic|stable", "mode cannot be"},
        {"round?sources=1", "Use false or true"},
        {"round?grid=0", "a positive decimal"},
        {"round?grid=-1", "grid cannot be"},
        {"round?grid=0,01", "grid cannot be"},
        {"round?grid=1\n", "grid cannot be"},
        {"round?grid=1/0", "grid cannot be"},
        {"round?grid=1\"", "grid cannot be \"1\"\""},
        {"round?grid=\xff", "grid cannot be \"\ufffd\""},
        {"round?grid=1&decimals=2", "only one"},
        {"round?decimals=2&grid=1", "only one"},
        {"round?decimals=-1", "from 0 to 60"},
        {"round?decimals=61", "from 0 to 60"},
        {"round?decimals=1.5", "from 0 to 60"},
        {"subdivide?into=squares", "triangles or trapezoids"},
        {"check?kinds=crossing,", "kinds cannot be"},
        {"check?kinds=knot", "crossing, touch, off_grid, near_vertex"},
        {"check?kinds=off_grid", "off_grid, which needs grid or decimals"},
        {"check?kinds=touch,near_edge&grid=1", "near_edge, which needs distance"},
        {"check?limit=0", "from 1 to"},
        {"check?limit=99999999999999999999999", "from 1 to"},
        {"check?distance=0", "distance cannot be"},
        {"check?between=", "between needs a value"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        ASSERT_PROBLEM(ask(cases[i].request, BODY), PROBLEM_BAD_OPTION, cases[i].words);
}
END_TEST

START_TEST(each_way_to_give_a_grid)
{
    static const struct {
        const char *request, *grid, *end;
    } cases[] = {
        {"round", "'0.000001'", "[1234.5678,1]"},  {"round?decimals=2", "'0.01'", "[1234.57,1]"},
        {"round?decimals=0", "'1'", "[1235,1]"},   {"round?grid=1/4", "'1/4'", "[1234.5,1]"},
        {"round?grid=1e+3", "'1e+3'", "[1000,0]"}, {"round?grid=1e 3", "'1e+3'", "[1000,0]"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        answer *given = ask(cases[i].request, BODY);
        ASSERT_AT(given, "metrics/grid", cases[i].grid);
        ASSERT_AT(given, "features/1/geometry/coordinates", cases[i].end);
    }
}
END_TEST

START_TEST(a_switch_alone_is_true)
{
    ASSERT_AT(ask("round?sources", BODY), "features/2/properties/sources", "[0]");
    ASSERT_AT(ask("round?sources=false", BODY), "features/2/properties/sources", "none");
}
END_TEST

START_TEST(every_listed_value_is_accepted)
{
    size_t tried = 0;
    const sr_operation *kind;
    const sr_option_info *info;
    for (size_t i = 0; (kind = sr_operation_at(i)); i++) {
        ck_assert_ptr_eq(sr_operation_named(sr_operation_name(kind)), kind);
        for (size_t k = 0; (info = operation_option_at(kind, k)); k++) {
            /* The words, less a placeholder in capitals before them. */
            const char *words = info->values + strspn(info->values, "ABCDEFGHIJKLMNOPQRSTUVWXYZ|");
            for (const char *word = words; strchr(info->values, '|') && *word; tried++) {
                int length = (int)strcspn(word, "|");
                const char *width =
                    kind == sr_operation_named("check") ? "kinds=gap&gap=1&" : "gap=1&";
                char request[80];
                snprintf(request, sizeof request, "%s?%s%s=%.*s", sr_operation_name(kind),
                         strcmp(info->name, "gaps") ? needed_option(kind) : width, info->name,
                         length, word);
                answer *given = ask(request, COLLECTION(FEATURE("{}", BODY)) COLLECTION(""));
                ck_assert_msg(given->code == PROBLEM_NONE, "%s: %s", request, given->text);
                word += length + (word[length] == '|');
            }
        }
    }
    ck_assert_uint_gt(tried, 30);
    ck_assert_ptr_null(sr_operation_named("Round"));
}
END_TEST

START_TEST(a_problem_document_has_all_that_was_set)
{
    problem failure = {.pointer = "/features/1", .line = 2, .column = 3};
    problem_set(&failure, PROBLEM_BAD_GEOJSON, "a \"%s\"\n", "cut \xe2\x82");
    failure.extra_text = strdup(",\"more\":0.1");
    char *written = problem_document(&failure);
    ck_assert_str_eq(written,
                     "{\"type\":\"about:blank\",\"title\":\"Unprocessable Content\",\"status\":422,"
                     "\"code\":\"bad_geojson\",\"detail\":\"a \\\"cut \ufffd\ufffd\\\"\\n\","
                     "\"pointer\":\"/features/1\",\"line\":2,\"column\":3,"
                     "\"more\":0.1}\n");
    free(written);
    problem_clear(&failure);
    ck_assert_int_eq(failure.code, PROBLEM_NONE);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, bad_options_are_named_with_the_choices);
    tcase_add_test(tests, each_way_to_give_a_grid);
    tcase_add_test(tests, a_switch_alone_is_true);
    tcase_add_test(tests, every_listed_value_is_accepted);
    tcase_add_test(tests, a_problem_document_has_all_that_was_set);
}
