"""Prints the words of a text file or of a tree of C headers, for COPY: part, word, letters."""

import codecs
import re
import sys
import unicodedata
from collections.abc import Iterator
from pathlib import Path

PARTS = 8  # of a file, which has no directories to group by
# UTF-32's little-endian mark starts with UTF-16's.
MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
         (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]
# Not the bell, backspace, white space, escape or DOS's end of file, which logs and old texts have.
CONTROL = re.compile("[\x00-\x06\x0e-\x19\x1c-\x1f\x7f]")
# A soft hyphen, or a terminal's colour code.
INVISIBLE = re.compile(r"\xad|\x1b\[[\d;]*[A-Za-z]")
UNPACK = "unpack it first"
GIVE_TEXT = "FILE takes plain text"
# No text starts with one of these, though the rest of such a file may look like text.
SIGNATURES = [
    (rb"\x1f\x8b", "compressed with gzip", UNPACK),
    (rb"BZh\d(1AY&SY|\x17rE8)", "compressed with bzip2", UNPACK),
    (rb"\xfd7zXZ", "compressed with xz", UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK),
    (rb"\x04\x22\x4d\x18", "compressed with lz4", UNPACK),
    (rb"PK\x03\x04", "a zip archive or an office document", "unpack it, or save it as text"),
    (rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar *\0", "an archive", UNPACK),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|BM....\0{4}|II\*\0|MM\0\*|RIFF....WEBP|"
     rb"....ftyp(avif|heic)|P[1-6]\s(#[^\n]*\n)*\d+\s\d+\s", "an image", GIVE_TEXT),
    (rb"%PDF-\d\.\d\s", "a PDF document", "save it as text"),
    (rb"\x7fELF|MZ.\0", "a program", GIVE_TEXT)]


class NotText(Exception):
    """What a file is instead, and the way out."""


def is_text(text: str) -> bool:
    """A stray control character does no harm. Compressed data have one in ten bytes."""
    return len(CONTROL.findall(text)) <= max(len(text) // 100, len(text) >= 20)


def unmarked_encoding(data: bytes) -> str | None:
    for encoding in "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be":
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        sample = "".join(text[:10000].split())
        # Most pairs of ASCII bytes are ideographs too, as in a list of names parted by zeros.
        is_list = b"\0" in data and data.isascii()
        if sum(map(str.isprintable, sample)) > 0.98 * len(sample) and (
                re.search("[ \t\r\n]", text) or text.isascii() or not is_list):
            return encoding.upper().replace("-LE", "LE").replace("-BE", "BE")
    return None


def diagnosis(data: bytes) -> NotText:
    if encoding := unmarked_encoding(data):
        return NotText(f"looks like {encoding} without a byte order mark: "
                       f"convert it with iconv -f {encoding} -t UTF-8")
    return NotText(f"is binary: {GIVE_TEXT}")


def decoded(data: bytes) -> str:
    """By its byte order mark; else each line as UTF-8, or failing that as Windows' Latin-1."""
    for signature, kind, advice in SIGNATURES:
        if re.match(signature, data, re.DOTALL):
            raise NotText(f"is {kind}: {advice}")
    for mark, encoding in MARKS:
        if data.startswith(mark):
            text = data.decode(encoding, errors="replace")
            if not is_text(text.replace("\ufffd", "\0")):
                raise diagnosis(data)
            return text

    lines, other = [], bytearray()
    for line in data.removeprefix(codecs.BOM_UTF8).splitlines():
        try:
            lines.append(line.decode("utf-8"))
        except UnicodeDecodeError:
            lines.append(line.decode("cp1252", errors="replace"))
            other += line
    text = "\n".join(lines)
    if not is_text(text):
        raise diagnosis(data)
    # Accented letters stand among plain ones. Other alphabets have long runs of high bytes.
    if sum(map(len, re.findall(rb"[\x80-\xff]{4,}", other))) > max(len(other) / 5, len(data) / 100):
        raise NotText("is neither UTF-8 nor Latin-1: convert it to UTF-8 with iconv")
    return text


def words_of(text: str) -> list[str]:
    """A letter keeps the marks and joiners after it. Runs of over 100, as in base64, are cut."""
    text = unicodedata.normalize("NFC", INVISIBLE.sub("", text))
    marks = "".join(c for c in set(text) if unicodedata.category(c).startswith("M"))
    return re.findall(rf"(?:\w[{marks}\u200c\u200d]{{0,30}}){{1,100}}", text)


def parts_and_words(source: Path) -> Iterator[tuple[str, str]]:
    if source.is_dir():
        for path in sorted(source.rglob("*.h")):
            part = path.relative_to(source).parts[0] if path.parent != source else "(top)"
            yield from ((part, word) for word in words_of(path.read_text("utf-8", "replace")))
    else:
        words = words_of(decoded(source.read_bytes()))
        if not words:
            raise NotText("has no words: give FILE some text, or leave it out")
        for i, word in enumerate(words):
            yield f"{i * PARTS // len(words) + 1} of {PARTS}", word


if __name__ == "__main__":
    try:
        # Words hold nothing that COPY would need escaped.
        sys.stdout.buffer.writelines(f"{part}\t{word}\t{len(word)}\n".encode()
                                     for part, word in parts_and_words(Path(sys.argv[1])))
    except NotText as error:
        sys.exit(f"demo: {sys.argv[1]} {error}")
