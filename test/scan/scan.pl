# The batch scan beside other sessions: visibility, isolation, a standby and cancellation.
use strict;
use warnings;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('primary');
$node->init(allows_streaming => 1);
$node->append_conf('postgresql.conf', "autovacuum = off\nmax_parallel_workers_per_gather = 0");
$node->start;
$node->safe_psql(
    'postgres', q{
    CREATE EXTENSION pds;
    CREATE TABLE t (id int PRIMARY KEY, v bigint, pad text) WITH (fillfactor = 70);
    INSERT INTO t SELECT i, i, 'x' FROM generate_series(1, 20000) i;
    VACUUM ANALYZE t;
});

my $query = 'SELECT md5(uniq_agg(v, 20)::bytea), count(*) FROM t';
my $batch = qr/pds batch scan/;

like($node->safe_psql('postgres', "EXPLAIN $query"), $batch, 'it plans a first query');
unlike($node->safe_psql('postgres', "SET pds.enable_batch_scan = off; EXPLAIN $query"),
    $batch, 'it can be turned off before the library is loaded');

# The row count, after checking that both plans give the same sketch in this session.
sub compare
{
    my ($session, $name) = @_;
    my $ordinary = $session->query_safe("SET pds.enable_batch_scan = off; $query");
    my $plan = $session->query_safe("SET pds.enable_batch_scan = on; EXPLAIN $query");
    ok($plan =~ $batch && $session->query_safe($query) eq $ordinary, "$name: the plans agree");
    return (split /\|/, $ordinary)[1];
}

my $reader = $node->background_psql('postgres');
my $writer = $node->background_psql('postgres');
my $rows = 20000;
for my $level ('READ UNCOMMITTED', 'READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE')
{
    $reader->query_safe("BEGIN ISOLATION LEVEL $level");
    $writer->query_safe(q{
        BEGIN;
        UPDATE t SET v = -v - 1 WHERE id % 3 = 0;
        DELETE FROM t WHERE id IN (SELECT id FROM t ORDER BY id LIMIT 100);
        SAVEPOINT undone;
        INSERT INTO t SELECT -i, i FROM generate_series(1, 500) i;
        ROLLBACK TO undone;
    });
    is(compare($reader, "$level, writer open"), $rows, "$level sees nothing uncommitted");
    is(compare($writer, "$level, in the writer"), $rows - 100, 'the writer sees its own changes');
    $writer->query_safe('COMMIT; VACUUM t');
    is( compare($reader, "$level, writer done"),
        $level =~ /^READ/ ? $rows - 100 : $rows,
        "$level sees a commit only if it should");
    $reader->query_safe('COMMIT');
    $rows -= 100;
}

# Write skew: each reads the table, then adds to it. One must fail.
my $other = $node->background_psql('postgres', on_error_stop => 0);
$_->query_safe("BEGIN ISOLATION LEVEL SERIALIZABLE; $query") for $reader, $other;
is( $reader->query_safe(
        q{SELECT count(*) FROM pg_locks WHERE mode = 'SIReadLock' AND relation = 't'::regclass
          AND pid = pg_backend_pid()}),
    1,
    'it takes a predicate lock');
$reader->query_safe('INSERT INTO t VALUES (-1, 0)');
$other->query_safe('INSERT INTO t VALUES (-2, 0)');
$reader->query_safe('COMMIT');
$other->query('COMMIT');
like($other->{stderr}, qr/could not serialize access/, 'and write skew is caught');
$_->quit for $reader, $writer, $other;

# Through an index, it locks the rows and the index pages that the ordinary bitmap scan does.
my $range = "$query WHERE id BETWEEN 5000 AND 6500";
my @locks = map {
    $node->safe_psql(
        'postgres', qq{
        SET pds.enable_batch_scan = $_; SET enable_indexscan = off; SET enable_seqscan = off;
        BEGIN ISOLATION LEVEL SERIALIZABLE;
        EXPLAIN (ANALYZE) $range;
        SELECT 'locks', relation::regclass, page, tuple FROM pg_locks
        WHERE mode = 'SIReadLock' AND pid = pg_backend_pid() ORDER BY 2, 3, 4})
} qw(on off);
like($locks[0], qr/pds batch scan.*Bitmap Heap Scan.*^locks\|t\|\d/ms, 'a bitmap locks pages');
is($locks[0] =~ s/.*?^locks//msr, $locks[1] =~ s/.*?^locks//msr, 'the same as the ordinary plan');

is( $node->safe_psql(
        'postgres', qq{
        BEGIN;
        CREATE TEMP TABLE answer AS $query;
        SELECT seq_scan, seq_tup_read = count FROM pg_stat_xact_user_tables, answer WHERE relname = 't'}),
    '1|t',
    'it counts in the statistics of the table');

# Readers compare the plans in one snapshot, while writers update, prune and vacuum.
$node->pgbench(
    '--no-vacuum --client=4 --transactions=150 --random-seed=1',
    0,
    [qr{processed: 600/600}],
    [qr/\A[^\n]*random seed to 1\n\z/],
    'the plans agree amid concurrent writers',
    {
        'write@10' => q{
            \set id random(1, 20000)
            BEGIN;
            SELECT pg_advisory_xact_lock(1);
            UPDATE t SET v = v + :id, pad = repeat('x', :id % 200) WHERE id BETWEEN :id AND :id + 200;
            COMMIT;
        },
        'vacuum@1' => 'VACUUM t',
        'read@5' => qq{
            BEGIN ISOLATION LEVEL REPEATABLE READ;
            SET LOCAL pds.enable_batch_scan = off;
            SELECT hashtext(q::text) AS ordinary FROM ($query) q \\gset
            SET LOCAL pds.enable_batch_scan = on;
            SELECT 1 / (hashtext(q::text) = :ordinary)::int FROM ($query) q;
            COMMIT;
        },
    });

$node->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($node, 'base', has_streaming => 1);
$standby->start;
$writer = $node->background_psql('postgres');
$writer->query_safe('DELETE FROM t WHERE id % 7 = 0');
$writer->query_safe('BEGIN; DELETE FROM t WHERE id % 2 = 0');
$node->safe_psql('postgres', 'CREATE TABLE flushes_the_log ()');
$node->wait_for_catchup($standby);
$reader = $standby->background_psql('postgres');
is( compare($reader, 'on a standby'),
    $node->safe_psql('postgres', 'SELECT count(*) FROM t'),
    'a standby sees what is committed');
$_->quit for $reader, $writer;

# Without a cancel, this would hash 20 GB.
my $slow = q{SELECT approx_distinct(repeat(pad, 1000000)) FROM t WHERE pad = 'x'};
my (undef, $out, $error) = $node->psql(
    'postgres',
    "EXPLAIN $slow; SET statement_timeout = 100; $slow; RESET statement_timeout; $query",
    on_error_stop => 0);
like($out, $batch, 'a slow query uses it');
like($error, qr/\A[^\n]*statement timeout\s*\z/, 'and is cancelled, with no pin left behind');
is((split /\n/, $out)[-1], $node->safe_psql('postgres', $query), 'the next query is right');

$slow = q{SELECT approx_distinct(v), canceller(id) FROM t GROUP BY id};
(undef, $out, $error) = $node->psql(
    'postgres', qq{
    CREATE FUNCTION cancel_if_spilled(int, int) RETURNS int STABLE LANGUAGE plpgsql AS \$\$ BEGIN
        IF EXISTS (SELECT FROM pg_ls_tmpdir()) THEN
            PERFORM pg_cancel_backend(pg_backend_pid());
        END IF;
        RETURN 0;
    END \$\$;
    CREATE AGGREGATE canceller(int) (SFUNC = cancel_if_spilled, STYPE = int);
    SET work_mem = 64; SET enable_indexscan = off;
    EXPLAIN $slow; $slow;
    SELECT count(*) FROM pg_ls_tmpdir()},
    on_error_stop => 0);
like($error, qr/canceling statement/, 'a scan that has spilled is cancelled');
like($out, qr/$batch.*\n0\z/s, 'and leaves no files');

done_testing();
