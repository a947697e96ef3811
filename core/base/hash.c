#include "base/hash.h"

#include "base/array.h"

sr_status hash_table_renew(void *owner, size_t count, uint32_t **table, size_t *size)
{
    sr_free(*table);
    for (*size = 16; *size < 2 * count;)
        *size *= 2;
    return new_nones(owner, *size, table);
}
