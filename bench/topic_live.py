"""What the trigger of docs/live.md costs an INSERT."""

import re
from pathlib import Path

import ratios
from data import Data
from ratios import Case, Query

TABLES: dict[str, str] = {}


def inserts(label: str, table: str, rows: int) -> Query:
    """Each statement commits, as those of a client would."""
    return Query(label, f"""DO $$ BEGIN FOR i IN 1..{min(500, 100000 // rows)} LOOP
        INSERT INTO {table} SELECT '2026-03-01Z', random() * 3e6, '/p/' || floor(1e6 ^ random()),
            exp(8 * random()) FROM generate_series(1, {rows});
        COMMIT; END LOOP; END $$""")


def trigger(data: Data, rounds: int) -> list[list[str]]:
    recipe = re.findall(r"^```sql\n(.*?)^```", Path("docs/live.md").read_text(), re.M | re.S)[0]
    data.session.run(f"{recipe} CREATE TABLE plain_visits (LIKE visits);"
                     + inserts("fills the sketches", "visits", 10000).sql)
    return ratios.table(data, [
        Case(inserts(f"`INSERT` of {rows:,} with the [trigger](live.md)", "visits", rows),
             inserts("without it", "plain_visits", rows)) for rows in (1, 100, 10000)], rounds)


SECTIONS = {"trigger": trigger}
