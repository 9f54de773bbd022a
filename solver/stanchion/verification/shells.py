"""Shells against the standard problems of Cook, and of MacNeal and Harder (1985)."""

import numpy as np

import stanchion as st
from stanchion.arrays import Floats
from stanchion.verification.case import Case, Patch, solved_example

_PLATE = st.Material("Plate", E=30_000, nu=0.3)


def cook(nodes: int = 4, divisions: int = 16, formulation: str = "standard") -> float:
    model = st.Model()
    given = {"thickness": 1, "material": st.Material("Unit", 1, 1 / 3), "formulation": formulation}
    mesh = Patch(
        model,
        lambda u, v: (48 * u, 44 * u + v * (44 - 28 * u), 0 * u),
        (divisions,) * 2,
        nodes,
        **given,
    )
    model.add_supports(mesh.at(u=0), "x y z rx ry")
    model.add_load_case("shear").add_edge_loads(mesh.at(u=1), force=(0, 1 / 16, 0))
    return st.solve(model)["shear"].displacements(mesh.at(1, 0.5))[0, 1]


def roof(nodes: int = 4, divisions: int = 16) -> float:
    def place(u: Floats, v: Floats) -> tuple[Floats, ...]:
        return 25 * u, 25 * np.sin(np.radians(40) * v), 25 * np.cos(np.radians(40) * v)

    model, material = st.Model(), st.Material("Roof", E=4.32e8, nu=0)
    mesh = Patch(model, place, (divisions,) * 2, nodes, thickness=0.25, material=material)
    model.add_supports(mesh.at(u=0), "y z rx")
    model.add_supports(mesh.at(u=1), "x ry rz")
    model.add_supports(mesh.at(v=0), "y rx rz")
    model.add_load_case("weight").add_pressure(mesh.elements, force=(0, 0, -90))
    return -st.solve(model)["weight"].displacements(mesh.at(1, 1))[0, 2]


def twisted(axis: int = 2, nodes: int = 4) -> float:
    def place(u: Floats, v: Floats) -> tuple[Floats, ...]:
        across = 1.1 * (v - 0.5)
        return 12 * u, across * np.cos(np.pi / 2 * u), across * np.sin(np.pi / 2 * u)

    model, material = st.Model(), st.Material("Steel", E=29e6, nu=0.22)
    mesh = Patch(model, place, (12, 2), nodes, thickness=0.32, material=material)
    model.add_supports(mesh.at(u=0))
    model.add_load_case("tip").add_edge_loads(mesh.at(u=1), force=np.eye(3)[axis] / 1.1)
    return st.solve(model)["tip"].displacements(mesh.at(1, 0.5))[0, axis]


def hemisphere(nodes: int = 4, divisions: int = 16) -> float:
    def place(u: Floats, v: Floats) -> tuple[Floats, ...]:
        radius, around = 10 * np.cos(np.radians(72) * v), np.pi / 2 * u
        return radius * np.cos(around), radius * np.sin(around), 10 * np.sin(np.radians(72) * v)

    model, material = st.Model(), st.Material("Dome", E=6.825e7, nu=0.3)
    mesh = Patch(model, place, (divisions,) * 2, nodes, thickness=0.04, material=material)
    model.add_supports(mesh.at(u=0), "y rx rz")
    model.add_supports(mesh.at(u=1), "x ry rz")
    model.add_supports(mesh.at(0, 1), "z")
    pinched = np.r_[mesh.at(0, 0), mesh.at(1, 0)]
    model.add_load_case("pinch").add_nodal_loads(pinched, force=[(1, 0, 0), (0, -1, 0)])
    return st.solve(model)["pinch"].displacements(pinched)[0, 0]


def plate(
    divisions: int, nodes: int = 4, formulation: str = "standard", thickness: float = 0.08
) -> tuple[float, float]:
    """A quarter of a simply supported plate 2.4 × 4.8: its centre's w and Mx."""
    model = st.Model()
    given = {"thickness": thickness, "material": _PLATE, "formulation": formulation}
    mesh = Patch(model, lambda u, v: (1.2 * u, 2.4 * v, 0 * u), (divisions,) * 2, nodes, **given)
    model.add_supports(mesh.at(u=0), "z rx")
    model.add_supports(mesh.at(v=0), "z ry")
    model.add_supports(mesh.at(u=1), "x ry rz")
    model.add_supports(mesh.at(v=1), "y rx rz")
    model.add_load_case("p").add_pressure(mesh.elements, force=(0, 0, -1))
    case, centre = st.solve(model)["p"], mesh.at(1, 1)
    return -case.displacements(centre)[0, 2], mesh.mean_at(centre, case.shell_forces(at="nodes").Mx)


def hexagon(nodes: int, formulation: str) -> float:
    """A clamped hexagon of side 1, as three rhombi of 8 × 8: its centre's w in mm."""
    model = st.Model()
    given = {"thickness": 0.1, "material": _PLATE, "formulation": formulation}
    for turn in np.exp(2j * np.pi / 3 * np.arange(3)):

        def place(u: Floats, v: Floats, turn: complex = turn) -> tuple[Floats, ...]:
            points = turn * (u + np.exp(2j * np.pi / 3) * v)
            return points.real, points.imag, 0 * u

        mesh = Patch(model, place, (8, 8), nodes, **given)
        model.add_supports([mesh.at(u=1), mesh.at(v=1)])
    model.add_load_case("p").add_pressure(model.elements(), force=(0, 0, -10))
    return -1000 * st.solve(model)["p"].displacements(mesh.at(0, 0))[0, 2]


def _thin_plate() -> float:
    kirchhoff = 0.238907 * (0.08 / 0.001) ** 3
    return plate(4, thickness=0.001)[0] / kirchhoff


def _tower_sway() -> float:
    results = solved_example("tower")
    corner = st.Model(results.snapshot).find_nodes(24, 18, 30)
    return 1000 * results["wind"].displacements(corner)[0, 0]


# fmt: off
CASES = (
    Case("element.cook", "Cook's membrane, 16 × 16", 23.97, 0.01, cook),
    Case("element.cook.shell3", "In 3-node shells, 32 × 32", 23.97, 0.01, lambda: cook(3, 32)),
    Case("element.cook.shell6", "In 6-node shells, 8 × 8", 23.97, 0.01, lambda: cook(6, 8)),
    Case("element.cook.quad8", "In 8-node plane stress elements, 8 × 8", 23.97, 0.01,
         lambda: cook(8, 8, "plane stress")),
    Case("element.roof", "Scordelis-Lo roof, 16 × 16 quarter", 0.3024, 0.02, roof),
    Case("element.roof.shell3", "In 3-node shells", 0.3024, 0.02, lambda: roof(3)),
    Case("element.roof.shell6", "In 6-node shells, 8 × 8", 0.3024, 0.02, lambda: roof(6, 8)),
    Case("element.roof.shell8", "In 8-node shells, 8 × 8", 0.3024, 0.02, lambda: roof(8, 8)),
    Case("element.twisted", "Twisted beam, 12 × 2, loaded along the tip's width", 0.005424, 0.02,
         twisted),
    Case("element.twisted.shell6", "In 6-node shells", 0.005424, 0.02, lambda: twisted(2, 6)),
    Case("element.twisted.shell8", "In 8-node shells", 0.005424, 0.02, lambda: twisted(2, 8)),
    Case("element.twisted.across", "Loaded across the tip", 0.001754, 0.02, lambda: twisted(1)),
    Case("element.hemisphere", "Pinched hemisphere, 16 × 16 quarter", 0.094, 0.03, hemisphere),
    Case("element.hemisphere.shell3", "In 3-node shells", 0.094, 0.03, lambda: hemisphere(3)),
    Case("element.hemisphere.shell6", "In 6-node shells, 8 × 8", 0.094, 0.03,
         lambda: hemisphere(6, 8)),
    Case("element.hemisphere.shell8", "In 8-node shells, 8 × 8", 0.094, 0.03,
         lambda: hemisphere(8, 8)),
    Case("element.plate.deflection", "Simply supported plate, 8 × 8 quarter: deflection",
         0.239759, 0.005, lambda: plate(8)[0]),
    Case("element.plate.moment", "Its centre Mx", 0.585695, 0.01, lambda: plate(8)[1]),
    Case("element.plate.shell3", "Its deflection in 3-node shells", 0.239759, 0.005,
         lambda: plate(8, 3)[0]),
    Case("element.plate.thin", "The plate at span / 2400 thick, 4 × 4, over Kirchhoff's deflection",
         1, 0.015, _thin_plate),
    Case("element.jidr3", "The plate's deflection in JIDR3, 2 × 2 (Karpilovskyi's Table 1)",
         0.1838, 0.001, lambda: plate(2, 3, "jidr")[0]),
    Case("element.jidr4", "In JIDR4", 0.2302, 0.001, lambda: plate(2, 4, "jidr")[0]),
    Case("element.jidr6", "In JIDR6", 0.2414, 0.001, lambda: plate(2, 6, "jidr")[0]),
    Case("element.jidr8", "In JIDR8", 0.2400, 0.001, lambda: plate(2, 8, "jidr")[0]),
    Case("element.jidr8.hexagon", "Clamped hexagon in JIDR8, three rhombi of 8 × 8: deflection, mm",
         38.749, 0.001, lambda: hexagon(8, "jidr")),
    Case("element.tower.sway", "Ten-storey tower under wind: roof sway, mm (OpenSees)", 1.676, 0.03,
         _tower_sway),
)
# fmt: on
