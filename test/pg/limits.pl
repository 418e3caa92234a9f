# Limits and cancels on a server whose memory is capped, and cancels at the largest sizes.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Servers;
use Sketches;
use Test::More;
use Time::HiRes qw(time);

my $node = start_server('limits');

store_sketches($node);

# Runs the statements in a process that may allocate only so many megabytes, and returns what
# they print.
sub capped {
    my ($megabytes, $statements) = @_;
    my $output = '';

    $node->psql('postgres', qq{
        SELECT pg_backend_pid() AS pid \\gset
        \\setenv BACKEND :pid
        \\! prlimit --pid \$BACKEND --data=@{[ $megabytes << 20 ]}
        SET statement_timeout = '${PostgreSQL::Test::Utils::timeout_default}s';
        $statements},
        stdout => \$output, stderr => \my $errors, on_error_stop => 0);
    return "$errors\n$output";
}

like(capped(64, q{SELECT length(repeat('x', 100000000))}), qr/out of memory/, 'the cap is in force');

my %refusals = (
    'bloom_agg(1, 1e12)' => qr/too large.*limit is 500000000/s,
    'bloom_agg(1, 1e8, 1e-9)' => qr/too large.*limit is 500000000/s,
    'linear_counter_agg(1, 1e12)' => qr/between 8 and 2147483648/,
    'cms_agg(1, 1e-7, 1e-12)' => qr/too large.*limit is 67108864/s,
    'cms_range_agg(1, 64, 1e-6, 1e-12)' => qr/too large.*limit is 67108864/s,
    'topk_agg(1, 1e12)' => qr/between 1 and 1000000/,
    'uniq_agg(1, 40)' => qr/between 4 and 20/,
    'theta_agg(1, 40)' => qr/between 4 and 26/,
    'hllpp_agg(1, 40)' => qr/between 4 and 20/,
    't_digest_agg(1, 1e12)' => qr/between 10 and 10000/,
    'q_digest_agg(1, 1e-12)' => qr/between 0.0001 and 0.5/,
    't_digest_histogram(t_digest_add(NULL, 1), 2000000000)' => qr/must be .*between/,
);

like(capped(64, "SELECT $_"), $refusals{$_}, "$_ is refused before it allocates") for sort keys %refusals;

# The largest shape of each type, with a few values: a few bytes that claim a huge sketch.
my %largest = (uniq => '20', hllpp => '20', linear_counter => '2 ^ 31', bloom => '3.9e8', cms => '2.1e-7, 0.01',
    cms_range => '64, 1e-3, 0.01', topk => '1e6', t_digest => '10000', q_digest => '0.0001',
    theta => '26', dd_sketch => '1e-6');

for my $type (sort keys %largest) {
    my $output = capped(64, qq{
        SELECT format('SELECT count(*) FROM (SELECT (%s)::text FROM (SELECT %L::$type OFFSET 0) a (s),
                       LATERAL (SELECT s) b (other) OFFSET 0) c', call, ${type}_agg(g, $largest{$type}))
        FROM all_calls, generate_series(1, 3) g WHERE type = '$type' AND call !~ '^(hllpp|theta)_to_'
        GROUP BY call \\gexec});

    like($output, qr/\A(\n\d+)+\z/, "every function takes a huge, nearly empty $type in little memory");
}

# A real lack of memory is an ordinary error, and the session goes on.
like(capped(64, qq{SELECT ${_}_agg(g, $largest{$_}) FROM generate_series(1, 10000) h, generate_series(h * 10000, h * 10000 + 9999) g;
                   SELECT approx_distinct(g) FROM generate_series(1, 7) g}),
    qr/ERROR:  out of memory.*\n7\z/s, "a $_ that outgrows the cap fails cleanly")
  for qw(bloom cms cms_range linear_counter theta);

like(capped(2000, q{SELECT topk_agg(g || repeat('x', 999000)) IS NULL FROM generate_series(1, 510) g}),
    qr/exceed the limit of 500000000 bytes/, 'a sketch that could not be dumped is not made');

# Each of these is one call that would run for many seconds, on an argument that is ready.
sql($node, q{CREATE TABLE inputs AS SELECT
    (SELECT array_agg(g * 7919 % 2000003) FROM generate_series(1::bigint, 2000000) g) AS numbers,
    array_fill(1e131000, ARRAY[5000]) AS long_numbers});

my @long_calls = (
    "cms_range_add_all(cms_range_empty($largest{cms_range}), numbers)",
    "cms_range_add_all(cms_range_empty(64, 0.1, 1e-12), numbers)",
    "cms_add_all(cms_empty($largest{cms}), numbers)",
    "bloom_add_all(bloom_empty($largest{bloom}), numbers)",
    "topk_add_all(topk_empty($largest{topk}), numbers)",
    'uniq_add(NULL, long_numbers)',
    'uniq_add_all(NULL, long_numbers)',
);

for my $call (@long_calls) {
    my $start = time;
    my (undef, undef, $errors) = $node->psql('postgres',
        "SET statement_timeout = 50; SELECT count(($call)::bytea) FROM inputs");

    like($errors, qr/canceling statement due to statement timeout/, "$call is cancelled");
    note sprintf 'after %.2f s', time - $start;
}

unlike(slurp_file($node->logfile), qr/terminated by signal|PANIC/, 'no process has crashed');

done_testing();
