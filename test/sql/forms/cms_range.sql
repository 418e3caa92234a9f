INSERT INTO forms VALUES
    ('cms_range', 'empty', 'cms_range_agg(g, 16)', 0),
    ('cms_range', 'exact', 'cms_range_agg(g % 20, 5)', 50),
    ('cms_range', 'few counters', 'cms_range_agg(g, 64, 0.5, 0.3)', 3),
    ('cms_range', 'tables', 'cms_range_weighted_agg(g, g % 5, 10, 0.9, 0.5)', 1000);
INSERT INTO sizes VALUES
    ('cms_range', '12', 's');
INSERT INTO questions VALUES
    ('cms_range', $$cms_range_count(s, 2, 9), cms_range_quantile(s, 0.5)$$);
