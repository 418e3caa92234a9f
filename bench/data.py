"""The tables that the benchmark reads, each made when it is first needed."""

import os
from pathlib import Path

from session import Session, progress

PEERS = ("hll", "tdigest", "topn", "datasketches")

TABLES = {
    "events": """
        SELECT setseed(0.5);
        CREATE TABLE events AS
        SELECT uid, (random() * 360 - 0.5)::int AS day,
               exp(3 + sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random())) AS latency,
               md5(uid::text)::uuid AS key, '/p/' || floor(1e6 ^ random()::float8) AS item
        FROM (SELECT floor(random() * {rows} * 0.3)::bigint AS uid, generate_series
              FROM (SELECT generate_series(1, {rows})) n) u;
        VACUUM (FREEZE, ANALYZE) events;
        SELECT pg_prewarm('events');
        SELECT count(item) FROM events""",
    "unvacuumed": """
        CREATE TABLE unvacuumed AS SELECT * FROM events;
        ANALYZE unvacuumed;
        SELECT count(*) FROM unvacuumed;
        CHECKPOINT""",
    "daily": """
        CREATE TABLE daily AS
        SELECT day, uniq_agg(uid) AS users FROM {days} GROUP BY day;
        CREATE TABLE daily_hll AS
        SELECT day, hll_add_agg(hll_hash_bigint(uid), 14) AS users FROM {days} GROUP BY day;
        CREATE TABLE daily_inline (LIKE daily);
        ALTER TABLE daily_inline ALTER users SET STORAGE MAIN;
        INSERT INTO daily_inline SELECT * FROM daily;
        VACUUM ANALYZE daily, daily_hll, daily_inline""",
    "filters": """
        CREATE TABLE filters AS
        SELECT bloom_agg(i * 2, {rows}, 0.01) AS fixed, bloom_agg(i * 2) AS growing
        FROM (SELECT generate_series(1, {rows}) i) n;
        VACUUM ANALYZE filters""",
}

# Each of 365 days has a hundredth of the table's rows as visits, from the same users.
DAYS = """(SELECT day, abs(hashint8extended(generate_series(1, {rows} / 100), day))
                       % ({rows} * 3 / 10) AS uid
           FROM generate_series(1, 365) day) visits"""


def named_in(sql: str) -> list[str]:
    return [name for name in TABLES if f"FROM {name}" in sql]


class Data:
    def __init__(self, session: Session, rows: int) -> None:
        self.session = session
        self.rows = rows
        self.made: set[str] = set()
        available = session.run("SELECT name FROM pg_available_extensions").split()
        self.peers = [peer for peer in PEERS if peer in available]
        for name in ("pg_prewarm", "pg_buffercache", *self.peers):
            session.run(f"CREATE EXTENSION {name}")

    def need(self, sql: str) -> None:
        for name in named_in(sql):
            if name not in self.made:
                self.made.add(name)
                self.need(TABLES[name])
                progress(f"making {name}")
                days = DAYS.format(rows=self.rows)
                self.session.run(TABLES[name].format(rows=self.rows, days=days))

    def keep_only(self, name: str) -> None:
        """Drops every other table that was made so far."""
        for table in self.session.run("SELECT tablename FROM pg_tables WHERE schemaname = 'public' "
                                      f"AND tablename <> '{name}'").split():
            self.session.run(f"DROP TABLE {table} CASCADE")
        self.made &= {name}

    def check_buffers(self, table: str, cached: bool) -> None:
        """Warns if a table is in shared buffers and should not be, or the reverse."""
        share = float(self.session.run(
            f"SELECT count(*) * 8192.0 / pg_relation_size('{table}') FROM pg_buffercache "
            f"WHERE relfilenode = pg_relation_filenode('{table}') AND relforknumber = 0"))
        if abs(share - cached) > 0.05:
            progress(f"warning: {share:.0%} of {table} is in shared buffers")

    def evict(self, table: str) -> None:
        """Drops a table from the system's cache. It must not be in shared buffers."""
        path = Path(self.session.run("SELECT current_setting('data_directory') || '/' || "
                                     f"pg_relation_filepath('{table}')"))
        for segment in (path, *path.parent.glob(path.name + ".*")):
            with segment.open("rb") as file:
                os.fsync(file.fileno())
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
