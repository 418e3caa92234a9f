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
    my ($node) = @_;
    return split /\n/, sql($node, 'SELECT DISTINCT type FROM all_calls ORDER BY 1');
}

# For each type, a digest of the stored bytes and of what every function makes of them.
sub answers {
    my ($node, $database) = @_;

    return sql($node, q{
        SELECT type, md5(string_agg(outcome(format(
            'SELECT ROW(form, s, %s) FROM kept_%s, LATERAL (SELECT s) o (other) ORDER BY form', call, type)),
            '' ORDER BY call))
        FROM all_calls GROUP BY type ORDER BY type}, $database);
}

1;
