INSERT INTO forms VALUES
    ('topk', 'empty', 'topk_agg(g)', 0),
    ('topk', 'exact', 'topk_agg(g % 9)', 20),
    ('topk', 'purged', 'topk_weighted_agg(g, 1000000 / g / g, 10)', 500),
    ('topk', 'scaled', 'topk_scale(topk_agg(g % 9, 5), 0.3)', 20);
INSERT INTO sizes VALUES
    ('topk', '', 'ARRAY(SELECT i::text FROM topk_items(s, 1000) i)');
INSERT INTO questions VALUES
    ('topk', $$topk_total(s),
    (SELECT string_agg(item || ':' || lower || '-' || upper, ' ') FROM topk_items(s, 2))$$);
