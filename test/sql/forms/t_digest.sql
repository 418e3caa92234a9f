INSERT INTO forms VALUES
    ('t_digest', 'empty', 't_digest_agg(g)', 0),
    ('t_digest', 'single values', 't_digest_agg(g % 9)', 20),
    ('t_digest', 'centroids', 't_digest_agg(sqrt(g), 20)', 5000),
    ('t_digest', 'weighted, not all finite',
        $$t_digest_weighted_agg(coalesce(('{NaN,inf,-inf}'::float8[])[g], g), g / 8.0, 20)$$, 300);
INSERT INTO sizes VALUES
    ('t_digest', '', 'ROW(t_digest_count(s), t_digest_quantile(s, ARRAY[0, 1]))::text');
INSERT INTO questions VALUES
    ('t_digest', $$round(t_digest_count(s)), t_digest_min(s),
    round(t_digest_quantile(s, 0.5)::numeric, 2)$$);
