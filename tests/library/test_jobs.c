/* The operations on flat arrays, and the mistakes that a caller can make. */
#include "snapround_operations.h"
#include "support/suite.h"

#include <math.h>
#include <string.h>

static const sr_point POINTS[] = {{0, 0}, {4, 4}, {0, 4}, {4, 0}};
static const uint32_t PATH_STARTS[] = {0, 2, 4}, COUNTING[] = {0, 1, 2};
static const uint8_t KINDS[] = {SR_PATH_LINE, SR_PATH_LINE};
static const uint8_t TYPES[] = {SR_TYPE_LINE_STRING, SR_TYPE_MULTI_LINE_STRING};
static const sr_features CROSS = {
    2, {{POINTS, PATH_STARTS, 2}, KINDS, COUNTING, COUNTING, 2}, .types = TYPES};

static sr_context *context;
static sr_problem problem;

static void set_up(void)
{
    context = sr_context_new(NULL, NULL);
}

static void tear_down(void)
{
    sr_free(context);
}

static sr_job *job_of(const char *operation, sr_option option, const sr_features *features)
{
    const sr_plan *plan = sr_plan_new(context, sr_operation_named(operation), &option, 1, &problem);
    return plan ? sr_job_new(plan, features, &problem) : NULL;
}

START_TEST(flat_arrays_give_a_table)
{
    const sr_table *table;
    sr_job *job = job_of("round", (sr_option){"output", "split"}, &CROSS);
    ck_assert(sr_job_run(job, &table, &problem));
    ck_assert_uint_eq(table->row_count, 4);
    ck_assert_uint_eq(table->carried[0][2], 1);
    ck_assert_double_eq(sr_table_point(table, 1).y, 2);
    ck_assert_str_eq(table->columns[2].name, "sr_to");
    ck_assert_uint_eq(sr_column_value(&table->columns[2], 0), 2);
    ck_assert_uint_eq(sr_column_value(&table->columns[2], 4), SR_NONE);
    ck_assert_ptr_null(sr_job_warning_at(job, 0));
    ck_assert(!sr_job_run(job, &table, &problem) && !table);
}
END_TEST

#define NAME(text) ((sr_bytes){(const uint8_t *)(text), sizeof(text) - 1})

START_TEST(a_schema_tells_two_layers_apart)
{
    const sr_table *table;
    sr_job *job = job_of("overlay", (sr_option){"how", "union"}, &CROSS);
    ck_assert(sr_job_add_layer(job, 1, NULL, &problem) && sr_job_run(job, &table, &problem));
    const sr_bytes names[] = {NAME("a"), NAME("a_1"), NAME("b\0c"), {0}, NAME("a"), NAME("b"), {0}};
    const sr_schema *schema = sr_schema_new(table, 0, names, 4, 7, &problem);
    const char *const suffixes[] = {"_1_1", "", "", "_1", "_2_2", "", "_2"};
    for (size_t i = 0; i < 7; i++)
        ck_assert_str_eq(sr_schema_suffix(schema, i >= 4, names[i]), suffixes[i]);
    sr_context_set_budget(context, sr_context_bytes_in_use(context));
    ck_assert_ptr_null(sr_schema_new(table, 0, names, 4, 7, &problem));
    ck_assert_str_eq(problem.code, "memory_limit");
}
END_TEST

START_TEST(records_become_columns_where_values_cannot_nest)
{
    const sr_table *table;
    ck_assert(sr_job_run(job_of("locate", (sr_option){"grid", "1"}, &CROSS), &table, &problem));
    const sr_schema *nested = sr_schema_new(table, 0, NULL, 0, 0, &problem);
    ck_assert_str_eq(nested->record_name, "location");
    ck_assert_str_eq(nested->columns[0].name, "on");
    ck_assert_str_eq(sr_schema_suffix(nested, 0, NAME("on")), "");
    const sr_schema *flat = sr_schema_new(table, SR_SCHEMA_FLAT, NULL, 0, 0, &problem);
    ck_assert_ptr_null(flat->record_name);
    ck_assert_str_eq(flat->columns[0].name, "sr_on");
    ck_assert_ptr_null(sr_schema_suffix(flat, 0, NAME("sr_on")));
}
END_TEST

START_TEST(measures_from_arrays_reach_wkb)
{
    enum { ISO_LINE_M = 2002, HEADER_SIZE = 9 };
    sr_features measured = CROSS;
    measured.measures = (sr_measures[]){{NAN, 10}, {NAN, 30}};
    measured.measure_count = 2;
    const sr_table *table;
    ck_assert(sr_job_run(job_of("round", (sr_option){"output", "features"}, &measured), &table,
                         &problem));
    const sr_wkb *written = sr_wkb_write(table, 0, &problem);
    double numbers[9];
    ck_assert_uint_eq(written->starts[1], HEADER_SIZE + sizeof numbers);
    ck_assert_uint_eq(written->bytes[1] + 256 * written->bytes[2], ISO_LINE_M);
    memcpy(numbers, written->bytes + HEADER_SIZE, sizeof numbers);
    ck_assert_double_eq(numbers[5], 20);
    ck_assert_uint_eq(written->bytes[written->starts[1] + 2], 0);
}
END_TEST

START_TEST(every_operation_takes_no_features)
{
    const sr_operation *operation;
    for (size_t i = 0; (operation = sr_operation_at(i)); i++) {
        const sr_table *table;
        bool simplifies = operation == sr_operation_named("simplify");
        sr_job *job = job_of(sr_operation_name(operation),
                             (sr_option){simplifies ? "size" : "grid", "1"}, &(sr_features){0});
        ck_assert(sr_job_add_layer(job, 0, NULL, &problem) &&
                  sr_job_add_layer(job, 0, NULL, &problem));
        ck_assert_msg(sr_job_run(job, &table, &problem), "%s", problem.detail);
        ck_assert_uint_eq(table->row_count, 0);
        ck_assert_uint_eq(sr_wkb_write(table, 0, &problem)->starts[0], 0);
    }
}
END_TEST

START_TEST(a_property_is_any_numbers_and_must_be_given)
{
    static const double values[][2] = {{NAN, -NAN}, {0, -0.0}, {NAN, 0}, {1e300, 1}};
    const sr_table *table;
    for (size_t i = 0; i < 4; i++) {
        sr_job *job = job_of("check", (sr_option){"between", "level"}, &CROSS);
        ck_assert(sr_job_set_property(job, 0, values[i], &problem));
        ck_assert(!sr_job_set_property(job, 1, values[i], &problem));
        ck_assert(sr_job_run(job, &table, &problem));
        ck_assert_uint_eq(table->row_count, i >= 2);
    }
    ck_assert(
        !sr_job_run(job_of("check", (sr_option){"between", "level"}, &CROSS), &table, &problem));
    ck_assert_ptr_nonnull(strstr(problem.detail, "\"level\""));
    ck_assert(!sr_job_run(job_of("check", (sr_option){"strict", NULL}, &CROSS), &table, &problem));
    ck_assert_str_eq(problem.code, "check_failed");
    ck_assert_uint_eq(table->row_count, 1);
}
END_TEST

START_TEST(features_that_break_the_rules_are_refused)
{
    sr_features broken[] = {CROSS, CROSS, CROSS, CROSS, CROSS, CROSS, CROSS};
    broken[0].count = 1;
    broken[1].types = NULL;
    broken[2].types = (uint8_t[]){SR_TYPE_POLYGON, SR_TYPE_LINE_STRING};
    broken[3].types = (uint8_t[]){SR_TYPE_COLLECTION, SR_TYPE_LINE_STRING};
    broken[4].spans = (uint32_t[]){2, 1};
    broken[5].layer.shape_features = (uint32_t[]){0, 0};
    broken[6].measure_count = 5;
    for (size_t i = 0; i < sizeof broken / sizeof *broken; i++) {
        ck_assert_ptr_null(job_of("round", (sr_option){"grid", "1"}, &broken[i]));
        ck_assert_str_eq(problem.code, "bad_geometry");
    }
    ck_assert_ptr_null(job_of("Round", (sr_option){"grid", "1"}, &CROSS));
    sr_job *job = job_of("round", (sr_option){"grid", "1e-20"}, &CROSS);
    ck_assert(!sr_job_add_layer(job, 3, NULL, &problem));
    const sr_table *table;
    ck_assert(!sr_job_run(job, &table, &problem));
    ck_assert_ptr_nonnull(strstr(problem.detail, "Use grid=1e-14"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, flat_arrays_give_a_table);
    tcase_add_test(tests, a_schema_tells_two_layers_apart);
    tcase_add_test(tests, records_become_columns_where_values_cannot_nest);
    tcase_add_test(tests, measures_from_arrays_reach_wkb);
    tcase_add_test(tests, every_operation_takes_no_features);
    tcase_add_test(tests, a_property_is_any_numbers_and_must_be_given);
    tcase_add_test(tests, features_that_break_the_rules_are_refused);
}
