# The manual's trigger keeps its summary exact under concurrent writers, some of which roll back.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Servers;
use Test::More;

my $node = start_server('live');
my ($recipe) = slurp_file("$ENV{PDS_ROOT}/docs/live.md") =~ /^```sql\n(.*?)^```/ms;
my $script = PostgreSQL::Test::Utils::tempdir . '/insert.sql';

sql($node, "CREATE EXTENSION pds; $recipe");
append_to_file($script, <<'SQL');
\set rows random(1, 40)
\set fate random(1, 10)
BEGIN;
INSERT INTO visits SELECT timestamptz '2026-03-01Z' + random() * interval '71 hours', random() * 1e4,
    '/' || floor(100 ^ random()), exp(8 * random()) FROM generate_series(1, :rows);
\if :fate = 1
ROLLBACK;
\else
COMMIT;
\endif
SQL

# More writers than slots, so that some share their rows.
$node->command_like(
    [ qw(pgbench --no-vacuum --client=12 --transactions=50), "--file=$script", 'postgres' ],
    qr{processed: 600/600}, 'no writer fails or deadlocks');

is(sql($node, q{
    SELECT count(*), count(*) FILTER (WHERE kept = fresh)
    FROM (SELECT day, uniq_union_agg(users), cms_union_agg(pages), dd_sketch_union_agg(latency)
          FROM summary GROUP BY 1) kept
    FULL JOIN (SELECT at::date AS day, uniq_agg(user_id), cms_agg(page), dd_sketch_agg(ms)
               FROM visits GROUP BY 1) fresh USING (day)}),
    '3|3', 'each day has the bytes of sketches built from the committed rows');
cmp_ok(sql($node, 'SELECT count(DISTINCT slot) FROM summary'), '>', 1, 'the writers took several slots');

done_testing();
