/* The joint model of two matrices, whose values fall in three parts. */
#ifndef PDS_CORE_UNIQ_JOINT_H
#define PDS_CORE_UNIQ_JOINT_H

#include "core/distinct/uniq/matrix.h"

enum {
    ONLY_A,
    ONLY_B,
    BOTH,
    NEITHER
};

/* The most likely values a bucket in each part. The matrices have one precision, and no bit waits.
 */
void pds_joint_loads(const pds_matrix *a, const pds_matrix *b, double load[3]);
/* The variance of one part's estimate, if the parts truly have these counts. */
double pds_joint_variance(unsigned precision, const double counts[3], int part);

#endif
