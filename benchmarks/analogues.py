"""Recognising and evaluating every pier and lintel of the tower, beside its solve.

python benchmarks/analogues.py [STOREYS]    prints the table of docs/performance.md
"""

import sys
import time
from pathlib import Path

import numpy as np

import stanchion as st
from stanchion.verification.meshes import drawn_tower

sys.path.insert(0, str(Path(__file__).parents[1] / "examples"))
from tower import build

REPEATS = 3


def run(model: st.Model, **options: bool) -> list[float]:
    """Both sides of every section, under both load cases. The solve has no analogue to cut."""
    model = st.Model(model.snapshot)
    model.remove_analogue("Core")
    model.mesh()
    marks = [time.perf_counter()]
    results = st.solve(model)
    marks.append(time.perf_counter())
    found = model.find_analogues(whole_cores=False, **options)
    marks.append(time.perf_counter())
    for case in map(results.get, ("gravity", "wind")):
        for analogue in found:
            for side in ("before", "after"):
                case.analogue_forces(analogue, side)
    return [len(found), *np.diff([*marks, time.perf_counter()])]


if __name__ == "__main__":
    storeys = int(sys.argv[1]) if len(sys.argv) > 1 else 27
    elements, drawn = build(storeys), drawn_tower(storeys)
    print("| Tower | Analogues | Solve, s | Recognise, s | Evaluate, s | Both, over the solve |")
    print("|---" * 6 + "|")
    for name, model, options in (
        ("As elements", elements, {}),
        ("Drawn as objects", drawn, {}),
        ("As elements, a pier for each storey", elements, {"by_storey": True}),
    ):
        count, solve, find, evaluate = np.median(
            [run(model, **options) for _ in range(REPEATS)], axis=0
        )
        seconds = " | ".join(f"{each:.2f}" for each in (solve, find, evaluate))
        print(f"| {name} | {count:.0f} | {seconds} | {(find + evaluate) / solve:.2f} |")
