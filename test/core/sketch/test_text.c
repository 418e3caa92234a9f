/* What people write: hexadecimal text, parameters and option names. And the names of classes. */
#include <math.h>

#include "core/sketch/hex.h"
#include "core/base/stats.h"
#include "harness.h"

static bool reads_as(const char *text, const void *bytes, size_t size)
{
    pds_writer out = {.env = test_env};
    bool same = pds_hex_read(test_env, PDS_TAG_UNIQ, text, strlen(text), &out) == PDS_OK &&
                out.size == size && memcmp(out.data, bytes, size) == 0;

    pds_free(test_env, out.data);
    return same;
}

static bool is_refused(const char *text, const char *detail)
{
    return !reads_as(text, "", 0) && strstr(test_env->detail, detail) != NULL;
}

static void test_hex(void)
{
    static const char *const pasted[] = {"\\xb10f",
                                         "B10F",
                                         "0Xb10F",
                                         "\\\\xb10f",
                                         " \t\\x b\r\n1 0f\n",
                                         "\xEF\xBB\xBF\\xb1\xC2\xA0 0f\xE2\x80\x8B"};
    uint8_t bytes[1100];
    char text[2 * sizeof(bytes) + 3];
    bool same = true;

    for (size_t i = 0; i < sizeof(bytes); i++)
        bytes[i] = (uint8_t)(i * 7);
    for (size_t size = 0; size <= sizeof(bytes); size++) {
        pds_hex_write(test_env, bytes, size, text);
        same &= strlen(text) + 1 == pds_hex_size(size) && reads_as(text, bytes, size);
    }
    check(same && strncmp(text, "\\x00070e15", 10) == 0, "text of every length round-trips");
    for (size_t i = 0; i < PDS_LENGTH(pasted); i++)
        check(reads_as(pasted[i], "\xB1\x0F", 2), "pasted text %zu", i);
    check(is_refused("\\xb1g0", "Byte 5 ") && is_refused("b1\\x0f", "Byte 3 ") &&
              is_refused("b1\xC2", "Byte 3 "),
          "the place of a wrong character is named");
    check(is_refused("\\xb10", "odd"), "half a byte is refused");
}

static bool says(const pds_param *param, double value, const char *message, const char *hint)
{
    return pds_param_check(test_env, "f", param, value) == PDS_ERR_PARAMETER &&
           strstr(test_env->message, message) != NULL && strcmp(test_env->hint, hint) == 0;
}

static void test_ranges(void)
{
    const pds_param size = {.name = "size", .min = 4, .max = 20, .whole = true, .hint = "Think."};
    const pds_param rate = {.name = "rate", .min = 0.001, .max = 0.5, .fraction = true};

    check(pds_param_check(test_env, "f", &size, 4) == PDS_OK &&
              pds_param_check(test_env, "f", &size, 20) == PDS_OK,
          "both ends of a range are allowed");
    check(says(&size, 21, "size of f must be a whole number between 4 and 20, not 21", "Think.") &&
              says(&size, 3, "not 3", "Think.") && says(&size, 4.5, "not 4.5", "Think."),
          "anything else is refused with the range");
    check(says(&rate, NAN, "not NaN", "") && says(&rate, -INFINITY, "not -Infinity", ""),
          "what is not finite is spelled as in SQL");
    check(says(&rate, 5, "not 5", "For 5%, write 0.05.") && says(&rate, 60, "not 60", ""),
          "a percentage gets a hint, if it would be in range");
}

static int chosen(const char *name)
{
    static const char *const names[] = {"min", "mean_min", NULL};
    const pds_param way = {.name = "way", .choices = names};
    int choice = 0;

    return pds_param_choose(test_env, "f", &way, name, strlen(name), &choice) == PDS_OK ? choice
                                                                                        : -1;
}

static void test_choices(void)
{
    char long_name[1000] = "";

    check(chosen("MIN") == 0 && chosen(" Mean-Min\n") == 1 && chosen("mean min") == 1,
          "case, space and hyphens do not matter");
    check(chosen("") < 0 && chosen("mi") < 0 && chosen("mins") < 0 &&
              strcmp(test_env->hint, "The choices are 'min', 'mean_min'.") == 0,
          "a wrong name lists the choices");
    memset(long_name, 0xC3, sizeof(long_name) - 1);
    check(chosen(long_name) < 0 && strchr(test_env->message, 0xC3) == NULL &&
              strstr(test_env->message, "\" for f") != NULL,
          "a message stays short, and in ASCII");
}

static void test_long_classes(void)
{
    char name[200] = "";

    memset(name, 'a', sizeof(name) - 1);

    pds_class a = pds_class_named(name);

    name[150] = 'b';

    pds_class b = pds_class_named(name);
    pds_class joined;

    check(strlen(a.name) == PDS_CLASS_MAX && !pds_class_join(&a, &b, &joined),
          "long class names that differ only late stay apart");
}

int main(void)
{
    test_hex();
    test_ranges();
    test_choices();
    test_long_classes();

    /* 95% of a normal distribution lie within 1.959964 deviations: e^0.1959964 = 1.216523. */
    pds_bounds bounds = pds_bounds_around(1000000, 1e6, 0.1, 0.95, 0);

    check(bounds.lower == 822015 && bounds.upper == 1216523, "bounds use the normal quantile");
    return test_finish();
}
