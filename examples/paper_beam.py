"""Barabash and Tomashevskyi's problem 2: a fixed-ended beam meshed with shells."""

import stanchion as st

LENGTH, WIDTH, HEIGHT = 2.4, 0.2, 0.3


def build() -> st.Model:
    model = st.Model()
    concrete = st.Material("Concrete", E=3.0e7, nu=0.2, density=2.5)
    points = [(LENGTH * i / 16, 0, HEIGHT * k / 6) for k in range(7) for i in range(17)]
    grid = model.add_nodes(points).reshape(7, 17)
    cells = [
        (grid[k, i], grid[k, i + 1], grid[k + 1, i + 1], grid[k + 1, i])
        for k in range(6)
        for i in range(16)
    ]
    model.add_shells(cells, thickness=WIDTH, material=concrete)
    model.add_supports([grid[:, 0], grid[:, -1]], "x y z rx ry rz")
    model.add_load_case("load").add_edge_loads(grid[-1], force=(0, 0, -10))
    model.add_analogue("Beam", start_nodes=grid[:, 0], end_nodes=grid[:, -1])
    return model


if __name__ == "__main__":
    print(st.solve(build())["load"].analogue_forces("Beam"))
