"""A report as PDF."""

import io
from collections.abc import Iterator, Sequence
from functools import cache
from html import escape
from typing import Any

from reportlab import platypus
from reportlab.lib import pagesizes
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus.tableofcontents import TableOfContents

from stanchion_gui.report.blocks import (
    SIGNATURES,
    WIDTH,
    Block,
    Document,
    Figures,
    Heading,
    Table,
    column_widths,
)
from stanchion_gui.scene.page import PAPER
from stanchion_gui.scene.sprites import font_file

_PLAIN, _BOLD, _CELL, _PAD = "DejaVuSans", "DejaVuSans-Bold", 7.3, 4
_KEPT_WHOLE = 14  # rows


@cache
def _styles() -> dict[str, Any]:
    for name in (_PLAIN, _BOLD):
        pdfmetrics.registerFont(TTFont(name, font_file(name == _BOLD)))

    def style(size: float, bold: bool = False, role: str = "text", **more: Any) -> Any:
        font = _BOLD if bold else _PLAIN
        return ParagraphStyle(
            "", fontName=font, fontSize=size, leading=1.35 * size, textColor=PAPER[role], **more
        )

    return {
        "title": style(22, True, spaceBefore=20, spaceAfter=14),
        "heading 1": style(13, True, "accent", spaceBefore=14, spaceAfter=5),
        "heading 2": style(10, True, spaceBefore=10, spaceAfter=4),
        "text": style(8.8, spaceAfter=5),
        "caption": style(7.8, role="muted", alignment=1),
        "cell": style(_CELL),
        "head": style(_CELL, True),
        "right head": style(_CELL, True, alignment=2),
        "contents 1": style(8.8, spaceBefore=3),
        "contents 2": style(8, leftIndent=14),
    }


def _paragraph(text: str, style: str) -> Any:
    return platypus.Paragraph(escape(text), _styles()[style])


class _Layout(platypus.BaseDocTemplate):  # type: ignore[misc]
    """It is laid out again until the contents settle, so the last pass knows the number
    of pages.
    """

    def __init__(self, data: io.BytesIO, document: Document) -> None:
        size = pagesizes.A4 if document.paper == "A4" else pagesizes.LETTER
        super().__init__(
            data,
            pagesize=size,
            title=f"{document.title}: {document.header}",
            creator=document.footer,
            author=dict(document.details).get("Engineer", ""),
            initialFontName=_PLAIN,
        )
        self._document, self._left, self._pages = document, (size[0] - WIDTH * mm) / 2, 0
        frame = platypus.Frame(self._left, 19 * mm, WIDTH * mm, size[1] - 39 * mm, 0, 0, 0, 0)
        self.addPageTemplates(platypus.PageTemplate(frames=frame, onPage=self._frame))

    def build(self, *arguments: Any, **options: Any) -> None:
        super().build(*arguments, **options)
        self._pages = self.page

    def afterFlowable(self, flowable: Any) -> None:
        if (heading := getattr(flowable, "heading", None)) is not None:
            key = heading.text.split()[0]
            self.canv.bookmarkHorizontalAbsolute(key, self.frame._y + 30)
            self.canv.addOutlineEntry(heading.text, key, heading.level - 1, closed=True)
            self.notify("TOCEntry", (heading.level - 1, escape(heading.text), self.page, key))

    def _frame(self, canvas: Any, _: Any) -> None:
        left, right, top = self._left, self._left + WIDTH * mm, self.pagesize[1] - 15 * mm
        canvas.setFont(_PLAIN, 7.5)
        canvas.setFillColor(PAPER["muted"])
        canvas.setStrokeColor(PAPER["border"])
        canvas.drawString(left, top + 4, self._document.header[:85])
        canvas.drawRightString(right, top + 4, self._document.title)
        canvas.drawString(left, 11 * mm, self._document.footer)
        canvas.drawRightString(right, 11 * mm, f"Page {self.page} of {self._pages}")
        canvas.lines([(left, y, right, y) for y in (top, 15 * mm)])


def as_pdf(document: Document) -> bytes:
    styles, data = _styles(), io.BytesIO()
    contents = TableOfContents(
        levelStyles=[styles["contents 1"], styles["contents 2"]],
        dotsMinLevel=0,
        tableStyle=[
            (f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")
        ],
    )
    details = [
        [_paragraph(caption, "text"), _paragraph(text, "text")]
        for caption, text in document.details
    ]
    signatures = _table(SIGNATURES, [30 * mm, 55 * mm, 30 * mm, 57 * mm], [None, 9 * mm, 9 * mm])
    story = [
        _paragraph(document.title, "title"),
        platypus.Table(
            details,
            [30 * mm, (WIDTH - 30) * mm],
            style=[
                ("LEFTPADDING", (0, 0), (-1, -1), 0),
                ("VALIGN", (0, 0), (-1, -1), "TOP"),
                ("FONT", (0, 0), (-1, -1), _PLAIN),
            ],
            spaceAfter=10,
        ),
        signatures,
        _paragraph("Contents", "heading 1"),
        contents,
        platypus.PageBreak(),
        *_flowables(document.blocks),
    ]
    _Layout(data, document).multiBuild(story)
    return data.getvalue()


def _flowables(blocks: Sequence[Block]) -> Iterator[Any]:
    """A heading and the text under it stay with what follows, and a figure with its table."""
    waiting: list[Any] = []
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        if isinstance(block, Heading):
            if waiting and not hasattr(waiting[-1], "heading") and block.level == 1:
                yield platypus.KeepTogether(waiting)
                waiting = []
            waiting.append(_paragraph(block.text, f"heading {block.level}"))
            waiting[-1].heading = block
        elif isinstance(block, str):
            waiting.append(_paragraph(block, "text"))
        elif isinstance(block, Figures) and isinstance(following, Table):
            waiting.append(_figures(block))
        elif isinstance(block, Table) and len(block.rows) > _KEPT_WHOLE:
            yield from (platypus.CondPageBreak(65 * mm), *waiting, _table(block))
            waiting = []
        else:
            yield platypus.KeepTogether(
                [*waiting, _table(block) if isinstance(block, Table) else _figures(block)]
            )
            waiting = []
    yield from waiting


def _figures(row: Figures) -> Any:
    images = [platypus.Image(io.BytesIO(f.png), f.size[0] * mm, f.size[1] * mm) for f in row.items]
    captions = [_paragraph(each.caption, "caption") for each in row.items]
    style: list[Any] = [
        (name, (0, 0), (-1, -1), 0) for name in ("LEFTPADDING", "RIGHTPADDING", "TOPPADDING")
    ]
    style += [
        ("ALIGN", (0, 0), (-1, -1), "CENTER"),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("FONT", (0, 0), (-1, -1), _PLAIN),
    ]
    return platypus.Table(
        [images, captions], WIDTH * mm / len(images), style=style, spaceBefore=3, spaceAfter=5
    )


def _table(table: Table, widths: Any = None, heights: Any = None) -> Any:
    heads = [
        _paragraph(head, "right head" if n in table.numeric else "head")
        for n, head in enumerate(table.heads)
    ]
    rows = [
        [cell if n in table.numeric else _paragraph(cell, "cell") for n, cell in enumerate(row)]
        for row in table.rows
    ]
    whole = (0, 0), (-1, -1)
    style = [
        ("FONT", *whole, _PLAIN, _CELL, 1.35 * _CELL),
        ("TEXTCOLOR", *whole, PAPER["text"]),
        ("VALIGN", *whole, "MIDDLE"),
        ("BACKGROUND", (0, 0), (-1, 0), PAPER["hover"]),
        ("LINEBELOW", *whole, 0.3, PAPER["border"]),
        *((f"{side}PADDING", *whole, _PAD) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *whole, 1.4) for side in ("TOP", "BOTTOM")),
        *(("FONTNAME", (n, row + 1), (n, row + 1), _BOLD) for row, n in table.bold),
        *(("ALIGN", (n, 0), (n, -1), "RIGHT") for n in table.numeric),
    ]
    widths = widths or [each * mm for each in column_widths(table)]
    return platypus.Table(
        [heads, *rows],
        widths,
        heights,
        style,
        repeatRows=1,
        hAlign="LEFT",
        spaceBefore=2,
        spaceAfter=8,
    )
