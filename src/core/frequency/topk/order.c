#include "core/frequency/topk/order.h"

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* A number as text, such as -12.50 or 1e+20. Any other text is also given a place. */
typedef struct decimal {
    int rank;           /* -2 is -Infinity, -1 to 1 the sign, 2 Infinity, and 3 NaN */
    int64_t exponent;   /* of the first digit that is not zero */
    const char *digits; /* from that digit on, with a point perhaps */
    const char *end;
} decimal;

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* No float has more than three digits here. */
static int parse_exponent(const char *at, const char *end)
{
    int sign = 1;
    int value = 0;

    for (int i = 0; i < 6 && at < end; i++, at++) {
        if (*at == '-')
            sign = -1;
        else if (is_digit(*at))
            value = value * 10 + (*at - '0');
    }
    return sign * value;
}

static decimal parse_decimal(const pds_topk_record *record)
{
    const char *at = record->text;
    const char *end = at + record->size;
    int sign = at < end && *at == '-' ? -1 : 1;
    decimal number = {0};
    bool fraction = false;

    at += sign < 0;
    if (at == end || !is_digit(*at))
        return (decimal){.rank = at < end && *at == 'I' ? 2 * sign : 3};
    for (; at < end && (is_digit(*at) || (*at == '.' && !fraction)); at++) {
        if (*at == '.') {
            fraction = true;
            continue;
        }
        if (number.digits == NULL && *at != '0')
            number.digits = at;
        number.exponent += number.digits != NULL ? !fraction : -fraction;
    }
    if (number.digits == NULL)
        return (decimal){.rank = 0};
    number.rank = sign;
    number.exponent += parse_exponent(at, end);
    number.end = at;
    return number;
}

/* Zeros follow the last digit. */
static int next_digit(decimal *number)
{
    if (number->digits != number->end && *number->digits == '.')
        number->digits++;
    return number->digits != number->end ? *number->digits++ : '0';
}

static int compare_numbers(const pds_topk_record *a, const pds_topk_record *b)
{
    decimal x = parse_decimal(a);
    decimal y = parse_decimal(b);
    int order = COMPARE(x.exponent, y.exponent);

    if (x.rank != y.rank)
        return x.rank - y.rank;
    while (order == 0 && (x.digits != x.end || y.digits != y.end))
        order = next_digit(&x) - next_digit(&y);
    return x.rank * order;
}

static int compare_bytes(const pds_topk_record *a, const pds_topk_record *b)
{
    size_t x = a->size;
    size_t y = b->size;
    int order = memcmp(a->text, b->text, PDS_MIN(x, y));

    return order != 0 ? order : COMPARE(x, y);
}

static bool precedes(pds_env *env, const pds_topk_record *a, const pds_topk_record *b,
                     pds_topk_ties ties)
{
    int order = COMPARE(b->lower, a->lower);

    if (order == 0 && ties != PDS_TOPK_BY_HASH) {
        /* Items can be long. */
        pds_poll(env);
        order = ties == PDS_TOPK_BY_NUMBER ? compare_numbers(a, b) : compare_bytes(a, b);
    }
    return order != 0 ? order < 0 : a->hash < b->hash;
}

/* A bottom-up merge sort, in which no run is worked out past its first k. */
pds_status pds_topk_sort(pds_env *env, pds_topk_view *view, pds_topk_ties ties, size_t k)
{
    size_t count = view->count;
    pds_topk_record **to = pds_alloc(env, env->arena, count * sizeof(to[0]));

    if (to == NULL)
        return PDS_ERR_MEMORY;
    k = PDS_MIN(k, count);
    for (size_t run = 1; run < count; run *= 2) {
        pds_topk_record **from = view->records;

        for (size_t start = 0; start < count; start += 2 * run) {
            size_t left = start;
            size_t right = PDS_MIN(start + run, count);
            size_t left_end = PDS_MIN(left + k, right);
            size_t right_end = PDS_MIN(right + PDS_MIN(run, k), count);

            for (size_t i = start; i < start + k && (left < left_end || right < right_end); i++) {
                bool take_right =
                    left == left_end ||
                    (right < right_end && precedes(env, from[right], from[left], ties));

                pds_poll_at(env, i);
                to[i] = from[take_right ? right++ : left++];
            }
        }
        view->records = to;
        to = from;
    }
    pds_free(env, to);
    view->count = k;
    return PDS_OK;
}
