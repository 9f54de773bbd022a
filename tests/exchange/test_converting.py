"""`stanchion convert`, and other commands on other programs' files."""

import json

import pytest

import stanchion as st
from foreign import DECK, TABLES
from stanchion_gui.__main__ import main


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bar.inp").write_text(DECK)
    (tmp_path / "frame.csv").write_text(TABLES, "utf-8")
    (tmp_path / "more.csv").write_text("Case,Node,Fx [kN]\nWind,2,3\n")


def test_it_prints_the_summary_and_writes_the_model(capsys):
    assert main(["convert", "bar.inp", "bar.stanchion", "--units", "N, mm"]) == 0
    assert "Skipped\n  The keyword *PLASTIC: 1" in capsys.readouterr().out
    assert st.read("bar.stanchion").coordinates().max() == pytest.approx(2)


def test_further_files_are_added_to_the_first(capsys):
    assert main(["convert", "frame.csv", "more.csv", "frame.xlsx"]) == 0
    capsys.readouterr()
    assert main(["solve", "frame.xlsx", "--json"]) == 0
    output = capsys.readouterr()
    assert "Wind" in json.dumps(json.loads(output.out))
    assert output.err.startswith("SAF 2.2.0")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("bar.inp bar.inp", "is being read"),
        ("bar.inp bar.ifc", "its ending must be"),
        ("bar.inp a.dxf --underlay", "does not apply"),
        ("bar.inp a.dxf --units furlong", "The units must be"),
    ],
)
def test_refusals(capsys, tmp_path, words, message):
    assert main(["convert", *words.split()]) == 1
    assert message in capsys.readouterr().err
    assert (tmp_path / "bar.inp").read_text() == DECK
