"""The model's materials and cross-sections, which elements name."""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType

import numpy as np

from stanchion.api import properties
from stanchion.api.structure import Structure, without
from stanchion.errors import ModelError, name_ids, unknown_name
from stanchion.model import values
from stanchion.model.materials import Material
from stanchion.model.references import following_rename, refuse_if_used, users_of
from stanchion.model.sections import BaseSection


class MaterialsAndSections(Structure):
    @property
    def materials(self) -> Mapping[str, Material]:
        """The model's materials by name, as a read-only mapping."""
        return MappingProxyType(self.snapshot.materials)

    @property
    def sections(self) -> Mapping[str, BaseSection]:
        """The model's cross-sections by name, as a read-only mapping."""
        return MappingProxyType(self.snapshot.sections)

    def add_material(self, material: Material) -> str:
        """Add a material, so that elements can be given it by name.

        Args:
            material: A `st.Material`. A different one of the same name is refused.

        Returns:
            The material's name.
        """
        self.snapshot, name = properties.with_material(self.snapshot, material)
        return name

    def add_section(self, section: BaseSection) -> str:
        """Add a cross-section, so that bars can be given it by name.

        Args:
            section: A section such as `st.Rectangle(0.3, 0.5)`. A different one of the same name is
                refused.

        Returns:
            The section's name, which is made from its shape and size if it has none.
        """
        self.snapshot, name = properties.with_section(self.snapshot, section)
        return name

    def replace_material(self, name: str, material: Material) -> None:
        """Change or rename a material, wherever it is used.

        Args:
            name: Its present name.
            material: The `st.Material` that takes its place, under its own name.
        """
        self._replace("material", name, material)

    def rename_material(self, name: str, new_name: str) -> None:
        """Rename a material, wherever it is used.

        Args:
            name: Its present name.
            new_name: Its new name, which must not be taken.
        """
        self._rename_item("material", name, new_name)

    def rename_section(self, name: str, new_name: str) -> None:
        """Rename a cross-section, wherever it is used.

        Args:
            name: Its present name.
            new_name: Its new name, which must not be taken.
        """
        self._rename_item("section", name, new_name)

    def _rename_item(self, noun: str, name: str, new_name: str) -> None:
        known = getattr(self.snapshot, f"{noun}s")
        if name not in list(known):
            raise unknown_name(noun, name, known)
        if values.name(new_name, f"A {noun}") != name and new_name in known:
            raise ModelError(f"There is already a {noun} named '{new_name}'.")
        self._replace(noun, name, replace(known[name], name=new_name))

    def replace_section(self, name: str, section: BaseSection) -> None:
        """Change or rename a cross-section, wherever it is used.

        Args:
            name: Its present name.
            section: The section that takes its place, under its own name.
        """
        self._replace("section", name, section)

    def remove_material(self, name: str) -> None:
        """Remove a material. It is refused while an element or a parameter uses it.

        Args:
            name: Its name.
        """
        self._replace("material", name, None)

    def remove_section(self, name: str) -> None:
        """Remove a cross-section. It is refused while a bar or a parameter uses it.

        Args:
            name: Its name.
        """
        self._replace("section", name, None)

    def _replace(self, noun: str, name: str, item: Material | BaseSection | None) -> None:
        known = getattr(self.snapshot, f"{noun}s")
        if name not in known:
            raise unknown_name(noun, name, known)
        uses = [
            (table["id"][table[column] == name], column)
            for table, column in self.snapshot.references(noun)
        ]
        users = np.concatenate([ids for ids, _ in uses])
        if item is None and len(users):
            raise ModelError(
                f"The {noun} '{name}' is used by {name_ids('element', users)}: "
                "give them another first.",
                elements=users,
            )
        if item is None:
            refuse_if_used(name, users_of(self.snapshot, noun, name))
        with self._all_or_nothing():
            self._change(**{f"{noun}s": without(known, name)})
            if item is not None:
                new_name = getattr(self, f"add_{noun}")(item)
                for ids, column in uses:
                    self.assign(ids, **{column: new_name})
                now = getattr(self.snapshot, f"{noun}s")
                order = [new_name if key == name else key for key in known]
                self._change(**{f"{noun}s": {key: now[key] for key in order}})
                self.snapshot = following_rename(self.snapshot, noun, name, new_name)
