INSERT INTO forms VALUES
    ('bloom', 'empty', 'bloom_agg(g)', 0),
    ('bloom', 'hashes', 'bloom_agg(g, 1000)', 10),
    ('bloom', 'blocks', 'bloom_agg(g, 200)', 200),
    ('bloom', 'several blocks a key', 'bloom_agg(g, 50, 1e-8)', 50),
    ('bloom', 'toasted blocks', 'bloom_agg(g, 3000)', 3000),
    ('bloom', 'self-sizing', 'bloom_agg(g)', 200),
    ('bloom', 'toasted layers', 'bloom_agg(g) FILTER (WHERE g > 9) || bloom_agg(g % 9)', 2000);
INSERT INTO sizes VALUES
    ('bloom', '500, 0.01', 's'),
    ('bloom', '', '(SELECT count(*) FROM generate_series(0, 499) i WHERE bloom_contains(s, i))');
INSERT INTO questions VALUES
    ('bloom', $$bloom_count(s), (SELECT count(*) FROM generate_series(10, rows) g WHERE NOT s @> g),
    s @> 1, s @> -1$$);
