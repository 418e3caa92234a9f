#include "pg/host.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "funcapi.h"
#include "lib/ilist.h"
#include "miscadmin.h"

#include "pg/budget.h"

PG_MODULE_MAGIC;

static void *allocate(void *arena, size_t size)
{
    return MemoryContextAllocExtended(arena, size, MCXT_ALLOC_HUGE | MCXT_ALLOC_NO_OOM);
}

static void poll_interrupts(void)
{
    CHECK_FOR_INTERRUPTS();
}

pds_env pds_host_env = {
    .allocate = allocate, .release = pfree, .poll = poll_interrupts, .afford = pds_budget_afford};

int pds_sqlstate(pds_status status)
{
    static const int codes[] = {
        [PDS_ERR_MEMORY] = ERRCODE_OUT_OF_MEMORY,
        [PDS_ERR_PARAMETER] = ERRCODE_INVALID_PARAMETER_VALUE,
        [PDS_ERR_RANGE] = ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
        [PDS_ERR_LIMIT] = ERRCODE_PROGRAM_LIMIT_EXCEEDED,
        [PDS_ERR_SHAPE] = ERRCODE_INVALID_PARAMETER_VALUE,
        [PDS_ERR_CLASS] = ERRCODE_DATATYPE_MISMATCH,
        [PDS_ERR_CORRUPT] = ERRCODE_INVALID_BINARY_REPRESENTATION,
        [PDS_ERR_VERSION] = ERRCODE_FEATURE_NOT_SUPPORTED,
    };

    return codes[status];
}

void pds_raise(pds_status status)
{
    const pds_env *env = &pds_host_env;

    ereport(ERROR, errcode(pds_sqlstate(status)), errmsg("%s", env->message),
            env->detail[0] != '\0' ? errdetail("%s", env->detail) : 0,
            env->hint[0] != '\0' ? errhint("%s", env->hint) : 0);
    pg_unreachable();
}

pds_writer pds_bytea_begin(void)
{
    pds_writer out = {.env = pds_host()};

    pds_write_zeros(&out, VARHDRSZ);
    return out;
}

Datum pds_bytea_end(pds_writer *out)
{
    pds_check(out->status);
    SET_VARSIZE(out->data, out->size);
    return PointerGetDatum(out->data);
}

Datum pds_sketch_datum(pds_sketch *sketch)
{
    pds_writer out = pds_bytea_begin();

    pds_check(pds_encode(out.env, sketch, &out));
    return pds_bytea_end(&out);
}

pds_bytes pds_datum_bytes(Datum datum)
{
    bytea *bytes = DatumGetByteaPP(datum);

    return (pds_bytes){(const uint8_t *)VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes)};
}

pds_sketch *pds_datum_sketch(Datum datum, const pds_kind *kind)
{
    pds_bytes bytes = pds_datum_bytes(datum);
    pds_sketch *sketch = NULL;

    pds_check(pds_decode(pds_host(), kind, bytes.data, bytes.size, &sketch));
    return sketch;
}

Oid pds_arg_type(FunctionCallInfo fcinfo, int n)
{
    Oid type = get_fn_expr_argtype(fcinfo->flinfo, n);

    if (!OidIsValid(type))
        ereport(ERROR, errcode(ERRCODE_INDETERMINATE_DATATYPE),
                errmsg("could not determine the type of argument %d", n + 1),
                errhint("Call the function from a query, not through the fast-path interface."));
    return type;
}

double pds_arg_param(FunctionCallInfo fcinfo, int n, const char *owner, const pds_param *param)
{
    if (PG_ARGISNULL(n)) {
        if (!param->nullable)
            ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                    errmsg("%s of %s must not be null", param->name, owner),
                    param->hint != NULL ? errhint("%s", param->hint) : 0);
        return param->fallback;
    }
    if (param->choices != NULL) {
        pds_bytes name = pds_datum_bytes(PG_GETARG_DATUM(n));
        int choice = 0;

        pds_check(pds_param_choose(pds_host(), owner, param, (const char *)name.data, name.size,
                                   &choice));
        return choice;
    }
    pds_check(pds_param_check(pds_host(), owner, param, PG_GETARG_FLOAT8(n)));
    return PG_GETARG_FLOAT8(n);
}

size_t pds_arg_params(FunctionCallInfo fcinfo, int first, const pds_kind *kind, double *params)
{
    size_t count = Min((size_t)(PG_NARGS() - first), kind->param_count);

    for (size_t i = 0; i < count; i++)
        params[i] = pds_arg_param(fcinfo, first + (int)i, pds_name(kind), &kind->params[i]);
    return count;
}

/* The functions of a query share a memory context. PL/pgSQL may keep one for later statements. */
typedef struct mention {
    dlist_node link;
    MemoryContextCallback forget;
    MemoryContext query;
    TimestampTz statement;
    const char *topic;
} mention;

static void forget_mention(void *gone)
{
    dlist_delete(&((mention *)gone)->link);
}

bool pds_first_in_query(FunctionCallInfo fcinfo, const char *topic)
{
    static dlist_head mentions = DLIST_STATIC_INIT(mentions);
    MemoryContext query = fcinfo->flinfo->fn_mcxt;
    TimestampTz statement = GetCurrentStatementStartTimestamp();
    dlist_iter each;

    dlist_foreach (each, &mentions) {
        mention *seen = dlist_container(mention, link, each.cur);

        if (seen->query == query && strcmp(seen->topic, topic) == 0) {
            bool earlier = seen->statement != statement;

            seen->statement = statement;
            return earlier;
        }
    }

    mention *made = MemoryContextAlloc(query, sizeof(*made));

    *made = (mention){{0}, {forget_mention, made}, query, statement, topic};
    MemoryContextRegisterResetCallback(query, &made->forget);
    dlist_push_head(&mentions, &made->link);
    return true;
}

void pds_warn(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    const pds_env *env = &pds_host_env;

    if (pds_first_in_query(fcinfo, pds_name(kind)))
        ereport(WARNING, errmsg("%s", env->message), errdetail("%s", env->detail),
                errhint("%s", env->hint));
}

Datum pds_cautioned(FunctionCallInfo fcinfo, const pds_kind *kind, Datum written)
{
    if (kind->caution == NULL)
        return written;

    pds_bytes bytes = pds_datum_bytes(written);
    pds_reader in = {bytes.data, bytes.data + bytes.size - PDS_CHECKSUM_BYTES, false};
    pds_class value_class;

    pds_check(pds_envelope_header(pds_host(), kind->tag, &in, &value_class));
    if (kind->caution(pds_host(), &in))
        pds_warn(fcinfo, kind);
    return written;
}

Datum pds_row_datum(FunctionCallInfo fcinfo, Datum *values, bool *nulls)
{
    TupleDesc desc;

    if (get_call_result_type(fcinfo, NULL, &desc) != TYPEFUNC_COMPOSITE)
        elog(ERROR, "function must be declared to return a row");
    if (nulls == NULL)
        nulls = palloc0(desc->natts * sizeof(bool));
    return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(desc), values, nulls));
}
