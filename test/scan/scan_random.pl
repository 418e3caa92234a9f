# Random tables and queries, run with the batch scan on and off. SEED and TABLES may be set.
use strict;
use warnings;
use PostgreSQL::Test::Cluster;
use Test::More;

srand($ENV{SEED} // 1);

sub pick { return $_[ int rand @_ ] }

# How to make a value of each type from a small integer.
my %makers = (
    int2 => '(%s)::int2',
    int4 => '(%s) * 1000',
    int8 => '(%s) * 10000000000',
    bool => '(%s) > 0',
    float4 => '((%s) / 4.0)::float4',
    float8 => q{coalesce(nullif(%s, 3) / 3.0, 'NaN')::float8},
    numeric => '(%s) / 8.0',
    date => q{date '2000-01-01' + (%s)},
    timestamptz => q{timestamptz '2000-01-01Z' + (%s) * interval '1 hour'},
    interval => q{(%s) * interval '5 hours'},
    uuid => 'md5((%s)::text)::uuid',
    macaddr => 'left(md5((%s)::text), 12)::macaddr',
    name => '(%s)::text::name',
    '"char"' => 'chr(80 + (%s) %% 20)::"char"',
    'char(7)' => '(%s)::char(7)',
    varchar => q{repeat('ab', abs(%s) * 3)::varchar},
    text => q{repeat(md5((%1$s)::text), CASE (%1$s) WHEN 5 THEN 200 WHEN 6 THEN 30000 ELSE 1 END)},
    'int[]' => 'ARRAY[%s, NULL]',
    'float8[]' => 'ARRAY[(%s)::float8]');
my @types = sort keys %makers;

sub value_of { return sprintf "($makers{ $_[0] })", $_[1] }
sub constant_of { return value_of($_[0], int(rand 60) - 30) }

sub insert
{
    my ($table, $columns) = @_;
    my @values = map {
        my $value = value_of($_->{type}, sprintf 'hashint4(i + %d) %% 30', rand 1e6);
        "CASE WHEN abs(hashint4(i + @{[ int rand 1e6 ]}) % 100) >= $_->{nulls} THEN $value END"
    } @$columns;
    my $rows = pick(0, 1, 300, 1500);
    return "INSERT INTO $table SELECT @{[ join ', ', @values ]} FROM generate_series(1, $rows) i;\n";
}

# Returns the SQL that makes a table with a history, and its columns.
sub make_table
{
    my ($table) = @_;
    my $count = 0;
    my $new = sub { { name => 'c' . $count++, type => pick(@types), nulls => pick(0, 0, 0, 5, 60) } };
    my @columns = map { $new->() } 0 .. pick(0, 2, 5, 12);
    my $sql = "CREATE TABLE $table (" . join(', ', map { "$_->{name} $_->{type}" } @columns) . ");\n";
    for (0 .. rand 4)
    {
        $sql .= insert($table, \@columns);
        $sql .= pick(
            "DELETE FROM $table WHERE @{[ condition(\@columns) ]};\n",
            "UPDATE $table SET $columns[0]{name} = NULL WHERE @{[ condition(\@columns) ]};\n",
            "VACUUM $table;\n", '');
        if (@columns > 1 && rand() < 0.3)
        {
            $sql .= "ALTER TABLE $table DROP @{[ splice(@columns, rand @columns, 1)->{name} ]};\n";
        }
        next if rand() < 0.5;
        push @columns, my $added = $new->();
        $sql .= "ALTER TABLE $table ADD $added->{name} $added->{type} DEFAULT "
          . pick('NULL', constant_of($added->{type})) . ";\n";
    }
    return ($sql, \@columns);
}

sub condition
{
    my ($columns) = @_;
    my ($name, $type) = @{ pick(@$columns) }{qw(name type)};
    my $operator = pick(qw(= <> < <= > >= < >));
    my $operand = constant_of($type =~ /^int\d$/ && rand() < 0.3 ? pick(qw(int2 int8)) : $type);
    return pick(
        "$name $operator $operand",
        "$operand $operator $name",
        "$name $operator (SELECT $operand)",
        "$name IS " . pick('NULL', 'NOT NULL', 'NOT NULL'),
        $type eq 'bool' ? pick($name, "NOT $name") : "$name IS DISTINCT FROM $operand",
        "($name $operator $operand OR @{[ pick(@$columns)->{name} ]} IS NULL)");
}

sub aggregate
{
    my ($columns) = @_;
    my ($name, $type) = @{ pick(@$columns) }{qw(name type)};
    my $weight = "length(@{[ pick(@$columns)->{name} ]}::text) % 4";
    my @calls = (
        "uniq_agg($name)", "approx_distinct($name, 0.2)",
        "hllpp_agg($name, 8)", "linear_counter_agg($name, 500)",
        "bloom_agg($name)", "bloom_agg($name, 40, 0.01)",
        "cms_agg($name)", "cms_weighted_agg($name, $weight)",
        "topk_agg($name, 8)", "topk_weighted_agg($name, $weight)");
    push @calls, ("t_digest_agg($name)", "approx_percentile($name, ARRAY[0.1, 0.9])") x 3
      if $type =~ /^(int\d|float\d|numeric)$/;
    push @calls, ("q_digest_agg($name)", "cms_range_agg(abs($name), 40)") x 3 if $type =~ /^int\d$/;
    return pick(@calls);
}

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->append_conf('postgresql.conf', "max_parallel_workers_per_gather = 0\nautovacuum = off");
$node->start;
$node->safe_psql('postgres', 'CREATE EXTENSION pds');

for my $table (map { "t$_" } 1 .. $ENV{TABLES} // 40)
{
    my ($setup, $columns) = make_table($table);
    my @queries = map {
        my @calls = map { aggregate($columns) } 0 .. rand 3;
        push @calls, pick('count(*)', "count(@{[ pick(@$columns)->{name} ]})");
        my $where = join ' AND ', 'true', map { condition($columns) } 1 .. rand 3;
        "SELECT md5(ROW(@{[ join ', ', @calls ]})::text) FROM $table WHERE $where;\n";
    } 1 .. 20;
    # On a table that is known to be tiny, the two plans would cost the same.
    $node->safe_psql('postgres',
        "$setup UPDATE pg_class SET reltuples = -1, relpages = 0 WHERE relname = '$table'");

    my $plans = $node->safe_psql('postgres', join '', map { "EXPLAIN $_" } @queries);
    my $batched = () = $plans =~ /pds batch scan/g;
    my $contradictions = () = $plans =~ /One-Time Filter: false/g;
    my @on = split /\n/, $node->safe_psql('postgres', join '', @queries);
    my @off = split /\n/,
      $node->safe_psql('postgres', join '', 'SET pds.enable_batch_scan = off;', @queries);
    my @different = grep { $on[$_] ne $off[$_] } 0 .. $#queries;
    ok($batched + $contradictions == @queries && @on == @queries && !@different,
        "$table: $batched queries ran as batch scans, with the same answers")
      or diag($setup, @queries[@different]);
}

done_testing();
