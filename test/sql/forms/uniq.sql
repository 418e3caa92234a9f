INSERT INTO forms VALUES
    ('uniq', 'typed', 'uniq_typed(uniq_agg(g), NULL::bigint)', 0),
    ('uniq', 'a class with notes', 'uniq_agg(g::real)', 20),
    ('uniq', 'empty', 'uniq_agg(g)', 0),
    ('uniq', 'tokens', 'uniq_agg(g)', 20),
    ('uniq', 'matrix', 'uniq_agg(g, 8)', 5000),
    ('uniq', 'toasted', 'uniq_agg(g)', 20000);
INSERT INTO sizes VALUES
    ('uniq', '', 's'),
    ('uniq', '5', 's');
INSERT INTO questions VALUES
    ('uniq', $$uniq_count(s), uniq_add(s, 1) = s$$);
