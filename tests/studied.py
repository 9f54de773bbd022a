"""Small models for the tests of studies."""

import stanchion as st

S355 = st.Material("Steel", 2.1e8, 0.3, 7.85, fy=355e3)


def truss():
    """A strut of 5 m and a tie of 4 m, that carry 150 kN: −250 kN and 200 kN."""
    model = st.Model()
    nodes = model.add_nodes([(0, 0, 0), (0, 0, 3), (4, 0, 3)])
    for name, first in (("Strut", nodes[0]), ("Tie", nodes[1])):
        tube = st.Tube(0.1937, 0.008, name=name)
        model.add_bars((first, nodes[2]), section=tube, material=S355, truss=True)
    model.add_supports(nodes, ["x y z", "x y z", "y"])
    model.add_load_case("P").add_nodal_loads(nodes[2], force=(0, 0, -150))
    model.add_combination("ULS", {"P": 1})
    return model
