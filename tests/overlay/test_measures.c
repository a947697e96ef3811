/* The Z and M, and the other extras, of the polygons that clean, overlay and dissolve make. */
#include "operations/asking.h"
#include "support/suite.h"

#define LAYER(geometry) COLLECTION(FEATURE("{}", geometry))
#define RING_OF_FIRST "features/0/geometry/coordinates/0"
#define FLAT POLYGON("[[[0,0],[8,0],[8,8],[0,8],[0,0]]]")
#define RAMP POLYGON("[[[-2,3,10],[10,3,22],[10,5,22],[-2,5,10],[-2,3,10]]]")

START_TEST(a_flat_feature_does_not_hide_z_by_coming_first)
{
    const char *shared = "[[0,3,12],[8,3,20],[8,5,20],[0,5,12],[0,3,12]]";
    ASSERT_AT(ask("overlay?grid=1", LAYER(FLAT) LAYER(RAMP)), RING_OF_FIRST, shared);
    ASSERT_AT(ask("overlay?grid=1", LAYER(RAMP) LAYER(FLAT)), RING_OF_FIRST, shared);
    ck_assert_str_eq(ask("dissolve?grid=1&metrics=false", FLAT RAMP)->text,
                     ask("dissolve?grid=1&metrics=false", RAMP FLAT)->text);
}

START_TEST(a_flat_row_stays_flat)
{
    answer *given = ask(
        "overlay?grid=1&how=difference",
        COLLECTION(FEATURE("{}", FLAT) "," FEATURE("{}", LINE("[[4,-1,7],[4,9,7]]"))) LAYER(RAMP));
    ASSERT_AT(given, "features/0/geometry/coordinates/0/0",
              "[[0,0],[4,0],[8,0],[8,3],[4,3],[0,3],[0,0]]");
}

START_TEST(a_ring_is_never_half_flat)
{
    answer *given = ask("dissolve?grid=1", POLYGON("[[[-4,0],[4,0],[4,4],[-4,4],[-4,0]]]") POLYGON(
                                               "[[[0,2,1],[6,2,7],[6,6,7],[0,6,1],[0,2,1]]]"));
    ASSERT_AT(given, RING_OF_FIRST,
              "[[-4,0,1],[4,0,1],[4,2,5],[6,2,7],[6,6,7],[0,6,1],[0,4,1],[-4,4,1],[-4,0,1]]");
}

/* Every corner of the middle square is also another part's. */
#define SQUARE(l, b, r, t, z)                                                                      \
    "[[[" #l "," #b "," #z "],[" #r "," #b "," #z "],[" #r "," #t "," #z "],[" #l "," #t "," #z    \
    "],[" #l "," #b "," #z "]]]"
#define CHEQUERS                                                                                   \
    GEOMETRY("MultiPolygon",                                                                       \
             "[" SQUARE(0, 0, 1, 1, 1) "," SQUARE(2, 0, 3, 1, 2) "," SQUARE(                       \
                 0, 2, 1, 3, 3) "," SQUARE(2, 2, 3, 3, 4) "," SQUARE(1, 1, 2, 2, 5) "]")

START_TEST(parts_that_touch_keep_their_own_z_when_cleaned)
{
    answer *given = ask("clean?grid=1", CHEQUERS);
    ASSERT_AT(given, "features/0/geometry", CHEQUERS);
    ASSERT_AT(given, "warnings", "none");
}

START_TEST(extras_outlive_the_reading_of_the_body)
{
    const char *ring = "[[0,0,1,2,'2020-01-01'],[9,0,1,2,7],[0,9,1,2,8],[0,0,1,2,'2020-01-01']]";
    answer *given =
        ask("dissolve?grid=1",
            POLYGON("[[[0,0,1,2,'2020-01-01'],[9,0,1,2,7],[0,9,1,2,8],[0,0,1,2,'2020-01-01']]]"));
    ASSERT_AT(given, RING_OF_FIRST, ring);
    ASSERT_AT(given, "warnings", "none");
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_flat_feature_does_not_hide_z_by_coming_first);
    tcase_add_test(tests, a_flat_row_stays_flat);
    tcase_add_test(tests, a_ring_is_never_half_flat);
    tcase_add_test(tests, parts_that_touch_keep_their_own_z_when_cleaned);
    tcase_add_test(tests, extras_outlive_the_reading_of_the_body);
}
