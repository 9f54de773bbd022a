"""The time of engineering nonlinearity 1 and of design, beside a linear solve of the same tower.

python benchmarks/concrete.py    prints the table of docs/performance.md
"""

import time
from collections.abc import Callable
from statistics import median
from typing import Any

import stanchion as st
from stanchion_resources import gallery


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start, found = time.perf_counter(), work()
    return time.perf_counter() - start, found


if __name__ == "__main__":
    model = gallery.build("tower", storeys=10, size=0.5)
    model.add_combination("Service", {"gravity": 1, "wind": 1})
    model.set_reinforcement(
        "Steel", st.Reinforcement(cover=0.04), elements=model.elements(), analogues="Core"
    )
    st.solve(model)
    linear = median(timed(lambda: st.solve(model))[0] for _ in range(3))
    model.set_analysis("Cracks", st.Nonlinearity1("Service"))
    seconds, results = timed(lambda: st.solve(model))
    iterations = len(results.analysis("Cracks").changes)
    print("| Work | Seconds | Linear solves |\n|---|---|---|")
    for name, own in (
        ("Linear solve", linear),
        (f"Method 1, in {iterations} iterations", seconds),
        (
            "Design of every column and shell, and the core",
            timed(lambda: st.design_concrete(results))[0],
        ),
    ):
        print(f"| {name} | {own:.1f} | {own / linear:.1f} |")
