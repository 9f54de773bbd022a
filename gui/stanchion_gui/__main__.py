"""The `stanchion` command. Qt and VTK are loaded only by the commands that need them."""

import argparse
import gc
import io
import os
import re
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path

import stanchion as st
from stanchion.io.files import no_collection
from stanchion_gui.cli import commands
from stanchion_gui.preloading import start_reading
from stanchion_gui.scene.camera import VIEWS

_COMMANDS = ("example", "check", "find", "solve", "render", "verify", "demo")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a narrow code page must not stop a report
            stream.reconfigure(errors="backslashreplace")
    try:
        if not words or (len(words) == 1 and words[0] not in _COMMANDS and words[0][:1] != "-"):
            return _open_window(Path(words[0]) if words else None)
        options = vars(_parser().parse_args(words))
        return options.pop("run")(**options)
    except st.StanchionError as error:
        print(f"stanchion: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # as in `stanchion solve FILE | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stanchion",
        usage="stanchion [FILE]\n       stanchion COMMAND ...",
        description="Finite element analysis of buildings. Without a command, the window opens.",
    )
    parser.add_argument("--version", action="version", version=f"stanchion {st.__version__}")
    add = parser.add_subparsers(prog="stanchion", metavar="COMMAND", required=True).add_parser

    example = add("example", help="list the examples, or write one as a model file")
    example.add_argument("name", nargs="?", metavar="NAME")
    example.add_argument("-o", "--output", type=Path, metavar="FILE")
    example.set_defaults(run=commands.example)

    check = add("check", help="list duplicates, overlaps, near misses and other slips")
    check.add_argument("file", type=Path, metavar="FILE")
    check.set_defaults(run=commands.check)

    find = add("find", help="list the piers, lintels and cores, and add them as analogues")
    find.add_argument("file", type=Path, metavar="FILE")
    find.add_argument("-o", "--output", type=Path, metavar="FILE", help="write the model with them")
    find.add_argument("--legs", action="store_true", help="take cores leg by leg")
    find.add_argument("--by-storey", action="store_true", help="divide piers at the floors")
    find.set_defaults(run=commands.find)

    solve = add("solve", help="solve a model and print its results")
    solve.add_argument("file", type=Path, metavar="FILE")
    solve.set_defaults(run=commands.solve)

    render = add("render", help="solve a model and write a PNG image")
    render.add_argument("file", type=Path, metavar="FILE")
    render.add_argument("--case", metavar="NAME", help="a case or envelope (the first)")
    render.add_argument(
        "--show",
        default="deformed",
        help="model, quality, deformed, mosaic:QUANTITY or diagram:QUANTITY",
    )
    render.add_argument("-o", "--output", type=Path, metavar="OUT.png", required=True)
    render.add_argument("--size", type=_size, default=(1600, 1200), metavar="WxH", help="in pixels")
    render.add_argument("--view", choices=list(VIEWS), help="square on to a plane model, else 3d")
    render.set_defaults(run=_render)

    verify = add("verify", help="compare computed values with their references")
    verify.add_argument("prefix", nargs="?", default="", metavar="PREFIX", help="such as paper")
    verify.set_defaults(run=commands.verify)
    for command in (solve, verify):
        command.add_argument("--json", action="store_true", dest="as_json", help="print JSON")

    demo = add("demo", help="show the solved coupled wall, in the window or as images")
    demo.set_defaults(run=_demonstrate)
    return parser


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)[xX×](\d+)", text)
    if not match or not all(300 <= int(side) <= 8000 for side in match.groups()):
        raise argparse.ArgumentTypeError("give two sides from 300 to 8000, such as 1600x1200")
    return int(match[1]), int(match[2])


def _has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def _open_window(file: Path | None, example: str | None = None) -> int:
    if file is not None and not file.exists():
        raise st.FileError(f"'{file}' is neither a file nor a command: see stanchion --help.")
    if not _has_display():
        raise st.StanchionError(
            "There is no display to open the window on. `stanchion solve` and `stanchion render` "
            "need none: see stanchion --help."
        )
    read = start_reading(file)
    return load_window()(file, example, read)


def load_window() -> Callable[..., int]:
    with no_collection():
        # These come first, since PySide reads the source of every module that is loaded after it.
        for name in (
            "pyvista.plotting",
            "stanchion_gui.scene.image",
            "stanchion_gui.scene.display",
        ):
            import_module(name)
        from stanchion_gui.app.launch import launch

        gc.freeze()  # what was just loaded stays for good, so later collections need not visit it
    return launch


def _render(
    file: Path, case: str | None, show: str, output: Path, size: tuple[int, int], view: str | None
) -> int:
    from stanchion_gui.cli.rendering import render

    return render(file, case, show, output, size, view)


def _demonstrate() -> int:
    if _has_display():
        return _open_window(None, commands.DEMONSTRATION)
    from stanchion_gui.cli.rendering import demonstrate

    return demonstrate(Path("stanchion-output"))


if __name__ == "__main__":
    sys.exit(main())
