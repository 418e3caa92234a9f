# Tables whose rows another extension supplies: the batch scan must leave them to it.
use strict;
use warnings;
use PostgreSQL::Test::Utils;
use Servers;
use Test::More;

my $module = PostgreSQL::Test::Utils::tempdir() . '/supplier.so';
chomp(my $headers = `$ENV{PG_CONFIG} --includedir-server`);
system_or_bail($ENV{CC} // 'cc', qw(-shared -fPIC -D_GNU_SOURCE), "-I$headers", '-o', $module,
    'test/scan/supplier/supplier.c');

my $node = start_server('main', settings => "session_preload_libraries = '$module'");
sql($node, q{
    CREATE EXTENSION pds;
    CREATE TABLE supplied (u int);
    CREATE TABLE supplied_parent (u int);
    CREATE TABLE child () INHERITS (supplied_parent);
    CREATE TABLE regrouped (u int);
    CREATE TABLE parts (u int) PARTITION BY RANGE (u);
    CREATE TABLE supplied_part PARTITION OF parts FOR VALUES FROM (1) TO (201);
    CREATE TABLE plain_part PARTITION OF parts DEFAULT;
    INSERT INTO parts SELECT 201 + i % 50 FROM generate_series(1, 50000) i;
    ANALYZE parts;
});

my $counts = 'SELECT approx_distinct(u), count(*) FROM';

is(sql($node, "$counts supplied"), '200|200', 'a table');
is(sql($node, "$counts supplied_parent"), '200|200', 'a parent');
is(sql($node, "$counts parts"), '250|50200', 'one partition of two');
like(sql($node, "EXPLAIN $counts plain_part"), qr/pds batch scan/, 'other tables keep the scan');
is(sql($node, "SELECT count(*), sum(count) FROM ($counts regrouped) q"),
    '200|20100', 'a grouping that the extension has taken over');

done_testing();
