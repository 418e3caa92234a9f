# Random queries give on shards what they give on one table. SEED=n repeats or varies a run.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

use Queries;
use Servers;
use Shards;

my $TABLES = $ENV{TABLES} // 6;
my $QUERIES = 60;

srand($ENV{SEED} // 1);

my $node = start_server('shards_random', settings => "log_statement = none\njit = off");
my ($host, $port) = ($node->host, $node->port);
my $shipped = 0;

# The shards are other sessions of the same database.
sql($node, 'CREATE EXTENSION pds; CREATE EXTENSION postgres_fdw');
sql($node, "CREATE SERVER shard$_ FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '$host',
        port '$port', dbname 'postgres', extensions 'pds', async_capable 'true');
    CREATE USER MAPPING FOR CURRENT_USER SERVER shard$_") for 0, 1;

for my $table (map { "t$_" } 1 .. $TABLES) {
    my ($make, $columns) = make_table($table, partitions => 3);
    my $sharded = "sharded_$table";

    sql($node, "$make CREATE TABLE $sharded (LIKE $table) PARTITION BY HASH (id);
        CREATE TABLE ${sharded}_2 PARTITION OF $sharded FOR VALUES WITH (MODULUS 3, REMAINDER 2);
        INSERT INTO $sharded TABLE ${table}_2;" . join '', map {
            "CREATE FOREIGN TABLE ${sharded}_$_ PARTITION OF $sharded
                FOR VALUES WITH (MODULUS 3, REMAINDER $_)
                SERVER shard$_ OPTIONS (table_name '${table}_$_');"
        } 0, 1);
    sql($node, "ANALYZE $sharded") if rand() < 0.5;

    my @queries = map { query($sharded, $columns, any_order => 1) =~ s/;\n//r } 1 .. $QUERIES;
    my $zone = "SET TimeZone = '" . pick(qw(UTC CET America/New_York Asia/Kathmandu)) . "'";
    my @got = answers($node, $zone, map { ($_, "EXPLAIN $_") } @queries);
    my @expected = answers($node, "$zone; SET pds.enable_batch_scan = off",
        map { s/\b$sharded\b/$table/r } @queries);
    my @wrong = grep { $got[ 2 * $_ ] ne $expected[$_] } 0 .. $#queries;

    $shipped += grep { /PdsShards/ } @got;
    is(scalar @wrong, 0, "$QUERIES queries of $table") or diag "$zone;\n$make@queries[ $wrong[0] ]";
}
note "$shipped queries shipped sketches";
cmp_ok($shipped, '>', $TABLES * $QUERIES / 5, 'many of them ship sketches');

done_testing();
