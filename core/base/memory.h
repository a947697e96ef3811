/* Ownership inside the library. Every block has an owner and is freed with it, so a function takes
 * a SCRATCH owner, returns early on any failure, and hands on only its finished result. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "snapround.h"

#define TRY(call)                                                                                  \
    do {                                                                                           \
        sr_status tried = (call);                                                                  \
        if (tried != SR_OK)                                                                        \
            return tried;                                                                          \
    } while (0)

static inline sr_status allocated(const void *block)
{
    return block ? SR_OK : SR_NO_MEMORY;
}

/* Points `pointer` at `count` new items, or returns SR_NO_MEMORY from the calling function. */
#define NEW(pointer, owner, count)                                                                 \
    TRY(allocated((pointer) = sr_alloc(owner, count, sizeof *(pointer))))
#define NEW_ZEROED(pointer, owner, count)                                                          \
    TRY(allocated((pointer) = memory_zeroed(owner, count, sizeof *(pointer))))

/* As NEW, for a block that has items already. */
#define RESIZE(pointer, count)                                                                     \
    do {                                                                                           \
        void *resized = sr_realloc(pointer, count, sizeof *(pointer));                             \
        TRY(allocated(resized));                                                                   \
        (pointer) = resized;                                                                       \
    } while (0)

static inline void scratch_close(void *const *scratch)
{
    sr_free(*scratch);
}

/* Declares an owner that is freed, with all that it owns, when it goes out of scope. */
#define SCRATCH(name, owner)                                                                       \
    void *const name __attribute__((cleanup(scratch_close))) = sr_alloc(owner, 0, 0);              \
    TRY(allocated(name))

void *memory_zeroed(void *owner, size_t count, size_t size);

sr_context *memory_context(const void *block);

#endif
