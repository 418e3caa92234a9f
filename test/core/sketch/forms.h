/*
 * Small sketches of every kind in every form, for the tests that run over all of them and for the
 * fuzzer's seeds. Each sketch of PDS_KINDS defines NAME_subject, in subject_NAME.c beside its
 * tests.
 */
#ifndef PDS_TEST_FORMS_H
#define PDS_TEST_FORMS_H

#include "harness.h"

typedef struct test_form {
    const char *name;
    const pds_kind *kind;
    size_t param_count;
    double params[PDS_MAX_PARAMS];
    uint64_t rows;
    uint64_t spread; /* values are below this and repeat; with 0 they are all different */
    bool weighted;
    bool order_matters; /* the bytes depend on the order of the rows, or on the merge tree */
} test_form;

/* Another system's format, for the fuzzer. */
typedef struct test_format {
    const char *name;
    pds_hash_family family; /* of the forms that its sketches meet */
    pds_status (*import)(pds_env *env, const uint8_t *data, size_t size, pds_sketch **sketch);
    /* Writes the seeds. */
    pds_status (*export)(pds_env *env, const pds_sketch *sketch, pds_writer *out);
} test_format;

typedef struct test_subject {
    const test_form *forms; /* ended by one with no name */
    /* See readers.h. All but the first are optional. */
    pds_status (*read_sketch)(pds_sketch *sketch, uint64_t *answers);
    pds_status (*read_pair)(pds_sketch *a, pds_sketch *b, uint64_t *answers);
    pds_status (*read_stored)(const uint8_t *data, size_t size, uint64_t *answers);
    const test_format *formats; /* optional; ended by one with no name */
} test_subject;

/* Ended by NULL. */
extern const test_subject *const test_subjects[];

const test_subject *subject_of(const pds_kind *kind);

/* The forms of a kind are neighbours. A form with no name ends the list. */
const test_form *all_forms(void);

/* NOLINTBEGIN(bugprone-macro-parentheses): the argument is being declared */
#define FOR_EACH_FORM(form)                                                                        \
    for (const test_form *form = all_forms(); (form)->name != NULL; (form)++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* "uniq, tokens". It lasts until the next call. */
const char *form_label(const test_form *form);

pds_sketch *form_empty(const test_form *form);

/* Adds or removes `count` of the form's endless rows from `first` on, up to 256 at a time. */
pds_status form_add(const test_form *form, pds_sketch *sketch, uint64_t first, uint64_t count);
pds_status form_remove(const test_form *form, pds_sketch *sketch, uint64_t first, uint64_t count);
/* Hands the same rows to any function. */
pds_status form_apply(const test_form *form, pds_sketch *sketch, uint64_t first, uint64_t count,
                      pds_status (*apply)(pds_env *, pds_sketch *, const pds_batch *));

pds_sketch *form_build(const test_form *form, uint64_t first, uint64_t count);

#endif
