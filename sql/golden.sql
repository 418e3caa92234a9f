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
SELECT version, type, form, rows, pg_temp.outcome(format('SELECT ROW(%s) FROM (SELECT %L::%s) v (s)',
    CASE type
        WHEN 'uniq' THEN 'uniq_count(s), uniq_add(s, 1) = s'
        WHEN 'hllpp' THEN 'hllpp_count(s), hllpp_add(s, 1) = s'
        WHEN 'linear_counter' THEN 'linear_counter_count(s), linear_counter_add(s, 1) = s'
        WHEN 'bloom' THEN 'bloom_count(s), (SELECT count(*) FROM generate_series(10, '
            || rows || ') g WHERE NOT s @> g), s @> 1, s @> -1'
        WHEN 'cms' THEN 'cms_total(s), cms_count(s, 1), cms_count(s, 2)'
        WHEN 'topk' THEN $$topk_total(s),
            (SELECT string_agg(item || ':' || lower || '-' || upper, ' ') FROM topk_items(s, 2))$$
        WHEN 't_digest' THEN 'round(t_digest_count(s)), t_digest_min(s),
            round(t_digest_quantile(s, 0.5)::numeric, 2)'
        WHEN 'q_digest' THEN 'q_digest_count(s), q_digest_quantile(s, 0), q_digest_quantile(s, 0.5)'
        WHEN 'cms_range' THEN 'cms_range_count(s, 2, 9), cms_range_quantile(s, 0.5)'
    END, hex, type)) AS answers
FROM golden JOIN forms USING (type, form) ORDER BY version, type, form;

-- They still merge, and a merge with an empty sketch keeps everything.
SELECT type, form FROM golden, pg_temp.outcome(format(
    'SELECT s || s IS NOT NULL AND %2$s_info(s || %2$s_empty()) = %2$s_info(s)
     FROM (SELECT %1$L::%2$s) v (s)', hex, type)) outcome
WHERE outcome IS DISTINCT FROM 'true';
