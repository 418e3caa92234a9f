"""The size of a dd_sketch."""

from data import Data

TABLES: dict[str, str] = {}


def size(data: Data, _: int) -> list[list[str]]:
    data.need("FROM events")
    # A power of log-normal values is log-normal.
    stored = int(data.session.run(
        "SELECT pg_column_size(dd_sketch_agg(latency ^ power)) FROM events, "
        "(SELECT 5 / log(max(latency) / min(latency)) FROM events) spread (power)"))
    return [["`dd_sketch` of", "bytes"],
            ["log-normal values over five orders of magnitude", f"{stored:,}"]]


SECTIONS = {"dd_sketch": size}
