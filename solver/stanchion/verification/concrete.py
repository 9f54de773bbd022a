"""Reinforced concrete and construction stages."""

import stanchion as st
from stanchion.verification.case import Case
from stanchion_resources import gallery

OUTLINE, CONCRETE = st.Rectangle(0.3, 0.5), st.Material("Concrete", E=3e7, nu=0.2)


def cantilever(length: float = 4) -> st.Model:
    """Bar 1, from node 1 to node 2."""
    model = st.Model()
    ends = model.add_nodes([(0, 0, 0), (length, 0, 0)])
    model.add_bars(ends, section=OUTLINE, material=CONCRETE)
    model.add_supports(ends[0])
    return model


def _cracked() -> float:
    section = st.ConcreteSection(
        OUTLINE, [(0, -0.2, 1500e-6)], st.LinearConcrete(3e7), st.SteelLaw(1e9)
    )
    return 100 / float(section.respond(My=100).curvature)


def _required_steel() -> float:
    model = cantilever()
    model.add_load_case("M").add_nodal_loads(2, moment=(0, -200, 0))
    model.set_reinforcement("Beam", st.Reinforcement(fck=25e3), elements=1)
    model.set_code(over="M")
    return 1e6 * float(st.design_concrete(st.solve(model)).governing(1).steel.sum())


def _propped() -> float:
    model = cantilever()
    model.add_supports(2, "z")
    model.set_group("Prop", nodes=2)
    for name, load in (("First", 10), ("Later", 6)):
        model.add_load_case(name).add_bar_loads(1, force=(0, 0, -load))
    stages = st.Stage("Free", {"First": 1}), st.Stage("Propped", {"Later": 1}, add=("Prop",))
    return st.analyse(model, st.Stages(stages))[-1].reactions(2)[0, 2]


def _method_2(temporary: float = 0.2) -> float:
    """The example's frame, with this share of its 60 kN/m as temporary load."""
    model = gallery.build("concrete-frame")
    lasting = {"Long-term": (1 - temporary) * 60 / 48}
    model.add_combination("Lasting", lasting)
    model.replace_combination("Both", {**lasting, "Temporary": temporary * 60 / 12})
    model.set_analysis("Cracking", st.Nonlinearity2("Lasting"))
    model.set_analysis("Whole", st.Stepwise("Both"))
    results, middle = st.solve(model), model.find_nodes(x=3.5)
    quick, whole = results["Both"], results.analysis("Whole")[-1]
    return quick.displacements(middle)[0, 2] / whole.displacements(middle)[0, 2]


def _method_2_by_share() -> dict[str, float]:
    shares = 0, 0.2, 1 / 3, 0.5, 2 / 3, 0.9
    return {f"{share:.0%} of the load is temporary": _method_2(share) for share in shares}


CASES = (
    Case(
        "concrete.cracked", "Cracked section, linear materials: secant EI", 37047, 0.005, _cracked
    ),
    Case(
        "concrete.required_steel",
        "Steel for 200 kN·m by EN 1992-1-1, mm²",
        1154.6,
        0.005,
        _required_steel,
    ),
    Case(
        "concrete.staged",
        "Cantilever, propped after its first load: the prop's force",
        9,
        1e-4,
        _propped,
    ),
    Case(
        "concrete.method2",
        "Frame, 20% temporary load: deflection by engineering nonlinearity 2 over the stepwise one",
        1,
        0.03,
        _method_2,
        _method_2_by_share,
    ),
)
