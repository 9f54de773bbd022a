"""Edits that the menus offer."""

from collections.abc import Container
from dataclasses import replace
from itertools import count

import numpy as np

import stanchion as st
from stanchion_gui.app.selection import Item, Selection
from stanchion_gui.app.workspace import Workspace

CONCRETE = st.Material("Concrete", E=3.0e7, nu=0.2, density=2.5, alpha=1e-5)
STEEL = st.Material("Steel", E=2.1e8, nu=0.3, density=7.85, alpha=1.2e-5)
SECTION = st.Rectangle(0.3, 0.5)
NOUNS = {
    "materials": "material",
    "sections": "section",
    "links": "link",
    "load_cases": "load case",
    "combinations": "combination",
    "analogues": "bar analogue",
}


def starting_model() -> st.Model:
    """Enough to draw and load straight away."""
    model = st.Model()
    model.add_material(CONCRETE)
    model.add_material(STEEL)
    model.add_section(SECTION)
    model.add_load_case("Case 1")
    return model


def free_name(stem: str, taken: Container[str]) -> str:
    return next(name for number in count(1) if (name := f"{stem}{number}") not in taken)


def add_item(workspace: Workspace, group: str) -> None:
    """Add a material, section, load case or combination, and show it for editing."""
    snapshot = workspace.snapshot
    taken = {*getattr(snapshot, group), *snapshot.case_names()}
    name = free_name(f"{NOUNS[group].split()[-1].title()} ", taken)

    def add(model: st.Model) -> None:
        if group == "materials":
            model.add_material(replace(CONCRETE, name=name))
        elif group == "sections":
            model.add_section(st.Rectangle(SECTION.width, SECTION.height, name=name))
        elif group == "load_cases":
            model.add_load_case(name)
        else:
            model.add_combination(name, dict.fromkeys(snapshot.load_cases, 1.0))

    if workspace.edit(f"Add {NOUNS[group]}", add):
        workspace.select_item(Item(group, name))


def add_analogue(workspace: Workspace) -> None:
    """On the selected nodes, or else on those of the selected elements."""
    selection, snapshot = workspace.selection, workspace.snapshot
    if not selection:
        workspace.refuse(
            st.ModelError(
                "Select the nodes of a wall, pier or lintel first: all of them, or those of both "
                "its end sections."
            )
        )
        return
    nodes = selection.nodes if len(selection.nodes) else snapshot.nodes_of(selection.elements)
    name = free_name("A", snapshot.analogues)
    if workspace.edit("Add bar analogue", lambda model: model.add_analogue(name, nodes=nodes)):
        workspace.select_item(Item("analogues", name))


def add_link(workspace: Workspace, diaphragm: bool) -> None:
    """Join the selected nodes."""
    nodes = workspace.selection.nodes

    def add(model: st.Model) -> None:
        if len(nodes) < 2:
            raise st.ModelError("Select the nodes that are to move together first.")
        (model.add_diaphragm if diaphragm else model.add_rigid_link)(nodes)

    if workspace.edit("Add diaphragm" if diaphragm else "Add rigid link", add):
        workspace.select_item(Item("links", list(workspace.snapshot.links)[-1]))


def delete_selection(workspace: Workspace) -> None:
    """Selected elements go with the nodes that they leave unused. Nodes alone take theirs along."""
    selection, before = workspace.selection, workspace.snapshot

    def delete(model: st.Model) -> None:
        if (item := selection.item) is not None:
            remove = {
                "materials": model.remove_material,
                "sections": model.remove_section,
                "analogues": model.remove_analogue,
                "links": model.remove_link,
            }
            remove.get(item.group, model.remove_case)(item.name)
        elif len(selection.elements):
            freed = np.union1d(selection.nodes, model.nodes_of(selection.elements))
            model.delete(elements=selection.elements)
            model.delete(nodes=np.setdiff1d(freed, model.nodes_of(model.elements())))
        else:
            model.delete(nodes=selection.nodes)

    if workspace.edit("Delete", delete) and selection.item is None:
        for name, analogue in before.analogues.items():
            if (now := workspace.snapshot.analogues.get(name)) != analogue:
                fate = "lost some of its elements" if now else "was deleted with its elements"
                workspace.said.emit("warning", f"Bar analogue '{name}' {fate}.")


def select_all(workspace: Workspace) -> None:
    model = workspace.document.model
    workspace.update(selection=Selection(model.nodes, model.elements()))
