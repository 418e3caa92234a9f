# Every call that works in a release gives the same result, of the same type, after the update.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Servers;
use Test::More;

my $node = start_server('resolution', settings => "jit = off\nclient_min_messages = error");

for my $released (offer_released($node)) {
    sql($node, 'DROP DATABASE IF EXISTS app; CREATE DATABASE app');
    sql($node, "CREATE EXTENSION pds VERSION '$released';" . q{
        SELECT format('CREATE DOMAIN %s_domain AS %1$s', type) FROM (
            SELECT prorettype::regtype::text FROM pg_proc WHERE proname ~ '_union_agg$'
            UNION SELECT unnest('{integer,bigint,float8,text}'::text[])) t (type) \gexec

        -- The text of an expression, or NULL if it fails. Each $x$ in it becomes an untyped parameter,
        -- which is given the literal x, or for $=x$ the expression x.
        CREATE FUNCTION outcome(call text, shown text DEFAULT 'r::text') RETURNS text LANGUAGE plpgsql AS $body$
        DECLARE
            given text[] := ARRAY(SELECT CASE m[1] WHEN '=' THEN m[2] ELSE quote_literal(m[2]) END
                                  FROM regexp_matches(call, '\$(=?)([^$]*)\$', 'g') m);
            result text;
        BEGIN
            FOR n IN 1..cardinality(given) LOOP
                call := regexp_replace(call, '\$[^$]*\$', '#' || n);
            END LOOP;
            DEALLOCATE ALL;
            EXECUTE format('PREPARE p AS SELECT array_to_string(array_agg(%s), '' '') FROM (SELECT %s) q (r)',
                           shown, replace(call, '#', '$'));
            EXECUTE 'EXECUTE p' || coalesce('(' || nullif(array_to_string(given, ', '), '') || ')', '') INTO result;
            RETURN coalesce(result, '');
        EXCEPTION WHEN OTHERS THEN
            RETURN NULL;
        END $body$;
    } . slurp_file("$ENV{PDS_ROOT}/test/pg/resolution.sql") . q{
        CREATE VIEW outcomes AS SELECT call, outcome(call, 'ROW(pg_typeof(r), r)') FROM calls;
        CREATE TABLE before AS TABLE outcomes;
        DELETE FROM calls WHERE call IN (SELECT call FROM before WHERE outcome IS NULL);
        ALTER EXTENSION pds UPDATE}, 'app');

    cmp_ok(sql($node, 'SELECT count(*) FROM calls', 'app'), '>', 3000, "thousands of calls work in $released");
    is(sql($node, q{SELECT split_part(call, '(', 1) FROM before WHERE call ~ '^\w+\('
                    GROUP BY 1 HAVING count(outcome) = 0 ORDER BY 1}, 'app'),
        '', 'some of every function');
    is(sql($node, q{SELECT call, before.outcome, outcomes.outcome FROM outcomes JOIN before USING (call)
                    WHERE outcomes.outcome IS DISTINCT FROM before.outcome LIMIT 20}, 'app'),
        '', 'each gives the same after the update');
}

done_testing();
