-- Sketches and option names as people pass them around.
\set ECHO none
\i test/sql/forms.sql
\set ECHO all

CREATE TEMP VIEW texts AS SELECT type, bytes, encode(bytes, 'hex') AS hex FROM forms;

SELECT variant, bool_and(pg_temp.outcome(format('SELECT %L::%s', pasted, type)) = '\x' || hex) AS same
FROM texts, LATERAL (VALUES
    ('as printed', '\x' || hex),
    ('spaces around', E'  \t\\x' || hex || '   '),
    ('a line from Windows', '\x' || hex || E'\r\n'),
    ('wrapped by a mailer', '\x' || regexp_replace(hex, '(.{7})', E'\\1\n  ', 'g')),
    ('a space after each byte', regexp_replace(hex, '(..)', '\1 ', 'g')),
    ('upper case', upper('\x' || hex)),
    ('no prefix', hex),
    ('the prefix 0x', '0x' || hex),
    ('escaped by COPY or JSON', '\\x' || hex),
    ('a byte order mark', U&'\FEFF' || '\x' || hex),
    ('spaces from a web page', U&'\00A0' || '\x' || hex || U&'\200B\00A0')
) AS v (variant, pasted)
GROUP BY variant ORDER BY variant;

-- What is not a sketch says why.
SELECT ''::uniq;
SELECT 'alice'::uniq;
SELECT '42'::uniq;
SELECT (uniq_empty()::text || '...')::uniq;
SELECT left(uniq_empty()::text, -1)::uniq;
SELECT left(uniq_empty()::text, -2)::uniq;
SELECT bloom_empty()::text::uniq;

-- The text does not depend on bytea_output.
SET bytea_output = escape;
SELECT bool_and(pg_temp.outcome(format('SELECT %L::%s', hex, type)) = '\x' || hex) AS same FROM texts;
RESET bytea_output;

-- Option names ignore letter case and surrounding space, and a wrong one lists the choices.
SELECT hllpp_count(s, 'LogLog') = hllpp_count(s, 'loglog') AS mixed_case,
    hllpp_count(s, E' LOGLOG\n') = hllpp_count(s, 'loglog') AS spaces,
    hllpp_count(s, 'loglog') <> hllpp_count(s) AS matters
FROM (SELECT bytes::hllpp FROM forms WHERE (type, form) = ('hllpp', 'packed')) AS f (s);
SELECT hllpp_empty(11, 'PostgreSQL_HLL') = hllpp_empty(11, 'postgresql-hll') AS same;
SELECT hllpp_count(hllpp_empty(), 'log');
SELECT hllpp_empty(14, 'rédis');
