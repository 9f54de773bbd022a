"""IFC files that the tests write."""

import io
import re
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import CONCRETE, GRAVITY, IY, E
from foreign import Ifc, ifc_beam, ifc_house, summary

SCHEMAS = "IFC2X3", "IFC4", "IFC4X3"


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_propped_cantilever(read, schema):
    model = read("beam.ifc", ifc_beam(schema))
    assert model.materials["Бетон"].nu == pytest.approx(0.2)
    results = st.solve(model)
    assert_allclose(results["ULS"].reactions()[:, 2], 1.35 * np.array([37.5, 22.5]))
    sag = results["Dead"].bar_displacements(at=0.5)[0, 0, 2]
    assert sag == pytest.approx(-10 * 6**4 / (192 * E * IY))


def test_an_end_spring_has_the_files_units(read):
    stiffness = 4 * E * IY / 6  # which halves the end's fixed moment
    case = st.solve(read("beam.ifc", ifc_beam(spring=1000 * stiffness)))["Dead"]
    assert case.bar_forces(at=1).My[0, 0] == pytest.approx(-15)


def test_a_cardinal_point_gives_offsets(read):
    model = read("beam.ifc", ifc_beam(cardinal=7))  # top left, and left of +Y is -X
    assert_allclose(model.properties(1, "offset_start"), [(0.15, 0, -0.25)], atol=1e-12)


@pytest.mark.parametrize(("schema", "angle"), list(zip(SCHEMAS, (0, 0.5, 2), strict=True)))
def test_an_architects_model_is_joined_and_its_piers_are_found(read, schema, angle):
    model = read("house.ifc", ifc_house(schema, angle))
    assert summary(model).skipped == {"Elements of the kind IfcFurnishingElement": 1}
    assert "There are no supports." in summary(model).missing
    assert [len(model.elements(kind)) for kind in ("bar", "panel")] == [4, 6]
    assert set(model.coordinates()[:, 2].round(6)) == {0, 2.1, 2.9, 5.1, 5.9}
    assert {each.kind for each in model.check()} == {"missing", "free end"}
    with pytest.raises(st.ModelError, match="needs a modulus"):
        st.solve(model)
    model.replace_material("Not given", CONCRETE)
    model.add_supports(model.find_nodes(z=0))
    model.add_load_case("Dead").add_self_weight()
    found = model.find_analogues(whole_cores=False)
    assert sum(each.kind == "lintel" for each in found) == 2
    case = st.solve(model)["Dead"]
    volume = 2 * (0.2 * (6 * 2.8 - 2.1 + 3.78 * 2.8 + 24) + 0.16 * 2.8 + 0.12 * 5.4)
    assert case.equilibrium.reactions[2] == pytest.approx(2.5 * GRAVITY * volume, rel=0.03)
    assert np.abs(case.displacements()[:, :3]).max() < 0.003


def test_a_gap_beyond_the_tolerance_stays_open(read):
    def length(model):
        wall = min(
            model.groups["Walls"].elements,
            key=lambda n: np.ptp(model.coordinates(model.corners(n))[:, 0]),
        )
        return model.coordinates(model.corners(wall))[:, 1].min()

    assert length(read("house.ifc", ifc_house())) == pytest.approx(0.1)
    assert length(read("house.ifc", ifc_house(), tolerance=0.01)) == pytest.approx(0.22)


def test_a_zipped_file_is_read_in_a_process_of_its_own(tmp_path):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("beam.ifc", ifc_beam())
    (tmp_path / "beam.ifczip").write_bytes(data.getvalue())
    assert len(st.read(tmp_path / "beam.ifczip").elements("bar")) == 1
    with pytest.raises(st.Cancelled):
        st.read(tmp_path / "beam.ifczip", cancelled=lambda: True)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[:-200], r"cut short, at line \d+"),
        (
            lambda text: re.sub(r"(IFCSTRUCTURALPOINTCONNECTION.*)(#\d+),\$", r"\1\2,\2", text),
            "wrong kind",
        ),
        (lambda text: text.replace("'IFC4'", "'IFC5'"), "schema is 'IFC5'"),
        (lambda text: text.replace("#3=", "#9999="), r"line \d+: it refers to #3,"),
        (lambda text: text.replace("6000.", "NaN"), r"line \d+: a number is not finite"),
        (lambda text: text.replace("IFCEDGE(", "IFCEDGY("), r"line \d+: #\d+ is damaged"),
        (lambda text: text.replace("IFCREAL(30.)", "IFCREAL(-30.)"), r"At #\d+.*greater than zero"),
        (
            lambda text: text.replace("IFCBOOLEAN(.F.)", "IFCROTATIONALSTIFFNESSMEASURE(-5.)"),
            r"At #\d+.*negative",
        ),
    ],
)
def test_a_damaged_file_is_refused_with_the_place(read, damage, words):
    with pytest.raises(st.FileError, match=words):
        read("beam.ifc", damage(ifc_beam()))


def test_a_purlin_is_linked_to_the_rafters_that_it_rests_on(read):
    file = Ifc()
    for x in (1000, 5000):
        file.box("Beam", (x - 100, 0, 0), (x + 100, 6000, 400), np.eye(3))
    file.box("Member", (0, 2950, 400), (6000, 3050, 600), np.eye(3))
    model = read("roof.ifc", str(file))
    points = [model.coordinates(link.nodes) for link in model.links.values()]
    assert_allclose(
        np.sort(points, axis=1), [[(x, 3, 0.2), (x, 3, 0.5)] for x in (1, 5)], atol=1e-6
    )
