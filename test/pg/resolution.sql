-- Calls of every public function of the installed version, with each argument in each form.
CREATE TABLE calls AS
WITH functions AS (
    SELECT p.* FROM pg_proc p JOIN pg_depend ON (classid, objid, deptype) = (p.tableoid, p.oid, 'e')
    WHERE refobjid = (SELECT oid FROM pg_extension WHERE extname = 'pds')
        AND obj_description(p.oid, 'pg_proc') <> 'internal to pds' AND proname !~ '^pds_'
), arguments AS (
    SELECT f.oid, n, is_sketch, value,
           CASE WHEN type::text ~ 'any.*array' THEN 'bigint[]' WHEN type::text ~ 'any|pds_literal' THEN 'bigint'
                WHEN type::text = 'pds_option' THEN 'text' ELSE type::text END AS type
    FROM functions f, unnest(proargtypes::regtype[]) WITH ORDINALITY a (type, n),
        LATERAL (SELECT EXISTS (SELECT FROM functions WHERE proname = type || '_union_agg')) k (is_sketch),
        LATERAL (SELECT CASE
            WHEN is_sketch THEN outcome(format('%s_agg(7)', type))
            WHEN proargnames[n] = 'list' THEN '{7,8}'
            WHEN type::text ~ '\[\]' THEN '{0,1}'
            WHEN proargnames[n] IN ('q', 'share', 'high') THEN '1'
            WHEN proargnames[n] = 'low' THEN '0'
            WHEN proargnames[n] ~ 'epsilon|delta|fpp|confidence|std_error' THEN '0.25'
            WHEN proargnames[n] = 'family' THEN 'pds'
            WHEN proargnames[n] = 'estimator' THEN CASE WHEN proname ~ 'cms' THEN 'min' ELSE 'ertl' END
            WHEN type::text = 'bytea' THEN CASE WHEN proname ~ 'redis'
                THEN hllpp_to_redis(hllpp_empty()) ELSE hllpp_to_postgresql_hll(hllpp_empty()) END::text
            ELSE '12' END) v (value)
), forms AS (
    SELECT oid, n, form FROM arguments, LATERAL (
        SELECT format('%L::%s', value, other) FROM unnest(CASE
            WHEN is_sketch THEN ARRAY[type, type || '_domain']
            WHEN value ~ '^\{' THEN '{smallint[],integer[],bigint[],numeric[],real[],float8[]}'
            ELSE '{smallint,integer,bigint,numeric,real,float8,text,varchar,integer_domain,
                   bigint_domain,float8_domain,text_domain}' END) other
        UNION ALL SELECT unnest(ARRAY[quote_literal(value), 'NULL', '$' || value || '$'])
        UNION ALL SELECT unnest(ARRAY[value, '$=' || value || '$']) WHERE value ~ '^[0-9.]+$'
        UNION ALL SELECT format('$=%s::%s$', value, other)
        FROM unnest('{smallint,bigint,float8}'::text[]) other WHERE value ~ '^[0-9]+$') f (form)
)
-- The other arguments are all typed, all literals, or all parameters. $x$ is a parameter set to x.
SELECT DISTINCT format('%s(%s)', proname, (
    SELECT string_agg(CASE WHEN a.n = forms.n THEN form ELSE format(others, value, type) END, ', ' ORDER BY a.n)
    FROM arguments a WHERE a.oid = forms.oid)) AS call
FROM functions JOIN forms USING (oid), unnest(ARRAY['%L::%s', '%L', '$%s$']) others
UNION
SELECT format(pattern, format('%L::%s', value, type), form)
FROM (SELECT DISTINCT type, value FROM arguments WHERE is_sketch) s,
    unnest(ARRAY['%s || %s', '%2$s || %1$s', '%s = %s', '%s <> %s', '%s @> %s']) pattern,
    unnest(ARRAY[format('%L::%s', value, type), quote_literal(value), '$' || value || '$', 'NULL', '7',
                 '7::bigint', '7.0', $$'7'$$, '$7$', $$'x'::text$$]) form;
