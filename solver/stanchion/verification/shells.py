"""Shells against the standard problems of Cook, and of MacNeal and Harder (1985)."""

import numpy as np

import stanchion as st
from stanchion.verification.case import Case, shell_grid, solved_example, unit_grid


def cook(triangles: bool = False, divisions: int = 16) -> float:
    model = st.Model()
    u, v = unit_grid(divisions, divisions)
    points = np.stack([48 * u, 44 * u + v * (44 - 28 * u), 0 * u], axis=-1)
    grid, _ = shell_grid(model, points, 1, st.Material("Unit", E=1, nu=1 / 3), triangles)
    model.add_supports(grid[0], "x y z rx ry")
    model.add_load_case("shear").add_edge_loads(grid[-1], force=(0, 1 / 16, 0))
    return st.solve(model)["shear"].displacements(grid[-1, divisions // 2])[0, 1]


def roof(triangles: bool = False) -> float:
    model = st.Model()
    u, v = unit_grid(16, 16)
    angle = np.radians(40) * v
    points = 25 * np.stack([u, np.sin(angle), np.cos(angle)], axis=-1)
    grid, shells = shell_grid(model, points, 0.25, st.Material("Roof", E=4.32e8, nu=0), triangles)
    model.add_supports(grid[0], "y z rx")
    model.add_supports(grid[-1], "x ry rz")
    model.add_supports(grid[:, 0], "y rx rz")
    model.add_load_case("weight").add_pressure(shells, force=(0, 0, -90))
    return -st.solve(model)["weight"].displacements(grid[-1, -1])[0, 2]


def twisted(axis: int = 2, triangles: bool = False) -> float:
    model = st.Model()
    u, v = unit_grid(12, 2)
    angle, across = np.pi / 2 * u, 1.1 * (v - 0.5)
    points = np.stack([12 * u, across * np.cos(angle), across * np.sin(angle)], axis=-1)
    grid, _ = shell_grid(model, points, 0.32, st.Material("Steel", E=29e6, nu=0.22), triangles)
    model.add_supports(grid[0])
    model.add_load_case("tip").add_edge_loads(grid[-1], force=np.eye(3)[axis] / 1.1)
    return st.solve(model)["tip"].displacements(grid[-1, 1])[0, axis]


def hemisphere(triangles: bool = False, divisions: int = 16) -> float:
    model = st.Model()
    u, v = unit_grid(divisions, divisions)
    around, up = np.pi / 2 * u, np.radians(72) * v
    points = 10 * np.stack(
        [np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)], -1
    )
    grid, _ = shell_grid(model, points, 0.04, st.Material("Dome", E=6.825e7, nu=0.3), triangles)
    model.add_supports(grid[0], "y rx rz")
    model.add_supports(grid[-1], "x ry rz")
    model.add_supports(grid[0, -1], "z")
    model.add_load_case("pinch").add_nodal_loads(grid[[0, -1], 0], force=[(1, 0, 0), (0, -1, 0)])
    return st.solve(model)["pinch"].displacements(grid[0, 0])[0, 0]


def plate(thickness: float, divisions: int, triangles: bool = False) -> tuple[float, float]:
    """A quarter of a simply supported plate 2.4 × 4.8: its centre's w and Mx."""
    model = st.Model()
    u, v = unit_grid(divisions, divisions)
    points = np.stack([1.2 * u, 2.4 * v, 0 * u], axis=-1)
    material = st.Material("Plate", E=30_000, nu=0.3)
    grid, shells = shell_grid(model, points, thickness, material, triangles)
    model.add_supports(grid[0], "z rx")
    model.add_supports(grid[:, 0], "z ry")
    model.add_supports(grid[-1], "x ry rz")
    model.add_supports(grid[:, -1], "y rx rz")
    model.add_load_case("p").add_pressure(shells, force=(0, 0, -1))
    case = st.solve(model)["p"]
    moment = case.shell_forces(shells[-1], at="nodes").Mx[0, 1 if triangles else 2]
    return -case.displacements(grid[-1, -1])[0, 2], moment


def _thin_plate() -> float:
    kirchhoff = 0.238907 * (0.08 / 0.001) ** 3
    return plate(0.001, 4)[0] / kirchhoff


def _tower_sway() -> float:
    results = solved_example("tower")
    corner = st.Model(results.snapshot).find_nodes(24, 18, 30)
    return 1000 * results["wind"].displacements(corner)[0, 0]


CASES = (
    Case("element.cook", "Cook's membrane, 16 × 16", 23.97, 0.01, cook),
    Case(
        "element.cook.shell3", "The same in triangles, 32 × 32", 23.97, 0.01, lambda: cook(True, 32)
    ),
    Case("element.roof", "Scordelis-Lo roof, 16 × 16 quarter", 0.3024, 0.02, roof),
    Case("element.roof.shell3", "The same in triangles", 0.3024, 0.02, lambda: roof(True)),
    Case(
        "element.twisted",
        "Twisted beam, 12 × 2, loaded along the tip's width",
        0.005424,
        0.02,
        twisted,
    ),
    Case(
        "element.twisted.across", "The same, loaded across it", 0.001754, 0.02, lambda: twisted(1)
    ),
    Case("element.hemisphere", "Pinched hemisphere, 16 × 16 quarter", 0.094, 0.03, hemisphere),
    Case(
        "element.hemisphere.shell3", "The same in triangles", 0.094, 0.03, lambda: hemisphere(True)
    ),
    Case(
        "element.plate.deflection",
        "Simply supported plate, 8 × 8 quarter: deflection",
        0.239759,
        0.005,
        lambda: plate(0.08, 8)[0],
    ),
    Case("element.plate.moment", "Its centre Mx", 0.585695, 0.01, lambda: plate(0.08, 8)[1]),
    Case(
        "element.plate.shell3",
        "Its deflection in triangles",
        0.239759,
        0.005,
        lambda: plate(0.08, 8, True)[0],
    ),
    Case(
        "element.plate.thin",
        "The plate at 1/2400 of its span, 4 × 4, over Kirchhoff's deflection",
        1,
        0.015,
        _thin_plate,
    ),
    Case(
        "element.tower.sway",
        "Ten-storey tower under wind: roof sway, mm (OpenSees)",
        1.676,
        0.03,
        _tower_sway,
    ),
)
