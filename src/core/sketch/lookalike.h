/* Hints for bytes that were given to the wrong reader. */
#ifndef PDS_CORE_LOOKALIKE_H
#define PDS_CORE_LOOKALIKE_H

#include "core/base/env.h"

/* If the bytes resemble a known format, says so in the last failure's detail and hint. */
void pds_explain_foreign(pds_env *env, const uint8_t *data, size_t size);

#endif
