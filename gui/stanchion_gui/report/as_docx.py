"""A report as a Word document. Its page numbers are fields, which Word fills in as it opens."""

import io
from collections.abc import Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from stanchion_gui.report.blocks import (
    SIGNATURES,
    WIDTH,
    Document,
    Figures,
    Heading,
    Table,
    column_widths,
)
from stanchion_gui.scene.page import PAPER

_PAPERS = {"A4": (210, 297), "Letter": (215.9, 279.4)}
# Each style's size, colour, and space before and after.
_STYLES = {
    "Normal": (9, "text", 0, 5),
    "Title": (22, "text", 10, 14),
    "Heading 1": (14, "accent", 14, 5),
    "Heading 2": (11, "text", 10, 4),
    "Caption": (8, "muted", 0, 6),
    "Header": (8, "muted", 0, 0),
    "Footer": (8, "muted", 0, 0),
    "Cell": (8, "text", 1, 1),
    "Contents": (14, "accent", 14, 5),
    "toc 1": (9.5, "text", 2, 0),
    "toc 2": (8.5, "text", 0, 0),
}


def as_docx(document: Document) -> bytes:
    file = docx.Document()
    _set_up(file, document)
    file.add_paragraph(document.title, "Title")
    for caption, text in document.details:
        file.add_paragraph(f"{caption}\t{text}").paragraph_format.tab_stops.add_tab_stop(Mm(30))
    for row in _table(file, SIGNATURES, (30, 55, 30, 57)).rows[1:]:
        row.height = Mm(9)
    _contents(file, document.headings)
    for index, block in enumerate(document.blocks):
        if isinstance(block, Heading):
            heading = file.add_heading(block.text, block.level)
            heading.paragraph_format.page_break_before = index == 0
            heading._p.insert(1, _element("bookmarkStart", id=index, name=_bookmark(block)))
            heading._p.append(_element("bookmarkEnd", id=index))
        elif isinstance(block, Table):
            _table(file, block, column_widths(block))
        elif isinstance(block, Figures):
            _figures(file, block)
        else:
            file.add_paragraph(block).paragraph_format.keep_with_next = True
    data = io.BytesIO()
    file.save(data)
    return data.getvalue()


def _set_up(file: Any, document: Document) -> None:
    page, (width, height) = file.sections[0], _PAPERS[document.paper]
    page.page_width, page.page_height = Mm(width), Mm(height)
    page.left_margin = page.right_margin = Mm((width - WIDTH) / 2)
    page.top_margin = page.bottom_margin = Mm(20)
    for name, (size, role, before, after) in _STYLES.items():
        style = file.styles[name] if name in file.styles else file.styles.add_style(name, 1)
        style.font.name, style.font.size = "Arial", Pt(size)
        style.font.bold = size > 10
        style.font.color.rgb = RGBColor.from_string(PAPER[role][1:].upper())
        shape = style.paragraph_format
        shape.space_before, shape.space_after, shape.line_spacing = Pt(before), Pt(after), 1
        if name in ("Header", "Footer", "toc 1", "toc 2"):
            shape.tab_stops.clear_all()
            leader = WD_TAB_LEADER.DOTS if name.startswith("toc") else WD_TAB_LEADER.SPACES
            shape.tab_stops.add_tab_stop(Mm(WIDTH), WD_TAB_ALIGNMENT.RIGHT, leader)
    file.styles["toc 2"].paragraph_format.left_indent = Mm(5)
    page.header.paragraphs[0].text = f"{document.header}\t{document.title}"
    footer = page.footer.paragraphs[0]
    for text, field in ((f"{document.footer}\tPage ", "PAGE"), (" of ", "NUMPAGES")):
        footer.add_run(text)
        _field(footer, field)
    properties = file.core_properties
    properties.title, properties.comments = document.title, document.footer
    properties.author = dict(document.details).get("Engineer", "")[:255]


def _element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{key}"): str(each) for key, each in attributes.items()})


def _bookmark(heading: Heading) -> str:
    return f"_Toc{heading.text.split()[0].replace('.', '_')}"


def _field(paragraph: Any, code: str, closed: bool = True, dirty: bool = False) -> None:
    instruction = _element("instrText")
    instruction.text = code
    begin = _element("fldChar", fldCharType="begin", dirty=int(dirty))
    marks = [_element("fldChar", fldCharType=kind) for kind in ("separate", "end")[: 1 + closed]]
    for part in (begin, instruction, *marks):
        paragraph.add_run()._r.append(part)


def _contents(file: Any, headings: Sequence[Heading]) -> None:
    file.add_paragraph("Contents", "Contents")
    for index, heading in enumerate(headings):
        line = file.add_paragraph(style=f"toc {heading.level}")
        if not index:
            _field(line, r'TOC \o "1-2" \h', closed=False, dirty=True)
        line.add_run(f"{heading.text}\t")
        _field(line, rf"PAGEREF {_bookmark(heading)} \h")
    line.add_run()._r.append(_element("fldChar", fldCharType="end"))


def _table(file: Any, table: Table, widths: Sequence[float]) -> Any:
    grid = file.add_table(0, len(widths), "Table Grid")
    grid.autofit, style = False, file.styles["Cell"].style_id
    margins = _element("tblCellMar")
    margins.extend(_element(side, w=50, type="dxa") for side in ("left", "right"))
    grid._tbl.tblPr.find(qn("w:tblLook")).addprevious(margins)
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = Mm(width)
    for index, texts in enumerate((table.heads, *table.rows)):
        row = grid.add_row()
        for number, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            line = cell.paragraphs[0]
            line._p.style = style  # by its id, since finding it by name takes most of the time
            line.add_run(text).bold = not index or (index - 1, number) in table.bold or None
            line.paragraph_format.keep_with_next = index < min(len(table.rows), 13) or None
            if number in table.numeric:
                line.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if not index:
                cell._tc.get_or_add_tcPr().append(
                    _element("shd", val="clear", fill=PAPER["hover"][1:])
                )
        if not index:
            row._tr.get_or_add_trPr().append(_element("tblHeader"))
    file.add_paragraph(style="Cell")
    return grid


def _figures(file: Any, row: Figures) -> None:
    cells = file.add_table(1, len(row.items)).rows[0].cells if len(row.items) > 1 else None
    for index, figure in enumerate(row.items):
        holder = file if cells is None else cells[index]
        line = file.add_paragraph() if cells is None else holder.paragraphs[0]
        line.add_run().add_picture(io.BytesIO(figure.png), Mm(figure.size[0] - 3 * bool(cells)))
        line.paragraph_format.keep_with_next = cells is None
        caption = holder.add_paragraph(figure.caption, "Caption")
        line.alignment = caption.alignment = WD_ALIGN_PARAGRAPH.CENTER
