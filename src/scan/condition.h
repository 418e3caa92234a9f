/* One condition on rows: whether it can run on the batch, and how. */
#ifndef PDS_SCAN_CONDITION_H
#define PDS_SCAN_CONDITION_H

#include "pg/compat/server.h"

#include "nodes/primnodes.h"

typedef enum pds_test {
    PDS_TEST_GENERAL, /* by the server, row by row */
    PDS_TEST_NULL,
    PDS_TEST_RANGE,  /* a comparison of integers, or of what is stored as them */
    PDS_TEST_CALL,   /* any other built-in operator on values of fixed width */
    PDS_TEST_MEMBER, /* being one of a list, or equal to a string */
    PDS_TEST_PROBE   /* of a Bloom filter */
} pds_test;

typedef struct pds_condition {
    pds_test test;
    Node *subject; /* what varies from row to row: for a general test, all of it */
    Node *operand; /* what does not, or NULL */
    bool negated;

    /* The call, which for PDS_TEST_MEMBER is an equality. */
    Oid opno;
    Oid function;
    Oid collation;
    int side; /* of the subject */

    int width;       /* of the subject in bytes, if both sides are stored as integers */
    bool accepts[3]; /* a subject below, at and above the operand */
    bool is_list;    /* the operand is an array */
} pds_condition;

pds_condition pds_condition_of(Node *clause);
/* Whether that gives PDS_TEST_PROBE. This is cheap enough to ask of any query. */
bool pds_condition_is_probe(Node *clause);

#endif
