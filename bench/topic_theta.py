"""theta beside uniq, and beside the theta sketch of DataSketches where the server has it."""

from dataclasses import replace

import ratios
from cases import aggregate, batch, changed
from data import Data
from ratios import Case, Query

TABLES = {
    "audiences": """
        CREATE TABLE audiences AS
        SELECT day, theta_agg(uid) AS users
        FROM events GROUP BY day;
        VACUUM ANALYZE audiences""",
    "their_audiences": """
        CREATE TABLE their_audiences AS
        SELECT day, theta_sketch_build(uid) AS users FROM events GROUP BY day;
        VACUUM ANALYZE their_audiences""",
}


def both_paths(value: str, label: str = "", ending: str = "") -> list[Case]:
    ours, uniq = (changed(aggregate(f"{kind}_agg({value})"), label, "events", f"events{ending}")
                  for kind in ("theta", "uniq"))
    return [Case(ours, uniq),
            Case(replace(batch(ours), label=ours.label + ", batch scan"), batch(uniq))]


def theta(data: Data, rounds: int) -> list[list[str]]:
    def theirs(sql: str) -> Query:
        return Query("DataSketches theta", sql, peer="datasketches")

    build = theirs("SELECT pg_column_size(theta_sketch_build(uid)) FROM events")
    union = Query("`theta_union_agg` of 360 days",
                  "SELECT theta_count(theta_union_agg(users)) FROM audiences")
    return ratios.table(data, [
        *both_paths("uid"),
        *both_paths("item"),
        *both_paths("day"),
        *both_paths("uid", " by day", " GROUP BY day"),
        Case(aggregate("theta_agg(uid)"), build),
        Case(aggregate("theta_agg(uid, 12, 'datasketches')"), build),
        Case(union, theirs("SELECT theta_sketch_get_estimate(theta_sketch_union(users)) "
                           "FROM their_audiences")),
    ], rounds)


SECTIONS = {"theta": theta}
