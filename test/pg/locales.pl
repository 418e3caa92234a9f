# Hashes that depend on a collation, or on the database's locale or encoding. After such a thing
# has changed, a sketch says so rather than lose its members.
use strict;
use warnings;

use Servers;
use Test::More;

my $node = start_server('locales');
my $rebuild = qr/ERROR: .*(rebuilt|hashed differently).*\nDETAIL: .*\nHINT: +Rebuild the sketch/;

sub outcome {
    my ($query, $database) = @_;
    local $ENV{PGCLIENTENCODING} = 'UTF8';
    my (undef, $out, $err) = $node->psql($database // 'postgres', $query);
    return $out . $err;
}

sub create_database {
    my ($name, $options) = @_;
    sql($node, "CREATE DATABASE $name TEMPLATE template0 $options") if $options;
    sql($node, q{CREATE EXTENSION pds; CREATE EXTENSION citext; CREATE EXTENSION hstore;
        CREATE DOMAIN email AS citext; CREATE TYPE account AS (n int, name email);
        CREATE TYPE names AS RANGE (SUBTYPE = citext)}, $name);
    return;
}

create_database('postgres');
create_database('latin', q{ENCODING 'LATIN1'});
create_database('unicode', q{LOCALE 'C.UTF-8'});
create_database('japanese', q{ENCODING 'EUC_JP'});

# Sketches of a value are made in the database `postgres`, of locale C and in UTF-8.
my @cased = (
    q{'ÉCOLE'::citext}, q{'ÉCOLE'::email}, q{ARRAY['ÉCOLE'::citext]}, q{ROW(1, 'ÉCOLE'::citext)},
    q{ARRAY['(1,ÉCOLE)'::account]}, q{ARRAY[ROW('ÉCOLE'::citext)]}, q{ROW(ROW('ÉCOLE'::citext))},
    q{names('ÉCOLE', NULL)}, q{names_multirange(names('ÉCOLE', NULL))});
my @encoded = (q{'é=>1'::hstore}, q{ARRAY['é=>1'::hstore]}, q{ROW(1, 'é=>1'::hstore)});

for my $move ([ \@cased, 'latin', 'unicode' ], [ \@encoded, 'unicode', 'latin' ]) {
    my ($values, $harmless, $harmful) = @$move;

    for my $value (@$values) {
        my $filter = sql($node, "SELECT format('%L::bloom', bloom_agg($value))");

        is(outcome("SELECT $filter @> $value", $harmless), 't', "$value is found in $harmless");
        like(outcome("SELECT $filter @> $value", $harmful), $rebuild, "and refused in $harmful");
    }
}

my $school = q{'ÉCOLE'::citext};
my %uses = (
    uniq => [ 'uniq_intersection_count(S, NEW)', 'uniq_add_all(S, ARRAY[VALUE])' ],
    hllpp => [],
    linear_counter => [],
    bloom => [ q{S @> 'école'}, 'bloom_intersection(S, NEW)' ],
    cms => [ 'cms_count(S, VALUE)', 'cms_subtract(S, NEW)', 'cms_inner_product(S, NEW)' ],
    theta => [ 'S & NEW', 'S - NEW', 'theta_intersection_agg(s) FROM (VALUES (S), (NEW)) v (s)' ],
    topk => []);

for my $type (sort keys %uses) {
    my $new = "(SELECT ${type}_agg($school" . ($type eq 'linear_counter' ? ', 100))' : '))');
    my $moved = sql($node, "SELECT format('%L::$type', $new)");

    for my $use ('S || NEW', "${type}_add(S, VALUE)", "${type}_add(S, 'a')", @{ $uses{$type} }) {
        my $query = "SELECT $use" =~ s/\bS\b(?!E)/$moved/gr =~ s/NEW/$new/gr =~ s/\bVALUE\b/$school/gr;

        like(outcome($query, 'unicode'), $rebuild, "$type: $use is refused");
    }
}

my $top = sql($node, "SELECT format('%L::topk', topk_agg(ARRAY[$school]))");

is(outcome("SELECT item, topk_total($top || $top) FROM topk_items($top, 1, NULL::citext[])", 'unicode'),
    '{ÉCOLE}|2', 'a moved sketch can still be read, and merged with its like');
is(outcome(q{SELECT bloom_agg('Ab'::citext) @> 'aB'}, 'japanese'), 't', 'citext in another multibyte encoding');

SKIP: {
    skip 'this server has no ICU', 1 unless sql($node, q{SELECT count(*) FROM pg_collation WHERE collname = 'und-x-icu'});

    sql($node, q{
        CREATE COLLATION any_case (PROVIDER = icu, LOCALE = 'und-u-ks-level2', DETERMINISTIC = false);
        CREATE COLLATION blind (PROVIDER = icu, LOCALE = 'und-u-ks-level1', DETERMINISTIC = false);
        CREATE DOMAIN word AS text COLLATE blind;
        CREATE TYPE padded AS (n int, s char(3) COLLATE blind);
        CREATE TYPE unpadded AS (n int, s word);
        CREATE TABLE words AS SELECT unnest('{e,E,é,f,""}'::word[]) AS w});

    my ($padded, $text) = map { "bloom_agg('e'::$_ COLLATE blind)" } 'char(3)', 'text';
    my $both = "$padded || bloom_agg('f'::word)";

    is(outcome("SELECT $_"), 't', $_) for (
        'approx_distinct(w) = count(DISTINCT w) FROM words',
        'approx_distinct(ARRAY[w]) = count(DISTINCT ARRAY[w]) FROM words',
        q{approx_distinct(ROW(w, w COLLATE any_case)) = 4 FROM words},
        q{bloom_agg(ROW(1, w)) @> '(1,É)' FROM words},
        q{bloom_add(bloom_typed(NULL, NULL::word), 'e') @> 'É'},
        "$text @> 'É'", "$text @> 'É'::text", "NOT $text @> 'e '",
        "$padded @> 'É '", "$padded @> 'É '::varchar", "NOT $padded @> 'e '::text",
        "$both @> 'É '", "$both @> 'É '::varchar", "$both @> 'F'",
        q{bloom_agg('{e}'::char(3)[] COLLATE blind) @> '{"É "}'},
        q{bloom_agg('(1,e)'::padded) || bloom_agg('(1,f)'::unpadded) @> '(1,"É ")'});
    is(outcome(q{PREPARE p AS SELECT count(*) FROM words, (SELECT bloom_agg(w) FROM words) v (seen)
                 WHERE seen @> $1 AND w = $1; EXECUTE p('É')}), 3, 'a parameter that is used twice');

    # Filters of 'Name 1' to 'Name 3' under any_case, whose sort keys differ between the versions.
    my %by_version = (
        '153.120' => '88f900007b14ae47e17a843f0001200331664497a76a0677769626c601d141aba41cdaf170',
        '153.136' => '4dba00007b14ae47e17a843f00012003267b77dd8b9b0efc0964a1ac00acfcd471ece28556');
    my $here = sql($node, q{SELECT collversion FROM pg_collation WHERE collname = 'any_case'});

    for my $version (sort keys %by_version) {
        my $filter = "'\\xb402247465787420636f6c6c6174656420756e642d752d6b732d6c6576656c32000000$by_version{$version}'::bloom";

        like(outcome("SELECT $filter @> $_"), $version eq $here ? qr/^t$/ : $rebuild, "$_ in a filter of ICU $version")
          for (q{'NAME 1'}, q{'NAME 2'::text}, q{'NAME 3'::text COLLATE any_case});
    }

    skip 'collations have rules from PostgreSQL 16 on', 1 if sql($node, 'SHOW server_version_num') < 160000;

    sql($node, q{CREATE COLLATION ruled (PROVIDER = icu, LOCALE = 'und-u-ks-level1', DETERMINISTIC = false,
                                         RULES = '&v = w')});
    is(outcome("SELECT $_"), 't', $_) for (
        q{bloom_agg('water' COLLATE blind) @> 'water'}, q{NOT bloom_agg('water' COLLATE blind) @> 'vater'},
        q{bloom_agg('water' COLLATE ruled) @> 'vater'}, q{bloom_agg('water' COLLATE ruled) @> 'vater'::text},
        q{bloom_agg(ROW(1, ARRAY['water' COLLATE ruled])) @> '(1,{vater})'});
    like(outcome(q{SELECT bloom_agg('a' COLLATE ruled) || bloom_agg('a' COLLATE blind)}), $rebuild,
        'collations that differ in their rules do not merge');

    my $ruled = sql($node, q{SELECT format('%L::bloom', bloom_agg('water' COLLATE ruled))});

    like(outcome("DROP COLLATION ruled; SELECT $ruled @> 'water'"), $rebuild, 'nor does one stand in for the other');
}

done_testing();
