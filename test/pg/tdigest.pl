# t_digest beside the real tdigest extension: the rank error in no more bytes, and the same answers
# from the functions that docs/coming-from.md pairs, and from its imported digests.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('tdigest');
$node->init;
# Without workers the rows arrive in one order, so that every run gives the same figures.
$node->append_conf('postgresql.conf', 'max_parallel_workers_per_gather = 0');
$node->start;

sub sql { return $node->safe_psql('postgres', $_[0]); }

plan skip_all => 'the tdigest extension is not installed'
  unless sql(q{SELECT count(*) FROM pg_available_extensions WHERE name = 'tdigest'});
sql('CREATE EXTENSION pds; CREATE EXTENSION tdigest');

my $rows = 365 * 1000;
my $normal = 'sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random())';
my %inputs = (
    latencies => "SELECT 50 * exp($normal) FROM generate_series(1, $rows)",
    sorted => "SELECT 50 * exp($normal) FROM generate_series(1, $rows) ORDER BY 1",
    clustered => "SELECT 1000 * floor(7 * random()) + $normal FROM generate_series(1, $rows)",
    repeated => "SELECT round(50 * exp($normal)) FROM generate_series(1, $rows)");

sql(q{
    CREATE TABLE qs AS
    SELECT 'middle' AS zone, i / 1000::float8 AS q FROM generate_series(10, 990) i
    UNION ALL
    SELECT 'tails', abs(side - i / 10000::float8) FROM generate_series(1, 99) i, generate_series(0, 1) side
});

# The mean rank error in parts per million, in the middle and in the tails. `quantiles` reads s at an array.
sub errors {
    my ($table, $quantiles) = @_;
    return split /\n/, sql(qq{
        WITH answers AS MATERIALIZED (
            SELECT zone, unnest(list) AS q, unnest((SELECT $quantiles(s, list) FROM $table)) AS answer
            FROM (SELECT zone, array_agg(q ORDER BY q) AS list FROM qs GROUP BY zone) lists)
        SELECT round(1e6 * avg(greatest(0, below - q, q - through)))
        FROM answers, LATERAL (
            SELECT coalesce((SELECT share FROM ranks WHERE x < answer ORDER BY x DESC LIMIT 1), 0) AS below,
                   coalesce((SELECT share FROM ranks WHERE x <= answer ORDER BY x DESC LIMIT 1), 0) AS through
            OFFSET 0) exact
        GROUP BY zone ORDER BY zone
    });
}

# Merges a digest for each day into a table, and returns its bytes.
sub roll_up {
    my ($table, $build, $merge) = @_;
    return sql(qq{
        DROP TABLE IF EXISTS $table;
        CREATE TABLE $table AS SELECT $merge(s) AS s
        FROM (SELECT $build AS s FROM data GROUP BY day ORDER BY day) days;
        SELECT pg_column_size(s) FROM $table
    });
}

for my $name (sort keys %inputs) {
    sql(qq{
        DROP TABLE IF EXISTS data, ranks;
        SELECT setseed(0.25);
        CREATE UNLOGGED TABLE data AS SELECT (row_number() OVER () - 1) / 1000 AS day, x FROM ($inputs{$name}) v (x);
        CREATE UNLOGGED TABLE ranks AS
        SELECT x, (sum(count(*)) OVER (ORDER BY x))::float8 / $rows AS share FROM data GROUP BY x;
        CREATE INDEX ON ranks (x);
        ANALYZE
    });
    my $our_bytes = roll_up('ours', 't_digest_agg(x)', 't_digest_union_agg');

    # The peer's compression is raised until it takes at least as many bytes.
    my ($compression, $their_bytes) = (int($our_bytes / 8), 0);
    while (($their_bytes = roll_up('theirs', "tdigest(x, $compression)", 'tdigest')) < $our_bytes) {
        $compression = int($compression * $our_bytes / $their_bytes * 1.03) + 1;
    }

    my @ours = errors('ours', 't_digest_quantile');
    my @theirs = errors('theirs', 'tdigest_percentile');
    cmp_ok($ours[0], '<=', $theirs[0], "$name: $ours[0] ppm in the middle against $theirs[0]");
    cmp_ok($ours[1], '<=', $theirs[1], "$name: $ours[1] ppm in the tails against $theirs[1]");

    # An import keeps the centroids, and reads them no worse than their owner does.
    sql('CREATE VIEW imported AS SELECT t_digest_from_tdigest(tdigest_send(s)) AS s FROM theirs');
    is(sql('SELECT t_digest_count(s) FROM imported'), $rows, "$name: the import counts all rows");
    my ($imported) = errors('imported', 't_digest_quantile');
    cmp_ok($imported, '<=', 1.1 * $theirs[0], "$name: $imported ppm in the middle of the import");
    sql('DROP VIEW imported');
    note "$name: $our_bytes bytes against $their_bytes, at its compression of $compression";
}

my @pairs = (
    [ 'tdigest_percentile(x, 100, 0.9)', 'approx_percentile(x, 0.9)' ],
    [ 'tdigest_percentile(x, day + 1, 100, 0.9)', 't_digest_quantile(t_digest_weighted_agg(x, day + 1), 0.9)' ],
    [ 'tdigest_percentile_of(x, 100, 60)', 't_digest_cdf(t_digest_agg(x), 60)' ],
    [ 'tdigest_count(tdigest(x, 100))', 't_digest_count(t_digest_agg(x))' ],
    [ 'tdigest_avg(x, 100, 0.1, 0.9)', 't_digest_trimmed_mean(t_digest_agg(x), 0.1, 0.9)' ],
    [ 'tdigest_sum(x, 100, 0.1, 0.9)',
      't_digest_trimmed_mean(t_digest_agg(x), 0.1, 0.9) * t_digest_count(t_digest_agg(x)) * (0.9 - 0.1)' ]);
for my $pair (@pairs) {
    my ($theirs, $ours) = @$pair;
    cmp_ok(sql("SELECT abs($theirs / ($ours) - 1) FROM data"), '<', 0.03, "within 3% of $theirs");
}

$node->stop;
done_testing();
