# What a sharded table must do on any engine. The truth is `whole`, a plain table with the same rows
# as the sharded table `events`.
package Shards;

use strict;
use warnings;

use Exporter 'import';
use Queries;
use Servers;
use Test::More;

our @EXPORT = qw($COLUMNS $ROWS $OTHER_SETTINGS told answers check_same aggregate_calls
  sketch_columns check_aggregates check_queries check_items check_random check_wrapper);

our $COLUMNS = q{id int, day date, at timestamptz, country text, amount int, big bigint,
    price numeric, score float8, took interval, doc jsonb, "a ""b""; --%s" text};
# The times span both changes of the clocks in both hemispheres.
our $ROWS = q{SELECT i, date '2026-01-01' + i % 6,
    timestamptz '2026-03-01 00:00+00' + i * interval '59 minutes',
    (ARRAY['NZ', 'DE', 'it''s \ %s', NULL])[i % 4 + 1], i % 1000, 9000000000000000000 - i,
    nullif(i % 50, 7) * 0.25, i % 64 / 4.0, i % 90 * interval '1 day 1.5 s',
    jsonb_build_object('user', 'u' || i % 300, 'os', i % 3), 'v' || i % 7
    FROM generate_series(1, 6000) i};

# The output of a script, followed by its notices and errors.
sub told {
    my ($node, $script) = @_;
    my ($status, $out, $err) = $node->psql('postgres', $script);
    return "$out$err";
}

# The output of each query, from one session. `setup` comes first, and must print nothing.
sub answers {
    my ($node, $setup, @queries) = @_;
    my $script = join '', "SET client_min_messages = error; $setup;\n",
      map { "$_;\n\\echo ¶\n" } @queries;
    return map { s/\n\z//r } (sql($node, $script) . "\n") =~ /(.*?)¶\n/gs;
}

# Each query of `events` must give what it gives of `whole`, and its plan must satisfy `ships`.
sub check_same {
    my ($node, $setup, $ships, @queries) = @_;
    my @out = answers($node, $setup,
        map { ($_, s/\b(events)\b/whole/gr =~ s/\bstored\b/stored_whole/gr, "EXPLAIN (VERBOSE) $_") }
          @queries);

    for my $query (@queries) {
        my ($sharded, $whole, $plan) = splice @out, 0, 3;
        my $name = "$setup $query" =~ s/\s+/ /gr;
        my ($got, $expected) = map { join "\n", sort split /\n/ } $sharded, $whole;

        ok($got eq $expected && $ships->($plan), $name)
          or diag($got eq $expected ? $plan : sprintf "got %.500s\nnot %.500s", $got, $expected);
    }
    return;
}

my %examples = (
    weight => { bigint => 'id % 3', pds_weight => 'price * 4', 'double precision' => 'id % 3' },
    q => {
        'double precision' => '0.25',
        'double precision[]' => q{'{{0.1,0.5},{NULL,1}}'::float8[]},
        pds_literal => q{'0.75'} },
    value => {
        '"any"' => 'amount', anyelement => 'amount', interval => 'took', date => 'day',
        'timestamp with time zone' => 'at', 'timestamp without time zone' => 'at::timestamp',
        'time without time zone' => 'at::time', money => q{amount * '1'::money} },
    precision => 10, family => q{'pds'}, std_error => 0.02, bits => 32, epsilon => 0.01,
    delta => 0.1, capacity => 500, fpp => 0.02, compression => 900, k => 70, parts => 4,
    relative_error => 0.02);

# A call of every aggregate that builds or merges sketches, taken from the catalog. Left out are
# those whose value is a literal, which no query of a table has.
sub aggregate_calls {
    my ($node) = @_;
    my @calls;

    for (split /\n/, sql($node, q{
        SELECT p.proname, array_to_string(p.proargnames, ','),
            array_to_string(p.proargtypes::regtype[], ',')
        FROM pg_aggregate JOIN pg_proc p ON p.oid = aggfnoid JOIN pg_proc s ON s.oid = aggtransfn
        WHERE s.prosupport = 'pds_step_support'::regproc
            AND p.proargtypes[0]::regtype::text <> 'pds_literal'
        ORDER BY 1, 2, 3})) {
        my ($name, $names, $types) = split /\|/;
        my @types = split /,/, $types;
        my @arguments = map {
            my $type = shift @types;
            my $example = $_ eq 's' ? "s_$type" : $examples{$_};
            $example = 4096 if $name =~ /^linear/ && $_ eq 'bits';
            (ref $example ? $example->{$type} : $example) // die "no example of $_ $type for $name";
        } split /,/, $names;
        push @calls, "$name(" . join(', ', @arguments) . ')';
    }
    return @calls;
}

# The select list that makes the table `stored` from rows grouped by id and day.
sub sketch_columns {
    my ($node) = @_;
    return join ', ', 'id', 'day',
      map { /\(s_(\w+)\)/ ? "$1_union(${1}_agg(amount), ${1}_agg(7)) AS s_$1" : () }
      grep { /_union_agg/ } aggregate_calls($node);
}

# Of few rows every sketch is exact, so that even those which depend on the order must agree. A
# t_digest and a growing Bloom filter do not keep the same bytes.
sub check_aggregates {
    my ($node, $ships, @calls) = @_;
    my @queries = map {
        my $table = /\(s_/ ? 'stored' : 'events';
        my $answer = /^t_digest/ ? "t_digest_quantile($_, '{0,0.3,1}'::float8[])"
          : /^bloom_(agg\(\w+\)|union)/ ? "bloom_contains($_, 8), bloom_contains($_, 9)"
          : $_;
        "SELECT id % 2, $answer FROM $table WHERE id <= 40 GROUP BY 1",
          "SELECT $_ FROM $table WHERE -id > 0";
    } @calls;

    cmp_ok(scalar @calls, '>', 50, 'the catalog lists the aggregates');
    check_same($node, '', $ships, @queries);
    return;
}

sub check_queries {
    my ($node, $ships) = @_;

    check_same($node, '', $ships,
        'SELECT approx_distinct(id), uniq_agg(id), hllpp_agg(country, 14, \'redis\') FROM events',
        'SELECT day, approx_distinct(id), cms_agg(amount), bloom_agg(id, 9000) FROM events GROUP BY day',
        q{SELECT theta_agg(id), theta_agg(at, 7), dd_sketch_agg(score), dd_sketch_weighted_agg(took, id),
            cms_weighted_agg(id, score * 4), linear_counter_agg(id), cms_range_agg(id),
            uniq_agg(score::real) FROM events},
        # Every value or weight is NULL.
        q{SELECT approx_distinct(price), uniq_agg(price, 9), topk_agg(price, 20), approx_top_k(price, 2),
            approx_median(price), cms_weighted_agg(id, price, 0.1) FROM events WHERE id % 50 = 7},
        q{SELECT doc ->> 'os', approx_distinct(doc ->> 'user'), uniq_agg(country || (doc #>> '{user}'))
            FROM events WHERE doc ->> 'user' NOT IN ('u1', 'u2') AND country <> current_user GROUP BY 1},
        'SELECT country, day, approx_distinct(amount, 0.05) FROM events GROUP BY 1, 2',
        'SELECT approx_distinct(id) FROM events GROUP BY id % 100',
        'SELECT id % 3 + approx_distinct(id) FROM events GROUP BY id % 3 HAVING id % 3 < count(*)',
        'SELECT day, approx_distinct(id) FROM events WHERE day = \'2026-01-04\' GROUP BY day',
        'SELECT day, approx_distinct(id) FROM events WHERE amount < 0 GROUP BY day',
        q{SELECT approx_distinct(id) FILTER (WHERE country = 'NZ'), approx_distinct(id),
            uniq_agg(id, 9) FILTER (WHERE amount < 0), approx_distinct(price) FROM events},
        'SELECT day FROM events WHERE id < 100 GROUP BY day HAVING approx_distinct(id) > 16',
        q{SELECT country, rank() OVER (ORDER BY approx_distinct(amount / 3), country) FROM events
            GROUP BY 1 ORDER BY approx_distinct(amount / 3), 1 LIMIT 3},
        q{SELECT approx_top_k(6000 / id, 3), approx_top_k(country, 3), approx_top_k(day, 2),
            abs(approx_percentile(amount, 0.5) - 500) < 10 FROM events},
        q{SELECT country, approx_distinct(id), count(*), count(price), min(at), max(amount),
            bool_or(amount > 998), sum(amount), avg(amount), avg(amount::smallint), sum(big), avg(big),
            sum(-big), sum(price), avg(price), sum(score), avg(score), avg(score::real), sum(took),
            avg(took), avg(price) FILTER (WHERE id < 0), avg(amount) FILTER (WHERE id = 5)
            FROM events GROUP BY 1},
        q{SELECT approx_distinct(id), avg(score), round(stddev(score)::numeric, 9),
            sum(CASE id WHEN 9 THEN 'NaN' ELSE price END),
            avg(CASE id WHEN 9 THEN 'Infinity' ELSE price END) FROM events},
        'SELECT approx_distinct(id), avg(big), sum(price), avg(took) FROM events WHERE amount < 0');
    is( sql($node, q{SELECT max(n), max(estimate) > 300 FROM (SELECT approx_distinct(id, 0.1) n,
            uniq_count(uniq_agg(id, 6)) estimate FROM events GROUP BY id % 20) groups}),
        '300|t', 'approx_distinct is never more than the number of values');
    return;
}

# What a sketch holds must not depend on how the shard would write it.
our $OTHER_SETTINGS = q{timezone = 'Asia/Tokyo'
    datestyle = 'German'
    intervalstyle = 'iso_8601'
    extra_float_digits = -3
    bytea_output = 'escape'};

sub check_items {
    my ($node, $ships) = @_;

    check_same($node, q{SET TIME ZONE 'America/Lima'; SET extra_float_digits = 0}, $ships,
        'SELECT approx_percentile(id, 1 / 3::float8) FROM events WHERE id <= 40',
        map { "SELECT topk_agg($_), approx_top_count($_, 3), uniq_agg($_) FROM events WHERE id <= 40" }
          'at', 'day', 'took', 'score / 7', 'ARRAY[at]', 'int4send(id)');
    return;
}

# Random queries of random tables, each in three partitions. SEED and TABLES vary the run.
# `shard` takes a table's name, and gives SQL that makes sharded_<name> with the same rows.
sub check_random {
    my ($node, $shard, $ships, @zones) = @_;
    my ($tables, $count, $shipped) = ($ENV{TABLES} // 5, 60, 0);

    srand($ENV{SEED} // 1);
    for my $table (map { "t$_" } 1 .. $tables) {
        my ($make, $columns) = make_table($table, partitions => 3);
        sql($node, $make . $shard->($table));

        my @queries = map { query($table, $columns, any_order => 1) =~ s/;\n//r } 1 .. $count;
        my $zone = "SET TimeZone = '" . pick(@zones) . "'";
        my @expected = answers($node, "$zone; SET pds.enable_batch_scan = off", @queries);
        my @got = answers($node, "LOAD 'pds'; $zone",
            map { ($_, "EXPLAIN (VERBOSE) $_") } map { s/\b$table\b/sharded_$table/r } @queries);
        # Citus 13 has faults of its own in queries that pds leaves alone.
        my @judged = grep { $got[ 2 * $_ + 1 ] !~ /Citus/ || $ships->($got[ 2 * $_ + 1 ]) } 0 .. $#queries;
        my @wrong = grep { $got[ 2 * $_ ] ne $expected[$_] } @judged;

        $shipped += grep { $ships->($_) } @got;
        is(scalar @wrong, 0, "$count random queries") or diag "$zone;\n$make$queries[ $wrong[0] ]";
    }
    cmp_ok($shipped, '>', $tables * $count / 3, "$shipped of them ship sketches");
    return;
}

sub check_wrapper {
    my ($node) = @_;
    my $odd = '"a ""b""; --%s"';
    my @filters = (
        [ q{{"country": "NZ", "amount": {">=": 10, "<": 500}}},
            q{country = 'NZ' AND amount >= 10 AND amount < 500} ],
        [ q{{"country": ["DE", "it's \\\\ %s"]}}, q{country IN ('DE', 'it''s \ %s')} ],
        [ q{{"country": {"<>": ["DE", "NZ"]}}}, q{country NOT IN ('DE', 'NZ')} ],
        [ q{{"country": null}}, q{country IS NULL} ],
        [ q{{"country": {"<>": null}}}, q{country IS NOT NULL} ],
        [ q{{"country": []}}, q{false} ],
        [ q{{"country": "' OR true --"}}, q{false} ],
        [ q{{"a \"b\"; --%s": "v3"}}, q{id % 7 = 3} ],
        [ q{{"day": {"<=": "02/01/2026"}}}, q{day <= '2026-01-02'} ],
        [ q{{"at": {">": "2026-03-03 00:00"}}}, q{at > '2026-03-02 11:00+00'} ]);
    my @cases = (
        [ q{SELECT sketch FROM pds_shard_agg(NULL::hllpp, 'events', 'id', parameters => '{14,redis}')},
            q{SELECT hllpp_agg(id, 14, 'redis') FROM whole} ],
        [ q{SELECT sketch FROM pds_shard_agg(NULL::cms, 'events', 'country', weight => 'amount',
                parameters => '{0.1, 0.01}')},
            q{SELECT cms_weighted_agg(country, amount, 0.1, 0.01) FROM whole} ],
        [ q{SELECT sketch FROM pds_shard_agg(NULL::uniq, 'stored', 's_uniq')},
            q{SELECT uniq_union_agg(s_uniq) FROM stored_whole} ],
        [ qq{SELECT r.day, r.country, r.$odd, sketch
            FROM pds_shard_agg(NULL::uniq, 'events', 'id', ARRAY['day', 'country', 'a "b"; --%s']),
                jsonb_populate_record(NULL::whole, key) r ORDER BY 1, 2, 3},
            "SELECT day, country, $odd, uniq_agg(id) FROM whole GROUP BY 1, 2, 3 ORDER BY 1, 2, 3" ],
        [ q{SELECT count(*) FROM pds_shard_agg(NULL::uniq, 'events', 'id', '{day}', '{"id": -1}')},
            'SELECT 0' ],
        map { [ qq{SELECT sketch FROM pds_shard_agg(NULL::uniq, 'events', 'id', filter => \$f\$$_->[0]\$f\$)},
                "SELECT uniq_agg(id) FROM whole WHERE $_->[1]" ] } @filters);
    my @out = answers($node, q{SET TimeZone = 'Pacific/Auckland'; SET DateStyle = 'SQL, DMY'},
        map { @$_ } @cases);

    ok(shift(@out) eq shift(@out), $_->[0] =~ s/\s+/ /gr) for @cases;
    return;
}

1;
