# The extension's life in a database whose owner is no superuser, and beside hll and tdigest.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Servers qw(offer_released);
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('install');
$node->init;
$node->start;
$node->safe_psql('postgres', 'CREATE ROLE owner LOGIN; CREATE ROLE guest LOGIN; CREATE DATABASE app OWNER owner');

sub as_owner { return $node->safe_psql('app', shift, extra_params => [ '-U', 'owner' ]); }

# What a statement writes to stderr, in a new session of that user.
sub complaint { return ($node->psql('app', $_[1], extra_params => [ '-U', $_[0] ]))[2]; }

my $catalog_sizes = 'SELECT ' . join ', ', map { "(SELECT count(*) FROM pg_$_)" }
  qw(proc aggregate type operator opclass opfamily amop amproc cast class depend description);
my $members = q{SELECT (pg_identify_object(classid, objid, 0)).*
    FROM pg_depend JOIN pg_extension e ON e.oid = refobjid WHERE deptype = 'e' AND extname = 'pds'};

# What a type needs besides a value, where it has no defaults.
my %required = (linear_counter => ', 4096', cms_range => ', 8');

# Builds, merges, stores and reads every type, with nothing on the search path.
sub check_use
{
    my ($schema) = @_;
    my @types = split /\n/, as_owner(q{SELECT typname FROM pg_proc JOIN pg_type t ON t.oid = prorettype
        WHERE proname = typname || '_union_agg' ORDER BY 1});
    for my $type (@types)
    {
        my ($t, $more) = ("$schema.$type", $required{$type} // '');
        is( as_owner(qq{SET search_path = '';
                CREATE TEMP TABLE kept AS SELECT ${t}_agg(i$more) s FROM generate_series(1, 20) i;
                SELECT s::text::$t OPERATOR($schema.=) s::bytea::$t,
                    ${t}_info(s OPERATOR($schema.||) ${t}_add(s, 21)) IS NOT NULL,
                    (SELECT sketch OPERATOR($schema.=) (SELECT ${t}_union_agg(s) FROM kept)
                        FROM $schema.pds_shard_agg(NULL::$t, 'kept', 's'))
                FROM kept GROUP BY s}),
            't|t|t', "$type works in $schema");
    }
    is(as_owner("SELECT $schema.uniq_count(users) FROM stored"), 9, "a stored sketch reads in $schema");
    is(as_owner("SELECT DISTINCT schema FROM ($members) m WHERE schema IS NOT NULL"),
        $schema, "every object is in $schema");
    return;
}

as_owner('CREATE SCHEMA "My Tools"; CREATE SCHEMA "it\'s ""moved"" %s"');
my $before = as_owner($catalog_sizes);
is(as_owner('SHOW is_superuser'), 'off', 'the owner is no superuser');
like(complaint('guest', 'CREATE EXTENSION pds'), qr/Must have CREATE privilege on current database/,
    'creating it takes CREATE on the database');
as_owner(q{CREATE EXTENSION pds SCHEMA "My Tools"; CREATE TABLE stored (users "My Tools".uniq(10));
    INSERT INTO stored SELECT "My Tools".uniq_agg(i) FROM generate_series(1, 9) i});
check_use('"My Tools"');

for my $expression ('users || users', 'users = users', 'users IS DISTINCT FROM users', '"My Tools".bloom_add(NULL, 1) @> 1')
{
    my $query = "SELECT $expression FROM stored";
    like(complaint('owner', $query), qr/operator does not exist/, "$expression needs the schema");
    is(complaint('owner', qq{SET search_path = public, "My Tools"; $query}), '', 'and works with it on the path');
}

my ($setting, $load) = ('pds.enable_batch_scan', 'SELECT "My Tools".uniq_empty() IS NULL');
like(complaint('owner', "SHOW $setting"), qr/unrecognized configuration parameter/, 'a new session has no settings');
is(as_owner("$load; SHOW $setting"), "f\non", 'the first call brings them');
is(as_owner("SET $setting = off; $load; SHOW $setting"), "f\noff", 'a value that was set earlier holds');
like(complaint('owner', "SET pds.misspelt = off; $load"), qr/^\S+ WARNING: .*"pds.misspelt"/,
    'a wrong name is noticed only then');
is($node->safe_psql('app', "SHOW $setting", connstr => $node->connstr('app') . ' options=-csession_preload_libraries=pds'),
    'on', 'preloading brings them at once');

like(complaint('guest', $_), qr/must be owner of extension/, "$_ takes its owner")
  for 'ALTER EXTENSION pds UPDATE', 'DROP EXTENSION pds';

# The objects of a trusted extension belong to the bootstrap superuser, and moving them needs their
# owner. That is PostgreSQL's rule, and the same for its own extensions.
my $moved = q{"it's ""moved"" %s"};
my $move = "ALTER EXTENSION pds SET SCHEMA $moved";
like(complaint('owner', $move), qr/must be owner of/, 'moving it takes a superuser');
$node->safe_psql('app', $move);
check_use($moved);
as_owner('DROP SCHEMA "My Tools"; CREATE SCHEMA "My Tools"');

like(complaint('owner', 'DROP EXTENSION pds'), qr/column users of table stored depends on/,
    'DROP EXTENSION spares stored sketches');
as_owner('DROP TABLE stored; DROP EXTENSION pds');
is(as_owner($catalog_sizes), $before, 'DROP EXTENSION leaves nothing behind');

my ($released) = offer_released($node);
as_owner("CREATE EXTENSION pds VERSION '$released'; REVOKE CREATE ON DATABASE app FROM owner");
like(complaint('owner', 'ALTER EXTENSION pds UPDATE'), qr/Must have CREATE privilege on current database/,
    'updating it takes CREATE too');
as_owner('DROP EXTENSION pds');

SKIP:
{
    skip 'hll and tdigest are not both installed', 2
      if as_owner(q{SELECT count(*) FROM pg_available_extensions WHERE name IN ('hll', 'tdigest')}) < 2;
    $node->safe_psql('app', 'CREATE EXTENSION hll; CREATE EXTENSION pds; CREATE EXTENSION tdigest');
    is( as_owner(q{
            SELECT string_agg(name, ', ') FROM (
                SELECT name FROM pg_depend JOIN pg_extension e ON e.oid = refobjid,
                    LATERAL (SELECT proname FROM pg_proc WHERE (tableoid, oid) = (classid, objid)
                        UNION SELECT typname FROM pg_type WHERE (tableoid, oid) = (classid, objid)) n (name)
                WHERE deptype = 'e' GROUP BY name HAVING count(DISTINCT extname) > 1) shared}),
        '', 'no function or type shares a name with hll or tdigest');
    is( as_owner(q{
            SELECT round(hll_cardinality(hll_add_agg(hll_hash_integer(i)) || hll_empty())),
                round(tdigest_percentile(i, 100, 0.5)), uniq_count(uniq_agg(i) || uniq_empty())
            FROM generate_series(1, 21) i}),
        '21|11|21', 'all three work in one query');
}

done_testing();
