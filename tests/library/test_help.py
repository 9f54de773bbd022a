"""help() on a public call says what it does, what each parameter is, and what it returns."""

import inspect
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import stanchion as st

reference = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[2] / "docs/reference.py")))
CALLS = {name: item for calls in reference.public_calls().values() for name, item in calls.items()}
EXAMPLES = [name for name, item in CALLS.items() if "Example" in reference.parts(item)]


def test_all_that_is_exported_is_covered():
    modules = {"st.catalogue", "st.templates"}
    assert {f"st.{name}" for name in st.__all__} - CALLS.keys() == modules
    assert {"model.add_wall", "model.nodes", "results.warnings", "output.write_study"} <= set(CALLS)


@pytest.mark.parametrize("name", CALLS)
def test_a_call_describes_itself_its_parameters_and_its_result(name):
    item = CALLS[name]
    parts = reference.parts(item)
    assert parts[""], "It has no docstring."
    described = reference.entries(parts.get("Args", ""))
    if item not in reference.RETURNED:
        expected = {parameter.name for parameter in reference.parameters(item)}
        assert {key.lstrip("*") for key, text in described.items() if text} == expected
    if inspect.isroutine(item) and not reference.is_property(item):
        returns = inspect.signature(item).return_annotation is not None
        assert ("Returns" in parts) == returns


@pytest.mark.parametrize("name", [name for name in EXAMPLES if not name.startswith("output.")])
def test_an_example_runs(name):
    if name.startswith(("load_case.", "st.LoadCase")):
        compile(reference.parts(CALLS[name])["Example"], name, "exec")
    else:
        exec(reference.parts(CALLS[name])["Example"], {"st": st, "model": st.templates.empty()})


def test_the_reference_is_up_to_date():
    current = reference.PAGE.read_text("utf-8") == reference.page()
    assert current, "Run docs/reference.py."
