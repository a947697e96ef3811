/* Ownership, the budget, tasks, sorting and the tree. */
#include "base/sort.h"
#include "base/tree.h"
#include "support/contexts.h"
#include "support/random.h"
#include "support/suite.h"

START_TEST(a_block_takes_what_it_owns_with_it)
{
    sr_context *context = sr_context_new(NULL, NULL);
    void *owner = sr_alloc(context, 0, 0), *deepest = owner;
    char *kept = sr_alloc(owner, 1, 1);
    *kept = 'k';
    for (int depth = 0; depth < 200000; depth++)
        deepest = sr_alloc(deepest, 1, 1);
    kept = sr_give(sr_realloc(kept, 5000, 1), context);
    sr_free(owner);
    ck_assert_int_eq(*kept, 'k');
    ck_assert_uint_lt(sr_context_bytes_in_use(context), 5100);
    ck_assert_uint_gt(sr_context_take_peak_bytes(context), 200000);
    ck_assert_uint_lt(sr_context_take_peak_bytes(context), 5100);
    sr_free(context);
}
END_TEST

START_TEST(the_budget_refuses_and_leaves_the_block)
{
    sr_context *context = sr_context_new(NULL, NULL);
    sr_context_set_budget(context, 1000);
    char *block = sr_alloc(context, 600, 1);
    ck_assert_ptr_nonnull(block);
    ck_assert_ptr_null(sr_alloc(context, 600, 1));
    ck_assert_ptr_null(sr_realloc(block, 1000, 1));
    ck_assert_ptr_null(sr_alloc(context, SIZE_MAX / 2 + 2, 2));
    sr_free(block);
    ck_assert_uint_eq(sr_context_bytes_in_use(context), 0);
    sr_free(context);
}
END_TEST

static sr_status allocate_or_fail_at_77(void *owner, size_t index)
{
    SCRATCH(scratch, owner);
    void *block = sr_alloc(owner, 8, 1);
    sr_free(sr_realloc(block, 4096, 1));
    return index == 77 ? SR_TOO_LARGE : SR_OK;
}

START_TEST(tasks_share_an_owner_and_report_a_failure)
{
    sr_context *context = threaded_context(3);
    ck_assert_int_eq(sr_for_each(context, 77, allocate_or_fail_at_77, context), SR_OK);
    ck_assert_int_eq(sr_for_each(context, 3000, allocate_or_fail_at_77, context), SR_TOO_LARGE);
    ck_assert_uint_eq(sr_context_bytes_in_use(context), 0);
    sr_free(context);
}
END_TEST

static bool by_record(const void *user, uint32_t a, uint32_t b)
{
    const sort_record *records = user;
    return records[a].major != records[b].major ? records[a].major < records[b].major
                                                : records[a].minor < records[b].minor;
}

START_TEST(both_sorts_give_one_stable_order)
{
    enum { MOST = 3000 };
    static sort_record records[MOST], sorted[MOST];
    static uint32_t indexes[MOST];
    sr_context *context = sr_context_new(NULL, NULL);
    random_source random = {1};
    for (int round = 0; round < 128; round++) {
        uint32_t count = (uint32_t)random_int(&random, 0, round % 3 ? MOST : 40);
        for (uint32_t i = 0; i < count; i++) {
            int shift = round % 2 ? round / 2 : random_int(&random, 0, 63);
            int64_t major = (int64_t)random_bits(&random) >> shift;
            int64_t minor = (int64_t)random_bits(&random) >> round * 5 % 64;
            sorted[i] = records[i] = (sort_record){major, minor, indexes[i] = i};
        }
        ck_assert_int_eq(sort_records(context, sorted, count), SR_OK);
        ck_assert_int_eq(sort_indexes(context, indexes, count, by_record, records), SR_OK);
        for (uint32_t i = 0; i < count; i++)
            if (sorted[i].index != indexes[i] ||
                (i > 0 && by_record(records, indexes[i], indexes[i - 1])))
                ck_abort_msg("round %d is out of order at %u", round, i);
    }
    sr_free(context);
}
END_TEST

static bool is_greater(const void *sought, uint32_t slot)
{
    return *(const uint32_t *)sought > slot;
}

static sr_status read_label(void *labels, uint32_t slot, uint32_t label, bool *each_slot)
{
    ((uint32_t *)labels)[slot] = label;
    *each_slot = true;
    return SR_OK;
}

START_TEST(the_tree_follows_an_array)
{
    enum { SLOTS = 200 };
    sr_context *context = sr_context_new(NULL, NULL);
    tree sequence;
    ck_assert_int_eq(tree_init(&sequence, context, SLOTS), SR_OK);
    uint32_t labels[SLOTS] = {0}; /* zero where a slot is out */
    random_source random = {2};
    for (uint32_t step = 1; step < 4000; step++) {
        uint32_t slot = (uint32_t)random_int(&random, 0, SLOTS - 1);
        if (step % 4 == 0) {
            uint32_t end = (uint32_t)random_int(&random, (int)slot, SLOTS);
            tree middle = tree_split(&sequence, is_greater, &slot);
            tree rest = tree_split(&middle, is_greater, &end);
            tree_relabel(&middle, step);
            tree_merge(&sequence, middle);
            tree_merge(&sequence, rest);
            for (; slot < end; slot++)
                labels[slot] = labels[slot] ? step : 0;
        } else if (labels[slot]) {
            tree_remove(&sequence, slot);
            labels[slot] = 0;
        } else {
            tree_insert(&sequence, slot, labels[slot] = step, is_greater, &slot);
        }
        uint32_t found[SLOTS] = {0};
        if (tree_visit(&sequence, read_label, found) != SR_OK ||
            memcmp(found, labels, sizeof labels) != 0)
            ck_abort_msg("the labels differ at step %u", step);
    }
    sr_free(context);
}
END_TEST

START_TEST(sorted_input_leaves_the_tree_shallow)
{
    enum { SLOTS = 50000 };
    sr_context *context = sr_context_new(NULL, NULL);
    tree sequence;
    ck_assert_int_eq(tree_init(&sequence, context, SLOTS), SR_OK);
    for (uint32_t slot = 0; slot < SLOTS; slot++)
        tree_insert(&sequence, slot, 0, is_greater, &slot);
    size_t depths = 0;
    for (uint32_t slot = 0; slot < SLOTS; slot++)
        for (uint32_t above = slot; above != sequence.root; above = sequence.slots[above].parent)
            depths++;
    ck_assert_uint_lt(depths / SLOTS, 40); /* 19 is expected */
    sr_free(context);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_block_takes_what_it_owns_with_it);
    tcase_add_test(tests, the_budget_refuses_and_leaves_the_block);
    tcase_add_test(tests, tasks_share_an_owner_and_report_a_failure);
    tcase_add_test(tests, both_sorts_give_one_stable_order);
    tcase_add_test(tests, the_tree_follows_an_array);
    tcase_add_test(tests, sorted_input_leaves_the_tree_shallow);
}
