INSERT INTO forms VALUES
    ('linear_counter', 'empty', 'linear_counter_agg(g, 1000)', 0),
    ('linear_counter', 'list', 'linear_counter_agg(g, 10000)', 20),
    ('linear_counter', 'bitmap', 'linear_counter_agg(g, 1001)', 700);
INSERT INTO sizes VALUES
    ('linear_counter', '4000', 's');
INSERT INTO questions VALUES
    ('linear_counter', $$linear_counter_count(s), linear_counter_add(s, 1) = s$$);
