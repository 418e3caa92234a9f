# Citus: a coordinator and two workers. Debian has no Citus package, so this often skips.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

use Servers;
use Shards;

my ($shared) = run_command([ 'pg_config', '--sharedir' ]);
plan skip_all => 'Citus is not installed' if !-e "$shared/extension/citus.control";

my ($node, @workers) = map {
    start_server("citus_$_", settings => "shared_preload_libraries = 'citus'\nmax_connections = 50
        max_wal_senders = 5\nwal_level = logical\nlog_statement = none")
} qw(coordinator worker1 worker2);

sub ships { return shift =~ /Query: SELECT .*\bsum\(public\.pds_row\(/; }
sub fetches { return shift =~ /Query: SELECT (?!.*(pds_row|approx_|_agg)\()/; }

for ($node, @workers) {
    $_->append_conf('postgresql.conf', "citus.local_hostname = '" . $_->host . "'");
    $_->reload;
    sql($_, 'CREATE EXTENSION citus');
}
note 'Citus ', sql($node, 'SHOW citus.version');
sql($node, sprintf "SELECT citus_set_coordinator_host('%s', %d)", $node->host, $node->port);
sql($node, sprintf "SELECT citus_add_node('%s', %d)", $_->host, $_->port) for @workers;
offer_released($node);
sql($node, qq{CREATE EXTENSION pds VERSION '1.0.0'; CREATE ROLE reader LOGIN;
    CREATE TABLE whole ($COLUMNS); INSERT INTO whole $ROWS;
    CREATE TABLE events ($COLUMNS); SELECT create_distributed_table('events', 'id', shard_count => 4);
    INSERT INTO events TABLE whole;
    CREATE TABLE names AS SELECT generate_series(0, 99) AS n; SELECT create_reference_table('names')});

my $daily = 'SELECT day, approx_distinct(id) FROM events GROUP BY day';
my $loaded = q{LOAD 'pds'};

check_same($node, $_, \&fetches, $daily) for '', $loaded;
sql($node, 'ALTER EXTENSION pds UPDATE');
sql($node, 'CREATE TABLE stored_whole AS SELECT ' . sketch_columns($node) . q{
        FROM whole WHERE id <= 50 GROUP BY id, day;
    CREATE TABLE stored AS TABLE stored_whole; SELECT create_distributed_table('stored', 'id')});

check_aggregates($node, \&ships, aggregate_calls($node));
check_queries($node, \&ships);
check_wrapper($node);
check_random($node, sub {
    my ($table) = @_;
    return "CREATE TABLE sharded_$table AS TABLE $table;
        SELECT create_distributed_table('sharded_$table', 'id', shard_count => 3);";
}, sub { shift =~ /pds_row/ }, 'UTC');

ok(ships(sql($node, "EXPLAIN (VERBOSE) $daily")), "a connection's first query ships sketches");
like(sql($node, "EXPLAIN (ANALYZE, VERBOSE) $daily"), qr/Custom Scan \(Citus Adaptive\).* rows=24\b/,
    '... one for each shard and day');

# Citus plans these from a copy that it takes before the library can load itself.
my @nested = (
    'SELECT n % 3, approx_distinct(id) FROM events LEFT JOIN names ON n = amount GROUP BY 1',
    'SELECT approx_distinct(id) FROM events WHERE amount IN (SELECT n FROM names)',
    'SELECT max(n) FROM (SELECT approx_distinct(id) n FROM events GROUP BY day) days',
    'WITH days AS MATERIALIZED (SELECT uniq_agg(id) s FROM events GROUP BY day) '
      . 'SELECT uniq_union_agg(s) FROM days');
check_same($node, '', sub { 1 }, $_) for @nested;
check_same($node, $loaded, \&ships, @nested,
    'SELECT id % 2, uniq_agg(id, 8 + id % 2), approx_percentile(id % 2, id % 2) FROM events GROUP BY 1',
    'SELECT bloom_agg(id, (SELECT count(*) FROM names)) FROM events WHERE id < 90',
    'SELECT approx_distinct(ROW(day, amount)), approx_distinct(1), uniq_agg(\'a\') FROM events',
    'SELECT approx_distinct(id), count(DISTINCT country) FROM events');
fails($node, 'SELECT uniq_agg(id, 8 + id % 2) FROM events', 'must not vary', 'varying parameters');

# A worker that has the whole group runs the aggregate itself.
check_same($node, $loaded, sub { shift =~ /Output: .*\bapprox_distinct\(amount\)/ },
    'SELECT id, approx_distinct(amount) FROM events WHERE id < 99 GROUP BY id',
    'SELECT approx_distinct(amount) FROM events WHERE id = 7');

for my $setup ('', $loaded) {
    check_same($node, "$setup; SET pds.enable_pushdown = off", \&fetches, $_) for $daily, $nested[0];
    check_same($node, $setup, \&fetches, $_)
      for 'SELECT approx_distinct(DISTINCT id) FROM events', 'SELECT uniq_agg(id ORDER BY at) FROM events',
      'SELECT uniq_agg(id), max(ARRAY[id]) FROM events';
    check_same($node, $setup, sub { 1 },
        'SELECT uniq_agg(id), percentile_disc(0.5) WITHIN GROUP (ORDER BY amount) FROM events');
}

my @out = answers($node, '', map { my $table = $_; "PREPARE $table (float8, int) AS
    SELECT approx_percentile(amount, \$1), uniq_agg(id, \$2) FROM $table WHERE id < 4 * \$2",
        map { "EXECUTE $table ($_ / 10.0, $_ + 4)" } 1 .. 7 } qw(events whole));
is_deeply([ @out[ 0 .. 7 ] ], [ @out[ 8 .. 15 ] ], 'a prepared statement');

is(sql($node, 'BEGIN; DELETE FROM events WHERE id > 50; SELECT approx_distinct(id) FROM events'),
    50, "the transaction's own changes count");
is( sql($node, q{BEGIN; INSERT INTO stored (id, day, s_uniq)
            SELECT 0, day, uniq_agg(id) FROM events GROUP BY day;
        INSERT INTO stored (id, s_uniq) SELECT -id, uniq_agg(-id) FROM events WHERE id < 9 GROUP BY id;
        SELECT uniq_union_agg(s_uniq) FROM stored WHERE id <= 0}),
    sql($node, 'SELECT uniq_agg(i) FROM generate_series(-8, 6000) i WHERE i <> 0'),
    'the result can go into another distributed table');

# Citus has an aggregate that gives its argument to the deserial function of any other.
fails($node, q{SELECT coord_combine_agg('uniq_agg("any")'::regprocedure, '\x01', NULL::uniq)},
    "server's own plans|INTERNAL transition state", "nobody's bytes are taken for a state");

for my $libraries ('citus, pds', 'pds, citus') {
    $node->append_conf('postgresql.conf', "shared_preload_libraries = '$libraries'");
    $node->restart;
    check_same($node, '', \&ships, $daily, $nested[0]);
}

my $as_reader = 'SET ROLE reader';
fails($node, "$as_reader; $daily", 'permission denied', 'it needs SELECT on the table');
sql($node, qq{GRANT SELECT ON $_ TO reader; ALTER TABLE $_ ENABLE ROW LEVEL SECURITY;
    CREATE POLICY few ON $_ USING (amount < 30)}) for qw(events whole);
check_same($node, $as_reader, \&ships, $daily);

$workers[0]->append_conf('postgresql.conf', $OTHER_SETTINGS);
$workers[0]->restart;
check_items($node, \&ships);

sql($node, 'CREATE SCHEMA "My Tools"; ALTER EXTENSION pds SET SCHEMA "My Tools"');
my $moved = 'SELECT "My Tools".approx_distinct(id) FROM events';
check_same($node, '', sub { shift =~ /"My Tools"\.sum\(/ }, $moved);
fails($node, 'SELECT "My Tools".uniq_agg(id, 99) FROM events', 'precision',
    "a worker's error reaches the caller");
$workers[1]->stop('immediate');
fails($node, $moved, 'connection to the remote node', 'a dead worker is an error, not a low count');

done_testing();
