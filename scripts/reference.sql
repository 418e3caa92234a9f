-- Prints docs/reference.md.
SELECT $$# Reference

Every type and function, with the comment that `\df+` and `\da` show. `make reference` writes this page.

- Aggregates are in bold. All run in parallel and as window functions, and skip NULL values. A sketch
  aggregate over no rows gives an empty sketch, which merges with any other.
- A function that reads a sketch returns NULL if an argument is NULL.
- A `value` can be of any type that has an equality; the quantile types take numbers. An untyped
  literal or parameter needs no cast.
- Parameters are `float8`, so `1e6` and `1000000` both do. [Limits](limits.md) gives their ranges.
- Each type has `a || b` for its union, `=` and `<>` on its bytes, text and binary I/O, and casts to
  and from `bytea`. `f @> value` is `bloom_contains`. `uniq(p)` and `hllpp(p)` are column types.
- The one setting is [`pds.enable_batch_scan`](batch-scan.md).$$;

WITH sections (n, name, heading) AS (
    SELECT n, name, format(E'## %s\n\n%s.', name,
                           regexp_replace(obj_description(name::regtype, 'pg_type'), '^a', 'A'))
    FROM unnest('{uniq,hllpp,linear_counter,bloom,cms,topk,t_digest,q_digest,cms_range}'::text[])
        WITH ORDINALITY t(name, n)
    UNION ALL VALUES (0, 'approx', '## One call'), (10, '', '## Shards')
), functions AS (
    SELECT p.oid, proname, prokind, pronargs,
           (SELECT n FROM sections WHERE starts_with(proname, name) ORDER BY length(name) DESC LIMIT 1),
           regexp_replace(pg_get_function_arguments(p.oid), ', OUT .*', '') AS arguments,
           coalesce('(' || replace(substring(pg_get_function_arguments(p.oid), ', OUT (.*)'), 'OUT ', '') || ')',
                    pg_get_function_result(p.oid)) AS result,
           obj_description(p.oid, 'pg_proc') AS about
    FROM pg_proc p JOIN pg_depend d ON d.objid = p.oid AND d.classid = 'pg_proc'::regclass
    WHERE d.deptype = 'e' AND d.refobjid = (SELECT oid FROM pg_extension WHERE extname = 'pds')
      AND obj_description(p.oid, 'pg_proc') NOT LIKE 'internal%'
      AND NOT proargtypes::regtype[] && '{pds_literal,pds_weight}'
)
SELECT E'\n' || heading || E'\n\n| function | returns | what it gives |\n|---|---|---|\n' || string_agg(
    replace(replace(
        format('| %1$s`%s(%s)`%1$s | `%4$s` | %s |', CASE prokind WHEN 'a' THEN '**' ELSE '' END,
               proname, regexp_replace(arguments, ' "any"|"|::[a-z ]+(\[\])?', '', 'g'), result,
               replace(about, '|', '\|')),
        'double precision', 'float8'), ' DEFAULT ', ' = '),
    E'\n' ORDER BY prokind, proname, pronargs, arguments)
FROM sections JOIN functions USING (n)
GROUP BY n, heading ORDER BY n;
