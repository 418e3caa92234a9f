"""Runs the SQL in Markdown pages and prints one TAP line a page.

The ```sql blocks of a page run in order, in one quiet psql session (no command tags) on a fresh
database. That has pds installed, unless the page installs it itself. A ```text block straight
after one is its output, apart from trailing blanks. A block may fail only if its output shows the
error. Blocks marked ```sql norun are skipped, as are those that create another extension which the
server lacks.
"""

import argparse
import difflib
import re
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from functools import cache
from pathlib import Path

FENCE = re.compile(r"^( *)```([^\n]*)\n(.*?)^\1```$", re.M | re.S)
ERROR = re.compile(r"^(ERROR|FATAL|PANIC): |^invalid command |^psql:|^server closed ", re.M)
INSTALLS_PDS = re.compile(r"^\s*CREATE EXTENSION (IF NOT EXISTS )?pds\b", re.M | re.I)
EXTENSION = re.compile(r"^\s*CREATE EXTENSION (?:IF NOT EXISTS )?(?!IF\b|pds\b)(\w+)", re.M | re.I)
END_OF_BLOCK = "-- end of a block --"
DATABASE = "docs"


@dataclass
class Example:
    line: int
    sql: str
    shown: re.Match[str] | None


@cache
def server_has(extension: str) -> bool:
    query = f"SELECT name FROM pg_available_extensions WHERE name = '{extension}'"
    found = bool(subprocess.check_output(["psql", "-XAtc", query]).strip())
    if not found:
        print(f"# skipping the blocks that need {extension}, which is not installed", flush=True)
    return found


def examples_in(page: str) -> list[Example]:
    fences = list(FENCE.finditer(page))
    examples = []
    for fence, after in zip(fences, [*fences[1:], None]):
        if fence[2].strip() != "sql" or not all(map(server_has, EXTENSION.findall(fence[3]))):
            continue
        if after and (after[2].strip() != "text" or page[fence.end():after.start()].strip()):
            after = None
        line = page.count("\n", 0, fence.start()) + 1
        examples.append(Example(line, textwrap.dedent(fence[3]), after))
    return examples


def tidy(output: str) -> str:
    return "\n".join(line.rstrip() for line in output.splitlines()).strip("\n")


def outputs_of(examples: list[Example]) -> list[str]:
    """The output of each example; the list is cut short if the session ends early."""
    script = "".join(f"{example.sql};\n\\echo '{END_OF_BLOCK}'\n" for example in examples)
    if not INSTALLS_PDS.search(script):
        script = "CREATE EXTENSION pds;\n" + script
    subprocess.run(["createdb", DATABASE], check=True)
    session = subprocess.run(["psql", "-Xq", DATABASE], input=script, encoding="utf-8",
                             stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    subprocess.run(["dropdb", "--force", DATABASE], check=True)
    return [tidy(output) for output in session.stdout.split(END_OF_BLOCK + "\n")]


def shown_output(block: re.Match[str]) -> str:
    return tidy(re.sub(f"(?m)^{block[1]}", "", block[3]))


def complaint(example: Example, output: str) -> str:
    if example.shown is None:
        return output if ERROR.search(output) else ""
    return "\n".join(difflib.unified_diff(shown_output(example.shown).splitlines(),
                                          output.splitlines(), "page", "psql", lineterm=""))


def with_outputs(page: str, examples: list[Example], outputs: list[str]) -> str:
    """The page with real output in its text blocks. An error never replaces a result."""
    for example, output in reversed(list(zip(examples, outputs))):
        block = example.shown
        if block and (not ERROR.search(output) or ERROR.search(shown_output(block))):
            text = textwrap.indent(output + "\n", block[1])
            page = page[:block.start(3)] + text + page[block.end(3):]
    return page


def check(path: Path, update: bool) -> list[str]:
    page = path.read_text(encoding="utf-8")
    examples = examples_in(page)
    outputs = outputs_of(examples)
    if update:
        page = with_outputs(page, examples, outputs)
        path.write_text(page, encoding="utf-8")
        examples = examples_in(page)
    complaints = [f"{path}:{example.line}:\n{text}" for example, output in zip(examples, outputs)
                  if (text := complaint(example, output))]
    if len(outputs) <= len(examples):
        complaints.append(f"{path}:{examples[len(outputs) - 1].line}: the session ended here")
    return complaints


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--update", action="store_true", help="rewrite the text blocks")
    parser.add_argument("pages", nargs="+", type=Path)
    arguments = parser.parse_args()
    pages = [path for path in arguments.pages if examples_in(path.read_text(encoding="utf-8"))]
    failed = False
    for number, path in enumerate(pages, 1):
        complaints = check(path, arguments.update)
        print(f"{'not ok' if complaints else 'ok'} {number} - {path}", flush=True)
        for text in complaints:
            print(textwrap.indent(text, "# "), flush=True)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
