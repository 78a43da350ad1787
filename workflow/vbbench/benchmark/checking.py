"""Run one check on the stored data sets, and read its rows back."""

import traceback
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from vbbench.datasets.store import Store
from vbbench.files import Json, write_json
from vbbench.fitting import TimedOut, time_limit
from vbbench.planning.seeds import derive_seed


@dataclass(frozen=True)
class Check:
    """What the `measure` function of each check is given."""

    stores: Mapping[str, Store]  # by experiment
    repeats: int
    base_seed: int
    limit: float

    def seed(self, *identity: str | int) -> int:
        return derive_seed(self.base_seed, "check", *identity)

    def seeds(self, dataset: str) -> list[int]:
        return [self.seed(dataset, repeat) for repeat in range(self.repeats)]

    def each(
        self, experiment: str, rows: Callable[[Store, str], Iterator[Json]], *only: str
    ) -> Iterator[Json]:
        """The rows of each data set, or one that says why it has none."""
        store = self.stores.get(experiment)
        for dataset, entry in store.datasets.items() if store else ():
            if store and (dataset in only or not only):
                found = [{"reason": entry["reason"]}]
                if not entry["reason"]:
                    found = self.attempt(rows(store, dataset))
                print(dataset, *found, sep="\t", flush=True)
                yield from ({"dataset": dataset, "reason": None} | row for row in found)

    def attempt(self, rows: Iterator[Json]) -> list[Json]:
        try:
            with time_limit(self.limit):
                return list(rows)
        except TimedOut:
            return [{"reason": f"it passed the time limit of {self.limit:g} s"}]
        except Exception as error:
            traceback.print_exc()
            return [{"reason": f"it failed with {type(error).__name__}: {error}"}]


def run_check(job: Json, stores: Mapping[str, Store], path: str | Path) -> None:
    check = Check(stores, job["repeats"], job["seed"], job["time_limit"])
    rows = list(import_module(job["module"]).measure(check)) if job["enabled"] else []
    write_json(path, {"rows": rows})
