"""How the figures of both reports look. theme.css is the style of their pages."""

import base64
import io
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

INK, MUTED, RULE, GRID = "#1c2430", "#5b6675", "#d5dae1", "#eceff3"
# The Okabe-Ito colours, with Tol's indigo for their yellow, which fades on white.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#777777")
ACCENT = COLOURS[5]
MISSING = "#b8bcc2"
# For known labels, which must not look like clusters: Tol's muted and light schemes.
LABEL_COLOURS = (
    *("#DDCC77", "#882255", "#44AA99", "#222222", "#AA4499", "#BBCC33", "#EE8866", "#117733"),
    *("#99DDFF", "#CC6677", "#999933", "#FFAABB", "#225555", "#AAAAAA", "#663333", "#CCDDAA"),
    *("#222255", "#EEDD88", "#77AADD", "#666633"),
)
LIGHT_COLOURS = {"#E69F00", "#56B4E9", "#CC79A7"}
# Colour alone cannot tell thirty clusters apart, so shapes change too, and clusters are numbered.
SHAPES = {"o": "●", "^": "▲", "s": "■", "D": "◆", "v": "▼"}
SETTINGS: dict[str, Any] = {
    "font.size": 10,
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "text.parse_math": False,  # a name may hold dollar signs
    "text.color": INK,
    "axes.labelcolor": MUTED,
    "axes.edgecolor": RULE,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",  # the browser draws the text, so any script shows
    "svg.hashsalt": "vbvarsel",  # the same study gives the same page
}


def colour(cluster: int) -> str:
    return COLOURS[(cluster - 1) % len(COLOURS)]


def ink_on(cluster: int) -> str:
    return INK if colour(cluster) in LIGHT_COLOURS else "#ffffff"


def shape(cluster: int) -> str:
    return list(SHAPES)[(cluster - 1) // len(COLOURS) % len(SHAPES)]


def dashes(cluster: int) -> str:
    return ("-", "--", ":", "-.")[(cluster - 1) // len(COLOURS) % 4]


def number_on(axes: Axes, x: float, y: float, cluster: int) -> None:
    """The cluster's number, to stand on a patch of its colour."""
    ink = ink_on(cluster)
    axes.text(
        x, y, str(cluster), color=ink, size=8, weight="bold", ha="center", va="center_baseline"
    )


def plot_label(name: str, limit: int = 26) -> str:
    name = re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", name)  # not allowed in XML
    return name if len(name) <= limit else f"{name[: limit - 8]}…{name[-7:]}"


@contextmanager
def theme(overrides: Mapping[str, Any] | None = None) -> Iterator[None]:
    """The theme, as a context or a decorator. `overrides` are further matplotlib settings."""
    settings = {**SETTINGS, **(overrides or {})}
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def stylesheet() -> str:
    return Path(__file__).with_suffix(".css").read_text(encoding="utf-8")


@theme()
def as_data_uri(figure: Figure) -> str:
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", dpi=200, metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
