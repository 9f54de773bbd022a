"""Analyses in the model file, in reports and on the command line."""

import json

import numpy as np
import pytest

import concrete_frame
import stanchion as st
from builders import beam
from stanchion_gui import output
from stanchion_gui.__main__ import main


def every_analysis():
    model, nodes, bars = beam([(0, 0, 0), (0, 0, 4), (5, 0, 4), (5, 0, 0)])
    model.add_supports(nodes[[0, -1]])
    model.add_load_case("G", "permanent").add_bar_loads(bars[1], force=(0, 0, -40))
    model.add_load_case("W", "wind").add_nodal_loads(nodes[1], force=(20, 0, 0))
    model.add_combination("ULS", {"G": 1.35, "W": 1.5})
    model.add_analogue("Column", elements=bars[:1], start=(0, 0, 0), end=(0, 0, 4))
    model.add_masses(nodes[1], 2)
    model.set_mass_source(cases={"G": 1})
    model.set_record("=Gust", st.Record([0, 0.2, 0.4], [0, 1, 0]))
    model.set_group("Roof", elements=bars[1])
    for name, analysis in {
        "Modes": st.Modal(4),
        "Quake": st.ResponseSpectrum(st.ASCE7(R=3), {"x": 1}),
        "<b>Gust": st.TimeHistory({"W": "=Gust"}, duration=1, initial="G", watched="Roof"),
        "Buckling": st.Buckling("G", 2),
        "Second order": st.PDelta(("ULS",)),
        "Path": st.LargeDisplacement("ULS", 2, imperfection=0.02),
        "Ribs": st.Interaction(imperfection=-0.5),
    }.items():
        model.set_analysis(name, analysis)
    model.set_view("Sway", "deformed", case="Modes: mode 2")
    return model


@pytest.fixture(scope="module")
def results():
    return st.solve(every_analysis())


def test_analyses_are_saved_whole(tmp_path):
    model = every_analysis()
    model.save(tmp_path / "first.stanchion")
    opened = st.read(tmp_path / "first.stanchion")
    assert (opened.analyses, opened.mass_source) == (model.analyses, model.mass_source)
    opened.save(tmp_path / "second.stanchion")
    assert (tmp_path / "first.stanchion").read_text() == (tmp_path / "second.stanchion").read_text()


def test_what_an_analysis_uses_follows_a_new_name_and_cannot_be_removed():
    model = every_analysis()
    model.rename_case("G", "Dead")
    model.rename_record("=Gust", "Pulse")
    model.rename_analysis("Modes", "Free")
    history = model.analyses["<b>Gust"]
    assert (history.initial, history.forces) == ("Dead", {"W": "Pulse"})
    assert (model.mass_source.cases, model.views["Sway"].case) == ({"Dead": 1}, "Free: mode 2")
    for remove, name in (
        (model.remove_case, "Quake"),
        (model.remove_record, "Pulse"),
        (model.remove_analysis, "Free"),
    ):
        with pytest.raises(st.ModelError, match="is used in"):
            remove(name)


def test_the_report_has_a_section_for_each_analysis(results, tmp_path):
    assert (
        output.write_report(results, tmp_path / "report.html", parts=["analyses", "figures"]) == []
    )
    page = (tmp_path / "report.html").read_text()
    period = results.analysis("Modes").periods[0]
    for text in ("&lt;b&gt;Gust", f"{period:#.5g}", "Critical factor", "0.4286", "Most amplified"):
        assert text in page


def test_a_history_is_written_as_a_table_and_a_plot(results, tmp_path):
    output.write_plot(results, tmp_path / "foot.csv", "<b>Gust", analogue="Column")
    table = np.loadtxt(tmp_path / "foot.csv", delimiter=",", skiprows=1, encoding="utf-8-sig")
    assert table[:, 1:] == pytest.approx(results.analysis("<b>Gust").bar(1), abs=1e-5)
    output.write_plot(results, tmp_path / "roof.svg", "<b>Gust", node=2, quantity="vx")
    assert "Node 2: vx [mm/s]" in (tmp_path / "roof.svg").read_text()
    with pytest.raises(st.ModelError, match="Only a time history"):
        output.write_plot(results, tmp_path / "modes.svg", "Modes", node=2)


@pytest.mark.parametrize("case", ["Quake", "Modes: mode 1", "<b>Gust: least", "Path: step 3"])
def test_states_are_written_as_cases_are(results, tmp_path, case):
    output.write_tables(results, tmp_path / "forces.csv", "Bar forces", case)
    assert case in (tmp_path / "forces.csv").read_text("utf-8-sig")
    output.write_tables(results, tmp_path / "all.xlsx", cases=case)
    output.write_vtu(results, tmp_path / "mesh.vtu", case)


def test_the_command_line_prints_the_analyses(results, tmp_path, capsys):
    every_analysis().save(file := tmp_path / "frame.stanchion")
    assert main(["solve", str(file)]) == 0
    assert "Base shear along X" in capsys.readouterr().out
    assert main(["solve", str(file), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["analyses"]
    assert found["Buckling"]["factors"] == pytest.approx(results.analysis("Buckling").factors)


def test_reinforcement_and_stages_are_saved_and_reported(tmp_path):
    model = concrete_frame.build()
    model.set_group("Girder", elements=[1, 2])
    stages = st.Stage("Columns"), st.Stage("Girder", {"Long-term": 1}, add="Girder")
    model.set_analysis("Cracking", st.Nonlinearity2(creep=1))
    model.set_analysis("Build", st.Stages(stages))
    model.rename_reinforcement("Girder", "<i>Beam")
    model.set_code(over="ULS", alpha_cc=0.85)
    model.save(tmp_path / "frame.stanchion")
    opened = st.read(tmp_path / "frame.stanchion")
    assert (opened.analyses, opened.code) == (model.analyses, model.code)
    assert opened.reinforcements == model.reinforcements
    assert list(opened.properties([1, 3], "reinforcement")) == ["<i>Beam", "Columns"]
    results = st.solve(opened)
    assert not output.write_report(results, tmp_path / "report.html", parts=["analyses", "design"])
    page = (tmp_path / "report.html").read_text()
    for text in ("&lt;i&gt;Beam", "These are not checked", "17 MPa", "6.2.3(3)", "Convergence"):
        assert text in page
    output.write_tables(results, tmp_path / "steel.csv", "Steel in bars")
    assert "nan" not in (tmp_path / "steel.csv").read_text("utf-8-sig")
