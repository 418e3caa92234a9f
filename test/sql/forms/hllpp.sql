INSERT INTO forms VALUES
    ('hllpp', 'empty', 'hllpp_agg(g)', 0),
    ('hllpp', 'keys', 'hllpp_agg(g)', 20),
    ('hllpp', 'listed', 'hllpp_agg(g, 10)', 300),
    ('hllpp', 'packed', 'hllpp_agg(g, 7)', 5000),
    ('hllpp', 'postgresql-hll keys', $$hllpp_agg(g, 11, 'postgresql-hll')$$, 10),
    ('hllpp', 'postgresql-hll listed', $$hllpp_agg(g, 9, 'postgresql-hll')$$, 60),
    ('hllpp', 'postgresql-hll packed', $$hllpp_agg(g, 7, 'postgresql-hll')$$, 5000),
    ('hllpp', 'redis keys', $$hllpp_agg(g, 14, 'redis')$$, 20),
    ('hllpp', 'redis packed', $$hllpp_agg(g, 14, 'redis')$$, 20000),
    ('hllpp', 'datasketches coupons', $$hllpp_agg(g, 12, 'datasketches')$$, 20),
    ('hllpp', 'datasketches packed', $$hllpp_agg(g, 7, 'datasketches')$$, 5000);
INSERT INTO sizes VALUES
    ('hllpp', '', 's'),
    ('hllpp', '6', 's');
INSERT INTO questions VALUES
    ('hllpp', $$hllpp_count(s), hllpp_add(s, 1) = s$$);
INSERT INTO examples VALUES ('^hllpp_count', 'estimator', $$'loglog'$$);
