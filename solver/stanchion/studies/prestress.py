"""Perelmuter's (2021) two choices of prestress, over the envelope of the forces.

A margin is the share of a limit that is left. As in the paper's equation 2, the prestress must also
be safe with no load at all.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from stanchion.api.model import Model
from stanchion.arrays import Floats
from stanchion.errors import ModelError, SolveError
from stanchion.model.studies import Prestress
from stanchion.studies.influences import UNITS, add_prestress, controls
from stanchion.studies.runner import Runner
from stanchion.studies.tabulating import StudyResults

_NEWTON_STEPS = 200


@dataclass(eq=False, repr=False, kw_only=True)
class PrestressResults(StudyResults):
    """The movement of each node's jack and the pretension of each bar, and the least `margin`.

    `envelopes` are by response (2, 2, places): without and with the prestress, least and greatest.
    Its `places` are the nearest nodes, bars or an analogue's stations. If it is not `feasible`,
    these are the least bad.
    """

    jacks: dict[int, float]
    ties: dict[int, float]
    feasible: bool
    margin: float
    unstressed_margin: float
    envelopes: dict[str, Floats]
    places: dict[str, Floats]

    def apply(self, model: Model, case: str | None = None) -> str:
        """Add a permanent load case, by default of the study's name. Combinations need it added."""
        if not self.feasible:
            raise ModelError(f"No prestress of '{self.name}' is feasible, so none is applied.")
        assert isinstance(self.plan.study, Prestress)
        self.plan.refuse_other(model.snapshot)
        with model._all_or_nothing():
            add_prestress(
                model, case or self.name, self.plan.study.direction, self.jacks, self.ties
            )
        return case or self.name


def prestress(runner: Runner, study: Prestress) -> PrestressResults:
    plan = runner.plan
    nodes, ties = controls(plan.snapshot, study)
    rows = runner.one({"influences": True}).reshape(-1, 6 + len(nodes) + len(ties))
    number, places, least, most, below, above = rows[:, :6].T
    effects, own = rows[:, 6:], number >= 0
    # Margins are offsets + rates x. Rows that keep ties taut are bounds, and no margins.
    offsets = np.r_[(1 - most.clip(0) / above)[own], (1 + least.clip(None, 0) / below)[own]]
    rates = np.r_[(-effects / above[:, None])[own], (effects / below[:, None])[own]]
    sizes = np.abs(rates).max(axis=0)
    idle = sizes < 1e-10
    scale = np.where(idle, 0, 1 / np.maximum(sizes, 1e-10))
    # Controls that repeat one another share the work.
    _, values, ways = np.linalg.svd(
        np.r_[rates, effects[~own] * sizes.max()] * scale, full_matrices=False
    )
    basis = scale[:, None] * ways[values > 1e-9 * values.max()].T
    warnings = ["Some jacks or ties change none of the responses, and are left at zero."] * bool(
        idle.any()
    )
    rates, taut = rates @ basis, (least[~own], effects[~own] @ basis)
    moving = np.abs(rates).max(axis=1, initial=0) > 1e-9
    x, stays = _largest(offsets[moving], rates[moving], taut)
    if study.criterion == "equal" and stays and (offsets + rates @ x).min() > 0:
        x = _equal(offsets[moving], rates[moving], taut, x)
    margin, amounts = float((offsets + rates @ x).min()), basis @ x
    if not stays:
        warnings.append("No prestress is feasible: none keeps the tension-only bars taut.")
    elif margin < -1e-9:
        warnings.append(f"No prestress is feasible: at best a limit is passed by {-margin:.1%}.")
    if any(each.rule for each in plan.snapshot.envelopes.values()):
        warnings.append(
            "The margins are for the prestress times 1. Once it is a load case, a code's envelope "
            "multiplies it by the factors on permanent loads."
        )
    plain = np.array([least, most])
    both = np.array([plain, plain + effects @ amounts])
    return PrestressResults(
        plan,
        warnings,
        jacks=dict(zip(nodes.tolist(), (UNITS[0] * amounts).tolist(), strict=False)),
        ties=dict(zip(ties.tolist(), (UNITS[1] * amounts[len(nodes) :]).tolist(), strict=True)),
        feasible=stays and margin >= -1e-9,
        margin=margin,
        unstressed_margin=float(offsets.min()),
        envelopes={name: both[..., number == n] for n, name in enumerate(plan.responses)},
        places={name: places[number == n] for n, name in enumerate(plan.responses)},
    )


def _largest(offsets: Floats, rates: Floats, taut: tuple[Floats, Floats]) -> tuple[Floats, bool]:
    """Chebyshev's point, by equations 9 and 10; and whether the ties can be kept taut."""
    count = rates.shape[1]
    if not len(offsets):
        return np.zeros(count), bool((taut[0] >= 0).all())
    matrix = np.r_[np.c_[-rates, np.ones(len(rates))], np.c_[-taut[1], 0 * taut[0]]]
    found = scipy.optimize.linprog(
        -np.eye(count + 1)[-1], matrix, np.r_[offsets, taut[0]], bounds=(None, None)
    )
    if found.status not in (0, 2):
        raise SolveError(f"The choice of prestress failed: {found.message}")
    return (found.x[:-1], True) if found.status == 0 else (np.zeros(count), False)


def _equal(offsets: Floats, rates: Floats, taut: tuple[Floats, Floats], x: Floats) -> Floats:
    """The greatest product of the margins, by equation 14, from a point within them all."""
    if not len(offsets):
        return x
    weights = np.r_[np.ones(len(offsets)), np.full(len(taut[0]), 1e-4)]
    room = 1e-6 * np.abs(taut[0]).max(initial=0) + 1e-9
    offsets, rates = np.r_[offsets, taut[0] + room], np.r_[rates, taut[1]]

    def total(at: Floats) -> float:
        margins = offsets + rates @ at
        return float(weights @ np.log(margins)) if margins.min() > 0 else -np.inf

    for _ in range(_NEWTON_STEPS):
        scaled = rates * (np.sqrt(weights) / (offsets + rates @ x))[:, None]
        step = np.linalg.lstsq(scaled, np.sqrt(weights), rcond=None)[0]
        while total(x + step) < total(x) and np.abs(step).max() > 1e-14:
            step /= 2
        if not total(x + step) > total(x) + 1e-13:
            break
        x = x + step
    return x
