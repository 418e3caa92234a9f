"""Timings side by side: the queries of a section take turns, and each round gives one ratio."""

from dataclasses import dataclass
from statistics import median

from data import Data, named_in
from session import progress

# A query gets no more rounds once it has had three and this many seconds.
PATIENCE = 20


@dataclass(frozen=True)
class Query:
    label: str
    sql: str
    batch: bool = False
    workers: int = 0
    peer: str = ""
    cached: bool = True
    work_mem: str = "4MB"


@dataclass(frozen=True)
class Case:
    work: Query
    baseline: Query


@dataclass(frozen=True)
class Result:
    case: Case
    seconds: float
    baseline_seconds: float
    ratios: list[float]

    def ratio(self) -> str:
        return spread(self.ratios)


def figure(ratio: float) -> str:
    return f"{ratio:.2f}" if ratio >= 0.1 else f"{ratio:.2g}"


def spread(ratios: list[float]) -> str:
    return f"**{figure(median(ratios))}** ({figure(min(ratios))}–{figure(max(ratios))})"


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.0f}" if seconds >= 0.02 else f"{seconds * 1000:.1f}"


def prepare(data: Data, query: Query) -> None:
    data.session.run(f"SET pds.enable_batch_scan = {query.batch};"
                     f"SET work_mem = '{query.work_mem}';"
                     f"SET max_parallel_workers_per_gather = {query.workers}")
    if not query.cached:
        data.evict("unvacuumed")


def seconds_of(data: Data, query: Query) -> float:
    prepare(data, query)
    return data.session.seconds(query.sql)


def check_plan(data: Data, query: Query) -> None:
    data.need(query.sql)
    if query.sql.startswith("DO "):
        return
    prepare(data, query)
    plan = data.session.run(f"EXPLAIN {query.sql}")
    if ("pds batch scan" in plan) != query.batch:
        raise SystemExit(f"{query.label} has another plan than it is meant to:\n{plan}")


def can_run(data: Data, query: Query) -> bool:
    return query.peer in ("", *data.peers)


def take_turns(data: Data, queries: list[Query], rounds: int) -> dict[Query, list[float]]:
    """The seconds of each query in each round."""
    times: dict[Query, list[float]] = {query: [] for query in queries}
    for query in times:
        check_plan(data, query)
    for number in range(1, rounds + 1 if times else 0):
        progress(f"round {number} of {rounds}")
        for query, seen in times.items():
            if len(seen) < 3 or sum(seen) < PATIENCE:
                seen.append(seconds_of(data, query))
    for name, cached in {(name, query.cached) for query in times for name in named_in(query.sql)}:
        data.check_buffers(name, cached)
    return times


def measure(data: Data, cases: list[Case], rounds: int) -> list[Result]:
    cases = [case for case in cases if can_run(data, case.work) and can_run(data, case.baseline)]
    times = take_turns(data, [q for case in cases for q in (case.baseline, case.work)], rounds)
    return [Result(case, median(times[case.work]), median(times[case.baseline]),
                   [a / b for a, b in zip(times[case.work], times[case.baseline])])
            for case in cases]


def rows_of(results: list[Result]) -> list[list[str]]:
    return [["work", "against", "ratio"],
            *([each.case.work.label, each.case.baseline.label, each.ratio()] for each in results)]


def table(data: Data, cases: list[Case], rounds: int) -> list[list[str]]:
    return rows_of(measure(data, cases, rounds))
