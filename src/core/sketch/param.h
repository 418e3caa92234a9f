/* Parameters: what a sketch or a function accepts, checked and explained in one place. */
#ifndef PDS_CORE_PARAM_H
#define PDS_CORE_PARAM_H

#include "core/base/env.h"

#define PDS_MAX_PARAMS 3

typedef struct pds_param {
    const char *name;
    double min; /* both ends are allowed */
    double max;
    double fallback; /* the default; it may lie outside the range, to mean "none" */
    bool whole;      /* only whole numbers */
    bool nullable;   /* NULL asks for the fallback */
    bool fraction;   /* 50 was probably meant as 0.5, and the hint says so */
    /* If set, the value is an index into this NULL-terminated list, and the range is unused. */
    const char *const *choices;
    const char *hint; /* what the parameter means, in a sentence or two */
} pds_param;

extern const pds_param pds_confidence_param;

/* `owner` is the type or function that the message names. */
pds_status pds_param_check(pds_env *env, const char *owner, const pds_param *param, double value);

/* Finds a choice, ignoring letter case, surrounding space, and '-' or ' ' in place of '_'. */
pds_status pds_param_choose(pds_env *env, const char *owner, const pds_param *param,
                            const char *name, size_t length, int *choice);

#endif
