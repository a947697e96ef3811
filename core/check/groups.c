#include "check/groups.h"

sr_status group_records(const inspection *check, void *owner, vertex_list list,
                        sort_record *records, size_t count, group_set *groups)
{
    TRY(sort_records(owner, records, count));
    uint32_t *starts, *members, listed = 0;
    NEW(starts, owner, count + 1);
    NEW(members, owner, count);
    *groups = (group_set){.features = {starts, members}};
    NEW(groups->first_items, owner, count);
    NEW(groups->colours, owner, count);
    NEW(groups->item_groups, owner, list.count);
    memset(groups->item_groups, 0xff, list.count * sizeof *groups->item_groups);
    for (size_t i = 0; i < count; i++) {
        uint32_t item = records[i].index;
        uint32_t feature = check->vertex_features[listed_vertex(list, item)];
        if (i == 0 || records[i].major != records[i - 1].major ||
            records[i].minor != records[i - 1].minor) {
            groups->first_items[groups->count] = item;
            groups->colours[groups->count] = colour_of(check, feature);
            starts[groups->count++] = listed;
            members[listed++] = feature;
        } else if (feature != members[listed - 1]) { /* the sort is stable, so features rise */
            uint32_t *colour = &groups->colours[groups->count - 1];
            *colour = blend(*colour, colour_of(check, feature));
            members[listed++] = feature;
        }
        groups->item_groups[item] = (uint32_t)groups->count - 1;
    }
    starts[groups->count] = listed;
    return SR_OK;
}

sr_status find_sites(const inspection *check, void *owner, vertex_list list, site_set *sites)
{
    SCRATCH(scratch, owner);
    const sr_point *points = check->lines->points;
    sort_record *records;
    NEW(records, scratch, list.count);
    for (uint32_t i = 0; i < list.count; i++) {
        sr_point p = points[listed_vertex(list, i)];
        records[i] = (sort_record){sort_key(p.x), sort_key(p.y), i};
    }
    TRY(group_records(check, owner, list, records, list.count, &sites->groups));
    NEW(sites->points, owner, sites->groups.count);
    for (size_t i = 0; i < sites->groups.count; i++)
        sites->points[i] = points[listed_vertex(list, sites->groups.first_items[i])];
    return SR_OK;
}
