"""A deck as a model."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from stanchion.arrays import unit
from stanchion.errors import ModelError
from stanchion.exchange.draft import Draft
from stanchion.exchange.inp.keywords import Keyword, keywords, real
from stanchion.exchange.inp.mesh import Part
from stanchion.exchange.inp.steps import Steps
from stanchion.exchange.properties import add_material

_SECTIONS = "SOLIDSECTION", "SHELLSECTION", "MEMBRANESECTION", "BEAMSECTION", "BEAMGENERALSECTION"
_PROPERTIES = "ELASTIC", "DENSITY", "EXPANSION"
# These ask for output or steer the solver, and so say nothing about the structure.
_IDLE = (
    "HEADING", "PREPRINT", "ASSEMBLY", "ENDASSEMBLY", "STATIC", "CONTROLS", "RESTART", "OUTPUT",
    "NODEOUTPUT", "ELEMENTOUTPUT", "NODEPRINT", "ELPRINT", "NODEFILE", "ELFILE", "SECTIONPRINT",
    "CONTACTOUTPUT", "ENERGYOUTPUT", "MONITOR", "PRINT", "FILEFORMAT", "SECTIONCONTROLS",
)  # fmt: skip
_GENERATORS = "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "PARAMETER"


def read(path: Path, draft: Draft) -> None:
    found, stated = keywords(path, draft)
    draft.source = "Abaqus or CalculiX deck"
    _Deck(Part(draft, draft.scale(stated))).read(found)


class _Deck:
    def __init__(self, whole: Part) -> None:
        self._whole, self._draft, self._scale = whole, whole.draft, whole.scale
        self._steps = Steps(whole)
        self._parts: dict[str, list[Keyword]] = {}
        self._materials: dict[str, str] = {}

    def read(self, found: list[Keyword]) -> None:
        """A section or load may name what is defined further down, so the mesh comes first."""
        rest, top = iter(self._without_materials(found)), []
        for keyword in rest:
            self._draft.place = keyword.line.place
            if keyword.name == "PART":
                self._parts[keyword["NAME"].upper()] = _until(rest, keyword)
            elif keyword.name == "INSTANCE":
                self._instance(keyword, _until(rest, keyword))
            else:
                top.append(keyword)
        self._fill(self._whole, top)
        self._steps.finish()
        instances = list(self._whole.instances.values())
        for part in (self._whole, *instances):
            part.name *= len(instances) > 1
            part.add_groups()

    def _fill(self, part: Part, found: list[Keyword]) -> None:
        order = {"NODE": 0, "ELEMENT": 1, "NSET": 2, "ELSET": 2, "TRANSFORM": 4, "SURFACE": 4}
        order |= dict.fromkeys(_SECTIONS, 3)
        for keyword in sorted(found, key=lambda each: order.get(each.name, 5)):
            self._draft.place, name = keyword.line.place, keyword.name
            if name in _GENERATORS or (name == "SYSTEM" and keyword.data):
                raise ModelError(
                    f"{keyword.title} is not read: list the nodes and elements in full."
                )
            if name in part.handlers:
                part.handlers[name](keyword)
            elif name in _SECTIONS:
                part.section(keyword, self._material_of)
            elif name in self._steps.handlers and part is self._whole:
                self._steps.handlers[name](keyword)
            elif (
                name == "RIGIDBODY"
                and "NSET" in keyword.parameters
                and not keyword.choice("ROTNODE")
            ):
                words = filter(None, (keyword["NSET"], keyword.choice("REFNODE")))
                self._draft.link(keyword["NSET"], (n for w in words for n in part.find("node", w)))
            elif name not in (*_IDLE, "SYSTEM"):
                self._draft.skip(f"The keyword {keyword.title}")

    def _instance(self, keyword: Keyword, own: list[Keyword]) -> None:
        if keyword["PART"].upper() not in self._parts:
            raise ModelError(f"There is no part named '{keyword['PART']}'.")
        part = Part(self._draft, self._scale, keyword["NAME"])
        self._whole.instances[part.name.upper()] = part
        shift = np.array([*keyword.numbers(self._draft, 0, 0), 0, 0, 0][:3])
        if len(keyword.data) > 1:
            *points, angle = keyword.numbers(self._draft, 1, 7)[:7]
            start, end = np.reshape(points, (2, 3))
            part.turn = Rotation.from_rotvec(
                np.radians(angle % 360) * unit(end - start)
            ).as_matrix()
            shift = part.turn @ (shift - start) + start
        part.shift = shift * self._scale.length
        self._fill(part, self._parts[keyword["PART"].upper()] + own)

    def _without_materials(self, found: list[Keyword]) -> list[Keyword]:
        materials: list[tuple[Keyword, dict[str, Keyword]]] = []
        for keyword in found:
            if keyword.name == "MATERIAL":
                materials.append((keyword, {}))
            elif keyword.name in _PROPERTIES:
                if not materials:
                    raise keyword.line.fault(f"{keyword.title} must follow a *MATERIAL.")
                materials[-1][1][keyword.name] = keyword
        for keyword, properties in materials:
            self._draft.place = keyword.line.place
            self._materials[keyword["NAME"].upper()] = self._material(keyword["NAME"], properties)
        return [each for each in found if each.name not in ("MATERIAL", *_PROPERTIES)]

    def _material(self, name: str, properties: dict[str, Keyword]) -> str:
        given: dict[str, float] = {}
        draft, scale = self._draft, self._scale
        for kind in reversed(_PROPERTIES):
            if (keyword := properties.get(kind)) is None:
                continue
            if keyword.choice("TYPE") not in ("", "ISO", "ISOTROPIC"):
                draft.skip("Properties of materials that are not isotropic")
                continue
            if len(keyword.data) > 1:
                draft.assume(f"The material '{name}' has its values at the first temperature.")
            first, second = [*keyword.numbers(draft), 0.0][:2]
            given |= {
                "ELASTIC": {"modulus": first * scale.stress, "nu": second},
                "DENSITY": {"density": first * scale.density},
                "EXPANSION": {"alpha": first},
            }[kind]
        return add_material(draft, name, grade=" ", **given)

    def _material_of(self, keyword: Keyword) -> str | None:
        if "MATERIAL" in keyword.parameters:
            if (name := keyword["MATERIAL"]).upper() not in self._materials:
                raise ModelError(f"There is no material named '{name}'.")
            return self._materials[name.upper()]
        if keyword.name != "BEAMGENERALSECTION":
            return None
        modulus, shear = (
            each * self._scale.stress for each in keyword.numbers(self._draft, 2, 2)[:2]
        )
        density = real(keyword.choice("DENSITY")) * self._scale.density
        return add_material(self._draft, keyword["ELSET"], modulus, shear=shear, density=density)


def _until(rest: Iterator[Keyword], opening: Keyword) -> list[Keyword]:
    found: list[Keyword] = []
    for keyword in rest:
        if keyword.name == f"END{opening.name}":
            return found
        found.append(keyword)
    raise ModelError(f"{opening.title} has no end, so the file is cut short.")
