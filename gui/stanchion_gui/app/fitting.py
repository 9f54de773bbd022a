"""Keeping the choice of what to show possible, as the model and its results change."""

from dataclasses import replace

from stanchion.model.presentation import RESULT_MODES, Display
from stanchion.model.quantities import QUANTITIES, Quantity
from stanchion.model.snapshot import Snapshot


def offered(mode: str, case: str | None, snapshot: Snapshot) -> list[Quantity]:
    """A rule adds cases up, so its mosaics are of linear quantities only."""
    envelope = snapshot.envelopes.get(case or "")
    linear = mode == "mosaic" and envelope is not None and bool(envelope.rule)
    known = QUANTITIES.get(mode, {}).values()
    sources = {each.source: each for each in known}
    present = {source for source, each in sources.items() if each.applies_to(snapshot)}
    return [each for each in known if each.source in present and (each.linear or not linear)]


def can_show(mode: str, case: str | None, snapshot: Snapshot) -> bool:
    """Given results."""
    if mode in QUANTITIES:
        return bool(offered(mode, case, snapshot))
    return mode != "deformed" or case not in snapshot.envelopes


def fitting(display: Display, snapshot: Snapshot, solved: bool) -> Display:
    """The nearest choice that can be shown."""
    if display.case not in [*snapshot.case_names(), *snapshot.envelopes]:
        display = replace(display, case=next(snapshot.case_names(), None))
    if display.mode not in RESULT_MODES:
        return display
    modes = (display.mode, "diagram", "deformed", "mosaic") if solved else ()
    mode = next((each for each in modes if can_show(each, display.case, snapshot)), "model")
    display = display if mode == display.mode else replace(display, mode=mode)
    if (old := display.quantity) and old not in (choices := offered(mode, display.case, snapshot)):
        new = min(choices, key=lambda each: each.source != old.source)
        display = replace(display, limits=None, **{mode: new.key})  # type: ignore[arg-type]
    return display
