"""The known limits of the analysis, each said on the models where it matters.

They are found from the results when first asked for. So they follow combinations and analogues that
are added after the solve, and are said of results that were opened from a file too.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from stanchion.results.limits import analogues, combinations, loads, structure

if TYPE_CHECKING:
    from stanchion.results.static import Results


def about_limits(results: Results) -> Iterator[str]:
    if "limits" not in results.derived:  # these cannot change without a new solve
        results.derived["limits"] = [*structure.warnings(results), *loads.warnings(results)]
    yield from results.derived["limits"]
    yield from combinations.warnings(results)
    yield from analogues.warnings(results)
