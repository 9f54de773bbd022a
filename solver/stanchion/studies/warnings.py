"""What a study leaves out, or varies in vain, though its numbers may not show it."""

from collections.abc import Iterator

import numpy as np

from stanchion.errors import join_words
from stanchion.model.studies import LeastWeight, Parameter, Prestress, Response
from stanchion.model.varying import elements_in
from stanchion.studies.influences import controls
from stanchion.studies.plan import Plan
from stanchion.studies.reading import ELEMENT_KINDS, Reader
from stanchion.studies.solving import Solver


def cautions(plan: Plan) -> Iterator[str]:
    snapshot, study = plan.snapshot, plan.study
    if idle := [f"'{k}'" for k, each in plan.parameters.items() if not _matters(plan, each)]:
        yield f"No response depends on {join_words(idle, 'or')}, whose target has no part in any."
    for name, response in plan.responses.items():
        yield from _of_response(plan, name, response)
    if steel := [each for each in plan.responses.values() if each.quantity == "steel"]:
        reader = Reader(Solver(plan, quick=False).whole(snapshot), {})
        for response in steel:
            reader.read(response)
            yield from reader.check.warnings if reader.check else ()
    elif isinstance(study, LeastWeight) and len(snapshot.steel_bars()):
        yield (
            "The strength, buckling and slenderness of steel are not checked: give it a response "
            "of utilisation."
        )
    if isinstance(study, Prestress):
        yield from _of_prestress(plan, study)


def _of_response(plan: Plan, name: str, response: Response) -> Iterator[str]:
    snapshot = plan.snapshot
    combined = response.case or snapshot.combinations or response.of in ("utilisation", "weight")
    if not combined and len(snapshot.load_cases) > 1:
        yield f"'{name}' is read under each load case alone, since the model has no combinations."
    if isinstance(response.limit, str) and response.of == "stress":
        ids = elements_in(snapshot, response.target, *ELEMENT_KINDS)
        material = snapshot.parameters[response.limit].target
        if (snapshot.column(ids, "material") != material).any():
            yield f"'{name}' has a limit only in '{material}', so its other materials never fail."


def _of_prestress(plan: Plan, study: Prestress) -> Iterator[str]:
    snapshot = plan.snapshot
    unread = [k for k, r in snapshot.responses.items() if r.limit and not study.reads(r)]
    if unread and not study.responses:
        listed = join_words(f"'{name}'" for name in unread)
        yield f"It leaves out {listed}, since only forces and ux, uy and uz add up."
    nodes, ties = controls(snapshot, study)
    for name, case in snapshot.load_cases.items():
        moved, pulled = case.tables["displacement"]["node"], case.tables["pretension"]["element"]
        if np.isin(moved, nodes).any() or np.isin(pulled, ties).any():
            yield f"'{name}' already has such a prestress. Where it acts, this one comes on top."


def _matters(plan: Plan, parameter: Parameter) -> bool:
    snapshot, of, target = plan.snapshot, parameter.of, parameter.target
    responses = plan.responses.values()
    if of == "load":
        return any(_may_read(plan, each, target) for each in responses)
    if of in ("thickness", "position"):
        return True
    noun = "section" if of == "section" else "material"
    used = any((t[noun] == target).any() for t in snapshot.elements.values() if noun in t.columns)
    return used and (
        of != "strength"
        or any(snapshot.parameters.get(str(each.limit)) == parameter for each in responses)
        or (parameter.value is None and any(each.quantity == "steel" for each in responses))
    )


def _may_read(plan: Plan, response: Response, load_case: str) -> bool:
    snapshot = plan.snapshot
    if snapshot.analyses:  # through which one case can act on another
        return True
    names = [response.case] if response.case else list(snapshot.combinations or snapshot.load_cases)
    if response.of == "utilisation" and not response.case:
        names = [*snapshot.envelopes, *snapshot.case_names()]
    for name in names:
        own = snapshot.envelopes[name].cases if name in snapshot.envelopes else (name,)
        if not own or any(snapshot.factors(each).get(load_case) for each in own):
            return response.of != "weight"
    return False
