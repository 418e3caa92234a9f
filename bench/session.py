"""A psql session that stays open, so that a timing holds no connection cost."""

import re
import subprocess
import sys
import time

END = "-- end --"


def progress(text: str) -> None:
    print(f"[{time.strftime('%H:%M:%S')}] {text}", file=sys.stderr, flush=True)


class Session:
    def __init__(self) -> None:
        self.psql = subprocess.Popen(["psql", "-XqAt", "-v", "ON_ERROR_STOP=1"], encoding="utf-8",
                                     stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.run("SET client_min_messages = warning; SET max_parallel_workers_per_gather = 0;"
                 "SET pds.enable_batch_scan = off")

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.psql.communicate()

    def run(self, sql: str) -> str:
        assert self.psql.stdin and self.psql.stdout
        self.psql.stdin.write(f"{sql};\n\\echo '{END}'\n")
        self.psql.stdin.flush()
        lines = []
        while (line := self.psql.stdout.readline()) != END + "\n":
            if not line:
                raise SystemExit(f"this failed: {sql}")
            lines.append(line)
        return "".join(lines).strip()

    def seconds(self, sql: str) -> float:
        start = time.perf_counter()
        self.run(sql)
        return time.perf_counter() - start

    def peak_bytes(self) -> int:
        """The most memory that the backend has held, with the shared pages that it touched."""
        status = self.run("SELECT pg_read_file('/proc/self/status')")
        return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024
