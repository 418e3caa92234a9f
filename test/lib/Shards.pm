# What pds_shard_agg must do on any engine. The truth is `whole`, a plain table with the same rows
# as the sharded table `events`.
package Shards;

use strict;
use warnings;

use Exporter 'import';
use Servers;
use Test::More;

our @EXPORT = qw($COLUMNS $ROWS check_types check_groups check_filters);

our $COLUMNS = q{id int, day date, at timestamptz, country text, amount int,
    "a ""b""; --%s" text};
our $ROWS = q{SELECT i, date '2026-01-01' + i % 6,
    timestamptz '2026-01-01 00:00+00' + i * interval '1 minute',
    (ARRAY['NZ', 'DE', 'it''s \ %s', NULL])[i % 4 + 1], i % 1000, 'v' || i % 7
    FROM generate_series(1, 6000) i};

# The parameters of each type whose bytes do not depend on how the rows are split.
my %exact = (
    uniq => [12],
    hllpp => [ 11, 'pds' ],
    linear_counter => [8192],
    bloom => [ 2000, 0.01 ],
    cms => [ 0.01, 0.01 ],
    cms_range => [ 10, 0.05, 0.05 ]);

# For the others, what must hold of a sketch s of `amount`: 0 to 999, six times each.
my %bounded = (
    topk => q{(SELECT count(*) > 0 AND bool_and(6 BETWEEN lower AND upper) FROM topk_items(s, 5))},
    t_digest => q{t_digest_count(s) = 6000 AND abs(t_digest_quantile(s, 0.5) - 500) < 10},
    q_digest => q{q_digest_count(s) = 6000 AND abs(q_digest_quantile(s, 0.5) - 500) <= 11});
my %sizes = (%exact, topk => [2000], t_digest => [100], q_digest => [0.01]);

# check_types(NODE, SHIPPED): SHIPPED->(type, arguments, call) checks where the call aggregates.
sub check_types
{
    my ($node, $shipped) = @_;
    my @types = split /\n/, $node->safe_psql('postgres',
        q{SELECT prorettype::regtype FROM pg_proc WHERE proname ~ '_union_agg$' ORDER BY proname});
    ok(scalar @types, 'there are sketch types');
    for my $type (@types)
    {
        my @sizes = @{ $sizes{$type} or die "no parameters for $type" };
        my $arguments = join ', ', 'amount', map { "'$_'" } @sizes;
        my $list = join ',', @sizes;
        my $call = "pds_shard_agg(NULL::$type, 'events', 'amount', parameters => '{$list}')";
        my $holds = $bounded{$type} // "s = (SELECT ${type}_agg($arguments) FROM whole)";
        is($node->safe_psql('postgres', "SELECT $holds FROM $call r (key, s)"),
            't', "$type: the shards give what one table gives");
        $shipped->($type, $arguments, $call);
    }
    return if !grep { $_ eq 'cms' } @types;
    is( $node->safe_psql('postgres', q{
            SELECT sketch = (SELECT cms_weighted_agg(country, amount, 0.1, 0.01) FROM whole)
            FROM pds_shard_agg(NULL::cms, 'events', 'country', weight => 'amount',
                parameters => '{0.1, 0.01}')}),
        't', 'weights');
    return;
}

sub check_groups
{
    my ($node) = @_;
    my $odd = '"a ""b""; --%s"';
    is( $node->safe_psql('postgres', qq{
            SELECT r.day, r.country, r.$odd, sketch
            FROM pds_shard_agg(NULL::uniq, 'events', 'id', ARRAY['day', 'country', 'a "b"; --%s']),
                jsonb_populate_record(NULL::whole, key) r ORDER BY 1, 2, 3}),
        $node->safe_psql('postgres',
            "SELECT day, country, $odd, uniq_agg(id) FROM whole GROUP BY 1, 2, 3 ORDER BY 1, 2, 3"),
        'groups, with NULL keys and an awkward name');
    is( $node->safe_psql('postgres', q{
            SELECT count(*) FROM pds_shard_agg(NULL::uniq, 'events', 'id', '{day}', '{"id": -1}')}),
        0, 'no rows make no groups');
    return;
}

sub check_filters
{
    my ($node) = @_;
    my $session = q{SET TimeZone = 'Pacific/Auckland'; SET DateStyle = 'SQL, DMY';};
    for (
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
        [ q{{"at": {">": "2026-01-03 00:00"}}}, q{at > '2026-01-02 11:00+00'} ])
    {
        my ($filter, $where) = @$_;
        my ($status, $out, $err) = $node->psql('postgres', qq{$session
            SELECT sketch = (SELECT uniq_agg(id) FROM whole WHERE $where)
                OR greatest(uniq_count(sketch), (SELECT count(*) FROM whole WHERE $where)) = 0
            FROM pds_shard_agg(NULL::uniq, 'events', 'id', filter => \$f\$$filter\$f\$)});
        is("$out$err", 't', "filter $filter");
    }
    return;
}

1;
