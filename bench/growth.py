"""Time and memory as the work grows. Each figure comes from a new backend."""

import re
from statistics import median

from data import Data
from session import Session, progress

Table = list[list[str]]

AGGREGATES = ["uniq_agg(i)", "hllpp_agg(i)", "linear_counter_agg(i, 1000000)",
              "bloom_agg(i, 1000000)", "bloom_agg(i)", "cms_agg(i)", "topk_agg(i)",
              "t_digest_agg(i)", "q_digest_agg(i)", "cms_range_agg(i, 32)"]
HLL = "hll_add_agg(hll_hash_bigint(i), 14)"


def cost(sql: str, units: int, unit: str, warm_up: str = "SELECT uniq_empty()") -> str:
    """The time for one unit of work, and the memory that the query added to its backend."""
    with Session() as session:
        session.run(f"SET jit = off; {warm_up}")
        before = session.peak_bytes()
        seconds = session.seconds(sql)
        grown = session.peak_bytes() - before
    scale = {"ns": 1e9, "µs": 1e6}[unit]
    return f"{seconds / units * scale:,.0f} {unit}, {grown / 1e6:,.1f} MB"


def numbers(count: int) -> str:
    return f"(SELECT generate_series(1, {count}::bigint) i) n"


def rows(data: Data) -> Table:
    sizes = [data.rows // 10, data.rows, data.rows * 10]
    table = [["distinct rows", *(f"{size:,}" for size in sizes)]]
    for call in ["count(i)", *AGGREGATES]:
        progress(call)
        table.append([f"`{call}`", *(cost(f"SELECT pg_column_size({call}) FROM {numbers(size)}",
                                          size, "ns") for size in sizes)])
    return table


def state_bytes(session: Session, call: str, groups: int) -> float:
    plan = session.run(f"EXPLAIN ANALYZE SELECT {call} FROM {numbers(groups * 3)} GROUP BY i / 3")
    return int(re.findall(r"Memory Usage: (\d+)kB", plan)[0]) * 1024 / groups


def groups(data: Data) -> Table:
    many = data.rows // 10
    table = [["groups of three values", "bytes of state", f"each of {many:,} groups"]]
    for call in ["count(i)", *AGGREGATES, HLL]:
        progress(call)
        sampled = 2000 if call == HLL else 200000
        with Session() as session:
            session.run("SET work_mem = '1GB'; SET enable_sort = off")
            state = state_bytes(session, call, sampled) - state_bytes(session, "count(i)", sampled)
        table.append([f"`{call}`" if call != HLL else "hll", f"{state:,.0f}",
                      cost(f"SELECT sum(pg_column_size(s)) FROM (SELECT {call} "
                           f"FROM {numbers(many * 3)} GROUP BY i / 3) g(s)", many, "ns")])
    return table


def repeats(data: Data) -> Table:
    data.need("FROM daily")
    table = [["work", "once", "ten times as long"]]
    for label, call, source in [("uniq", "uniq_count(uniq_union_agg(users) OVER w)", "daily"),
                                ("hll", "hll_cardinality(hll_union_agg(users) OVER w)",
                                 "daily_hll")]:
        progress(f"sliding {label}")
        table.append([f"30-day sliding union of {label} over a year, each day", *(
            cost(f"SELECT sum(n) FROM (SELECT {call} FROM {source}, generate_series(1, {years}) y "
                 "WINDOW w AS (ORDER BY y, day ROWS 29 PRECEDING)) s(n)", 365 * years, "µs",
                 f"SELECT sum(length(users::text)) FROM {source}")
            for years in (1, 10))])
    calls = data.rows // 2000
    for name, params in [("uniq", ""), ("hllpp", ""), ("bloom", "100000"), ("cms", ""),
                         ("topk", ""), ("t_digest", ""), ("q_digest", "")]:
        progress(f"{name}_add")
        table.append([f"`{name}_add` in a PL/pgSQL loop of {calls:,}, each call", *(
            cost(f"DO $$ DECLARE s {name} := {name}_add_all({name}_empty({params}), "
                 "ARRAY(SELECT generate_series(-50000, 0))); BEGIN "
                 f"FOR i IN 1..{count} LOOP s := {name}_add(s, i); END LOOP; END $$", count, "µs")
            for count in (calls, calls * 10))])
    return table


def planning(data: Data) -> Table:
    loop = ("DO $$ BEGIN FOR i IN 1..20000 LOOP EXECUTE "
            "'EXPLAIN SELECT count(*), max(oid) FROM pg_class WHERE relpages > 1';"
            "END LOOP; END $$")
    with Session() as loaded, Session() as plain:
        loaded.run("SELECT uniq_empty(); SET pds.enable_batch_scan = on")
        ratios = [loaded.seconds(loop) / plain.seconds(loop) for _ in range(9)]
    return [["work", "against", "ratio", "spread"],
            ["planning an aggregate query without pds, library loaded", "library not loaded",
             f"**{median(ratios):.2f}**", f"{min(ratios):.2f}–{max(ratios):.2f}"]]
