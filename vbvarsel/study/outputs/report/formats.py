"""How the report's templates write numbers and doubts."""

import re
from collections.abc import Callable

import pandas as pd
from markupsafe import Markup

from vbvarsel.analysis.stability import STABLE, UNSTABLE
from vbvarsel.io.errors import counted
from vbvarsel.p_values import p_equals


def _or_dash(write: Callable[[float], str]) -> Callable[..., str]:
    def formatted(value: float, unknown: str = "–") -> str:
        return unknown if pd.isna(value) else write(value).replace("-", "−")

    return formatted


def doubt(stability: float) -> Markup:
    if round(stability, 2) < UNSTABLE:
        return Markup('<span class="flag unstable">unstable</span>')
    return Markup('<span class="flag">doubtful</span>' if round(stability, 2) < STABLE else "")


def with_options(message: str) -> Markup:
    """A browser would break a line between an option's two hyphens."""
    parts = re.split(r"(?<= )(--[a-z-]+)", message)
    return Markup().join(
        Markup('<code class="tight">{}</code>').format(part) if i % 2 else part
        for i, part in enumerate(parts)
    )


FILTERS = {
    "with_options": with_options,
    "thousands": "{:,}".format,
    "share": _or_dash("{:.2f}".format),
    "percent": _or_dash("{:.0%}".format),
    "signed": _or_dash("{:+.1f}".format),
    "digits": _or_dash(lambda value: f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"),
    "small": _or_dash(lambda p: "< 0.0001" if p < 1e-4 else f"{p:.2g}"),
    "p_equals": p_equals,
    "counted": counted,
}
