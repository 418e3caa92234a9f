# Servers for the tests, and queries on them.
package Servers;

use strict;
use warnings;

use Exporter 'import';
use File::Basename;
use File::Copy;
use PostgreSQL::Test::Cluster;
use Test::More;

our @EXPORT = qw(start_server sql fails offer_released);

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

# Lets CREATE EXTENSION make the released versions, over today's library, and returns their numbers.
sub offer_released {
    my ($node) = @_;
    my $folder = sql($node, q{SELECT setting || '/extension' FROM pg_config WHERE name = 'SHAREDIR'});
    my @scripts = glob "$ENV{PDS_ROOT}/released/*.sql";

    for my $script (@scripts) {
        # Another test may be reading the file.
        copy($script, "$folder/$$") && rename("$folder/$$", "$folder/" . basename($script))
          or die "cannot install $script: $!";
    }
    return map { /--(.*)\.sql$/ } @scripts;
}

1;
