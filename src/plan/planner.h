/* Splits a query's aggregation among the tables that hold its rows. */
#ifndef PDS_PLAN_PLANNER_H
#define PDS_PLAN_PLANNER_H

/* Installs the settings and the planner's hook. */
void pds_planner_init(void);

#endif
