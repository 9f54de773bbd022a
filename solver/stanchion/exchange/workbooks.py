"""Excel workbooks, which hold either a SAF model or plain tables."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

from stanchion.errors import ModelError
from stanchion.exchange.draft import Draft
from stanchion.exchange.saf.reading import read_saf
from stanchion.exchange.sources import MOST_NODES, unpacked
from stanchion.exchange.tables.cells import Grid
from stanchion.exchange.tables.reading import read_tables
from stanchion.io.files import read_bytes

_MOST_CELLS = 10 * MOST_NODES
_UNCALCULATED = re.compile(rb'<c r="(\w+)"[^<>]*><f[^<>]*>[^<>]*</f>(?:<v ?/>|<v></v>)?</c>')


def read(path: Path, draft: Draft) -> None:
    sheets = _sheets(path)
    if any(name.strip().lower().startswith("structural") for name in sheets):
        if draft.options.units:
            draft.assume("A SAF file states its units, so those that were chosen do not apply.")
        read_saf(sheets, draft)
    else:
        draft.source = "Tables in a workbook"
        read_tables({f"Sheet '{name}'": rows for name, rows in sheets.items()}, draft)


def _sheets(path: Path) -> dict[str, Grid]:
    from openpyxl import load_workbook

    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ModelError("It has a password, or is an old .xls file: save it again as .xlsx.")
    for name, part in unpacked(data, ".xml").items():
        if b"<!ENTITY" in part:
            raise ModelError(f"Its part {name} declares XML entities, which no workbook needs.")
        if (
            b'<c r="' in part
            and (match := _UNCALCULATED.search(part))
            and b't="str"' not in match[0]
        ):
            raise ModelError(
                f"At cell {match[1].decode()} of {Path(name).stem}: the formula has no value yet. "
                "Open the workbook in a spreadsheet program, and save it."
            )
    sheets: dict[str, list[tuple[int, Any]]] = {}
    count = 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and validations, which are not read
            for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                rows = sheets[sheet.title] = []
                for index, row in enumerate(sheet.iter_rows(values_only=True), 1):
                    if (count := count + len(row) + 1) > _MOST_CELLS:
                        raise ModelError(f"It has more cells than the limit of {_MOST_CELLS:,}.")
                    if any(cell is not None and str(cell).strip() for cell in row):
                        rows.append((index, row))
    except ModelError:
        raise
    except Exception as error:
        place = f" in the sheet '{list(sheets)[-1]}'" if sheets else ", or is no workbook"
        raise ModelError(f"It is damaged{place} ({str(error)[:100]}).") from None
    return dict(sheets)
