# postgres_fdw: a coordinator and two shards, which all start with the SQL objects of 1.0.0.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

use Servers;
use Shards;

my $node = start_server('fdw_coordinator');
my @shards = (start_server('fdw_0'), start_server('fdw_1', settings => $OTHER_SETTINGS));
my $far = '"Far %s"."late; ""0"""';

# For each shard in a plan, whether it sends sketches or rows.
sub sent { return join ' ', map { /_agg\(/ ? 'sketches' : 'rows' } shift =~ /Remote SQL: (.*)/g; }
sub ships { return sent(shift) =~ /^(sketches ?)+$/; }
sub fetches { return sent(shift) =~ /^(rows ?)+$/; }
sub only_second_ships { return sent(shift) eq 'rows sketches'; }

offer_released($node);
sql($node, "CREATE EXTENSION pds VERSION '1.0.0'; CREATE EXTENSION postgres_fdw; CREATE ROLE reader;
    CREATE TABLE whole ($COLUMNS); INSERT INTO whole $ROWS");
for my $i (0, 1) {
    my ($host, $port) = ($shards[$i]->host, $shards[$i]->port);
    my $user = sql($node, 'SELECT current_user');

    sql($shards[$i], "CREATE EXTENSION pds VERSION '1.0.0'; CREATE TABLE part ($COLUMNS)");
    sql($node, "CREATE SERVER shard$i FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '$host',
            port '$port', dbname 'postgres', extensions 'pds', async_capable 'true',
            batch_size '1000');
        CREATE USER MAPPING FOR PUBLIC SERVER shard$i
            OPTIONS (user '$user', password_required 'false')");
}

# One foreign partition, and under a second level another and a local one with its own column order.
my $reversed = join ', ', reverse split /,\s*/, $COLUMNS;
sql($node, qq{
    CREATE TABLE events ($COLUMNS) PARTITION BY RANGE (day);
    CREATE FOREIGN TABLE early PARTITION OF events FOR VALUES FROM (MINVALUE) TO ('2026-01-03')
        SERVER shard0 OPTIONS (table_name 'part');
    CREATE TABLE late PARTITION OF events DEFAULT PARTITION BY HASH (id);
    CREATE SCHEMA "Far %s";
    CREATE FOREIGN TABLE $far PARTITION OF late FOR VALUES WITH (MODULUS 2, REMAINDER 0)
        SERVER shard1 OPTIONS (schema_name 'public', table_name 'part');
    CREATE TABLE near ($reversed);
    ALTER TABLE late ATTACH PARTITION near FOR VALUES WITH (MODULUS 2, REMAINDER 1);
    INSERT INTO events TABLE whole});

my $daily = 'SELECT day, approx_distinct(id) FROM events GROUP BY day';

# A rolling update: first the libraries, then the coordinator's SQL objects, then the shards'.
check_same($node, '', \&ships, $daily,
    'SELECT approx_top_k(country, 3), approx_distinct(id, 0.1), avg(amount) FROM events');
check_same($node, '', \&fetches, 'SELECT approx_distinct(id), sum(price) FROM events');
sql($node, 'ALTER EXTENSION pds UPDATE');
check_same($node, '', \&ships, $daily,
    'SELECT approx_top_sum(country, amount, 2), avg(price) FROM events',
    q{SELECT approx_count_distinct(id), hllpp_agg(id, 14, 'redis') FROM events});
is(sql($node, 'SELECT approx_median(id) FROM early WHERE id <= 7'), 6,
    "a table of its own needs no newer aggregate on its shard");
sql($shards[1], 'ALTER EXTENSION pds UPDATE');
check_same($node, '', \&only_second_ships, map { "SELECT $_ FROM events WHERE id < 50" }
      'theta_agg(id)', 'approx_percentile(took, 0.5)', q{hllpp_agg(id, 10, 'datasketches')},
    'cms_weighted_agg(id, price * 4)');
sql($shards[0], 'ALTER EXTENSION pds UPDATE');
fails($node, "SELECT cms_weighted_agg(id, $_) FROM events WHERE day = '2026-01-01'",
    'weight must be a whole number', 'a fraction is no weight') for 'price', 'score', 'score::real';

# Stored sketches, in an inheritance tree whose parent has rows of its own.
my $sketches = 'SELECT ' . sketch_columns($node);
sql($shards[0], "CREATE TABLE stored AS $sketches FROM part GROUP BY id, day LIMIT 0");
sql($node, "CREATE TABLE stored_whole AS $sketches FROM whole WHERE id <= 50 GROUP BY id, day;
    CREATE TABLE stored AS TABLE stored_whole; DELETE FROM stored WHERE id > 10;
    CREATE FOREIGN TABLE stored0 () INHERITS (stored) SERVER shard0 OPTIONS (table_name 'stored');
    INSERT INTO stored0 SELECT * FROM stored_whole WHERE id > 10");

check_aggregates($node, \&ships, aggregate_calls($node));
check_queries($node, \&ships);
check_items($node, \&ships);
sql($node, 'ANALYZE events, stored');
check_same($node, $_, \&ships, $daily, 'SELECT id, approx_distinct(amount) FROM events GROUP BY id')
  for '', 'SET enable_sort = off', 'SET enable_hashagg = off', 'SET enable_partitionwise_aggregate = on',
  'SET pds.enable_batch_scan = off', q{ALTER SERVER shard1 OPTIONS (use_remote_estimate 'true')};

my $plan = sql($node, "EXPLAIN (ANALYZE) $daily");
is(join(' ', $plan =~ /Async Foreign Scan.*actual.* rows=(\d+)/g), '2 4',
    'the shards work at the same time, and send a row for each group');

# Time is the caller's. CET is an abbreviation too, and Lord Howe moves its clocks by half an hour.
for my $zone (q{'UTC'}, q{'CET'}, q{'America/Santiago'}, q{'Australia/Lord_Howe'}, -3.5) {
    check_same($node, "SET TIME ZONE $zone", \&ships,
        (map { "SELECT $_, approx_distinct(id) FROM events GROUP BY 1" }
              q{date_trunc('day', at)}, q{date_trunc('hour', at)}, 'at::date', 'extract(hour FROM at)',
            q{date_trunc('month', day)}, q{date_trunc('week', at AT TIME ZONE 'Asia/Tokyo')},
            q{floor(date_part('epoch', at) / 86400)}),
        q{SELECT uniq_agg(at::timestamp), uniq_agg(at::time) FROM events
            WHERE at >= date '2026-04-05' AND day < timestamptz '2026-01-05 00:00+00'});
}
check_same($node, 'BEGIN', \&ships, map { "SELECT uniq_agg(id) FROM events WHERE $_" }
      q{at > now() - (now() - '2026-06-01')}, q{at < current_date - (current_date - '2026-06-01')},
    q{day < now()}, q{now() > '2000-01-01'}, q{now() < '2000-01-01'},
    'amount < (SELECT count(*) / 10 FROM near)');
check_same($node, '', \&ships,
    'SELECT n, (SELECT approx_distinct(id) FROM events WHERE amount < n) FROM generate_series(0, 3) n',
    'SELECT bloom_agg(id, (SELECT count(*) FROM near)) FROM events',
    'SELECT bloom_agg(id, (SELECT count(*) FROM near WHERE id < 0)) FROM events WHERE amount < 0');

# One generic plan serves every parameter and time zone, and asks only the shards that it needs.
my $generic = q{SET plan_cache_mode = force_generic_plan;};
my @prepared = map { qq{PREPARE $_ (date, float8, int) AS
    SELECT date_trunc('month', at), approx_percentile(amount, \$2), approx_top_k(country, \$3),
        approx_distinct(id, \$2 / 10), uniq_agg(id, \$3 + 4)
    FROM $_ WHERE day = \$1 AND amount % 50 < 2 GROUP BY 1 ORDER BY 1;} } qw(events whole);
my @runs = map { (qq{EXECUTE $_ ('2026-01-01', 0.5, 1)},
    qq{SET TIME ZONE 'Asia/Tokyo'; EXECUTE $_ ('2026-01-05', 1, 3); RESET TIME ZONE}) } qw(events whole);
my @out = answers($node, "$generic @prepared", @runs,
    q{EXPLAIN (VERBOSE) EXECUTE events ('2026-01-01', 0.5, 1)});
is_deeply([ @out[ 0, 1 ] ], [ @out[ 2, 3 ] ], 'a generic plan gives the same answers');
ok(ships($out[4]) && $out[4] =~ /Subplans Removed: 2/, '... from one shard') or diag $out[4];

# Here the shards are other sessions of the coordinator's database.
sql($node, sprintf "CREATE SERVER loop FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '%s',
        port '%d', dbname 'postgres', extensions 'pds', async_capable 'true');
    CREATE USER MAPPING FOR CURRENT_USER SERVER loop", $node->host, $node->port);
check_random($node, sub {
    my ($table) = @_;
    my $bounds = "PARTITION OF sharded_$table FOR VALUES WITH (MODULUS 3, REMAINDER";

    return "CREATE TABLE sharded_$table (LIKE $table) PARTITION BY HASH (id);
        CREATE TABLE near_$table $bounds 2); INSERT INTO near_$table TABLE ${table}_2;" . join '',
      map { "CREATE FOREIGN TABLE far${_}_$table $bounds $_)
            SERVER loop OPTIONS (table_name '${table}_$_');" } 0, 1;
}, \&ships, qw(UTC CET America/New_York Asia/Kathmandu));

# A table of its own.
like(sql($node, 'EXPLAIN (VERBOSE) SELECT approx_distinct(id) FROM early'),
    qr/Remote SQL: SELECT public\.approx_distinct\(id\)/, 'one foreign table answers by itself');
@out = answers($node, '', map { "${_}SELECT at::date, uniq_agg(id) FROM early GROUP BY 1 ORDER BY 1" }
      'EXPLAIN (VERBOSE) ', '', 'SET pds.enable_pushdown = off; ');
ok(ships($out[0]) && $out[1] eq $out[2], '... or with sketches, where postgres_fdw would fetch rows');
sql($shards[0], 'CREATE VIEW crowd AS SELECT generate_series(1, 200000) id');
sql($node, 'CREATE FOREIGN TABLE crowd (id int) SERVER shard0');
like(told($node, "SET work_mem = 64; SELECT $_ FROM crowd ORDER BY 1 LIMIT 1"), qr/^WARNING|:\d+: WARNING/m,
    "... or where $_ has a warning for the caller") for 'bloom_agg(id, 10)', 'approx_top_k(id, 2)';

# A collation that makes more values equal is sent only as a column's, which the shard has too.
SKIP: {
    skip 'the server has no ICU', 3
      if !sql($node, q{SELECT count(*) FROM pg_collation WHERE collname = 'und-x-icu'});
    sql($_, q{CREATE COLLATION ci (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
        CREATE TABLE names AS SELECT unnest('{a,A,b}'::text[]) COLLATE ci AS n,
            unnest('{c,C,c}'::text[]) COLLATE "und-x-icu" AS m}) for $node, $shards[1];
    sql($node, 'CREATE FOREIGN TABLE names1 () INHERITS (names) SERVER shard1 OPTIONS (table_name \'names\')');
    for ([ 'n', '2 sketches' ], [ 'n COLLATE "C"', '3 rows' ], [ 'm COLLATE ci', '1 rows' ]) {
        my $query = "SELECT approx_distinct($_->[0]) FROM names";

        @out = answers($node, '', $query, "EXPLAIN (VERBOSE) $query");
        is("$out[0] " . sent($out[1]), $_->[1], $query);
    }
}

# What cannot be sent.
sql($node, 'CREATE FUNCTION odd(int) RETURNS boolean IMMUTABLE LANGUAGE plpgsql
    AS $$ BEGIN RETURN $1 % 2 = 1; END $$');
check_same($node, 'SET pds.enable_pushdown = off', \&fetches, $daily);
check_same($node, '', \&fetches,
    'SELECT approx_distinct(id) FROM events WHERE odd(amount)',
    'SELECT approx_distinct(id) FROM events WHERE random() < 2',
    q{SELECT odd(amount), approx_distinct(id) FROM events WHERE id % 9 = 1 GROUP BY id % 9, 1},
    'SELECT odd(amount), approx_distinct(id) FROM events GROUP BY 1',
    'SELECT extract(timezone FROM at), approx_distinct(id) FROM events GROUP BY 1',
    'SELECT approx_distinct(id), count(DISTINCT country) FROM events',
    'SELECT approx_distinct(id::text), approx_distinct(ROW(id, day)) FROM events',
    'SELECT approx_distinct(id), stddev(price) FROM events',
    'SELECT id % 2, uniq_agg(id, 8 + id % 2) FROM events GROUP BY 1',
    'SELECT day, approx_distinct(id) FROM events GROUP BY ROLLUP (day)');
check_same($node, q{BEGIN; ALTER SERVER shard0 OPTIONS (DROP extensions)}, \&only_second_ships,
    $daily);

is(sql($node, 'BEGIN; DELETE FROM events WHERE id > 50; SELECT approx_distinct(id) FROM events'),
    50, "the transaction's own changes count");

# Privileges and row-level security are those of the table that the caller names.
my $as_reader = 'SET ROLE reader';
sql($node, 'GRANT SELECT ON whole, early TO reader');
fails($node, "$as_reader; $daily", 'permission denied for table events',
    'privileges on a partition do not open the parent');
sql($node, 'REVOKE SELECT ON early FROM reader; GRANT SELECT (id, day) ON events TO reader');
check_same($node, $as_reader, \&ships, $daily);
fails($node, "$as_reader; SELECT approx_distinct(amount) FROM events",
    'permission denied for table events', 'a privilege on one column opens no other');
sql($node, qq{ALTER TABLE $_ ENABLE ROW LEVEL SECURITY;
    CREATE POLICY few ON $_ USING (amount < current_setting('app.limit')::int)}) for qw(events whole);
check_same($node, "$as_reader; SET app.\"limit\" = 30", \&ships, $daily);

check_wrapper($node);
my $call = q{pds_shard_agg(NULL::uniq, 'events', 'id')};
is(told($node, "$as_reader; SET app.\"limit\" = 3; SELECT uniq_count(sketch) FROM $call"), 18,
    'the wrapper obeys the policy, and fetches no rows');
like(told($node, "BEGIN; ALTER SERVER shard0 OPTIONS (DROP extensions); SELECT FROM $call"),
    qr/NOTICE: +fetching the rows of early,.*"extensions" option/s, '... but says so when it must');

sql($_, 'CREATE SCHEMA "My Tools"; ALTER EXTENSION pds SET SCHEMA "My Tools"') for $node, @shards;
check_same($node, '', \&ships, 'SELECT "My Tools".approx_distinct(id), avg(big) FROM events');

my $path = 'SET search_path = "My Tools", public';
sql($node, q{ALTER SERVER shard1 OPTIONS (DROP use_remote_estimate)});
$shards[1]->stop('immediate');
fails($node, "$path; $daily", 'could not connect to server "shard1"',
    'a dead shard is an error, not a low count');
is(sql($node, qq{$path; $generic PREPARE one AS SELECT approx_distinct(id) FROM events
        WHERE day = \$1 AND id < 60; EXECUTE one('2026-01-01')}),
    9, 'a shard that the filter rules out is not asked');

# This one dies after it has produced most of its rows.
sql($shards[0], q{ALTER TABLE part RENAME TO kept;
    CREATE VIEW part AS SELECT * FROM kept WHERE id < 5000 OR pg_terminate_backend(pg_backend_pid())});
fails($node, "$path; SELECT approx_distinct(id) FROM events WHERE day < '2026-01-03'",
    'terminating connection|server closed', 'so is a shard that dies midway');

done_testing();
