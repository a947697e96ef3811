/* An account is granted a little more than it uses, so most allocations take no shared lock. Spare
 * pages are trimmed to what is not granted: that is what holds resident memory, and not only the
 * bytes asked for, to the limit. */
#include "runtime/budget.h"

#include "common/clock.h"
#include "runtime/pages.h"

#include <errno.h>
#include <malloc.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

enum { LARGE_BLOCK = 32 << 10, PATIENCE_SECONDS = 2, UNUSED_SECONDS = 15 };

/* Linked in with AddressSanitizer, which guards only the blocks of malloc. */
extern void address_sanitizer(void) __asm__("__asan_init") __attribute__((weak));

struct budget {
    size_t limit, large_limit;
    size_t allowance; /* what an account holds beyond this counts against large_limit too */
    size_t slack;     /* the most that is granted ahead of need */
    size_t page_size, large_block; /* smaller blocks are malloc's */

    pthread_mutex_t lock;
    pthread_cond_t changed;
    budget_account *accounts;
    atomic_size_t granted;
    size_t granted_large;

    atomic_bool large_account_seen;
    double time_to_tidy;
    spare_pages spare;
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
    if (bytes > memory->allowance)
        memory->large_account_seen = true;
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
    struct timespec deadline = clock_after(CLOCK_MONOTONIC, PATIENCE_SECONDS);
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
        timed_out = pthread_cond_timedwait(&memory->changed, &memory->lock, &deadline) == ETIMEDOUT;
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

static size_t cost_of(const budget *memory, size_t size)
{
    return size < memory->large_block ? size : roundup(size, memory->page_size);
}

static void *resize_block(budget *memory, void *block, size_t old_size, size_t new_size)
{
    size_t most_spare = memory->limit - memory->granted;
    bool was_large = old_size >= memory->large_block, is_large = new_size >= memory->large_block;
    if (was_large == is_large && new_size > 0)
        return is_large ? pages_resize(&memory->spare, block, old_size, new_size, most_spare)
                        : realloc(block, new_size);

    void *moved = is_large       ? pages_resize(&memory->spare, NULL, 0, new_size, most_spare)
                  : new_size > 0 ? malloc(new_size)
                                 : NULL;
    if (!moved && new_size > 0)
        return NULL;
    if (moved && block)
        memcpy(moved, block, MIN(old_size, new_size));
    if (was_large)
        pages_resize(&memory->spare, block, old_size, 0, most_spare);
    else
        free(block);
    return moved;
}

void *budget_allocate(void *user, void *block, size_t old_size, size_t new_size)
{
    budget_account *account = user;
    budget *memory = account->memory;
    size_t old_cost = cost_of(memory, old_size), new_cost = cost_of(memory, new_size);
    if (new_cost > old_cost && !charge(account, new_cost - old_cost))
        return NULL;
    void *resized = resize_block(memory, block, old_cost, new_cost);
    bool failed = !resized && new_size > 0;
    if (failed)
        refuse(account, REFUSAL_CROWDED_OUT);
    size_t unneeded = MAX(old_cost, new_cost) - (failed ? old_cost : new_cost);
    if (unneeded > 0)
        refund(account, unneeded);
    if (new_cost > old_cost)
        pages_trim(&memory->spare, memory->limit - memory->granted);
    return resized;
}

/* ---- The whole ---- */

budget *budget_new(size_t limit)
{
    budget *memory = malloc(sizeof *memory);
    if (!memory)
        return NULL;
    size_t page_size = (size_t)sysconf(_SC_PAGESIZE);
    *memory =
        (budget){.limit = limit,
                 .large_limit = limit - limit / 16,
                 .allowance = MIN(limit / 64, 4U << 20),
                 .slack = MIN(limit / 1024, 1U << 20),
                 .page_size = page_size,
                 .large_block = address_sanitizer ? SIZE_MAX : MAX(LARGE_BLOCK, 2 * page_size),
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .time_to_tidy = INFINITY,
                 .spare.lock = PTHREAD_MUTEX_INITIALIZER};
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&memory->changed, &steady);
    return memory;
}

void budget_free(budget *memory)
{
    if (memory)
        pages_trim(&memory->spare, 0);
    free(memory);
}

size_t budget_largest_account(const budget *memory)
{
    return memory->large_limit;
}

budget_use budget_measure(budget *memory)
{
    return (budget_use){memory->granted, memory->spare.bytes};
}

void budget_tidy(budget *memory, double now)
{
    if (atomic_exchange(&memory->large_account_seen, false))
        memory->time_to_tidy = now + UNUSED_SECONDS;
    if (now < memory->time_to_tidy)
        return;
    memory->time_to_tidy = INFINITY;
    pages_trim(&memory->spare, 0);
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}
