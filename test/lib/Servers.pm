# Servers for the tests, and queries on them.
package Servers;

use strict;
use warnings;

use Exporter 'import';
use PostgreSQL::Test::Cluster;
use Test::More;

our @EXPORT = qw(start_server sql fails);

# `settings` are lines for postgresql.conf. The other options are those of Cluster's init.
sub start_server {
    my ($name, %options) = @_;
    my $settings = delete $options{settings} // '';
    my $node = PostgreSQL::Test::Cluster->new($name);

    $node->init(extra => [ '--encoding=UTF8', '--no-locale' ], %options);
    $node->append_conf('postgresql.conf', "timezone = 'UTC'\n$settings");
    $node->start;
    return $node;
}

# The text of the tests is UTF-8, whatever the database's encoding.
sub sql {
    my ($node, $query, $database) = @_;
    local $ENV{PGCLIENTENCODING} = 'UTF8';
    return $node->safe_psql($database // 'postgres', $query);
}

# Checks that a query gives no row, and an error that matches.
sub fails {
    my ($node, $query, $error, $name) = @_;
    my ($status, $out, $err) = $node->psql('postgres', $query);

    like($status && $out eq '' ? $err : "no failure: $out", qr/ERROR: .*$error/s, $name);
    return;
}

1;
