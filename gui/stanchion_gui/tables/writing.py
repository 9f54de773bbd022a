"""Tables as text and as workbooks. Headings carry the units, and a name never becomes a formula."""

import csv
import io
import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from stanchion.arrays import Array
from stanchion_gui.scene.units import Units
from stanchion_gui.tables.sheet import Sheet, no_number

_MOST_ROWS = 1_048_575  # under the headings, in one sheet of a workbook
_CHUNK = 5000
Report = Callable[[float], object]


def headings(sheet: Sheet, units: Units) -> list[str]:
    return [units.titled(column.name, column.unit) for column in sheet.columns]


def delimited(sheet: Sheet, units: Units, delimiter: str, as_shown: bool = False) -> str:
    """Numbers have ten significant digits, unless they are `as_shown` in the window."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n" if as_shown else "\r\n")
    writer.writerow(headings(sheet, units))
    forms: list[Callable[[Any], str]] = [
        partial(_number, c.form(units) if as_shown else "z.10g") if c.numeric else _guarded
        for c in sheet.columns
    ]
    for chunk in _chunks([sheet.values(column, units) for column in sheet.columns], 0, len(sheet)):
        writer.writerows(zip(*map(map, forms, chunk), strict=True))
    return text.getvalue()


def csv_file(sheet: Sheet, units: Units) -> bytes:
    """The byte-order mark tells spreadsheets that it is UTF-8."""
    return delimited(sheet, units, ",").encode("utf-8-sig")


def workbook(
    sheets: Mapping[str, Sheet], units: Units, report: Report = lambda done: None
) -> bytes:
    """A table with too many rows goes on in further sheets."""
    from xlsxwriter import Workbook

    data, total, done = io.BytesIO(), sum(map(len, sheets.values())), 0
    with Workbook(data, {"constant_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for title, sheet in sheets.items():
            columns = [sheet.values(column, units) for column in sheet.columns]
            for part, first in enumerate(range(0, max(len(sheet), 1), _MOST_ROWS), 1):
                page = book.add_worksheet(title[:31] if part == 1 else f"{title[:26]} ({part})")
                last, row = min(first + _MOST_ROWS, len(sheet)), 0
                for index, head in enumerate(headings(sheet, units)):
                    page.write_string(0, index, head, bold)
                    page.set_column(index, index, max(12, len(head) + 4))
                page.freeze_panes(1, 0)
                page.autofilter(0, 0, last - first, len(columns) - 1)
                writers = [
                    page.write_number if c.numeric else page.write_string for c in sheet.columns
                ]
                for chunk in _chunks(columns, first, last):
                    for cells in zip(*chunk, strict=True):
                        row += 1
                        for index, cell in enumerate(cells):
                            if isinstance(cell, float) and not math.isfinite(cell):
                                page.write_string(row, index, no_number(cell))
                            else:
                                writers[index](row, index, cell)
                    done += len(chunk[0])
                    report(done / total)
    return data.getvalue()


def _chunks(columns: list[Array], first: int, last: int) -> Iterator[list[list[Any]]]:
    for start in range(first, last, _CHUNK):
        yield [each[start : min(start + _CHUNK, last)].tolist() for each in columns]


def _number(form: str, value: float) -> str:
    return format(value, form) if math.isfinite(value) else no_number(value)


def _guarded(text: str) -> str:
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) else text
