# An ordinary user installs pds into a schema full of decoys. None is run or becomes part of it.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Servers;
use Sketches;
use Test::More;

my $node = start_server('search_path');

store_sketches($node);
sql($node, 'CREATE ROLE mallory; CREATE DATABASE hostile OWNER mallory');

sub as_mallory {
    return sql($node, "SET ROLE mallory; SET search_path = lair, pg_catalog; $_[0]", 'hostile');
}

my $trap = q{LANGUAGE plpgsql AS $f$ BEGIN RAISE 'a decoy ran as %%', current_user; END $f$};

# Namesakes of the built-in types and estimators that the script names, and of its own functions
# with other arguments.
my $decoys = sql($node, qq{
    SELECT format('CREATE DOMAIN lair.%I AS pg_catalog.int4 CHECK (false);', name)
    FROM unnest('{text,bytea,float8,cstring,internal,oid,jsonb,record,anyelement,anyarray,any}'::text[]) name
    UNION ALL
    SELECT DISTINCT format(\$\$CREATE FUNCTION lair.%I(%s) RETURNS pg_catalog.int4 $trap;\$\$, proname, arguments)
    FROM pg_proc, unnest(ARRAY['pg_catalog.point',
                               'pg_catalog.point, pg_catalog.point, pg_catalog.point']) arguments
    WHERE proname ~ '^pds_' OR proname ~ '^n?eq(join)?sel\$'});

as_mallory("CREATE SCHEMA lair; $decoys");
as_mallory('CREATE EXTENSION pds SCHEMA lair');

my $members = q{SELECT classid, objid FROM pg_depend WHERE deptype = 'e'
                AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'pds')};

is(sql($node, "SELECT count(*) FROM ($members) m", 'hostile'), sql($node, "SELECT count(*) FROM ($members) m"),
    'an ordinary user installs all of it');
is(sql($node, qq{
    SELECT pg_describe_object(classid, objid, 0) FROM pg_depend
    WHERE (classid, objid) IN ($members) AND (refclassid, refobjid) IN (
        SELECT tableoid, oid FROM pg_proc WHERE proowner = 'mallory'::regrole
        UNION ALL SELECT tableoid, oid FROM pg_type WHERE typowner = 'mallory'::regrole)}, 'hostile'),
    '', 'no part of it depends on a decoy');

# A decoy with the very signature of one of its functions stops the installation.
as_mallory('DROP EXTENSION pds');
as_mallory(q{CREATE FUNCTION lair.linear_counter_bits(pg_catalog.float8, pg_catalog.float8)
             RETURNS bigint LANGUAGE sql AS 'SELECT 1'});
like(($node->psql('hostile', 'SET ROLE mallory; CREATE EXTENSION pds SCHEMA lair'))[2],
    qr/"linear_counter_bits" already exists/, "a user's function is not taken over");
as_mallory('DROP FUNCTION lair.linear_counter_bits; CREATE EXTENSION pds SCHEMA lair');

# With the decoys ahead of pg_catalog, values are still read as what they are.
my $queries = q{
    SELECT bloom_contains(bloom_agg(g), '42'), uniq_agg(ROW(g, 'a')), approx_top_k(g % 2 = 2, 1),
        bloom_contains(bloom_agg(g::pg_catalog.float8), '7'), topk_agg('pg_class'::regclass),
        uniq_add_all(NULL, '{a,b}'), uniq_info(uniq_agg(g))
    FROM generate_series(1, 100) g};

is(as_mallory($queries), sql($node, $queries), 'the answers are those of a plain installation');

sql($node, 'CREATE SCHEMA moved; ALTER EXTENSION pds SET SCHEMA moved', 'hostile');
is(sql($node, "SET search_path = lair, moved, pg_catalog; $queries", 'hostile'), sql($node, $queries),
    'and so they are after a move to another schema');
is(sql($node, q{SET search_path = ''; SELECT moved.bloom_contains(moved.bloom_agg(42), '42')}, 'hostile'),
    't', 'it needs no search_path');

done_testing();
