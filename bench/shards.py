"""Bytes on the wire and time for plain SQL on shards, with pds.enable_pushdown on and off.

`make bench FILTER=shards` runs it. The shards are databases of the benchmark's cluster,
reached by postgres_fdw over its socket, so the times hold no network. Bytes are counted in both
directions, in a run of their own through a relay.
"""

import argparse
import os
import re
import select
import socket
import subprocess
import threading
from pathlib import Path

from ratios import spread

COLUMNS = "shard int, day date, user_id bigint, page text, latency float8"
DAYS = 30
RELAY_PORT = 5433
FETCH_SIZE = 10_000  # postgres_fdw's default of 100 would flatter the sketches

CASES = {
    "`approx_distinct`": "SELECT approx_distinct(user_id) FROM events",
    f"the same for {DAYS} days": "SELECT day, approx_distinct(user_id) FROM events GROUP BY day",
}


class Relay:
    """Passes connections on to the server, and counts their bytes."""

    def __init__(self) -> None:
        self.total = 0
        self.lock = threading.Lock()
        self.listener = socket.socket(socket.AF_UNIX)
        self.listener.bind(self.path(RELAY_PORT))
        os.chmod(self.path(RELAY_PORT), 0o777)  # the server may run as another user
        self.listener.listen()
        threading.Thread(target=self.accept, daemon=True).start()

    @staticmethod
    def path(port: int | str) -> str:
        return str(Path(os.environ["PGHOST"], f".s.PGSQL.{port}"))

    def accept(self) -> None:
        while True:
            client, _ = self.listener.accept()
            threading.Thread(target=self.relay, args=(client,), daemon=True).start()

    def relay(self, client: socket.socket) -> None:
        with client, socket.socket(socket.AF_UNIX) as server:
            server.connect(self.path(os.environ["PGPORT"]))
            while True:
                for source in select.select([client, server], [], [])[0]:
                    if not (data := source.recv(1 << 16)):
                        return
                    with self.lock:
                        self.total += len(data)
                    (server if source is client else client).sendall(data)


def psql(script: str, database: str = "coordinator") -> str:
    return subprocess.run(["psql", "-XqAt", "-v", "ON_ERROR_STOP=1", database], input=script,
                          text=True, stdout=subprocess.PIPE, check=True).stdout


def load(rows: int, shards: int) -> None:
    psql("CREATE DATABASE coordinator", "pds")
    psql(f"""CREATE EXTENSION pds; CREATE EXTENSION postgres_fdw;
        CREATE TABLE events ({COLUMNS}) PARTITION BY LIST (shard)""")
    for i in range(shards):
        psql(f"""CREATE DATABASE shard{i};
            CREATE SERVER shard{i} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (
                host '{os.environ["PGHOST"]}', port '{os.environ["PGPORT"]}', dbname 'shard{i}',
                extensions 'pds', async_capable 'true', fetch_size '{FETCH_SIZE}');
            CREATE USER MAPPING FOR CURRENT_USER SERVER shard{i};
            CREATE FOREIGN TABLE events{i} PARTITION OF events FOR VALUES IN ({i})
                SERVER shard{i} OPTIONS (table_name 'events')""")
        psql(f"""CREATE EXTENSION pds; SELECT setseed({i / shards});
            CREATE UNLOGGED TABLE events ({COLUMNS});
            INSERT INTO events SELECT {i}, date '2026-03-01' + floor(random() * {DAYS})::int,
                random() * {rows}, '/page/' || floor(100000 ^ random()), -100 * ln(1 - random())
            FROM generate_series({i + 1}, {rows}, {shards});
            VACUUM ANALYZE events""", f"shard{i}")


def connect_to(port: int | str, shards: int) -> None:
    psql("".join(f"ALTER SERVER shard{i} OPTIONS (SET port '{port}');" for i in range(shards)))


def setting(on: bool) -> str:
    return f"SET pds.enable_pushdown = {on};"


def bytes_of(query: str, relay: Relay) -> int:
    before = relay.total
    psql(query)
    return relay.total - before


def speed_ups(query: str, runs: int) -> list[float]:
    """The time with the setting off over that with it on, once the shards are connected."""
    turn = "".join(f"{setting(on)}\n\\timing on\n{query};\n\\timing off\n" for on in (False, True))
    output = psql(f"{query};\n{turn * runs}")
    times = [float(time) for time in re.findall(r"^Time: ([\d.]+) ms", output, re.M)]
    return [off / on for off, on in zip(times[::2], times[1::2])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000, help="in all shards together")
    parser.add_argument("--shards", type=int, default=2)
    parser.add_argument("--runs", type=int, default=3, help="timed runs of each query")
    options = parser.parse_args()
    if min(options.rows, options.shards, options.runs) < 1:
        parser.error("--rows, --shards and --runs must be at least 1")
    if "PDS_WORK" not in os.environ:
        parser.error("this creates databases: run it under `scripts/cluster run`")

    load(options.rows, options.shards)
    relay = Relay()
    print(f"| {options.rows:,} rows on {options.shards} shards | bytes of rows | bytes of sketches "
          "| share | times faster |")
    print("|---|--:|--:|--:|--:|")
    for title, query in CASES.items():
        connect_to(RELAY_PORT, options.shards)
        many, few = (bytes_of(setting(on) + query, relay) for on in (False, True))
        connect_to(os.environ["PGPORT"], options.shards)
        print(f"| {title} | {many:,} | {few:,} | {few / many:.3%} "
              f"| {spread(speed_ups(query, options.runs))} |", flush=True)


if __name__ == "__main__":
    main()
