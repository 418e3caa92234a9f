-- A small input agrees with the exact aggregates.
CREATE TEMP TABLE small AS SELECT i * i % 1009 - 500 AS x FROM generate_series(1, 3000) i;
SELECT q_digest_quantile(q_digest_agg(x), qs) = percentile_disc(qs) WITHIN GROUP (ORDER BY x::bigint) AS quantiles
FROM small, (SELECT array_agg(i / 100::float8) AS qs FROM generate_series(0, 100) i) q GROUP BY qs;
SELECT bool_and(q_digest_cdf(s, x) = share) AS cdf
FROM (SELECT x, cume_dist() OVER (ORDER BY x) AS share FROM small) shares,
     (SELECT q_digest_agg(x) AS s FROM small) digest;

-- Every reader, at the ends of bigint
SELECT q_digest_add_all(NULL, '{9223372036854775807,-1,0,-9223372036854775808}'::bigint[]) AS s \gset
SELECT q_digest_count(s), q_digest_quantile(s, ARRAY[0, 0.5, NULL, 1]), q_digest_quantile(s, '0.75'),
       q_digest_cdf(s, -1), q_digest_cdf(s, '0'), q_digest_cdf(s, ARRAY[-2, 2])
FROM CAST(:'s' AS q_digest) s;
SELECT q_digest_info(:'s');
SELECT q_digest_count(s), q_digest_quantile(s, 0.5), q_digest_quantile(s, ARRAY[0.5]), q_digest_cdf(s, 1)
FROM q_digest_empty() s;

-- The bound holds for values of every magnitude, through two rounds of merging stored digests.
CREATE TEMP TABLE wide AS
SELECT i % 60 AS part, hashint8extended(i, 0) >> (i / 1000) AS x FROM generate_series(0, 63999) i;
CREATE TEMP TABLE merged AS
SELECT q_digest_union_agg(s) AS s FROM (
    SELECT q_digest_union_agg(s) AS s
    FROM (SELECT part, q_digest_agg(x, 0.1) AS s FROM wide GROUP BY part) parts
    GROUP BY part % 7) groups;
SELECT max(abs(q_digest_cdf(s, x) - share)) <= 0.1 AS cdf
FROM merged, (SELECT x, cume_dist() OVER (ORDER BY x) AS share FROM wide) shares;
SELECT bool_and(q BETWEEN below - 0.1 AND through + 0.1) AS quantiles
FROM merged, generate_series(0, 1, 0.05) q, q_digest_quantile(s, q) answer,
     LATERAL (SELECT avg((x < answer)::int) AS below, avg((x <= answer)::int) AS through FROM wide) ranks;
SELECT (info ->> 'nodes')::int <= 3 * 320 AS few_nodes, (info ->> 'rank_error')::float8 <= 0.1 AS bounded,
       info -> 'exact' AS exact
FROM merged, q_digest_info(s) info;

-- Different epsilons merge at the larger.
SELECT q_digest_info(s || :'s'::q_digest) -> 'epsilon' AS epsilon FROM merged;

-- Weights
SELECT q_digest_weighted_agg(i, i % 4) =
       (SELECT q_digest_agg(i) FROM generate_series(1, 50) i, generate_series(1, i % 4)) AS as_repeats
FROM generate_series(1, 50) i;
SELECT q_digest_add(:'s', 99, 0) = :'s' AS zero_adds_nothing;
SELECT q_digest_add(:'s', 99, -1);
SELECT q_digest_add(:'s', 99, 9223372036854775807);

-- Refusals
SELECT q_digest_agg(1.5);
SELECT q_digest_agg(1::float8);
SELECT q_digest_agg(1, 5);
SELECT q_digest_quantile(:'s', 50);
SELECT q_digest_cdf(:'s', '{1,2}');
