"""Each method's mean scores, and paired differences between any two methods."""

from collections import defaultdict
from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from vbbench import wording
from vbbench.claims.published import Cell
from vbbench.results import Rows, RunResults

# Those for which more is better come first. A fit that did not finish scores 0 on the first two.
ACCURACY, SELECTION, COSTS = ("ari", "nmi"), ("relevant", "irrelevant"), ("seconds", "peak_mb")
METRICS = (*ACCURACY, *SELECTION, *COSTS)


class Difference(NamedTuple):
    mean: float
    interval: tuple[float, float] | None  # 95%
    pairs: int


@dataclass
class Contender:
    """A method with one setting, and its rows of scores.tsv."""

    name: str
    method: str
    rows: Rows = field(default_factory=list)

    @property
    def is_ranked(self) -> bool:
        return any(row["status"] == "ok" for row in self.rows)


@dataclass(frozen=True)
class Ranking:
    """The methods on the simulations, or on the real data: the two are never averaged."""

    is_simulated: bool
    groups: dict[str, str]  # each data set's cohort
    contenders: list[Contender]

    @property
    def unit(self) -> str:
        """What varies between the pairs of an interval."""
        if self.is_simulated:
            return "replicates"
        return "cohorts" if len(set(self.groups.values())) > 1 else "seeds"

    def values(self, contender: Contender, metric: str) -> dict[str, float]:
        """The mean in each unit."""
        units = defaultdict(list)
        for row in contender.rows:
            unit = self.groups[row["dataset"]] if self.unit == "cohorts" else row["replicate"]
            if row["status"] != "ok" and metric in ACCURACY:
                units[unit].append(0.0)
            elif row.get(metric):
                units[unit].append(float(row[metric]))
        return {unit: fmean(values) for unit, values in units.items() if contender.is_ranked}

    def mean(self, contender: Contender, metric: str) -> float | None:
        values = self.values(contender, metric).values()
        return fmean(values) if values else None

    def ordered(self) -> list[Contender]:
        return sorted(self.contenders, key=lambda c: (not c.is_ranked, -(self.mean(c, "ari") or 0)))

    def difference(self, first: Contender, second: Contender, metric: str) -> Difference | None:
        """The first less the second, with Student's t interval over the units that both have."""
        ours, theirs = self.values(first, metric), self.values(second, metric)
        gaps = np.array([ours[unit] - theirs[unit] for unit in ours if unit in theirs])
        if (n := len(gaps)) < 2:
            return Difference(float(gaps[0]), None, n) if n else None
        mean, margin = float(gaps.mean()), float(stdtrit(n - 1, 0.975) * gaps.std(ddof=1) / n**0.5)
        return Difference(mean, (mean - margin, mean + margin), n)


def name_of(results: RunResults, cell: Cell) -> str:
    """The method with its settings, whichever grid its priors come from."""
    options = {key: value for key, value in cell.options().items() if key != "grid"}
    method = results.outline[cell.experiment]["methods"][cell.method]
    label = method["label"] + " (re-implemented)" * method["reimplemented"]
    return ", ".join(filter(None, [label, wording.settings(options)]))


def rankings(results: RunResults) -> list[Ranking]:
    """Of the data sets that could be had."""
    found = []
    for is_simulated in (False, True):
        groups, contenders = {}, dict[tuple[str, str], Contender]()
        for name, about in results.outline.items():
            if about["simulated"] != is_simulated or results.store(name).datasets[name]["reason"]:
                continue
            groups[name] = about["group"]
            for cell, rows in results.cells(name).items():
                if cell.method != "oracle":
                    key = name_of(results, cell), cell.method
                    contenders.setdefault(key, Contender(*key)).rows.extend(rows)
        if groups:
            found.append(Ranking(is_simulated, groups, list(contenders.values())))
    return found
