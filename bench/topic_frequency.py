"""One value added to a full sketch that counts, and the top values of skewed and flat data."""

from data import Data
from ratios import Case, Query, figure, measure, table

TABLES = {
    "counted": """
        SELECT setseed(0.5);
        CREATE TABLE counted AS
        SELECT cms_agg(item) AS cms, topk_agg(item) AS topk, cms_range_agg(item, 20) AS cms_range
        FROM (SELECT floor(1e6 ^ random()::float8)::int AS item
              FROM generate_series(1, 1000000)) items""",
}


def loop(name: str, calls: int, label: str, expression: str) -> Query:
    """The concatenation takes the sketch out of the toast table before the loop."""
    return Query(label, f"DO $$ DECLARE s {name} := (SELECT {name}::bytea || '' FROM counted); "
                        f"BEGIN FOR i IN 1..{calls} LOOP s := {expression}; END LOOP; END $$")


def adds(data: Data, rounds: int) -> list[list[str]]:
    """T_add_all of one value decodes and encodes the whole sketch, which T_add avoids."""
    rows = [["work", "µs", "against", "µs", "ratio"]]
    for name, calls in ("cms", 1000), ("topk", 1000), ("cms_range", 100):
        case = Case(loop(name, calls, f"`{name}_add` of one value", f"{name}_add(s, i * 97)"),
                    loop(name, calls, "decoding, adding and encoding",
                         f"{name}_add_all(s, ARRAY[i * 97])"))
        for result in measure(data, [case], rounds):
            rows.append([case.work.label, f"{result.seconds / calls * 1e6:,.0f}",
                         case.baseline.label, f"{result.baseline_seconds / calls * 1e6:,.0f}",
                         f"**{figure(result.seconds / result.baseline_seconds)}**"])
    return rows


def top(data: Data, rounds: int) -> list[list[str]]:
    def query(call: str, remark: str = "") -> Query:
        return Query(f"`{call}`{remark}", f"SELECT {call} FROM events")

    # The flat column is past any number of counters, and would warn in every round.
    data.session.run("SET client_min_messages = error")
    rows = table(data, [Case(query("approx_top_k(item, 10)", ", skewed"), query("count(item)")),
                        Case(query("approx_top_k(uid, 10)", ", flat"), query("count(uid)"))], rounds)
    data.session.run("SET client_min_messages = warning")
    return rows


SECTIONS = {"frequency_adds": adds, "top_values": top}
