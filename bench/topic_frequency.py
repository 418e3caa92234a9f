"""One value added to a full sketch, and the top values of skewed and flat data."""

from cases import aggregate, count
from data import Data
from ratios import Case, Query, table

TABLES = {
    "counted": """
        SELECT setseed(0.5);
        CREATE TABLE counted AS
        SELECT cms_agg(item) AS cms, topk_agg(item) AS topk, q_digest_agg(item) AS q_digest
        FROM (SELECT floor(1e6 ^ random()::float8)::int AS item
              FROM generate_series(1, 1000000)) items""",
}


def loop(name: str, label: str, expression: str) -> Query:
    """The concatenation takes the sketch out of the toast table before the loop."""
    return Query(label, f"DO $$ DECLARE s {name} := (SELECT {name}::bytea || '' FROM counted); "
                        f"BEGIN FOR i IN 1..1000 LOOP s := {expression}; END LOOP; END $$")


def single_adds(data: Data, rounds: int) -> list[list[str]]:
    """T_add edits the stored bytes, where T_add_all decodes and encodes all of them."""
    return table(data, [
        Case(loop(name, f"`{name}_add` to a full sketch", f"{name}_add(s, i * 97)"),
             loop(name, "decoding, adding and encoding", f"{name}_add_all(s, ARRAY[i, i * 97])"))
        for name in ("cms", "topk", "q_digest")], rounds)


def top_values(data: Data, rounds: int) -> list[list[str]]:
    # The flat column is past any number of counters, and would warn in every round.
    data.session.run("SET client_min_messages = error")
    rows = table(data, [
        Case(aggregate(f"approx_top_k({column}, 10)", f"`approx_top_k` of {kind} values"),
             count(column))
        for column, kind in (("item", "skewed"), ("uid", "flat"))], rounds)
    data.session.run("SET client_min_messages = warning")
    return rows


SECTIONS = {"single_adds": single_adds, "top_values": top_values}
