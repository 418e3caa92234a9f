/*
 * No calendar is known here. A time becomes local by an offset that is remembered for each stretch
 * of 19 hours. From there the result is a remainder away, or it depends on the local day alone and
 * is remembered from the server's own function. That function also gets every row that is not
 * plain: one near a change of the clocks, a very distant or infinite one, or any with unusual
 * arguments.
 */
#include "scan/times.h"

#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/datetime.h"
#include "utils/datum.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "core/base/env.h"
#include "scan/scan.h"

#define STRETCH_BITS 36
/* 2,283 years either side of 2000: within that, no sum below can overflow or leave the range. */
#define PLAIN_LIMIT ((int64)1 << 56)
/* A memo doubles when two keys meet in it. The largest holds 44 years of days. */
#define FIRST_SLOTS 16
#define MOST_SLOTS 16384
#define NO_KEY PG_INT64_MIN
#define CLOCKS_CHANGE PG_INT64_MIN

typedef enum method {
    BY_SERVER,
    BY_DATE,      /* the input is a date, whose result is remembered */
    BY_LOCAL_DAY, /* the same for the local day of a time */
    AS_LOCAL_DAY,
    AS_LOCAL_TIME,
    BY_REMAINDER /* of the local time, from an origin */
} method;

/* Arguments are counted from 1, so that 0 is none. */
typedef struct signature {
    Oid function;
    int time;
    method how;
    bool zoned;
    int zone;
    int unit;
    int stride; /* with the origin last */
} signature;

static const signature signatures[] = {
    {F_DATE_TIMESTAMP, 1, AS_LOCAL_DAY},
    {F_DATE_TIMESTAMPTZ, 1, AS_LOCAL_DAY, true},
    {F_TIMESTAMP_DATE, 1, BY_DATE},
    {F_TIMESTAMPTZ_DATE, 1, BY_DATE},
    {F_TIMEZONE_TEXT_TIMESTAMPTZ, 2, AS_LOCAL_TIME, true, .zone = 1},
    {F_DATE_TRUNC_TEXT_TIMESTAMP, 2, .unit = 1},
    {F_DATE_TRUNC_TEXT_TIMESTAMPTZ, 2, .zoned = true, .unit = 1},
    {F_DATE_TRUNC_TEXT_TIMESTAMPTZ_TEXT, 2, .zoned = true, .zone = 3, .unit = 1},
    {F_DATE_BIN_INTERVAL_TIMESTAMP_TIMESTAMP, 2, .stride = 1},
    {F_DATE_BIN_INTERVAL_TIMESTAMPTZ_TIMESTAMPTZ, 2, .stride = 1},
};

typedef struct memo_slot {
    int64 key;
    int64 value;
} memo_slot;

typedef struct memo {
    memo_slot *slots;
    uint64 mask;
} memo;

struct pds_time_function {
    const signature *signature;
    List *arguments;
    FunctionCallInfo call;
    MemoryContext memory; /* of all that follows */

    pg_tz *prepared_in; /* the session's zone; NULL until the arguments are known */
    bool gives_null;
    method how;
    pg_tz *zone; /* NULL if the times are local already */
    int64 stride;
    int64 origin;
    memo offsets;
    memo results;
};

static const signature *signature_of(Node *call)
{
    for (size_t i = 0; IsA(call, FuncExpr) && i < lengthof(signatures); i++) {
        if (signatures[i].function == ((FuncExpr *)call)->funcid)
            return &signatures[i];
    }
    return NULL;
}

Node *pds_time_input(Node *call)
{
    const signature *known = signature_of(call);

    if (known == NULL)
        return NULL;

    List *arguments = ((FuncExpr *)call)->args;
    List *others = list_delete_nth_cell(list_copy(arguments), known->time - 1);

    return pds_is_scan_constant((Node *)others) ? list_nth(arguments, known->time - 1) : NULL;
}

pds_time_function *pds_time_function_new(Node *call, PlanState *parent)
{
    FuncExpr *expression = castNode(FuncExpr, call);
    pds_time_function *f = palloc0(sizeof(*f));
    FmgrInfo *function = palloc(sizeof(*function));
    int count = list_length(expression->args);

    f->signature = signature_of(call);
    for (int i = 0; i < count; i++) {
        Expr *argument = i + 1 == f->signature->time ? NULL : list_nth(expression->args, i);

        f->arguments = lappend(f->arguments, ExecInitExpr(argument, parent));
    }
    fmgr_info(expression->funcid, function);
    f->call = palloc0(SizeForFunctionCallInfo(count));
    InitFunctionCallInfoData(*f->call, function, count, expression->inputcollid, NULL, NULL);
    f->memory = AllocSetContextCreate(CurrentMemoryContext, "pds times", ALLOCSET_SMALL_SIZES);
    return f;
}

void pds_time_function_reset(pds_time_function *f)
{
    f->prepared_in = NULL;
}

static memo memo_new(MemoryContext memory, uint64 slots)
{
    memo made = {MemoryContextAlloc(memory, slots * sizeof(memo_slot)), slots - 1};

    for (uint64 i = 0; i < slots; i++)
        made.slots[i].key = NO_KEY;
    return made;
}

static int64 remember(pds_time_function *f, memo *in, int64 key, int64 value)
{
    while (in->slots[key & in->mask].key != NO_KEY && in->mask + 1 < MOST_SLOTS) {
        memo larger = memo_new(f->memory, 2 * (in->mask + 1));

        for (uint64 i = 0; i <= in->mask; i++) {
            if (in->slots[i].key != NO_KEY)
                larger.slots[in->slots[i].key & larger.mask] = in->slots[i];
        }
        pfree(in->slots);
        *in = larger;
    }
    in->slots[key & in->mask] = (memo_slot){key, value};
    return value;
}

static Datum argument(const pds_time_function *f, int n)
{
    return f->call->args[n - 1].value;
}

static method choose_for_unit(pds_time_function *f, Datum unit)
{
    char *name = TextDatumGetCString(unit);
    int field = 0;

    if (DecodeUnits(0, downcase_truncate_identifier(name, (int)strlen(name), false), &field) !=
        UNITS)
        return BY_SERVER;
    switch (field) {
    case DTK_DAY:
    case DTK_WEEK:
    case DTK_MONTH:
    case DTK_QUARTER:
    case DTK_YEAR:
    case DTK_DECADE:
    case DTK_CENTURY:
    case DTK_MILLENNIUM:
        return BY_LOCAL_DAY;
    default:
        f->origin = 0;
        f->stride = field == DTK_HOUR     ? USECS_PER_HOUR
                    : field == DTK_MINUTE ? USECS_PER_MINUTE
                    : field == DTK_SECOND ? USECS_PER_SEC
                                          : 0;
        return f->stride > 0 ? BY_REMAINDER : BY_SERVER;
    }
}

PDS_INLINE bool is_plain(int64 time)
{
    return (uint64)time + PLAIN_LIMIT < (uint64)2 * PLAIN_LIMIT;
}

static method choose_for_stride(pds_time_function *f, const Interval *stride, int64 origin)
{
    if (stride->month != 0 || stride->day < 0 || stride->day > PLAIN_LIMIT / USECS_PER_DAY ||
        !is_plain(stride->time) || !is_plain(origin))
        return BY_SERVER;
    f->origin = origin;
    f->stride = stride->day * USECS_PER_DAY + stride->time;
    return f->stride > 0 ? BY_REMAINDER : BY_SERVER;
}

/* Only a full name: the server would first look for an abbreviation, in ways that vary. */
static pg_tz *named_zone(Datum zone)
{
    char *name = TextDatumGetCString(zone);

    return strchr(name, '/') != NULL || pg_strcasecmp(name, "UTC") == 0 ? pg_tzset(name) : NULL;
}

static method choose(pds_time_function *f)
{
    const signature *s = f->signature;

    f->zone = s->zone > 0 ? named_zone(argument(f, s->zone)) : s->zoned ? session_timezone : NULL;
    if (s->zoned && f->zone == NULL)
        return BY_SERVER;
    if (s->unit > 0)
        return choose_for_unit(f, argument(f, s->unit));
    if (s->stride > 0)
        return choose_for_stride(f, DatumGetIntervalP(argument(f, s->stride)),
                                 DatumGetInt64(argument(f, f->call->nargs)));
    return s->how;
}

static void prepare(pds_time_function *f, ExprContext *context)
{
    ListCell *cell;

    MemoryContextReset(f->memory);
    f->gives_null = false;
    foreach (cell, f->arguments) {
        ExprState *state = lfirst(cell);
        bool is_null = false;
        Datum value = state != NULL ? ExecEvalExpr(state, context, &is_null) : 0;

        f->gives_null |= is_null;
        if (state != NULL && !is_null) {
            Oid type = exprType((Node *)state->expr);
            MemoryContext caller = MemoryContextSwitchTo(f->memory);

            value = datumCopy(value, get_typbyval(type), get_typlen(type));
            MemoryContextSwitchTo(caller);
        }
        f->call->args[foreach_current_index(cell)].value = value;
    }
    f->how = f->gives_null ? BY_SERVER : choose(f);
    f->offsets = memo_new(f->memory, FIRST_SLOTS);
    f->results = memo_new(f->memory, FIRST_SLOTS);
    f->prepared_in = session_timezone;
}

static pg_noinline Datum ask_server(pds_time_function *f, Datum time)
{
    f->call->args[f->signature->time - 1].value = time;
    return FunctionCallInvoke(f->call);
}

static pg_noinline int64 learn_offset(pds_time_function *f, int64 stretch)
{
    const int64 epoch = (int64)(POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE) * SECS_PER_DAY;
    /* Each with a second to spare, as division rounds toward zero. */
    pg_time_t first = stretch * ((int64)1 << STRETCH_BITS) / USECS_PER_SEC + epoch - 1;
    pg_time_t last = first + ((int64)1 << STRETCH_BITS) / USECS_PER_SEC + 3;
    pg_time_t change = 0;
    long offsets[2] = {0};
    int summer[2] = {0};
    int found = pg_next_dst_boundary(&first, &offsets[0], &summer[0], &change, &offsets[1],
                                     &summer[1], f->zone);
    bool steady = found == 0 || (found == 1 && change > last);

    /* The server's functions go by pg_localtime, which has rules of its own for distant times. */
    for (int i = 0; i < 2 && steady; i++) {
        const struct pg_tm *local = pg_localtime(i == 0 ? &first : &last, f->zone);

        steady = local != NULL && local->tm_gmtoff == offsets[0];
    }
    return remember(f, &f->offsets, stretch, steady ? offsets[0] * USECS_PER_SEC : CLOCKS_CHANGE);
}

PDS_INLINE int64 offset_at(pds_time_function *f, int64 time)
{
    int64 stretch = time >> STRETCH_BITS;
    const memo_slot *slot = &f->offsets.slots[stretch & f->offsets.mask];

    return PDS_LIKELY(slot->key == stretch) ? slot->value : learn_offset(f, stretch);
}

PDS_INLINE Datum result_of_day(pds_time_function *f, int64 day, Datum time)
{
    const memo_slot *slot = &f->results.slots[day & f->results.mask];

    if (PDS_LIKELY(slot->key == day))
        return Int64GetDatum(slot->value);
    return Int64GetDatum(remember(f, &f->results, day, DatumGetInt64(ask_server(f, time))));
}

/* Rounds down, by way of a number that is not negative. */
PDS_INLINE int64 day_of(int64 local)
{
    const int64 days = 2 * PLAIN_LIMIT / USECS_PER_DAY;

    return (int64)((uint64)(local + days * USECS_PER_DAY) / USECS_PER_DAY) - days;
}

PDS_INLINE Datum result_of(pds_time_function *f, method how, Datum input)
{
    int64 time = DatumGetInt64(input);

    if (how == BY_DATE)
        return result_of_day(f, DatumGetDateADT(input), input);
    if (how == BY_SERVER || PDS_UNLIKELY(!is_plain(time)))
        return ask_server(f, input);

    int64 offset = f->zone != NULL ? offset_at(f, time) : 0;

    if (PDS_UNLIKELY(offset == CLOCKS_CHANGE))
        return ask_server(f, input);
    if (how == BY_LOCAL_DAY)
        return result_of_day(f, day_of(time + offset), input);
    if (how == AS_LOCAL_DAY)
        return DateADTGetDatum((DateADT)day_of(time + offset));
    if (how == AS_LOCAL_TIME)
        return Int64GetDatum(time + offset);

    int64 remainder = (time + offset - f->origin) % f->stride;

    /* Minor releases of the server differ on an edge of a bin that lies before the origin. */
    if (PDS_UNLIKELY(time < f->origin && remainder == 0))
        return ask_server(f, input);
    return Int64GetDatum(time - (remainder < 0 ? remainder + f->stride : remainder));
}

/* The constant argument gives each caller a loop of its own. */
PDS_INLINE void map(pds_time_function *f, method how, const Datum *in, const bool *nulls, int count,
                    Datum *out)
{
    for (int i = 0; i < count; i++)
        out[i] = nulls != NULL && nulls[i] ? 0 : result_of(f, how, in[i]);
}

bool pds_time_function_apply(pds_time_function *f, ExprContext *context, const Datum *in,
                             const bool *nulls, int count, Datum *out)
{
    if (f->prepared_in != session_timezone)
        prepare(f, context);
    if (f->gives_null)
        return false;
    if (f->how == BY_LOCAL_DAY)
        map(f, BY_LOCAL_DAY, in, nulls, count, out);
    else if (f->how == AS_LOCAL_DAY)
        map(f, AS_LOCAL_DAY, in, nulls, count, out);
    else
        map(f, f->how, in, nulls, count, out);
    return true;
}
