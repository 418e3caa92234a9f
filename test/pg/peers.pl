# The exchange with the real postgresql-hll, in the same database, and with a real Redis server.
use strict;
use warnings;

use IO::Socket::UNIX;
use IPC::Run;
use Servers qw(fails start_server);
use PostgreSQL::Test::Utils;
use Test::More;
use Time::HiRes qw(usleep);

my $node = start_server('peers');

sub sql { return $node->safe_psql('postgres', $_[0]); }

# Passes if the relation has rows and the condition holds for each; else shows where it does not.
sub holds {
    my ($relation, $condition, $name) = @_;
    return is(
        sql(qq{SELECT CASE WHEN count(*) = 0 THEN 'no rows' END,
                      left(string_agg(label, '; ') FILTER (WHERE ($condition) IS NOT TRUE), 500)
               FROM $relation}),
        '|', $name);
}

sql('CREATE EXTENSION pds');

sub hll_forms {
    sql(q{
        CREATE TABLE theirs AS
        SELECT concat_ws(',', log2m, regwidth, expthresh, sparseon, n) AS label, *,
               hllpp_from_postgresql_hll(hll_send(h)) AS s
        FROM (SELECT * FROM unnest('{0,1,3,4,7,11}'::int[]) log2m, generate_series(1, 7) regwidth,
                            unnest('{-1,0,4,256}'::int[]) expthresh, generate_series(0, 1) sparseon
              UNION ALL VALUES (14, 6, 8192, 1), (17, 5, -1, 1), (17, 7, 0, 0)) settings,
             unnest('{0,1,5,160,161,3000}'::int[]) n,
             LATERAL (SELECT coalesce(
                          hll_add_agg(hll_hash_integer(i), log2m, regwidth, expthresh, sparseon),
                          hll_empty(log2m, regwidth, expthresh, sparseon)) AS h
                      FROM generate_series(1, n) i) built});
    is(sql('SELECT array_agg(DISTINCT hll_type(h)) FROM theirs'),
        '{1,2,3,4}', 'hll wrote EMPTY, EXPLICIT, SPARSE and FULL');

    # With entries shorter than a byte, hll can misread its own SPARSE form; the export avoids it.
    my $sound = 'theirs WHERE hll_type(h) <> 3 OR log2m + regwidth >= 8';
    my $values = 'ARRAY(SELECT generate_series(1, n))';
    my $built = "(SELECT hllpp_agg(i, greatest(log2m, 4), 'postgresql-hll')
                  FROM generate_series(1, n) i)";

    holds($sound, 'hllpp_to_postgresql_hll(s) = hll_send(h)', 'an import exports as the same bytes');
    holds('theirs', 'hll_union(h, hllpp_to_postgresql_hll(s)::hll) = h',
        'an export merged with its source changes nothing');
    holds('theirs WHERE hll_type(h) <= 2', 'hllpp_count(s) = n', 'EXPLICIT counts exactly');
    holds(
        'theirs WHERE log2m >= 7 AND regwidth >= 3',
        'abs(hllpp_count(s) - n) <= 4 * 1.04 / sqrt(2^log2m) * n',
        'registers count within four standard errors');
    holds(
        'theirs WHERE log2m >= 4',
        '(SELECT n BETWEEN lower AND upper FROM hllpp_bounds(s, 0.9999))',
        'the bounds hold, also for saturated registers');
    holds(
        'theirs',
        "hllpp_to_postgresql_hll(hllpp_add_all(s, $values)) = hllpp_to_postgresql_hll(s)",
        'values seen before the import are not counted again');
    holds(
        "(SELECT * FROM $sound) sound WHERE expthresh <= 0",
        "hllpp_to_postgresql_hll(s || $built) = hll_send(h) OR n = 0",
        'nor when they come in a new sketch, which leaves the settings alone');
    holds(
        'theirs WHERE n = 0 AND log2m >= 4 AND expthresh <= 0 AND log2m + regwidth >= 8',
        q{hllpp_to_postgresql_hll(s || hllpp_add(hllpp_empty(17, 'postgresql-hll'), 1)) =
          hll_send(hll_add(h, hll_hash_integer(1)))},
        'an empty import keeps its settings too');
    holds(
        'theirs WHERE log2m + regwidth >= 8',
        'hllpp_to_postgresql_hll(hllpp_add(s, -1)) = hll_send(hll_add(h, hll_hash_integer(-1)))',
        'a new value changes both alike, also at the cut-off');
    holds(
        'theirs WHERE (regwidth, expthresh, sparseon) = (5, -1, 1) AND log2m >= 4 AND n > 0',
        "hllpp_to_postgresql_hll($built) = hll_send(h)",
        'a new sketch exports as hll_add_agg builds it');
    holds(
        q{(SELECT a.label || ' with ' || b.label AS label, a.s || b.s AS merged, c.s AS direct
           FROM theirs a, theirs b, theirs c
           WHERE (a.log2m, b.log2m, c.log2m) = (11, 7, 7) AND a.n = 3000 AND b.n = 5 AND c.n = 3000
             AND c.regwidth = least(a.regwidth, b.regwidth) AND b.regwidth > 1
             AND (a.expthresh, b.expthresh, c.expthresh) = (256, 4, 4)
             AND c.sparseon = least(a.sparseon, b.sparseon)) pairs},
        'merged = direct',
        'different settings merge to what hll builds with the coarser ones');
    return;
}

sub hll_hashes {
    sql(q{CREATE TYPE mood AS ENUM ('calm'); CREATE DOMAIN id AS bigint;
          CREATE TABLE toasted AS SELECT repeat('long ', 100000) AS t});

    my %hashers = (
        boolean  => [ 'true',                 'false' ],
        smallint => [ '(-7)::smallint',       '32767::smallint' ],
        integer  => [ '-7',                   '0' ],
        bigint   => [ '(-7)::bigint',         '9007199254740993', '7::id' ],
        bytea    => [ q{'\x00ff80'::bytea},   q{''::bytea} ],
        text     => [ q{U&'\00FCber'::varchar}, '(SELECT t FROM toasted)' ],
        any      => [
            map({ "'1.50'::$_" } qw(float4 float8 numeric money json jsonb name char(6))),
            map({ "'2024-02-29'::$_" } qw(date timestamp timestamptz)),
            map({ "'12:30'::$_" } qw(time timetz interval)),
            q{'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid},
            q{'08:00:2b:01:02:03'::macaddr}, q{'10.0.0.1'::inet}, q{'(1,2)'::point},
            q{'calm'::mood}, 'ARRAY[1, 2]', q{'x'::"char"}
        ]);
    my @checks;

    for my $hasher (sort keys %hashers) {
        push @checks, map {
            "SELECT \$\$$_\$\$ AS label, hllpp_agg(v, 11, 'postgresql-hll') AS s,
                    hll_add_agg(hll_hash_$hasher(v)) AS h FROM (SELECT $_) one(v)"
        } @{ $hashers{$hasher} };
    }
    holds('(' . join(' UNION ALL ', @checks) . ') types',
        'hllpp_to_postgresql_hll(s) = hll_send(h)', 'each type hashes as in hll');

    # The empty string hashes to zero, which hll keeps while EXPLICIT and drops afterwards.
    holds(
        q{(SELECT n::text AS label, hllpp_agg(t, 11, 'postgresql-hll') AS s,
                  hll_add_agg(hll_hash_text(t)) AS h
           FROM unnest('{70,400}'::int[]) n, generate_series(0, n) i,
                left(repeat(md5(i::text), 20), i) t GROUP BY n) lengths},
        'hllpp_to_postgresql_hll(s) = hll_send(h)',
        'so does text of every length');

    sql(q{CREATE TABLE hashed AS
          SELECT concat_ws(',', n, seed) AS label, seed, hll_add_agg(v) AS h, array_agg(v) AS list,
                 hllpp_agg(v, 11, 'postgresql-hll') AS s, hllpp_agg(i, 11, 'postgresql-hll') AS plain
          FROM unnest('{3,1000}'::int[]) n, unnest('{0,123}'::int[]) seed,
               generate_series(1::bigint, n) i, hll_hash_bigint(i, seed) v GROUP BY n, seed});
    holds('hashed', 'hllpp_to_postgresql_hll(s) = hll_send(h)', 'hll_hashval is taken as a hash');
    holds(
        'hashed, hllpp_from_postgresql_hll(hll_send(h)) imported',
        'hllpp_add_all(imported, list) = imported AND hllpp_add(imported, list[1]) = imported',
        'also beside an import');
    holds('hashed WHERE seed = 0', 's || plain = plain AND hllpp_add_all(plain, list) = plain',
        'and beside the values that it is the hash of');

    fails($node, 'SELECT approx_distinct(hll_hash_bigint(1))', qr/HINT: +Pass the values unhashed/,
        'elsewhere it is refused');

    # What 1.0.0 made of hll_hash_bigint(1).
    my $twice = q{'\xb201107479706520686c6c5f6861736876616c010b09ff000101ab81aaa6e83a2c4d02b928c8bd89cbbf9b'::hllpp};

    is(sql("SELECT hllpp_add($twice, hll_hash_bigint(1)) = $twice"),
        't', 'a sketch in which 1.0.0 hashed them again goes on doing so');
    like(($node->psql('postgres', "SELECT $twice || s FROM hashed"))[2],
        qr/hashed again/, 'and does not merge in silence');
    return;
}

my ($redis_server, $redis);

END { $redis_server->kill_kill if $redis_server; }

sub start_redis {
    my $directory = PostgreSQL::Test::Utils::tempdir_short();
    my $socket = "$directory/redis.sock";

    $redis_server = IPC::Run::start(
        [
            'redis-server', '--port', '0', '--unixsocket', $socket, '--unixsocketperm', '700',
            '--save', '', '--dir', $directory, '--logfile', "$directory/redis.log"
        ]);
    for (1 .. 10 * $PostgreSQL::Test::Utils::timeout_default) {
        return if $redis = IO::Socket::UNIX->new(Peer => $socket);
        usleep(100_000);
    }
    die 'redis-server did not start';
}

# Sends one command, and returns its reply: a number, a status or a string.
sub redis {
    my @words = @_;

    print {$redis} '*' . @words . "\r\n", map { '$' . length($_) . "\r\n$_\r\n" } @words;
    my ($kind, $line) = <$redis> =~ /^(.)(.*)\r\n/ or die 'no reply from Redis';
    die "Redis: $line" if $kind eq '-';
    return $line if $kind ne '$';
    read($redis, my $string, $line + 2);
    return substr($string, 0, $line);
}

sub imported { return "hllpp_from_redis('\\x" . unpack('H*', redis('GET', $_[0])) . "')"; }

sub export_to {
    my ($key, $sketch) = @_;
    return redis('SET', $key, pack('H*', sql("SELECT encode(hllpp_to_redis($sketch), 'hex')")));
}

# Redis has many sparse strings for the same registers, but one dense one.
sub registers {
    my ($key) = @_;

    redis('SET', 'copy', redis('GET', $key));
    redis('PFDEBUG', 'TODENSE', 'copy');
    return unpack('H*', substr(redis('GET', 'copy'), 16));
}

sub redis_forms {
    my %forms = (0 => 'sparse', 1 => 'sparse', 1000 => 'sparse', 5000 => 'dense', 200000 => 'dense');

    for my $n (sort { $a <=> $b } keys %forms) {
        my $values = "generate_series(1, $n) i";

        redis('PFADD', $n, 1 .. $n);
        my $before = registers($n);
        my $sketch = imported($n);
        my $count = redis('PFCOUNT', $n);

        is(redis('PFDEBUG', 'ENCODING', $n), $forms{$n}, "$n values: Redis wrote $forms{$n}");

        # The two estimators differ by our correction of at most 1.08 / m, and by rounding.
        is( sql("SELECT abs(hllpp_count(s) - $count) <= 1 + $n * 1.08 / 16384,
                        s = hllpp_empty(14, 'redis') ||
                            (SELECT hllpp_agg(i, 14, 'redis') FROM $values),
                        s = hllpp_add_all(s, ARRAY(SELECT i::text FROM $values))
                 FROM $sketch s"),
            't|t|t',
            "$n values: the import counts as PFCOUNT, equals a new sketch and knows its values");

        export_to('export', $sketch);
        is(redis('PFDEBUG', 'ENCODING', 'export'), $forms{$n}, "$n values: so is the export");
        is(redis('PFCOUNT', 'export'), $count, "$n values: Redis counts the export alike");
        is(redis('PFADD', 'export', 1 .. $n), 0, "$n values: and finds none of them new");
        redis('PFMERGE', $n, 'export');
        ok(registers($n) eq $before, "$n values: merged with its source it changes nothing");
    }
    return;
}

sub redis_hashes {
    my $uuid = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
    my %sent = (
        q{(-7)::smallint}         => '-7',
        q{-2147483647}            => '-2147483647',
        q{9007199254740993}       => '9007199254740993',
        q{1.50}                   => '1.50',
        q{0.1::float8}            => '0.1',
        q{true}                   => 'true',
        q{'ab'::char(5)}          => 'ab',
        q{U&'\00FCber'::text}     => "\xC3\xBCber",
        q{'\x00ff80'::bytea}      => "\x00\xFF\x80",
        q{date '2024-02-29'}      => '2024-02-29',
        qq{'$uuid'::uuid}         => $uuid,
        map { ("repeat('z', $_)" => 'z' x $_) } 0 .. 17);
    my @checks;

    for my $value (sort keys %sent) {
        redis('PFADD', "of $value", $sent{$value});
        push @checks, "SELECT \$\$$value\$\$ AS label, hllpp_agg($value, 14, 'redis') AS s, "
          . imported("of $value") . ' AS theirs';
    }
    holds('(' . join(' UNION ALL ', @checks) . ') types', 's = theirs',
        'each type hashes as its text does in Redis');
    return;
}

SKIP: {
    skip 'postgresql-hll is not installed for this server', 1
      unless sql(q{SELECT 1 FROM pg_available_extensions WHERE name = 'hll'});
    sql('CREATE EXTENSION hll');
    hll_forms();
    hll_hashes();
}

start_redis();
redis_forms();
redis_hashes();

done_testing();
