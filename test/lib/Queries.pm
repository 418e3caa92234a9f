# Random tables, and random aggregate queries on them. The caller seeds Perl's generator.
#
# A column is a hash with a name and a type. With the option any_order, a query has the same answer
# in whatever order its rows come, and however its states are merged.
package Queries;

use strict;
use warnings;

use Exporter 'import';

our @EXPORT = qw(pick make_table condition key aggregate query);

sub pick { return $_[ int rand @_ ] }

# How to make a value of each type from a small integer.
my %makers = (
    int2 => '(%s)::int2',
    int4 => '(%s) * 1000',
    int8 => '(%s) * 10000000000',
    bool => '(%s) > 0',
    float4 => '((%s) / 4.0)::float4',
    float8 => q{CASE (%1$s) WHEN 3 THEN 'NaN' WHEN 4 THEN '-0' ELSE (%1$s) / 3.0::float8 END},
    numeric => 'round((%1$s) / 2 / 4.0, 2 + abs(%1$s) %% 2)',
    date => q{CASE (%1$s) WHEN 9 THEN 'infinity' ELSE date '2000-01-01' + (%1$s) END},
    time => q{time '12:00' + (%s) * interval '7 min'},
    timestamp => q{timestamp '2000-01-01' + (%s) * interval '7 hours'},
    timestamptz => q{timestamptz '1999-10-31Z' + (%s) * interval '50 min'},
    interval => q{(%1$s) / 2 * CASE (%1$s) %% 2 WHEN 0 THEN interval '1 day' ELSE '24 hours' END},
    uuid => 'md5((%s)::text)::uuid',
    macaddr => 'left(md5((%s)::text), 12)::macaddr',
    name => '(%s)::text::name',
    '"char"' => 'chr(80 + (%s) %% 20)::"char"',
    'char(7)' => '(%s)::char(7)',
    bpchar => q{((%1$s) / 2 || repeat(' ', abs(%1$s) %% 2))::bpchar},
    varchar => q{left(repeat('ab', 99), abs(%1$s) * (1 + ((%1$s) < 0)::int * 5))::varchar},
    bytea => q{decode(repeat('00', abs(%s)), 'hex')},
    text => q{repeat(left(md5((%1$s)::text), 3), CASE (%1$s) WHEN 5 THEN 2000 WHEN 6 THEN 80000
                                                             ELSE 1 + abs(%1$s) %% 7 END)},
    'int[]' => 'ARRAY[%s, NULL]',
    'float8[]' => 'ARRAY[(%s)::float8]');
my @types = sort keys %makers;

# Equal values of these can look different, and a group shows those of its first row.
my $ambiguous = qr/^(float8|numeric|interval|bpchar)$/;
my $integer = qr/^int\d$/;
my $time = qr/^(date|timestamp|timestamptz)$/;

sub value_of { return sprintf "($makers{ $_[0] })", $_[1] }
sub constant_of { return value_of($_[0], int(rand 60) - 30) }
sub column_of { return @{ pick(@{ $_[0] }) }{qw(name type)} }

sub insert {
    my ($table, $columns) = @_;
    my @values = map {
        my $value = value_of($_->{type}, sprintf 'hashint4(i + %d) %% 30', rand 1e6);
        "CASE WHEN abs(hashint4(i + @{[ int rand 1e6 ]}) % 100) >= $_->{nulls} THEN $value END"
    } @$columns;
    my $rows = pick(0, 1, 300, 1500, 1500);
    return "INSERT INTO $table SELECT i, @{[ join ', ', @values ]} FROM generate_series(1, $rows) i;\n";
}

# Returns the SQL that makes a table with a history, and its columns. Before those it has `id`, an
# integer from 1 to 1,500. With the option `partitions`, it is partitioned by that.
sub make_table {
    my ($table, %options) = @_;
    my $count = 0;
    my $new = sub { { name => 'c' . $count++, type => pick(@types), nulls => pick(0, 0, 0, 5, 60) } };
    my @columns = map { $new->() } 0 .. pick(0, 2, 5, 12);
    my $parts = $options{partitions} // 0;
    my $sql = "CREATE TABLE $table (id int, " . join(', ', map { "$_->{name} $_->{type}" } @columns)
      . ($parts ? ") PARTITION BY HASH (id);\n" : ");\n");

    $sql .= "CREATE TABLE ${table}_$_ PARTITION OF $table FOR VALUES WITH (MODULUS $parts, REMAINDER $_);\n"
      for 0 .. $parts - 1;
    for (0 .. rand 4) {
        $sql .= insert($table, \@columns);
        $sql .= pick(
            "DELETE FROM $table WHERE @{[ condition(\@columns) ]};\n",
            "UPDATE $table SET $columns[0]{name} = NULL WHERE @{[ condition(\@columns) ]};\n",
            "VACUUM $table;\n", '');
        $sql .= "ALTER TABLE $table DROP @{[ splice(@columns, rand @columns, 1)->{name} ]};\n"
          if @columns > 1 && rand() < 0.3;
        next if rand() < 0.5;
        push @columns, my $added = $new->();
        $sql .= "ALTER TABLE $table ADD $added->{name} $added->{type} DEFAULT "
          . pick('NULL', constant_of($added->{type})) . ";\n";
    }
    return ($sql, \@columns);
}

sub binned {
    my ($name) = @_;
    return pick("$name\::date", "date_trunc('@{[ pick(qw(hour day week month)) ]}', $name)",
        "date_bin('5 hours', $name, '2001-02-03')");
}

sub condition {
    my ($columns) = @_;
    my ($name, $type) = column_of($columns);
    my $operator = pick(qw(= <> < <= > >= < >));
    my $other = $type =~ $integer ? pick($type, qw(int2 int4 int8)) : $type =~ $time ? pick($type, qw(date timestamp timestamptz)) : $type;
    my $operand = constant_of($other);
    my $list = join ', ', (map { constant_of($other) } 0 .. rand 20), ('NULL') x (rand() < 0.2);

    $name = binned($name) if $type =~ $time && rand() < 0.3;
    return pick(
        "$name $operator $operand",
        "$operand $operator $name",
        "$name $operator (SELECT $operand)",
        "$name @{[ pick('IN', 'IN', 'NOT IN') ]} ($list)",
        ("$name @{[ pick('= ANY', '<> ALL', '< ANY') ]} ((ARRAY[$list])[2:])") x ($type !~ /\[/),
        "$name IS " . pick('NULL', 'NOT NULL', 'NOT NULL'),
        $type eq 'bool' ? pick($name, "NOT $name") : "$name IS DISTINCT FROM $operand",
        "($name $operator $operand OR @{[ pick(@$columns)->{name} ]} IS NULL)");
}

# Returns an expression to group by, and whether all the rows of a group show it alike.
sub key {
    my ($columns) = @_;
    my ($name, $type) = column_of($columns);

    return (binned($name), 1) if $type =~ $time && rand() < 0.7;
    return (pick('id', 'id % 7', "'row ' || id", "$name IS NULL"), 1) if rand() < 0.3;
    return (pick($name, $name, $name, "nullif($name, @{[ constant_of($type) ]})"), $type !~ $ambiguous);
}

sub with_filter {
    my ($call, $columns) = @_;
    return $call if rand() < 0.75;
    return "$call FILTER (WHERE " . join(' AND ', map { condition($columns) } 0 .. rand 2) . ')';
}

# A call of an aggregate of pds.
sub aggregate {
    my ($columns, %options) = @_;
    my ($name, $type) = column_of($columns);
    my $weight = pick('id % 4', "length(@{[ pick(@$columns)->{name} ]}::text) % 4");
    my @calls = (
        "uniq_agg($name)", "approx_distinct($name, 0.2)",
        'uniq_agg(id)', "approx_distinct(id || $name\::text)",
        "hllpp_agg($name, 8)", "linear_counter_agg($name, 500)",
        "bloom_agg($name, 100, 0.01)", "uniq_union_agg(uniq_add(NULL, $name))",
        "cms_agg($name)", "cms_weighted_agg($name, $weight)",
        "theta_agg($name, 6)");

    push @calls, ("cms_range_agg(abs($name), 40)") x 3 if $type =~ $integer;
    push @calls, ("dd_sketch_agg($name)") x 3 if $type =~ /^(int\d|float4|numeric)$/;
    unless ($options{any_order}) {
        push @calls, "bloom_agg($name)", "topk_agg($name, 8)", "topk_weighted_agg($name, $weight)";
        push @calls, ("t_digest_agg($name)", "approx_percentile($name, ARRAY[0.1, 0.9])") x 3
          if $type =~ /^(int\d|float\d|numeric)$/;
        push @calls, ("q_digest_agg($name)") x 3 if $type =~ $integer;
    }
    return with_filter(pick(@calls), $columns);
}

# A call of one of the server's.
sub other_aggregate {
    my ($columns, %options) = @_;
    my ($name, $type) = column_of($columns);
    my @calls = ('count(*)', "count($name)", 'sum(id)', "bool_or($name IS NULL)");

    push @calls, map { ("$_($name)") x 2 } qw(sum avg min max stddev)
      if $type =~ $integer || ($type =~ /^(float\d|numeric)$/ && !$options{any_order});
    push @calls, map { ("$_($name)") x 2 } qw(min max) if $type =~ /^(date|time.*|text|int\[\])$/;
    push @calls, "json_agg($name)", "string_agg(left($name\::text, 9), ',')", 'array_agg(id)'
      unless $options{any_order};
    return with_filter(pick(@calls), $columns);
}

# A query whose one value is a digest of all its groups. The option `where` is one more condition.
sub query {
    my ($table, $columns, %options) = @_;
    my @keys = map { [ key($columns) ] } 1 .. pick(0, 1, 1, 1, 2, 3);
    my @shown = (
        (map { $_->[0] } grep { ($_->[1] || !$options{any_order}) && rand() < 0.8 } @keys),
        (map { aggregate($columns, %options) } 0 .. rand 2),
        (map { other_aggregate($columns, %options) } 1 .. rand 4));
    my $where = join ' AND ', $options{where} // 'true', map { condition($columns) } 1 .. rand 3;
    my $grouping = @keys ? 'GROUP BY ' . join(', ', map { $_->[0] } @keys) : '';
    my $having = pick('', '', '', 'HAVING count(*) > 1', 'HAVING approx_distinct(id) % 2 = 0');

    return "SELECT count(*) || ':' || coalesce(sum(hashtextextended(line, 0)), 0) FROM ("
      . "SELECT ROW(@{[ join ', ', @shown ]})::text AS line FROM $table WHERE $where $grouping $having) q;\n";
}

1;
