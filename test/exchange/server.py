"""What the exchanges with real libraries share: a psql session, and checks in TAP form."""

import subprocess
import sys

END = "-- end --"

psql = subprocess.Popen(["psql", "-XqAt"], encoding="utf-8", stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
results: list[bool] = []


def ask(expression: str) -> str:
    """The value as text, or the error."""
    assert psql.stdin and psql.stdout
    psql.stdin.write(f"SELECT {expression};\n\\echo '{END}'\n")
    psql.stdin.flush()
    lines = []
    while (line := psql.stdout.readline()) not in (END + "\n", ""):
        lines.append(line)
    return "".join(lines).strip()


def fetch(expression: str) -> bytes:
    answer = ask(expression)
    if not answer.startswith("\\x"):
        raise SystemExit(f"{expression[:100]}: {answer}")
    return bytes.fromhex(answer[2:])


def hll(image: bytes) -> str:
    return f"hllpp_from_datasketches('\\x{image.hex()}')"


def theta(image: bytes) -> str:
    return f"theta_from_datasketches('\\x{image.hex()}')"


def built(kind: str, lg_k: int, first: int, last: int, value: str = "i") -> str:
    return (f"(SELECT {kind}_agg({value}, {lg_k}, 'datasketches') "
            f"FROM generate_series({first}, {last}) i)")


def contents(image: bytes) -> bytes | list[bytes]:
    """The coupons of an HLL sketch, or its registers if it is dense and of the type HLL_8."""
    if image[7] % 4 == 2:
        return image[40:]
    return sorted(coupon for at in range(image[0] * 4, len(image), 4)
                  if any(coupon := image[at:at + 4]))


def check(passed: bool, name: str) -> None:
    results.append(passed)
    if not passed:
        print(f"not ok - {name}", flush=True)


def finish() -> None:
    psql.communicate()
    print(f"{sum(results)} passed, {len(results) - sum(results)} failed")
    sys.exit(not (results and all(results)))
