/*
 * The libFuzzer entry points. $PDS_FUZZ_TARGET names a sketch type, a foreign format or "hex".
 * Without it, the program lists them. With $PDS_FUZZ_SEEDS set, it writes the target's seeds into
 * that directory and ends.
 *
 *   input:  u8 which partner | the bytes to parse
 *
 * For a sketch type the bytes lack their checksum. The right one is added, so that damage reaches
 * the decoder.
 */
#include <stdio.h>
#include <stdlib.h>

#include "core/sketch/hex.h"
#include "core/base/kernels.h"
#include "fuzz.h"

#define SMALL_BLOCK ((size_t)64 << 10)
#define LARGE_BLOCK ((size_t)16 << 20)

/* Text has no sketch to give: its bytes go to the decoders, which are targets of their own. */
static pds_status from_hex(pds_env *env, const uint8_t *data, size_t size, pds_sketch **sketch)
{
    pds_writer out = {.env = env};
    pds_status status = pds_hex_read(env, PDS_TAG_UNIQ, (const char *)data, size, &out);

    REQUIRE(out.size <= size / 2);
    pds_free(env, out.data);
    return status;
}

static pds_status to_hex(pds_env *env, const pds_sketch *sketch, pds_writer *out)
{
    pds_writer bytes = test_encode((pds_sketch *)sketch);

    pds_hex_write(env, bytes.data, bytes.size,
                  (char *)pds_write_zeros(out, pds_hex_size(bytes.size)));
    out->size--;
    pds_free(env, bytes.data);
    return PDS_OK;
}

static const test_format hex = {"hex", PDS_HASHED_BY_PDS, from_hex, to_hex};

static const test_format *foreign; /* NULL if the target is a sketch type */
static partner partners[32];
static size_t partner_count;

static void write_seed(const char *directory, size_t index, pds_sketch *sketch, bool partial)
{
    pds_writer out = {.env = test_env, .partial = partial};
    char path[4096];

    pds_write_u8(&out, index);
    MUST(foreign != NULL ? foreign->export(test_env, sketch, &out)
                         : pds_encode(test_env, sketch, &out));
    if (foreign == NULL)
        out.size -= PDS_CHECKSUM_BYTES;
    (void)snprintf(path, sizeof(path), "%s/seed-%016llx", directory,
                   (unsigned long long)pds_hash_bytes(out.data, out.size));

    FILE *file = fopen(path, "wb");

    REQUIRE(file != NULL && fwrite(out.data, 1, out.size, file) == out.size && fclose(file) == 0);
    pds_free(test_env, out.data);
}

/* Format version 2: an empty sketch with a class, and a class with notes or beside numbers. */
static void write_classed_seeds(const char *directory, size_t index)
{
    const test_form *form = partners[index].form;

    for (uint64_t rows = 0; rows <= 3; rows += 3) {
        pds_sketch *sketch = form_build(form, 5, rows);

        sketch->value_class = pds_takes_hashes(form->kind)
                                  ? (pds_class){PDS_CLASS_NUMBER, .stamps = {7}}
                                  : pds_class_named("interval");
        sketch->typed = rows == 0;
        write_seed(directory, index, sketch, false);
        test_free(sketch);
    }
}

static void write_seeds(const char *directory)
{
    for (size_t i = 0; i < partner_count; i++) {
        const test_form *form = partners[i].form;
        /* Redis turns dense only at some thousands of values. */
        uint64_t rows[] = {0, 1, form->rows, form->rows * (foreign != NULL ? 500 : 3)};

        for (size_t j = 0; j < PDS_LENGTH(rows); j++) {
            pds_sketch *sketch = form_build(form, 5, rows[j]);

            write_seed(directory, i, sketch, true);
            write_seed(directory, i, sketch, false);
            MUST(pds_merge(test_env, form->kind, NULL, &sketch, partners[i].bytes.data,
                           partners[i].bytes.size));
            write_seed(directory, i, sketch, false);
            test_free(sketch);
        }
        if (foreign == NULL)
            write_classed_seeds(directory, i);
    }
}

/* Whether this is the target. With no target, it is listed. */
static bool is_target(const char *target, const char *name)
{
    if (target == NULL)
        puts(name);
    return target != NULL && strcmp(name, target) == 0;
}

static const test_subject *find_target(const char *target)
{
    for (const test_subject *const *subject = test_subjects; *subject != NULL; subject++) {
        if (is_target(target, pds_name((*subject)->forms->kind)))
            return *subject;
        for (foreign = (*subject)->formats; foreign != NULL && foreign->name != NULL; foreign++) {
            if (is_target(target, foreign->name))
                return *subject;
        }
        foreign = NULL;
    }
    foreign = &hex;
    return is_target(target, hex.name) ? test_subjects[0] : NULL;
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *target = getenv("PDS_FUZZ_TARGET");
    const char *seeds = getenv("PDS_FUZZ_SEEDS");
    const test_subject *subject = find_target(target);

    if (target == NULL)
        exit(0);
    REQUIRE(subject != NULL);
    for (const test_form *form = subject->forms; form->name != NULL; form++) {
        pds_sketch *sketch = form_build(form, 0, form->rows);

        REQUIRE(partner_count < PDS_LENGTH(partners));
        if (foreign == NULL || sketch->family == foreign->family)
            partners[partner_count++] = (partner){form, test_encode(sketch)};
        test_free(sketch);
    }
    REQUIRE(partner_count > 0);
    if (seeds != NULL) {
        write_seeds(seeds);
        exit(0);
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;

    const partner *good = &partners[data[0] % partner_count];
    uint64_t dice = pds_hash_bytes(data, size);

    data++;
    size--;
    pds_vector_enable(dice % 2 == 0);
    memory_begin(dice >> 54 == 0 ? LARGE_BLOCK : SMALL_BLOCK);
    test_env->message[0] = '\0';
    if (foreign != NULL) {
        pds_sketch *sketch = NULL;

        if (foreign->import(test_env, data, size, &sketch) == PDS_OK && sketch != NULL)
            exercise(good, sketch);
    } else {
        uint8_t *sealed = malloc(size + PDS_CHECKSUM_BYTES);

        REQUIRE(sealed != NULL);
        memcpy(sealed, data, size);
        test_reseal(sealed, size + PDS_CHECKSUM_BYTES);
        fuzz_stored(good, sealed, size + PDS_CHECKSUM_BYTES);
        free(sealed);
    }
    memory_end();
    return 0;
}
