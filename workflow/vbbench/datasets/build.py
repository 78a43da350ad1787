"""Build and store the data sets of one experiment."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from vbbench.datasets.sources import Sources, Unavailable
from vbbench.datasets.store import Dataset, write_store
from vbbench.files import Json
from vbbench.planning.seeds import derive_seed


@dataclass(frozen=True)
class Request:
    """What the `build` function of each kind of data set is given."""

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
        # Imported by name, so that a simulation neither waits for pandas nor reruns with it.
        builder = import_module(f"vbbench.datasets.{entry['kind']}")
        request = Request(name, entry, seeds, job["max_samples"], sources, files)
        try:
            datasets[name] = builder.build(request)
        except Unavailable as error:
            datasets[name] = Dataset(name, reason=str(error))
    write_store(path, datasets)
