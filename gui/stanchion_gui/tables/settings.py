"""The words for what an analysis is given, which its form and its report pages share."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from stanchion.model.analyses import Stage, kind_of
from stanchion.model.combining import formula_text
from stanchion_gui.scene.units import Units


class Setting(NamedTuple):
    """`empty` is what None stands for, where it is allowed."""

    label: str
    unit: str = ""
    tip: str = ""
    empty: str = ""
    choices: Mapping[Any, str] | None = None


def _plain(*names: str) -> dict[str, str]:
    return {name: name for name in names}


SETTINGS = {
    "active": Setting("Run with Solve"),
    "case": Setting("Load"),
    "cases": Setting("Cases"),
    "count": Setting("Number of modes"),
    "spectrum": Setting("Spectrum"),
    "ag": Setting("ag, in g", tip="On rock, with the importance factor"),
    "ground": Setting("Ground"),
    "type": Setting("Type", choices={1: "1", 2: "2"}),
    "q": Setting("Behaviour factor q", empty="elastic"),
    "SDS": Setting("SDS, in g"),
    "SD1": Setting("SD1, in g"),
    "TL": Setting("TL", "s"),
    "R": Setting("R"),
    "Ie": Setting("Ie"),
    "accelerations": Setting("Accelerations, in g"),
    "directions": Setting("Factors by direction"),
    "damping": Setting("Damping ratio", tip="Such as 0.05"),
    "modal": Setting("Modes combine by", choices=_plain("CQC", "SRSS")),
    "directional": Setting("Directions by", choices=_plain("SRSS", "100/30")),
    "forces": Setting("Loads that vary"),
    "duration": Setting("Duration", "s", empty="as the records"),
    "step": Setting("Time step", "s", empty="automatic"),
    "scheme": Setting("Scheme", choices={"newmark": "Newmark", "central": "Central differences"}),
    "materials": Setting("Damping by material"),
    "periods": Setting("Periods", "s"),
    "boundary": Setting(
        "Soil's boundary",
        tip="It takes the place of the fixed supports around solids and plane-strain elements",
        choices={"fixed": "As supported", "viscous": "Viscous", "unbounded": "Unbounded (SBFEM)"},
    ),
    "initial": Setting("Standing load", tip="It acts before and throughout", empty="None"),
    "second_order": Setting("Second order", tip="The loads' axial forces change the stiffness"),
    "imperfection": Setting("Imperfection", "mm", "The largest offset of the buckling mode"),
    "velocity_limit": Setting("Limit of velocity", "mm/s"),
    "watched": Setting("Limit holds for", tip="One of the model's groups", empty="All nodes"),
    "factor": Setting("Up to the factor"),
    "steps": Setting("Most steps"),
    "mode": Setting("From buckling mode"),
    "upright": Setting("Columns and walls"),
    "level": Setting("Beams and slabs"),
    "creep": Setting("Creep coefficient"),
    "tension": Setting("Tension kept", tip="The share of fctm that cracked concrete still carries"),
    "tolerance": Setting("Tolerance", tip="On the change of the strains in one iteration"),
    "selection": Setting(
        "Select steel for", tip="This multiple of the load, where no steel is given"
    ),
    "stages": Setting("Stages"),
    "group": Setting("Bars of the group"),
    "size": Setting("Size of shells", "section", empty="automatic"),
    "d1": Setting("d1"),
    "d2": Setting("d2"),
    "d3": Setting("d3"),
    "k": Setting("k", tip="The overall critical load over the local one"),
}
CODE = {
    "gamma_c": Setting("γc"),
    "gamma_s": Setting("γs"),
    "alpha_cc": Setting("αcc"),
    "alpha_ct": Setting("αct"),
    "creep": Setting("φef", tip="The effective creep ratio of slender members, 5.8.4"),
    "depth": Setting("Most x / d", tip="Beyond it a beam gets compression steel, and a slab fails"),
    "C_Rdc": Setting("CRd,c × γc", tip="6.2.2(1)"),
    "k1": Setting("k1", tip="6.2.2(1)"),
    "v_min": Setting("Factor of vmin", tip="6.3N"),
    "nu": Setting("Factor of ν", tip="On 1 − fck / 250, in 6.6N"),
    "cot_theta": Setting("Most cot θ", tip="6.7N"),
    "beam_least": Setting("Least in beams", tip="On fctm / fyk, in 9.1N"),
    "column_least": Setting("Least in columns", tip="Of the concrete's area, in 9.12N"),
    "wall_least": Setting("Least in walls", tip="Of the concrete's area, in 9.6.2"),
    "links_least": Setting("Least links", tip="On √fck / fyk, in 9.5N"),
    "most": Setting("Most steel", tip="Of the concrete's area"),
}
_OWN = {
    ("engineering nonlinearity 1", "case"): Setting("Characteristic load"),
    ("engineering nonlinearity 2", "case"): Setting("Long-term load", empty="From the stages"),
    ("engineering nonlinearity 2", "steps"): Setting("Steps"),
    ("stepwise nonlinear", "steps"): Setting("Steps"),
    ("joint correction", "tolerance"): Setting(
        "Tolerance", tip="On the change of the bimoments in one iteration"
    ),
    ("interaction", "imperfection"): Setting("Imperfection", tip="In thicknesses of the plate"),
    ("EN 1998-1", "ground"): Setting("Ground type", choices=_plain(*"ABCDE")),
    ("time history", "periods"): Setting("Damping fitted at", "s", empty="automatic"),
}


def setting_of(item: object, key: str) -> Setting:
    """Of an analysis or a spectrum."""
    return _OWN.get((kind_of(item), key), SETTINGS[key])


def described(item: object, units: Units) -> Iterator[tuple[str, str]]:
    """Each setting that is given, in words."""
    for key, value in vars(item).items():
        setting = setting_of(item, key)
        if key == "spectrum":
            yield setting.label, kind_of(value)
            yield from described(value, units)
        elif key == "stages":
            yield from ((f"Stage {each.name}", _stage(each, units)) for each in value)
        elif key != "active" and (text := _words(value, setting, units)):
            yield units.titled(setting.label, setting.unit), text


def _stage(stage: Stage, units: Units) -> str:
    parts = (
        [] if stage.up_to is None else [f"up to {units.text(stage.up_to, 'm')} {units.label('m')}"]
    )
    parts += [
        f"{verb} {', '.join(names)}"
        for verb, names in (("adds", stage.add), ("removes", stage.remove))
        if names
    ]
    return "; ".join(parts + [f"loads {formula_text(stage.loads)}"] * bool(stage.loads))


def _words(value: Any, setting: Setting, units: Units) -> str:
    if isinstance(value, Mapping):
        return "; ".join(f"{k}: {_words(v, setting, units)}" for k, v in value.items())
    if isinstance(value, tuple):
        return "; ".join(_words(each, setting, units) for each in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return units.text(value, setting.unit)
    return setting.empty if value is None else (setting.choices or {}).get(value, str(value))
