#include "plan/sizes.h"

#include <math.h>

#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/tlist.h"
#include "parser/parse_agg.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/selfuncs.h"

#include "pg/aggregate/registry.h"
#include "pg/compat/scan.h"
#include "plan/estimate.h"
#include "plan/leaves.h"

/* A trial takes at most so many values, and this share of the query's rows. */
#define MOST_TRIED 65536
#define SHARE_TRIED 0.01
#define ITEM_BYTES 256
/* The server's allocator keeps the blocks of up to 8 kB that a state has outgrown. */
#define MOST_OUTGROWN 16384

static List *find_hashing(Path *path, List *found)
{
    ListCell *cell;

    path = pds_bare_path(path);
    if (IsA(path, AggPath))
        return find_hashing(((AggPath *)path)->subpath, ((AggPath *)path)->aggstrategy == AGG_HASHED
                                                            ? list_append_unique_ptr(found, path)
                                                            : found);
    foreach (cell, IsA(path, AppendPath) ? ((AppendPath *)path)->subpaths : NIL)
        found = find_hashing(lfirst(cell), found);
    return found;
}

/* A call of the transition function with the parameters, or NULL if those are not known yet. */
static FunctionCallInfo call_of(PlannerInfo *root, Aggref *aggref, Oid transition, int first)
{
    Oid types[FUNC_MAX_ARGS];
    int count = get_aggregate_argtypes(aggref, types);
    FunctionCallInfo call = palloc0(SizeForFunctionCallInfo(count + 1));
    FmgrInfo *function = palloc(sizeof(*function));

    fmgr_info(transition, function);
    build_aggregate_transfn_expr(types, count, 0, false, INTERNALOID, aggref->inputcollid,
                                 transition, InvalidOid, (Expr **)&function->fn_expr, NULL);
    InitFunctionCallInfoData(*call, function, count + 1, aggref->inputcollid, NULL, NULL);
    for (int i = first; i < count; i++) {
        Const *value = (Const *)estimate_expression_value(
            root, (Node *)list_nth_node(TargetEntry, aggref->args, i)->expr);

        if (!IsA(value, Const))
            return NULL;
        call->args[i + 1] = (NullableDatum){value->constvalue, value->constisnull};
    }
    return call;
}

/* Parameters that are invalid count as none: they are an error only once there is a row. */
static size_t read_parameters(const pds_aggregate *aggregate, FunctionCallInfo call, double *params)
{
    MemoryContext caller = CurrentMemoryContext;
    volatile size_t count = 0;

    PG_TRY();
    {
        double room[PDS_MAX_PARAMS];

        count = pds_read_arguments(aggregate, call, &(pds_arguments){0, room}, params);
    }
    PG_CATCH();
    {
        MemoryContextSwitchTo(caller);
        if (ERRCODE_TO_CATEGORY(geterrcode()) != ERRCODE_DATA_EXCEPTION)
            PG_RE_THROW();
        FlushErrorState();
    }
    PG_END_TRY();
    return count;
}

/* Adds the made-up values from `first` to before `end`, and returns the bytes of the sketch. */
static double grow(pds_sketch *sketch, uint64 first, uint64 end, size_t width)
{
    pds_input input = sketch->kind->input;
    char text[ITEM_BYTES];

    memset(text, 'x', sizeof(text));
    for (uint64 i = first; i < end; i++) {
        pds_word key = {.hash = pds_remix(i, 0)};
        pds_item item = {text, Min(width, sizeof(text))};

        if (input == PDS_INPUT_INTEGER)
            key.integer = (int64)i;
        else if (input == PDS_INPUT_REAL)
            key.real = (double)(key.hash >> 44);
        if (sketch->kind->add(pds_host(), sketch, &(pds_batch){1, &key, NULL, &item}) != PDS_OK)
            break;
    }
    return (double)MemoryContextMemAllocated(sketch->arena, true);
}

/* Beyond the trial, a sketch is taken to grow by the same power of its values. */
static double size_at(const pds_kind *kind, const double *params, size_t count, double values,
                      double most_tried, size_t width)
{
    MemoryContext arena =
        AllocSetContextCreate(CurrentMemoryContext, "pds trial", ALLOCSET_SMALL_SIZES);
    uint64 tried = (uint64)Min(values, most_tried);
    pds_env *env = pds_host();
    pds_sketch *sketch = NULL;
    double size = 0;

    env->arena = arena;
    if (pds_create(env, kind, params, count, &sketch) == PDS_OK) {
        double early = grow(sketch, 0, tried / 4, width);

        size = grow(sketch, tried / 4, tried, width);
        size *= pow(values / (double)tried, Min(Max(log2(size / early) / 2, 0), 1));
    }
    MemoryContextDelete(arena);
    return size;
}

static double distinct_values(PlannerInfo *root, Node *value, double rows)
{
    VariableStatData statistics;
    bool guessed = false;

    examine_variable(root, value, 0, &statistics);

    double count = get_variable_numdistinct(&statistics, &guessed);

    ReleaseVariableStats(statistics);
    return guessed ? rows : Min(count, rows);
}

/* By how much a state exceeds its declared size, in a group of `group_rows` among `rows`. */
static double excess_of(PlannerInfo *root, const AggTransInfo *state, Aggref *aggref,
                        double group_rows, double rows)
{
    const pds_aggregate *aggregate = pds_aggregate_of(state->transfn_oid);

    if (aggregate == NULL || aggregate->merges)
        return 0;

    Node *value = (Node *)linitial_node(TargetEntry, aggref->args)->expr;
    FunctionCallInfo call = call_of(root, aggref, state->transfn_oid, 1 + aggregate->weighted);
    double params[PDS_MAX_PARAMS];
    size_t count = call != NULL ? read_parameters(aggregate, call, params) : 0;
    double size = size_at(aggregate->kind, params, count, distinct_values(root, value, group_rows),
                          Min(Max(rows * SHARE_TRIED, PDS_BATCH), MOST_TRIED),
                          get_typavgwidth(exprType(value), exprTypmod(value)));

    return Min(size + Min(size - ALLOCSET_SMALL_INITSIZE, MOST_OUTGROWN), (double)MaxAllocSize) -
           (state->aggtransspace > 0 ? state->aggtransspace : ALLOCSET_DEFAULT_INITSIZE);
}

void pds_correct_state_sizes(PlannerInfo *root, const RelOptInfo *input, const RelOptInfo *result,
                             List *tlist)
{
    List *hashing = NIL;
    Bitmapset *seen = NULL;
    double excess = 0;
    ListCell *cell;

    foreach (cell, result->pathlist)
        hashing = find_hashing(lfirst(cell), hashing);
    if (hashing == NIL || root->parse->groupingSets != NIL)
        return;

    List *keys = get_sortgrouplist_exprs(root->parse->groupClause, tlist);
    double group_rows = clamp_row_est(input->rows / pds_estimate_groups(root, keys, input->rows));

    foreach (cell, root->agginfos) {
        Aggref *aggref = PDS_AGGREF_OF((AggInfo *)lfirst(cell));

        if (!bms_is_member(aggref->aggtransno, seen))
            excess += excess_of(root, list_nth(root->aggtransinfos, aggref->aggtransno), aggref,
                                group_rows, input->rows);
        seen = bms_add_member(seen, aggref->aggtransno);
    }
    foreach (cell, hashing) {
        AggPath *path = lfirst(cell);

        path->transitionSpace = (uint64)Max((double)path->transitionSpace + excess, 0);
    }
}
