INSERT INTO forms VALUES
    ('dd_sketch', 'empty', 'dd_sketch_agg(g)', 0),
    ('dd_sketch', 'both signs', 'dd_sketch_agg(g % 9 - 3)', 20),
    ('dd_sketch', 'many values', 'dd_sketch_agg(sqrt(g), 0.05)', 5000),
    ('dd_sketch', 'durations', $$dd_sketch_agg(g * interval '1 ms', 0.1)$$, 100),
    ('dd_sketch', 'subtracted', 'dd_sketch_subtract(dd_sketch_agg(g, 0.1), dd_sketch_add(NULL, 1))', 30),
    ('dd_sketch', 'weighted, not all finite',
        $$dd_sketch_weighted_agg(coalesce(('{NaN,inf,-inf}'::float8[])[g], g), g, 0.1)$$, 300);
INSERT INTO sizes VALUES
    ('dd_sketch', '0.02', 's');
INSERT INTO questions VALUES
    ('dd_sketch', $$dd_sketch_count(s), round(dd_sketch_min(s)::numeric, 3),
    round(dd_sketch_quantile(s, 0.5)::numeric, 3)$$);
