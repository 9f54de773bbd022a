"""A 16-storey wall with a row of openings, under wind: two piers coupled by lintels."""

import numpy as np

import stanchion as st

STOREYS, STOREY_HEIGHT, WIDTH, PIER, LINTEL = 16, 3.0, 6.0, 2.0, 0.6


def build(size: float = 0.1) -> st.Model:
    model = st.Model()
    concrete = st.Material("Concrete", E=3.25e7, nu=0.2, density=2.5)
    height = STOREYS * STOREY_HEIGHT

    def member(name: str, x: float, z: float, width: float, depth: float) -> None:
        shells = model.draw_plate(
            (x, 0, z), (width, 0, 0), (0, 0, depth), size=size, thickness=0.3, material=concrete
        )
        # The analogue runs along the rectangle's longer side, through its middle.
        centre = np.array([x + width / 2, 0, z + depth / 2])
        half = np.array([0, 0, depth / 2] if depth > width else [width / 2, 0, 0])
        model.add_analogue(name, elements=shells, start=centre - half, end=centre + half)

    member("P1", 0, 0, PIER, height)
    member("P2", WIDTH - PIER, 0, PIER, height)
    for storey in range(1, STOREYS + 1):
        member(f"L{storey}", PIER, storey * STOREY_HEIGHT - LINTEL, WIDTH - 2 * PIER, LINTEL)
    model.add_supports(model.find_nodes(z=0), "x y z rx ry rz")
    model.add_load_case("wind").add_edge_loads(model.find_nodes(x=0), force=(1, 0, 0))
    model.add_load_case("own weight").add_self_weight()
    model.add_combination("ULS", {"own weight": 1.35, "wind": 1.5})
    return model


if __name__ == "__main__":
    print(st.solve(build())["wind"].analogue_forces("L4"))
