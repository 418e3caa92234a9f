/* What releases have stored opens, and is written again in the same bytes, on any processor. */
#include <stdio.h>
#include <stdlib.h>

#include "forms.h"

static const pds_kind *kind_of(unsigned tag)
{
    FOR_EACH_FORM (form) {
        if (form->kind->tag == tag)
            return form->kind;
    }
    return NULL;
}

static bool comes_back(const char *hex)
{
    pds_writer stored = {.env = test_env};
    pds_writer again = {0};
    pds_sketch *sketch = NULL;

    for (; hex[0] != '\0' && hex[1] != '\0'; hex += 2)
        pds_write_u8(&stored, (unsigned)strtoul((const char[]){hex[0], hex[1], '\0'}, NULL, 16));

    const pds_kind *kind = stored.size > 0 ? kind_of(stored.data[0]) : NULL;

    if (kind != NULL && pds_decode(test_env, kind, stored.data, stored.size, &sketch) == PDS_OK)
        again = test_encode(sketch);

    bool same = again.size > 0 && again.size == stored.size &&
                memcmp(again.data, stored.data, stored.size) == 0;

    test_free(sketch);
    pds_free(test_env, stored.data);
    pds_free(test_env, again.data);
    return same;
}

int main(void)
{
    FILE *golden = fopen("test/sql/golden.tsv", "r");
    char *line = NULL;
    size_t room = 0;
    int count = 0;

    for (; golden != NULL && getline(&line, &room, golden) > 0; count++) {
        const char *hex = strrchr(line, '\t');

        check(hex != NULL && comes_back(hex + 1), "line %d of golden.tsv", count + 1);
    }
    check(count > 0 && fclose(golden) == 0, "the file was read");
    free(line);
    return test_finish();
}
