"""Tables and reports as files, read back by other libraries."""

import csv
import io
import re
from html.parser import HTMLParser

import docx
import numpy as np
import openpyxl
import pypdfium2
import pytest
from PIL import Image

import stanchion as st
from builders import mixed, wall
from pixels import painted
from stanchion_gui import output
from stanchion_gui.__main__ import main
from stanchion_gui.scene.page import PAPER
from stanchion_gui.scene.units import Units
from stanchion_gui.tables import writing
from stanchion_gui.tables.arranging import matching, ordered
from stanchion_gui.tables.sheet import Column, Sheet, objects
from test_command_line import headless
from virtual_display import ensure_display

CASE, PROJECT = "Вітер <b>&", "Résidence Żółć <i>"


def pier():
    """2 kN/m on a cantilever 6 high: 36 kN·m at its base, and 54 under ULS."""
    model, grid, shells = wall()
    model.add_load_case(CASE).add_edge_loads(grid[:, 0], (2, 0, 0))
    model.add_combination("ULS", {CASE: 1.5})
    model.add_analogue("=P1", elements=shells, start=(1, 0, 0), end=(1, 0, 6))
    model.set_report_options(project=PROJECT, engineer="Ярослава")
    return model


def pdf_pages(path):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)]


def test_a_pdf_needs_no_display_and_its_contents_point_to_the_right_pages(tmp_path):
    pier().save(tmp_path / "pier.stanchion")
    done = headless("report", "pier.stanchion", "-o", "a.pdf", folder=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    pages = pdf_pages(tmp_path / "a.pdf")
    for number, text in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in text
        assert PROJECT in text
    contents = {
        mark.get_title(): mark.get_dest().get_index()
        for mark in pypdfium2.PdfDocument(tmp_path / "a.pdf").get_toc()
    }
    assert len(contents) > 9
    listed = [int(number) for number in re.findall(r"\. \. ?(\d+)", pages[0])]
    assert listed == [index + 1 for index in contents.values()]
    for title, index in contents.items():
        assert " ".join(title.split()) in " ".join(pages[index].split())
    whole = "\n".join(pages)
    assert f"ULS 1.5 {CASE}" in whole
    assert re.search(r"max My 0.00 0.000 0.000 −18.000 0.000 54.000 0.000 ULS", whole)
    assert re.search(r"Loads 12.000 .*\s+Reactions −12.000", whole)


def test_word_and_html_hold_the_saved_views_as_solved_anew(tmp_path):
    ensure_display()
    model = pier()
    model.set_view("Моменти <u>", "diagram:My", case="ULS")
    model.set_report_options(parts=["figures", "combinations"])
    for factor, role in ((1.5, "positive"), (-1.5, "negative")):
        model.replace_combination("ULS", {CASE: factor})
        assert output.write_report(st.solve(model), tmp_path / "a.docx") == []
        document = docx.Document(tmp_path / "a.docx")
        (shape,) = document.inline_shapes
        blob = document.part.related_parts[
            shape._inline.graphic.graphicData.pic.blipFill.blip.embed
        ].blob
        assert (
            painted(np.array(Image.open(io.BytesIO(blob))).astype(int), PAPER[role], 0.35).sum()
            > 3000
        )
    texts = [each.text for each in document.paragraphs]
    assert "Figure 1. Моменти <u>" in texts
    headings = [p.text.split()[-1] for p in document.paragraphs if p.style.name == "Heading 1"]
    assert headings == ["Basis", "Combinations", "Figures"]
    assert "NUMPAGES" in document.sections[0].footer._element.xml

    output.write_report(st.solve(model), tmp_path / "a.html")
    parser, words, tags = HTMLParser(), [], []
    parser.handle_data, parser.handle_starttag = (
        words.append,
        lambda tag, attributes: tags.append((tag, dict(attributes))),
    )
    parser.feed((tmp_path / "a.html").read_text("utf-8"))
    assert {PROJECT, f"− 1.5 {CASE}", "Figure 1. Моменти <u>"} <= set(words)
    assert not {"b", "i", "u"} & {tag for tag, _ in tags}
    assert {a["href"] for tag, a in tags if tag == "a"} == {
        f"#{a['id']}" for _, a in tags if "id" in a
    }


def test_a_report_of_every_kind_of_element_says_what_it_left_out(tmp_path):
    ensure_display()
    model, _ = mixed()
    model.assign(1, foundation=1000)
    model.add_load_case("雪").add_self_weight()
    model.set_result_line("Across", (0, 0, 0.4), (2, 0, 2.6))
    model.add_envelope("ULS", "EN 1990 ultimate")
    model.set_display_units("kip, ft")
    warnings = output.write_report(st.solve(model), tmp_path / "a.pdf", paper="Letter")
    assert ["Envelope 'ULS' is left out" in warnings[0], "雪" in warnings[1]] == [True, True]
    whole = " ".join(" ".join(pdf_pages(tmp_path / "a.pdf")).split())
    for words in (
        "Warning: Envelope 'ULS'",
        "8-node solids",
        "Foundation pressure",
        "result lines",
        "[kip·ft]",
    ):
        assert words in whole
    assert "[kN" not in whole


def test_tables_keep_numbers_as_numbers_and_names_as_text(tmp_path):
    model = pier()
    model.set_display_units("tf, m")
    model.add_envelope("Both", [CASE, "ULS"])
    model.save(tmp_path / "pier.stanchion")
    assert main(["export", str(tmp_path / "pier.stanchion"), "-o", str(tmp_path / "a.xlsx")]) == 0
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert {"Shell stresses", "Reactions, envelopes", "Shell forces, envelopes"} <= set(
        book.sheetnames
    )
    heads, first, *_ = book["Analogue forces"].rows
    cells = {head.value: cell for head, cell in zip(heads, first, strict=True)}
    assert (cells["Analogue"].value, cells["Analogue"].data_type, cells["Case"].value) == (
        "=P1",
        "s",
        CASE,
    )
    assert cells["My [tf·m]"].value == pytest.approx(36 / 9.80665)
    output.write_tables(st.solve(model), tmp_path / "a.csv", "analogue forces", "ULS")
    row = next(csv.DictReader(io.StringIO((tmp_path / "a.csv").read_text("utf-8-sig"))))
    assert (row["Analogue"], float(row["Vz [tf]"])) == ("'=P1", pytest.approx(-18 / 9.80665))


SHEET = Sheet(
    [
        Column("Name", "name", "text"),
        Column("Bar", "bar", "id"),
        Column("My", "My", "result", "kN·m"),
    ],
    {
        "name": objects(["P10", "p2", "L1", "P1"]),
        "bar": np.array([4, 3, 12, 1]),
        "My": np.array([5, -120, 0.0001, 99.9]),
    },
)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("p", [0, 1, 3]),
        ("name = p1", [3]),
        ("|My| > 99,5", [1, 3]),
        ("P; my<0", [1]),
        ("12", [2]),
        ("My = 0", [2]),
        ("My >= 5000 Nm", [0, 3]),
    ],
)
def test_filters(text, rows):
    assert np.flatnonzero(matching(SHEET, text, Units())).tolist() == rows


def test_sorting_is_natural_and_a_bad_filter_is_named():
    assert ordered(SHEET, SHEET.columns[0], False, Units()).tolist() == [2, 3, 1, 0]
    assert ordered(SHEET, SHEET.columns[2], True, Units()).tolist() == [3, 0, 2, 1]
    for text, words in (
        ("Mx > 1", "no column named 'Mx'"),
        ("My > x", "must be a number"),
        ("Name < 3", "is text"),
    ):
        with pytest.raises(st.ModelError, match=words):
            matching(SHEET, text, Units())


def test_rows_that_a_sheet_cannot_hold_go_on_in_the_next(monkeypatch):
    monkeypatch.setattr(writing, "_MOST_ROWS", 3)
    book = openpyxl.load_workbook(io.BytesIO(writing.workbook({"Bars": SHEET}, Units())))
    assert [[row[0] for row in page.values] for page in book] == [
        ["Name", "P10", "p2", "L1"],
        ["Name", "P1"],
    ]


def test_saved_results_spare_the_solve_until_the_model_changes(tmp_path, capsys, monkeypatch):
    model, file = pier(), str(tmp_path / "pier.stanchion")
    model.save(file)
    assert main(["solve", file, "--save"]) == 0
    export = ["export", file, "--table", "Reactions", "-o", str(tmp_path / "a.csv")]
    with monkeypatch.context() as patch:
        patch.delattr(st, "solve")
        assert main(export) == 0
    model.load_cases[CASE].add_nodal_loads(model.nodes[-1], (7, 0, 0))
    model.save(file)
    assert main([*export, "--case", CASE]) == 0
    assert "the model has changed" in capsys.readouterr().err
    rows = csv.DictReader(io.StringIO((tmp_path / "a.csv").read_text("utf-8-sig")))
    assert sum(float(row["Fx [kN]"]) for row in rows) == pytest.approx(-19)
