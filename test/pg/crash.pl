# A server is killed amid concurrent upserts. Afterwards every committed value is in its sketches.
use strict;
use warnings;

use IPC::Run;
use PostgreSQL::Test::Utils;
use Servers;
use Sketches;
use Test::More;
use Time::HiRes qw(usleep);

my $node = start_server('crash');
my $script = PostgreSQL::Test::Utils::tempdir . '/upsert.sql';

# Each type, with the parameters of its aggregate. The filter is large enough to be toasted.
my %exact = (uniq => '', hllpp => '', linear_counter => ', 100000', bloom => ', 20000', cms => ', 0.01, 0.1',
    cms_range => ', 20, 0.5, 0.3', theta => ', 8', dd_sketch => '');
my %totals = (topk => 'topk_total', t_digest => 't_digest_count', q_digest => 'q_digest_count');
my @types = sort(keys %exact, keys %totals);
my $sketches = join ', ', map { "${_}_agg(value" . ($exact{$_} // '') . ") AS $_" } @types;
my $unions = join ', ', map { "$_ = rollup.$_ || excluded.$_" } @types;

sql($node, qq{
    CREATE EXTENSION pds;
    CREATE TABLE events (key integer, value integer);
    CREATE TABLE rollup AS SELECT key, $sketches, bloom_agg(value) AS growing FROM events GROUP BY key;
    ALTER TABLE rollup ADD PRIMARY KEY (key)});
append_to_file($script, qq{
\\set key random(1, 3)
WITH new AS (INSERT INTO events SELECT :key, random() * 1e6 FROM generate_series(1, 10) RETURNING *)
INSERT INTO rollup SELECT key, $sketches, bloom_agg(value) FROM new GROUP BY key
ON CONFLICT (key) DO UPDATE SET $unions, growing = rollup.growing || excluded.growing;
});

# The postmaster and its children, all at once, so that none can tidy up.
sub kill_server {
    my ($postmaster) = slurp_file($node->data_dir . '/postmaster.pid') =~ /^(\d+)/;
    my @children = split /\n/, sql($node, 'SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()');

    kill 'KILL', $postmaster, @children;
    $node->kill9;
    return;
}

# The system may take a moment to clear away the dead processes.
sub restart_server {
    for (1 .. 10 * $PostgreSQL::Test::Utils::timeout_default) {
        unlink $node->data_dir . '/postmaster.pid', glob($node->host . '/.s.PGSQL.*.lock');
        return if $node->start(fail_ok => 1);
        usleep(100_000);
    }
    die 'the server did not start again';
}

for my $round (1 .. 2) {
    my $output = '';
    my $wanted = sql($node, 'SELECT count(*) + 3000 FROM events');
    my $pgbench = IPC::Run::start(
        [ qw(pgbench --no-vacuum --client=4 --time=600), "--file=$script", $node->connstr('postgres') ],
        '>&', \$output);

    $node->poll_query_until('postgres', "SELECT count(*) >= $wanted FROM events") or die 'pgbench is stuck';

    my $committed = sql($node, 'SELECT count(*) FROM events');

    kill_server();
    $pgbench->finish;
    unlike($output, qr/ERROR/, "round $round: no upsert failed before the kill");
    restart_server();

    cmp_ok(sql($node, 'SELECT count(*) FROM events'), '>=', $committed, 'the committed rows are back');

    my $both = qq{rollup FULL JOIN (SELECT key, count(*), $sketches FROM events GROUP BY key) fresh USING (key)};

    is(sql($node, "SELECT count(*) FILTER (WHERE rollup.$_ = fresh.$_), count(*) FROM $both"),
        '3|3', "each $_ has the bytes of one built from the committed rows") for sort keys %exact;
    is(sql($node, "SELECT count(*) FILTER (WHERE $totals{$_}(rollup.$_) = count), count(*) FROM $both"),
        '3|3', "each $_ has counted the committed rows") for sort keys %totals;
    is(sql($node, 'SELECT bool_and(growing @> value) FROM events JOIN rollup USING (key)'),
        't', 'each self-sizing filter holds every committed value');
}

is(scalar(() = slurp_file($node->logfile) =~ /automatic recovery in progress/g), 2, 'both starts were recoveries');

done_testing();
