/* The capacity of approx_top_k, tried on the words of whatever English text the machine has. */
#include <ctype.h>
#include <glob.h>

#include "core/base/sort.h"
#include "topk_numbers.h"

#define TOP 20
#define MAX_WORDS 3000000

static uint64_t words[MAX_WORDS];
static size_t word_count;

/* Appends the hash of each run of letters, in lower case. */
static void read_words(const char *path)
{
    FILE *file = fopen(path, "r");
    char word[64];
    size_t size = 0;

    if (file == NULL)
        return;
    for (int c; word_count < MAX_WORDS && (c = getc(file)) != EOF;) {
        if (isalpha(c) && size < sizeof(word)) {
            word[size++] = (char)tolower(c);
        } else if (size > 0) {
            words[word_count++] = pds_hash_bytes(word, size);
            size = 0;
        }
    }
    (void)fclose(file);
}

/* Numbers the distinct words, and counts them exactly by sorting. */
static zipf_stream numbered_words(void)
{
    uint64_t *sorted = zipf_array(word_count * 2, sizeof(uint64_t));
    zipf_stream text = {0, word_count, zipf_array(word_count, sizeof(uint32_t)),
                        zipf_array(word_count, sizeof(int64_t))};

    for (size_t i = 0; i < word_count; i++)
        sorted[i] = words[i] << 32 | i;
    pds_sort(test_env, sorted, sorted + word_count, word_count);
    for (size_t i = 0; i < word_count; i++) {
        size_t row = (uint32_t)sorted[i];

        text.keys += i == 0 || sorted[i] >> 32 != sorted[i - 1] >> 32;
        text.values[row] = (uint32_t)text.keys - 1;
        text.counts[text.keys - 1]++;
    }
    free(sorted);
    return text;
}

/* Whether at most i words are more frequent than the i-th item, for each i. */
static bool finds_top(zipf_stream text, size_t parts)
{
    pds_sketch *sketch = merged_from_parts(text, pds_topk_capacity_for(TOP), parts);
    pds_topk_rows rows;

    MUST(pds_topk_items(test_env, sketch, TOP, &rows));

    bool good = rows.count == TOP;

    for (size_t i = 0; i < rows.count; i++) {
        int64_t count = text.counts[number_of(rows.at[i])];
        size_t above = 0;

        for (size_t key = 0; key < text.keys; key++)
            above += text.counts[key] > count;
        good &= above <= i;
    }
    pds_free(test_env, rows.at);
    test_free(sketch);
    return good;
}

static void try_text(const char *pattern)
{
    glob_t files = {0};

    word_count = 0;
    if (glob(pattern, 0, NULL, &files) == 0) {
        for (size_t i = 0; i < files.gl_pathc; i++)
            read_words(files.gl_pathv[i]);
    }
    globfree(&files);
    if (word_count < 10000) {
        printf("# too little text in %s\n", pattern);
        return;
    }

    zipf_stream text = numbered_words();

    check(finds_top(text, 1) && finds_top(text, 8),
          "%s: the true top %d of %zu words, %zu distinct, in order", pattern, TOP, text.rows,
          text.keys);
    zipf_free(text);
}

int main(void)
{
    try_text("/usr/share/common-licenses/*");
    try_text("/usr/share/perl/*.*.*/*/*.p[om]*");
    try_text("/usr/include/postgresql/*/server/*/*.h");
    return test_finish();
}
