"""Saving and opening."""

import json
import runpy
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import mixed

FIRST_MODEL = Path(__file__).parents[3] / "shared" / "first_model.py"


@pytest.fixture
def saved(tmp_path):
    model, _ = mixed()
    model.add_load_case("Власна вага").add_self_weight(1.1)
    model.add_combination('=1+1 "é"', {"mixed": 1.5, "Власна вага": 1.35})
    bars, shells = model.elements("bar"), model.elements("shell")
    model.replace_material("Concrete", st.Material("Concrete", 3e7, 0.2, 2.5, alpha=1e-5))
    model.assign(bars[0], spring_end={"ry": 1e4}, rigid_start=0.2, offset_end=(0, 0.1, 0))
    model.assign(bars[1], tension_only=True, modifiers={"A": 0.5}, foundation={"z": 10})
    model.assign(shells[0], formulation="jidr", foundation=100, modifiers={"bending": 0.25})
    model.add_supports(16, springs={"x": 50}, rotation=(0, 0, 0.3), compression_only="-x")
    model.add_diaphragm(model.find_nodes(z=2), "Floor")
    case = model.load_cases["mixed"]
    case.add_displacements(1, (0, 0, -0.001))
    case.add_temperature(bars[0], 5, gradient_y=2)
    case.add_point_loads(bars[0], 0.3, (1, 2, 3), axes="local")
    case.add_bar_loads(bars[0], (1, 0, 0), end_force=(0, 0, 0), start=0.2, axes="projected")
    model.delete(nodes=model.add_nodes((9, 9, 9)))
    model.save(tmp_path / "model.stanchion")
    return model, tmp_path / "model.stanchion"


def test_a_model_opens_whole_and_saves_the_same(saved, tmp_path):
    model, path = saved
    opened = st.read(path)
    opened.save(tmp_path / "again.stanchion")
    assert (tmp_path / "again.stanchion").read_bytes() == path.read_bytes()
    first, second = st.solve(model), st.solve(opened)
    assert list(first) == list(second)
    for name in first:
        assert_allclose(first[name].displacements(), second[name].displacements(), atol=1e-15)
    assert opened.add_nodes((0, 0, 9)) == model.add_nodes((0, 0, 9))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_a_windows_editor(saved, encoding):
    model, path = saved
    path.write_text(path.read_text("utf-8"), encoding, newline="\r\n")
    assert st.read(path).combinations == model.combinations


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda d: d.update(version=99), "update Stanchion"),
        (lambda d: d.update(units="lb in"), "units"),
        (lambda d: d.update(node=[]), "no key named 'node'"),
        (lambda d: d["nodes"][4].update(xyz=[0, float("nan"), 0]), "'nodes', entry 5.*finite"),
        (lambda d: d["nodes"][4].update(id=1), "node 1 stands twice"),
        (lambda d: d["shells"][2].update(nodes=[1, 2, 777]), "entry 3.*no node 777"),
        (lambda d: d["shells"][2].pop("thickness"), "'thickness' is missing"),
        (lambda d: d["bars"][0].update(section="IPE"), "no section named 'IPE'"),
        (lambda d: d["loads"][0].update(case="snow"), "no load case named 'snow'"),
        (lambda d: d["materials"][0].update(E="3e7"), "must be a number"),
    ],
)
def test_a_damaged_file_is_refused_with_the_place(saved, damage, words):
    _, path = saved
    document = json.loads(path.read_text("utf-8"))
    damage(document)
    path.write_text(json.dumps(document))
    with pytest.raises(st.FileError, match=words):
        st.read(path)


def test_no_value_of_any_wrong_type_gives_anything_but_a_file_error(saved):
    _, path = saved
    document = json.loads(path.read_text("utf-8"))
    entries = [document]
    for part in document.values():
        if isinstance(part, list):
            entries += {tuple(entry): entry for entry in part}.values()
    refused = 0
    for entry in entries:
        for key, good in entry.items():
            for bad in (None, "?", [], [[1], 2], {"a": 1}, -1.5, True):
                entry[key] = bad
                path.write_text(json.dumps(document))
                try:
                    st.read(path)
                except st.FileError:
                    refused += 1
            entry[key] = good
    assert refused > 300


@pytest.mark.parametrize("content", [b"", b"{", b"[1]", b"\x89PNG\xff", b"[" * 100_000])
def test_other_files_are_refused_by_name(tmp_path, content):
    (tmp_path / "odd.stanchion").write_bytes(content)
    with pytest.raises(st.FileError, match=r"odd\.stanchion"):
        st.read(tmp_path / "odd.stanchion")


def test_a_failed_save_leaves_the_old_file(saved, monkeypatch):
    model, path = saved
    before = path.read_bytes()
    model.add_nodes((1, 2, 3))

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(st.FileError, match="No space"):
        model.save(path)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(not FIRST_MODEL.exists(), reason="the shared folder is absent")
def test_the_first_model_script_runs_unchanged(capsys):
    runpy.run_path(str(FIRST_MODEL))
    assert "Analogue P1" in capsys.readouterr().out


def test_the_readmes_script_runs():
    readme = (Path(__file__).parents[2] / "README.md").read_text("utf-8")
    names = {}
    exec(readme.split("```python")[1].split("```")[0], names)
    assert names["forces"].My[0] == pytest.approx(36)
