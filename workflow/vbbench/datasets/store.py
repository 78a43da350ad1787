"""An experiment's data sets in one `.npz` file, which NumPy opens without pickle.

Members are `DATASET/COPY/FIELD.npy` and `manifest.json`. A simulation has a copy for each
replicate. A cohort that is the same in every replicate has one.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
from numpy.typing import NDArray

from vbbench.files import Json, atomic, from_json, to_json
from vbvarsel.arrays import Floats, Integers, Mask

Texts = NDArray[np.str_]
# What a method may be told, besides K: the layers' widths by name, the columns that hold codes
# for categories, and each sample's batch.
KNOWN = ("layers", "categorical", "batches")


@dataclass(frozen=True)
class Truth:
    """What only the scorer may see. Anything unknown is None."""

    labels: Texts | None = None  # "" where a sample has none
    relevant: Mask | None = None  # variables that should be kept
    irrelevant: Mask | None = None  # variables that should be dropped
    oracle: Integers | None = None  # the Bayes classifier's labels


@dataclass(frozen=True)
class Copy:
    X: Floats
    truth: Truth
    samples: Texts | None = None
    variables: Texts | None = None


@dataclass(frozen=True)
class Dataset:
    description: str
    copies: Iterable[Copy] = ()
    n_clusters: int | None = None  # for the methods that must be told
    reduced: bool = False  # max_samples cut it
    reason: str | None = None  # why it is unavailable
    known: Json = field(default_factory=dict)  # those of KNOWN that it has


def write_store(path: str | Path, datasets: Mapping[str, Dataset]) -> None:
    manifest: Json = {}
    with atomic(path) as partial, ZipFile(partial, "w") as archive:
        for name, dataset in datasets.items():
            entry = {key: value for key, value in vars(dataset).items() if key != "copies"}
            entry |= entry.pop("known") | {"copies": 0, "n": None, "p": None}
            for index, copy in enumerate(dataset.copies):
                entry |= {"copies": index + 1, "n": copy.X.shape[0], "p": copy.X.shape[1]}
                names = {"samples": copy.samples, "variables": copy.variables}
                for key, array in {"X": copy.X, **names, **vars(copy.truth)}.items():
                    if array is not None:
                        with archive.open(f"{name}/{index}/{key}.npy", "w", force_zip64=True) as f:
                            np.save(f, array, allow_pickle=False)
            manifest[name] = entry
        archive.writestr("manifest.json", to_json({"datasets": manifest}))


class Store:
    def __init__(self, path: str | Path) -> None:
        self.path = path
        with ZipFile(path) as archive:
            self.datasets: Json = from_json(archive.read("manifest.json"), path)["datasets"]

    def matrix(self, dataset: str, replicate: int) -> Floats:
        X: Floats = np.ascontiguousarray(self._read(dataset, replicate, "X")[0])
        X.flags.writeable = False
        return X

    def known(self, dataset: str) -> Json:
        return {key: value for key, value in self.datasets[dataset].items() if key in KNOWN}

    def truth(self, dataset: str, replicate: int) -> Truth:
        return Truth(*self._read(dataset, replicate, *(key.name for key in fields(Truth))))

    def samples(self, dataset: str, replicate: int) -> Texts | None:
        """The ids of a cohort's rows. A simulation has none."""
        ids: Texts | None = self._read(dataset, replicate, "samples")[0]
        return ids

    def _read(self, dataset: str, replicate: int, *keys: str) -> list[Any]:
        index = replicate if self.datasets[dataset]["copies"] > 1 else 0
        return [self._archive.get(f"{dataset}/{index}/{key}") for key in keys]

    @cached_property
    def _archive(self) -> Any:
        """Kept open: listing its thousands of members takes longer than a fit does."""
        return np.load(self.path)
