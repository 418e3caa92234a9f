INSERT INTO forms VALUES
    ('cms', 'empty', 'cms_agg(g)', 0),
    ('cms', 'few counters', 'cms_agg(g % 9)', 20),
    ('cms', 'table', 'cms_weighted_agg(g, 1000000 / g, 0.05, 0.1)', 1000),
    ('cms', 'scaled', 'cms_scale(cms_agg(g % 9), 0.3)', 20);
INSERT INTO sizes VALUES
    ('cms', '0.01, 0.01', 's');
INSERT INTO questions VALUES
    ('cms', $$cms_total(s), cms_count(s, 1), cms_count(s, 2)$$);
INSERT INTO examples VALUES ('^cms_count', 'estimator', $$'mean_min'$$);
