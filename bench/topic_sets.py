"""The room that single updates of a uniq take, and the memory that a huge filter does."""

from data import Data
from ratios import figure
from session import Session

Table = list[list[str]]

TABLES = {
    "sets": "CREATE TABLE sets AS SELECT uniq_agg(-i) AS uniq FROM generate_series(1, 100000) i",
}
UPDATES = 5000


def growth(data: Data, _: int) -> Table:
    """The updates share a transaction, so that no old row can be pruned."""
    data.need("FROM sets")
    rows = [[f"{UPDATES:,} single updates of a `uniq` of 100,000 values", "that change it",
             "table, MB"]]
    for label, value in ("`uniq_add(s, i)`", "uniq_add(s, i)"), \
                        ("`s \\|\\| uniq_add(NULL, i)`", "s || uniq_add(NULL, i)"):
        data.session.run("CREATE TABLE live AS SELECT uniq AS s FROM sets;"
                         f"DO $$ BEGIN FOR i IN 1..{UPDATES} LOOP UPDATE live SET s = {value}; "
                         "END LOOP; END $$")
        changes = data.session.run(
            "WITH RECURSIVE steps (i, s) AS (SELECT 1, uniq FROM sets UNION ALL "
            f"SELECT i + 1, {value} FROM steps WHERE i <= {UPDATES}) "
            "SELECT count(DISTINCT s) - 1 FROM steps")
        size = int(data.session.run("SELECT pg_total_relation_size('live')"))
        data.session.run("DROP TABLE live")
        rows.append([label, changes, f"{size / 1e6:.1f}"])
    return rows


def filter_memory(data: Data, _: int) -> Table:
    keys = data.rows * 10
    with Session() as session:
        session.run("SET jit = off; SELECT bloom_empty()")
        before = session.peak_bytes()
        stored = int(session.run("SELECT pg_column_size(bloom_agg(i)) "
                                 f"FROM (SELECT generate_series(1, {keys}::bigint) i) n"))
        grown = session.peak_bytes() - before
    return [["work", "memory, MB", "stored, MB", "ratio"],
            [f"a self-sizing `bloom_agg` of {keys:,} keys", f"{grown / 1e6:,.0f}",
             f"{stored / 1e6:,.0f}", f"**{figure(grown / stored)}**"]]


SECTIONS = {"table_growth": growth, "filter_memory": filter_memory}
