"""Rewrite the manual's screenshots and its table of verification cases."""

import sys
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QApplication

from stanchion.verification import CASES

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent / "tests"))

from driver import Driver  # noqa: E402
from virtual_display import ensure_display  # noqa: E402

INTRODUCTION = """\
# Verification

`stanchion verify` builds these models through the public API and prints this table. References are
closed forms, published values, or OpenSees where a case says so. Units are kN and m unless stated.

| Case | Quantity | Computed | Reference | Error | Tolerance |
|---|---|---|---|---|---|
"""


def verification() -> None:
    rows = []
    for case in CASES:
        computed = case.compute()
        numbers = f"{computed:.6g} | {case.reference:.6g} | {case.error(computed):+z.3%}"
        rows.append(
            f"| `{case.id}` | {case.description} | {numbers} | {100 * case.tolerance:g}% |\n"
        )
    (DOCS / "verification.md").write_text(INTRODUCTION + "".join(rows), "utf-8")


def capture(user: Driver, name: str) -> None:
    user.settle()
    user.window.grab().save(str(DOCS / "images" / f"{name}.png"))


def coupled_wall(user: Driver) -> None:
    user.window.files.open_example("coupled-wall")
    user.wait(lambda: user.workspace.document.results is not None)
    user.pick("analogues", "L3")
    user.view.steer(user.view.camera.fitted(user.model.coordinates().clip(None, 11.0)))
    capture(user, "window")


def first_wall(user: Driver) -> None:
    user.keys("Ctrl+N", "P")
    user.click((0, 0, 0))
    user.click((3, 0, 6))
    user.tool("support")
    user.box((0, 0, 0), (3, 0, 0))
    user.button("Assign")
    user.tool("load")
    user.click((0, 0, 6))
    user.type("force", 50)
    user.button("Add")
    user.box((0, 0, 0), (3, 0, 6))
    user.tool("analogue")
    user.solve()
    user.keys("F6", "F")
    user.pick("analogues", "A1")
    capture(user, "first-wall")


if __name__ == "__main__":
    verification()
    ensure_display()
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        driver = Driver(Path(folder))
        driver.window.resize(1440, 800)
        coupled_wall(driver)
        first_wall(driver)
        driver.close()
