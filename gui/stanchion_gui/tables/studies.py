"""What the window, the report and the command line say of a study's results."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial, singledispatch

import numpy as np

from stanchion.arrays import Array, Floats
from stanchion.model.studies import LeastWeight, Prestress, Sweep
from stanchion.model.varying import elements_in
from stanchion.studies.prestress import PrestressResults
from stanchion.studies.sizing import Design, SizingResults
from stanchion.studies.tabulating import (
    Estimate,
    ReliabilityResults,
    StudyResults,
    SweepResults,
    TableResults,
)
from stanchion_gui.scene.curves import Curve, Curves
from stanchion_gui.scene.number_format import figure
from stanchion_gui.scene.units import Units
from stanchion_gui.tables.outcomes import Digest
from stanchion_gui.tables.sheet import Column, Sheet, objects
from stanchion_gui.tables.study_settings import amount

Facts = list[tuple[str, str]]
_MOST_LABELS, _MOST_CURVES, _MOST_BINS = 5, 200, 40


@singledispatch
def study_digest(found: StudyResults, units: Units) -> Digest:
    raise TypeError(type(found))


def _digest(facts: Facts, sheet: Sheet, plots: Mapping[str, Callable[[], Curves]]) -> Digest:
    return Digest(facts, sheet, next((make() for make in plots.values()), None), plots)


def _trials(found: TableResults) -> Sheet:
    columns = [Column("Trial", "trial", "id")]
    data: dict[str, Array] = {"trial": found.trials}
    for key, values in (("parameters", found.parameters), ("responses", found.responses)):
        known = getattr(found.plan, key)
        for n, name in enumerate(values):
            spread = getattr(known[name], "spread", "one") != "one"
            title = name + ", mean" * (spread and isinstance(found, ReliabilityResults))
            columns.append(Column(title, key, "fine", known[name].unit, n))
        data[key] = np.transpose(list(values.values()))
    if found.ratios:
        columns.append(Column("Largest share of a limit", "ratio", "result"))
        data["ratio"] = np.max(list(found.ratios.values()), axis=0)
    return Sheet(columns, data)


def trial_facts(found: TableResults, number: int, units: Units) -> Iterator[tuple[str, str]]:
    for row in np.flatnonzero(found.trials == number):
        for name, own in found.parameters.items():
            each = found.plan.parameters[name]
            yield name, amount(own[row], each.unit, units) + " on average" * (each.spread != "one")
        for name, own in found.responses.items():
            share = f", {found.ratios[name][row]:.0%} of its limit" if name in found.ratios else ""
            yield name, amount(own[row], found.plan.responses[name].unit, units) + share


def _limits(found: TableResults, name: str, units: Units) -> list[float]:
    """On the sides where the response has values."""
    response, values = found.plan.responses[name], found.responses[name]
    if not isinstance(limit := response.limit, float):
        return []
    own = [limit] * bool(values.max() > 0) + [response.least or -limit] * bool(values.min() < 0)
    return [units.shown(each, response.unit) for each in own]


@study_digest.register
def _sweep(found: SweepResults, units: Units) -> Digest:
    facts = [("Trials", f"{len(found.trials):,}")]
    for name, values in found.responses.items():
        unit = found.plan.responses[name].unit
        ends = figure(units.shown(values.min(), unit)), amount(values.max(), unit, units)
        facts.append((name, " to ".join(ends)))
    plots = {
        f"{response} by {parameter}": partial(_swept, found, response, parameter, units)
        for parameter in found.parameters
        for response in found.responses
    }
    return _digest(facts, _trials(found), plots)


def _swept(found: SweepResults, response: str, parameter: str, units: Units) -> Curves:
    plan, study, names = found.plan, found.plan.study, list(found.parameters)
    assert isinstance(study, Sweep)
    along, unit = plan.parameters[parameter], plan.responses[response].unit
    x = units.shown(found.parameters[parameter], along.unit)
    y = units.shown(found.responses[response], unit)
    others = [name for name in names if name != parameter]
    if study.grid and others:
        rest = np.transpose([found.parameters[name] for name in others])
        _, first, groups = np.unique(rest, axis=0, return_index=True, return_inverse=True)
        curves = []
        for group, row in list(enumerate(first))[:: 1 + len(first) // _MOST_CURVES]:
            words = (
                f"{name} = {amount(found.parameters[name][row], plan.parameters[name].unit, units)}"
                for name in others
            )
            label = (
                ", ".join(words) if len(first) <= _MOST_LABELS else "For each step of the others"
            )
            curves.append(Curve(x[groups == group], y[groups == group], label, ".-"))
    else:
        own = found.trials // study.steps == names.index(parameter)
        curves = [Curve(x[own], y[own], response, "o-")]
    span = units.shown(np.array([along.low, along.high]), along.unit)
    curves += [Curve(span, np.full(2, v), "Limit", "--") for v in _limits(found, response, units)]
    titles = units.titled(parameter, along.unit), units.titled(response, unit)
    return Curves(f"{response} by {parameter}", *titles, curves, margin=0.02)


def estimate_words(estimate: Estimate) -> tuple[str, str]:
    """The probability of failure and β, with their 95% intervals."""
    (low, high), (least, most) = estimate.interval, estimate.beta_interval
    if estimate.beta is not None:
        return (
            f"{estimate.probability:.3g} ({low:.3g} to {high:.3g})",
            f"{estimate.beta:z.2f} ({least:z.2f} to {most:z.2f})",
        )
    if estimate.failures:
        return f"over {low:.3g}", f"under {most:z.2f}"
    return f"under {high:.3g}", f"over {least:z.2f}"


@study_digest.register
def _reliability(found: ReliabilityResults, units: Units) -> Digest:
    facts = [("Trials", f"{len(found.trials) + len(found.unsolved):,}")]
    if found.ratios:
        probability, beta = estimate_words(whole := found.estimate())
        facts += [("Failures", f"{whole.failures:,}"), ("Probability", probability), ("β", beta)]
        facts.append(("Confidence", "95%"))
    for name in found.ratios if len(found.ratios) > 1 else ():
        facts.append((f"β of {name}", estimate_words(found.estimate(name))[1]))
    plots: dict[str, Callable[[], Curves]] = {}
    for name in found.responses:
        plots[f"Histogram of {name}"] = partial(_histogram, found, name, units)
    plots |= {f"β along {name}": partial(_along, found, name, units) for name in found.analogues}
    if found.ratios:
        plots["Convergence"] = partial(_settling, found)
    for name, values in found.parameters.items():
        title = units.titled(name, unit := found.plan.parameters[name].unit)
        plots[f"Samples of {name}"] = partial(_bins, name, title, units.shown(values, unit), [])
    return _digest(facts, _trials(found), plots)


def _histogram(found: ReliabilityResults, name: str, units: Units) -> Curves:
    unit = found.plan.responses[name].unit
    values = units.shown(found.responses[name], unit)
    return _bins(name, units.titled(name, unit), values, _limits(found, name, units))


def _bins(name: str, title: str, values: Floats, limits: list[float]) -> Curves:
    varies = np.ptp(values) > 1e-9 * np.abs(values).max()
    span = None if varies else values[0] + (abs(values[0]) or 1) * np.array([-0.01, 0.01])
    count = min(int(np.sqrt(len(values))) + 1, _MOST_BINS) if varies else 1
    counts, edges = np.histogram(values, count, None if span is None else tuple(span))
    x = np.c_[edges[:-1], edges[:-1], edges[1:], edges[1:]].ravel()
    curves = [Curve(x, np.outer(counts, (0, 1.0, 1, 0)).ravel(), "Trials")]
    curves += [Curve(np.full(2, v), np.array([0, counts.max()]), "Limit", "--") for v in limits]
    return Curves(f"Histogram of {name}", title, "Trials", curves, margin=0.04)


def _along(found: ReliabilityResults, name: str, units: Units) -> Curves:
    """Far from its limit a section's β grows without bound, so the plot leaves that out."""
    own, target = found.along(name), found.plan.responses[name].target
    x, finite = units.shown(own.stations, "m"), np.isfinite(own.beta)
    top = max(10.0, 3 * own.beta[finite].min()) if finite.any() else 0.0
    counted = np.array([np.nan if e.beta is None else e.beta for e in own.failures])
    drawn = np.where(finite & (own.beta <= top), own.beta, np.nan)
    curves = [Curve(x, drawn, "Mean margin over its deviation", ".-")]
    curves += [Curve(x, counted, "From the failures", "o")] * bool(np.isfinite(counted).any())
    heading = f"β, where it is under {top:.0f}" if np.isnan(drawn).any() else "β"
    heading = heading if finite.any() else "The margin never varies, so there is no β"
    return Curves(
        f"β of {name} along {target}", units.titled(f"Along {target}", "m"), heading, curves
    )


def _settling(found: ReliabilityResults) -> Curves:
    failures = found.failed().cumsum()
    counts = np.unique(np.linspace(0.05 * len(failures), len(failures), 60).clip(1).astype(int))
    own = [Estimate.of(int(failures[n - 1]), n) for n in counts.tolist()]
    curves = [Curve(1.0 * counts, np.array([each.probability for each in own]), "Estimate")]
    bounds = np.transpose([each.interval for each in own])
    curves += [Curve(1.0 * counts, each, "95% interval", "--") for each in bounds]
    return Curves("Convergence", "Trials", "Probability of failure", curves)


@study_digest.register
def _prestress(found: PrestressResults, units: Units) -> Digest:
    study = found.plan.study
    assert isinstance(study, Prestress)
    facts = [
        ("Feasible", "yes" if found.feasible else "no"),
        ("Least margin", f"{found.margin:z.1%}"),
        ("Without prestress", f"{found.unstressed_margin:z.1%}"),
    ]
    names = [f"Jack at node {n}, along {study.direction}" for n in found.jacks]
    names += [f"Tie, bar {n}" for n in found.ties]
    data = {
        "name": objects(names),
        "move": np.r_[list(found.jacks.values()), np.full(len(found.ties), np.nan)],
        "tension": np.r_[np.full(len(found.jacks), np.nan), list(found.ties.values())],
    }
    columns = [Column("At", "name", "text")]
    columns += [Column("Movement", "move", "fine", "mm")] * bool(found.jacks)
    columns += [Column("Pretension", "tension", "fine", "kN")] * bool(found.ties)
    plots = {name: partial(_envelope, found, name, units) for name in found.envelopes}
    return _digest(facts, Sheet(columns, data), plots)


def _envelope(found: PrestressResults, name: str, units: Units) -> Curves:
    response, x = found.plan.responses[name], found.places[name]
    along, style = "Node", "o"
    if response.of == "analogue":
        x, along, style = units.shown(x, "m"), units.titled(f"Along {response.target}", "m"), "-"
    elif response.of == "bar":
        x, ids = units.shown(x, "m"), elements_in(found.plan.snapshot, response.target, "bar")
        listed = ", ".join(map(str, ids[:12])) + ", …" * (len(ids) > 12)
        along, style = units.titled(f"Along bars {listed}", "m"), "-"
    order = np.argsort(x.round(9), kind="stable")
    x, values = x[order], units.shown(found.envelopes[name][..., order], response.unit)
    labels = "Without prestress", "With prestress"
    curves = [
        Curve(x, y, label, style) for label, own in zip(labels, values, strict=True) for y in own
    ]
    assert isinstance(response.limit, float)
    ends = x[[0, -1]] + np.array([-0.5, 0.5]) * (style == "o")
    for limit in (response.limit, response.least or -response.limit):
        curves.append(Curve(ends, np.full(2, units.shown(limit, response.unit)), "Limit", "--"))
    title = units.titled(name, response.unit)
    return Curves(f"The envelope of {name}", along, title, curves, counted=style == "o")


def designs_of(found: SizingResults) -> dict[str, Design]:
    own = {"Start": found.start, "Optimum": found.optimum, "Catalogue": found.rounded}
    return {title: design for title, design in own.items() if design is not None}


@study_digest.register
def _sizing(found: SizingResults, units: Units) -> Digest:
    study = found.plan.study
    assert isinstance(study, LeastWeight)
    name, unit = ("Weight", "kN") if study.price is None else ("Cost", "")
    designs, steps = designs_of(found), 1.0 * np.arange(len(found.history))
    facts = [("Iterations", str(len(steps) - 1) + ", converged" * found.converged)]
    for title, design in designs.items():
        verdict = (
            "all met" if design.feasible else f"largest ratio {max(design.ratios.values()):.3f}"
        )
        facts.append((title, f"{amount(design.objective, unit, units)}; {verdict}"))
    plots: dict[str, Callable[[], Curves]] = {}
    for title, heading, values in (
        (name, units.titled(name, unit), units.shown(found.history[:, 0], unit)),
        ("Largest ratio", "Largest ratio of a constraint", found.history[:, 1]),
    ):
        curves = [Curve(steps, values, style="o-")]
        plots[title] = partial(Curves, f"{title} by iteration", "Iteration", heading, curves, True)
    if not designs:
        columns = [Column("Iteration", "step", "id"), Column(name, "values", "fine", unit, 0)]
        columns.append(Column("Largest ratio", "values", "result", "", 1))
        return _digest(
            facts, Sheet(columns, {"step": steps.astype(int), "values": found.history}), plots
        )
    names, values, sizes = zip(*_design_rows(found, units), strict=True)
    columns = [Column("Parameter or constraint", "name", "text")]
    columns += [Column(title, "values", "fine", "", n) for n, title in enumerate(designs)]
    columns += [Column("Size", "size", "text")] * any(sizes)
    data = {"name": objects(names), "values": np.array(values), "size": objects(sizes)}
    return _digest(facts, Sheet(columns, data), plots)


def _design_rows(found: SizingResults, units: Units) -> Iterator[tuple[str, list[float], str]]:
    designs = list(designs_of(found).values())
    for name, each in found.plan.parameters.items():
        size = designs[-1].sections.get(each.target, "") * (each.of == "section")
        values = [units.shown(design.values[name], each.unit) for design in designs]
        yield units.titled(name, each.unit), values, size
    for name in designs[0].ratios:
        yield (
            f"Ratio of {name}",
            [round(design.ratios.get(name, np.nan), 6) for design in designs],
            "",
        )
