/* Properties by name, from a jsonb object for each feature. */
#include "call.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"

sr_bytes *keys_with_commas(const sql_column *objects, size_t count, size_t *key_count)
{
    size_t room = 16;
    sr_bytes *keys = palloc(room * sizeof *keys);
    *key_count = 0;
    for (size_t i = 0; i < count; i++) {
        CHECK_FOR_INTERRUPTS();
        JsonbIterator *walk =
            objects->nulls[i] ? NULL : JsonbIteratorInit(&DatumGetJsonbP(objects->values[i])->root);
        JsonbValue key;
        for (JsonbIteratorToken token;
             (token = JsonbIteratorNext(&walk, &key, true)) != WJB_DONE;) {
            if (token != WJB_KEY || !memchr(key.val.string.val, ',', key.val.string.len))
                continue;
            if (*key_count == room)
                keys = repalloc(keys, (room *= 2) * sizeof *keys);
            keys[(*key_count)++] =
                (sr_bytes){(const uint8_t *)key.val.string.val, key.val.string.len};
        }
    }
    return keys;
}

JsonbValue *attribute_of(const sql_column *objects, size_t feature, const char *key)
{
    CHECK_FOR_INTERRUPTS();
    if (objects->nulls[feature])
        return NULL;
    Jsonb *object = DatumGetJsonbP(objects->values[feature]);
    if (!JB_ROOT_IS_OBJECT(object))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("snapround bad_option: The attributes of feature %zu are not an object. "
                       "Make them with jsonb_build_object or to_jsonb.",
                       feature));
    return getKeyJsonValueFromContainer(&object->root, key, (int)strlen(key), NULL);
}

double *attribute_numbers(const sql_column *objects, size_t count, const sr_property *property)
{
    sql_column column = {palloc(count * sizeof(Datum)), palloc(count * sizeof(bool)),
                         .type = JSONBOID};
    bool is_found = false;
    for (size_t i = 0; i < count; i++) {
        JsonbValue *value = attribute_of(objects, i, property->name);
        is_found |= value != NULL;
        column.nulls[i] = !value || value->type == jbvNull;
        if (value && value->type == jbvBool && property->is_flag)
            *value = (JsonbValue){jbvNumeric, {.numeric = int64_to_numeric(value->val.boolean)}};
        if (value)
            column.values[i] = JsonbPGetDatum(JsonbValueToJsonb(value));
    }
    return is_found ? property_numbers(&column, count, property) : NULL;
}

static sr_value value_of(JsonbValue *value)
{
    if (!value || value->type == jbvNull)
        return (sr_value){.type = SR_VALUE_NULL};
    if (value->type == jbvBool)
        return (sr_value){SR_VALUE_WHOLE, .whole = value->val.boolean};
    if (value->type == jbvString)
        return (sr_value){SR_VALUE_TEXT,
                          .text = {(const uint8_t *)value->val.string.val, value->val.string.len}};
    bool is_number = value->type == jbvNumeric;
    const char *json =
        is_number
            ? DatumGetCString(DirectFunctionCall1(numeric_out, NumericGetDatum(value->val.numeric)))
            : JsonbToCString(NULL, value->val.binary.data, 0);
    return (sr_value){is_number ? SR_VALUE_NUMERAL : SR_VALUE_TEXT,
                      .text = {(const uint8_t *)json, strlen(json)}};
}

sr_value *attribute_values(const sql_column *objects, size_t count, const sr_property *property)
{
    sr_value *values = palloc(count * sizeof *values);
    bool is_found = false;
    for (size_t i = 0; i < count; i++) {
        JsonbValue *value = attribute_of(objects, i, property->name);
        is_found |= value != NULL;
        values[i] = value_of(value);
    }
    return is_found ? values : NULL;
}
