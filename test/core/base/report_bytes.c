/* Prints a digest of the stored bytes of every sketch in every form, to compare processors by. */
#include <inttypes.h>
#include <stdio.h>

#include "sketch/forms.h"

static void print_digest(pds_sketch *sketch)
{
    pds_writer bytes = test_encode(sketch);

    printf(" %zu:%016" PRIx64, bytes.size, pds_hash_bytes(bytes.data, bytes.size));
    pds_free(test_env, bytes.data);
}

/* Each form as it is built, merged with as many other rows, and with 30 times the rows. */
int main(void)
{
    FOR_EACH_FORM (form) {
        pds_sketch *built = form_build(form, 0, form->rows);
        pds_sketch *other = form_build(form, form->rows, form->rows);
        pds_sketch *large = form_build(form, 0, 30 * form->rows);

        printf("%s:", form_label(form));
        print_digest(built);
        MUST(test_merge(&other, built));
        print_digest(other);
        print_digest(large);
        printf("\n");
        test_free(built);
        test_free(other);
        test_free(large);
    }
    return 0;
}
