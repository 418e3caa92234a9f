# Sketches survive pg_dump and COPY, and go on finding their values in the new database.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Servers;
use Sketches;
use Test::More;

my $node = start_server('dump');
my $directory = PostgreSQL::Test::Utils::tempdir;

store_sketches($node);

# A restore gives enums other OIDs, and an encoding gives text other bytes.
sql($node, q{
    CREATE TYPE mood AS ENUM ('triste', 'gênée', 'gaie');
    CREATE TYPE visit AS (who text, how mood);
    CREATE TABLE things AS
    SELECT m AS label, ARRAY[m, 'gaie'] AS labels, ROW('Zoë', m)::visit AS visit, 'très ' || m AS words,
        jsonb_build_object('é', m, 'zz', 1) AS document
    FROM unnest(enum_range(NULL::mood)) m;
    CREATE TABLE folded (s uniq(8), h hllpp(8), list uniq[], tags text[],
        tagged uniq GENERATED ALWAYS AS (uniq_add_all(NULL, tags)) STORED);
    INSERT INTO folded SELECT uniq_agg(g), hllpp_agg(g), ARRAY[uniq_agg(g % 5), NULL], '{é,b}'
    FROM generate_series(1, 5000) g;
    CREATE INDEX ON folded (uniq_count(s));
    CREATE MATERIALIZED VIEW refreshed AS SELECT uniq_agg(words), approx_distinct(label) FROM things;
});

my @columns = qw(label labels visit words document);

sql($node, "CREATE TABLE of_$_ AS SELECT bloom_agg($_) AS f, topk_agg($_) AS t FROM things") for @columns;

my $extras = 'SELECT *, (SELECT format_type(atttypid, atttypmod) FROM pg_attribute
                         WHERE attrelid = folded.tableoid AND attnum = 1) FROM folded, refreshed';
my $expected = answers($node);

is(scalar(split /\n/, $expected), sql($node, q{SELECT count(*) FROM pg_proc WHERE proname ~ '_union_agg$'}),
    'there are sketches of every type');

sub check_restored {
    my ($database) = @_;

    is(answers($node, $database), $expected, "$database: the same bytes and answers");
    is(sql($node, $extras, $database), sql($node, $extras),
        "$database: modifiers, arrays, generated columns and views");
    for my $column (@columns) {
        is(sql($node, qq{
            SELECT count(*) FILTER (WHERE f @> $column),
                count(*) FILTER (WHERE $column IN (SELECT item FROM topk_items(t, 3, $column))),
                bool_and(f = (SELECT bloom_agg($column) FROM things))
            FROM things, of_$column}, $database),
            '3|3|t', "$database: sketches of the column $column find its values");
    }
    return;
}

$node->command_ok([ 'pg_dump', "--file=$directory/plain", 'postgres' ], 'plain dump');
$node->command_ok([ 'pg_dump', "--file=$directory/inserts", '--inserts', 'postgres' ], 'dump as INSERT');
$node->command_ok([ 'pg_dump', "--file=$directory/custom", '--format=custom', 'postgres' ], 'custom dump');

for my $encoding (qw(UTF8 LATIN1)) {
    for my $format (qw(plain inserts custom)) {
        my $database = lc "${format}_$encoding";
        my @restore = $format eq 'custom' ? qw(pg_restore --exit-on-error) : qw(psql -Xq -vON_ERROR_STOP=1 -f);

        sql($node, "CREATE DATABASE $database TEMPLATE template0 ENCODING '$encoding'");
        $node->command_ok([ @restore, "$directory/$format", "--dbname=$database" ], "$database: restore");
        check_restored($database);
    }
}

for my $format (qw(text csv binary)) {
    sql($node, join '', map { qq{
        COPY kept_$_ TO '$directory/copy' (FORMAT $format);
        TRUNCATE kept_$_;
        COPY kept_$_ FROM '$directory/copy' (FORMAT $format);} } sketch_types($node));
    is(answers($node), $expected, "COPY as $format");
}

# Binary input is checked like any other.
sql($node, qq{COPY (SELECT 'cut', substr(s::bytea, 1, 30) FROM kept_uniq WHERE form = 'tokens')
              TO '$directory/copy' (FORMAT binary)});
like(($node->psql('postgres', "COPY kept_uniq FROM '$directory/copy' (FORMAT binary)"))[2],
    qr/checksum is wrong/, 'binary COPY refuses a damaged sketch');

# SQL_ASCII holds bytes that are no UTF-8. They can be counted, but not stored as the items of a topk.
sql($node, "CREATE DATABASE bytes TEMPLATE template0 ENCODING 'SQL_ASCII'");
is(sql($node, q{CREATE EXTENSION pds; SELECT approx_distinct(E'caf\xe9'::text)}, 'bytes'),
    1, 'text in SQL_ASCII is counted');
like(($node->psql('bytes', q{SELECT topk_add(NULL, E'caf\xe9'::text)}))[2],
    qr/not valid UTF-8 text\nHINT: .*bytea/, 'an item that could not be restored is refused');

done_testing();
