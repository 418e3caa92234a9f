"""Downloads a Bloom filter and probes it here, as docs/formats/bloom.md describes.

    python3 bloom_probe.py "SELECT bloom_agg(name) FROM users" < names.txt

Prints the lines of its input that the filter may hold. It knows filters of text and of integers
that fit a bigint, needs psycopg and xxhash, and connects as the PG* environment variables say.
"""

import sys

import psycopg
from xxhash import xxh3_64_intdigest

WORD = 2**64 - 1


def remix(value: int, n: int) -> int:
    z = (value + (n + 1) * 0x9E3779B97F4A7C15) & WORD
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & WORD
    z = (z ^ z >> 27) * 0x94D049BB133111EB & WORD
    return z ^ z >> 31


class Bloom:
    def __init__(self, data: bytes) -> None:
        checksum = xxh3_64_intdigest(data[:-8]).to_bytes(8, "little")
        if data[:2] != b"\xb4\x01" or data[-8:] != checksum:
            raise ValueError("not a whole bloom filter of format version 1")
        self.data = data
        self.value_class = data[3:3 + data[2]].decode()
        if self.value_class not in ("", "text", "number"):
            raise ValueError(f"this example cannot hash {self.value_class} values")
        self.at = 3 + data[2] + 8  # past the envelope's header and the fpp
        if self.varint() > 0:
            self.blocks, self.visits, self.bits = self.varint(), self.byte(), self.byte()
        n = self.byte()
        self.dense = n == 255
        self.runs = [] if self.dense else [(self.byte(), self.varint()) for _ in range(n)]

    def byte(self) -> int:
        self.at += 1
        return self.data[self.at - 1]

    def varint(self) -> int:
        low = self.byte()
        return low if low < 128 else low - 128 + (self.varint() << 7)

    def field(self, start: int, bit: int, width: int = 1) -> int:
        first = start + bit // 8
        return int.from_bytes(self.data[first:first + 9], "little") >> bit % 8 & (1 << width) - 1

    def in_blocks(self, hashed: int) -> bool:
        for visit in range(self.visits):
            a = remix(hashed, 2 * visit - 1) if visit else hashed
            b = remix(hashed, 2 * visit)
            block = self.at + 64 * ((a >> 32) * self.blocks >> 32)
            bits = (b >> 9 * i if i < 7 else a >> 9 * (i - 7) for i in range(self.bits))
            if not all(self.field(block, bit % 512) for bit in bits):
                return False
        return True

    def in_runs(self, hashed: int) -> bool:
        directory = self.at
        for width, count in self.runs:
            high_bits = min(width, max(1, (count + count // 2).bit_length() - 1))
            low_bits = width - high_bits
            unary = directory + (2**high_bits - 1) // 128 * 4
            lows = unary + (count + 2**high_bits + 7) // 8
            bucket, low = divmod(hashed >> 64 - width, 2**low_bits)
            group, zeros = divmod(bucket, 128)
            bit = 128 * group + (self.field(directory, 32 * (group - 1), 32) if group else 0)
            while zeros:
                zeros -= 1 - self.field(unary, bit)
                bit += 1
            while self.field(unary, bit):
                if self.field(lows, (bit - bucket) * low_bits, low_bits) == low:
                    return True
                bit += 1
            directory = lows + (count * low_bits + 7) // 8
        return False

    def __contains__(self, value: str) -> bool:
        if self.value_class == "number":
            hashed = xxh3_64_intdigest(int(value).to_bytes(8, "little", signed=True))
        else:
            hashed = xxh3_64_intdigest(value.encode())
        return self.in_blocks(hashed) if self.dense else self.in_runs(hashed)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with psycopg.connect() as connection:
        row = connection.execute(sys.argv[1].encode(), binary=True).fetchone()
    if row is None or not isinstance(row[0], bytes):
        sys.exit("the query must return a bloom filter")
    bloom = Bloom(row[0])
    sys.stdout.writelines(line for line in sys.stdin if line.rstrip("\n") in bloom)


if __name__ == "__main__":
    main()
