/*
 * Small sketches of every kind in every form, for the tests that run over all of them and for the
 * fuzzer's seeds. A new kind or form gets a line in forms.c, and its readers go in readers.c.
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
} test_form;

/* The forms of a kind are neighbours. A form with no name ends the list. */
extern const test_form test_forms[];

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is being declared */
#define FOR_EACH_FORM(form) for (const test_form *form = test_forms; (form)->name != NULL; (form)++)

/* "uniq, tokens". It lasts until the next call. */
const char *form_label(const test_form *form);

/* Whether the bytes depend on the rows alone, whatever their order and the merge tree. */
bool form_is_exact(const test_form *form);

pds_sketch *form_empty(const test_form *form);

/* Adds or removes `count` of the form's endless rows from `first` on, up to 256 at a time. */
pds_status form_add(const test_form *form, pds_sketch *sketch, uint64_t first, uint64_t count);
pds_status form_remove(const test_form *form, pds_sketch *sketch, uint64_t first, uint64_t count);

pds_sketch *form_build(const test_form *form, uint64_t first, uint64_t count);

#endif
