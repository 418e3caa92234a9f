"""theta beside uniq, and beside the theta sketch of DataSketches where the server has it."""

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


def scanned(case: Case, label: str = "", ending: str = "") -> Case:
    return Case(*(batch(changed(query, f"{label}, batch scan", "events", f"events{ending}"))
                  for query in (case.work, case.baseline)))


def theta(data: Data, rounds: int) -> list[list[str]]:
    def theirs(sql: str) -> Query:
        return Query("DataSketches theta", sql, peer="datasketches")

    uid = Case(aggregate("theta_agg(uid)"), aggregate("uniq_agg(uid)"))
    build = theirs("SELECT pg_column_size(theta_sketch_build(uid)) FROM events")
    union = Query("`theta_union_agg` of 360 days",
                  "SELECT theta_count(theta_union_agg(users)) FROM audiences")
    return ratios.table(data, [
        uid,
        scanned(uid),
        scanned(uid, " by day", " GROUP BY day"),
        Case(uid.work, build),
        Case(aggregate("theta_agg(uid, 12, 'datasketches')"), build),
        Case(union, theirs("SELECT theta_sketch_get_estimate(theta_sketch_union(users)) "
                           "FROM their_audiences")),
    ], rounds)


SECTIONS = {"theta": theta}
