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
        max_wal_senders = 5\nwal_level = logical\ncitus.enable_statistics_collection = off")
} qw(coordinator worker1 worker2);

sub sql { return $node->safe_psql('postgres', shift); }

# The output of a query, followed by its notices.
sub told
{
    my ($status, $out, $err) = $node->psql('postgres', shift);
    return "$out$err";
}

# What the first worker logs while the coordinator runs SQL.
sub sent
{
    my $offset = -s $workers[0]->logfile;
    sql(shift);
    return slurp_file($workers[0]->logfile, $offset);
}

for ($node, @workers)
{
    $_->append_conf('postgresql.conf', "citus.local_hostname = '" . $_->host . "'");
    $_->reload;
    $_->safe_psql('postgres', 'CREATE EXTENSION citus');
}
note 'Citus ', sql('SHOW citus.version');
sql(sprintf "SELECT citus_set_coordinator_host('%s', %d)", $node->host, $node->port);
sql(sprintf "SELECT citus_add_node('%s', %d)", $_->host, $_->port) for @workers;
sql(qq{CREATE EXTENSION pds; CREATE ROLE reader LOGIN;
    CREATE TABLE whole ($COLUMNS); INSERT INTO whole $ROWS;
    CREATE TABLE events ($COLUMNS); SELECT create_distributed_table('events', 'id', shard_count => 8);
    INSERT INTO events TABLE whole});

# Plain SQL
my $local = sql('SELECT uniq_agg(amount) FROM whole');
is(sql('SELECT uniq_agg(amount) FROM events'), $local, 'a plain aggregate is right');
like(sql('EXPLAIN (VERBOSE) SELECT uniq_agg(amount) FROM events'),
    qr/Query: SELECT amount AS \w+ FROM/, '... but Citus fetches the rows for it');
like(sql('EXPLAIN (VERBOSE) SELECT id, uniq_agg(amount) FROM events GROUP BY id'),
    qr/Query: SELECT id, public\.uniq_agg\(amount\)/, '... unless grouped by the distribution column');
like(sql('EXPLAIN (VERBOSE) SELECT uniq_agg(amount) FROM events WHERE id = 7'),
    qr/Query: SELECT public\.uniq_agg\(amount\)/, '... or confined to one of its values');

# The call
check_types($node, sub {
    my ($type, $arguments, $call) = @_;
    like(sent("SELECT FROM $call"),
        qr/${type}_union_agg\(sketch\).*${type}_agg\(amount, [^)]*\) FROM public\.events_\d+/,
        "$type: a worker builds and merges");
});
check_groups($node);
check_filters($node);

my $call = q{pds_shard_agg(NULL::uniq, 'events', 'amount')};
my $one_connection = "SET citus.max_adaptive_executor_pool_size = 1; SELECT sketch FROM $call";
is(sql($one_connection), $local, 'with one connection to each worker');
is(scalar(() = sent($one_connection) =~ /json_agg/g), 1, '... its four shards make one reply');

sql(q{CREATE TABLE "Daily %s" (id int, day date, users uniq) PARTITION BY RANGE (day);
    CREATE TABLE daily_all PARTITION OF "Daily %s" DEFAULT;
    SELECT create_distributed_table('"Daily %s"', 'id', colocate_with => 'events');
    INSERT INTO "Daily %s" SELECT id, day, uniq_agg(amount) FROM events GROUP BY id, day});
my $merge = q{SELECT sketch FROM pds_shard_agg(NULL::uniq, '"Daily %s"', 'users')};
is(told($merge), $local, 'a partitioned, distributed rollup is merged');
like(sent($merge), qr/uniq_union_agg\(users\) FROM public\."Daily %s_\d+"/, '... on the workers');

sql(q{CREATE TABLE small (id int PRIMARY KEY); SELECT create_reference_table('small');
    INSERT INTO small SELECT generate_series(1, 20);
    CREATE TABLE child (id int); SELECT create_distributed_table('child', 'id', shard_count => 2);
    ALTER TABLE child ADD FOREIGN KEY (id) REFERENCES small ON DELETE CASCADE;
    INSERT INTO child TABLE small});
is(told(q{SELECT uniq_count(sketch) FROM pds_shard_agg(NULL::uniq, 'small', 'id')}),
    20, 'a reference table');

like(told(qq{BEGIN; DELETE FROM events WHERE id > 50; SELECT uniq_count(sketch) FROM $call; ROLLBACK}),
    qr/^50\D.*NOTICE.*Commit first/s, "the transaction's own changes count");
like(told(q{BEGIN; DELETE FROM small WHERE id > 5;
        SELECT uniq_count(sketch) FROM pds_shard_agg(NULL::uniq, 'child', 'id'); ROLLBACK}),
    qr/^5\D/, '... also those that a foreign key made');
is(told(qq{BEGIN; INSERT INTO "Daily %s" SELECT 0, '2026-02-01', sketch FROM $call;
        SELECT users FROM "Daily %s" WHERE id = 0; ROLLBACK}),
    $local, 'the result can go into another distributed table');

# The figures in docs/shards.md.
sql(q{CREATE TABLE big (id bigint); SELECT create_distributed_table('big', 'id', shard_count => 8);
    INSERT INTO big SELECT generate_series(1, 1000000)});
my ($rows) = sql('EXPLAIN (ANALYZE) SELECT uniq_agg(id) FROM big') =~ /received from nodes: (.*)/;
my ($replies) = sql(q{SELECT pds_shard_query(NULL::uniq, 'big', 'id')}) =~ /FROM (\S*pds_shard_citus.*) reply/;
my $bytes = sql("SELECT sum(octet_length(reply::text)) FROM $replies reply");
note "a million rows: plain SQL receives $rows, the call $bytes bytes, and counts ",
  sql(q{SELECT uniq_count(sketch) FROM pds_shard_agg(NULL::uniq, 'big', 'id')});
cmp_ok($bytes, '<', 8 * 2 * 5300, 'a shard costs no more than a full sketch in hex');

my $as_reader = 'SET ROLE reader;';
fails($node, "$as_reader SELECT FROM $call", 'permission denied', 'it needs SELECT on the table');
sql('GRANT SELECT ON events TO reader');
is(told("$as_reader SELECT sketch FROM $call"), $local, '... and no more');
sql('ALTER TABLE events ENABLE ROW LEVEL SECURITY; CREATE POLICY few ON events USING (id <= 30)');
like(told("$as_reader SELECT uniq_count(sketch) FROM $call"),
    qr/^30\D.*row-level security/s, 'row-level security holds');

sql('CREATE SCHEMA "My Tools"; ALTER EXTENSION pds SET SCHEMA "My Tools"');
my $moved = q{SELECT sketch FROM "My Tools".pds_shard_agg(NULL::"My Tools".uniq, 'events', 'amount'};
is(told("$moved)"), $local, 'it works after SET SCHEMA, off the search path');
fails($node, "$moved, parameters => '{99}')", 'could not sketch .*precision',
    "a worker's error reaches the caller");

$workers[1]->stop('immediate');
fails($node, "$moved)", 'could not sketch public.events on worker',
    'a dead worker is an error, not a low count');

done_testing();
