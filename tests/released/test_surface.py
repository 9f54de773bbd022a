"""Scripts and command lines that were written against a release keep working."""

import json
from pathlib import Path

import pytest
from surface import surface

RELEASES = sorted(Path(__file__).parent.glob("*.json"))


def breaks(released, current):
    """How a call that was good for the `released` parameters can fail with the `current` ones."""
    by_name = {name: (place, *rest) for place, (name, *rest) in enumerate(current or [])}
    for place, (name, positional, default) in enumerate(released):
        if name not in by_name:
            yield f"lost {name}"
            continue
        new_place, still_positional, new_default = by_name.pop(name)
        if positional and (new_place != place or not still_positional):
            yield f"moved {name}"
        if default is not None and new_default != default:
            yield f"changed the default of {name}"
    yield from (f"needs {name}" for name, (*_, default) in by_name.items() if default is None)


def test_the_surface_of_each_release_is_still_there():
    assert RELEASES
    current = surface()
    for path in RELEASES:
        released = json.loads(path.read_text("utf-8"))
        faults = [f"{name} is gone" for name in released if name not in current]
        for name, parameters in released.items():
            if parameters is not None and name in current:
                faults += [f"{name} {fault}" for fault in breaks(parameters, current[name])]
        assert faults == [], f"Release {path.stem}"


@pytest.mark.parametrize(
    ("current", "faults"),
    [
        ([["a", True, None], ["b", True, "1"], ["c", False, "2"]], []),
        ([["a", True, None]], ["lost b"]),
        ([["a", True, None], ["b", False, "1"]], ["moved b"]),
        ([["a", True, None], ["b", True, "2"]], ["changed the default of b"]),
        ([["a", True, None], ["b", True, "1"], ["c", False, None]], ["needs c"]),
    ],
)
def test_what_counts_as_a_break(current, faults):
    assert list(breaks([["a", True, None], ["b", True, "1"]], current)) == faults
