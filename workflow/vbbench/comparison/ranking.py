"""Each method's mean scores, and paired differences between any two methods."""

from collections import defaultdict
from dataclasses import dataclass, field
from statistics import fmean

from vbbench.estimates import Mean
from vbbench.results import Rows, RunResults

# Those for which more is better come first. A fit that did not finish scores 0 on the first two.
ACCURACY, SELECTION, COSTS = ("ari", "nmi"), ("relevant", "irrelevant"), ("seconds", "peak_mb")
METRICS = (*ACCURACY, *SELECTION, *COSTS)

# Methods are ranked within the first two of these.
KINDS = CHOOSES, GIVEN, CONTROL = "Not given the true K", "Given the true K", "Control"
# A contender's name is also a column heading, which programs read, so these keep their wording.
IN_HEADINGS = {
    "null as in the code": "release's null",
    "null as in the equations": "printed null",
    "given the true K": "told the true K",
    "given K =": "told K =",
}


@dataclass
class Contender:
    """A method with one setting, and its rows of scores.tsv."""

    name: str
    method: str
    rows: Rows = field(default_factory=list)
    kind: str = CHOOSES

    @property
    def is_ranked(self) -> bool:
        return any(row["status"] == "ok" for row in self.rows)


@dataclass(frozen=True)
class Ranking:
    """The methods on real data, on a suite, or on other simulations: these are never averaged."""

    is_simulated: bool
    groups: dict[str, str]  # each data set's cohort
    contenders: list[Contender]
    suite: int | None = None  # its version
    name: str = ""  # of its files

    @property
    def title(self) -> str:
        if self.suite:
            return f"Simulation suite {self.suite}"
        return "Simulations" if self.is_simulated else "Real data"

    @property
    def unit(self) -> str:
        """The unit over which differences are paired and intervals are computed."""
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

    def mean(self, contender: Contender, metric: str) -> Mean | None:
        return Mean.of(list(self.values(contender, metric).values()))

    def ordered(self) -> list[Contender]:
        """By kind, and then the best first."""

        def place(contender: Contender) -> tuple[int, bool, float]:
            ari = self.mean(contender, "ari")
            return KINDS.index(contender.kind), not ari, -ari.mean if ari else 0

        return sorted(self.contenders, key=place)

    def difference(self, first: Contender, second: Contender, metric: str) -> Mean | None:
        """The first minus the second, over the units that both have."""
        ours, theirs = self.values(first, metric), self.values(second, metric)
        return Mean.of([ours[unit] - theirs[unit] for unit in ours if unit in theirs])

    def ari_on(self, contender: Contender, dataset: str) -> float | None:
        """None unless a fit finished."""
        fits = [fit for fit in contender.rows if fit["dataset"] == dataset]
        finished = any(fit["status"] == "ok" for fit in fits)
        return fmean(float(fit["ari"] or 0) for fit in fits) if finished else None


def rankings(results: RunResults) -> list[Ranking]:
    """One ranking for each kind of data, leaving out unavailable data sets."""
    parts = defaultdict(list)
    for name, about in results.outline.items():
        if not any(stored["reason"] for stored in results.store(name).datasets.values()):
            parts[about["simulated"], about["suite"] or 0].append(name)
    found = []
    for (is_simulated, suite), experiments in sorted(parts.items()):
        name = "simulations" if is_simulated else "real_data"
        if suite and sum(simulated for simulated, _ in parts) > 1:
            name = f"suite_{suite}"
        groups = {
            dataset: results.outline[experiment]["group"]
            for experiment in experiments
            for dataset in results.store(experiment).datasets
        }
        # An oracle that is known for only some of the designs would be averaged over those alone.
        contenders = [
            contender
            for contender in contenders_in(results, experiments)
            if contender.method != "oracle" or {r["dataset"] for r in contender.rows} == set(groups)
        ]
        found.append(Ranking(is_simulated, groups, contenders, suite or None, name))
    return found


def contenders_in(results: RunResults, experiments: list[str]) -> list[Contender]:
    found: dict[tuple[str, str], Contender] = {}
    for experiment in experiments:
        for cell, rows in results.cells(experiment).items():
            about = results.outline[experiment]["methods"].get(cell.method, {"control": True})
            kind = (
                CONTROL
                if about["control"]
                else GIVEN
                if cell.setting in about["given_k"]
                else CHOOSES
            )
            # Whichever grid its priors come from, it is the same contender.
            name = results.name(cell, without="grid")
            for phrase, heading in IN_HEADINGS.items():
                name = name.replace(phrase, heading)
            key = name, cell.method
            found.setdefault(key, Contender(*key, kind=kind)).rows.extend(rows)
    return list(found.values())
