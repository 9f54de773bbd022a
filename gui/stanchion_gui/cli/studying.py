"""`stanchion study`."""

import json
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

import stanchion as st
from stanchion.studies.journal import journal_path
from stanchion.studies.prestress import PrestressResults
from stanchion.studies.sizing import SizingResults
from stanchion.studies.tabulating import ReliabilityResults, StudyResults, TableResults
from stanchion_gui.cli.commands import opened
from stanchion_gui.scene.units import Units
from stanchion_gui.tables.studies import designs_of, study_digest

_MOST_ROWS = 100


def study(
    file: Path,
    names: list[str] | None,
    scheduler: str | None,
    output: Path | None,
    plot: str | None,
    apply: Path | None,
    as_json: bool,
) -> int:
    """The status is 1 if a prestress or a design is not feasible."""
    model = opened(file)
    if not (names := names or list(model.studies)):
        raise st.ModelError(f"{file} has no studies: add one in the window, or with set_study.")
    if (output or apply) and len(names) > 1:
        raise st.ModelError(f"Choose one study with --name: {', '.join(names)}.")
    if plot and not output:
        raise st.ModelError("--plot needs a file to write: give -o.")
    if apply and isinstance(model.studies.get(names[0]), st.Sweep | st.Reliability):
        raise st.ModelError("Only a prestress or a least weight can be applied.")
    files = import_module("stanchion_gui.output") if output else None
    if files:
        files.ending(output, files.STUDY_FORMATS)
    records, feasible = {}, True
    for name in names:
        found = _run(model, name, scheduler, file)
        for warning in found.warnings:
            print(f"Warning: {warning}", file=sys.stderr)
        records[name] = _record(found)
        feasible &= records[name].get("feasible", True)
        if not as_json:
            _print(found, Units(model.snapshot.display_units))
    if as_json:
        print(json.dumps({"units": "kN m rad", "studies": records}, allow_nan=False))
    if files:
        files.write_study(found, output, plot)
    if apply:
        found.apply(model)
        model.save(apply)
    for path in filter(None, (output, apply)):
        print(f"Wrote {path}", file=sys.stderr if as_json else sys.stdout)
    return int(not feasible)


def _run(model: st.Model, name: str, scheduler: str | None, file: Path) -> Any:
    last, live = "", sys.stderr.isatty()

    def say(_: float, step: str) -> None:
        nonlocal last
        if live:
            print(f"\r{step:<40}\r", end="", file=sys.stderr, flush=True)
        elif step != last and step.startswith("Waiting"):
            print(step, file=sys.stderr, flush=True)
        last = step

    try:
        return st.run_study(
            model, name, scheduler=scheduler, journal=journal_path(file), progress=say
        )
    except KeyboardInterrupt:
        print("\nStopped. The same command goes on from here.", file=sys.stderr)
        raise
    finally:
        say(1, "")


def _print(found: StudyResults, units: Units) -> None:
    digest = study_digest(found, units)
    print(f"Study {found.name} ({found.plan.study.kind}; {found.solved:,} new solves)")
    for label, text in digest.facts:
        print(f"  {label}: {text}")
    if isinstance(found, ReliabilityResults) or len(sheet := digest.sheet) > _MOST_ROWS:
        return
    rows = [[units.titled(each.name, each.unit) for each in sheet.columns]]
    rows += [[sheet.text(n, each, units) for each in sheet.columns] for n in range(len(sheet))]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, widths, sheet.columns, strict=True)
        line = "  ".join(t.rjust(w) if c.numeric else t.ljust(w) for t, w, c in cells)
        print(f"  {line}".rstrip())


def _record(found: StudyResults) -> dict[str, Any]:
    """A bound that is infinite is null."""
    own: dict[str, Any] = {"kind": found.plan.study.kind, "warnings": found.warnings}
    own["solved"] = found.solved
    if isinstance(found, TableResults):
        own |= {key: getattr(found, key) for key in ("trials", "parameters", "responses", "ratios")}
        own["unsolved"] = found.unsolved
    if isinstance(found, ReliabilityResults) and found.ratios:
        own |= found.estimate()._asdict() | {"trials": found.trials}
        along = {name: found.along(name) for name in found.analogues}
        own["along"] = {k: {"stations": v.stations, "beta": v.beta} for k, v in along.items()}
    if isinstance(found, PrestressResults):
        keys = "jacks", "ties", "feasible", "margin", "unstressed_margin", "envelopes", "places"
        own |= {key: getattr(found, key) for key in keys}
    if isinstance(found, SizingResults):
        designs = designs_of(found)
        for key in ("start", "optimum", "rounded"):
            design = getattr(found, key)
            own[key] = design and design._asdict() | {"feasible": design.feasible}
        own |= {"history": found.history, "converged": found.converged}
        own["feasible"] = list(designs.values())[-1].feasible
    return _plain(own)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return None if isinstance(value, float) and not np.isfinite(value) else value
