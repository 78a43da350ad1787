"""The name and colour of each cluster, and the colours of annotations."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import cycle, islice
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import Normalize, is_color_like, to_hex, to_rgb, to_rgba_array
from matplotlib.ticker import MaxNLocator

from vbvarsel._helpers.arrays import Floats
from vbvarsel._helpers.samples import aligned
from vbvarsel.plotting.theme import INK, LABEL_COLOURS, colour

Names = Mapping[int, str] | None
Colours = Mapping[Any, str] | None
MAX_CODES = 8  # numbers with more values than this are drawn on a scale
SCALES = ("Purples", "Greens", "Oranges")
UNKNOWN, OTHER = "#ffffff", "#e4e6ea"


def plot_label(name: object, limit: int = 26) -> str:
    text = re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", str(name))  # not allowed in XML
    return text if len(text) <= limit else f"{text[: limit - 8]}…{text[-7:]}"


def plot_labels(names: Iterable[object], limit: int = 26) -> list[str]:
    """As `plot_label`, but names that would look the same are shown from where they differ."""
    texts = [str(name) for name in names]
    alike = defaultdict(list)
    for text in dict.fromkeys(texts):
        alike[plot_label(text, limit)].append(text)
    labels = {group[0]: label for label, group in alike.items()}
    for group in (group for group in alike.values() if len(group) > 1):
        shared = os.path.commonprefix(group)  # noqa: RUF071 (these are no paths)
        start = len(re.sub(r"[^\W_]{1,12}$", "", shared))  # of the word in which they differ
        labels |= {text: plot_label(f"…{text[start:]}", limit) for text in group}
    shown = pd.Series([labels[text] for text in texts], dtype=object)
    repeats = shown.groupby(shown).cumcount()
    return [f"{label} ({n + 1})" if n else label for label, n in zip(shown, repeats, strict=True)]


def in_order(clusters: Iterable[int], first: Iterable[int]) -> list[int]:
    """The clusters, with those named `first` before the others."""
    clusters = list(clusters)
    return [k for k in dict.fromkeys([*first, *clusters]) if k in clusters]


def per_sample(annotations: Any, data: Any, name: str) -> Any:
    """In the order of `data`, by id where both have them."""
    if len(annotations := aligned(annotations, data, name)) != len(data):
        raise ValueError(f"The data have {len(data)} samples, and {name} has {len(annotations)}.")
    return annotations


@dataclass(frozen=True)
class Shading:
    """An annotation in colour: each sample's RGBA, its place in an order, and the legend."""

    colours: Floats
    order: Floats
    legend: list[tuple[str, str]]


class Palette:
    """The user's names and colours, and the theme's for the rest."""

    def __init__(self, names: Names = None, colours: Colours = None) -> None:
        self.names = dict(names or {})
        for key, shade in (colours or {}).items():
            if not is_color_like(shade):
                raise ValueError(
                    f"The colour {shade!r} of {key!r} is unknown. Write it as 'teal' or '#008080'."
                )
        self._given = {key: to_hex(shade) for key, shade in (colours or {}).items()}
        self._levels: dict[str, str] = {}  # so that "positive" looks the same in every bar
        self._scales = cycle(SCALES)

    def name(self, k: int) -> str:
        return plot_label(self.names.get(k, f"Cluster {k}"), 32)

    def colour(self, k: int) -> str:
        return self._given.get(k) or self._given.get(self.names.get(k)) or colour(k)

    def ink(self, k: int) -> str:
        """For text that stands on the cluster's colour."""
        return INK if np.dot(to_rgb(self.colour(k)), (0.299, 0.587, 0.114)) > 0.55 else "#ffffff"

    def legend(self, clusters: Any) -> list[tuple[str, str]]:
        """Empty without names, since the figures number the clusters."""
        numbers = np.unique(clusters).tolist() if self.names else []
        return [
            (f"{k}: {self.name(k)}" if k in self.names else str(k), self.colour(k)) for k in numbers
        ]

    def shade(self, values: "pd.Series[Any]") -> Shading:
        if pd.api.types.is_numeric_dtype(values) and values.nunique() > MAX_CODES:
            return self._on_scale(values.to_numpy(np.float64, na_value=np.nan))
        return self.by_level(values)

    def by_level(self, values: "pd.Series[Any]") -> Shading:
        """The commonest levels, in the order of an ordered category or else in their own."""
        counts = values.value_counts()
        common = counts.index[counts > 0][: len(LABEL_COLOURS)]
        try:
            common = common.sort_values()
        except TypeError:
            common = common.sort_values(key=lambda levels: levels.astype(str))
        texts = [f"{level:.10g}" if isinstance(level, float) else str(level) for level in common]
        legend = list(zip(plot_labels(texts, 36), self._of_levels(texts), strict=True))
        codes = common.get_indexer(pd.Index(values))
        known = values.notna().to_numpy()
        for rest, entry in ((known, ("(other)", OTHER)), (~known, ("(unknown)", UNKNOWN))):
            if (among := rest & (codes < 0)).any():
                codes[among] = len(legend)
                legend.append(entry)
        rgba = to_rgba_array([shade for _, shade in legend])
        return Shading(rgba[codes], codes.astype(np.float64), legend)

    def _of_levels(self, texts: list[str]) -> list[str]:
        shades = {text: self._levels.get(text) for text in texts}
        start = len(self._levels) % len(LABEL_COLOURS)
        in_turn = islice(cycle(LABEL_COLOURS), start, start + len(LABEL_COLOURS))
        free = iter([shade for shade in in_turn if shade not in shades.values()])
        self._levels.update({text: shades[text] or next(free) for text in texts})
        return [self._given.get(text, self._levels[text]) for text in texts]

    def _on_scale(self, values: Floats) -> Shading:
        values = np.where(np.isfinite(values), values, np.nan)
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        scale = colormaps[next(self._scales)].with_extremes(bad=UNKNOWN)
        place = Normalize(low - 0.15 * (high - low), high)  # the palest must not look unknown
        ticks = [t for t in MaxNLocator(5).tick_values(low, high) if low <= t <= high]
        legend = [(f"{tick:,.10g}", to_hex(scale(place(tick)))) for tick in ticks]
        if np.isnan(values).any():
            legend.append(("(unknown)", UNKNOWN))
        return Shading(np.asarray(scale(place(values))), values, legend)
