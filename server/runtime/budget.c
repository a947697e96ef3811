/* An account is granted a little more than it uses, so most allocations take no shared lock. Large
 * blocks come from a region whose spare pages are trimmed to what is not granted: that is what
 * holds resident memory, and not only the bytes asked for, to the limit. */
#include "runtime/budget.h"

#include "runtime/region.h"

#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum {
    LARGE_BLOCK = 2 * REGION_UNIT,
    ADDRESSES_PER_BYTE = 4, /* room for the gaps between blocks; malloc takes any overflow */
    PATIENCE_SECONDS = 2,
    UNUSED_SECONDS = 15,
};

/* AddressSanitizer guards only the blocks of malloc. */
#if defined(__SANITIZE_ADDRESS__)
#define MALLOC_ONLY
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define MALLOC_ONLY
#endif
#endif

struct budget {
    size_t limit, large_limit;
    size_t allowance; /* what an account holds beyond this counts against large_limit too */
    size_t slack;     /* the most that is granted ahead of need */
    region *space;    /* may be NULL */

    pthread_mutex_t lock;
    pthread_cond_t changed;
    budget_account *accounts;
    atomic_size_t granted;
    size_t granted_large;

    bool large_account_seen;
    double last_large_account;
};

/* ---- Grants, all under the lock ---- */

static size_t large_part(const budget *memory, size_t bytes)
{
    return bytes - MIN(bytes, memory->allowance);
}

/* Whether an account can hold `wanted`, were the others who are working to finish or not. */
static bool fits(const budget_account *account, size_t wanted, bool after_other_work)
{
    const budget *memory = account->memory;
    size_t all = memory->granted - account->granted;
    size_t large = memory->granted_large - large_part(memory, account->granted);
    for (budget_account *other = memory->accounts; after_other_work && other; other = other->next)
        if (other != account && other->working) {
            all -= other->granted;
            large -= large_part(memory, other->granted);
        }
    return all + wanted <= memory->limit &&
           large + large_part(memory, wanted) <= memory->large_limit;
}

static void set_grant(budget_account *account, size_t bytes)
{
    budget *memory = account->memory;
    if (bytes < account->granted)
        pthread_cond_broadcast(&memory->changed);
    memory->granted += bytes - account->granted;
    memory->granted_large += large_part(memory, bytes) - large_part(memory, account->granted);
    memory->large_account_seen |= bytes > memory->allowance;
    account->granted = bytes;
}

static bool goes_before(const budget_account *one, const budget_account *other)
{
    return one->was_let_by != other->was_let_by ? one->was_let_by : one->granted <= other->granted;
}

/* If so, marks the waiter that it lets by. */
static bool gives_way(const budget_account *account)
{
    for (budget_account *other = account->memory->accounts; other; other = other->next)
        if (other != account && other->waiters > 0 && goes_before(other, account)) {
            other->was_let_by = true;
            return true;
        }
    return false;
}

static bool should_wait(const budget_account *account, size_t wanted)
{
    return account->patient && account->refusal == REFUSAL_NONE && !gives_way(account) &&
           fits(account, wanted, true);
}

/* Raises the grant to cover what is used, or says why not. */
static budget_refusal cover_use(budget_account *account)
{
    budget *memory = account->memory;
    struct timespec deadline;
    clock_gettime(CLOCK_MONOTONIC, &deadline);
    deadline.tv_sec += PATIENCE_SECONDS;
    for (bool waited = false, timed_out = false;; waited = true) {
        size_t used = account->used, ample = used + MIN(used, memory->slack);
        if (used > memory->large_limit)
            return REFUSAL_OVER_LIMIT;
        if (fits(account, used, false)) {
            ample = MIN(ample, memory->large_limit);
            set_grant(account, fits(account, ample, false) ? ample : used);
            return REFUSAL_NONE;
        }
        if (timed_out || !should_wait(account, used))
            return REFUSAL_CROWDED_OUT;
        if (!waited)
            pthread_cond_broadcast(&memory->changed); /* a waiter may now have to give way */
        account->waiters++;
        timed_out = pthread_cond_clockwait(&memory->changed, &memory->lock, CLOCK_MONOTONIC,
                                           &deadline) == ETIMEDOUT;
        account->waiters--;
    }
}

/* ---- Accounts ---- */

static void refuse(budget_account *account, budget_refusal why)
{
    if (account->refusal != REFUSAL_OVER_LIMIT)
        account->refusal = why;
}

static bool charge(budget_account *account, size_t bytes)
{
    budget *memory = account->memory;
    if (bytes > memory->large_limit) {
        refuse(account, REFUSAL_OVER_LIMIT);
        return false;
    }
    if (atomic_fetch_add(&account->used, bytes) + bytes <= account->granted)
        return true;
    pthread_mutex_lock(&memory->lock);
    budget_refusal why = cover_use(account);
    if (why != REFUSAL_NONE) {
        account->used -= bytes;
        refuse(account, why);
    }
    pthread_mutex_unlock(&memory->lock);
    return why == REFUSAL_NONE;
}

static void refund(budget_account *account, size_t bytes)
{
    budget *memory = account->memory;
    if (atomic_fetch_sub(&account->used, bytes) - bytes + 2 * memory->slack >= account->granted)
        return;
    pthread_mutex_lock(&memory->lock);
    size_t ample = account->used + memory->slack;
    if (ample < account->granted)
        set_grant(account, ample);
    pthread_mutex_unlock(&memory->lock);
}

void budget_open(budget *memory, budget_account *account)
{
    *account = (budget_account){.memory = memory, .pointed_from = &memory->accounts};
    pthread_mutex_lock(&memory->lock);
    account->next = memory->accounts;
    if (account->next)
        account->next->pointed_from = &account->next;
    memory->accounts = account;
    pthread_mutex_unlock(&memory->lock);
}

void budget_close(budget_account *account)
{
    pthread_mutex_lock(&account->memory->lock);
    set_grant(account, 0);
    *account->pointed_from = account->next;
    if (account->next)
        account->next->pointed_from = account->pointed_from;
    pthread_mutex_unlock(&account->memory->lock);
}

/* ---- Blocks ---- */

static size_t cost_of(size_t size)
{
    return size < LARGE_BLOCK || size > SIZE_MAX / 2 ? size : roundup(size, REGION_UNIT);
}

static size_t most_spare(const budget *memory)
{
    return memory->limit - memory->granted;
}

static void *resize_block(budget *memory, void *block, size_t old_size, size_t new_size)
{
    region *space = memory->space;
    bool was_large = space && region_holds(space, block);
    bool is_large = space && new_size >= LARGE_BLOCK;
    void *moved = NULL;
    if (was_large && is_large &&
        (moved = region_resize(space, block, old_size, new_size, most_spare(memory))))
        return moved;
    if (!was_large && !is_large && new_size > 0)
        return realloc(block, new_size);

    if (is_large)
        moved = region_take(space, new_size);
    if (!moved && new_size > 0 && !(moved = malloc(new_size)))
        return NULL;
    if (moved && block)
        memcpy(moved, block, MIN(old_size, new_size));
    if (was_large)
        region_give_back(space, block, old_size);
    else
        free(block);
    return moved;
}

void *budget_allocate(void *user, void *block, size_t old_size, size_t new_size)
{
    budget_account *account = user;
    budget *memory = account->memory;
    size_t old_cost = cost_of(old_size), new_cost = cost_of(new_size);
    if (new_cost > old_cost && !charge(account, new_cost - old_cost))
        return NULL;
    void *resized = resize_block(memory, block, old_size, new_size);
    bool failed = !resized && new_size > 0;
    if (failed)
        refuse(account, REFUSAL_CROWDED_OUT);
    size_t unneeded = MAX(old_cost, new_cost) - (failed ? old_cost : new_cost);
    if (unneeded > 0)
        refund(account, unneeded);
    if (memory->space && new_cost > old_cost)
        region_trim(memory->space, most_spare(memory));
    return resized;
}

/* ---- The whole ---- */

budget *budget_new(size_t limit)
{
    budget *memory = malloc(sizeof *memory);
    if (!memory)
        return NULL;
    *memory = (budget){.limit = limit,
                       .large_limit = limit - limit / 16,
                       .allowance = MIN(limit / 64, 4U << 20),
                       .slack = MIN(limit / 1024, 1U << 20),
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .changed = PTHREAD_COND_INITIALIZER};
#ifndef MALLOC_ONLY
    memory->space = region_new(limit * ADDRESSES_PER_BYTE);
#endif
    return memory;
}

void budget_free(budget *memory)
{
    if (!memory)
        return;
    region_free(memory->space);
    pthread_cond_destroy(&memory->changed);
    pthread_mutex_destroy(&memory->lock);
    free(memory);
}

size_t budget_largest_account(const budget *memory)
{
    return memory->large_limit;
}

budget_use budget_measure(budget *memory)
{
    return (budget_use){memory->granted, memory->space ? region_spare_bytes(memory->space) : 0};
}

void budget_tidy(budget *memory, double now)
{
    pthread_mutex_lock(&memory->lock);
    if (memory->large_account_seen)
        memory->last_large_account = now;
    memory->large_account_seen = false;
    bool is_due =
        memory->last_large_account > 0 && now > memory->last_large_account + UNUSED_SECONDS;
    if (is_due)
        memory->last_large_account = 0;
    pthread_mutex_unlock(&memory->lock);
    if (is_due && memory->space)
        region_trim(memory->space, 0);
    if (is_due)
        malloc_trim(0);
}
