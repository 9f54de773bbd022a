"""Parameters, responses and studies."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from stanchion.api.materials import MaterialsAndSections
from stanchion.api.structure import renamed, without
from stanchion.api.thin_walled import ThinWalls
from stanchion.errors import ModelError, unknown_name
from stanchion.model import values
from stanchion.model.cells import BAR2
from stanchion.model.references import following_rename, refuse_if_used, users_of
from stanchion.model.studies import SIZES, STUDIES, Parameter, Response, Study
from stanchion.model.varying import nominal, target_of

_RANGE = 4  # times smaller and larger

NOUNS = {"parameters": "parameter", "responses": "response", "studies": "study"}


class Studies(ThinWalls, MaterialsAndSections):
    @property
    def parameters(self) -> Mapping[str, Parameter]:
        """Each `st.Parameter` that studies can vary, by name."""
        return MappingProxyType(self.snapshot.parameters)

    @property
    def responses(self) -> Mapping[str, Response]:
        """Each `st.Response` that studies can read, by name."""
        return MappingProxyType(self.snapshot.responses)

    @property
    def studies(self) -> Mapping[str, Study]:
        """The settings of each study, by name."""
        return MappingProxyType(self.snapshot.studies)

    def set_parameter(self, name: str, parameter: Parameter) -> None:
        """Add or replace a parameter: a value of the model that studies can vary.

        Args:
            name: The parameter's name.
            parameter: A `st.Parameter`, whose target must be in the model.
        """
        if not isinstance(parameter, Parameter):
            raise ModelError(
                "Give a Parameter, such as st.Parameter('load', 'Wind', low=0, high=2)."
            )
        nominal(self.snapshot, parameter)
        self._change(parameters={**self.parameters, values.name(name, "A parameter"): parameter})

    def vary_sections(self) -> list[str]:
        """Add a parameter for each size of the sections in use, from a quarter to four times its
        value.

        A size that has a parameter already is left alone.

        Returns:
            The names of the new parameters, such as "Beam: height".
        """
        known = {(each.target, each.dimension) for each in self.parameters.values()}
        added = {
            f"{name}: {key}": Parameter("section", name, key, low=size / _RANGE, high=size * _RANGE)
            for name in dict.fromkeys(self.snapshot.elements[BAR2]["section"].tolist())
            for key, size in self.sections[name].dimensions().items()
            if key in SIZES and (name, key) not in known and f"{name}: {key}" not in self.parameters
        }
        self._change(parameters={**self.parameters, **added})
        return list(added)

    def set_response(self, name: str, response: Response) -> None:
        """Add or replace a response: a result that studies read, and may limit.

        Args:
            name: The response's name.
            response: A `st.Response`, whose target and case must be in the model.
        """
        if not isinstance(response, Response):
            raise ModelError("Give a Response, such as st.Response('displacement', 'ux').")
        self._check_case(response.case)
        target_of(self.snapshot, response)
        self._change(responses={**self.responses, values.name(name, "A response"): response})

    def set_study(self, name: str, study: Study) -> None:
        """Add or replace a study, which solves the model many times when `st.run_study` runs it.

        Args:
            name: The study's name.
            study: A `st.Sweep`, `st.Reliability`, `st.Prestress` or `st.LeastWeight`.
        """
        if type(study) not in STUDIES.values():
            raise ModelError("Give a study, such as st.Sweep().")
        for key in ("parameters", "responses"):
            for each in getattr(study, key):
                self._known(key, each)
        self._change(studies={**self.studies, values.name(name, "A study"): study})

    def rename_parameter(self, name: str, new_name: str) -> None:
        """Rename a parameter, wherever it is used.

        Args:
            name: Its present name.
            new_name: Its new name, which must not be taken.
        """
        self._rename("parameters", name, new_name)

    def rename_response(self, name: str, new_name: str) -> None:
        """Rename a response, wherever it is used.

        Args:
            name: Its present name.
            new_name: Its new name, which must not be taken.
        """
        self._rename("responses", name, new_name)

    def rename_study(self, name: str, new_name: str) -> None:
        """Rename a study.

        Args:
            name: Its present name.
            new_name: Its new name, which must not be taken.
        """
        self._rename("studies", name, new_name)

    def remove_parameter(self, name: str) -> None:
        """Remove a parameter. It is refused while a study lists it, or it is a response's limit.

        Args:
            name: Its name.
        """
        self._remove("parameters", name)

    def remove_response(self, name: str) -> None:
        """Remove a response. It is refused while a study lists it.

        Args:
            name: Its name.
        """
        self._remove("responses", name)

    def remove_study(self, name: str) -> None:
        """Remove a study. Its parameters and responses stay.

        Args:
            name: Its name.
        """
        self._remove("studies", name)

    def _check_case(self, name: str | None) -> None:
        if name is not None and name not in self.snapshot.envelopes:
            self.snapshot.factors(name)

    def _known(self, key: str, name: str) -> Mapping[str, Any]:
        if name not in list(known := getattr(self.snapshot, key)):
            raise unknown_name(NOUNS[key], name, known)
        return known

    def _rename(self, key: str, name: str, new_name: str) -> None:
        known = self._known(key, name)
        if values.name(new_name, f"A {NOUNS[key]}") != name and new_name in known:
            raise ModelError(f"There is already a {NOUNS[key]} named '{new_name}'.")
        self._change(**{key: renamed(known, name, new_name)})
        self.snapshot = following_rename(self.snapshot, NOUNS[key], name, new_name)

    def _remove(self, key: str, name: str) -> None:
        known = self._known(key, name)
        refuse_if_used(name, users_of(self.snapshot, NOUNS[key], name))
        self._change(**{key: without(known, name)})
