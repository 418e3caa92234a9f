# Random tables and queries, run with the batch scan on and off. SEED and TABLES may be set.
use strict;
use warnings;
use Queries;
use Servers;
use Test::More;

srand($ENV{SEED} // 1);

my $node = start_server('main', settings => q{
max_parallel_workers_per_gather = 0
parallel_setup_cost = 0
parallel_tuple_cost = 0
min_parallel_table_scan_size = 0
autovacuum = off
enable_indexscan = off
jit = off
client_min_messages = error
timezone = 'America/Sao_Paulo'
});
# With such dear rows the batch scan is the cheapest plan, however few they are.
sql($node, q{
    CREATE EXTENSION pds;
    UPDATE pg_proc SET procost = 1e5 WHERE prosupport = 'pds_step_support'::regproc});

# The ordinary plan hashes, and so takes the rows in the order of its scan. That of a bitmap follows
# the chains of updated rows, so there both plans must use one.
my $ordinary = 'SET pds.enable_batch_scan = off; SET work_mem = "200MB"; SET enable_sort = off;';
my @ways = (
    { name => 'one scan', plan => qr/\A(?!.*Finalize).*pds batch scan/s },
    { name => 'one scan', plan => qr/\A(?!.*Finalize).*pds batch scan/s },
    {   name => 'a bitmap',
        index => 1,
        where => 'id BETWEEN 100 AND 1400',
        settings => 'SET enable_seqscan = off;',
        plan => qr/pds batch scan.*Bitmap Heap Scan/s
    },
    { name => 'partitions', partitions => 3, any_order => 1, plan => qr/Append.*pds batch scan/s },
    {   name => 'workers',
        any_order => 1,
        settings => 'SET max_parallel_workers_per_gather = 2;',
        plan => qr/pds batch scan/
    });
my %seen;

for my $number (1 .. $ENV{TABLES} // 30) {
    my $way = $ways[ $number % @ways ];
    my $table = "t$number";
    my ($setup, $columns) = make_table($table, %$way);
    my @queries = map { query($table, $columns, %$way) } 1 .. ($way->{name} eq 'workers' ? 8 : 16);
    my $settings = ($way->{settings} // '') . 'SET work_mem = ' . pick(64, 64, 4096) . ';';

    $setup .= "CREATE INDEX ON $table USING @{[ pick(qw(btree brin)) ]} (id);" if $way->{index};
    sql($node, $setup . pick('', "ANALYZE $table"));

    my @on = split /\n(?=\d+:-?\d+$)/m,
      sql($node, join '', $settings, map { "$_ EXPLAIN (ANALYZE, TIMING OFF) $_" } @queries);
    my @off = split /\n/, sql($node, join '', $way->{index} ? $settings : '', $ordinary, @queries);
    my @wrong = grep {
        my ($answer, $plan) = split /\n/, $on[$_], 2;

        $seen{spilled}++ if $plan =~ /Disk Usage: [1-9]\d* kB/;
        $seen{parallel}++ if $plan =~ /Workers Launched: [12].*Parallel Custom Scan/s;
        $answer ne $off[$_] || ($plan !~ $way->{plan} && $plan !~ /One-Time Filter: false/);
    } 0 .. $#queries;

    ok(@on == @queries && !@wrong, "$table, by $way->{name}: the batch scan ran, with the same answers")
      or diag($setup, $settings, map { "$queries[$_]$off[$_]\n$on[$_]\n" } @wrong);
}
cmp_ok($seen{$_} // 0, '>=', 5, "queries that were $_") for qw(spilled parallel);

done_testing();
