"""The nodes, elements, sets and sections of a deck, or of one instance of a part."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from stanchion.api.reading import Record
from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.exchange.draft import Draft, clean
from stanchion.exchange.inp.keywords import Keyword, real
from stanchion.exchange.options import Scale
from stanchion.exchange.properties import shaped, stacked
from stanchion.exchange.sources import MOST_NODES, whole
from stanchion.model.axes import roll
from stanchion.model.sections import (
    BaseSection,
    Box,
    Circle,
    Rectangle,
    Section,
    Tube,
    UnknownSection,
)

# A pattern whose group is the number of nodes, the kind of element, and its properties.
_TYPES: tuple[tuple[str, str, Record], ...] = (
    (r"C3D(4|6|8|10|15|20)[RIHM]*S?", "solid", {}),
    (r"(?:S|STRI)(3|4|6|8)R?[S5]?", "shell", {}),
    (r"(?:CPS|M3D)(3|4|6|8)[RIM]?", "shell", {"formulation": "plane stress"}),
    (r"CPE(3|4|6|8)[RIHM]*", "shell", {"formulation": "plane strain"}),
    (r"T[23]D(2|3)H?", "bar", {"truss": True}),
)
_OFFSETS = "OFFSET", "OFFSET1", "OFFSET2"
_BEAMS = r"B[23]([123])(?:R|H|OS)?"


class Part:
    """`nodes` and `elements` lead from the deck's numbers to the model's. Sets hold the latter."""

    def __init__(self, draft: Draft, scale: Scale, name: str = "") -> None:
        self.draft, self.scale, self.name = draft, scale, name
        self.turn, self.shift = np.eye(3), np.zeros(3)
        self.nodes: dict[int, int] = {}
        self.elements: dict[int, list[Record]] = {}
        self.sets: dict[str, dict[str, dict[int, None]]] = {"node": {}, "element": {}}
        self.titles: dict[str, str] = {}
        self.instances: dict[str, Part] = {}
        self.handlers: dict[str, Callable[[Keyword], None]] = {
            "NODE": self._nodes,
            "ELEMENT": self._elements,
            "NSET": lambda keyword: self._set(keyword, "node"),
            "ELSET": lambda keyword: self._set(keyword, "element"),
        }

    def find(self, noun: str, word: str) -> list[int]:
        """By a number or the name of a set, which may follow an instance's name and a dot."""
        if word.isascii() and word.isdecimal():
            number = whole(word, f"The {noun}")
            if noun == "node" and number in self.nodes:
                return [self.nodes[number]]
            if noun == "element" and number in self.elements:
                return [each["id"] for each in self.elements[number]]
            raise ModelError(f"There is no {noun} {word}.")
        if word.upper() in self.sets[noun]:
            return list(self.sets[noun][word.upper()])
        instance, _, rest = word.rpartition(".")
        if instance.upper() in self.instances:
            return self.instances[instance.upper()].find(noun, rest)
        raise ModelError(f"There is no {noun} set named '{word[:80]}'.")

    def add_groups(self) -> None:
        for key, title in self.titles.items():
            self.draft.group(
                f"{self.name}.{title}" if self.name else title,
                *(self.sets[noun].get(key, ()) for noun in ("node", "element")),
            )

    def _members(self, keyword: Keyword, noun: str) -> dict[int, None]:
        if not (name := keyword.parameters.get("NSET" if noun == "node" else "ELSET")):
            return {}
        if "INTERNAL" not in keyword.parameters:
            self.titles.setdefault(name.upper(), name)
        return self.sets[noun].setdefault(name.upper(), {})

    def _nodes(self, keyword: Keyword) -> None:
        if keyword.choice("SYSTEM") not in ("", "R") or "INPUT" in keyword.parameters:
            raise ModelError("Nodes must be listed here or by *INCLUDE, in rectangular axes.")
        members = self._members(keyword, "node")
        moved = self.shift.any() or (self.turn != np.eye(3)).any()
        length = self.scale.length
        for words in keyword.rows(self.draft):
            if (number := whole(words[0], "A node's number")) in self.nodes:
                raise ModelError(f"Node {number} stands twice.")
            point: Any = [real(word) * length for word in [*words[1:4], "", "", ""][:3]]
            point = (self.turn @ point + self.shift).round(12) if moved else point
            self.nodes[number] = self.draft.new_node(point, number)
            members[self.nodes[number]] = None

    def _elements(self, keyword: Keyword) -> None:
        name, members = keyword["TYPE"].upper(), self._members(keyword, "element")
        found = _type_of(name)
        if "INPUT" in keyword.parameters:
            raise ModelError("Elements must be listed here or by *INCLUDE.")
        words: list[str] = []
        for line, row in zip(keyword.data, keyword.rows(self.draft), strict=True):
            words += row
            if len(words) <= found[1] if found else line.text.rstrip().endswith(","):
                continue
            if (number := whole(words[0], "An element's number")) in self.elements:
                raise ModelError(f"Element {number} stands twice.")
            self.elements[number] = []
            if found is None:
                self.draft.skip(f"Elements of the type {name[:20]}")
            elif len(words) > found[1] + 1 + (found[0] == "bar"):
                raise ModelError(f"A {name} has {found[1]} nodes, not {len(words) - 1}.")
            else:
                nodes = [self._node(word) for word in words[1 : found[1] + 1]]
                self.elements[number] = self._made(found[0], nodes, number, found[2])
            members |= dict.fromkeys(each["id"] for each in self.elements[number])
            words = []
        if words and found:
            raise keyword.data[-1].fault(f"a {name} has {found[1]} nodes, not {len(words) - 1}.")

    def _node(self, word: str) -> int:
        return self.nodes.get(whole(word, "A node's number")) or self.find("node", word)[0]

    def _made(self, kind: str, nodes: list[int], number: int, given: Record) -> list[Record]:
        if kind == "bar" and len(nodes) == 3:
            if not given.get("truss"):
                halves = (nodes[:2], number), (nodes[1:], 0)
                return [self._later(ends, own, given) for ends, own in halves]
            nodes = nodes[::2]
        if kind != "bar" and len(set(nodes)) < len(nodes):
            nodes = _collapsed(kind, nodes)
        return [self.draft.element(kind, nodes, number, **given)]

    def _later(self, nodes: list[int], number: int, given: Record) -> Record:
        """A second half is numbered far up, clear of the deck's own numbers."""
        spare = max(self.draft.document["next_element"], 10**8)
        return self.draft.element("bar", nodes, number or spare, **given)

    def _set(self, keyword: Keyword, noun: str) -> None:
        keyword["NSET" if noun == "node" else "ELSET"]
        members, instance = self._members(keyword, noun), keyword.choice("INSTANCE")
        if instance and instance not in self.instances:
            raise ModelError(f"There is no instance named '{instance}'.")
        owner = self.instances.get(instance, self)
        if noun == "node" and "ELSET" in keyword.parameters:
            own = owner.find("element", keyword["ELSET"])
            members |= dict.fromkeys(n for each in own for n in self.draft.elements[each]["nodes"])
        for words in keyword.rows(self.draft):
            if "GENERATE" in keyword.parameters:
                first, last, step = (whole(each or "1", "A range") for each in [*words, "", ""][:3])
                if not step or not 0 <= (last - first) / step < 2.5 * MOST_NODES:
                    raise ModelError("A range needs a first, a last and a step that fit together.")
                known = owner.nodes if noun == "node" else owner.elements
                numbers = range(first, last + 1, step)
                small, large = (numbers, known) if len(numbers) < len(known) else (known, numbers)
                words = [str(each) for each in small if each in large]
            for word in filter(None, words):
                members |= dict.fromkeys(owner.find(noun, word))

    def section(self, keyword: Keyword, material: Callable[[Keyword], str | None]) -> None:
        draft, length = self.draft, self.scale.length
        records = [draft.elements[each] for each in self.find("element", keyword["ELSET"])]
        given: Record = {"material": material(keyword)}
        across = None
        if keyword.name.startswith("BEAM"):
            given["section"] = draft.section(self._profile(keyword))
            across = np.array([*keyword.numbers(draft, 1, 0), 0, 0, 0][:3])
            across = self.turn @ (across if across.any() else np.array([0, 0, -1.0]))
        if any(keyword.parameters.get(key, "0").strip("0.") for key in _OFFSETS):
            draft.skip("Offsets of sections")
        if "COMPOSITE" in keyword.parameters or "NODALTHICKNESS" in keyword.parameters:
            draft.skip("Layered or varying shell sections")
            return
        size = keyword.numbers(draft, 0, 0)[:1] if across is None else []
        for record in records:
            record |= given
            if "thickness" in record and (size or keyword.name == "SOLIDSECTION"):
                record["thickness"] = (size or [1])[0] * length
                if not record["thickness"] > 0:
                    raise ModelError("A thickness must be greater than zero.")
            elif record.get("truss") and size:
                area = size[0] * length**2
                if not area > 0:
                    raise ModelError("An area must be greater than zero.")
                draft.assume("Trusses have round sections of the areas that are given.")
                record["section"] = draft.section(Circle((4 * area / np.pi) ** 0.5))
            elif across is not None and len(record["nodes"]) == 2:
                record["rotation"] = _rotation(draft.xyz(record["nodes"]), across)

    def _profile(self, keyword: Keyword) -> BaseSection:
        """The deck's axes 1 and 2 are y and z."""
        shape, name = keyword.choice("SECTION") or "GENERAL", clean(keyword["ELSET"])
        length, least = self.scale.length, {"RECT": 2, "PIPE": 2, "BOX": 6, "I": 7, "GENERAL": 5}
        given = keyword.numbers(self.draft, 0, least.get(shape, 1))
        size = [each * length for each in given]
        if shape == "RECT":
            return shaped(self.draft, Rectangle, name, *size[:2])
        if shape == "PIPE":
            return shaped(self.draft, Tube, name, 2 * size[0], size[1])
        if shape == "CIRC" and len(set(size)) == 1:  # CalculiX gives two diameters
            return shaped(self.draft, Circle, name, size[0] * (2 if len(size) == 1 else 1))
        if shape == "BOX" and len(set(size[2:6])) == 1:
            return shaped(self.draft, Box, name, *size[:3])
        if shape == "I" and min(size[1:7]) > 0:
            origin, height, bottom, top, under, over, web = size[:7]
            centred = abs(origin / height - 0.5) < 0.01 and (bottom, under) == (top, over)
            self.draft.skip("Offsets of sections", not centred)
            return stacked(name, [(bottom, under), (web, height - under - over), (top, over)])
        if shape == "GENERAL" and not given[2] and keyword.name == "BEAMGENERALSECTION":
            inertias = (given[n] * length**4 for n in (1, 3, 4))
            return Section(given[0] * length**2, *inertias, name=name)
        self.draft.skip(f"Beam sections of the shape {shape[:20]}")
        return UnknownSection(name=name)


def _type_of(name: str) -> tuple[str, int, Record] | None:
    if match := re.fullmatch(_BEAMS, name):
        return "bar", 2 + (match[1] == "2"), {}
    for pattern, kind, given in _TYPES:
        if match := re.fullmatch(pattern, name.replace("STRI65", "S6")):
            return kind, int(match[1]), given
    return None


def _collapsed(kind: str, nodes: list[int]) -> list[int]:
    """A quadrilateral or brick whose repeated nodes make it a triangle, wedge or tetrahedron."""
    distinct = list(dict.fromkeys(nodes))
    simple = {("shell", 4): (3,), ("solid", 8): (4, 6)}.get((kind, len(nodes)), ())
    if len(distinct) in simple and (kind == "shell" or len(set(nodes[:4])) == 3):
        return distinct
    raise ModelError("The element names one node twice.")


def _rotation(ends: Floats, across: Floats) -> float:
    span = ends[1] - ends[0]
    if np.linalg.norm(up := np.cross(span, across)) <= 1e-9 * np.linalg.norm(span):
        raise ModelError("A beam lies along the first axis of its section.")
    return float(roll(span, up))
