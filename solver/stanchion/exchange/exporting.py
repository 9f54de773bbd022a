"""What a writer tells the user."""

from collections import Counter

from stanchion.model.imported import Summary
from stanchion.model.snapshot import Snapshot


class Tally:
    def __init__(self, source: str, units: str) -> None:
        self._source, self._units = source, units
        self.counts: Counter[str] = Counter()
        self.skipped: Counter[str] = Counter()
        self.assumed: dict[str, None] = {}

    def assume(self, text: str) -> None:
        self.assumed[text] = None

    def shapes_only(self, snapshot: Snapshot) -> None:
        """For a format that has nothing else."""
        self.statics_only(snapshot)
        tables = (table for case in snapshot.load_cases.values() for table in case.tables.values())
        self.skipped["Materials and sections"] = len(snapshot.materials) + len(snapshot.sections)
        self.skipped["Supports"] = len(snapshot.supports) + len(snapshot.edge_supports)
        self.skipped["Rigid links and diaphragms"] = len(snapshot.links)
        self.skipped["Loads"] = sum(map(len, tables))

    def statics_only(self, snapshot: Snapshot) -> None:
        self.skipped["Analyses beyond linear statics"] = len(snapshot.analyses)
        self.skipped["Reinforcement"] = len(snapshot.reinforcements)
        self.skipped["Warping of bars"] = len(snapshot.warping_bars())
        self.skipped["Studies"] = len(snapshot.studies)
        self.skipped["Point masses"] = len(snapshot.masses)

    def summary(self) -> Summary:
        counts, skipped = (
            {kind: int(count) for kind, count in each.items() if count}
            for each in (self.counts, self.skipped)
        )
        return Summary(self._source, self._units, counts, tuple(self.assumed), skipped)
