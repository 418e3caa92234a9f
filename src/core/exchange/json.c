#include "core/exchange/json.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* jsonb writes no exponents, so the least float takes 341 characters. */
#define MAX_NUMBER 400

static bool is_gap(char c)
{
    return c == ' ' || c == ',' || c == ':' || (c >= '\t' && c <= '\r');
}

static bool is_closing(char c)
{
    return c == ']' || c == '}';
}

static const char *end_of_value(pds_env *env, const char *at, const char *end)
{
    size_t depth = 0;
    bool quoted = false;

    for (size_t i = 0; at < end; at++, i++) {
        pds_poll_at(env, i);
        if (quoted && *at == '\\' && at + 1 < end)
            at++;
        else if (*at == '"')
            quoted = !quoted;
        else if (!quoted && depth == 0 && (is_gap(*at) || is_closing(*at)))
            break;
        else if (!quoted)
            depth = depth + (*at == '[' || *at == '{') - is_closing(*at);
    }
    return at;
}

/* False if the text has ended, or its container has. */
static bool take_value(pds_env *env, pds_json *text, pds_json *value)
{
    while (text->at < text->end && is_gap(*text->at))
        text->at++;
    *value = (pds_json){text->at, end_of_value(env, text->at, text->end)};
    if (pds_json_missing(*value))
        return false;
    text->at = value->end;
    if (value->end - value->at == 4 && memcmp(value->at, "null", 4) == 0)
        value->at = value->end;
    return true;
}

pds_json pds_json_open(pds_env *env, const uint8_t *data, size_t size)
{
    pds_json text = {(const char *)data, (const char *)data + size};
    pds_json value;

    (void)take_value(env, &text, &value);
    return value;
}

/* What is left starts with the opening bracket, or with the gap after a value. */
bool pds_json_next(pds_env *env, pds_json *rest, pds_json *value)
{
    if (rest->at == rest->end)
        return false;
    rest->at += pds_json_is(*rest, '[') || pds_json_is(*rest, '{');
    return take_value(env, rest, value);
}

static pds_json unquoted(pds_json value)
{
    bool quoted = value.end - value.at >= 2 && value.at[0] == '"' && value.end[-1] == '"';

    return (pds_json){value.at + quoted, value.end - quoted};
}

bool pds_json_equals(pds_json value, const char *string)
{
    value = unquoted(value);
    return (size_t)(value.end - value.at) == strlen(string) &&
           memcmp(value.at, string, strlen(string)) == 0;
}

/* False for what only C takes for a number, such as hexadecimal. */
static bool copy_number(pds_json value, char text[MAX_NUMBER + 1])
{
    value = unquoted(value);

    size_t length = (size_t)(value.end - value.at);

    if (length == 0 || length > MAX_NUMBER)
        return false;
    memcpy(text, value.at, length);
    text[length] = '\0';
    return strspn(text, "0123456789+-.eE") == length || pds_json_equals(value, "NaN") ||
           pds_json_equals(value, "Infinity") || pds_json_equals(value, "-Infinity");
}

bool pds_json_real(pds_json value, double *real)
{
    char text[MAX_NUMBER + 1];
    char *end = NULL;

    if (!copy_number(value, text))
        return false;
    *real = strtod(text, &end);
    return *end == '\0';
}

bool pds_json_integer(pds_json value, int64_t *integer)
{
    char text[MAX_NUMBER + 1];
    char *end = NULL;
    double real = 0;

    if (!copy_number(value, text))
        return false;
    errno = 0;
    *integer = strtoll(text, &end, 10);
    if (strpbrk(text, "eE") == NULL)
        return errno == 0 && end > text && end[*end == '.' ? 1 + strspn(end + 1, "0") : 0] == '\0';
    if (!pds_json_real(value, &real) || real != floor(real) || !(fabs(real) <= 0x1p53))
        return false;
    *integer = (int64_t)real;
    return true;
}
