"""The command line, with no display."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import stanchion as st
from pixels import painted, pixels
from stanchion import verification
from stanchion_gui import preloading
from stanchion_gui.__main__ import main
from stanchion_gui.scene.page import PAPER


def headless(*arguments, folder):
    environment = {k: v for k, v in os.environ.items() if not k.endswith("DISPLAY")}
    command = [sys.executable, "-m", "stanchion_gui", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.fixture
def beam_file(tmp_path, capsys):
    path = tmp_path / "beam.stanchion"
    assert main(["example", "paper-beam", "-o", str(path)]) == 0
    capsys.readouterr()
    return path


def test_examples_are_listed(capsys):
    assert main(["example"]) == 0
    names = {line.split()[0] for line in capsys.readouterr().out.splitlines()}
    assert names >= {"coupled-wall", "paper-beam", "paper-column"}


def test_solve_prints_analogue_forces_as_text_and_json(beam_file, capsys):
    assert main(["solve", str(beam_file)]) == 0
    assert "Reactions along X, Y, Z: 0.000, 0.000, 24.000 kN" in capsys.readouterr().out
    assert main(["solve", str(beam_file), "--json"]) == 0
    forces = json.loads(capsys.readouterr().out)["cases"]["load"]["analogues"]["Beam"]
    assert forces["Vz"] == pytest.approx(12 - 10 * np.array(forces["stations"]), abs=1e-8)


def test_find_lists_analogues_and_writes_them_only_when_asked(tmp_path, capsys):
    path = tmp_path / "wall.stanchion"
    st.templates.wall_with_openings().save(path)
    assert main(["find", str(path)]) == 0
    assert "Found 6 analogues." in capsys.readouterr().out
    assert not st.read(path).analogues
    for _ in range(2):
        assert main(["find", str(path), "--by-storey", "-o", str(path)]) == 0
    kinds = [each.kind for each in st.read(path).analogues.values()]
    assert (kinds.count("pier"), kinds.count("lintel")) == (8, 4)


def test_check_fails_on_a_finding(beam_file, capsys):
    assert main(["check", str(beam_file)]) == 0
    model = st.read(beam_file)
    (stray,) = model.add_nodes((9, 9, 9))
    model.save(beam_file)
    assert main(["check", str(beam_file)]) == 1
    assert str(stray) in capsys.readouterr().out


def test_a_model_read_in_another_process_is_the_same(beam_file, monkeypatch):
    monkeypatch.setattr(preloading, "_LARGE", 0)
    copy = beam_file.with_name("copy.stanchion")
    preloading.start_reading(beam_file)(beam_file).save(copy)
    assert copy.read_text("utf-8") == beam_file.read_text("utf-8")
    copy.write_text("{")
    with pytest.raises(st.FileError, match="line 1"):
        preloading.start_reading(copy)(copy)


def test_verify_reports_json_and_fails_on_a_miss(capsys, monkeypatch):
    assert main(["verify", "paper.", "--json"]) == 0
    records = json.loads(capsys.readouterr().out)
    assert len(records) == 6
    assert records[0].keys() >= {"id", "computed", "reference", "tolerance"}
    monkeypatch.setattr(verification, "CASES", [replace(verification.CASES[0], reference=99)])
    assert main(["verify"]) == 1
    assert "MISS" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("example tent", "no example named 'tent'"),
        ("verify nothing", "no group of cases"),
        ("solve absent.stanchion", "Cannot read absent.stanchion"),
        ("slove", "neither a file nor a command"),
        ("render FILE --case snow -o a.png", "Choose 'load'"),
        ("render FILE --show mosaic -o a.png", "mosaic:QUANTITY"),
        ("render FILE --show diagram:Q -o a.png", "'My', 'Mz'"),
        ("render FILE --show mosaic:Szx -o a.png", "has no solids"),
        ("render FILE --show mosaic:Nx -o a.svg", "SVG and PDF are for diagrams"),
        ("render FILE --show diagram:My -o a.gif", "A GIF is an animation"),
        ("render FILE --size 400x400 --dpi 600 -o a.png", "from 72 to 160 DPI"),
        ("render FILE --show mosaic:Nx --range 5 1 -o a.png", "lower limit"),
        ("render FILE --saved Plan -o a.png", "no view named 'Plan'"),
        ("render FILE --storeys Roof -o a.png", "no storey named 'Roof'"),
        ("render FILE --member P9 -o a.svg", "Choose 'Beam'"),
        ("export FILE -o a.csv", "A CSV file holds one table"),
        ("export FILE --table stairs -o a.csv", "no table named 'stairs'"),
        ("report FILE -o a.odt", ".pdf, .docx or .html"),
        ("report FILE -o nowhere/a.pdf", "no such folder"),
        ("report FILE --parts model,tea -o a.pdf", "no part of a report named 'tea'"),
        ("render FILE -o a.jpg", "end the name in .png"),
    ],
)
def test_mistakes_are_named(arguments, words, beam_file, capsys, monkeypatch):
    monkeypatch.chdir(beam_file.parent)
    assert main(arguments.replace("FILE", beam_file.name).split()) == 1
    assert words in capsys.readouterr().err


def rendered(file, show):
    done = headless(
        "render", file, "--case", "load", "--show", show, "-o", "a.png", folder=file.parent
    )
    assert (done.returncode, done.stderr) == (0, "")
    return pixels(file.parent / "a.png")


def test_a_moment_diagram_sags_below_the_axis_and_hogs_above(beam_file):
    image = rendered(beam_file, "diagram:My")
    sagging, hogging = (
        np.nonzero(painted(image, PAPER[role])) for role in ("positive", "negative")
    )
    assert image.shape == (1200, 1600, 3)
    assert sagging[0].mean() > hogging[0].mean() + 30
    assert hogging[1].min() < sagging[1].min() < sagging[1].max() < hogging[1].max()


def test_a_mosaic_has_tension_below_and_compression_above_at_midspan(beam_file):
    middle = rendered(beam_file, "mosaic:nx")[:, 700]
    redness = middle[:, 0] - middle[:, 2]
    assert np.flatnonzero(redness > 40).min() > np.flatnonzero(redness < -40).max()


def test_the_deformed_beam_sags(beam_file):
    face = painted(rendered(beam_file, "deformed"), PAPER["shell"])
    assert np.flatnonzero(face[:, 780]).mean() > np.flatnonzero(face[:, 130]).mean() + 30


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_demonstration_prints_and_writes_images(tmp_path):
    done = headless("demo", folder=tmp_path)
    base = next(line.split() for line in done.stdout.splitlines() if line.startswith("  P1"))
    assert float(base[2]) == pytest.approx(223.2, rel=0.01)
    images = list((tmp_path / "stanchion-output").resolve().glob("*.png"))
    assert len(images) == 4
    assert all(str(path) in done.stdout and pixels(path).std() > 5 for path in images)
    assert "no display" in headless(folder=tmp_path).stderr
