"""Text files of tables, whatever their encoding and delimiter."""

import csv
import io
import re
from pathlib import Path

from stanchion.errors import ModelError
from stanchion.exchange.draft import Draft
from stanchion.exchange.sources import unicode_text
from stanchion.exchange.tables.cells import Grid
from stanchion.exchange.tables.headings import heading_in
from stanchion.exchange.tables.reading import read_tables
from stanchion.io.files import read_bytes

_DELIMITERS = {";": "semicolons", "\t": "tabs", ",": "commas", "|": "bars", " ": "spaces"}
_CODE_PAGES = {"cp1252": "Western European", "cp1250": "Central European", "cp1251": "Cyrillic"}


def read(path: Path, draft: Draft) -> None:
    text, doubtful = _decoded(read_bytes(path), draft)
    if "\0" in text:
        raise ModelError(
            f"At line {text.count(chr(10), 0, text.index(chr(0))) + 1}: this is not text."
        )
    start = text[:20_000].splitlines()[:60]
    delimiter = max(
        _DELIMITERS, key=lambda each: max((_score(row, each) for row in start), default=0)
    )
    draft.source = f"Tables, delimited by {_DELIMITERS[delimiter]}"
    read_tables({"": _rows(text, delimiter)}, draft, doubtful)


def _cells(text: str, delimiter: str) -> "csv.Reader":  # type: ignore[name-defined]
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")


def _score(line: str, delimiter: str) -> int:
    heading = heading_in(next(_cells(line, delimiter), []))
    return 0 if heading is None else len(heading.columns)


def _rows(text: str, delimiter: str) -> Grid:
    reader = _cells(text, delimiter)
    try:
        return [(reader.line_num, row) for row in reader if any(map(str.strip, row))]
    except csv.Error:
        raise ModelError(f"At line {reader.line_num}: a quotation mark is not closed.") from None


def _decoded(data: bytes, draft: Draft) -> tuple[str, dict[str, str]]:
    """With the letters that another code page would read differently, and how."""
    if encoding := draft.options.encoding:
        try:
            return data.decode(encoding).removeprefix("\ufeff"), {}
        except UnicodeError:
            raise ModelError(f"It is not {encoding} text.") from None
    if (text := unicode_text(data)) is not None:
        return text, {}
    # Cyrillic words are wholly above ASCII, and those with accents are mostly within it.
    words = re.findall(
        rb"[A-Za-z\xc0-\xff]*[\xc0-\xff][A-Za-z\xc0-\xff]*", data[:1_000_000].replace(b"\xd7", b" ")
    )
    whole = [word for word in words if min(word) >= 0xC0]
    encoding = (
        "cp1251" if any(len(w) > 2 for w in whole) and 2 * len(whole) > len(words) else "cp1252"
    )
    draft.assume(f"The text is not Unicode, and is read as {_CODE_PAGES[encoding]} ({encoding}).")
    rival = "cp1251" if whole and len(whole) == len(words) else "cp1250"
    high = bytes(range(0x80, 0x100))
    pairs = zip(high.decode(encoding, "replace"), high.decode(rival, "replace"), strict=True)
    doubtful = {
        own: f"'{own}' in {encoding} or '{other}' in {rival}"
        for own, other in pairs
        if encoding == "cp1252" and own != other and other.isalpha() and own != "×"
    }
    return data.decode(encoding, "replace"), doubtful
