"""Analogues in whole structures, against statics and OpenSees."""

from functools import cache

import numpy as np

import stanchion as st
from stanchion.results.quantities import AnalogueForces
from stanchion.verification.case import Case, solved_example


def _pier(name: str) -> AnalogueForces:
    return solved_example("coupled-wall")["wind"].analogue_forces(name)


def _balance() -> float:
    windward, leeward = _pier("P1"), _pier("P2")
    return 4 * windward.N[0] + abs(windward.My[0]) + abs(leeward.My[0])


def _core(case: str) -> AnalogueForces:
    return solved_example("tower")[case].analogue_forces("Core")


@cache
def _recognised() -> list[st.Analogue]:
    return st.Model(solved_example("coupled-wall").snapshot).find_analogues()


def _free_cut() -> float:
    """A small round hole, well above the cut, makes the mesh an unstructured one."""
    model = st.Model()
    concrete = st.Material("Concrete", E=3.0e7, nu=0.2)
    wall = model.add_wall((0, 0, 0), (3, 0, 0), 9, thickness=0.2, material=concrete, size=0.5)
    model.add_round_opening((1.3, 0, 7), 0.1, normal=(0, 1, 0))
    model.add_edge_supports(model.find_nodes(z=0))
    model.add_load_case("wind").add_edge_loads(model.find_nodes(x=0), (10, 0, 0))
    model.add_analogue("Wall", elements=wall, stations=[4.1])
    return abs(st.solve(model)["wind"].analogue_forces("Wall").My[0])


def paper_rod(width: float) -> st.CompositeRod:
    """The composite rod paper's frame, with columns of this width."""
    area, inertia, distance = 0.3 * width, 0.3 * width**3 / 12, 6 - width
    return st.CompositeRod(
        48, 3, 3.25e7, (area, area), (inertia, inertia), distance, 0.3 * 0.6**3 / 12, distance, 1
    )


def _frame_drift() -> float:
    model, concrete = st.Model(), st.Material("Concrete", E=3.25e7, nu=0.2)
    nodes = model.add_nodes([(x, 0, 3 * n) for n in range(17) for x in (0, 5.7)]).reshape(17, 2)
    ends = np.stack([nodes[:-1], nodes[1:]], axis=2)
    columns = model.add_bars(ends, section=st.Rectangle(0.3, 0.3), material=concrete)
    model.add_bars(nodes[1:], section=st.Rectangle(0.3, 0.6), material=concrete)
    model.add_supports(nodes[0])
    model.add_load_case("wind").add_bar_loads(columns[::2], (1, 0, 0))
    return 1000 * st.solve(model)["wind"].displacements(nodes[-1, 0])[0, 0]


CASES = (
    Case(
        "analogue.coupled.axial",
        "Coupled wall: base N of the windward pier (OpenSees)",
        223.2,
        0.01,
        lambda: _pier("P1").N[0],
    ),
    Case(
        "analogue.coupled.moment",
        "Its base moment (OpenSees)",
        130.4,
        0.015,
        lambda: abs(_pier("P1").My[0]),
    ),
    Case(
        "analogue.coupled.balance",
        "The piers' couple plus their base moments",
        1152,
        1e-6,
        _balance,
    ),
    Case(
        "analogue.coupled.piers",
        "Piers recognised over the full height",
        2,
        0,
        lambda: sum(a.kind == "pier" and a.end[2] - a.start[2] == 48 for a in _recognised()),
    ),
    Case(
        "analogue.coupled.lintels",
        "Lintels recognised",
        16,
        0,
        lambda: sum(a.kind == "lintel" for a in _recognised()),
    ),
    Case(
        "analogue.core.centroid",
        "Tower's core: y of the base centroid",
        9.27273,
        1e-5,
        lambda: _core("wind").centroids[0, 1],
    ),
    Case(
        "analogue.core.moment",
        "Its base My under wind (OpenSees)",
        8947,
        0.015,
        lambda: _core("wind").My[0],
    ),
    Case(
        "analogue.core.axial",
        "Its base N under gravity (OpenSees)",
        -13123,
        0.015,
        lambda: _core("gravity").N[0],
    ),
    Case(
        "analogue.free_cut",
        "Wall with an unstructured mesh: moment at a height of 4.1",
        120.05,
        0.001,
        _free_cut,
    ),
    Case(
        "analogue.rods.w300",
        "Composite rod, columns 0.3 wide: top drift, mm",
        41.72,
        0.002,
        lambda: 1000 * paper_rod(0.3).solve().drift[-1],
    ),
    Case(
        "analogue.rods.w2500",
        "The same, 2.5 wide",
        6.58,
        0.002,
        lambda: 1000 * paper_rod(2.5).solve().drift[-1],
    ),
    Case(
        "analogue.frame.w300",
        "That frame as bars, 0.3 wide: top drift, mm",
        42.34,
        0.001,
        _frame_drift,
    ),
)
