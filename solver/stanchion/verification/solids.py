"""Solids and plane strain against NAFEMS and elasticity."""

import numpy as np

import stanchion as st
from stanchion.arrays import Floats
from stanchion.verification.case import Case, Patch

_STEEL = st.Material("Steel", E=210e6, nu=0.3)


def le10(nodes: int = 20, divisions: tuple[int, int, int] = (4, 12, 8)) -> float:
    """A quarter of the thick elliptic plate: σy in MPa at the top of the hole's long axis."""

    def place(w: Floats, u: Floats, v: Floats) -> tuple[Floats, ...]:
        angle = np.pi / 2 * u
        return (2 + 1.25 * v) * np.cos(angle), (1 + 1.75 * v) * np.sin(angle), 0.6 * w

    model = st.Model()
    mesh = Patch(model, place, divisions, nodes, material=_STEEL)
    model.add_supports(mesh.at(v=0), "y")
    model.add_supports(mesh.at(v=1), "x")
    model.add_supports(mesh.at(w=1), "x y")
    model.add_supports(mesh.at(u=0.5, w=1), "z")
    model.add_load_case("p").add_face_loads(mesh.at(u=1), pressure=1000)
    stresses = st.solve(model)["p"].solid_stresses(at="nodes")
    return mesh.mean_at(mesh.at(1, 0, 0), stresses.Sy) / 1000


def _heated_ring() -> float:
    """A long, thick tube of radii 1 and 2, whose outside is held: its bore's movement in mm."""

    def place(u: Floats, v: Floats) -> tuple[Floats, ...]:
        return (1 + u) * np.cos(np.pi / 2 * v), (1 + u) * np.sin(np.pi / 2 * v), 0 * u

    model, steel = st.Model(), st.Material("Steel", E=210e6, nu=0.3, alpha=1e-5)
    mesh = Patch(model, place, (6, 8), 8, thickness=1, material=steel, formulation="plane strain")
    model.add_supports(mesh.at(u=1), "x y")
    model.add_supports(mesh.at(v=0), "y")
    model.add_supports(mesh.at(v=1), "x")
    model.add_load_case("heat").add_temperature(mesh.elements, 100)
    return 1000 * st.solve(model)["heat"].displacements(mesh.at(0, 0))[0, 0]


CASES = (
    Case(
        "element.le10", "NAFEMS LE10 in 12 × 8 × 4 bricks of 20 nodes: σy, MPa", -5.38, 0.03, le10
    ),
    Case("element.le10.solid15", "In wedges of 15 nodes", -5.38, 0.03, lambda: le10(15)),
    Case("element.le10.solid10", "In tetrahedra of 10 nodes", -5.38, 0.03, lambda: le10(10)),
    # u = A r + B / r, with u(2) = 0 and no radial stress at r = 1.
    Case(
        "element.plane_strain",
        "Heated thick tube in plane strain: movement of its bore, mm",
        -1.5,
        0.001,
        _heated_ring,
    ),
)
