#include "core/sketch/class.h"

#include <inttypes.h>
#include <stdio.h>

#include "core/base/hash.h"

pds_class pds_class_named(const char *name)
{
    pds_class result = {{0}};
    size_t length = strlen(name);

    if (length <= PDS_CLASS_MAX)
        memcpy(result.name, name, length);
    else
        (void)snprintf(result.name, sizeof(result.name), "%.*s~%016" PRIx64, PDS_CLASS_MAX - 17,
                       name, pds_hash_bytes(name, length));
    return result;
}

static bool is_string(const pds_class *c)
{
    return strcmp(c->name, PDS_CLASS_TEXT) == 0 || strcmp(c->name, PDS_CLASS_CHAR) == 0;
}

bool pds_class_join(const pds_class *a, const pds_class *b, pds_class *joined)
{
    if (a->name[0] == '\0' || strcmp(a->name, b->name) == 0)
        *joined = *b;
    else if (b->name[0] == '\0')
        *joined = *a;
    else if (is_string(a) && is_string(b))
        *joined = pds_class_named(PDS_CLASS_TEXT);
    else
        return false;
    return true;
}
