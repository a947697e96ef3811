#include "sweep/persistent_map.h"

int32_t map_count(const map_store *store, map_id map, uint32_t key)
{
    for (int bit = 0; map != EMPTY_MAP; bit++) {
        const map_node *node = &store->items[map];
        if (node->count)
            return node->key == key ? node->count : 0;
        map = node->children[key >> bit & 1];
    }
    return 0;
}

static map_id keep(map_store *store, map_node node)
{
    store->items[store->count] = node;
    return store->count++;
}

static map_id add_leaf(map_store *store, map_id map, map_node leaf, int bit)
{
    if (map == EMPTY_MAP)
        return keep(store, leaf);
    const map_node *nodes = store->items, *node = &nodes[map];
    bool side = leaf.key >> bit & 1;
    map_id own = EMPTY_MAP, other = EMPTY_MAP; /* the children on that side and not */
    if (!node->count) {
        own = node->children[side];
        other = node->children[!side];
    } else if (node->key == leaf.key) {
        leaf.count += node->count;
        return leaf.count ? keep(store, leaf) : EMPTY_MAP;
    } else if ((node->key >> bit & 1) == side) {
        own = map;
    } else {
        other = map;
    }
    own = add_leaf(store, own, leaf, bit + 1);
    map_id first = MIN(own, other), second = MAX(own, other);
    if (first == EMPTY_MAP || (second == EMPTY_MAP && nodes[first].count))
        return first;
    bool is_mixed = second != EMPTY_MAP && nodes[second].colour != nodes[first].colour;
    return keep(store, (map_node){.children = {side ? other : own, side ? own : other},
                                  .colour = is_mixed ? SR_NONE : nodes[first].colour});
}

map_id map_add(map_store *store, map_id map, uint32_t key, uint32_t colour, int32_t change)
{
    return add_leaf(store, map, (map_node){.key = key, .count = change, .colour = colour}, 0);
}
