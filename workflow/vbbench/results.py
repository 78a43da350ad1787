"""Read a run's scores, fits and data back, for the tables, figures and claims."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np

from vbbench import wording
from vbbench.claims.published import Cell, unpublished_settings
from vbbench.datasets.sources import Sources
from vbbench.datasets.store import Store, Truth
from vbbench.estimates import Estimate
from vbbench.files import Json, read_json, read_tsv
from vbbench.scoring import outcome
from vbvarsel._helpers.arrays import Floats, Integers, Mask

Rows = list[dict[str, str]]


class NotRun(Exception):
    """There is nothing to measure. The message says why."""


@dataclass(frozen=True)
class Replicate:
    replicate: int
    labels: Integers
    selected: Mask
    truth: Truth
    diagnostics: Json


class RunResults:
    """`outline` is `Plan.outline`: the experiments of this run, and their methods' labels."""

    def __init__(self, folder: str | Path, outline: Json, records: Sequence[str] = ()) -> None:
        self.folder, self.outline, self.sources = Path(folder), outline, Sources(records)
        self.cells = cache(self._cells)
        self.store = cache(self._store)
        self.truth = cache(self._truth)
        self.runs = cache(self._runs)
        self.fits = cache(self._fits)
        # Most claims are measured on the same fits under both nulls, and in several notes.
        self.measured: dict[str, Floats] = {}
        self.estimates: dict[str, Estimate | None] = {}

    def _cells(self, experiment: str) -> dict[Cell, Rows]:
        cells = defaultdict(list)
        if experiment in self.outline:
            for row in read_tsv(self.folder / "scores" / f"{experiment}.tsv"):
                cells[Cell(*(row[key] for key in Cell._fields))].append(row)
        return dict(cells)

    def _store(self, experiment: str) -> Store:
        return Store(self.folder / "data" / f"{experiment}.npz")

    def _runs(self, experiment: str, method: str) -> dict[tuple[str, str], Json]:
        runs = read_json(self.folder / "fits" / experiment / f"{method}.json")["runs"]
        return {(run["dataset"], run["setting"]): run for run in runs}

    def _truth(self, experiment: str, dataset: str, copy: int) -> Truth:
        return self.store(experiment).truth(dataset, copy)

    def dataset(self, cell: Cell) -> Json:
        entry: Json = self.store(cell.experiment).datasets[cell.dataset]
        return entry

    def label(self, cell: Cell) -> str:
        methods = self.outline.get(cell.experiment, {}).get("methods", {})
        default = "Oracle" if cell.method == "oracle" else cell.method
        return str(methods.get(cell.method, {}).get("label", default))

    def marked_label(self, cell: Cell) -> str:
        method = self.outline[cell.experiment]["methods"].get(cell.method, {})
        return self.label(cell) + " (re-implemented)" * bool(method.get("reimplemented"))

    def name(self, cell: Cell, without: str = "") -> str:
        """The method with its settings, except the one named in `without`."""
        options = {key: value for key, value in cell.options().items() if key != without}
        return ", ".join(filter(None, [self.marked_label(cell), wording.settings(options)]))

    def all_cells(self) -> list[Cell]:
        return [cell for experiment in self.outline for cell in self.cells(experiment)]

    def has_finished(self, cell: Cell) -> bool:
        """Whether any replicate did."""
        return any(row["status"] == "ok" for row in self.cells(cell.experiment).get(cell, []))

    def rows(self, cell: Cell) -> Rows:
        """Raises NotRun unless some replicate finished."""
        rows: Rows = self.cells(cell.experiment).get(cell, [])
        if not self.has_finished(cell):
            raise NotRun(rows[0]["reason"] if rows else "It is switched off in this config.")
        return rows

    def values(self, cell: Cell, metric: str) -> Floats:
        """One per replicate, NaN where there is none."""
        if metric == "n_dropped":
            return self.values(cell, "p") - self.values(cell, "n_selected")
        return np.array([float(row[metric] or "nan") for row in self.rows(cell)])

    def run(self, cell: Cell) -> Json:
        self.rows(cell)
        run: Json = self.runs(cell.experiment, cell.method)[cell.dataset, cell.setting]
        return run

    def finished_fits(self, experiment: str) -> Iterator[tuple[Cell, Replicate]]:
        for cell in self.cells(experiment):
            if cell.method != "oracle" and self.has_finished(cell):
                yield from ((cell, fit) for fit in self.fits(cell))

    def departure(self, cell: Cell) -> str:
        """How these fits differ from the paper's experiment, or "" if they do not."""
        data: str = (
            self.outline.get(cell.experiment, {}).get("departures", {}).get(cell.dataset, "")
        )
        if not data and cell.method == "vbvarsel":
            with suppress(NotRun):
                return unpublished_settings(cell, self.run(cell)["settings"])
        return data

    def _fits(self, cell: Cell) -> list[Replicate]:
        records = self.run(cell)["fits"]
        p, copies = (self.dataset(cell)[key] for key in ("p", "copies"))
        truth = partial(self.truth, cell.experiment, cell.dataset)
        return [
            Replicate(i, *outcome(record, p), truth(i % copies), record["diagnostics"])
            for i, record in enumerate(records)
            if record["status"] == "ok"
        ]


def trouble(rows: Rows) -> str:
    """The reasons why some of these fits did not finish, or "" if all did."""
    counts = Counter((row["status"], row["reason"]) for row in rows if row["status"] != "ok")
    return "; ".join(f"{n} of {len(rows)} {status}: {why}" for (status, why), n in counts.items())
