"""Opening an IFC file, which IfcOpenShell would do without a word even if half of it were gone."""

import re
from pathlib import Path
from typing import Any

import ifcopenshell

from stanchion.errors import ModelError
from stanchion.exchange.sources import DEEPEST, unicode_text, unpacked
from stanchion.io.files import read_bytes

_SCHEMAS = {"IFC2X3": "IFC2X3", "IFC4": "IFC4", "IFC4X3": "IFC4X3_ADD2"}
_TEXTS_AND_COMMENTS = re.compile(r"'[^']*+'|/\*.*?(?:\*/|\Z)", re.S)


def opened(path: Path) -> tuple[Any, str]:
    """The file, and its schema's name."""
    data = read_bytes(path)
    if data.startswith(b"PK"):
        if len(members := unpacked(data, ".ifc")) != 1:
            raise ModelError(f"The archive must hold one .ifc file, and holds {len(members)}.")
        (data,) = members.values()
    text = unicode_text(data) or data.decode("latin-1")
    if "ISO-10303-21;" not in text[:10_000]:
        raise ModelError("At line 1: an IFC file starts with ISO-10303-21.")
    bare = _TEXTS_AND_COMMENTS.sub(lambda match: "\n" * match[0].count("\n"), text)
    if "END-ISO-10303-21" not in bare[-10_000:]:
        raise ModelError(f"It is cut short, at line {text.count(chr(10)) + 1}.")
    _check_entities(bare)
    named = re.search(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", text)
    schema = named[1].upper() if named else ""
    plain = re.sub(r"^IFC4X[12]$", "IFC4X3", schema.split("_")[0])
    if named is None or plain not in _SCHEMAS:
        raise ModelError(f"Its schema is '{schema[:30]}', and Stanchion reads IFC 2x3, 4 and 4.3.")
    text = (
        text[text.index("ISO-10303-21;") : named.start(1)] + _SCHEMAS[plain] + text[named.end(1) :]
    )
    # The standard has only ASCII, but some programs write their names as they are.
    text = re.sub(r"[^\0-\x7f]+", _escaped, text)
    try:
        file = ifcopenshell.file.from_string(text)
        known = {entity.id() for entity in file}
    except Exception as error:
        raise ModelError(f"It is damaged ({str(error)[:150]}).") from None
    for match in re.finditer(r"#(\d+)\s*=\s*(\w*)", bare):
        if int(match[1]) not in known:
            raise _fault(
                bare, match, f"#{match[1]} is damaged, or {schema} has no {match[2][:60]}."
            )
    return file, schema


def _escaped(match: re.Match[str]) -> str:
    return f"\\X2\\{match[0].encode('utf-16-be', 'replace').hex().upper()}\\X0\\"


def _check_entities(bare: str) -> None:
    defined: set[int] = set()
    if match := re.search(r"#\d{10}", bare):
        raise _fault(bare, match, "an entity's number is too large.")
    for match in re.finditer(r"#(\d+)\s*=", bare):
        if int(match[1]) in defined:
            raise _fault(bare, match, f"#{match[1]} stands twice.")
        defined.add(int(match[1]))
    for match in re.finditer(r"#(\d+)", bare):
        if int(match[1]) not in defined:
            raise _fault(bare, match, f"it refers to {match[0]}, which is not there.")
    if match := re.search(r"(?i)[(,]\s*[-+]?(nan|inf|1\.#)", bare):
        raise _fault(bare, match, "a number is not finite.")
    if match := re.search(rf"\({{{DEEPEST}}}", bare):
        raise _fault(bare, match, f"lists are nested more than {DEEPEST} deep.")


def _fault(text: str, match: re.Match[str], words: str) -> ModelError:
    return ModelError(f"At line {text.count(chr(10), 0, match.start()) + 1}: {words}")
