"""Memory as the work grows, and the cost of the loaded library. Each figure has a new backend."""

import re

from data import Data
from ratios import spread
from session import Session, progress

Table = list[list[str]]

AGGREGATES = ["uniq_agg(i)", "hllpp_agg(i)", "theta_agg(i)", "linear_counter_agg(i, 1000000)",
              "bloom_agg(i, 1000000)", "bloom_agg(i)", "cms_agg(i)", "topk_agg(i)",
              "t_digest_agg(i)", "dd_sketch_agg(i)", "q_digest_agg(i)", "cms_range_agg(i, 32)"]
HLL = "hll_add_agg(hll_hash_bigint(i), 14)"


def growth_of(sql: str) -> str:
    """The memory that the query added to its backend."""
    with Session() as session:
        # One filter is overfilled on purpose, and would warn of it.
        session.run("SET jit = off; SET client_min_messages = error; SELECT uniq_empty()")
        before = session.peak_bytes()
        session.run(sql)
        return f"{(session.peak_bytes() - before) / 1e6:,.1f}"


def numbers(count: int) -> str:
    return f"(SELECT generate_series(1, {count}::bigint) i) n"


def state_bytes(call: str, groups: int) -> float:
    """What a group of three values adds to a hash aggregate that expects as many as it gets."""
    with Session() as session:
        session.run("SET work_mem = '1GB'; SET enable_sort = off;"
                    f"CREATE TEMP TABLE triples AS SELECT i, i / 3 AS g FROM {numbers(groups * 3)};"
                    "ANALYZE triples")
        plans = [session.run(f"EXPLAIN ANALYZE SELECT {each} FROM triples GROUP BY g")
                 for each in (call, "count(i)")]
    own, least = (int(re.findall(r"Batches: 1 +Memory Usage: (\d+)kB", plan)[0]) for plan in plans)
    return (own - least) * 1024 / groups


def memory(data: Data) -> Table:
    sizes = [data.rows // 10, data.rows * 10]
    table = [["aggregate", "bytes for a group of three values",
              *(f"MB for {size:,} values" for size in sizes)]]
    for call in [*AGGREGATES, HLL]:
        progress(call)
        state = state_bytes(call, 2000 if call == HLL else 200000)
        table.append([f"`{call}`" if call != HLL else "postgresql-hll", f"{state:,.0f}",
                      *(growth_of(f"SELECT pg_column_size({call}) FROM {numbers(size)}")
                        for size in sizes)])
    return table


def planning(data: Data) -> Table:
    loop = ("DO $$ BEGIN FOR i IN 1..20000 LOOP EXECUTE "
            "'EXPLAIN SELECT count(*), max(oid) FROM pg_class WHERE relpages > 1';"
            "END LOOP; END $$")
    with Session() as loaded, Session() as plain:
        loaded.run("SELECT uniq_empty(); SET pds.enable_batch_scan = on")
        ratios = [loaded.seconds(loop) / plain.seconds(loop) for _ in range(9)]
    return [["work", "against", "ratio"],
            ["planning an aggregate query without pds, library loaded", "not loaded",
             spread(ratios)]]
