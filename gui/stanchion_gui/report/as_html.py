"""A report as one web page, with its images inside it. It gets page numbers when it is printed."""

import base64
from html import escape
from string import Template

from stanchion_gui.report.blocks import SIGNATURES, Block, Document, Figures, Heading, Table
from stanchion_gui.scene.page import PAPER
from stanchion_resources import FOLDER


def as_html(document: Document) -> bytes:
    template = Template((FOLDER / "report" / "page.html").read_text("utf-8"))
    contents = (
        f'<a class="level{each.level}" href="#{_anchor(each)}">{escape(each.text)}</a>'
        for each in document.headings
    )
    return template.substitute(
        PAPER,
        title=escape(document.title),
        header=escape(document.header),
        footer=escape(document.footer),
        paper=document.paper,
        details="".join(f"<dt>{key}</dt><dd>{escape(text)}</dd>" for key, text in document.details),
        signatures=_markup(SIGNATURES),
        contents="\n".join(contents),
        body="\n".join(map(_markup, document.blocks)),
    ).encode()


def _anchor(heading: Heading) -> str:
    return f"part-{heading.text.split()[0]}"


def _markup(block: Block) -> str:
    if isinstance(block, Heading):
        tag = f"h{block.level + 1}"
        return f'<{tag} id="{_anchor(block)}">{escape(block.text)}</{tag}>'
    if isinstance(block, Figures):
        figures = (
            f'<figure style="width:{each.size[0]:.0f}mm"><img alt="{escape(each.caption)}" '
            f'src="data:image/png;base64,{base64.b64encode(each.png).decode()}">'
            f"<figcaption>{escape(each.caption)}</figcaption></figure>"
            for each in block.items
        )
        return f'<div class="figures">{"".join(figures)}</div>'
    if isinstance(block, Table):

        def cell(row: int, column: int, text: str) -> str:
            tag = "td" if row >= 0 else "th"
            words = f"<b>{escape(text)}</b>" if (row, column) in block.bold else escape(text)
            kind = ' class="number"' if column in block.numeric else ""
            return f"<{tag}{kind}>{words}</{tag}>"

        heads, *rows = (
            f"<tr>{''.join(cell(row, *each) for each in enumerate(texts))}</tr>\n"
            for row, texts in enumerate((block.heads, *block.rows), -1)
        )
        return f"<table><thead>{heads}</thead><tbody>{''.join(rows)}</tbody></table>"
    return f"<p>{escape(block)}</p>"
