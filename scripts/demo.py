"""The tour that scripts/demo gives, over the words of a text file or of a tree of C headers."""

import codecs
import re
import statistics
import subprocess
import sys
import textwrap
import unicodedata
from collections.abc import Iterator
from pathlib import Path

# Longer runs of letters, as in base64, count as several words.
WORD = re.compile(r"\w{1,100}")
PARTS = 8  # of a file, which has no directories to group by
RUNS = 3
# UTF-32's little-endian mark starts with UTF-16's.
MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
         (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]
# A table this small would not get workers by itself.
PARALLEL = """SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
    SET min_parallel_table_scan_size = 0;"""


def decoded(data: bytes) -> str:
    """By its byte order mark; else each line as UTF-8, or failing that as Windows' Latin-1."""
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    lines = []
    for line in data.removeprefix(codecs.BOM_UTF8).splitlines():
        try:
            lines.append(line.decode("utf-8"))
        except UnicodeDecodeError:
            lines.append(line.decode("cp1252", errors="replace"))
    return "\n".join(lines)


def words_of(path: Path) -> list[str]:
    return WORD.findall(unicodedata.normalize("NFC", decoded(path.read_bytes())))


def rows_of(source: Path) -> Iterator[str]:
    """Lines for COPY. Words hold nothing that it would need escaped."""
    if source.is_dir():
        for path in sorted(source.rglob("*.h")):
            part = path.relative_to(source).parts[0] if path.parent != source else "(top)"
            yield from (f"{part}\t{word}\n" for word in words_of(path))
    else:
        words = words_of(source)
        for i, word in enumerate(words):
            yield f"{i * PARTS // len(words) + 1} of {PARTS}\t{word}\n"


def psql(script: str, *options: str) -> str:
    done = subprocess.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-P", "footer=off", *options],
                          input=script, encoding="utf-8", stdout=subprocess.PIPE)
    if done.returncode:
        sys.exit(done.returncode)
    return done.stdout


def timed(query: str) -> tuple[int, float]:
    """The query's one number, and the median of its times in ms, in one process."""
    output = psql("SET max_parallel_workers_per_gather = 0;\n\\timing on\n" + f"{query};\n" * RUNS,
                  "-At")
    times = [float(time) for time in re.findall(r"^Time: ([\d.]+)", output, re.M)]
    return int(output.split()[0]), statistics.median(times)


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
        (exact, exact_ms), (estimate, sketch_ms) = timed(exact_query), timed(sketch_query)
        size = " + ".join(f"pg_column_size({column})" for column in kept.split(", "))
        rows.append(f"""('{question}', 'exact', {exact}, NULL, {exact_ms:.1f},
            (SELECT sum({size}) FROM counts))""")
        rows.append(f"""(NULL, '{sketch}', {estimate}, '{estimate / exact - 1:+.2%}',
            {sketch_ms:.1f}, (SELECT length({sketch}::bytea) FROM words))""")
    print("== Exact and approximate, in one process; bytes are what either has to keep\n")
    print(psql(f"""SELECT * FROM (VALUES {", ".join(rows)})
        t (question, method, answer, error, ms, bytes)"""), end="", flush=True)


def main(source: Path) -> None:
    rows = list(rows_of(source))
    name = str(source).encode(errors="replace").decode()
    if not rows:
        sys.exit(f"demo: there are no words in {name}: give FILE some text, or leave it out")
    psql("CREATE UNLOGGED TABLE words (part text, word text);\nCOPY words FROM STDIN;\n"
         + "".join(rows) + "\\.\nVACUUM ANALYZE words")
    print(f"\nLoaded {len(rows):,} words of {name} into words (part, word).\n")

    compare()
    show("Workers build sketches, and the leader merges them", """
        EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF)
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
    main(Path(sys.argv[1]))
