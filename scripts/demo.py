"""The tour that scripts/demo gives, over the rows that demo_words.py has written."""

import re
import statistics
import subprocess
import sys
import textwrap
from pathlib import Path

RUNS = 3
ONE_PROCESS = "SET max_parallel_workers_per_gather = 0;"
# A table this small would not get workers by itself.
PARALLEL = """SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
    SET min_parallel_table_scan_size = 0;"""


def psql(script: str, *options: str) -> str:
    done = subprocess.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-P", "footer=off", *options],
                          input=script, encoding="utf-8", stdout=subprocess.PIPE)
    if done.returncode:
        sys.exit(done.returncode)
    return done.stdout


def timed(query: str) -> tuple[list[str], float]:
    """The query's rows, and the median of its times in ms, in one process."""
    output = psql(ONE_PROCESS + "\n\\timing on\n" + f"{query};\n" * RUNS, "-At")
    times = [float(time) for time in re.findall(r"^Time: ([\d.]+)", output, re.M)]
    return output[:output.index("Time: ")].splitlines(), statistics.median(times)


def show(title: str, query: str, setup: str = "") -> None:
    query = textwrap.dedent(query).strip()
    print(f"== {title}\n\n{query};\n\n{psql(setup + query)}".rstrip() + "\n", flush=True)


def compare() -> None:
    """Each question exactly and from a sketch, with the bytes that either would keep."""
    # A word holds neither quotes nor backslashes.
    word = psql("SELECT mode() WITHIN GROUP (ORDER BY word) FROM words", "-At").strip()
    psql("CREATE TABLE counts AS SELECT word, count(*) FROM words GROUP BY word")
    members = "SELECT count(*) FROM counts WHERE "
    questions = [
        ("distinct words", "uniq_agg(word)", "word",
         "SELECT count(DISTINCT word) FROM words", "SELECT approx_distinct(word) FROM words"),
        ("of those, found again", "bloom_agg(word)", "word",
         members + "word IN (SELECT word FROM words)",
         members + "(SELECT bloom_agg(word) FROM words) @> word"),
        (f'uses of "{word[:12]}"', "cms_agg(word)", "word, count",
         "WITH c AS MATERIALIZED (SELECT word, count(*) FROM words GROUP BY word) "
         f"SELECT count FROM c WHERE word = '{word}'",
         f"SELECT cms_count(cms_agg(word), '{word}') FROM words")]
    rows = []
    for question, sketch, kept, exact_query, sketch_query in questions:
        ([exact], exact_ms), ([estimate], sketch_ms) = timed(exact_query), timed(sketch_query)
        size = " + ".join(f"pg_column_size({column})" for column in kept.split(", "))
        rows.append(f"""('{question}', 'exact', {exact}, NULL, {exact_ms:.1f},
            (SELECT sum({size}) FROM counts))""")
        rows.append(f"""(NULL, '{sketch}', {estimate}, '{int(estimate) / int(exact) - 1:+.2%}',
            {sketch_ms:.1f}, (SELECT length({sketch}::bytea) FROM words))""")
    print("== Exact and approximate, in one process; bytes are what either has to keep\n")
    print(psql(f"""SELECT * FROM (VALUES {", ".join(rows)})
        t (question, method, answer, error, ms, bytes)"""), end="", flush=True)


def dashboard() -> None:
    """One grouped query with sketches, beside the same with exact aggregates."""
    query = textwrap.dedent("""\
        SELECT part, count(*) AS words, {distinct} AS vocabulary,
               {distinct} FILTER (WHERE letters > 7) AS long_words,
               {p90} AS p90_letters
        FROM words GROUP BY part ORDER BY words DESC, part LIMIT 6""")
    approximate = query.format(distinct="approx_distinct(word)",
                               p90="round(approx_percentile(letters, 0.9))")
    exact = query.format(distinct="count(DISTINCT word)",
                         p90="percentile_disc(0.9) WITHIN GROUP (ORDER BY letters)")
    show("A dashboard query: the batch scan groups and aggregates a page at a time",
         f"EXPLAIN (COSTS OFF)\n{approximate}", ONE_PROCESS)
    print(psql(f"""{ONE_PROCESS}
        SELECT part, a.words, a.vocabulary, e.vocabulary AS exact, a.long_words,
            e.long_words AS exact, a.p90_letters, e.p90_letters AS exact
        FROM ({approximate}) a JOIN ({exact}) e USING (part)
        ORDER BY a.words DESC, part"""), end="")
    print(f"In one process: {timed(approximate)[1]:.1f} ms, and {timed(exact)[1]:.1f} ms with "
          "count(DISTINCT) and percentile_disc.\n", flush=True)


def main(source: str, rows: str) -> None:
    name = source.encode(errors="replace").decode()
    psql("CREATE UNLOGGED TABLE words (part text, word text, letters integer);\n"
         f"COPY words FROM STDIN;\n{rows}\\.\nVACUUM ANALYZE words")
    count = rows.count("\n")
    print(f"\nLoaded {count:,} words of {name} into words (part, word, letters).\n")

    compare()
    dashboard()
    show("Workers build sketches, and the leader merges them", """
        EXPLAIN (ANALYZE, BUFFERS OFF, COSTS OFF, TIMING OFF, SUMMARY OFF)
        SELECT approx_distinct(word), bloom_agg(word), cms_agg(word) FROM words""", PARALLEL)
    show("Sketches are column types: store a rollup", """
        CREATE TABLE rollup AS
        SELECT part, uniq_agg(word) AS vocabulary, bloom_agg(word) AS seen, cms_agg(word) AS uses
        FROM words GROUP BY part""")
    show("Merge it with GROUP BY; the exact column has to go back to the words", """
        SELECT coalesce(part, 'all parts') AS part,
               uniq_count(uniq_union_agg(vocabulary)) AS distinct_words,
               (SELECT count(DISTINCT word) FROM words w
                WHERE w.part = r.part OR r.part IS NULL) AS exact,
               bloom_union_agg(seen) @> 'the' AS has_the,
               cms_count(cms_union_agg(uses), 'the') AS uses_of_the
        FROM rollup r GROUP BY ROLLUP (r.part) ORDER BY 2 DESC, 1 LIMIT 6""")
    print("Next: `make demo FILE=book.txt` for your own text, or `make psql` for a prompt.")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]).read_text("utf-8"))
