"""Runs the benchmark's sections against the server that the PG* variables name."""

import argparse
import importlib
import os
import re
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import cases
import growth
import plots
import ratios
import sizes
from data import TABLES, Data
from session import Session, progress

PAGE = Path("docs/performance.md")

# Each topic_*.py brings TABLES, as in data.py, and SECTIONS: by name, a function of the data and
# the number of rounds that gives a table, header first.
TOPICS = [importlib.import_module(path.stem) for path in sorted(Path("bench").glob("topic_*.py"))]
for topic in TOPICS:
    TABLES.update(topic.TABLES)


def markdown(table: list[list[str]]) -> str:
    numeric = [all(re.match(r"\**\d|$", cell) for cell in column[1:]) for column in zip(*table)]
    rule = ["--:" if right else "---" for right in numeric]
    return "\n".join(f"| {' | '.join(row)} |" for row in (table[0], rule, *table[1:]))


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, encoding="utf-8", stdout=subprocess.PIPE).stdout


def machine(data: Data, rounds: int) -> str:
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    versions = data.session.run(
        "SELECT string_agg(extname || ' ' || extversion, ', ' ORDER BY extname) FROM pg_extension "
        f"WHERE extname = ANY ('{{{','.join(data.peers)}}}')")
    counted, = ratios.take_turns(data, [cases.count("*")], 3).values()
    return (f"{names[0] if names else os.uname().machine}, {os.cpu_count()} cores; PostgreSQL "
            f"{data.session.run('SHOW server_version').split()[0]}; {versions}; "
            f"{data.rows:,} rows, which `count(*)` reads in "
            f"{ratios.milliseconds(min(counted))} ms; {rounds} rounds.")


class Benchmark:
    def __init__(self, data: Data, rounds: int, update: bool) -> None:
        self.data = data
        self.rounds = rounds
        self.update = update

    def publish(self, name: str, text: str) -> None:
        print(f"\n## {name}\n\n{text}", flush=True)
        if self.update:
            block = re.compile(f"(<!-- {name} -->\n).*?(<!-- end -->)", re.S)
            PAGE.write_text(block.sub(lambda m: f"{m[1]}{text}\n{m[2]}", PAGE.read_text()))

    def draw(self, name: str, svg: str) -> None:
        folder = PAGE.parent if self.update else Path("results")
        folder.mkdir(exist_ok=True)
        (folder / name).write_text(svg)
        progress(f"drew {folder / name}")

    def timed(self, chosen: list[ratios.Case]) -> str:
        return markdown(ratios.table(self.data, chosen, self.rounds))

    def stored_sizes(self) -> str:
        points = sizes.measure(self.data)
        self.draw("error.svg", plots.errors(points))
        return markdown(sizes.table(points))

    def peers(self) -> str:
        results = ratios.measure(self.data, cases.PEERS, self.rounds)
        self.draw("time.svg", plots.times(results))
        return markdown(ratios.rows_of(results))

    def sections(self, wanted: str) -> dict[str, Callable[[], str]]:
        def tabled(make: Callable[[Data, int], list[list[str]]]) -> str:
            return markdown(make(data, self.rounds))

        data = self.data
        everything: dict[str, Callable[[], str]] = {
            "stored": partial(self.timed, cases.stored()),
            **{name: partial(tabled, make)
               for topic in TOPICS for name, make in topic.SECTIONS.items()},
            "one-sketch": partial(tabled, cases.one_sketch),
            "peers": self.peers,
            "planning": lambda: markdown(growth.planning(data)),
            "sizes": self.stored_sizes,
            "conditions": partial(tabled, cases.conditions),
            "memory": lambda: markdown(growth.memory(data)),
            "kernels": lambda: output_of("build/bench/kernels").strip(),
            "billion": lambda: output_of("build/bench/billion", str(data.rows * 100)).strip(),
            "shards": lambda: output_of(sys.executable, "bench/shards.py", "--rows",
                                        str(data.rows)).strip(),
        }
        if picked := {name: run for name, run in everything.items() if re.search(wanted, name)}:
            return picked
        if self.update:
            raise SystemExit("UPDATE takes whole sections")
        rows = {name: [case for case in each if re.search(wanted, case.work.label)]
                for name, each in {"stored": cases.stored(), "peers": cases.PEERS}.items()}
        if not any(rows.values()):
            raise SystemExit(f"nothing matches {wanted}; the sections are {', '.join(everything)}")
        return {name: partial(self.timed, each) for name, each in rows.items() if each}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, required=True)
    parser.add_argument("--rounds", type=int, required=True)
    parser.add_argument("--filter", default="", help="words, of which one must match")
    parser.add_argument("--update", action="store_true")
    arguments = parser.parse_args()
    with Session() as session:
        data = Data(session, arguments.rows)
        if "hll" not in data.peers:
            raise SystemExit("the benchmark needs postgresql-hll on this server")
        benchmark = Benchmark(data, max(arguments.rounds, 1), arguments.update)
        sections = benchmark.sections("|".join(map(re.escape, arguments.filter.split())))
        benchmark.publish("machine", machine(data, benchmark.rounds))
        for name, run in sections.items():
            progress(f"section {name}")
            benchmark.publish(name, run())


if __name__ == "__main__":
    main()
