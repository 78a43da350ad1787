"""Build and store the data sets of one experiment."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name

from vbbench.datasets.recipes import derive_seed
from vbbench.datasets.sources import Sources, Unavailable
from vbbench.datasets.store import Dataset, write_store
from vbbench.files import Json

# By kind of data set. Imported by name, so that a simulation neither loads pandas nor reruns when
# a reader changes.
BUILDERS = {
    "simulated": "vbbench.datasets.simulated:build_simulated",
    "random_units": "vbbench.datasets.simulated:build_random_units",
    "blocks": "vbbench.datasets.simulated:build_blocks",
    "real": "vbbench.datasets.real:build_real",
    "planted": "vbbench.datasets.real:build_planted",
    "changed": "vbbench.datasets.real:build_changed",
    "own_design": "vbbench.datasets.own:build_own_design",
    "study": "vbbench.datasets.own:build_study",
}


@dataclass(frozen=True)
class Request:
    """What each of the `BUILDERS` is given."""

    name: str
    entry: Json
    seeds: list[int]  # one per replicate
    max_samples: int | None
    sources: Sources
    files: Sequence[str] = ()  # a study's table, then perhaps its labels


def build_experiment(job: Json, sources: Sources, files: Sequence[str], path: str | Path) -> None:
    datasets = {}
    for name, entry in job["datasets"].items():
        family = entry.get("varied_from", name)  # whose members share their random numbers
        seeds = [derive_seed(job["seed"], "data", family, i) for i in range(entry["replicates"])]
        request = Request(name, entry, seeds, job["max_samples"], sources, files)
        try:
            datasets[name] = resolve_name(BUILDERS[entry["kind"]])(request)
        except Unavailable as error:
            datasets[name] = Dataset(name, reason=str(error))
    write_store(path, datasets)
