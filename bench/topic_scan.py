"""The batch scan with GROUP BY, through an index, and with Bloom probes; and DuckDB beside it."""

import re
import subprocess
import tempfile
from pathlib import Path
from statistics import median

import ratios
from data import Data
from ratios import Case, Query
from session import progress

TABLES = {
    "hits": """
        SELECT setseed(0.25);
        CREATE TABLE hits AS
        SELECT timestamptz '2025-01-01Z' + second * interval '1 second' AS ts,
               floor(random() * {rows} * 0.3)::bigint AS uid,
               exp(3 + 4 * random() * random()) AS latency, second / 86400 AS day,
               floor(random() * {rows} / 50)::int AS site, floor(random() * 1e5)::int AS bytes,
               left('abcdefghi', 1 + land % 9) || land AS country,
               '/p/' || floor(random() * {rows} / 10) AS page
        FROM (SELECT floor(random() * 365 * 86400)::int AS second,
                     floor(random() * 200)::int AS land, generate_series
              FROM (SELECT generate_series(1, {rows})) n) r;
        VACUUM (FREEZE, ANALYZE) hits;
        SELECT pg_prewarm('hits')""",
    "timeline": """
        SELECT setseed(0.75);
        CREATE TABLE timeline AS
        SELECT timestamptz '2025-01-01Z' + i * (interval '365 days' / {rows}) AS ts,
               floor(random() * {rows} * 0.3)::bigint AS uid, floor(random() * 50)::int AS shop
        FROM (SELECT generate_series(1, {rows}) i) n;
        CREATE INDEX ON timeline USING brin (ts);
        VACUUM (FREEZE, ANALYZE) timeline;
        SELECT pg_prewarm('timeline')""",
}

# The baselines with many groups take several seconds each.
SLOW_ROUNDS = 5

USERS = "approx_distinct(uid)"
THEIRS = "approx_count_distinct(uid)"
MONTH = "timeline WHERE ts >= '2025-06-01' AND ts < '2025-07-01'"
BY_DAY = ("by an integer day (365 groups)", "day")
BY_TEXT = ("by short text (200 groups)", "country")
BY_SITE = ("by an integer (a group for 50 rows)", "site")


def summary(label: str, calls: list[str], source: str, keys: str, batch: bool) -> Query:
    """An outer query takes every result, so that sending them is no part of the time."""
    columns = ", ".join(f"{call} AS c{i}" for i, call in enumerate(calls))
    counts = ", ".join(f"count(c{i})" for i in range(len(calls)))
    grouping = f" GROUP BY {keys}" if keys else ""
    return Query(label, f"SELECT {counts} FROM (SELECT {columns} FROM {source}{grouping}) q", batch)


def against_count(label: str, keys: str, *calls: str, source: str = "hits") -> Case:
    return Case(summary(label, list(calls or [USERS]), source, keys, True),
                summary("`count(*)` of the same", ["count(*)"], source, keys, False))


GROUPED = [
    against_count(*BY_DAY),
    against_count(*BY_TEXT),
    against_count("by `date_trunc('day', timestamptz)`", "date_trunc('day', ts)"),
    against_count("by `ts::date` and that text", "ts::date, country"),
    against_count(*BY_SITE),
    against_count("by text (a group for 10 rows)", "page"),
    against_count("by day, beside `count(*)`, `sum`, `max` and a second one with FILTER", "day",
                  USERS, "count(*)", "sum(bytes)", "max(bytes)",
                  f"{USERS} FILTER (WHERE bytes > 80000)"),
    against_count("`WHERE country IN` three texts, ungrouped", "",
                  source="hits WHERE country IN ('ab1', 'abcde40', 'abcdefghi107')"),
    against_count("instead, `uniq_agg`, `bloom_agg`, `cms_agg` and `t_digest_agg`, by day", "day",
                  "uniq_agg(uid)", "bloom_agg(uid)", "cms_agg(uid)", "t_digest_agg(latency)"),
    against_count("one month through a BRIN index, in 50 groups", "shop", source=MONTH),
]


def probes(label: str, column: str) -> Case:
    return Case(Query(f"`count(*) WHERE bloom_contains`, {label}",
                      "SELECT count(*) FROM events "
                      f"WHERE bloom_contains((SELECT {column} FROM filters), uid)", True),
                Query("`count(uid)`", "SELECT count(uid) FROM events"))


PROBES = [probes("a filter with a capacity", "fixed"), probes("a self-sizing filter", "growing")]


def find_duckdb() -> str | None:
    made = subprocess.run(["scripts/conda-env", "duckdb", "duckdb-cli"], encoding="utf-8",
                          stdout=subprocess.PIPE, check=False)
    return f"{made.stdout.strip()}/bin/duckdb" if made.returncode == 0 else None


def errors_query(key: str, ours: Path) -> str:
    """For DuckDB: each side's root mean square of the groups' relative errors, in percent."""
    errors = (f"100 * sqrt(avg(power(1.0 * {side} / truth - 1, 2)))" for side in ("ours", "theirs"))
    return (f"SELECT {', '.join(errors)} FROM '{ours}' JOIN (SELECT {key}, {THEIRS} AS theirs, "
            f"count(DISTINCT uid) AS truth FROM hits GROUP BY 1) USING ({key})")


def beside_duckdb(data: Data, rounds: int) -> list[list[str]]:
    """DuckDB has the same rows in memory, and one thread. The two take turns."""
    table = [["`approx_distinct`", "ms", "error", "DuckDB, ms", "error", "ratio"]]
    program = find_duckdb()
    if program is None:
        progress("DuckDB is not installed")
        return table
    data.need("FROM hits")
    with tempfile.TemporaryDirectory() as folder, \
            subprocess.Popen([program, "-batch", "-bail", "-noheader", "-list"], encoding="utf-8",
                             stdin=subprocess.PIPE, stdout=subprocess.PIPE) as duckdb:

        def ask(sql: str) -> tuple[str, float]:
            """The one line of the answer, and the seconds."""
            assert duckdb.stdin and duckdb.stdout
            duckdb.stdin.write(f"{sql};\n")
            duckdb.stdin.flush()
            answer = duckdb.stdout.readline()
            return answer, float(re.findall(r"real ([\d.]+)", duckdb.stdout.readline())[0])

        rows = Path(folder, "hits.csv")
        data.session.run("\\copy (SELECT uid, day, site, country FROM hits) "
                         f"TO {rows} CSV HEADER\n")
        ask(f"SET threads = 1; CREATE TABLE hits AS FROM '{rows}';\n.timer on\nSELECT 1")
        for label, key in (BY_DAY, BY_TEXT, BY_SITE):
            ours = against_count(label, key).work
            ratios.check_plan(data, ours)
            times = [(ratios.seconds_of(data, ours),
                      ask(summary(label, [THEIRS], "hits", key, False).sql)[1])
                     for _ in range(rounds)]
            data.session.run(f"\\copy (SELECT {key}, {USERS} AS ours FROM hits GROUP BY 1) "
                             f"TO {rows} CSV HEADER\n")
            errors = [f"{float(e):.2f}%" for e in ask(errors_query(key, rows))[0].split("|")]
            table.append([label, ratios.milliseconds(median(a for a, _ in times)), errors[0],
                          ratios.milliseconds(median(b for _, b in times)), errors[1],
                          ratios.spread([a / max(b, 0.001) for a, b in times])])
    return table


SECTIONS = {
    "grouped": lambda data, rounds: ratios.table(data, GROUPED, min(rounds, SLOW_ROUNDS)),
    "duckdb": beside_duckdb,
    "batch-probes": lambda data, rounds: ratios.table(data, PROBES, rounds),
}
