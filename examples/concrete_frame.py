"""A concrete frame by five methods, as in Table 2 of Barabash's engineering nonlinearity."""

from dataclasses import replace

import stanchion as st

SPAN, HEIGHT = 7.0, 4.0
Method = st.StiffnessFactors | st.Nonlinearity1 | st.Nonlinearity2 | st.Stepwise | None
METHODS: dict[str, Method] = {
    "Linear, initial stiffness": None,
    "Linear, factors of 0.6 and 0.3": st.StiffnessFactors(),
    "Engineering nonlinearity 1": st.Nonlinearity1("Long-term"),
    "Engineering nonlinearity 2": st.Nonlinearity2("Long-term"),
    "Stepwise nonlinear": st.Stepwise("Both"),
}


def build() -> st.Model:
    model, concrete = st.Model(), st.catalogue.material("C30/37")
    points = [(0, 0), (0, HEIGHT), (SPAN / 2, HEIGHT), (SPAN, HEIGHT), (SPAN, 0)]
    a, b, d, c, e = model.add_nodes([(x, 0, z) for x, z in points])
    girder = model.add_bars([(b, d), (d, c)], section=st.Rectangle(0.3, 0.65), material=concrete)
    columns = model.add_bars([(a, b), (e, c)], section=st.Rectangle(0.4, 0.4), material=concrete)
    model.add_supports([a, e])
    model.add_load_case("Long-term", "permanent").add_bar_loads(girder, force=(0, 0, -48))
    model.add_load_case("Temporary", "imposed").add_bar_loads(girder, force=(0, 0, -12))
    model.add_combination("Both", {"Long-term": 1, "Temporary": 1})
    model.add_envelope("ULS", "EN 1990 ultimate")
    model.set_mass_source(cases={"Long-term": 1}, directions="x z")
    steel = st.Reinforcement(top=12.6e-4, bottom=19.6e-4, links=7.9e-4)
    model.set_reinforcement("Girder", steel, elements=girder)
    steel = st.Reinforcement(diameter=0.025, spacing=0.1, links=7.9e-4)
    model.set_reinforcement("Columns", steel, elements=columns)
    model.set_analysis("Cracking", st.Nonlinearity2("Long-term"))
    return model


def figures(method: Method) -> tuple[float, float, float, float | None]:
    """The girder's moments at its end and middle, its deflection, and the frame's period."""
    model = build()
    model.remove_analysis("Cracking")
    if method is not None:
        model.set_analysis("Method", method)
    if isinstance(method, st.Nonlinearity1):  # which selects the steel itself
        for name, each in dict(model.reinforcements).items():
            model.set_reinforcement(name, replace(each, top=0, bottom=0, diameter=0))
    results, stepwise = st.solve(model), isinstance(method, st.Stepwise)
    case = results.analysis("Method")[-1] if stepwise else results["Both"]
    end, middle = case.bar_forces(model.elements("bar")[0], at=(0, 1)).My[0]
    sag = case.displacements(model.find_nodes(x=SPAN / 2))[0, 2]
    return end, middle, sag, None if stepwise else st.modes(model, 1).periods[0]


if __name__ == "__main__":
    print(f"{'':<32}{'End, kN·m':>12}{'Span, kN·m':>12}{'Sag, mm':>10}{'f, Hz':>8}{'T, s':>8}")
    for title, method in METHODS.items():
        end, middle, sag, period = figures(method)
        modes = f"{1 / period:>8.2f}{period:>8.3f}" if period else ""
        print(f"{title:<32}{end:>12.1f}{middle:>12.1f}{1000 * sag:>10.2f}{modes}")
