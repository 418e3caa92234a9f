# A database with a sketch of every type in every form.
package Sketches;

use strict;
use warnings;

use Exporter 'import';
use PostgreSQL::Test::Utils;
use Servers;

our @EXPORT = qw(store_sketches sketch_types answers);

# Makes a table kept_T (form, s) for each type T, and what `answers` needs.
sub store_sketches {
    my ($node) = @_;

    sql($node, 'CREATE EXTENSION pds;' . slurp_file("$ENV{PDS_ROOT}/test/sql/forms.sql") . q{
        CREATE TABLE all_calls AS SELECT * FROM calls;
        SELECT DISTINCT format('CREATE TABLE kept_%s (form text PRIMARY KEY, s %1$s);
                                INSERT INTO kept_%1$s SELECT form, bytes FROM forms WHERE type = %1$L', type)
        FROM forms \gexec
        SELECT replace(pg_get_functiondef('pg_temp.outcome'::regproc), 'pg_temp.', 'public.') \gexec
    });
    return;
}

sub sketch_types {
    my ($node, $database) = @_;
    return split /\n/, sql($node, 'SELECT DISTINCT type FROM all_calls ORDER BY 1', $database);
}

# For each type, a digest of the stored bytes and of what every function makes of them. Each form
# is asked alone, so that an error for one does not hide the others.
sub answers {
    my ($node, $database) = @_;
    my $kept = join ' UNION ALL ', map { "SELECT '$_', form FROM kept_$_" } sketch_types($node, $database);

    return sql($node, qq{
        SELECT type, md5(string_agg(outcome(format(
            'SELECT ROW(form, s, %s) FROM kept_%s, LATERAL (SELECT s) o (other) WHERE form = %L',
            call, type, form)), '' ORDER BY call, form))
        FROM all_calls JOIN ($kept) kept (type, form) USING (type) GROUP BY type ORDER BY type}, $database);
}

1;
