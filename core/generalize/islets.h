/* Which parts and holes may be dropped, and in what order.
 *
 * A hole may if it is empty, and a part if it has a stretch of outline or just fills a hole, so no
 * gap opens. Never one that is fixed, a shape's largest part, the best border between two features,
 * or one that something might still lie in. */
#ifndef GENERALIZE_ISLETS_H
#define GENERALIZE_ISLETS_H

#include "generalize/borders.h"

sr_status list_islets(void *owner, const border_map *borders, ground_metric metric,
                      islet_list *islets);

#endif
