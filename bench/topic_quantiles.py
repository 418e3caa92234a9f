"""Building a dd_sketch, and its size."""

from cases import aggregate, batch, count
from data import Data
from ratios import Case, table

TABLES: dict[str, str] = {}


def dd_sketch(data: Data, rounds: int) -> list[list[str]]:
    call = "dd_sketch_agg(latency)"
    rows = table(data, [Case(aggregate(call), count("latency")),
                        Case(batch(aggregate(call, f"`{call}`, batch scan")), count("*"))], rounds)
    # A power of log-normal values is log-normal.
    size = int(data.session.run(
        "SELECT pg_column_size(dd_sketch_agg(latency ^ power)) FROM events, "
        "(SELECT 5 / log(max(latency) / min(latency)) FROM events) spread (power)"))
    return [*rows, ["bytes for log-normal values over five orders of magnitude", "", f"{size:,}"]]


SECTIONS = {"dd_sketch": dd_sketch}
