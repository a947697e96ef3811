#include "formats/geojson/node_text.h"

#include <sys/param.h>

enum { SAMPLED_NODES = 8 };

typedef struct {
    const sr_table *table;
    node_page *pages;
} formatting;

static sr_status format_page(void *shared, size_t index)
{
    const formatting *job = shared;
    char bytes[(NODES_PER_PAGE + 1) * POINT_ROOM], *at = bytes;
    _Static_assert(sizeof bytes <= UINT16_MAX, "offsets into a page take 16 bits");
    node_page *page = &job->pages[index];
    const sr_pixel *nodes = job->table->nodes + index * NODES_PER_PAGE;
    size_t count = MIN(NODES_PER_PAGE, job->table->node_count - index * NODES_PER_PAGE);
    page->starts[0] = 0;
    for (size_t i = 0; i < count; i++) {
        at = put_pixel(at, &job->table->grid, nodes[i]);
        page->starts[i + 1] = (uint16_t)(at - bytes);
    }
    size_t size = page->starts[count];
    if (!(page->bytes = sr_alloc(job->pages, size + POINT_ROOM, 1)))
        return SR_NO_MEMORY;
    memset(put_bytes(page->bytes, bytes, size), 0, POINT_ROOM);
    return SR_OK;
}

sr_status node_text_make(sr_context *context, const sr_table *table, node_page **pages)
{
    size_t count = howmany(table->node_count, NODES_PER_PAGE);
    *pages = sr_alloc(context, count, sizeof **pages);
    return *pages ? sr_for_each(context, count, format_page, &(formatting){table, *pages})
                  : SR_NO_MEMORY;
}

size_t usual_node_size(const sr_table *table)
{
    size_t longest = 0;
    for (size_t i = 0; i < SAMPLED_NODES && table->node_count > 0; i++) {
        char bytes[POINT_ROOM];
        sr_pixel node = table->nodes[table->node_count * i / SAMPLED_NODES];
        longest = MAX(longest, (size_t)(put_pixel(bytes, &table->grid, node) - bytes));
    }
    return longest;
}
