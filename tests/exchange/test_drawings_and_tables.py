"""DXF drawings, and tables as people save them."""

import io
import re

import ezdxf
import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from foreign import TABLES, drawing, everything, summary
from stanchion.io.writing import model_document


def test_a_drawing_gives_members_plates_and_groups(read):
    model = read("a.dxf", drawing())
    assert [len(model.elements(kind)) for kind in ("bar", "panel", "opening")] == [4, 2, 1]
    assert_allclose(model.coordinates().max(axis=0), (6, 4, 3))
    assert list(model.groups) == ["Колонны", "Slab", "Wall"]
    assert summary(model).skipped == {
        "Entities of the kind TEXT": 1,
        "Entities on layers that are off or frozen": 1,
    }
    assert len(summary(model).missing) == 5
    assert read("a.dxf", drawing(), units="ft").coordinates().max() == pytest.approx(600 * 0.3048)


def test_an_underlay_is_added_to_a_model_and_saved(read, tmp_path):
    model = everything()
    elements = model.elements()
    read("plan.dxf", drawing(), underlay=True, into=model).save(tmp_path / "a.stanchion")
    again = st.read(tmp_path / "a.stanchion")
    assert_allclose(again.elements(), elements)
    assert_allclose(again.underlays["plan"].lines.max(axis=(0, 1)), (6, 4))
    assert again.imports == model.imports


def test_an_exported_drawing_has_the_same_shapes(tmp_path):
    model = everything()
    st.write(model, tmp_path / "a.dxf")
    assert not ezdxf.readfile(tmp_path / "a.dxf").audit().has_errors
    again = st.read(tmp_path / "a.dxf")
    assert [len(again.elements(kind)) for kind in ("bar", "panel", "opening")] == [5, 4, 1]
    used = model.coordinates(model.nodes_of(model.elements()))
    assert_allclose(np.unique(again.coordinates(), axis=0), np.unique(used, axis=0))


@pytest.mark.parametrize(
    ("levels", "last", "words"), [(9, "Line", "over the limit"), (2, "0", "holds itself")]
)
def test_blocks_that_multiply_without_end_are_refused(read, levels, last, words):
    file, text = ezdxf.new(), io.StringIO()
    file.blocks.new("Line").add_line((0, 0), (1, 0))
    for level in range(levels):
        block = file.blocks.new(str(level))
        for _ in range(10):
            block.add_blockref(str(level + 1) if level < levels - 1 else last, (0, 0))
    file.modelspace().add_blockref("0", (0, 0))
    file.write(text)
    with pytest.raises(st.FileError, match=words):
        read("a.dxf", text.getvalue())


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[: len(text) // 2], r"cut short, at line \d+"),
        (lambda text: text.replace("\n150.0\n", "\nnan\n"), "INSERT with the handle .*not finite"),
        (lambda text: text.replace("\n150.0\n", "\n15x0\n"), r"line \d+: a value must be a number"),
        (lambda text: text.replace("\nModel\n", "\nx\n"), "damaged"),
        (lambda text: text.replace("AC1027", "AC1099"), "newer than"),
    ],
)
def test_a_damaged_drawing_is_refused_with_the_place(read, damage, words):
    with pytest.raises(st.FileError, match=words):
        read("a.dxf", damage(drawing()))


def test_tables_give_a_model(read):
    model = read("a.csv", TABLES)
    assert model.sections["Träger"] == st.Rectangle(0.2, 0.4125, name="Träger")
    stiffness = 210e6 * model.sections["IPE 300"].constants.Iy
    sag = st.solve(model)["Dead"].displacements(2)[0, 2]
    assert sag == pytest.approx(-12.5 * 6.25**3 / (3 * stiffness))


def semicolons(text):
    return text.replace(",", ";").replace(".", ",")


def as_workbook(text):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        page = (
            book.create_sheet()
            if line.startswith(("Node", "Member", "Section", "Case"))
            else book.worksheets[-1]
        )
        page.append(
            [float(each) if re.fullmatch(r"[-\d.]+", each) else each for each in line.split(",")]
        )
    book.save(data)
    return data.getvalue()


FORMS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 and tabs": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: semicolons(text).encode("cp1252"),
    "thousands": lambda text: semicolons(text).replace("1250", "1.250,0"),
    "title and gaps": lambda text: "sep=,\nMy frame, rev. 2\n\n" + text.replace("\n", ",,\r,,,\r"),
    "capitals": lambda text: re.sub("Node|Start node|Held|Fz|fixed", lambda m: m[0].upper(), text),
    "quotes": lambda text: re.sub(r"[^,\n]+", lambda m: f'"{m[0].replace(".", ",")}"', text),
    "units in a row": lambda text: text.replace("X [m],Y [m],Z [m]", "X,Y,Z\n,m,m,m"),
}


def contents(model):
    return model_document(model.snapshot) | {"imports": None}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_gives_the_same_model_however_it_is_saved(read, form):
    assert contents(read("a.csv", FORMS[form](TABLES))) == contents(read("a.csv", TABLES))


def test_a_workbook_gives_the_same_model(read):
    assert contents(read("a.xlsx", as_workbook(TABLES))) == contents(read("a.csv", TABLES))


def test_a_code_page_is_recognised_or_asked_for(read):
    assert "Ригель" in read("a.csv", TABLES.replace("Träger", "Ригель").encode("cp1251")).sections
    polish = TABLES.replace("Träger", "Słup").encode("cp1250")
    with pytest.raises(st.FileError, match=r"encoding is ambiguous.*'ł' in cp1250"):
        read("a.csv", polish)
    assert "Słup" in read("a.csv", polish, encoding="cp1250").sections


def test_a_mark_that_may_be_either_is_asked_for(read):
    text = "Node;X;Y;Z\n1;6,000;0;0\n"
    with pytest.raises(st.FileError, match=r"line 2: X is '6,000', which is ambiguous"):
        read("a.csv", text)
    assert [read("a.csv", text, decimal=mark).coordinates()[0, 0] for mark in ",."] == [6, 6000]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("6.25", "6,25", "line 3: There are more cells than"),
        ("6.25", "NaN", r"line 3: X \[m\] must be a number"),
        ("6.25", "", r"line 3: X \[m\] is missing"),
        ("2,2,3", "2,2,99", "line 7: There is no node '99'"),
        ("3,1250", "2,1250", "line 4: The node '2' stands twice"),
        ("Fz [kN]", "Fz [m]", "line 12: The unit of"),
        ("200,", "-200,", "line 9: .*greater than zero"),
    ],
)
def test_a_faulty_table_is_refused_and_the_model_is_untouched(read, old, new, words):
    model = everything()
    before = model.snapshot
    with pytest.raises(st.FileError, match=words):
        read("a.csv", TABLES.replace(old, new), into=model)
    assert model.snapshot is before


def test_a_table_may_name_what_the_model_has(read):
    model = read("a.csv", TABLES)
    read("loads.csv", "Case,Bar,qz [N/m],Colour\ndead,1,-2000,red\n", into=model)
    assert summary(model).skipped == {"The column 'Colour'": 1}
    assert st.solve(model)["Dead"].equilibrium.loads[2] == pytest.approx(-25)


def test_places_along_a_bar_are_lengths_if_they_have_a_unit(read):
    model = read("a.csv", TABLES + "Case,Bar,qz,From [mm],To [mm]\nLive,1,-3,0,1000\n")
    assert st.solve(model)["Live"].equilibrium.loads[2] == pytest.approx(-3)


def test_a_layer_is_for_openings_only_by_a_whole_word(read):
    for layer, panels in (("WHOLE_SLAB", 2), ("S-HOLES", 1)):
        model = read("a.dxf", drawing().replace("\nSlab\n", f"\n{layer}\n"))
        assert len(model.elements("panel")) == panels
