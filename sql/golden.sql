-- Sketches as a release stored them. Every later release must open them and answer the same, so
-- no line of test/sql/golden.tsv may ever change.
\set ECHO none
\i test/sql/forms.sql
\set ECHO all

CREATE TEMP TABLE golden (version integer, type text, form text, hex text);
\copy golden FROM 'test/sql/golden.tsv'

-- Each form that today's release writes is among them, byte for byte.
SELECT type, form FROM forms
WHERE (type, encode(bytes, 'hex')) NOT IN (SELECT type, hex FROM golden);

-- All hold integers from 1 up, as many as `rows` says, unless `build` says otherwise.
SELECT version, type, form, rows, pg_temp.outcome(format(
    'SELECT ROW(%s) FROM (SELECT %L::%s, %s) v (s, rows)', question, hex, type, rows)) AS answers
FROM golden JOIN forms USING (type, form) JOIN questions USING (type) ORDER BY version, type, form;

-- They still merge, and a merge with an empty sketch keeps everything.
SELECT type, form FROM golden, pg_temp.outcome(format(
    'SELECT s || s IS NOT NULL AND %2$s_info(s || %2$s_empty()) = %2$s_info(s)
     FROM (SELECT %1$L::%2$s) v (s)', hex, type)) outcome
WHERE outcome IS DISTINCT FROM 'true';
