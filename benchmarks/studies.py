"""Trials of a random wall beside separate solves, and the lattice frame beside SLSQP.

python benchmarks/studies.py [wall] [frame] [SLSQP]    prints the figures of docs/performance.md
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import stanchion as st

sys.path.insert(0, str(Path(__file__).parents[1] / "examples"))
import lattice_frame
import random_wall

TRIALS = 500


def wall(size: float) -> None:
    """The separate solves are given the mesh, and read only the displacements."""
    model = random_wall.build(size, TRIALS)
    model.set_study("Risk", st.Reliability(["Modulus"], ["Sway"], trials=TRIALS))
    plain = st.Model(st.solve(model).meshed.snapshot)
    start = time.perf_counter()
    st.run_study(model, "Risk")
    middle, shells, rng = time.perf_counter(), plain.elements(), np.random.default_rng(1)
    width = plain.snapshot.column(shells, "modifiers").shape[1]
    for _ in range(TRIALS):
        plain.assign(shells, modifiers=np.outer(rng.lognormal(0, 0.15, len(shells)), [1] * width))
        st.solve(plain)["Both"].displacements()
    study, apart = middle - start, time.perf_counter() - middle
    print(f"| {len(shells):,} | {study:.1f} | {apart:.1f} | {study / apart:.2f} |", flush=True)


def frame(method: str) -> None:
    model = lattice_frame.build()
    model.set_study("Least weight", replace(model.studies["Least weight"], method=method))
    start = time.perf_counter()
    found = st.run_study(model, "Least weight")
    seconds, designs = time.perf_counter() - start, (found.optimum, found.rounded or found.optimum)
    cells = [f"{each.weight:.2f} | {max(each.ratios.values()):.4f}" for each in designs]
    iterations = f"{len(found.history) - 1}" + ", not converged" * (not found.converged)
    print(f"| {method} | {seconds:.0f} | {iterations} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    wanted = sys.argv[1:] or ["wall", "frame", "SLSQP"]
    for size in (0.25, 0.1) * ("wall" in wanted):
        wall(size)
    if "frame" in wanted:
        frame("projection")
    if "SLSQP" in wanted:
        frame("SLSQP")
