/* A persistent map from keys to counts. It is never changed in place: adding gives a new map, which
 * shares all but a few nodes with the old. A map is a binary trie on the low bits of its keys, and
 * holds no count of zero. */
#ifndef SWEEP_PERSISTENT_MAP_H
#define SWEEP_PERSISTENT_MAP_H

#include "base/array.h"

/* A place in the store. */
typedef uint32_t map_id;

#define EMPTY_MAP SR_NONE

typedef struct {
    union {
        map_id children[2];
        uint32_t key;
    };
    int32_t count;   /* 0 unless this is a leaf */
    uint32_t colour; /* the one that all its keys have, or SR_NONE */
} map_node;

typedef ARRAY(map_node) map_store;

/* The most nodes that one addition makes. */
enum { NODES_PER_ADDITION = 34 };

int32_t map_count(const map_store *store, map_id map, uint32_t key);

/* The store must have room. A key always comes with the same colour. */
map_id map_add(map_store *store, map_id map, uint32_t key, uint32_t colour, int32_t change);

#endif
