INSERT INTO forms VALUES
    ('q_digest', 'empty', 'q_digest_agg(g)', 0),
    ('q_digest', 'leaves', 'q_digest_agg(g % 9 - 4)', 20),
    ('q_digest', 'compressed', 'q_digest_agg(g * g, 0.4)', 5000);
INSERT INTO sizes VALUES
    ('q_digest', '0.0001', 'ROW(q_digest_count(s), q_digest_quantile(s, ARRAY[0.1, 0.5]))::text');
INSERT INTO questions VALUES
    ('q_digest', $$q_digest_count(s), q_digest_quantile(s, 0), q_digest_quantile(s, 0.5)$$);
