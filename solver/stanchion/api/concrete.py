"""Reinforcement, the parameters of design, and stages by storey."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

from numpy.typing import ArrayLike

from stanchion.api.dynamics import Dynamics
from stanchion.api.structure import renamed, without
from stanchion.errors import ModelError, unknown_name
from stanchion.model import values
from stanchion.model.analyses import Stage, Stages
from stanchion.model.concrete import EN1992, Reinforcement


class Concrete(Dynamics):
    @property
    def reinforcements(self) -> Mapping[str, Reinforcement]:
        return MappingProxyType(self.snapshot.reinforcements)

    def set_reinforcement(
        self,
        name: str,
        reinforcement: Reinforcement,
        *,
        elements: ArrayLike = (),
        analogues: Iterable[str] | str = (),
    ) -> None:
        """Add or replace one, and give it to these bars, plates and analogues as well."""
        if not isinstance(reinforcement, Reinforcement):
            raise ModelError("Give a Reinforcement, such as st.Reinforcement(fck=30e3).")
        own = {**self.reinforcements, values.name(name, "A reinforcement"): reinforcement}
        given = dict(self.snapshot.analogues)
        for each in [analogues] if isinstance(analogues, str) else analogues:
            if (key := getattr(each, "name", each)) not in list(given):
                raise unknown_name("analogue", key, given)
            given[key] = replace(given[key], reinforcement=name)
        with self._all_or_nothing():
            self._change(reinforcements=own, analogues=given)
            self.assign(elements, reinforcement=name)

    def rename_reinforcement(self, name: str, new_name: str) -> None:
        if values.name(new_name, "A reinforcement") != name and new_name in self.reinforcements:
            raise ModelError(f"There is already a reinforcement named '{new_name}'.")
        self._pass_on(name, new_name, renamed(self.reinforcements, name, new_name))

    def remove_reinforcement(self, name: str) -> None:
        """What had it is left with none."""
        self._pass_on(name, "", without(self.reinforcements, name))

    def _pass_on(self, name: str, heir: str, left: Mapping[str, Reinforcement]) -> None:
        snapshot = self.snapshot
        if name not in list(self.reinforcements):
            raise unknown_name("reinforcement", name, self.reinforcements)
        analogues = {
            key: replace(each, reinforcement=heir) if each.reinforcement == name else each
            for key, each in snapshot.analogues.items()
        }
        self._change(reinforcements=left, analogues=analogues)
        self.assign(snapshot.reinforced(name), reinforcement=heir)

    @property
    def code(self) -> EN1992:
        return self.snapshot.code

    def set_code(self, **changes: Any) -> None:
        """Change what design is `over`, or national parameters such as alpha_cc=0.85."""
        if unknown := changes.keys() - vars(self.code):
            raise unknown_name("parameter of the code", min(unknown), vars(self.code))
        code = replace(self.code, **changes)
        if code.over is not None and code.over not in self.envelopes:
            self.snapshot.factors(code.over)
        self._change(code=code)

    def stages_by_storey(self, loads: Mapping[str, float]) -> Stages:
        """A stage for each storey, in which these loads come with the elements that bear them."""
        floors = sorted(self.snapshot.storeys.items(), key=lambda each: each[1])[1:]
        if not floors:
            raise ModelError("Stages by storey need storeys: give the model some.")
        stages = (Stage(name, {} if n else loads, level) for n, (name, level) in enumerate(floors))
        return Stages(tuple(stages))
