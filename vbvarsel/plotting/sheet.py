"""A Figure that keeps its theme, laid out in inches from its top left corner.

Margins come from the widths of the labels. A layout engine would draw each figure twice more.
"""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from vbvarsel.plotting.theme import EDITABLE_TEXT, MUTED, SETTINGS, theme

COLUMN, PAGE = 3.5, 7.2  # inches: a journal's column, and its whole width
LINE, SWATCH, MARGIN = 0.145, 0.09, 0.06


def text_width(*texts: str) -> float:
    """That of the widest, in inches."""
    font = FontProperties()
    widths = (text_to_path.get_text_width_height_descent(t, font, False)[0] for t in texts if t)
    return max(widths, default=0) / 72


class Sheet(Figure):
    def __init__(self, width: float, height: float) -> None:
        super().__init__(figsize=(width, height))
        self.inches = Affine2D().scale(1 / width, -1 / height).translate(0, 1) + self.transFigure

    def panel(self, left: float, top: float, width: float, height: float) -> Axes:
        across, down = self.get_size_inches()
        return self.add_axes(
            (left / across, 1 - (top + height) / down, width / across, height / down)
        )

    def overlay(self) -> Axes:
        """Unseen axes over the whole sheet, in its inches."""
        width, height = self.get_size_inches()
        axes = self.panel(0, 0, width, height)
        axes.set(xlim=(0, width), ylim=(height, 0), autoscale_on=False)
        axes.set_axis_off()
        return axes

    def write(self, x: float, y: float, text: str, ha: str = "center", **style: Any) -> None:
        self.text(x, y, text, ha=ha, va="center_baseline", transform=self.inches, **style)

    def box(self, x: float, y: float, width: float, height: float, shade: str) -> None:
        edge = MUTED if shade == "#ffffff" else "none"
        self.add_artist(
            Rectangle((x, y), width, height, fc=shade, ec=edge, lw=0.4, transform=self.inches)
        )

    def draw(self, renderer: RendererBase) -> None:
        # Ticks are made, and fonts are found, only now. The kind of font is the file's own.
        with theme({key: matplotlib.rcParams[key] for key in EDITABLE_TEXT}):  # type: ignore[index]
            super().draw(renderer)

    def savefig(self, fname: Any, **options: Any) -> None:
        # PdfPages embeds its fonts when it closes, and of the kind that the settings then name.
        with matplotlib.rc_context({} if isinstance(fname, PdfPages) else SETTINGS):  # type: ignore[arg-type]
            super().savefig(fname, **options)

    def _repr_png_(self) -> bytes:
        """A notebook shows this even if pyplot was never imported."""
        self.savefig(png := io.BytesIO(), format="png", dpi=130)
        return png.getvalue()


def paint(axes: Axes, colours: Any, left: float, top: float, width: float, height: float) -> None:
    """Rows x columns x RGBA. Cells are repeated, since some PDF viewers blur a small image."""
    cells = (255 * np.asarray(colours)).round().astype(np.uint8)
    for axis, inches in enumerate((height, width)):
        cells = cells.repeat(max(1, int(50 * inches / cells.shape[axis])), axis)
    extent = (left, left + width, top + height, top)
    axes.imshow(cells, extent=extent, aspect="auto", interpolation="none")


class Legend:
    """Rows of coloured squares with their words, each row under a title and wrapped to `width`."""

    def __init__(self, rows: Mapping[str, Sequence[tuple[str, str]]], width: float) -> None:
        self._placed: list[tuple[float, float, str, str | None]] = []
        self.height = 0.0
        for title, entries in ((title, entries) for title, entries in rows.items() if entries):
            x = 0.0
            self._placed.append((-MARGIN, self.height, title, None))
            for text, shade in entries:
                room = 1.5 * SWATCH + text_width(text)
                if x and x + room > width:
                    x, self.height = 0, self.height + LINE
                self._placed.append((x, self.height, text, shade))
                x += room + 0.13
            self.height += LINE + 0.02

    def draw(self, sheet: Sheet, left: float, top: float) -> None:
        """The titles go to the left of `left`."""
        for x, y, text, shade in self._placed:
            x, y = left + x, top + y + LINE / 2
            if shade is None:
                sheet.write(x, y, text, "right")
            else:
                sheet.box(x, y - SWATCH / 2, SWATCH, SWATCH, shade)
                sheet.write(x + 1.5 * SWATCH, y, text, "left")


def single_panel(
    height: float, legend: Sequence[tuple[str, str]] = (), left: float = 0.5
) -> tuple[Sheet, Axes]:
    """One column wide, with room for the axes' labels, and any legend below them."""
    width, top, below = COLUMN - left - 0.12, 0.2, 0.4
    key = Legend({"": legend}, width)
    sheet = Sheet(COLUMN, top + height + below + key.height)
    key.draw(sheet, left, top + height + below)
    return sheet, sheet.panel(left, top, width, height)


def scale_bar(
    sheet: Sheet, colours: str, place: tuple[float, float], ticks: Mapping[float, str], title: str
) -> None:
    """On the sheet's `overlay`. `ticks` are by their place from 0 to 1."""
    (left, top), width = place, 1.0
    shades = matplotlib.colormaps[colours](np.linspace(0, 1, 128))[None]
    paint(sheet.axes[0], shades, left, top, width, SWATCH)
    for share, text in ticks.items():
        sheet.write(left + share * width, top + SWATCH + LINE / 2 + 0.01, text)
    sheet.write(left + width + 2 * MARGIN, top + SWATCH / 2, title, "left")
