"""Warping bars, their joints and their comparison with shells, in the window and the report."""

import pytest

import lapped_joint
import stanchion as st
from stanchion.verification.thinwall import twisted_cantilever
from stanchion_gui.app.panels.outcome import OutcomePanel


def test_a_bar_is_made_to_warp_held_loaded_and_read(user):
    model = twisted_cantilever()
    model.assign(1, warping=False, warping_start="continuous")
    user.open(model)
    user.command("Thin-walled bars")
    user.click((1.5, 0, 0))
    user.tick("warping")
    user.click((0, 0, 0))
    user.choose("condition", "Held")
    user.solve()
    user.workspace.show(mode="diagram")
    user.choose(user.window.result_bar.quantity, "Bimoment B")
    assert "-2.139" in user.labels()
    first = user.table("Bar torsion")[0]
    assert float(first["max σ [MPa]"]) == pytest.approx(2.13934 * 0.02 / 5.3333e-7 / 1000, 1e-4)
    user.command("Thin-walled bars")
    user.click((1.5, 0, 0))
    user.wait(lambda: not user.field("plot").pending)
    user.command("Loads")
    user.choose("kind", "At a point of bars")
    user.type("bimoment", "2 kN·m²")
    user.type("eccentricity", "100 mm", 0)
    user.button("Add")
    assert "B = 2 kN·m²" in user.labels()
    assert user.model.snapshot.load_cases["T"].tables["point"]["eccentricity"].tolist() == [
        [0.1, 0]
    ]
    user.window.views.active.setFocus()
    user.keys(*["Ctrl+Z"] * 3)
    assert not len(user.model.snapshot.warping_bars())


def test_a_section_is_typed_as_walls_and_shows_its_sectorial_coordinates(user):
    user.open(twisted_cantilever())
    user.pick("sections", next(iter(user.model.sections)))
    user.type("walls", "0.1 0.1 0 0.1 0.005; 0 0.1 0 -0.1 0.005; 0 -0.1 0.1 -0.1 0.005")
    user.wait(lambda: not user.field("omega").pending)
    (group,) = (
        form.group for form in user.window.properties._forms if "centre" in form.group.values
    )
    assert group.values["centre"] == "-0.0625;  0"
    user.choose("shape", "Values")
    (section,) = user.model.sections.values()
    assert (section.ys, section.Cw) == pytest.approx((-0.0625, 1.458333e-8))


def test_a_joint_is_assigned_compared_with_shells_reported_and_modelled_as_shells(user):
    model = lapped_joint.build()
    model.set_warping(2, "continuous")
    for name in ("Joints", "Shells"):
        model.remove_analysis(name)
    user.open(model)
    user.command("Thin-walled bars")
    user.click((1, 0, 0))
    user.choose("condition", "Joint: lapped")
    user.window.views.active.setFocus()
    user.keys("Ctrl+A")
    user.button("Compare")
    user.idle()
    panel = user.window.findChild(OutcomePanel)
    assert [each.label for each in panel.plot.curves.curves[:3]] == [
        "Bars",
        "Shells",
        "Uncorrected",
    ]
    user.choose(panel.view, "Mz: Couple")
    assert panel.plot.curves.y_title == "Mz [kN·m]"
    user.pick("analyses", "Joints")
    assert panel.plot.curves.title == "Convergence under Couple"
    user.answering(lambda: user.command("Write the report"), user.folder / "joint.html")
    user.idle()
    text = (user.folder / "joint.html").read_text("utf-8")
    assert all(
        each in text
        for each in ("Warping torsion", "with and without the correction", "Bars differ")
    )
    user.window.views.active.setFocus()
    user.keys("Ctrl+A")
    user.command("Thin-walled bars")
    user.button("Model as shells")
    assert list(user.model.analogues) == ["Bar 1", "Bar 2"]
    user.solve()
    assert float(user.table("Analogue bimoments")[0]["B [kN·m²]"]) == pytest.approx(0.0397, 0.07)
    user.window.views.active.setFocus()
    user.keys("Ctrl+Z")
    assert isinstance(user.model.analyses["Joints"], st.JointCorrection)
