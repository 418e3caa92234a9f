#include "plan/estimate.h"

#include "catalog/pg_statistic.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/datetime.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"

#include "scan/times.h"

static double seconds_of_unit(Datum name)
{
    static const struct {
        int unit;
        double seconds;
    } units[] = {{DTK_SECOND, 1},
                 {DTK_MINUTE, SECS_PER_MINUTE},
                 {DTK_HOUR, SECS_PER_HOUR},
                 {DTK_DAY, SECS_PER_DAY},
                 {DTK_WEEK, 7.0 * SECS_PER_DAY},
                 {DTK_MONTH, SECS_PER_YEAR / 12.0},
                 {DTK_QUARTER, SECS_PER_YEAR / 4.0},
                 {DTK_YEAR, SECS_PER_YEAR}};
    char *word = TextDatumGetCString(name);
    int unit = 0;

    for (char *letter = word; *letter != '\0'; letter++)
        *letter = (char)pg_ascii_tolower(*letter);
    if (DecodeUnits(0, word, &unit) != UNITS)
        return 0;
    for (size_t i = 0; i < lengthof(units); i++) {
        if (units[i].unit == unit)
            return units[i].seconds;
    }
    return 0;
}

/* The width of the bins that one of the calls of scan/times.h makes, or 0. */
static double seconds_of_bin(PlannerInfo *root, const FuncExpr *call)
{
    Const *width = (Const *)estimate_expression_value(root, linitial(call->args));

    if (call->funcresulttype == DATEOID)
        return SECS_PER_DAY;
    if (!IsA(width, Const) || width->constisnull)
        return 0;
    switch (call->funcid) {
    case F_DATE_TRUNC_TEXT_TIMESTAMP:
    case F_DATE_TRUNC_TEXT_TIMESTAMPTZ:
    case F_DATE_TRUNC_TEXT_TIMESTAMPTZ_TEXT:
        return seconds_of_unit(width->constvalue);
    case F_DATE_BIN_INTERVAL_TIMESTAMP_TIMESTAMP:
    case F_DATE_BIN_INTERVAL_TIMESTAMPTZ_TIMESTAMPTZ:
        return (double)DatumGetIntervalP(width->constvalue)->day * SECS_PER_DAY +
               (double)DatumGetIntervalP(width->constvalue)->time / USECS_PER_SEC;
    default:
        return 0;
    }
}

/* Between the ends of the histogram of a date or a timestamp; negative if there is none. */
static double seconds_spanned(PlannerInfo *root, Node *time)
{
    VariableStatData column;
    AttStatsSlot bounds;
    double span = -1;

    examine_variable(root, time, 0, &column);
    if (HeapTupleIsValid(column.statsTuple) &&
        get_attstatsslot(&bounds, column.statsTuple, STATISTIC_KIND_HISTOGRAM, InvalidOid,
                         ATTSTATSSLOT_VALUES)) {
        Datum first = bounds.values[0];
        Datum last = bounds.values[bounds.nvalues - 1];

        span = exprType(time) == DATEOID
                   ? ((double)DatumGetInt32(last) - DatumGetInt32(first)) * SECS_PER_DAY
                   : ((double)DatumGetInt64(last) - (double)DatumGetInt64(first)) / USECS_PER_SEC;
        free_attstatsslot(&bounds);
    }
    ReleaseVariableStats(column);
    return span;
}

/* How many values a key can have, if it puts times into bins; or 0. */
static double bins_of(PlannerInfo *root, Node *key)
{
    double width = 0;

    for (Node *input; (input = pds_time_input(key)) != NULL; key = input)
        width = Max(width, seconds_of_bin(root, castNode(FuncExpr, key)));

    double span = width > 0 ? seconds_spanned(root, key) : -1;

    return span >= 0 ? span / width + 1 : 0;
}

/* The same, if it extracts a field of a time, perhaps under a cast. */
static double values_of_field(PlannerInfo *root, Node *key)
{
    static const struct {
        const char *name;
        double values;
    } fields[] = {{"minute", 60}, {"hour", 24}, {"dow", 7},    {"isodow", 7}, {"day", 31},
                  {"doy", 366},   {"week", 53}, {"month", 12}, {"quarter", 4}};
    const FuncExpr *call = (FuncExpr *)key;

    if (!IsA(key, FuncExpr))
        return 0;
    if (list_length(call->args) == 1)
        return values_of_field(root, linitial(call->args));
    if ((call->funcid != F_EXTRACT_TEXT_TIMESTAMPTZ && call->funcid != F_EXTRACT_TEXT_TIMESTAMP &&
         call->funcid != F_DATE_PART_TEXT_TIMESTAMPTZ &&
         call->funcid != F_DATE_PART_TEXT_TIMESTAMP) ||
        !IsA(linitial(call->args), Const) || linitial_node(Const, call->args)->constisnull)
        return 0;

    const char *name = TextDatumGetCString(linitial_node(Const, call->args)->constvalue);

    for (size_t i = 0; i < lengthof(fields); i++) {
        if (pg_strcasecmp(fields[i].name, name) == 0)
            return fields[i].values;
    }

    double span =
        pg_strcasecmp(name, "year") == 0 ? seconds_spanned(root, lsecond(call->args)) : -1;

    return span >= 0 ? span / SECS_PER_YEAR + 1 : 0;
}

double pds_estimate_groups(PlannerInfo *root, List *keys, double rows)
{
    List *others = NIL;
    double bins = 1;
    ListCell *cell;

    foreach (cell, keys) {
        double own = pds_time_input(lfirst(cell)) != NULL ? bins_of(root, lfirst(cell))
                                                          : values_of_field(root, lfirst(cell));

        if (own > 0)
            bins *= own;
        else
            others = lappend(others, lfirst(cell));
    }
    return clamp_row_est(Min(estimate_num_groups(root, keys, rows, NULL, NULL),
                             bins * estimate_num_groups(root, others, rows, NULL, NULL)));
}
