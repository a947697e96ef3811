/* Large blocks, cut from one range of addresses.
 *
 * Touching fresh pages costs more than the geometry done in them, and malloc either hands large
 * blocks straight back to the kernel or hoards them per thread, out of any limit's reach. Here
 * freed pages stay resident as "spare" for the next block of any size on any thread, and the caller
 * says how much may be spare. */
#ifndef RUNTIME_REGION_H
#define RUNTIME_REGION_H

#include <stdbool.h>
#include <stddef.h>

/* Blocks take whole units. */
enum { REGION_UNIT = 16 << 10 };

typedef struct region region;

/* Reserves addresses, not memory. NULL if the system refuses. */
region *region_new(size_t capacity);
void region_free(region *space);

bool region_holds(const region *space, const void *block);

/* NULL if no gap is long enough. */
void *region_take(region *space, size_t size);
void region_give_back(region *space, void *block, size_t size);

/* As realloc. A block that must move is not held twice: the pages that it leaves are trimmed to
 * `most_spare` as it goes. */
void *region_resize(region *space, void *block, size_t old_size, size_t new_size,
                    size_t most_spare);

size_t region_spare_bytes(const region *space);

/* Returns spare pages to the kernel until at most `most_spare` bytes of them are left. */
void region_trim(region *space, size_t most_spare);

#endif
