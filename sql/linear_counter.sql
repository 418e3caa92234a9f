-- Sizing.
SELECT max_count, linear_counter_bits(max_count, 0.01) AS one_percent,
       linear_counter_bits(max_count, 0.1) AS ten_percent
FROM unnest(ARRAY[1, 100, 10000, 1000000, 1000000000]) max_count;
SELECT linear_counter_bits(0, 0.01);
SELECT linear_counter_bits(1000, 5);
SELECT linear_counter_bits(1000, 'NaN');
SELECT linear_counter_bits(1e12, 0.01);

-- Within four standard errors of the exact count, and of the formula applied in SQL.
SELECT n, abs(linear_counter_count(s) - n) <= 0.04 * n AS close,
       linear_counter_count(s) = round(-bits * ln(1 - bits_set / bits)) AS by_formula,
       std_error < 0.0105 AS as_sized
FROM unnest(ARRAY[1, 10, 1000, 100000]) n,
     LATERAL (SELECT linear_counter_agg(i % n, linear_counter_bits(100000, 0.01)) AS s
              FROM generate_series(1, 2 * n) i) built,
     jsonb_to_record(linear_counter_info(s)) AS info(bits float8, bits_set float8, std_error float8);
SELECT linear_counter_count(linear_counter_agg(i, 1000)) FROM generate_series(1, 0) i;
SELECT linear_counter_count(linear_counter_add_all(linear_counter_add(linear_counter_empty(1e6), 1),
                                                   '{1,2,NULL,3}'));

-- A few values take a few bytes, whatever the size.
SELECT length(linear_counter_agg(i, 2^31)::bytea) < 50 AS small FROM generate_series(1, 5) i;

-- Sizes merge where one divides the other.
SELECT linear_counter_agg(i, 3000) FILTER (WHERE i <= 1500) ||
       linear_counter_agg(i, 9000) FILTER (WHERE i > 500) = linear_counter_agg(i, 3000) AS folds
FROM generate_series(1, 2000) i;
SELECT linear_counter_agg(1, 3000) || linear_counter_agg(1, 4000);

-- A full bitmap can be stored and described, but not counted.
CREATE TEMP TABLE too_small AS SELECT linear_counter_agg(i, 100) s FROM generate_series(1, 10000) i;
SELECT jsonb_pretty(linear_counter_info(s)) FROM too_small;
SELECT linear_counter_count(s) FROM too_small;

SELECT linear_counter_agg(1, 0);
SELECT linear_counter_agg(1, 0.01);
SELECT linear_counter_agg(1, 1e12);
SELECT linear_counter_agg(1, NULL);
