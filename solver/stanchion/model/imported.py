"""What stays in a model of the files that were brought into it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from stanchion.arrays import Floats, frozen
from stanchion.errors import ModelError
from stanchion.model import values


@dataclass(frozen=True)
class Summary:
    """What an import or export held, assumed and skipped. Print it to read it.

    Args:
        source: The file that it is about.
        units: The units of that file, in words.
        counts: How many things of each kind were taken.
        assumed: A sentence for each assumption.
        skipped: How many things of each kind were left out.
        missing: What had to be filled in before the model could be solved.
        losses: The number of skipped items that may bear on the results.
    """

    source: str
    units: str
    counts: Mapping[str, int]
    assumed: tuple[str, ...] = ()
    skipped: Mapping[str, int] = field(default_factory=dict)
    missing: tuple[str, ...] = ()
    losses: int = 0

    def __post_init__(self) -> None:
        tallies, lists = (self.counts, self.skipped), (self.assumed, self.missing)
        sound = all(isinstance(each, Mapping) for each in tallies)
        sound = sound and all(type(n) is int for each in tallies for n in each.values())
        if (
            not sound
            or type(self.losses) is not int
            or not all(isinstance(each, list | tuple) for each in lists)
        ):
            raise ModelError("A summary has counts by their names, and lists of texts.")
        for text in (self.source, self.units, *self.assumed, *self.missing):
            values.name(text, "A line of a summary")
        object.__setattr__(self, "assumed", tuple(self.assumed))
        object.__setattr__(self, "missing", tuple(self.missing))

    def parts(self) -> dict[str, list[str]]:
        """The lines under each heading that has any."""
        found = {
            "Contents": [f"{kind}: {count:,}" for kind, count in self.counts.items()],
            "Units": [self.units],
            "Assumed": list(self.assumed),
            "Skipped": [f"{kind}: {count:,}" for kind, count in self.skipped.items()],
            "To fill in": list(self.missing),
        }
        return {heading: lines for heading, lines in found.items() if lines}

    def __str__(self) -> str:
        parts = ("\n  ".join([heading, *lines]) for heading, lines in self.parts().items())
        return "\n".join([self.source, *parts])


@dataclass(frozen=True, eq=False)
class Underlay:
    """A drawing's lines (n, 2, 2) in plan, which every level work plane shows and snaps to."""

    lines: Floats = field(repr=False)

    def __post_init__(self) -> None:
        lines = values.numbers(self.lines, "An underlay's lines")
        if not lines.size or lines.shape[1:] not in ((4,), (2, 2)):
            raise ModelError("An underlay needs one or more lines, each as x1, y1, x2 and y2.")
        object.__setattr__(self, "lines", frozen(lines.reshape(-1, 2, 2)))
