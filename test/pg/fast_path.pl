# A call by the fast-path interface (libpq's PQfn) tells a function nothing about its arguments' types.
# Each function must then refuse, or give what it gives in a query.
use strict;
use warnings;

use IO::Socket::UNIX;
use Servers;
use Test::More;

my $node = start_server('fast_path');
sql($node, 'CREATE EXTENSION pds');

my $socket = IO::Socket::UNIX->new(Peer => $node->host . '/.s.PGSQL.' . $node->port) or die $!;

# Sends a message, and returns the last result or error before the server is ready again.
sub exchange {
    my ($type, $body) = @_;
    my $outcome;

    print $socket $type . pack('N', 4 + length $body) . $body;
    while (read($socket, my $head, 5) == 5) {
        my ($kind, $length) = unpack 'aN', $head;

        read($socket, my $data, $length - 4);
        return $outcome if $kind eq 'Z';
        $outcome = 'ERROR: ' . ($data =~ /\0M([^\0]*)/)[0] if $kind eq 'E';
        $outcome = length $data > 4 ? substr $data, 4 : 'NULL' if $kind eq 'V';
        $outcome = length $data > 6 ? substr $data, 6 : 'NULL' if $kind eq 'D';
    }
    BAIL_OUT('the backend is gone');
    return;
}

sub fast_call {
    my ($oid, @arguments) = @_;
    return exchange('F', pack('Nnn', $oid, 0, scalar @arguments)
          . join('', map { defined $_ ? pack('N/a', $_) : pack('N', 0xFFFFFFFF) } @arguments) . pack('n', 0));
}

exchange('', pack('N', 3 << 16) . join("\0", user => sql($node, 'SELECT user'), database => 'postgres', '', ''));

is( fast_call(sql($node, q{SELECT 'uniq_add_all(uniq, pds_literal)'::regprocedure::oid}),
        sql($node, 'SELECT uniq_empty()'), '{alpha,beta,gamma}'),
    'ERROR: could not determine the type of argument 2', 'text is not read as an array');

my %sketches = map { split /\|/ } split /\n/, sql($node, q{
    SELECT format('SELECT %L, %1$s_agg(7)', prorettype::regtype) FROM pg_proc WHERE proname ~ '_union_agg$' \gexec});
my @functions = map { [ split /\|/ ] } split /\n/, sql($node, q{
    SELECT p.oid, proname, array_to_string(proargtypes::regtype[], '|')
    FROM pg_proc p JOIN pg_depend ON (classid, objid, deptype) = (p.tableoid, p.oid, 'e')
    WHERE prolang = (SELECT oid FROM pg_language WHERE lanname = 'c') AND prokind = 'f'
        AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'pds')});
my (@wrong, $answered, $refused);

for my $function (@functions) {
    my ($oid, $name, @types) = @$function;

    # A value of a pseudo-type can only be NULL.
    for my $text ('{alpha,beta,gamma}', '7', '0.5', undef) {
        my @arguments = map {
            $sketches{$_} // (/^(any|"any"|internal)/ ? undef : /\[\]/ ? '{1}'
                : /pds_literal|pds_option|text|cstring/ ? $text : /boolean/ ? 't' : /double/ ? '0.5' : '7')
        } @types;
        my $outcome = fast_call($oid, @arguments);

        $refused++ if $outcome =~ /could not determine/;
        next if $outcome =~ /^ERROR/ || grep { $_ eq 'internal' } @types;

        my $call = "$name(" . join(', ', map {
            (defined $arguments[$_] ? "'$arguments[$_]'" : 'NULL') . '::'
              . ($types[$_] =~ s/^any.*array/int[]/r =~ s/^"?any.*/int/r)
        } 0 .. $#types) . ')';
        my $in_query = exchange('Q', "SELECT $call\0");

        $answered++;
        push @wrong, "$call: $outcome, not $in_query" if $outcome ne $in_query;
    }
}

is_deeply(\@wrong, [], 'no function gives another answer than in a query');
cmp_ok($answered, '>', scalar @functions, 'many calls are answered');
cmp_ok($refused, '>', 5 * keys %sketches, 'and those that need a type are refused');

done_testing();
