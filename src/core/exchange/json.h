/*
 * Walks JSON text in place, without recursion or memory. A value is a slice of the text. It finds
 * the members of valid JSON, and is harmless on anything else, but does not check it.
 */
#ifndef PDS_CORE_EXCHANGE_JSON_H
#define PDS_CORE_EXCHANGE_JSON_H

#include "core/base/env.h"

/* It is empty for a value that is missing or null. */
typedef struct pds_json {
    const char *at;
    const char *end;
} pds_json;

/* The first value in a text. */
pds_json pds_json_open(pds_env *env, const uint8_t *data, size_t size);

PDS_INLINE bool pds_json_missing(pds_json value)
{
    return value.at == value.end;
}

/* Whether it is an object, for '{', or an array, for '['. */
PDS_INLINE bool pds_json_is(pds_json value, char opening)
{
    return value.at < value.end && *value.at == opening;
}

/* Takes the next element off an array, or the next key or value off an object. False at its end. */
bool pds_json_next(pds_env *env, pds_json *rest, pds_json *value);

/* Whether it is this string, written without escapes. */
bool pds_json_equals(pds_json value, const char *string);

/* A number, or a string that has one, as protobuf's JSON allows. That includes "NaN". */
bool pds_json_real(pds_json value, double *real);
/* The same for a whole number in the range of bigint. */
bool pds_json_integer(pds_json value, int64_t *integer);

#endif
