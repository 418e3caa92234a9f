-- From PostgreSQL 16 on, bad input can be reported without an error. The report must be the error
-- that a cast raises. On 15, which has only that error, the two are the same call.
\set ECHO none
\i test/sql/forms.sql
\set ECHO all

-- Each gives the SQLSTATE and the message, or NULL for good input.
CREATE FUNCTION pg_temp.hard(input text, type text) RETURNS text LANGUAGE sql AS $$
    SELECT substring(pg_temp.outcome(format('SELECT %L::%s IS NULL', input, type)), '^ERROR (.*)')
$$;
CREATE FUNCTION pg_temp.soft(input text, type text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    IF current_setting('server_version_num')::integer < 160000 THEN
        RETURN pg_temp.hard(input, type);
    END IF;
    RETURN (SELECT sql_error_code || ': ' || message FROM pg_input_error_info(input, type));
END $$;

CREATE TEMP TABLE inputs AS
SELECT type, fault, input FROM forms,
    LATERAL (VALUES
        ('none', bytes::text),
        ('no digits', 'sketch'),
        ('odd digits', left(bytes::text, -1)),
        ('nothing', ''),
        ('cut short', pg_temp.unsealed(bytes)::text),
        ('a flipped bit', set_bit(bytes, 8 * length(bytes) - 1, 1 - get_bit(bytes, 8 * length(bytes) - 1))::text),
        ('a byte more', pg_temp.sealed(pg_temp.unsealed(bytes) || '\xff'::bytea)::text),
        ('a later format', pg_temp.sealed(set_byte(pg_temp.unsealed(bytes), 1, 99))::text),
        ('another type', CASE type WHEN 'uniq' THEN cms_empty()::text ELSE uniq_empty()::text END)
    ) AS f (fault, input)
WHERE form = 'empty';

SELECT fault, string_agg(DISTINCT left(soft, 5), ' ') AS codes,
    count(DISTINCT type) = (SELECT count(DISTINCT type) FROM forms) AS every_type,
    bool_and(soft IS NOT DISTINCT FROM pg_temp.hard(input, type)) AS as_a_cast
FROM inputs, pg_temp.soft(input, type) soft GROUP BY 1 ORDER BY 1;

-- Modifiers, arrays and the types of arguments.
SELECT type, pg_temp.soft(input, type)
FROM (VALUES (uniq_add(uniq_empty(10), 1)::text, 'uniq(8)'), (uniq_add(uniq_empty(10), 1)::text, 'uniq(12)'),
             (hllpp_add(hllpp_empty(10), 1)::text, 'hllpp(12)'), (uniq_empty(10)::text, 'uniq(12)'),
             ('{sketch}', 'bloom[]'), ('many', 'pds_weight'), ('any', 'pds_literal'), ('any', 'pds_option')
     ) AS t (input, type);

-- An empty sketch takes the column's precision, and keeps its class.
SELECT uniq_typed(uniq_empty(10), current_date)::uniq(12) = uniq_typed(uniq_empty(12), current_date) AS finer,
    uniq_typed(uniq_empty(10), current_date)::uniq(8) = uniq_typed(uniq_empty(8), current_date) AS coarser;

-- From 17 on, COPY can skip such rows and keep the others.
CREATE TEMP TABLE loaded (id integer, s uniq(12));
SELECT current_setting('server_version_num')::integer >= 170000 AS can_skip \gset
SELECT format($$printf '1\t%s\n2\tsketch\n3\t%s\n4\t%1$s\n'$$,
              encode(uniq_add(uniq_empty(14), 1)::bytea, 'hex'),
              encode(uniq_add(uniq_empty(10), 1)::bytea, 'hex')) AS program \gset
SET client_min_messages = warning;
\set ECHO none
\if :can_skip
COPY loaded FROM PROGRAM :'program' (ON_ERROR ignore);
\else
\set program :program ' | sed 2,3d'
COPY loaded FROM PROGRAM :'program';
\endif
\set ECHO all
SELECT id, s = uniq_add(uniq_empty(12), 1) AS folded FROM loaded;
