"""How the figures of both reports look. theme.css is the style of their pages."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style

INK, MUTED, GRID = "#1c2430", "#5b6675", "#eceff3"
# The Okabe-Ito colours, with Tol's indigo for their yellow, which fades on white.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#777777")
ACCENT = COLOURS[5]
MISSING = "#b8bcc2"
# For annotations, which must not look like clusters: Tol's muted and light schemes.
LABEL_COLOURS = (
    *("#DDCC77", "#882255", "#44AA99", "#222222", "#AA4499", "#BBCC33", "#EE8866", "#117733"),
    *("#99DDFF", "#CC6677", "#999933", "#FFAABB", "#225555", "#AAAAAA", "#663333", "#CCDDAA"),
    *("#222255", "#EEDD88", "#77AADD", "#666633"),
)
# Colour alone cannot tell thirty clusters apart, so shapes change too, and clusters are numbered.
SHAPES = {"o": "●", "^": "▲", "s": "■", "D": "◆", "v": "▼"}
FONT_SIZE = 7  # points, which journals ask for at the printed size
EDITABLE_TEXT: dict[str, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.fonttype": "none"}
SETTINGS: dict[str, Any] = {
    "font.size": FONT_SIZE,
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "text.parse_math": False,  # a name may hold dollar signs
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    **{f"{axis}tick.color": MUTED for axis in "xy"},
    **{f"{axis}tick.labelcolor": INK for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    "legend.frameon": False,
    "svg.hashsalt": "vbvarsel",  # the same figure gives the same file
    **EDITABLE_TEXT,
}


def colour(cluster: int) -> str:
    return COLOURS[(cluster - 1) % len(COLOURS)]


def shape(cluster: int) -> str:
    return list(SHAPES)[(cluster - 1) // len(COLOURS) % len(SHAPES)]


def dashes(cluster: int) -> str:
    return ("-", "--", ":", "-.")[(cluster - 1) // len(COLOURS) % 4]


@contextmanager
def theme(overrides: Mapping[str, Any] | None = None) -> Iterator[None]:
    """The theme, as a context or a decorator. `overrides` are further matplotlib settings."""
    settings = {**SETTINGS, **(overrides or {})}
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `save_figure` says it once
        yield


def stylesheet() -> str:
    return Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
