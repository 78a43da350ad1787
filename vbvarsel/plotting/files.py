"""Figures as files: at a journal's resolution, with editable text, and the same each time."""

import io
import logging
import os
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fontTools import subset
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text

from vbvarsel.plotting.theme import theme

DPI = 300
OPTIONS: dict[str, dict[str, Any]] = {
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
    "png": {"pil_kwargs": {"compress_level": 3}},
    "tiff": {"pil_kwargs": {"compression": "tiff_lzw"}},
    "eps": {},
}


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
    """Of figures in plain type that have been drawn once, and are of no use afterwards.

    Cutting a font down to the letters used takes most of a PDF's time, so it is done once for all.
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
