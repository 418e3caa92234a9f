# Hypertables, with chunks that are plain, compressed, and compressed with later rows beside.
use strict;
use warnings;
use Servers;
use Test::More;

my $node = start_server('main');
plan skip_all => 'TimescaleDB is not installed'
  unless sql($node, q{SELECT count(*) FROM pg_available_extensions WHERE name = 'timescaledb'});

$node->append_conf('postgresql.conf', qq{
shared_preload_libraries = timescaledb
timescaledb.max_background_workers = 0
parallel_setup_cost = 0
min_parallel_table_scan_size = 0
});
$node->restart;
sql($node, q{
    CREATE EXTENSION timescaledb;
    CREATE EXTENSION pds;
    CREATE TABLE plain AS SELECT timestamptz '2024-01-01' + i * interval '1 min' AS t, i % 200 AS u
    FROM generate_series(1, 50000) i;
    CREATE TABLE h (t timestamptz NOT NULL, u int);
    SELECT create_hypertable('h', 't');
    ALTER TABLE h SET (timescaledb.compress);
    INSERT INTO h SELECT * FROM plain;
    ANALYZE;
});

# Up to 256 values, the count is exact.
sub compare {
    my ($stage) = @_;
    for my $workers (0, 2) {
        for my $query (
            'SELECT %s, count(*) FROM %s',
            q{SELECT %s, count(*) FROM %s WHERE t > now() - interval '900 years' AND u < 90},
            'SELECT t::date, %s, sum(u) FROM %s GROUP BY 1 ORDER BY 1')
        {
            is( sql($node, "SET max_parallel_workers_per_gather = $workers;"
                      . sprintf($query, 'approx_distinct(u)', 'h')),
                sql($node, sprintf($query, 'count(DISTINCT u)', 'plain')),
                "$stage, $workers workers: $query");
        }
    }
    is( sql($node, q{
            SELECT count(*), max(users) FROM (
                SELECT time_bucket_gapfill('1 day', t), approx_distinct(u) AS users FROM h
                WHERE t >= '2023-12-01' AND t < '2024-03-01' GROUP BY 1) q}),
        '91|200', "$stage: gaps are filled");
    return;
}

compare('no chunk compressed');
sql($node, q{SELECT compress_chunk(c) FROM show_chunks('h') c LIMIT 2});
compare('two chunks compressed');
sql($node, q{SELECT compress_chunk(c, if_not_compressed => true) FROM show_chunks('h') c});
compare('all compressed');
sql($node, "INSERT INTO $_ SELECT t, u FROM plain WHERE u = 7") for qw(h plain);
compare('rows added since');

done_testing();
