/* What is done with hostile bytes. Any call may refuse; what it leaves must still be sound. */
#include "fuzz.h"

/* What a decoder may allocate: this much, and then in proportion to its input. */
#define FREE_BYTES ((size_t)8 << 20)
#define BYTES_PER_BYTE 1024

static bool encode(pds_sketch *sketch, pds_writer *out)
{
    *out = (pds_writer){.env = test_env};
    return pds_encode(test_env, sketch, out) == PDS_OK;
}

/* A sketch that is stored but cannot be read back would be lost in a dump. Destroys it. */
static void require_restorable(pds_sketch *sketch)
{
    pds_writer out = {0};
    pds_sketch *again = NULL;

    if (sketch != NULL && encode(sketch, &out)) {
        pds_status status = pds_decode(test_env, sketch->kind, out.data, out.size, &again);

        REQUIRE(status == PDS_OK || status == PDS_ERR_MEMORY);
    }
    pds_free(test_env, out.data);
    test_free(again);
    test_free(sketch);
}

static void merge(const pds_kind *kind, pds_sketch **into, const uint8_t *data, size_t size)
{
    (void)pds_merge(test_env, kind, NULL, into, data, size);
}

static pds_sketch *open_partner(const partner *good)
{
    pds_sketch *sketch = NULL;

    merge(good->form->kind, &sketch, good->bytes.data, good->bytes.size);
    return sketch;
}

/* A worker's state is trusted, but it may have been made of hostile sketches. */
static void pass_partial(const partner *good, pds_sketch *sketch, bool first)
{
    pds_writer out = {.env = test_env, .partial = true};
    pds_sketch *leader = first ? NULL : open_partner(good);

    if (pds_encode(test_env, sketch, &out) == PDS_OK) {
        pds_status status =
            pds_merge_partial(test_env, sketch->kind, NULL, &leader, out.data, out.size);

        REQUIRE(status != PDS_ERR_CORRUPT);
    }
    pds_free(test_env, out.data);
    require_restorable(leader);
}

static void meet(const partner *good, pds_sketch **sketch, const pds_writer *own, uint64_t choice)
{
    const pds_kind *kind = good->form->kind;
    pds_sketch *other = choice == 0 || choice == 1 ? open_partner(good) : NULL;
    uint64_t answers = 0;

    if (choice == 0 && other != NULL) {
        (void)read_pair(*sketch, other, &answers);
        (void)read_pair(other, *sketch, &answers);
        test_free(other);
    } else if (choice == 1) {
        merge(kind, &other, own->data, own->size);
        require_restorable(other);
    } else if (choice == 2) {
        merge(kind, sketch, good->bytes.data, good->bytes.size);
    } else if (choice == 3) {
        (void)read_pair(*sketch, *sketch, &answers);
    } else {
        merge(kind, sketch, own->data, own->size);
    }
}

void exercise(const partner *good, pds_sketch *sketch)
{
    uint64_t answers = 0;
    pds_writer own;

    (void)read_sketch(sketch, &answers);
    if (encode(sketch, &own)) {
        uint64_t dice = pds_hash_bytes(own.data, own.size);

        meet(good, &sketch, &own, dice % 5);
        /* Now and then enough rows for the next form. */
        (void)form_add(good->form, sketch, dice >> 48, (dice >> 8) % 16 == 0 ? 300 : dice >> 62);
        if ((dice >> 16) % 4 == 0)
            pass_partial(good, sketch, (dice >> 24) % 2);
    }
    pds_free(test_env, own.data);
    require_restorable(sketch);
}

/* Hostile bytes that take a value without being decoded. */
typedef struct spliced {
    pds_sketch head;
    pds_envelope opened;
    pds_writer out;
    bool done;
} spliced;

static pds_status splice(pds_env *env, pds_sketch *head, const pds_batch *one)
{
    spliced *to = (spliced *)head;

    return pds_add_stored(env, head->kind, &to->opened, one, &to->out, &to->done);
}

/* The decoder may accept bytes that no encoder writes, so both sides are encoded again. */
static void require_same(pds_sketch *sketch, const pds_writer *bytes)
{
    pds_sketch *other = NULL;
    pds_writer a = {0};
    pds_writer b = {0};
    pds_status status = pds_decode(test_env, sketch->kind, bytes->data, bytes->size, &other);

    REQUIRE(status == PDS_OK || status == PDS_ERR_MEMORY);
    if (status == PDS_OK && encode(sketch, &a) && encode(other, &b))
        REQUIRE(a.size == b.size && memcmp(a.data, b.data, a.size) == 0);
    pds_free(test_env, a.data);
    pds_free(test_env, b.data);
    test_free(other);
}

/* If the bytes are sound, the result must be that of decoding them and adding the value. */
static void add_undecoded(const test_form *form, const uint8_t *data, size_t size, uint64_t row)
{
    const pds_kind *kind = form->kind;
    spliced to = {.head.kind = kind, .out.env = test_env};
    pds_sketch *sketch = NULL;

    if (pds_envelope_open(test_env, kind->tag, data, size, &to.opened) != PDS_OK ||
        (pds_takes_hashes(kind) && to.opened.value_class.name[0] == '\0'))
        return;
    if (form_apply(form, &to.head, row, 1, splice) == PDS_OK && to.done &&
        pds_decode(test_env, kind, data, size, &sketch) == PDS_OK) {
        pds_status status = form_apply(form, sketch, row, 1, kind->add);

        REQUIRE(status == PDS_OK || status == PDS_ERR_MEMORY);
        if (status == PDS_OK)
            require_same(sketch, &to.out);
    }
    pds_free(test_env, to.out.data);
    test_free(sketch);
}

static void caution(const pds_kind *kind, const uint8_t *data, size_t size)
{
    pds_envelope opened;

    if (pds_envelope_open(test_env, kind->tag, data, size, &opened) == PDS_OK)
        (void)kind->caution(test_env, &opened.body);
}

void fuzz_stored(const partner *good, const uint8_t *data, size_t size)
{
    const pds_kind *kind = good->form->kind;
    pds_sketch *sketch = NULL;
    pds_status status = pds_decode(test_env, kind, data, size, &sketch);
    uint64_t dice = pds_load64(data + size - PDS_CHECKSUM_BYTES);
    uint64_t answers = 0;

    REQUIRE(memory_wanted() <= FREE_BYTES + BYTES_PER_BYTE * size);
    REQUIRE(status == PDS_OK || test_env->message[0] != '\0');

    pds_status short_cut = read_stored(kind, data, size, &answers);

    if (status == PDS_OK) {
        REQUIRE(short_cut == PDS_OK || short_cut == PDS_ERR_MEMORY);
        exercise(good, sketch);
    } else if (kind->merge_stored != NULL && dice % 4 == 0) {
        sketch = open_partner(good);
        merge(kind, &sketch, data, size);
        require_restorable(sketch);
    }
    if (kind->add_stored != NULL)
        add_undecoded(good->form, data, size, dice >> 56);
    if (kind->caution != NULL)
        caution(kind, data, size);
}
