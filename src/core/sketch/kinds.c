#include "core/sketch/kinds.h"

#include "core/base/env.h"

#define NAME_AT_TAG(name, NAME, tag) [tag] = #name,

const char *pds_tag_name(unsigned tag)
{
    static const char *const names[] = {PDS_KINDS(NAME_AT_TAG)};

    return tag < PDS_LENGTH(names) ? names[tag] : NULL;
}
