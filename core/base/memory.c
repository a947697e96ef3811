/* Blocks form a tree under their context: a header before each links it to its siblings and to the
 * blocks that it owns. All bytes, headers included, count against the budget. */
#include "base/memory.h"

#include "base/context.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

typedef struct header {
    alignas(max_align_t) sr_context *context;
    size_t size;
    struct header *first_owned, *next;
    struct header **pointed_from; /* NULL for the context itself */
} header;

static header *header_of(const void *block)
{
    return (header *)block - 1;
}

static void *system_allocator(void *user, void *block, size_t old_size, size_t new_size)
{
    (void)user;
    (void)old_size;
    if (new_size > 0)
        return realloc(block, new_size);
    free(block);
    return NULL;
}

static void link_at(header *block, header **place)
{
    block->next = *place;
    block->pointed_from = place;
    if (block->next)
        block->next->pointed_from = &block->next;
    *place = block;
}

static void unlink_block(header *block)
{
    *block->pointed_from = block->next;
    if (block->next)
        block->next->pointed_from = block->pointed_from;
}

static bool size_with_header(size_t count, size_t size, size_t *total)
{
    return !__builtin_mul_overflow(count, size, total) &&
           !__builtin_add_overflow(*total, sizeof(header), total) && *total <= PTRDIFF_MAX;
}

static header *resize_within_budget(sr_context *context, header *block, size_t old_size,
                                    size_t new_size)
{
    size_t growth = new_size > old_size ? new_size - old_size : 0;
    size_t in_use = atomic_fetch_add(&context->bytes_in_use, growth) + growth;
    header *resized = NULL;
    if (growth == 0 || in_use <= context->budget)
        resized = context->allocator(context->allocator_user, block, old_size, new_size);
    if (!resized) {
        atomic_fetch_sub(&context->bytes_in_use, growth);
        return NULL;
    }
    if (new_size < old_size)
        atomic_fetch_sub(&context->bytes_in_use, old_size - new_size);
    size_t peak = atomic_load(&context->peak_bytes);
    while (peak < in_use && !atomic_compare_exchange_weak(&context->peak_bytes, &peak, in_use))
        continue;
    resized->size = new_size;
    return resized;
}

sr_context *sr_context_new(sr_allocator *allocator, void *user)
{
    if (!allocator)
        allocator = system_allocator;
    size_t size = sizeof(header) + sizeof(sr_context);
    header *root = allocator(user, NULL, 0, size);
    if (!root)
        return NULL;
    sr_context *context = (sr_context *)(root + 1);
    *root = (header){.context = context, .size = size};
    *context = (sr_context){.allocator = allocator,
                            .allocator_user = user,
                            .links_lock = PTHREAD_MUTEX_INITIALIZER,
                            .budget = SIZE_MAX,
                            .threads = 1};
    return context;
}

void *sr_alloc(void *owner, size_t count, size_t size)
{
    sr_context *context = memory_context(owner);
    size_t total;
    if (!size_with_header(count, size, &total))
        return NULL;
    header *block = resize_within_budget(context, NULL, 0, total);
    if (!block)
        return NULL;
    block->context = context;
    block->first_owned = NULL;
    pthread_mutex_lock(&context->links_lock);
    link_at(block, &header_of(owner)->first_owned);
    pthread_mutex_unlock(&context->links_lock);
    return block + 1;
}

void *sr_realloc(void *block, size_t count, size_t size)
{
    header *old = header_of(block);
    sr_context *context = old->context;
    size_t total;
    if (!size_with_header(count, size, &total))
        return NULL;

    /* A stand-in keeps the block's place, so that the lock is not held while bytes are copied. */
    header stand_in;
    pthread_mutex_lock(&context->links_lock);
    link_at(&stand_in, &old->next);
    unlink_block(old);
    pthread_mutex_unlock(&context->links_lock);

    header *resized = resize_within_budget(context, old, old->size, total);

    pthread_mutex_lock(&context->links_lock);
    link_at(resized ? resized : old, &stand_in.next);
    unlink_block(&stand_in);
    pthread_mutex_unlock(&context->links_lock);
    return resized ? resized + 1 : NULL;
}

/* Frees a list of siblings and all below them, without recursion. */
static void free_blocks(sr_context *context, header *list)
{
    while (list) {
        header *block = list;
        header *owned = block->first_owned;
        if (owned) {
            block->first_owned = owned->next;
            owned->next = block;
            list = owned;
        } else {
            list = block->next;
            atomic_fetch_sub(&context->bytes_in_use, block->size);
            context->allocator(context->allocator_user, block, block->size, 0);
        }
    }
}

void sr_free(const void *block)
{
    if (!block)
        return;
    header *freed = header_of(block);
    sr_context *context = freed->context;
    if (block == context) {
        free_blocks(context, freed->first_owned);
        pthread_mutex_destroy(&context->links_lock);
        context->allocator(context->allocator_user, freed, freed->size, 0);
        return;
    }
    pthread_mutex_lock(&context->links_lock);
    unlink_block(freed);
    pthread_mutex_unlock(&context->links_lock);
    freed->next = NULL;
    free_blocks(context, freed);
}

void *memory_zeroed(void *owner, size_t count, size_t size)
{
    void *block = sr_alloc(owner, count, size);
    return block ? memset(block, 0, count * size) : NULL;
}

void *sr_give(const void *block, void *owner)
{
    header *given = header_of(block);
    pthread_mutex_lock(&given->context->links_lock);
    unlink_block(given);
    link_at(given, &header_of(owner)->first_owned);
    pthread_mutex_unlock(&given->context->links_lock);
    return given + 1;
}

sr_context *memory_context(const void *block)
{
    return header_of(block)->context;
}
