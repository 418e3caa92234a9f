/*
 * A hash aggregate checks its memory only when it meets a new group, so groups that exist early can
 * grow without bound. They ask here instead.
 *
 * Anyone may grow until the arena has passed its limit. That is also where the executor stops
 * taking in groups, so that later ones get a fresh arena. Past it, a reserve serves those who came
 * late, or whose neighbours are large states of other kinds.
 */
#include "pg/budget.h"

#include "lib/ilist.h"
#include "utils/memutils.h"

/* However small work_mem is, a query of one group is to find its leaders. */
#define LEAST_LIMIT ((size_t)1 << 20)

typedef struct budget {
    dlist_node link;
    MemoryContextCallback forget;
    MemoryContext arena;
    size_t limit;
    size_t askers;
    size_t reserve_used;
} budget;

static dlist_head budgets = DLIST_STATIC_INIT(budgets);

static budget *budget_of(MemoryContext arena)
{
    dlist_iter each;

    dlist_foreach (each, &budgets) {
        budget *shared = dlist_container(budget, link, each.cur);

        if (shared->arena == arena)
            return shared;
    }
    return NULL;
}

static void forget_budget(void *gone)
{
    dlist_delete(&((budget *)gone)->link);
}

void pds_budget_share(MemoryContext arena, size_t limit)
{
    if (budget_of(arena) != NULL)
        return;

    budget *made = MemoryContextAlloc(arena, sizeof(*made));

    *made = (budget){{0}, {forget_budget, made}, arena, Max(limit, LEAST_LIMIT)};
    MemoryContextRegisterResetCallback(arena, &made->forget);
    dlist_push_head(&budgets, &made->link);
}

bool pds_budget_afford(void *arena, size_t held, size_t more, bool first)
{
    budget *shared = budget_of(arena);

    if (shared == NULL)
        return true;
    shared->askers += first;
    if (MemoryContextMemAllocated(arena, false) <= shared->limit)
        return true;

    size_t reserve = shared->limit / 2;

    if (held + more > reserve / Max(shared->askers, 1) || shared->reserve_used + more > reserve)
        return false;
    shared->reserve_used += more;
    return true;
}
