"""What is timed against what."""

from dataclasses import replace

from ratios import Case, Query


def aggregate(call: str, label: str = "", peer: str = "") -> Query:
    """A sketch is not sent to the client: only its size is."""
    shown = f"pg_column_size({call})" if "_agg(" in call.split(" ")[0] else call
    return Query(label or f"`{call}`", f"SELECT {shown} FROM events", peer=peer)


def count(column: str) -> Query:
    return aggregate(f"count({column})")


def hll(column: str, kind: str) -> Query:
    return aggregate(f"hll_cardinality(hll_add_agg(hll_hash_{kind}({column}), 14))",
                     f"hll of `{column}`", "hll")


def changed(query: Query, label: str, old: str, new: str) -> Query:
    return replace(query, label=query.label + label, sql=query.sql.replace(old, new))


def batch(query: Query) -> Query:
    return replace(query, batch=True)


def two(query: Query) -> Query:
    return replace(query, label=query.label + ", two processes", workers=1)


DISTINCT = aggregate("approx_distinct(uid)")
TEXT = aggregate("approx_distinct(item)")
CMS = aggregate("cms_agg(item)")
TOPK = aggregate("topk_agg(item)")
PERCENTILE = aggregate("approx_percentile(latency, 0.99)")
HLL = hll("uid", "bigint")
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


def building(rows: int) -> list[Case]:
    uid, item, latency = count("uid"), count("item"), count("latency")
    return [
        Case(DISTINCT, uid),
        Case(aggregate("hllpp_agg(uid)"), uid),
        Case(aggregate(f"linear_counter_agg(uid, {rows // 10})"), uid),
        Case(bloom(rows), uid),
        Case(aggregate("bloom_agg(uid)"), uid),
        Case(aggregate("q_digest_agg(uid)"), uid),
        Case(aggregate("cms_range_agg(uid, 32)"), uid),
        Case(aggregate("approx_distinct(key)"), count("key")),
        Case(TEXT, item),
        Case(CMS, item),
        Case(TOPK, item),
        Case(PERCENTILE, latency),
    ]


def grouped(query: Query, groups: str = "200,000", key: str = "uid % 200000") -> Query:
    return replace(query, label=f"{query.label} in {groups} groups",
                   sql=f"SELECT sum(n) FROM ({query.sql} GROUP BY {key}) g(n)")


def roomy(query: Query) -> Query:
    return replace(query, label=query.label + ", `work_mem` 512 MB", work_mem="512MB")


def peers(rows: int) -> list[Case]:
    return [
        Case(DISTINCT, HLL),
        Case(TEXT, hll("item", "text")),
        Case(DISTINCT, CPC),
        Case(DISTINCT, EXACT_DISTINCT),
        Case(grouped(DISTINCT, "360", "day"), grouped(HLL, "360", "day")),
        Case(grouped(DISTINCT), grouped(HLL)),
        Case(grouped(count("uid")), grouped(HLL)),
        Case(roomy(grouped(DISTINCT)), roomy(grouped(HLL))),
        Case(PERCENTILE, TDIGEST),
        Case(PERCENTILE, KLL),
        Case(PERCENTILE, EXACT_PERCENTILE),
        Case(TOPK, TOPN),
        Case(TOPK, EXACT_TOP),
    ]


def stored(rows: int) -> list[Case]:
    def probe(label: str, column: str) -> Query:
        return Query(label, "SELECT count(*) FILTER (WHERE bloom_contains("
                            f"(SELECT {column} FROM filters), uid)) FROM events")

    def pairs(label: str, call: str) -> Query:
        return Query(label, f"SELECT sum({call}) FROM daily a JOIN daily b ON b.day = a.day + 1")

    def lookups(label: str, column: str) -> Query:
        return Query(label, "SELECT count(*) FROM generate_series(1, 20) i WHERE "
                            f"(SELECT {column} FROM filters WHERE i > 0)")

    their_union = Query("hll", "SELECT hll_cardinality(hll_union_agg(users)) FROM daily_hll")
    union = Query("union of 365 `uniq`, and its count",
                  "SELECT uniq_count(uniq_union_agg(users)) FROM daily")
    return [
        Case(union, their_union),
        Case(Query("only fetching them", "SELECT sum(get_byte(users::bytea, 0)) FROM daily"),
             their_union),
        Case(changed(union, ", with `STORAGE MAIN`", "daily", "daily_inline"), their_union),
        Case(Query("`uniq_count` of each", "SELECT sum(uniq_count(users)) FROM daily"),
             Query("`hll_cardinality`", "SELECT sum(hll_cardinality(users)) FROM daily_hll")),
        Case(pairs("`uniq_overlap` of 364 pairs", "(uniq_overlap(a.users, b.users)).either"),
             pairs("their unions", "pg_column_size(a.users || b.users)")),
        Case(probe(f"a probe on every row, filter for {rows:,} keys", "fixed"), count("uid")),
        Case(probe(f"the same, for {rows // 10:,} keys", "small"), count("uid")),
        Case(probe(f"the same, self-sizing, of {rows:,} keys", "growing"), count("uid")),
        Case(lookups("20 single probes of the first filter", "bloom_contains(fixed, i)"),
             lookups("fetching it 20 times", "get_byte(fixed::bytea, i) >= 0")),
    ]


def parallel(rows: int) -> list[Case]:
    queries = [count("uid"), DISTINCT, bloom(rows), CMS, TOPK, PERCENTILE]
    return [Case(two(query), replace(query, label="one process")) for query in queries]


def scan(rows: int) -> list[Case]:
    everything = count("*")

    def half(query: Query) -> Query:
        return changed(query, ", `day < 180`", "FROM events", "FROM events WHERE day < 180")

    def fresh(query: Query) -> Query:
        return changed(query, ", not vacuumed", "events", "unvacuumed")

    def cold(query: Query) -> Query:
        return replace(changed(query, ", from disk", "events", "unvacuumed"), cached=False)

    return [
        Case(batch(DISTINCT), everything),
        Case(batch(DISTINCT), HLL),
        Case(batch(TEXT), everything),
        Case(batch(half(DISTINCT)), half(HLL)),
        *(Case(batch(query), everything) for query in (bloom(rows), CMS, TOPK, PERCENTILE)),
        Case(batch(two(DISTINCT)), two(everything)),
        Case(batch(cold(DISTINCT)), cold(everything)),
        Case(batch(fresh(DISTINCT)), fresh(everything)),
    ]


# A title, the name of our query, that query, and those that it is drawn beside.
PLOTTED = [
    ("Distinct count", "approx_distinct", DISTINCT, [count("*"), HLL, CPC, EXACT_DISTINCT]),
    ("99th percentile", "approx_percentile", PERCENTILE, [TDIGEST, KLL, EXACT_PERCENTILE]),
    ("Most frequent items", "topk_agg", TOPK, [TOPN, EXACT_TOP]),
]

SECTIONS = {"building": building, "peers": peers, "stored": stored, "parallel": parallel,
            "scan": scan}
