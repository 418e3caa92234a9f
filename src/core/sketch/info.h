/* A sketch's description: a flat list of named facts. Keys and texts are not copied. */
#ifndef PDS_CORE_INFO_H
#define PDS_CORE_INFO_H

#include "core/base/env.h"

typedef struct pds_fact {
    const char *key;
    enum {
        PDS_FACT_INTEGER,
        PDS_FACT_REAL, /* NaN stands for "none" */
        PDS_FACT_TEXT, /* and so does NULL */
        PDS_FACT_FLAG
    } type;
    union {
        int64_t integer;
        double real;
        const char *text;
        bool flag;
    };
} pds_fact;

typedef struct pds_info {
    size_t count;
    pds_fact facts[24];
} pds_info;

static inline void pds_info_add(pds_info *info, pds_fact fact)
{
    if (info->count < PDS_LENGTH(info->facts))
        info->facts[info->count++] = fact;
}

static inline void pds_info_integer(pds_info *info, const char *key, int64_t value)
{
    pds_info_add(info, (pds_fact){key, PDS_FACT_INTEGER, {.integer = value}});
}

static inline void pds_info_real(pds_info *info, const char *key, double value)
{
    pds_info_add(info, (pds_fact){key, PDS_FACT_REAL, {.real = value}});
}

static inline void pds_info_text(pds_info *info, const char *key, const char *value)
{
    pds_info_add(info, (pds_fact){key, PDS_FACT_TEXT, {.text = value}});
}

static inline void pds_info_flag(pds_info *info, const char *key, bool value)
{
    pds_info_add(info, (pds_fact){key, PDS_FACT_FLAG, {.flag = value}});
}

#endif
