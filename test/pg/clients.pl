# Real drivers against a real server, and the example that probes a filter in the client.
use strict;
use warnings;

use IPC::Run;
use JSON::PP;
use Servers qw(start_server);
use Test::More;

my $python = $ENV{PDS_PYTHON};
my $root = $ENV{PDS_ROOT};

my $node = start_server('clients');

sub sql { return $node->safe_psql('postgres', $_[0]); }

@ENV{qw(PGHOST PGPORT PGUSER PGDATABASE PGCLIENTENCODING PYTHONUTF8)} =
  ($node->host, $node->port, sql('SELECT current_user'), 'postgres', 'UTF8', 1);

sub output_of {
    my ($command, $input) = @_;
    IPC::Run::run($command, \$input, \my $output, \my $errors) or die "@$command failed";
    diag($errors) if $errors;
    return $output;
}

my %arguments = (
    (map { $_ => 'i' } qw(uniq hllpp bloom cms topk)),
    linear_counter => 'i, 10000',
    cms_range => 'i, 8');
my @types = sort keys %arguments;

sql('CREATE EXTENSION pds');
sql('CREATE TABLE samples AS SELECT '
      . join(', ', map { "${_}_agg($arguments{$_}) AS $_" } @types)
      . q{, bloom_agg('naïve ' || i) AS names, bloom_agg(date '2024-01-01' + i) AS days,
          bloom_agg(i / 10::float8) AS floats, bloom_agg(md5(i::text)::uuid) AS ids,
          bloom_agg(i::real / 10::real) AS reals, text 'naïve 7' AS name, 42::bigint AS id, date '2024-01-02' AS day
          FROM generate_series(1, 100) i;
          CREATE TABLE returned (way text, LIKE samples)});

my $bloom = sql('SELECT bloom FROM samples');

# An expression over `samples`, its parameters, and its value or its SQLSTATE and hint.
my @cases = (
    [ 'bloom_contains(bloom, $1)', [42], 'true' ],
    [ 'bloom_contains(bloom, $1)', ['42'], 'true' ],
    [ 'bloom_contains(bloom, $1)', [undef], 'NULL' ],
    [ 'bloom_contains(bloom, $1)', ['forty-two'], '22P02' ],
    [ 'bloom @> $1', ['42'], 'true' ],
    [ 'bloom @> $1', [5_000_000_000], 'false' ],
    [ 'names @> $1', ["na\x{ef}ve 7"], 'true' ],
    [ 'names @> $1', ['7'], 'false' ],
    [ 'days @> $1', ['2024-01-02'], 'true' ],
    [ 'floats @> $1', [0.1], 'true' ],
    [ 'ids @> $1', ['c4ca4238-a0b9-2382-0dcc-509a6f75849b'], 'true' ],
    [ 'bloom_contains($1, $2)', [ $bloom, '42' ], 'true' ],
    [ 'bloom_count(bloom || $1)', [$bloom], '100' ],
    [ 'bloom_count($1)', [ substr($bloom, 0, -2) ], '22P03' ],
    [ 'bloom_add(bloom, $1) @> 101', ['101'], 'true' ],
    [ q{bloom_info(bloom_add(bloom_empty(), $1)) ->> 'class'}, ['42'], 'text' ],
    [ q{bloom_info(bloom_add(bloom_empty(), $1::bigint)) ->> 'class'}, ['42'], 'number' ],
    [ q{bloom_add(bloom_typed(bloom_empty(), NULL::bigint), $1) || bloom @> 4200}, [4200], 'true' ],
    [ q{bloom_add(bloom_typed(bloom_empty(), NULL::bigint), $1) || bloom @> 4200}, ['4200'], 'true' ],
    [ q{uniq_add(uniq_typed(NULL, NULL::date), $1) = uniq_add(NULL, day)}, ['2024-01-02'], 'true' ],
    [ q{hllpp_add(hllpp_typed(hllpp_empty(11, 'postgresql-hll'), id), $1) = }
          . q{hllpp_typed(hllpp_add(hllpp_empty(11, 'postgresql-hll'), id), id)}, [42], 'true' ],
    [ 'reals @> $1', ['0.1'], 'true' ],
    [ 'names @> $1 AND name = $1', ["na\x{ef}ve 7"], 'true' ],
    [ 'bloom @> $1 AND id = $1', [42], 'true' ],
    [ 'bloom @> $1 AND $1 = id', ['42'], 'true' ],
    [ 'days @> $1 AND day = $1', ['2024-01-02'], 'true' ],
    [ 'bloom_add(bloom, $1)', [ [ 1, 2 ] ], qr/^(42804|22P02) .*bloom_add_all/ ],
    [ 'bloom @> $1::varchar', ['42'], '42804' ],
    [ 'bloom_count(bloom_add_all(bloom, $1))', [ [ 100, 101, 102 ] ], '102' ],
    [ 'bloom_count(bloom_add_all(names, $1))', [ [ 'a', 'b,"c' ] ], '102' ],
    [ q{bloom_info(bloom_empty($1, $2)) ->> 'bits'}, [ 1000, 0.01 ], '10240' ],
    [ q{bloom_info(bloom_agg(1, $1, $2)) ->> 'form'}, [ undef, 0.01 ], 'self-sizing' ],
    [ 'uniq_count(uniq_add(uniq, $1))', ['101'], '101' ],
    [ 'uniq_count(uniq_add(uniq, $1))', [100], '100' ],
    [ 'approx_distinct(1, $1)', [0.02], '1' ],
    [ '(uniq_bounds(uniq, $1)).lower', [0.9], '100' ],
    [ 'hllpp_count(hllpp_add(hllpp, $1), $2)', [ '100', 'ertl' ], '100' ],
    [ 'cms_count(cms, $1)', ['42'], '1' ],
    [ 'cms_count(cms_add(cms, $1, $2), $3)', [ '42', 5, 42 ], '6' ],
    [ 'cms_count(cms_add(cms, 42, $1), 42)', ['5'], '6' ],
    [ 'cms_count(cms_add(cms, 42, $1), 42) - $1', ['5'], '1' ],
    [ 'cms_range_count(cms_range, $1, $2)', [ 11, '20' ], '10' ],
    [ '(topk_items(topk_add(topk, $1, $2), $3)).item', [ '42', 1000, 1 ], '42' ],
);

sub test_driver {
    my ($driver, @command) = @_;
    my @queries = map { [ "SELECT $_->[0] FROM samples", $_->[1] ] } @cases;

    sql('TRUNCATE returned');
    my $answers =
      decode_json(output_of(\@command, encode_json({ types => \@types, queries => \@queries })));

    for my $case (@cases) {
        my ($expression, $params, $expected) = @$case;
        my $shown = substr(JSON::PP->new->ascii->encode($params), 0, 30);
        my $pattern = ref $expected ? $expected : qr/^\Q$expected\E( [^|]*)?$/;

        like(join('|', @{ shift @$answers }), $pattern, "$driver: $expression with $shown");
    }
    for my $type (@types) {
        is( sql("SELECT string_agg(way, ' ' ORDER BY way) FROM returned JOIN samples USING ($type)"),
            'binary bytea text', "$driver: $type goes out and comes back");
    }
}

test_driver('psycopg', $python, "$root/test/pg/clients/with_psycopg.py");
SKIP: {
    skip 'Node.js is not installed', 1 if system('command -v node >/dev/null');
    test_driver('node-postgres', 'node', "$root/test/pg/clients/with_node.js");
}

# The filters are coarse or overfull, so that the two sides must also agree on false positives.
my $values = 'FROM generate_series(-2000, 2000) i';
my %filters = (
    'empty' => 'bloom_empty()',
    'small form' => "(SELECT bloom_agg(VALUE, 1e6) $values)",
    'few values' => "(SELECT bloom_agg(VALUE, 100) $values WHERE i = 7)",
    'dense' => "(SELECT bloom_agg(VALUE, 4000, 0.1) $values)",
    'nine bits, three visits' => "(SELECT bloom_agg(VALUE, 700, 1e-9) $values)",
    'self-sizing' => "(SELECT bloom_agg(VALUE, NULL, 0.5) $values)",
    'two layers' => "(SELECT bloom_agg(VALUE, NULL, 0.5) FILTER (WHERE i < 0)
                             || bloom_agg(VALUE, NULL, 0.001) FILTER (WHERE i >= 0) $values)");
my %values = (integers => 'i * 1000000007::bigint', text => q{'naïve ' || i});

for my $form (sort keys %filters) {
    for my $class (sort keys %values) {
        my $filter = $filters{$form} =~ s/VALUE/$values{$class}/gr;
        my $probes = "SELECT $values{$class} FROM generate_series(-3000, 3000) i";
        my $passed = output_of([ $python, "$root/examples/bloom_probe.py", "SELECT $filter" ],
            sql($probes) . "\n");

        chomp $passed;
        ok($passed eq sql("$probes WHERE $filter @> ($values{$class})"),
            "the example agrees with the server: $form, $class");
    }
}

done_testing();
