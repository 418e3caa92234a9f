"""Measured error against stored bytes, for the distinct counters."""

from dataclasses import dataclass
from math import exp, log

from data import Data
from session import progress

COUNTERS = {
    "uniq": ("uniq_agg(i, {p})", "uniq_count"),
    "hllpp": ("hllpp_agg(i, {p})", "hllpp_count"),
    "postgresql-hll": ("hll_add_agg(hll_hash_bigint(i), {p})", "hll_cardinality"),
    "DataSketches CPC": ("cpc_sketch_build(i, {p})", "cpc_sketch_get_estimate"),
    "DataSketches CPC, merged": ("cpc_sketch_union(cpc_sketch_build(i, {p}), "
                                 "cpc_sketch_build(i, {p}), {p})", "cpc_sketch_get_estimate"),
}
PRECISIONS = range(9, 15)


@dataclass(frozen=True)
class Point:
    stored: float
    error: float


def measure(data: Data) -> dict[str, list[Point]]:
    """Every counter gets the same sets, of 20 values a bucket."""
    trials = max(data.rows // 20000, 10)
    counters = {name: calls for name, calls in COUNTERS.items()
                if "DataSketches" not in name or "datasketches" in data.peers}
    points: dict[str, list[Point]] = {name: [] for name in counters}
    for precision in PRECISIONS:
        progress(f"precision {precision}")
        count = 20 << precision
        sketches = ", ".join(f"{call.format(p=precision)} s{i}"
                             for i, (call, _) in enumerate(counters.values()))
        figures = ", ".join(
            f"avg(pg_column_size(s{i})), "
            f"sqrt(avg(({reader}(s{i})::float8 / {count} - 1) ^ 2))"
            for i, (_, reader) in enumerate(counters.values()))
        row = data.session.run(
            f"SELECT {figures} FROM generate_series(1::bigint, {trials}) trial, LATERAL (SELECT "
            f"{sketches} FROM (SELECT generate_series(1, {count}) + (trial << 32) i) n) s")
        values = [float(value) for value in row.split("|")]
        for i, name in enumerate(counters):
            points[name].append(Point(values[2 * i], values[2 * i + 1]))
    return points


def bytes_at_one_percent(points: list[Point]) -> float:
    """Bytes go with the inverse square of the error, so each point gives an estimate."""
    return exp(sum(log(point.stored * (point.error / 0.01) ** 2) for point in points) / len(points))


def table(points: dict[str, list[Point]]) -> list[list[str]]:
    peer = bytes_at_one_percent(points["postgresql-hll"])
    return [["counter", "bytes for an error of 1%", "against hll"],
            *([name, f"{bytes_at_one_percent(each):,.0f}",
               f"**{bytes_at_one_percent(each) / peer:.2f}**"] for name, each in points.items())]
