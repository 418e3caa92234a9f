INSERT INTO forms VALUES
    ('theta', 'empty', 'theta_agg(g)', 0),
    ('theta', 'exact', 'theta_agg(g)', 20),
    ('theta', 'sampled', 'theta_agg(g, 5)', 5000),
    ('theta', 'no entries', 'theta_agg(g, 5) & theta_agg(-g, 5)', 5000),
    ('theta', 'datasketches exact', $$theta_agg(g, 12, 'datasketches')$$, 10),
    ('theta', 'datasketches sampled', $$theta_agg(g, 4, 'datasketches')$$, 5000);
INSERT INTO sizes VALUES
    ('theta', '', 's'),
    ('theta', '6', 's'),
    ('theta', $$7, 'datasketches'$$, 's');
INSERT INTO questions VALUES
    ('theta', $$theta_count(s), theta_add(s, 1) = s, s & s = s$$);
