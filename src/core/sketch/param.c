#include "core/sketch/param.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

const pds_param pds_confidence_param = {
    .name = "confidence",
    .min = 1e-6,
    .max = 1 - 1e-12,
    .fallback = 0.95,
    .fraction = true,
    .hint = "The confidence is the probability that the bounds hold the true count.",
};

pds_status pds_param_check(pds_env *env, const char *owner, const pds_param *param, double value)
{
    bool in_range = value >= param->min && value <= param->max;
    char shown[32];

    if (param->choices != NULL || (in_range && (!param->whole || value == floor(value))))
        return PDS_OK;

    if (isfinite(value))
        (void)snprintf(shown, sizeof(shown), "%.15g", value);
    else
        (void)snprintf(shown, sizeof(shown), "%s%s", value < 0 ? "-" : "",
                       isnan(value) ? "NaN" : "Infinity");
    pds_message(env, "%s of %s must be %sbetween %.15g and %.15g, not %s", param->name, owner,
                param->whole ? "a whole number " : "", param->min, param->max, shown);

    const char *hint = param->hint != NULL ? param->hint : "";

    if (param->fraction && value >= 1 && value / 100 >= param->min && value / 100 <= param->max)
        pds_hint(env, "%s%sFor %.15g%%, write %.15g.", hint, hint[0] != '\0' ? " " : "", value,
                 value / 100);
    else
        pds_hint(env, "%s", hint);
    return PDS_ERR_PARAMETER;
}

static bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static int fold(char c)
{
    if (c == '-' || c == ' ')
        return '_';
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool same_name(const char *choice, const char *name, size_t length)
{
    size_t i = 0;

    while (i < length && choice[i] != '\0' && fold(choice[i]) == fold(name[i]))
        i++;
    return i == length && choice[i] == '\0';
}

pds_status pds_param_choose(pds_env *env, const char *owner, const pds_param *param,
                            const char *name, size_t length, int *choice)
{
    char list[160] = "";
    char shown[48] = "";

    for (; length > 0 && is_space(name[0]); length--)
        name++;
    while (length > 0 && is_space(name[length - 1]))
        length--;
    for (*choice = 0; param->choices[*choice] != NULL; (*choice)++) {
        if (same_name(param->choices[*choice], name, length))
            return PDS_OK;
    }

    for (int i = 0; param->choices[i] != NULL; i++) {
        size_t used = strlen(list);

        (void)snprintf(list + used, sizeof(list) - used, "%s'%s'", i > 0 ? ", " : "",
                       param->choices[i]);
    }
    /* ASCII alone: cutting the name could otherwise split a character. */
    for (size_t i = 0; i < length && i < sizeof(shown) - 1; i++)
        shown[i] = (char)(name[i] >= ' ' && name[i] <= '~' ? name[i] : '?');
    pds_message(env, "unknown %s \"%s\" for %s", param->name, shown, owner);
    pds_hint(env, "The choices are %s.", list);
    return PDS_ERR_PARAMETER;
}
