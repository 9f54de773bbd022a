"""A drawn coupled wall whose piers and lintels are found, designed and reported."""

import stanchion as st

STOREYS, STOREY_HEIGHT, LENGTH = 6, 3, 7.5


def build() -> st.Model:
    model = st.templates.wall_with_openings(LENGTH, [STOREY_HEIGHT] * STOREYS, opening_height=2.4)
    for name in list(model.load_cases):
        model.remove_case(name)
    dead, live = model.add_load_case("Dead", "permanent"), model.add_load_case("Live", "imposed")
    dead.add_self_weight()
    for level in range(STOREY_HEIGHT, STOREY_HEIGHT * STOREYS + 1, STOREY_HEIGHT):
        floor = [(*model.find_nodes(x=0, z=level), *model.find_nodes(x=LENGTH, z=level))]
        dead.add_edge_loads(floor, force=(0, 0, -35))
        live.add_edge_loads(floor, force=(0, 0, -12))
    wind = model.add_load_case("Wind", "wind", reversible=True)
    wind.add_edge_loads(model.find_nodes(x=0), force=(30, 0, 0))
    model.add_envelope("ULS", "EN 1990 ultimate")
    model.add_analogues(model.find_analogues())
    model.set_reinforcement("C30, B500", st.Reinforcement(fck=30e3), analogues=model.analogues)
    return model


if __name__ == "__main__":
    from stanchion_gui import output

    results = st.solve(build())
    design = st.design_concrete(results)
    for member in design.members:
        steel, links = design.needed(member)
        print(f"{member:<12} {1e4 * steel.sum():6.1f} cm², links {1e4 * links.max():5.1f} cm²/m")
    output.write_report(results, "reinforced-wall.pdf", "Coupled wall")
    print("Wrote reinforced-wall.pdf")
