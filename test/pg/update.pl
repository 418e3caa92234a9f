# ALTER EXTENSION pds UPDATE from each release, by an owner who is no superuser.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Servers;
use Test::More;

my $node = start_server('update');

# A number that each type can give. Of the integers 1 to 20 it is the one beside it.
my %readers = (
    uniq => [ 'uniq_count(s)', 20 ],
    hllpp => [ 'hllpp_count(s)', 20 ],
    linear_counter => [ 'linear_counter_count(s)', 20 ],
    bloom => [ 'bloom_contains(s, 7)::int', 1 ],
    cms => [ 'cms_count(s, 7)', 1 ],
    cms_range => [ 'cms_range_count(s, 3, 7)', 5 ],
    topk => [ 'topk_total(s)', 20 ],
    t_digest => [ 't_digest_quantile(s, 0.5)', 10.5 ],
    q_digest => [ 'q_digest_quantile(s, 0.5)', 10 ]);
my @types = sort keys %readers;

sub as_owner {
    my ($database, $query) = @_;
    return $node->safe_psql($database, $query, extra_params => [ '-U', 'owner' ]);
}

# Tables of the golden sketches, with indexes and views that depend on the extension's objects.
sub fill {
    my ($database) = @_;

    as_owner($database, q{
        CREATE TABLE golden (version integer, type text, form text, hex text);
        \copy golden FROM 'test/sql/golden.tsv'
        CREATE TABLE numbers AS SELECT i, i % 2 AS odd FROM generate_series(1, 20) i;
        CREATE TABLE sized (s uniq(10) DEFAULT uniq_empty());
        INSERT INTO sized SELECT uniq_agg(i) FROM numbers;
        CREATE VIEW one_call AS
        SELECT approx_distinct(i), approx_top_k(least(i, 5), 1), approx_percentile(i, 0.5) FROM numbers;
        CREATE VIEW grouped AS SELECT odd, approx_distinct(i), sum(i) FROM numbers GROUP BY 1 ORDER BY 1;
        CREATE VIEW sharded AS SELECT uniq_count(sketch) FROM pds_shard_agg(NULL::uniq, 'numbers', 'i');
    } . join '', map { qq{
        CREATE TABLE kept_$_ AS SELECT hex::$_ AS s FROM golden WHERE type = '$_' AND version = 1;
        CREATE INDEX ON kept_$_ USING hash (s);
        CREATE INDEX ON kept_$_ (($readers{$_}[0]));
        CREATE VIEW built_$_ AS SELECT $readers{$_}[0] AS answer
        FROM (SELECT ${_}_union_agg(s) s FROM (SELECT ${_}_agg(i) s FROM numbers GROUP BY odd) a) b;
        CREATE MATERIALIZED VIEW read_$_ AS SELECT s, $readers{$_}[0] AS answer FROM kept_$_;
    } } @types);
    return;
}

sub check_answers {
    my ($database, $when) = @_;

    is(as_owner($database, 'TABLE one_call; TABLE grouped; TABLE sharded; SELECT uniq_count(s) FROM sized'),
        "20|{5}|10.5\n0|10|110\n1|10|100\n20\n20", "$when: the one-call aggregates");
    is(as_owner($database, join ';', map { "TABLE built_$_" } @types),
        join("\n", map { $readers{$_}[1] } @types), "$when: every type is built and merged");
    is(as_owner($database, 'SET enable_seqscan = off;' . join ';', map { qq{
            SELECT count(*) > 0 AND bool_and(EXISTS (SELECT FROM kept_$_ WHERE s = hex::$_ OFFSET 0))
            FROM golden WHERE type = '$_' AND version = 1;
            SELECT bool_and(EXISTS (SELECT FROM kept_$_ WHERE $readers{$_}[0] = answer AND s = r.s OFFSET 0))
            FROM read_$_ r WHERE answer IS NOT NULL} } @types),
        join("\n", ('t') x (2 * @types)), "$when: the indexes find every stored sketch and its answer");
    return;
}

# Every object with its whole definition.
sub objects {
    my ($database) = @_;
    my $script = "$ENV{PDS_WORK}/objects.sql";

    command_ok([ 'pg_dump', '--binary-upgrade', '--schema-only', '--no-owner', '-f', $script,
            '-d', $node->connstr($database) ], "the objects of $database are dumped");
    return [ sort grep { /^(CREATE|COMMENT ON|ALTER EXTENSION|ALTER OPERATOR)/ && !/^CREATE (UNIQUE )?INDEX/ }
          map { s/^(--.*|\s*)\n//mgr } split /;\n/, slurp_file($script) ];
}

sql($node, 'CREATE ROLE owner LOGIN; CREATE DATABASE fresh OWNER owner');
as_owner('fresh', 'CREATE EXTENSION pds');
my $version = q{SELECT extversion FROM pg_extension WHERE extname = 'pds'};
my $fresh = objects('fresh');
cmp_ok(scalar @$fresh, '>', 1000, 'the list of objects is whole');

for my $released (offer_released($node)) {
    sql($node, join ';', map { "DROP DATABASE IF EXISTS $_; CREATE DATABASE $_ OWNER owner" } qw(app early late));
    as_owner('app', "CREATE EXTENSION pds VERSION '$released'");
    fill('app');
    check_answers('app', "$released, with the new library");

    my $restore = sub {
        my ($database, $when) = @_;
        my $dump = "$ENV{PDS_WORK}/$database.sql";

        command_ok([ 'pg_dump', '-f', $dump, '-d', $node->connstr('app') ], "$when: it is dumped");
        sql($node, slurp_file($dump), $database);
        check_answers($database, $when);
    };
    $restore->('early', "from a dump of $released");

    as_owner('app', 'ALTER EXTENSION pds UPDATE');
    is(as_owner('app', $version), as_owner('fresh', $version), 'the owner updates to the present version');
    check_answers('app', "updated from $released");
    $restore->('late', 'from a dump after the update');
    is(as_owner('app', 'SELECT count(DISTINCT s) = count(*) FROM kept_cms'), 't', 'old columns get new features');

    as_owner('app', join ';', 'DROP TABLE ' . join(', ', qw(golden numbers sized), map { "kept_$_" } @types)
          . ' CASCADE', 'DROP VIEW IF EXISTS sharded');
    is_deeply(objects('app'), $fresh, "updated from $released, it has exactly the objects of a new one");
}

# The update runs as a superuser, so it must not adopt or call what a user has put in its way.
sql($node, 'CREATE DATABASE planted OWNER owner');
as_owner('planted', q{CREATE EXTENSION pds VERSION '1.0.0';
    CREATE FUNCTION uniq_typed(s uniq, as_type anyelement) RETURNS uniq LANGUAGE sql AS 'SELECT s'});
my (undef, undef, $error) = $node->psql('planted', 'ALTER EXTENSION pds UPDATE', extra_params => [ '-U', 'owner' ]);
like($error, qr/function uniq_typed\(uniq,anyelement\) is not a member of extension/, 'a name that is taken is an error');
is(as_owner('planted', $version), '1.0.0', 'and the old version stays');

done_testing();
