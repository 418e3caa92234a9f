"""What is timed against what."""

import re
from dataclasses import replace

from data import Data
from ratios import Case, Query, measure, rows_of


def aggregate(call: str, label: str = "", peer: str = "") -> Query:
    """A sketch is not sent to the client: only its size is."""
    shown = f"pg_column_size({call})" if "_agg(" in call.split(" ")[0] else call
    return Query(label or f"`{call}`", f"SELECT {shown} FROM events", peer=peer)


def count(column: str) -> Query:
    return aggregate(f"count({column})")


def changed(query: Query, label: str, old: str, new: str) -> Query:
    return replace(query, label=query.label + label, sql=query.sql.replace(old, new))


def batch(query: Query) -> Query:
    return replace(query, batch=True)


def two(query: Query) -> Query:
    return replace(query, label=query.label + ", two processes", workers=1)


DISTINCT = aggregate("approx_distinct(uid)")
CMS = aggregate("cms_agg(item)")
TOPK = aggregate("topk_agg(item)")
PERCENTILE = aggregate("approx_percentile(latency, 0.99)")
HLL = aggregate("hll_cardinality(hll_add_agg(hll_hash_bigint(uid), 14))", "postgresql-hll", "hll")
TDIGEST = aggregate("tdigest_percentile(latency, 500, 0.99)", "tdigest", "tdigest")
CPC = aggregate("cpc_sketch_distinct(uid, 13)", "DataSketches CPC", "datasketches")
KLL = aggregate("kll_float_sketch_get_quantile(kll_float_sketch_build(latency::real), 0.99)",
                "DataSketches KLL", "datasketches")
TOPN = aggregate("topn_add_agg(item)", "topn", "topn")
EXACT_DISTINCT = aggregate("count(DISTINCT uid)")
EXACT_PERCENTILE = aggregate("percentile_cont(0.99) WITHIN GROUP (ORDER BY latency)",
                             "`percentile_cont`")
EXACT_TOP = Query("exact top 20 by `GROUP BY`",
                  "SELECT item FROM events GROUP BY item ORDER BY count(*) DESC LIMIT 20")


def bloom(rows: int) -> Query:
    return aggregate(f"bloom_agg(uid, {rows * 3 // 10}, 0.01)")


def one_sketch(data: Data, rounds: int) -> list[list[str]]:
    calls = [DISTINCT, *(aggregate(call) for call in (
        "approx_distinct(key)", "approx_distinct(item)", "hllpp_agg(uid)", "theta_agg(uid)",
        f"linear_counter_agg(uid, {data.rows // 10})")),
        bloom(data.rows), aggregate("bloom_agg(uid)"), CMS, TOPK, PERCENTILE,
        *(aggregate(call) for call in (
            "dd_sketch_agg(latency)", "q_digest_agg(uid)", "cms_range_agg(uid, 32)"))]
    cases = [case for call in calls for case in (
        Case(batch(call), count("*")),
        Case(call, count(re.findall(r"\((\w+)", call.label)[0])))]
    results = measure(data, cases, rounds)
    return [["aggregate", "batch scan, against `count(*)`",
             "ordinary path, against `count(column)`"],
            *([plain.case.work.label, batched.ratio(), plain.ratio()]
              for batched, plain in zip(results[::2], results[1::2]))]


def by_day(query: Query, label: str) -> Query:
    return replace(query, label=query.label + label,
                   sql=f"SELECT sum(n) FROM ({query.sql} GROUP BY day) g(n)")


PEERS = [
    Case(batch(by_day(DISTINCT, " by day")), by_day(HLL, "")),
    *(Case(batch(DISTINCT), other) for other in (HLL, CPC, EXACT_DISTINCT)),
    Case(replace(DISTINCT, label=f"{DISTINCT.label}, ordinary path"), HLL),
    *(Case(batch(PERCENTILE), other) for other in (TDIGEST, KLL, EXACT_PERCENTILE)),
    *(Case(batch(TOPK), other) for other in (TOPN, EXACT_TOP)),
]


def stored() -> list[Case]:
    def pairs(label: str, call: str) -> Query:
        return Query(label, f"SELECT sum({call}) FROM daily a JOIN daily b ON b.day = a.day + 1")

    def lookups(label: str, column: str) -> Query:
        return Query(label, "SELECT count(*) FROM generate_series(1, 20) i WHERE "
                            f"(SELECT {column} FROM filters WHERE i > 0)")

    def sliding(label: str, call: str, table: str) -> Query:
        return Query(label, f"SELECT sum(n) FROM (SELECT {call}(users) OVER w) FROM {table} "
                            "WINDOW w AS (ORDER BY day ROWS 29 PRECEDING)) s(n)")

    their_union = Query("postgresql-hll",
                        "SELECT hll_cardinality(hll_union_agg(users)) FROM daily_hll")
    union = Query("union of 365 `uniq`, and its count",
                  "SELECT uniq_count(uniq_union_agg(users)) FROM daily")
    return [
        Case(union, their_union),
        Case(Query("only fetching them", "SELECT sum(get_byte(users::bytea, 0)) FROM daily"),
             their_union),
        Case(changed(union, ", with `STORAGE MAIN`", "daily", "daily_inline"), their_union),
        Case(sliding("a sliding union of 30", "uniq_count(uniq_union_agg", "daily"),
             sliding("postgresql-hll", "hll_cardinality(hll_union_agg", "daily_hll")),
        Case(Query("`uniq_count` of each", "SELECT sum(uniq_count(users)) FROM daily"),
             Query("`hll_cardinality`", "SELECT sum(hll_cardinality(users)) FROM daily_hll")),
        Case(pairs("`uniq_overlap` of 364 pairs", "(uniq_overlap(a.users, b.users)).either"),
             pairs("their unions", "pg_column_size(a.users || b.users)")),
        Case(lookups("one probe of a large `bloom`", "bloom_contains(fixed, i)"),
             lookups("fetching it", "get_byte(fixed::bytea, i) >= 0")),
    ]


def conditions(data: Data, rounds: int) -> list[list[str]]:
    def unvacuumed(label: str, cached: bool) -> Case:
        work, baseline = (replace(changed(query, label, "events", "unvacuumed"), cached=cached)
                          for query in (batch(DISTINCT), count("*")))
        return Case(work, replace(baseline, label="`count(*)`, the same"))

    data.keep_only("events")  # which leaves room for its copy
    cold = measure(data, [unvacuumed(", from disk", False)], rounds)
    data.session.run("SELECT pg_prewarm('unvacuumed')")
    parallel = (Case(two(query), replace(query, label="one process")) for query in (
        count("*"), *map(batch, (DISTINCT, bloom(data.rows), TOPK, PERCENTILE))))
    return rows_of(cold + measure(data, [unvacuumed(", not vacuumed", True), *parallel], rounds))
