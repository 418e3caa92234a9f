#include "plan/leaves.h"

#include "miscadmin.h"
#include "optimizer/appendinfo.h"
#include "parser/parsetree.h"

static Path *without_projection(Path *path)
{
    return IsA(path, ProjectionPath) ? ((ProjectionPath *)path)->subpath : path;
}

Path *pds_bare_path(Path *path)
{
    switch (nodeTag(path)) {
    case T_ProjectionPath:
        return pds_bare_path(((ProjectionPath *)path)->subpath);
    case T_SortPath:
    case T_IncrementalSortPath:
        return pds_bare_path(((SortPath *)path)->subpath);
    case T_GatherPath:
        return pds_bare_path(((GatherPath *)path)->subpath);
    case T_GatherMergePath:
        return pds_bare_path(((GatherMergePath *)path)->subpath);
    default:
        return path;
    }
}

Path *pds_serial_path(const RelOptInfo *table)
{
    Path *best = NULL;
    ListCell *cell;

    foreach (cell, table->pathlist) {
        Path *path = lfirst(cell);

        if (path->param_info == NULL && pds_bare_path(path)->parallel_workers == 0 &&
            (best == NULL || path->total_cost < best->total_cost))
            best = path;
    }
    return best;
}

static bool is_append(const Path *path)
{
    return IsA(path, AppendPath) || IsA(path, MergeAppendPath);
}

static bool is_scan(const Path *path)
{
    return path->pathtype == T_SeqScan || IsA(path, IndexPath) || IsA(path, BitmapHeapPath) ||
           IsA(path, TidPath) || IsA(path, TidRangePath);
}

static bool every_path(const RelOptInfo *table, bool (*is_expected)(const Path *))
{
    ListCell *cell;

    foreach (cell, list_concat_copy(table->pathlist, table->partial_pathlist)) {
        Path *path = pds_bare_path(lfirst(cell));

        if (!is_expected(path) || path->parent != table)
            return false;
    }
    return true;
}

List *pds_leaves_of(PlannerInfo *root, Path *path)
{
    Path *bare = without_projection(path);
    List *leaves = NIL;
    ListCell *cell;

    check_stack_depth();
    if (!is_append(bare) || !every_path(path->parent, is_append) ||
        !planner_rt_fetch(path->parent->relid, root)->inh)
        return list_make1(path);
    foreach (cell, IsA(bare, AppendPath) ? ((AppendPath *)bare)->subpaths
                                         : ((MergeAppendPath *)bare)->subpaths)
        leaves = list_concat(leaves, pds_leaves_of(root, lfirst(cell)));
    return leaves;
}

bool pds_is_plain_scan(Path *leaf)
{
    return is_scan(pds_bare_path(leaf)) && every_path(leaf->parent, is_scan);
}

List *pds_translate(PlannerInfo *root, List *expressions, const RelOptInfo *leaf)
{
    if (leaf->reloptkind == RELOPT_BASEREL)
        return expressions;

    AppendRelInfo *link = root->append_rel_array[leaf->relid];

    expressions = pds_translate(root, expressions, root->simple_rel_array[link->parent_relid]);
    return (List *)adjust_appendrel_attrs(root, (Node *)expressions, 1, &link);
}
