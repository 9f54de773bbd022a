"""The size of an image, and its title block."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from PIL import Image, ImageDraw

import stanchion as st
from stanchion.model import values
from stanchion.model.snapshot import Snapshot
from stanchion_gui.scene.palette import palette
from stanchion_gui.scene.sprites import sized_font

PAPER = palette("light")
SCREEN_DPI = 96
BLOCK = 44  # pixels at that resolution, for the title block
_SIDES, _LEAST = (300, 8000), 240


class Entry(NamedTuple):
    """Of a title block, from `left` to `right` in pixels."""

    caption: str
    text: str
    left: float
    right: float


def title_block(snapshot: Snapshot, name: str) -> tuple[tuple[str, str], ...]:
    """`name` is the model's."""
    report = snapshot.report
    entries = {
        "Project": ", ".join(filter(None, (report.number, report.project))),
        "Client": report.client,
        "Model": name,
        "Engineer": report.engineer,
        "Date": date.today().isoformat(),
        "Program": f"Stanchion {st.__version__}",
    }
    return tuple((caption, text) for caption, text in entries.items() if text)


@dataclass(frozen=True)
class Page:
    """`size` is in pixels. Text is 9 points high at the `dpi`, which by default suits the size."""

    size: tuple[int, int] = (1600, 1200)
    dpi: float | None = None
    block: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        sides = values.numbers(self.size, "An image's size").ravel()
        if len(sides) != 2 or not ((sides >= _SIDES[0]) & (sides <= _SIDES[1])).all():
            raise st.ModelError("An image's width and height must be from 300 to 8000 pixels.")
        object.__setattr__(self, "size", (round(sides[0]), round(sides[1])))
        if self.dpi is not None:
            most = SCREEN_DPI * min(self.size) // _LEAST
            if not 72 <= values.number(self.dpi, "The resolution") <= most:
                raise st.ModelError(
                    f"At this size the resolution must be from 72 to {most} DPI, or the text would "
                    "not fit: give more pixels for more."
                )

    @property
    def scale(self) -> float:
        usual = max(1.0, min(max(self.size) / 1100, min(self.size) / _LEAST))
        return usual if self.dpi is None else self.dpi / SCREEN_DPI

    @property
    def view_size(self) -> tuple[float, float]:
        """Of the camera."""
        return self.size[0] / self.scale, self.size[1] / self.scale - BLOCK * bool(self.block)

    def entries(self) -> list[Entry]:
        """Each as wide as its text needs. Where the page is too narrow, the longest are cut."""
        font, width = sized_font(11), self.view_size[0] - 12
        texts = [text for _, text in self.block]

        def needs() -> list[float]:
            pairs = zip(self.block, texts, strict=True)
            return [max(font.getlength(c), font.getlength(t)) + 12 for (c, _), t in pairs]

        while sum(needs()) > width and len(longest := max(texts, key=len)) > 4:
            texts[texts.index(longest)] = longest[: -2 - len(longest) // 20] + "…"
        found, left = [], 6.0
        for (caption, _), text, need in zip(self.block, texts, needs(), strict=True):
            found.append(Entry(caption, text, left, left := left + need * width / sum(needs())))
        return found

    def finished(self, view: Image.Image) -> Image.Image:
        image = Image.new("RGB", self.size, PAPER["background"])
        image.paste(view)
        draw, scale, top = ImageDraw.Draw(image), self.scale, self.view_size[1]
        for caption, text, left, right in self.entries():
            box = [scale * each for each in (left, top + 2, right, top + BLOCK - 6)]
            draw.rectangle(box, outline=PAPER["outline"], width=max(1, round(scale * 0.7)))
            for words, size, role, down in ((caption, 9, "muted", 6), (text, 11, "text", 19)):
                place = scale * (left + 6), scale * (top + down)
                draw.text(place, words, PAPER[role], sized_font(round(size * scale)))
        return image
