"""Engineering nonlinearity, stepwise analysis and construction stages."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import concrete_frame
import stanchion as st
from builders import CONCRETE, DENSITY, GRAVITY, IY, E, beam, mixed, wall
from stanchion.verification.case import Patch
from stanchion.verification.concrete import cantilever

PLAIN = st.Material("Plain", E, 0)


def bent(moment, **given):
    model = cantilever()
    model.add_load_case("M").add_nodal_loads(2, moment=(0, -moment, 0))
    model.set_reinforcement("Steel", st.Reinforcement(fck=90e3, **given), elements=1)
    return model


def test_a_cracked_bar_bends_and_lengthens_as_its_section_does():
    model = bent(20, bottom=15e-4)
    model.add_load_case("Q").add_nodal_loads(2, moment=(0, -1, 0))
    model.set_analysis("Cracks", st.Nonlinearity2("M", tension=0, tolerance=1e-6))
    results = st.solve(model)
    ux, _, uz = results["M"].displacements(2)[0, :3]
    assert_allclose([uz, ux], 20 / 37047 * np.array([8, 4 * (0.25 - 0.14305)]), 5e-3)
    assert_allclose(results["Q"].displacements(2)[0, 2], 8 / 37047, 5e-3)
    assert_allclose(results.analysis("Cracks").stiffness, 37047 / (E * IY) * 0.6454, 0.02)


def test_creep_softens_the_long_term_load_alone():
    def sags(creep):
        model = bent(1, top=1e-6, bottom=1e-6)
        model.add_load_case("Q").add_nodal_loads(2, moment=(0, -1, 0))
        model.set_analysis("Cracks", st.Nonlinearity2("M", creep=creep))
        return [case.displacements(2)[0, 2] for case in st.solve(model).values()]

    assert_allclose(sags(2), np.array([3, 1]) * 8 / (E * IY), 2e-3)


@pytest.mark.parametrize("nodes", [3, 4, 6, 8])
def test_a_layered_strip_cracks_as_a_beam_does(nodes):
    model = st.Model()
    mesh = Patch(
        model, lambda u, v: (4 * u, 0.3 * v, 0), (8, 1), nodes, thickness=0.5, material=PLAIN
    )
    model.add_supports(mesh.at(u=0))
    shares = {3: [3, 3], 4: [3, 3]}.get(nodes) or 4 * (
        model.coordinates(mesh.at(u=1))[:, 1] == 0.15
    ) + 1 * (model.coordinates(mesh.at(u=1))[:, 1] != 0.15)
    model.add_load_case("M").add_nodal_loads(mesh.at(u=1), moment=np.outer(shares, (0, -20 / 6, 0)))
    model.set_reinforcement(
        "Steel", st.Reinforcement(fck=90e3, mesh=(50e-4, 10e-4, 0, 10e-4)), elements=mesh.elements
    )
    case = st.analyse(model, st.Stepwise("M", 1, tension=0))[-1]
    assert_allclose(case.displacements(mesh.at(u=1))[:, 2], 160 / 37047, 0.03)
    assert_allclose(case.shell_forces().Mx.mean(), 20 / 0.3, 1e-3)


@pytest.mark.parametrize("seed", range(2))
def test_under_a_light_load_nothing_cracks(seed):
    model, nodes = mixed(seed)
    model.add_combination("Light", {"mixed": 1e-3})
    model.load_cases["mixed"].add_temperature(model.elements("shell"), 0.1, gradient_z=1)
    model.replace_material("Concrete", replace(CONCRETE, alpha=1e-5))
    plain = st.solve(model)["Light"]
    given = st.Reinforcement(bottom=1e-9, mesh=(1e-9,) * 4)
    model.set_reinforcement(
        "Steel", given, elements=np.r_[model.elements("bar"), model.elements("shell")]
    )
    case = st.analyse(model, st.Stepwise("Light", 1))[-1]
    for read in (
        lambda c: c.displacements(nodes),
        lambda c: c.shell_forces().Mx,
        lambda c: c.shell_forces().Nxy,
    ):
        assert_allclose(read(case), read(plain), atol=5e-3 * np.abs(read(plain)).max())


def two_piers():
    """A wall on the left is pulled, and cracks. A stiff link makes both sway alike."""
    model, left, first = wall(height=6)
    _, right, second = wall(height=6, model=model, x=3)
    model.add_bars(
        [left[-1, -1], right[-1, 0]], section=st.Rectangle(1, 1), material=CONCRETE, truss=True
    )
    for name, shells, x in (("Left", first, 1), ("Right", second, 4)):
        model.add_analogue(name, elements=shells, start=(x, 0, 0), end=(x, 0, 6))
    case = model.add_load_case("G")
    case.add_edge_loads(left[-1], force=(60, 0, 100))
    case.add_edge_loads(right[-1], force=(60, 0, -500))
    model.add_load_case("Q").add_edge_loads(left[:, 0], force=(3, 0, 0))
    model.add_combination("Both", {"G": 1, "Q": 1})
    model.set_reinforcement(
        "Steel", st.Reinforcement(mesh=(8e-4,) * 4), elements=np.r_[first, second]
    )
    return model


@pytest.mark.parametrize("method", [st.Nonlinearity1("G"), st.Nonlinearity2("G", 2)])
def test_a_cracked_wall_sheds_shear_and_its_analogues_stay_in_equilibrium(method):
    model = two_piers()
    plain = st.modes(model, 4).periods
    model.set_analysis("Cracks", method)
    model.set_analysis("Whole", st.Stepwise("Both", 1))
    results = st.solve(model)
    for case, shear, moment in (
        (results["G"], 240, 1440),
        (results["Both"], 258, 1494),
        (results.analysis("Whole")[-1], 258, 1494),
    ):
        left, right = (case.analogue_forces(name) for name in ("Left", "Right"))
        assert_allclose([left.N[0], right.N[0]], (200, -1000), 1e-6)
        assert_allclose(
            np.abs([left.Vz[0] + right.Vz[0], left.My[0] + right.My[0]]), (shear, moment), 1e-6
        )
        assert abs(left.My[0]) < 0.35 * moment
        assert case.equilibrium.error < 1e-7
        row = case.shell_forces(model.elements("shell")[20:24])
        assert_allclose(0.5 * row.Ny.sum(), 200, 1e-3)
    assert st.modes(model, 4).periods.sum() > 1.1 * plain.sum()


def test_method_2_is_the_stepwise_analysis_under_the_long_term_load():
    model = concrete_frame.build()
    model.set_analysis("Whole", st.Stepwise("Long-term", 3))
    results = st.solve(model)
    quick, whole = results["Long-term"], results.analysis("Whole")[-1]
    assert_allclose(quick.bar_forces().values, whole.bar_forces().values, atol=0.5)


def test_method_1_selects_the_steel_that_design_finds():
    model = bent(100)
    model.set_reinforcement("Steel", st.Reinforcement(fck=25e3))
    found = st.analyse(model, st.Nonlinearity1("M", selection=2))
    assert_allclose([steel[1] for steel in found.steel.values()], 1154.6e-6, 5e-3)
    assert found.changes[-1] < 1e-3


def test_fixed_factors_are_modifiers():
    model = bent(100)
    model.set_analysis("Quick", st.StiffnessFactors())
    assert_allclose(st.solve(model)["M"].displacements(2)[0, 2], 800 / (0.3 * E * IY))


def test_an_overload_names_the_member_and_the_level():
    model = bent(400, bottom=10e-4)
    with pytest.raises(
        st.ModelError, match=r"Bar 1, near .* at 59.4% of 'M', after 56.2% was reached"
    ) as caught:
        st.analyse(model, st.Nonlinearity2("M"))
    assert list(caught.value.elements) == [1]
    found = st.analyse(model, st.Stepwise("M"))
    assert 0.97 * 500e3 * 10e-4 * 0.44 < 400 * found.limit < 1.08 * 500e3 * 10e-4 * 0.45
    assert "Bar 1" in found.warnings[0]
    with pytest.raises(st.ModelError, match=r"Bar 1, .* too small"):
        st.analyse(bent(2000), st.Nonlinearity1("M"))
    with pytest.raises(st.ModelError, match="needs steel"):
        st.analyse(bent(1), st.Nonlinearity2("M"))


def test_a_fixed_beam_redistributes_up_to_its_plastic_load():
    model, nodes, bar = beam([(0, 0, 0), (6, 0, 0)])
    model.add_supports(nodes, ["fixed", "y z rx ry rz"])
    model.add_load_case("q").add_bar_loads(bar, force=(0, 0, -100))
    model.set_reinforcement("Steel", st.Reinforcement(top=6e-4, bottom=6e-4), elements=bar)
    hinge = 6e-4 * 500e3 * 0.435
    reached = 100 * st.analyse(model, st.Stepwise("q")).limit
    assert 1.05 * 12 * hinge / 36 < reached < 1.1 * 16 * hinge / 36


def storeys(count=4):
    model, grid, shells = wall(height=3 * count, across=2, up=3 * count)
    model.set_storeys({f"Floor {n}": 3 * n for n in range(count + 1)})
    model.add_analogue("Wall", elements=shells, start=(1, 0, 0), end=(1, 0, 3 * count))
    model.replace_material("Concrete", replace(CONCRETE, nu=0))
    model.add_load_case("G").add_self_weight()
    model.set_analysis("Build", model.stages_by_storey({"G": 1}))
    return model, grid


def test_each_storey_is_built_level_and_its_analogue_follows_the_stages():
    model, grid = storeys()
    results, weight = st.solve(model), DENSITY * GRAVITY
    for built in range(1, 5):
        forces = results[f"Build: Floor {built}"].analogue_forces("Wall")
        assert_allclose(forces.N, -0.4 * weight * (3 * built - forces.stations).clip(0), atol=1e-6)
    # The first floor bears all four storeys, and the roof moves under the last alone.
    sinking = -results["G"].displacements(grid[::3, 0])[:, 2] * E / weight
    assert_allclose(sinking[1], 31.5)
    assert_allclose(sinking[4], 31.5)
    assert_allclose(results["G"].shell_forces().Ny[-1], -0.1 * weight)
    assert len(results.absent("Build: Floor 1")) == 18


def test_a_new_element_starts_without_stress():
    model, nodes, bars = beam([(0, 0, 0), (4, 0, 0), (8, 0, 0)])
    model.add_supports(nodes[[0, 2]])
    model.set_group("Second half", elements=bars[1])
    for name in ("First", "Later", "Live"):
        model.add_load_case(name).add_nodal_loads(nodes[1], force=(0, 0, -10))
    stages = (
        st.Stage("One", {"First": 1}),
        st.Stage("Joined", add="Second half"),
        st.Stage("Loaded", {"Later": 1}),
    )
    model.set_analysis("Build", st.Stages(stages))
    model.add_combination("All", {"First": 1.35, "Later": 1, "Live": 2})
    results = st.solve(model)
    assert_allclose(results["Build: Joined"].bar_forces(bars[1]).values, 0, atol=1e-8)
    assert_allclose(
        results["Build: Loaded"].bar_forces().My, [[-50, -20, 10], [10, 0, -10]], atol=1e-8
    )
    assert_allclose(results["All"].bar_forces().My[:, 0], [-84, 30])


@pytest.mark.parametrize("prop", ["support", "spring", "bar"])
def test_removing_a_prop_hands_its_force_to_what_is_left(prop):
    model = cantilever()
    model.add_load_case("G").add_bar_loads(1, force=(0, 0, -10))
    model.add_load_case("Q").add_nodal_loads(2, force=(0, 0, -1))
    if prop == "bar":
        foot = model.add_nodes([(4, 0, -3)])[0]
        strut = model.add_bars(
            [foot, 2], section=st.Rectangle(9, 9), material="Concrete", truss=True
        )
        model.add_supports(foot, "pinned")
        model.set_group("Prop", nodes=foot, elements=strut)
    else:
        model.add_supports(2, "z" * (prop == "support"), springs={"z": 1e10})
        model.set_group("Prop", nodes=2)
    model.set_analysis(
        "Build", st.Stages([st.Stage("Cast", {"G": 1}), st.Stage("Struck", remove="Prop")])
    )
    results = st.solve(model)
    moments = [
        results[name].bar_forces(1, at=0).My[0, 0]
        for name in ("Build: Cast", "Build: Struck", "G", "Q")
    ]
    assert_allclose(moments, (-20, -80, -80, -4), 1e-4)
    assert_allclose(results["Q"].reactions()[:, 2].sum(), 1)
    assert_allclose(results["G"].bar_forces().N, 0, atol=1e-6)


def test_a_load_that_is_taken_off_leaves_its_forces_locked_in():
    model = cantilever()
    model.add_supports(2, "", springs={"z": 1e10})
    model.set_group("Prop", nodes=2)
    model.add_load_case("G").add_nodal_loads(2, force=(-5, 0, 0))
    model.add_load_case("Crane").add_nodal_loads(2, force=(0, 0, -10))
    stages = st.Stage("Lift", {"G": 1, "Crane": 1}), st.Stage("Fix", {"Crane": -1}, add="Prop")
    model.set_analysis("Build", st.Stages(stages))
    model.set_analysis("Second order", st.PDelta("G"))
    assert_allclose(st.solve(model)["G"].reactions(2)[0, 2], -10, 1e-3)


def test_stages_crack_with_method_2():
    model, _ = storeys(3)
    model.load_cases["G"].add_edge_loads(model.find_nodes(x=0), force=(9, 0, 0))
    plain = st.solve(model)["G"].displacements()[:, 0].max()
    model.set_reinforcement("Steel", st.Reinforcement(mesh=(8e-4,) * 4), elements=model.elements())
    model.set_analysis("Cracks", st.Nonlinearity2())
    results = st.solve(model)
    for name, height in (("Build: Floor 1", 3), ("Build: Floor 3", 9), ("G", 9)):
        forces = results[name].analogue_forces("Wall")
        assert_allclose(np.abs(forces.My), 4.5 * (height - forces.stations).clip(0) ** 2, atol=1e-4)
    assert results["G"].displacements()[:, 0].max() > 1.1 * plain


def test_a_stage_that_cannot_stand_is_named():
    model = cantilever()
    model.add_load_case("G").add_self_weight()
    model.set_group("Base", nodes=1)
    with pytest.raises(st.MechanismError, match="In the stage 'Early'"):
        st.analyse(model, st.Stages([st.Stage("Early"), st.Stage("Late", add="Base")]))
    with pytest.raises(st.ModelError, match="No stage builds element 1"):
        st.analyse(model, st.Stages([st.Stage("Low", up_to=-1)]))


def span(**given):
    model, nodes, bar = beam([(0, 0, 0), (6, 0, 0)])
    model.add_supports(nodes, ["x y z rx", "y z"])
    model.add_load_case("G", "permanent").add_bar_loads(bar, force=(0, 0, -30))
    model.set_reinforcement(
        "Steel", st.Reinforcement(bottom=13e-4, top=3e-4, **given), elements=bar
    )
    return model


@pytest.mark.parametrize("method", [st.Nonlinearity1("G", creep=2), st.Nonlinearity2("G")])
def test_cracking_changes_neither_weight_nor_mass(method):
    model = span()
    model.load_cases["G"].add_self_weight()
    model.add_load_case("Own").add_self_weight()
    model.set_analysis("Cracks", method)
    model.set_analysis("Modes", st.Modal(1))
    results, mass = st.solve(model), DENSITY * 0.15 * 6
    for case, more in (("Own", 0), ("G", 180)):
        assert_allclose(results[case].reactions()[:, 2].sum(), mass * GRAVITY + more)
        assert_allclose(
            results[case].bar_forces(1, 7 / 16).My, (mass * GRAVITY + more) * 6 * 63 / 512
        )
    assert_allclose(results.analysis("Modes").total_mass[0], mass * 15 / 16)


def test_a_diaphragm_gives_a_cracked_beam_no_prestress():
    def solved(tied):
        model = span()
        if tied:
            model.add_diaphragm([1, 2])
        model.set_analysis("Cracks", st.Nonlinearity2("G"))
        case = st.solve(model)["G"]
        return case.bar_forces(1).N, case.bar_displacements(1)[0, 1, 2]

    (axial, sag), (_, free) = solved(True), solved(False)
    assert_allclose(axial, 0, atol=1e-3)
    assert_allclose(sag, free, 5e-3)


def test_a_diaphragm_gives_a_cracked_slab_no_prestress():
    def solved(tied):
        model = st.Model()
        slab = Patch(model, lambda u, v: (5 * u, v, 0), (10, 1), 4, thickness=0.2, material=PLAIN)
        model.add_supports(slab.at(u=0), "x y z")
        model.add_supports(slab.at(u=1), "z")
        model.add_load_case("G").add_pressure(slab.elements, (0, 0, -12))
        model.set_reinforcement("Mesh", st.Reinforcement(mesh=(10e-4,) * 4), elements=slab.elements)
        if tied:
            model.add_diaphragm(model.nodes)
        model.set_analysis("Cracks", st.Nonlinearity2("G"))
        case = st.solve(model)["G"]
        return case.shell_forces().Nx, case.displacements()[:, 2].min()

    (axial, sag), (_, free) = solved(True), solved(False)
    assert_allclose(axial, 0, atol=1e-3)
    assert_allclose(sag, free, 0.01)


def test_an_analogue_whose_wall_does_not_crack_is_named():
    model = span()
    wall(model=model, x=9)
    model.add_supports(
        np.intersect1d(model.find_nodes(z=0), model.nodes_of(model.elements("shell")))
    )
    model.add_analogue("Pier", elements=model.elements("shell"), start=(10, 0, 0), end=(10, 0, 6))
    model.set_reinforcement("Wall", st.Reinforcement(), analogues="Pier")
    model.set_analysis("Factors", st.StiffnessFactors())
    assert any("'Pier' keep their whole stiffness" in each for each in st.solve(model).warnings)
