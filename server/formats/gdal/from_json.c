#include "formats/gdal/values.h"

#include "json/number.h"
#include "json/walk.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    int year, month, day, hour, minute, milliseconds, zone;
} moment;

/* Takes a separator, unless that is 0, and then so many digits of a value in a range. */
static bool take(const char **at, char separator, int digits, int least, int most, int *value)
{
    if (separator && **at != separator)
        return false;
    *at += separator != 0;
    for (*value = 0; digits > 0 && is_digit(**at); digits--)
        *value = *value * 10 + *(*at)++ - '0';
    return digits == 0 && *value >= least && *value <= most;
}

static bool take_date(const char **at, moment *when)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (!take(at, 0, 4, 1, 9999, &when->year) || !take(at, '-', 2, 1, 12, &when->month))
        return false;
    bool is_leap = when->year % (when->year % 100 ? 4 : 400) == 0;
    return take(at, '-', 2, 1, days[when->month - 1] + (is_leap && when->month == 2), &when->day);
}

static bool take_time(const char **at, char separator, moment *when)
{
    int second, hours, minutes;
    if (!take(at, separator, 2, 0, 23, &when->hour) || !take(at, ':', 2, 0, 59, &when->minute) ||
        !take(at, ':', 2, 0, 59, &second) ||
        (**at == '.' && !take(at, '.', 3, 0, 999, &when->milliseconds)))
        return false;
    when->milliseconds += second * 1000;
    char sign = **at;
    if (sign == 'Z') {
        when->zone = GDAL_UTC;
        ++*at;
    } else if (sign == '+' || sign == '-') {
        if (!take(at, sign, 2, 0, 14, &hours) || !take(at, ':', 2, 0, 59, &minutes) ||
            minutes % GDAL_ZONE_MINUTES)
            return false;
        when->zone = GDAL_UTC + (sign == '-' ? -1 : 1) * (hours * 60 + minutes) / GDAL_ZONE_MINUTES;
    }
    return true;
}

/* The type of field that holds a JSON string's date or time exactly, or else FIELD_STRING. */
static int read_moment(span string, moment *when)
{
    const char *at = string.start + 1;
    *when = (moment){0};
    if (string.size > 3 && at[2] == ':')
        return take_time(&at, 0, when) && *at == '"' ? FIELD_TIME : FIELD_STRING;
    if (!take_date(&at, when))
        return FIELD_STRING;
    if (*at == '"')
        return FIELD_DATE;
    return take_time(&at, 'T', when) && *at == '"' ? FIELD_DATE_TIME : FIELD_STRING;
}

static unsigned number_kind(span number)
{
    for (const char *at = number.start + (*number.start == '-'); at < span_end(number); at++)
        if (!is_digit(*at))
            return KIND_REAL;
    if (number.size < strlen("2147483647"))
        return KIND_INTEGER;
    errno = 0;
    int64_t value = strtoll(number.start, NULL, 10), exact = INT64_C(1) << 53;
    if (errno)
        return KIND_OTHER;
    if (value >= INT32_MIN && value <= INT32_MAX)
        return KIND_INTEGER;
    return value >= -exact && value <= exact ? KIND_LONG : KIND_LONGER;
}

static unsigned item_kind(span value)
{
    moment when;
    switch (*value.start) {
    case 't':
    case 'f':
        return KIND_BOOLEAN;
    case 'n':
    case '[':
        return KIND_OTHER;
    case '{':
        return KIND_OBJECT;
    case '"': {
        int type = read_moment(value, &when);
        return type == FIELD_DATE        ? KIND_DATE
               : type == FIELD_DATE_TIME ? KIND_DATE_TIME
                                         : KIND_STRING;
    }
    default:
        return number_kind(value);
    }
}

unsigned value_kind(span value)
{
    if (value.size == 0 || *value.start == 'n')
        return 0;
    if (*value.start != '[')
        return item_kind(value);
    unsigned kinds = KIND_LIST;
    for (item_walk item = items_of(value); item_next(&item);)
        kinds |= item_kind(item.value) << KIND_LIST_SHIFT;
    return kinds;
}

int64_t value_integer(span value)
{
    return *value.start == 't' ? 1 : strtoll(value.start, NULL, 10);
}

static double real_of(span value)
{
    double real;
    if (!number_read(value.start, &real))
        real = *value.start == 't' ? 1 : strtod(value.start, NULL); /* NaN or Infinity */
    return real;
}

/* Writes a C string, which takes no more than value.size + 1 bytes, and returns its length. */
static size_t put_text(char *at, span value)
{
    size_t size = value.size;
    if (*value.start == '"')
        size = string_decode(value, at);
    else
        memcpy(at, value.start, size);
    at[size] = '\0';
    return size;
}

static bool set_list(gdal_feature *feature, field_slot slot, span list, text_buffer *scratch)
{
    size_t count = 0;
    for (item_walk item = items_of(list); item_next(&item);)
        count++;
    size_t items_size = (count + 1) * sizeof(int64_t);
    void *items = text_room(scratch, items_size + list.size);
    if (!items)
        return true;
    int64_t *integers = items;
    double *reals = items;
    const char **strings = items;
    char *text = (char *)items + items_size;
    bool is_whole = true;
    size_t i = 0;
    for (item_walk item = items_of(list); item_next(&item); i++) {
        if (slot.type == FIELD_STRING_LIST) {
            size_t size = put_text(text, item.value);
            is_whole &= strlen(strings[i] = text) == size;
            text += size + 1;
        } else if (slot.type == FIELD_REAL_LIST) {
            reals[i] = real_of(item.value);
        } else {
            integers[i] = value_integer(item.value);
        }
    }
    strings[count] = NULL;
    if (slot.type == FIELD_STRING_LIST)
        gdal.OGR_F_SetFieldStringList(feature, slot.index, strings);
    else if (slot.type == FIELD_REAL_LIST)
        gdal.OGR_F_SetFieldDoubleList(feature, slot.index, (int)count, reals);
    else
        gdal.OGR_F_SetFieldInteger64List(feature, slot.index, (int)count, integers);
    return is_whole;
}

static bool set_text(gdal_feature *feature, field_slot slot, span value, text_buffer *scratch)
{
    char *text = text_room(scratch, value.size + 1);
    if (!text)
        return true;
    size_t size = put_text(text, value);
    int count;
    uint8_t *bytes = slot.type == FIELD_BINARY ? gdal.CPLHexToBinary(text, &count) : NULL;
    if (bytes)
        gdal.OGR_F_SetFieldBinary(feature, slot.index, count, bytes);
    else
        gdal.OGR_F_SetFieldString(feature, slot.index, text);
    gdal.VSIFree(bytes);
    return strlen(text) == size;
}

bool value_set_field(gdal_feature *feature, field_slot slot, span value, text_buffer *scratch)
{
    moment when;
    if (value.size == 0 || *value.start == 'n')
        gdal.OGR_F_SetFieldNull(feature, slot.index);
    else if (slot.type == FIELD_INTEGER || slot.type == FIELD_INTEGER64)
        gdal.OGR_F_SetFieldInteger64(feature, slot.index, value_integer(value));
    else if (slot.type == FIELD_REAL)
        gdal.OGR_F_SetFieldDouble(feature, slot.index, real_of(value));
    else if (is_list_type(slot.type))
        return set_list(feature, slot, value, scratch);
    else if (slot.type >= FIELD_DATE && slot.type <= FIELD_DATE_TIME && *value.start == '"' &&
             read_moment(value, &when) != FIELD_STRING)
        gdal.OGR_F_SetFieldDateTimeEx(feature, slot.index, when.year, when.month, when.day,
                                      when.hour, when.minute, (float)when.milliseconds / 1000,
                                      when.zone);
    else /* also a time such as a leap second, which is left to GDAL */
        return set_text(feature, slot, value, scratch);
    return true;
}
