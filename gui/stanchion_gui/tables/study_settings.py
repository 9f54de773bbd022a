"""The settings of parameters, responses and studies, in words."""

from collections.abc import Iterator

from stanchion import Parameter, Response
from stanchion.model.studies import Study
from stanchion_gui.scene.number_format import figure
from stanchion_gui.scene.units import Units
from stanchion_gui.tables.settings import Setting

PARAMETERS = {
    "modulus": "Modulus of a material",
    "strength": "Strength of a material",
    "load": "Factor on a load case",
    "section": "Size of a section",
    "thickness": "Thickness of a group",
    "position": "Shift of a group",
}
SPREADS = {
    "one": "One value",
    "member": "One per member",
    "element": "One per element",
    "field": "A correlated field",
}
RESPONSES = {
    "displacement": "Displacement",
    "stress": "Stress",
    "bar": "Force in bars",
    "analogue": "In an analogue",
    "utilisation": "Utilisation",
    "weight": "Weight",
}
SETTINGS = {
    "steps": Setting("Steps"),
    "grid": Setting("On a grid", tip="Every combination of the steps, not one parameter at a time"),
    "trials": Setting("Trials"),
    "seed": Setting("Seed", tip="The same seed gives the same trials"),
    "sampling": Setting(
        "Sampling", choices={"monte carlo": "Monte Carlo", "latin hypercube": "Latin hypercube"}
    ),
    "jacks": Setting("Jacks", tip="A group of supported nodes", empty="None"),
    "direction": Setting("Jacks act along", choices={axis: axis for axis in "xyz"}),
    "ties": Setting("Ties", tip="A group of bars to pretension", empty="None"),
    "criterion": Setting(
        "Criterion", choices={"largest": "Largest least margin", "equal": "Equalised margins"}
    ),
    "price": Setting("Price per tonne", tip="Without one it finds the least weight", empty="none"),
    "painting": Setting("Painting per m²", tip="The price of the bars' surface"),
    "pushed": Setting("l / i in compression", tip="At most", empty="no limit"),
    "pulled": Setting("l / i in tension", tip="At most", empty="no limit"),
    "wall": Setting("Least wall", "section", "Of hollow sections"),
    "walls": Setting("Width over wall", tip="At most, in hollow sections"),
    "chords": Setting("Chords", tip="Their braces are 0.3 to 1 times as wide", empty="None"),
    "catalogue": Setting("Round to catalogue"),
    "families": Setting(
        "Among",
        tip="A section that is not from the catalogue takes European sizes",
        choices={"own": "Its own family", "European": "European sizes", "American": "W shapes"},
    ),
    "method": Setting("Method", choices={"projection": "Gradient projection", "SLSQP": "SLSQP"}),
}


def usual_name(each: Parameter | Response) -> str:
    """Which says what it is."""
    if isinstance(each, Response):
        words = {"mises": "Von Mises", "u": "Displacement"}.get(each.quantity, each.quantity)
        words = words if each.linear else words[0].upper() + words[1:]
        return words + f" of {each.target}" * bool(each.target)
    if each.of == "section":
        return f"{each.target}: {each.dimension}"
    words = {"load": "Factor on", "position": "Shift of"}.get(each.of, f"{each.of.title()} of")
    return f"{words} {each.target}"


def amount(value: float, kind: str, units: Units) -> str:
    return f"{figure(units.shown(value, kind))} {units.label(kind)}".strip()


def study_rows(study: Study, units: Units) -> Iterator[tuple[str, str]]:
    for name, value in vars(study).items():
        if (setting := SETTINGS.get(name)) is None:
            continue
        if value is None or isinstance(value, bool):
            yield setting.label, {None: setting.empty, True: "yes", False: "no"}[value]
        elif isinstance(value, float):
            yield setting.label, amount(value, setting.unit, units)
        else:
            yield setting.label, dict(setting.choices or {}).get(value, str(value))


def parameter_words(each: Parameter, nominal: float, random: bool, units: Units) -> tuple[str, str]:
    """What it is, and the values that it takes."""
    what = f"{PARAMETERS[each.of]}: {each.target}" + f", {each.dimension}" * bool(each.dimension)
    if each.about is not None:
        what += f", about {amount(each.about, 'm', units)}"
    if not random:
        return what, " to ".join(amount(v or 0, each.unit, units) for v in (each.low, each.high))
    spread = SPREADS[each.spread].lower()
    spread += f" of length {amount(each.length, 'm', units)}" * (each.spread == "field")
    mean = amount(nominal, each.unit, units)
    return what, f"{each.distribution}, mean {mean}, variation {100 * each.variation:g}%, {spread}"


def response_words(each: Response, usual: str, units: Units) -> tuple[str, str]:
    """What it is, and its limits. It is under the `usual` cases if it names none."""
    what = RESPONSES[each.of] + f", {each.quantity}" * (each.of != "weight")
    what += f": {each.target}" * bool(each.target)
    what += f", under {each.case or usual}" * (
        bool(each.case) or each.of not in ("utilisation", "weight")
    )
    if not isinstance(each.limit, float):
        return what, each.limit or "none"
    limits = [each.limit] if each.least is None else [each.least, each.limit]
    return what, " to ".join(amount(value, each.unit, units) for value in limits)
