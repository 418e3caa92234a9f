"""The psycopg side of test/pg/clients.pl: reads its work as JSON, and prints results as JSON."""

import json
import re
import sys
from typing import Any

import psycopg
from psycopg import sql
from psycopg.adapt import Dumper
from psycopg.pq import Format

Connection = psycopg.Connection[tuple[Any, ...]]

# The server may switch a prepared statement to its generic plan on the sixth run.
RUNS = 7


def first(connection: Connection, query: sql.Composed | bytes, *params: Any, **options: Any) -> Any:
    return connection.execute(query, params, **options).fetchall()[0][0]


def answers(connection: Connection, query: str, params: list[Any]) -> list[str]:
    """The distinct answers, or errors, of a query that is run plainly and then prepared."""
    text = re.sub(r"\$(\d+)", r"%(\1)s", f"SELECT ({query})::text")
    named = {str(number): value for number, value in enumerate(params, 1)}
    seen = set()
    for run in range(1 + RUNS):
        try:
            rows = connection.execute(text.encode(), named, prepare=run > 0).fetchall()
            seen.add(rows[0][0] or "NULL")
        except psycopg.Error as error:
            seen.add(f"{error.sqlstate} {error.diag.message_hint}")
    return sorted(seen)


def round_trips(connection: Connection, kind: str) -> None:
    """Copies the sample of one type into the table `returned`, in each way that there is."""
    name = sql.Identifier(kind)
    select = sql.SQL("SELECT {} FROM samples").format(name)
    insert = sql.SQL("INSERT INTO returned (way, {}) VALUES (%s, %s)").format(name)
    stored = first(connection, select, binary=True)

    connection.execute(insert, ["text", first(connection, select)])
    connection.execute(insert, ["bytea", stored])

    class AsSketch(Dumper):
        format = Format.BINARY
        oid = first(connection, b"SELECT %s::regtype::oid", kind)

        def dump(self, obj: bytes) -> bytes:
            return obj

    cursor = connection.cursor()
    cursor.adapters.register_dumper(bytes, AsSketch)
    cursor.execute(insert, ["binary", stored])


def main() -> None:
    work = json.load(sys.stdin)
    with psycopg.connect(autocommit=True) as connection:
        for kind in work["types"]:
            round_trips(connection, kind)
        json.dump([answers(connection, *query) for query in work["queries"]], sys.stdout)


if __name__ == "__main__":
    main()
