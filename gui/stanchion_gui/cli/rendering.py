"""The commands that write images."""

from pathlib import Path

import stanchion as st
from stanchion.errors import unknown_name
from stanchion.meshing.expansion import mesh_model
from stanchion_gui.cli.commands import DEMONSTRATION, analogue_table, solved
from stanchion_gui.scene.display import MODES, RESULT_MODES, Composer, Display, Subject
from stanchion_gui.scene.image import PAPER, draw_off_screen, save_png
from stanchion_gui.scene.quantities import QUANTITIES, find_quantity
from stanchion_resources import gallery


def render(
    file: Path, case: str | None, show: str, output: Path, size: tuple[int, int], view: str | None
) -> int:
    if output.suffix.lower() != ".png":
        raise st.FileError(f"Cannot write {output}: images are PNG, so end the name in .png.")
    model = st.read(file)
    if case is None:
        case = next(model.snapshot.case_names(), None)
    elif case not in model.envelopes:
        model.snapshot.factors(case)
    display = _display(show, case)
    results = solved(model) if display.mode in RESULT_MODES else None
    subject = Subject(model.snapshot, mesh_model(model.snapshot), results)
    picture = Composer().picture(subject, display, PAPER)
    save_png(draw_off_screen(picture, size, view), output)
    print(f"Wrote {output}")
    return 0


def demonstrate(folder: Path) -> int:
    """The coupled wall, for a machine with no display."""
    print("There is no display, so the coupled wall is solved here instead of in the window.")
    model = gallery.build(DEMONSTRATION)
    results, composer = solved(model), Composer()
    print("\nAnalogue forces under wind", *analogue_table(results, results["wind"]), "", sep="\n")
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise st.FileError(f"Cannot create {folder}: {error.strerror}.") from error
    for show in ("deformed", "mosaic:Ny", "diagram:My", "diagram:N"):
        path = folder.resolve() / f"{DEMONSTRATION}-{show.replace(':', '-')}.png"
        picture = composer.picture(
            Subject(model.snapshot, results=results), _display(show, "wind"), PAPER
        )
        save_png(draw_off_screen(picture, (1200, 1600), None), path)
        print(f"Wrote {path}")
    return 0


def _display(show: str, case: str | None) -> Display:
    mode, _, name = show.partition(":")
    mode = mode.lower()
    if mode not in MODES or bool(name) != (mode in QUANTITIES):
        choices = [f"{each}:QUANTITY" if each in QUANTITIES else each for each in MODES]
        raise unknown_name("picture", show, choices)
    if mode == "mosaic":
        return Display(mode, case, mosaic=find_quantity(mode, name).name)
    if mode == "diagram":
        return Display(mode, case, diagram=find_quantity(mode, name).name)
    return Display(mode, case)
