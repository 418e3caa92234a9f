-- Prints docs/reference.md.
SELECT $$# Reference

Every type and function. `make reference` writes this page from the comments that `\df+` and `\da` show.

- Aggregates are in bold. All run in parallel and as window functions, and skip NULL values.
- A function that reads a sketch returns NULL if an argument is NULL.
- A `value` can be of any type that has an equality, and an untyped literal needs no cast. Quantile
  types take numbers. The one-call percentiles, `t_digest` and `dd_sketch` also take
  [times and money](quantiles.md), and the former then return that type.
- `pds_option` and `pds_literal` are [helper types](clients.md#the-helper-types), which a caller never names.
- Parameters are `float8`, so `1e6` and `1000000` both do. [Limits](limits.md) gives their ranges.
- Each type has `a || b` for its union, comparisons of its bytes, text and binary I/O, and casts to
  and from `bytea`. `f @> value` is `bloom_contains`, and `theta` has `a & b` and `a - b`. `uniq(p)` and
  `hllpp(p)` are column types.
- The settings are [`pds.enable_batch_scan`](batch-scan.md) and [`pds.enable_pushdown`](shards.md).$$;

WITH members AS (
    SELECT p.*, obj_description(p.oid, 'pg_proc') AS about
    FROM pg_proc p JOIN pg_depend d ON d.objid = p.oid AND d.classid = 'pg_proc'::regclass
    WHERE d.deptype = 'e' AND d.refobjid = (SELECT oid FROM pg_extension WHERE extname = 'pds')
      AND NOT proargtypes::regtype[] && '{pds_literal,pds_weight,interval,timestamp,timestamptz,date,time,money}'
), types AS (
    SELECT prorettype::regtype::text AS name, obj_description(prorettype, 'pg_type') AS about
    FROM members WHERE proname ~ '_union_agg$'
), sections (name, heading) AS (
    SELECT name, format(E'## %s\n\n%s.', name, regexp_replace(about, '^a', 'A')) FROM types
    UNION ALL VALUES ('', '## One call'), ('T', '## Every type T'), ('~', '## Shards')
), functions AS (
    SELECT coalesce((SELECT max(name) FROM types WHERE starts_with(proname, name || '_')),
                    CASE WHEN proname ~ '^approx' THEN '' ELSE '~' END) AS name,
           prokind, pronargs, proname::text, about,
           regexp_replace(pg_get_function_arguments(oid), ', OUT .*| "any"|"|::[a-z ]+(\[\])?', '', 'g') AS arguments,
           coalesce('(' || replace(substring(pg_get_function_arguments(oid), ', OUT (.*)'), 'OUT ', '') || ')',
                    pg_get_function_result(oid)) AS result
    FROM members WHERE about NOT LIKE 'internal%'
), general AS (
    -- What all types have alike stands once.
    SELECT DISTINCT CASE WHEN shared THEN 'T' ELSE name END AS name, prokind, pronargs, about,
           CASE WHEN shared THEN any_call ELSE call END COLLATE "C" AS call,
           CASE WHEN shared THEN any_result ELSE result END AS result
    FROM (SELECT *, count(*) OVER (PARTITION BY any_call, any_result, about) = (SELECT count(*) FROM types) AS shared
          FROM functions, format('%s(%s', proname, arguments) call, regexp_replace(call, '\m' || name, 'T', 'g') any_call,
               regexp_replace(result, '^' || name || '$', 'T') any_result) f
), chains AS (
    -- So do overloads that only add arguments, each with the words that its comment adds.
    SELECT g.*, min(shorter.call) AS head, max(shorter.call) FILTER (WHERE shorter.call <> g.call) AS parent
    FROM general g JOIN general shorter ON shorter.result = g.result AND (g.call = shorter.call OR
        starts_with(g.call, regexp_replace(shorter.call, '([^(])$', '\1,')))
    GROUP BY 1, 2, 3, 4, 5, 6
), parts AS (
    SELECT c.*, CASE WHEN c.parent IS NULL THEN c.call ELSE ' [' || substr(c.call, length(c.parent) + 1) END AS piece,
           CASE WHEN c.parent IS NOT NULL AND starts_with(c.about, clause)
                THEN ltrim(substr(c.about, length(clause) + 1), ', ') ELSE c.about END AS words
    FROM chains c JOIN chains h ON h.call = c.head, substring(h.about, '[^,;]*') clause
), lines AS (
    SELECT name, prokind, head, result,
           replace(string_agg(piece, '' ORDER BY pronargs), '( [', '([') || repeat(']', count(parent)::int) || ')' AS call,
           string_agg(CASE WHEN parent IS NULL THEN words WHEN is_new AND words <> '' THEN
               format('`%s`: %s', substring(piece, '\w+'), words) END, '. ' ORDER BY pronargs) AS about
    FROM (SELECT *, row_number() OVER (PARTITION BY name, words ORDER BY prokind, call) = 1 AS is_new
          FROM parts) p
    GROUP BY 1, 2, 3, 4
)
SELECT E'\n' || heading || E'\n\n| function | returns | what it gives |\n|---|---|---|\n' || string_agg(
    replace(replace(
        format('| %1$s`%s`%1$s | `%3$s` | %s |', CASE prokind WHEN 'a' THEN '**' ELSE '' END,
               call, result, replace(about, '|', '\|')),
        'double precision', 'float8'), ' DEFAULT ', ' = '),
    E'\n' ORDER BY prokind, head)
FROM sections JOIN lines USING (name)
GROUP BY name, heading ORDER BY name COLLATE "C";
