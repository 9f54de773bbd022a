"""Tables 1 and 2 of Barabash and Tomashevskyi (2020)."""

import numpy as np

import stanchion as st
from stanchion.results.quantities import AnalogueForces, BarForces
from stanchion.verification.case import Case, Patch, solved_example

_CONCRETE = st.Material("Concrete", E=3.0e7, nu=0.2)


def worse_base_moment(forces: AnalogueForces | BarForces) -> float:
    """Of the two base moments, the magnitude that is further from the exact one."""
    moments = [abs(float(each.flat[0])) for each in (forces.My, forces.Mz)]
    return max(moments, key=lambda moment: abs(moment - 100))


def _column(analogue: str | None) -> float:
    case = solved_example("paper-column")["load"]
    return worse_base_moment(case.analogue_forces(analogue) if analogue else case.bar_forces())


def _beam() -> AnalogueForces:
    return solved_example("paper-beam")["load"].analogue_forces("Beam")


def _quadratic_column(solid: bool) -> float:
    model, force = st.Model(), np.array([10, 10, -10_000])
    case, given = model.add_load_case("load"), {"material": _CONCRETE}
    if solid:
        mesh = Patch(model, lambda u, v, w: (v / 2, w / 2, 10 * u), (10, 4, 4), 20, **given)
        case.add_face_loads(mesh.at(u=1), force / 0.25)
    else:
        mesh = Patch(model, lambda u, v: (v / 2, 0 * u, 10 * u), (10, 4), 8, thickness=0.5, **given)
        case.add_edge_loads(mesh.at(u=1), force / 0.5)
    model.add_supports(mesh.at(u=0))
    column = model.add_analogue("Column", start_nodes=mesh.at(u=0), end_nodes=mesh.at(u=1))
    return worse_base_moment(st.solve(model)["load"].analogue_forces(column))


def _quadratic_beam() -> float:
    model = st.Model()
    given = {"thickness": 0.2, "material": _CONCRETE, "formulation": "plane stress"}
    mesh = Patch(model, lambda u, v: (2.4 * u, 0 * u, 0.3 * v), (16, 6), 8, **given)
    model.add_supports([mesh.at(u=0), mesh.at(u=1)], "x z")
    model.add_load_case("load").add_edge_loads(mesh.at(v=1), (0, 0, -10))
    beam = model.add_analogue("Beam", start_nodes=mesh.at(u=0), end_nodes=mesh.at(u=1))
    return st.solve(model)["load"].analogue_forces(beam).My[0]


CASES = (
    Case(
        "paper.column.bar",
        "Cantilever column as a bar: base moment",
        100,
        1e-6,
        lambda: _column(None),
    ),
    Case("paper.column.shell", "The column as 4 × 10 shells", 100, 1e-5, lambda: _column("Shells")),
    Case(
        "paper.column.solid",
        "The column as 4 × 4 × 10 solids",
        100,
        1e-5,
        lambda: _column("Solids"),
    ),
    Case(
        "paper.beam.shear",
        "Fixed beam as 16 × 6 shells: Vz at the start",
        12,
        1e-6,
        lambda: _beam().Vz[0],
    ),
    Case("paper.beam.support", "Its My at the start", -4.8, 0.01, lambda: _beam().My[0]),
    Case(
        "paper.beam.span",
        "Its My at midspan less My at the start",
        7.2,
        1e-6,
        lambda: _beam().My[8] - _beam().My[0],
    ),
    Case(
        "element.column.shell8",
        "The column's base moment in 8-node shells",
        100,
        1e-5,
        lambda: _quadratic_column(False),
    ),
    Case("element.column.solid20", "In 20-node solids", 100, 1e-5, lambda: _quadratic_column(True)),
    Case(
        "element.beam.quad8",
        "The beam's My at the start in 8-node plane stress elements",
        -4.79,
        0.002,
        _quadratic_beam,
    ),
)
