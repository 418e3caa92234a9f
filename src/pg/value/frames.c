/* The pieces that every encoding is made of: words, text and frames. */
#include "pg/value/encoder.h"

#include "miscadmin.h"

#include "pg/value/text.h"

void pds_append_word(StringInfo out, uint64 word)
{
    uint8_t bytes[8];

    pds_store64(bytes, word);
    appendBinaryStringInfoNT(out, (const char *)bytes, sizeof(bytes));
}

void pds_append_utf8(StringInfo out, const char *string, size_t size)
{
    pds_bytes utf8 = pds_to_utf8(string, size);

    appendBinaryStringInfoNT(out, (const char *)utf8.data, (int)utf8.size);
}

int pds_frame_begin(StringInfo out)
{
    pds_append_word(out, 0);
    return out->len;
}

void pds_frame_end(StringInfo out, int start)
{
    pds_store64((uint8_t *)out->data + start - 8, (uint64)(out->len - start) + 1);
}

void pds_check_nesting(int depth)
{
    check_stack_depth();
    if (depth > PDS_MAX_NESTING)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("value is nested deeper than the limit of %d levels", PDS_MAX_NESTING),
                errhint("Cast it to text."));
}
