/* The fixed text of the features that an operation makes, whose id is their index. */
#ifndef GEOJSON_MADE_FEATURE_H
#define GEOJSON_MADE_FEATURE_H

#include "geojson/text.h"

#define BEFORE_ID "{\"type\":\"Feature\",\"id\":"
#define BEFORE_COORDINATES(type) ",\"geometry\":{\"type\":\"" type "\",\"coordinates\":"
#define BEFORE_PROPERTIES "},\"properties\":{"
#define AFTER_PROPERTIES "}" FEATURE_END

/* The size of all that, for a type's name and some more text. */
#define MADE_FEATURE_SIZE(type, more)                                                              \
    sizeof(BEFORE_ID BEFORE_COORDINATES(type) BEFORE_PROPERTIES AFTER_PROPERTIES more)

static inline size_t index_size(size_t value)
{
    char digits[INDEX_ROOM];
    return (size_t)(put_index(digits, value) - digits);
}

/* Sources are guessed to take this much each. */
enum { USUAL_SOURCE_SIZE = 6 };

#endif
