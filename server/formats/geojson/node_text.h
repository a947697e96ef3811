/* Each node's "x,y", formatted once, for replies that write a node many times. */
#ifndef GEOJSON_NODE_TEXT_H
#define GEOJSON_NODE_TEXT_H

#include "snapround_operations.h"
#include "json/text.h"

enum {
    NODES_PER_PAGE = 512, /* few enough that offsets into their text take 16 bits */
    USUAL_NODE_COPY = 32,
    FETCHED_AHEAD = 24,
};

typedef struct {
    uint16_t starts[NODES_PER_PAGE + 1];
    char *bytes;
} node_page;

/* Free `*pages` with sr_free, whether or not this succeeds. */
sr_status node_text_make(sr_context *context, const sr_table *table, node_page **pages);

/* About how long a node's text is. */
size_t usual_node_size(const sr_table *table);

/* Asks for the text of a node that is needed soon. */
static inline void fetch_node(const node_page *pages, uint32_t node)
{
    const node_page *page = &pages[node / NODES_PER_PAGE];
    const char *bytes = page->bytes + page->starts[node % NODES_PER_PAGE];
    __builtin_prefetch(bytes);
    __builtin_prefetch(bytes + USUAL_NODE_COPY - 1);
}

/* Needs POINT_ROOM. Copying a fixed size is much faster than copying the exact one. */
static inline char *put_node(char *at, const node_page *pages, uint32_t node)
{
    const node_page *page = &pages[node / NODES_PER_PAGE];
    const uint16_t *start = &page->starts[node % NODES_PER_PAGE];
    size_t size = (size_t)(start[1] - start[0]);
    if (size <= USUAL_NODE_COPY)
        memcpy(at, page->bytes + *start, USUAL_NODE_COPY);
    else
        memcpy(at, page->bytes + *start, POINT_ROOM);
    return at + size;
}

#endif
