"""A Figure that keeps its theme and is laid out in inches, and saving it as a file.

Margins come from the widths of the labels. A layout engine would draw each figure twice more.
"""

import io
import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib
import numpy as np
from fontTools import subset
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from vbvarsel.plotting.theme import EDITABLE_TEXT, MUTED, SETTINGS, theme

COLUMN, PAGE = 3.5, 7.2  # inches: a journal's column, and its whole width
LINE, SWATCH, MARGIN = 0.145, 0.09, 0.06
DPI = 300
OPTIONS: dict[str, dict[str, Any]] = {
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
    "png": {"pil_kwargs": {"compress_level": 3}},
    "tiff": {"pil_kwargs": {"compression": "tiff_lzw"}},
    "eps": {},
}


def text_width(*texts: str) -> float:
    """The width of the widest text, in inches."""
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
        """Invisible axes over the whole sheet, in its inches."""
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
    """Draw a colour bar on the sheet's `overlay`. `ticks` maps positions from 0 to 1 to labels."""
    (left, top), width = place, 1.0
    shades = matplotlib.colormaps[colours](np.linspace(0, 1, 128))[None]
    paint(sheet.axes[0], shades, left, top, width, SWATCH)
    for share, text in ticks.items():
        sheet.write(left + share * width, top + SWATCH + LINE / 2 + 0.01, text)
    sheet.write(left + width + 2 * MARGIN, top + SWATCH / 2, title, "left")


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write a figure for a manuscript: images at 300 dpi, and text that stays editable.

    Parameters
    ----------
    figure
        From any function here, or one of your own.
    path
        Ends in `.pdf`, `.png`, `.svg`, `.tiff` or `.eps`. A file that exists is replaced.

    Examples
    --------
    >>> from vbvarsel.plotting import plot_variable
    >>> save_figure(plot_variable([1.0, 1.4, 3.2, 2.9], [1, 1, 2, 2]), "gene.pdf")
    """
    kind = Path(path).suffix[1:].lower()
    if (kind := "tiff" if kind == "tif" else kind) not in OPTIONS:
        raise ValueError(f"{path}: a figure's name must end in .{', .'.join(OPTIONS)}.")
    Path(path).write_bytes(as_bytes(figure, kind))
    if kind != "svg" and (letters := undrawable(figure)):
        warn_of_boxes(Path(path).name, letters)


@theme()
def as_bytes(figure: Figure, kind: str) -> bytes:
    figure.savefig(file := io.BytesIO(), format=kind, dpi=DPI, **OPTIONS[kind])
    return file.getvalue()


@theme()
def as_pdfs(figures: Mapping[str, Figure]) -> dict[str, bytes]:
    """The figures as PDF. They must have been drawn once, and cannot be used afterwards.

    All their text must be in the regular font. Cutting that font down to the letters used takes
    most of a PDF's time, so it is done once for all.
    """
    texts = [text for figure in figures.values() for text in figure.findobj(Text)]
    whole = findfont(FontProperties())
    options = subset.Options(font_number=getattr(whole, "face_index", 0), legacy_kern=True)
    options.drop_tables += ["FFTM", "GPOS", "GSUB", "MATH"]
    options.passthrough_tables = True
    with (
        subset.load_font(whole, options) as font,
        TemporaryDirectory(ignore_cleanup_errors=True) as folder,
    ):
        cutter = subset.Subsetter(options)
        # Matplotlib measures a line by "lp".
        cutter.populate(text="".join(["lp", *(text.get_text() for text in texts)]))
        cutter.subset(font)
        subset.save_font(font, small := Path(folder, "font.ttf"), options)
        for text in texts:
            text.get_fontproperties().set_file(small)
        return {name: as_bytes(figure, "pdf") for name, figure in figures.items()}


@theme()
def undrawable(figure: Figure) -> str:
    """The letters that the font lacks. Only in SVG does the viewer find another font for them."""
    letters = {letter for text in figure.findobj(Text) for letter in text.get_text()}
    font = get_font(findfont(FontProperties()))
    return "".join(sorted(c for c in letters - {"\n"} if not font.get_char_index(ord(c))))


def warn_of_boxes(name: str, letters: str) -> None:
    logging.getLogger("vbvarsel").warning(
        f"The font lacks {letters[:20]}, so there are boxes in {name}. The report shows these "
        "letters, and so does a figure saved from Python as SVG."
    )
