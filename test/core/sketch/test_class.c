/* Classes with notes: how they join, and how they are stored. */
#include "harness.h"

static const pds_class classes[] = {
    {""},
    {"text"},
    {"char"},
    {"text", .narrow = 1, .mixed = 1},
    {"row(float,float,citext)"},
    {"row(float,float,citext)", .narrow = 1, .stamps = {0, 7}},
    {"row(float,float,citext)", .narrow = 2, .stamps = {0, 7}},
    {"row(float,float,citext)", .narrow = 3, .mixed = 1, .stamps = {65535, 0}},
    {"row(float,float,citext)", .stamps = {0, 8}},
    {"row(float,float,number)"},
    {"number"},
    {"number", .width = 2},
    {"number", .width = 3},
    {"a name of the greatest length that there is: sixty-three places", .narrow = 4096},
};

/* The join of three, from the left. One that fails has a name that no other has. */
static pds_class join(size_t a, size_t b, size_t c)
{
    pds_class two;
    pds_class three;

    if (pds_class_join(&classes[a], &classes[b], &two) && pds_class_join(&two, &classes[c], &three))
        return three;
    return pds_class_named("failed");
}

static bool joins_to(size_t a, size_t b, pds_class expected)
{
    pds_class joined = join(a, b, 0);

    return memcmp(&joined, &expected, sizeof(joined)) == 0;
}

static void test_joins(void)
{
    size_t n = PDS_LENGTH(classes);
    bool orderless = true;
    bool told_apart = true;

    for (size_t i = 0; i < n * n * n; i++) {
        size_t a = i % n, b = i / n % n, c = i / n / n;
        pds_class ways[] = {join(a, b, c), join(b, a, c), join(c, b, a)};

        orderless &= pds_class_equal(&ways[0], &ways[1]) && pds_class_equal(&ways[0], &ways[2]);
        told_apart &= pds_class_equal(&classes[a], &classes[b]) == (a == b);
    }
    check(orderless, "the order of merges does not change the class");
    check(told_apart, "classes that differ in a note or a late letter are not equal");
    check(joins_to(1, 2, classes[3]), "char with text is mixed");
    check(joins_to(5, 6, (pds_class){"row(float,float,citext)", 3, 1, 0, {0, 7}}),
          "so are rows that are narrow in different fields");
    check(joins_to(10, 12, classes[12]), "a class without a note takes it on");
    check(joins_to(5, 8, pds_class_named("failed")) && joins_to(11, 12, pds_class_named("failed")),
          "stamps and widths must agree");
}

static bool is_read(const char *bytes, size_t size, pds_class *read)
{
    pds_reader in = {(const uint8_t *)bytes, (const uint8_t *)bytes + size, false};

    return pds_class_read(&in, read) == NULL && pds_read_left(&in) == 0;
}

static void test_bytes(void)
{
    pds_class read;
    bool same = true;

    for (size_t i = 0; i < PDS_LENGTH(classes); i++) {
        pds_writer out = {.env = test_env};

        pds_class_write(&out, &classes[i]);
        same &= is_read((char *)out.data, out.size, &read) && pds_class_equal(&read, &classes[i]);
        pds_free(test_env, out.data);
    }
    check(same, "every class is read as it was written");
    check(is_read("\10x\0\5\xa0\1\2\3\4", 9, &read) &&
              pds_class_equal(&read, &(pds_class){"x", 5, 1, 2, {0x0201, 0x0403}}),
          "notes are laid out as documented");
    check(!is_read("\10x\0\0\0\0\0\0\0", 9, &read), "notes that say nothing are refused");
    check(!is_read("\10x\0\0\x20\1\0\0\0", 9, &read), "as is a mix with nothing narrow");
    check(!is_read("\7\0\1\0\0\0\0\0", 8, &read), "and notes without a name");
    check(!is_read("\10x\0\1\0\0\0\0", 8, &read), "and notes that are cut short");
}

int main(void)
{
    test_joins();
    test_bytes();
    return test_finish();
}
