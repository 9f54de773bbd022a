"""Barabash and Tomashevskyi's problem 1: a cantilever column as a bar, as shells and as solids."""

import numpy as np

import stanchion as st

HEIGHT, SIDE = 10.0, 0.5
FORCE = np.array([10, 10, -10_000])


def build() -> st.Model:
    model = st.Model()
    concrete = st.Material("Concrete", E=3.0e7, nu=0.2, density=2.5)
    case = model.add_load_case("load")
    levels, across = np.linspace(0, HEIGHT, 11), np.linspace(-SIDE / 2, SIDE / 2, 5)

    foot, head = model.add_nodes([(0, 0, 0), (0, 0, HEIGHT)])
    model.add_bars([(foot, head)], section=st.Rectangle(SIDE, SIDE), material=concrete)
    case.add_nodal_loads(head, force=FORCE)

    grid = model.add_nodes([(3 + x, 0, z) for z in levels for x in across]).reshape(11, 5)
    quads = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1)
    model.add_shells(quads, thickness=SIDE, material=concrete)
    case.add_edge_loads(grid[-1], force=FORCE / SIDE)
    model.add_analogue("Shells", start_nodes=grid[0], end_nodes=grid[-1])

    points = [(6 + x, y, z) for z in levels for y in across for x in across]
    cube = model.add_nodes(points).reshape(11, 5, 5)
    faces = np.stack([cube[:, :-1, :-1], cube[:, :-1, 1:], cube[:, 1:, 1:], cube[:, 1:, :-1]], -1)
    model.add_solids(np.concatenate([faces[:-1], faces[1:]], axis=-1), material=concrete)
    case.add_face_loads(cube[-1], force=FORCE / SIDE**2)
    model.add_analogue("Solids", start_nodes=cube[0], end_nodes=cube[-1])

    model.add_supports(model.find_nodes(z=0), "x y z rx ry rz")
    return model


if __name__ == "__main__":
    results = st.solve(build())["load"]
    print(results.analogue_forces("Shells"), results.analogue_forces("Solids"), sep="\n\n")
