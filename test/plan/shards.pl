# postgres_fdw: a coordinator and two shards.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

use Servers;
use Shards;

my $node = start_server('shards_coordinator');
my @shards = map { start_server("shards_$_") } 0, 1;

sub sql { return $node->safe_psql('postgres', shift); }

# The output of a query, followed by its notices.
sub told
{
    my ($status, $out, $err) = $node->psql('postgres', shift);
    return "$out$err";
}

# The queries that each shard gets for SQL.
sub sent
{
    my @offsets = map { -s $_->logfile } @shards;
    sql(shift);
    return map {
        join "\n", slurp_file($shards[$_]->logfile, $offsets[$_]) =~ /^\s*(SELECT .*)$/mg
    } 0, 1;
}

sql("CREATE EXTENSION pds; CREATE EXTENSION postgres_fdw; CREATE ROLE reader; CREATE ROLE mallory;
    CREATE TABLE whole ($COLUMNS); INSERT INTO whole $ROWS");
for my $i (0, 1)
{
    my ($host, $port) = ($shards[$i]->host, $shards[$i]->port);
    $shards[$i]->safe_psql('postgres', "CREATE EXTENSION pds; CREATE TABLE part ($COLUMNS);
        CREATE TABLE rollup (day date, users uniq)");
    sql("CREATE SERVER shard$i FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '$host',
            port '$port', dbname 'postgres', extensions 'pds', async_capable 'true',
            batch_size '1000');
        CREATE USER MAPPING FOR PUBLIC SERVER shard$i
            OPTIONS (user '" . sql('SELECT current_user') . "', password_required 'false')");
}

# One foreign partition, and under a second level another and a local one with its own column order.
sql(qq{
    CREATE TABLE events ($COLUMNS) PARTITION BY RANGE (day);
    CREATE FOREIGN TABLE early PARTITION OF events FOR VALUES FROM (MINVALUE) TO ('2026-01-03')
        SERVER shard0 OPTIONS (table_name 'part');
    CREATE TABLE late PARTITION OF events DEFAULT PARTITION BY HASH (id);
    CREATE SCHEMA "Far %s";
    CREATE FOREIGN TABLE "Far %s"."late; ""0""" PARTITION OF late
        FOR VALUES WITH (MODULUS 2, REMAINDER 0)
        SERVER shard1 OPTIONS (schema_name 'public', table_name 'part');
    CREATE TABLE near ("a ""b""; --%s" text, amount int, country text, at timestamptz, day date, id int);
    ALTER TABLE late ATTACH PARTITION near FOR VALUES WITH (MODULUS 2, REMAINDER 1);
    INSERT INTO events TABLE whole});

my $call = q{pds_shard_agg(NULL::uniq, 'events', 'id')};
my $same = qq{SELECT sketch = (SELECT uniq_agg(id) FROM whole) FROM $call};

check_types($node, sub {
    my ($type, $arguments, $call) = @_;
    my $whole_aggregate = qr/\ASELECT public\.${type}_agg\(amount, .*\) FROM public\.part\z/;
    like($_, $whole_aggregate, "$type: the call asks a shard for one sketch")
      for sent("SELECT FROM $call");
    like($_, $whole_aggregate, "$type: so does a UNION ALL")
      for sent(qq{SELECT ${type}_union_agg(s) FROM (SELECT ${type}_agg($arguments) s FROM early
        UNION ALL SELECT ${type}_agg($arguments) FROM "Far %s"."late; ""0""") t});
});
check_groups($node);
check_filters($node);

for my $statistics ('without', 'with')
{
    like($_, qr/\ASELECT country, public\.uniq_agg\(id\) .* WHERE .*amount > 5.* GROUP BY 1\z/,
        "groups and the filter go to the shard, $statistics statistics")
      for sent(q{SELECT FROM pds_shard_agg(NULL::uniq, 'events', 'id', '{country}',
        '{"amount": {">": 5}}')});
    sql('ANALYZE events, early, "Far %s"."late; ""0"""');
}
is(scalar(() = sql(q{SELECT 'EXPLAIN ' || pds_shard_query(NULL::uniq, 'events', 'id') \gexec})
    =~ /Async Foreign Scan/g), 2, 'the shards work at the same time');

# Stored sketches, here in an inheritance tree whose parent has rows of its own.
sql(q{
    CREATE TABLE rollup (day date, users uniq(13));
    CREATE FOREIGN TABLE rollup0 () INHERITS (rollup) SERVER shard0 OPTIONS (table_name 'rollup');
    INSERT INTO rollup SELECT day, uniq_agg(id) FROM whole WHERE id <= 100 GROUP BY day;
    INSERT INTO rollup0 SELECT day, uniq_agg(id) FROM whole WHERE id > 100 GROUP BY day});
my $merge = q{SELECT sketch = (SELECT uniq_agg(id) FROM whole)
    FROM pds_shard_agg(NULL::uniq, 'rollup', 'users')};
is(told($merge), 't', 'a column of sketches is merged');
is((sent($merge))[0], 'SELECT public.uniq_union_agg(users) FROM public.rollup', '... on its shard');

is(told(qq{BEGIN; DELETE FROM events WHERE id > 50; SELECT uniq_count(sketch) FROM $call; ROLLBACK}),
    50, "the transaction's own changes count");

sql(q{CREATE EXTENSION citext; CREATE TYPE mood AS ENUM ('sad', 'glad'); CREATE DOMAIN feel AS mood;
    CREATE TABLE typed (id int, name citext, mood feel, code char(3), short varchar(2));
    INSERT INTO typed VALUES (1, 'Ann', 'glad', 'abc', 'xy'), (2, 'ANN', 'sad', 'a', 'x');
    CREATE VIEW typed_view AS TABLE typed});
for ([ '"name": "ann"', 2 ], [ '"mood": {">": "sad"}', 1 ], [ '"code": ["abc"]', 1 ],
    [ '"short": "xyz"', 0 ])
{
    is(told(qq{SELECT uniq_count(sketch)
        FROM pds_shard_agg(NULL::uniq, 'typed_view', 'id', filter => '{$_->[0]}')}),
        $_->[1], "a filter compares as the column's type does: $_->[0]");
}

for (
    [ q{NULL::int, 'events', 'id'}, 'integer is not a sketch type' ],
    [ q{NULL::uniq, NULL, 'id'}, 'must not be null' ],
    [ q{NULL::uniq, 'events', 'id) FROM whole --'}, 'column "id\) FROM whole --" .* not exist' ],
    [ q{NULL::uniq, 'events', 'id', '{day + 1}'}, 'column "day \+ 1" .* does not exist' ],
    [ q{NULL::uniq, 'events', 'id', '{NULL}'}, 'column "" .* does not exist' ],
    [ q{NULL::cms, 'events', 'id', weight => '1'}, 'column "1" .* does not exist' ],
    [ q{NULL::uniq, 'events', 'id', weight => 'id'}, 'uniq has no weighted aggregate' ],
    [ q{NULL::uniq, 'events', 'id', filter => '[1]'}, 'must be a JSON object' ],
    [ q{NULL::uniq, 'events', 'id', filter => '{"id": {"= 1 OR id >": 1}}'}, 'unknown comparison' ],
    [ q{NULL::uniq, 'events', 'id', filter => '{"id": {}}'}, 'unknown comparison' ],
    [ q{NULL::uniq, 'events', 'id', filter => '{"id": {"<": null}}'}, 'cannot filter by' ],
    [ q{NULL::uniq, 'events', 'id', filter => '{"id": [1, null]}'}, 'cannot filter by' ],
    [ q{NULL::uniq, 'events', 'id', filter => '{"id": "1 OR true"}'}, 'invalid input syntax' ],
    [ q{NULL::uniq, 'events', 'id', parameters => '{12 + 1}'}, 'invalid input syntax' ],
    [ q{NULL::uniq, 'events', 'id', parameters => '{99}'}, 'precision' ],
    [ q{NULL::uniq, 'rollup', 'users', parameters => '{12}'}, 'holds sketches' ])
{
    fails($node, "SELECT * FROM pds_shard_agg($_->[0])", $_->[1], "refused: $_->[0]");
}

# Privileges and row-level security are those of the table that the caller names.
my $as_reader = 'SET ROLE reader;';
my $partitions = 'early, near, "Far %s"."late; ""0"""';
sql(qq{GRANT SELECT ON whole, $partitions TO reader; GRANT USAGE ON SCHEMA "Far %s" TO reader});
fails($node, "$as_reader $same", 'permission denied for table events',
    'privileges on the partitions do not open the parent');
sql('GRANT SELECT (id) ON events TO reader');
is(told("$as_reader $same"), 't', 'a privilege on the column is enough');
fails($node, "$as_reader SELECT FROM pds_shard_agg(NULL::uniq, 'events', 'id', $_)",
    'permission denied for table events', "... but not for $_")
  for q{group_by => '{country}'}, q{filter => '{"country": "NZ"}'};

sql(q{ALTER TABLE events ENABLE ROW LEVEL SECURITY; CREATE POLICY few ON events USING (id <= 30)});
like(told("$as_reader SELECT uniq_count(sketch) FROM $call"),
    qr/^30\D.*NOTICE: +fetching the rows.*row-level security/s, "the parent's policy holds");
sql(q{ALTER TABLE events DISABLE ROW LEVEL SECURITY; ALTER TABLE near ENABLE ROW LEVEL SECURITY});
like(told("$as_reader $same"), qr/^t.*NOTICE.*public\.near/s, "a partition's policy does not");
sql('ALTER TABLE near DISABLE ROW LEVEL SECURITY; REVOKE SELECT ON early FROM reader');
like(told("$as_reader $same"), qr/^t.*NOTICE.*public\.early.*Grant/s,
    'a privilege on the parent alone gives the answer, and advice');

sql(q{ALTER SERVER shard0 OPTIONS (DROP extensions)});
like(told($same), qr/^t.*NOTICE: +fetching the rows of early,.*"extensions" option/s,
    'so does a server that does not list pds');
sql(q{ALTER SERVER shard0 OPTIONS (ADD extensions 'pds')});

$_->safe_psql('postgres', 'CREATE SCHEMA "My Tools"; ALTER EXTENSION pds SET SCHEMA "My Tools"')
  for $node, @shards;
sql(q{
    CREATE SCHEMA trap AUTHORIZATION mallory; SET ROLE mallory;
    CREATE FUNCTION trap.format(text, regnamespace) RETURNS text RETURN 'SELECT 1 / 0';
    CREATE FUNCTION trap.uniq_agg(int) RETURNS int RETURN 0;
    CREATE FUNCTION trap.never(int, int) RETURNS boolean RETURN false;
    CREATE OPERATOR trap.<= (LEFTARG = int, RIGHTARG = int, FUNCTION = trap.never);
    CREATE DOMAIN trap.text AS int; CREATE TABLE trap.early (id int)});
my $moved = q{SET search_path = trap, pg_catalog; CREATE TEMP TABLE pg_extension ();
    SELECT "My Tools".uniq_count(sketch) FROM "My Tools".pds_shard_agg(NULL::"My Tools".uniq,
        'public.events', 'id', filter => '{"id": {"<=": 40}}')};
is(told($moved), 40, 'it works after SET SCHEMA, under a hostile search_path');
like($_, qr/^SELECT "My Tools"\.uniq_agg\(id\)/, '... and still ships sketches') for sent($moved);

my $path = 'SET search_path = "My Tools", public;';
$shards[1]->stop('immediate');
fails($node, "$path SELECT uniq_count(sketch) FROM $call",
    'could not connect to server "shard1"', 'a dead shard is an error, not a low count');
is( told(qq{$path SELECT sketch = (SELECT uniq_agg(id) FROM whole WHERE day = '2026-01-01')
        FROM pds_shard_agg(NULL::uniq, 'events', 'id', filter => '{"day": "2026-01-01"}')}),
    't', 'a shard that the filter rules out is not asked');

# This one dies after it has produced most of its rows.
$shards[0]->safe_psql('postgres', q{ALTER TABLE part RENAME TO kept;
    CREATE VIEW part AS SELECT * FROM kept WHERE id < 5000 OR pg_terminate_backend(pg_backend_pid())});
fails($node, qq{$path SELECT uniq_count(sketch) FROM pds_shard_agg(NULL::uniq, 'early', 'id')},
    'terminating connection|server closed', 'so is a shard that dies midway');

done_testing();
