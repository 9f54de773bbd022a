"""The lines, outlines and faces of a drawing, with its blocks expanded."""

import io
import logging
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf
import ezdxf.path
import ezdxf.recover
import numpy as np
from ezdxf.render import MeshBuilder

from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.exchange.draft import Draft
from stanchion.exchange.sources import DEEPEST, MOST_ITEMS, number
from stanchion.io.files import read_bytes

_NEWEST = "AC1032"
_CURVES = "LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"
_NOTES = "TEXT", "MTEXT", "DIMENSION", "LEADER", "MULTILEADER", "HATCH", "ATTDEF", "VIEWPORT"
_CHORDS = 8  # to a quarter of a circle
logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # what matters is in the summary


class Shape(NamedTuple):
    """`kind` is "point", "line", "outline" or "face". Points are in the drawing's units."""

    kind: str
    points: Floats
    layer: str
    place: str


def opened(path: Path, draft: Draft) -> Any:
    data = read_bytes(path)
    binary = data.startswith(b"AutoCAD Binary DXF")
    if b"EOF" not in data.rstrip(b" \r\n\x1a\0")[-10:]:
        whole = binary or b"SECTION" in data[:100_000]
        raise ModelError(
            f"It is cut short, at line {data.count(10) + 1}." if whole else "It is no DXF."
        )
    try:
        drawing = ezdxf.readfile(path) if binary else _strictly(path, data, draft)
    except ModelError:
        raise
    except Exception as error:
        raise ModelError(
            f"It is damaged: {str(error).strip()[:150] or type(error).__name__}"
        ) from None
    if (version := drawing.loaded_dxfversion or "") > _NEWEST:
        raise ModelError(
            f"Its version, {version[:10]}, is newer than AutoCAD 2018's: save it as that."
        )
    return drawing


def _strictly(path: Path, data: bytes, draft: Draft) -> Any:
    try:
        return ezdxf.readfile(path)
    except (ezdxf.DXFError, ValueError, OSError) as fault:
        # Recovery would read a damaged number as well as it can, which is a guess.
        lines = data.splitlines()
        for index, (code, value) in enumerate(zip(lines[::2], lines[1::2], strict=False)):
            if code.strip().isdigit() and 10 <= int(code[:20]) < 60:
                number(value.decode("latin-1"), f"At line {2 * index + 2}: a value")
        drawing, audit = ezdxf.recover.read(io.BytesIO(data))
        draft.assume(f"The drawing had to be repaired ({str(fault).strip()[:100]}).")
        draft.skip("Entities that could not be repaired", len(audit.errors))
        return drawing


def shapes_of(drawing: Any, draft: Draft) -> list[Shape]:
    found: list[Shape] = []

    def visit(entities: Iterable[Any], outer: str, place: str) -> None:
        for entity in entities:
            kind, layer = (
                entity.dxftype(),
                entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0",
            )
            layer = outer if layer == "0" else layer  # in a block, layer 0 is the reference's
            draft.place = place or f"At the {kind} with the handle {entity.dxf.handle}"
            if layer.lower() in hidden:
                draft.skip("Entities on layers that are off or frozen", harmless=True)
            elif kind == "INSERT":
                here = draft.place
                draft.skip("External references", entity.is_xref())
                for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    visit(each.virtual_entities(skipped_entity_callback=unplaced), layer, here)
            elif own := list(_of_entity(entity)):
                found.extend(Shape(*each, layer, draft.place) for each in own)
            else:
                draft.skip(f"Entities of the kind {kind[:30]}", harmless=kind in _NOTES)

    def unplaced(entity: Any, _: str) -> None:
        draft.skip(f"Entities of the kind {entity.dxftype()[:30]}")

    try:
        hidden = {
            each.dxf.name.lower() for each in drawing.layers if each.is_off() or each.is_frozen()
        }
        if _count(drawing.modelspace(), drawing, {}, 0) > MOST_ITEMS:
            raise ModelError(
                f"With its blocks expanded, it is over the limit of {MOST_ITEMS:,} entities."
            )
        visit(drawing.modelspace(), "0", "")
    except ModelError:
        raise
    except Exception as error:
        raise ModelError(f"It is damaged ({str(error)[:100] or type(error).__name__}).") from None
    for shape in found:
        if not (np.abs(shape.points) < 1e15).all():
            raise ModelError(f"{shape.place}: a point is not finite.")
    draft.place = ""
    return found


def _count(entities: Iterable[Any], drawing: Any, known: dict[str, int], depth: int) -> int:
    total = 0
    for entity in entities:
        total += 1
        if entity.dxftype() == "INSERT":
            name, place = (
                entity.dxf.name or "",
                f"At the INSERT with the handle {entity.dxf.handle}",
            )
            if name not in drawing.blocks:
                raise ModelError(f"{place}: there is no block named '{name}'.")
            if depth >= DEEPEST:
                raise ModelError(
                    f"{place}: '{name}' holds itself, or is over {DEEPEST} blocks deep."
                )
            if name not in known:
                known[name] = _count(drawing.blocks[name], drawing, known, depth + 1)
            total += (1 + known[name]) * abs(entity.dxf.row_count * entity.dxf.column_count)
    return total


def _of_entity(entity: Any) -> Iterator[tuple[str, Floats]]:
    kind = entity.dxftype()
    if kind == "POINT":
        yield "point", np.array([entity.dxf.location.xyz])
    elif kind == "LINE":
        yield "line", np.array([entity.dxf.start.xyz, entity.dxf.end.xyz])
    elif kind in ("3DFACE", "SOLID", "TRACE"):
        yield "face", _array(entity.wcs_vertices())
    elif kind == "MESH" or (
        kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh)
    ):
        mesh = (MeshBuilder.from_mesh if kind == "MESH" else MeshBuilder.from_polyface)(entity)
        yield from (("face", _array(face)) for face in mesh.faces_as_vertices())
    elif kind in _CURVES and len(path := ezdxf.path.make_path(entity)):
        size = max(np.ptp(_array(path.control_vertices()), axis=0).max(), 1e-9)
        if not np.isfinite(size):
            raise ModelError("A point is not finite.")
        points = _array(path.flattening(size / 100, _CHORDS))
        yield ("outline", points[:-1]) if path.is_closed and len(points) > 3 else ("line", points)


def _array(points: Iterable[Any]) -> Floats:
    return np.array([each.xyz for each in points]).reshape(-1, 3)
