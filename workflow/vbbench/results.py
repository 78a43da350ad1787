"""Read a run's scores, fits and data back, for the tables, figures and claims."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from vbbench.claims.published import Cell
from vbbench.datasets.sources import Sources
from vbbench.datasets.store import Store, Truth
from vbbench.files import Json, read_json
from vbbench.scoring import outcome
from vbbench.tsv import read_tsv
from vbvarsel.arrays import Floats, Integers, Mask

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
        self.runs = cache(self._runs)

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

    def dataset(self, cell: Cell) -> Json:
        entry: Json = self.store(cell.experiment).datasets[cell.dataset]
        return entry

    def label(self, cell: Cell) -> str:
        methods = self.outline.get(cell.experiment, {}).get("methods", {})
        default = "Oracle" if cell.method == "oracle" else cell.method
        return str(methods.get(cell.method, {}).get("label", default))

    def rows(self, cell: Cell) -> Rows:
        """Raises NotRun unless some replicate finished."""
        rows: Rows = self.cells(cell.experiment).get(cell, [])
        if not any(row["status"] == "ok" for row in rows):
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

    def fits(self, cell: Cell) -> list[Replicate]:
        records = self.run(cell)["fits"]
        store, p = self.store(cell.experiment), self.dataset(cell)["p"]
        return [
            Replicate(i, *outcome(record, p), store.truth(cell.dataset, i), record["diagnostics"])
            for i, record in enumerate(records)
            if record["status"] == "ok"
        ]


def trouble(rows: Rows) -> str:
    """What went wrong among these fits, or nothing."""
    counts = Counter((row["status"], row["reason"]) for row in rows if row["status"] != "ok")
    return "; ".join(f"{n} of {len(rows)} {status}: {why}" for (status, why), n in counts.items())
