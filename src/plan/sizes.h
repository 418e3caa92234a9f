/* The size of a group's sketches, for the server's hash aggregate. */
#ifndef PDS_PLAN_SIZES_H
#define PDS_PLAN_SIZES_H

#include "pg/compat/server.h"

#include "nodes/pathnodes.h"

/*
 * That node cannot spill a group once it has it, so it takes only as many as should fit. What an
 * aggregate declares cannot tell it, as a state depends on the parameters and on the rows of a
 * group. This corrects the paths of `result` by building a sketch of made-up values.
 */
void pds_correct_state_sizes(PlannerInfo *root, const RelOptInfo *input, const RelOptInfo *result,
                             List *tlist);

#endif
