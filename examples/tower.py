"""A ten-storey flat-slab building on columns, with one analogue over its whole core."""

import numpy as np

import stanchion as st

STOREY_HEIGHT = 3.0
# Each piece of the core in a storey: its lower corner, its run in plan, and its height.
CORE = [
    ((6, 6, 0), (0, 6, 0), 3),
    ((12, 6, 0), (0, 6, 0), 3),
    ((6, 12, 0), (6, 0, 0), 3),
    ((6, 6, 0), (2, 0, 0), 3),
    ((10, 6, 0), (2, 0, 0), 3),
    ((8, 6, 2), (2, 0, 0), 1),  # over the door
]
COLUMNS = [(x, y) for x in range(0, 25, 6) for y in range(0, 19, 6) if not {x, y} <= {6, 12}]


def build(storeys: int = 10, size: float = 0.5) -> st.Model:
    model = st.Model()
    concrete = st.Material("Concrete", E=3.0e7, nu=0.2, density=2.5)
    gravity, wind = model.add_load_case("gravity"), model.add_load_case("wind")
    walls = []
    for storey in range(storeys):
        base, top = storey * STOREY_HEIGHT, (storey + 1) * STOREY_HEIGHT
        slab = model.draw_plate(
            (0, 0, top), (24, 0, 0), (0, 18, 0), size=size, thickness=0.2, material=concrete
        )
        for corner, run, height in CORE:
            start, rise = np.add(corner, (0, 0, base)), (0, 0, height)
            walls.append(
                model.draw_plate(start, run, rise, size=size, thickness=0.3, material=concrete)
            )
        ends = model.add_nodes([(x, y, z) for x, y in COLUMNS for z in (base, top)], merge=True)
        model.add_bars(ends.reshape(-1, 2), section=st.Rectangle(0.5, 0.5), material=concrete)
        gravity.add_pressure(slab, force=(0, 0, -8))
        edge = model.find_nodes(x=0, z=top)
        wind.add_nodal_loads(edge, force=(60 / len(edge), 0, 0))
    model.add_supports(model.find_nodes(z=0), "x y z rx ry rz")
    model.add_combination("ULS", {"gravity": 1.35, "wind": 1.5})
    model.add_analogue("Core", elements=np.concatenate(walls), start=(9, 9, 0), end=(9, 9, top))
    return model


if __name__ == "__main__":
    print(st.solve(build())["wind"].analogue_forces("Core"))
