# Sketches reach a streaming standby and logical subscribers whole, and answer the same there.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use Servers;
use Sketches;
use Test::More;

my $primary = start_server('primary', allows_streaming => 'logical');

store_sketches($primary);

my @types = sketch_types($primary);
my $tables = join ', ', map { "kept_$_" } @types;

$primary->backup('base');

my $standby = PostgreSQL::Test::Cluster->new('standby');

$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;

# Without a key, a subscriber finds the row to change by comparing sketches.
sql($primary, qq{
    CREATE TABLE keyless AS SELECT s FROM kept_uniq;
    ALTER TABLE keyless REPLICA IDENTITY FULL;
    CREATE PUBLICATION sketches FOR TABLE $tables, keyless});

my $subscriber = start_server('subscriber');
my %binary = (as_text => 'false', as_binary => 'true');
my $source = $primary->connstr . ' dbname=postgres';

for my $database (sort keys %binary) {
    sql($subscriber, "CREATE DATABASE $database");
    sql($subscriber, scalar `pg_dump --no-publications --exclude-table-data='ke*' "$source"`, $database);
    sql($subscriber, qq{CREATE SUBSCRIPTION $database CONNECTION '$source' PUBLICATION sketches
                        WITH (binary = $binary{$database})}, $database);
    $subscriber->wait_for_subscription_sync($primary, $database, $database);
}

sub check_copies {
    my ($when) = @_;
    my $expected = answers($primary);
    my $keyless = 'SELECT md5(s::bytea) FROM keyless ORDER BY 1';

    $primary->wait_for_catchup($standby);
    is(answers($standby), $expected, "$when: the standby answers the same");
    for my $database (sort keys %binary) {
        $primary->wait_for_catchup($database);
        is(answers($subscriber, $database), $expected, "$when: so does the subscriber $database");
        is(sql($subscriber, $keyless, $database), sql($primary, $keyless), "$when: also without a key");
    }
    return $expected;
}

my $before = check_copies('at first');

# The last update leaves toasted sketches alone, which are then not sent again.
sql($primary, qq{
    INSERT INTO kept_$_ SELECT 'doubled ' || form, s || s FROM kept_$_;
    UPDATE kept_$_ SET s = ${_}_add_all(s, ARRAY[0, 21]) WHERE form !~ 'doubled|durations';
    DELETE FROM kept_$_ WHERE form = 'doubled empty';
    UPDATE kept_$_ SET form = upper(form)}) for @types;
sql($primary, 'UPDATE keyless SET s = uniq_add(s, -1)');

isnt(check_copies('after changes'), $before, 'the changes show in the answers');

done_testing();
