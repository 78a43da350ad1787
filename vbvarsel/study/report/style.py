"""How the figures look, and how they get into the page."""

import base64
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.figure import Figure

INK, MUTED, RULE = "#1c2430", "#5b6675", "#d5dae1"
# The Okabe-Ito colours, with Tol's indigo for their yellow, which fades on white.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#777777")
LIGHT_COLOURS = {"#E69F00", "#56B4E9", "#CC79A7"}
# Colour alone cannot tell thirty clusters apart, so shapes change too, and clusters are numbered.
SHAPES = {"o": "●", "^": "▲", "s": "■", "D": "◆", "v": "▼"}
SETTINGS = {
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
    "svg.fonttype": "none",  # the browser draws the text, so any script shows
    "svg.hashsalt": "vbvarsel",  # the same study gives the same page
}


def colour(cluster: int) -> str:
    return COLOURS[(cluster - 1) % len(COLOURS)]


def ink_on(cluster: int) -> str:
    return INK if colour(cluster) in LIGHT_COLOURS else "#ffffff"


def shape(cluster: int) -> str:
    return list(SHAPES)[(cluster - 1) // len(COLOURS) % len(SHAPES)]


def plot_label(name: str, limit: int = 26) -> str:
    name = re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", name)  # not allowed in XML
    return name if len(name) <= limit else f"{name[: limit - 8]}…{name[-7:]}"


@contextmanager
def report_style() -> Iterator[None]:
    with matplotlib.style.context(["default", SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def as_data_uri(figure: Figure) -> str:
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", dpi=200, metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
