"""An experiment's data sets in one `.npz` file, which NumPy opens without pickle.

Members are `DATASET/COPY/FIELD.npy` and `manifest.json`. A simulation has a copy for each
replicate. A cohort that is the same in every replicate has one. Since version 2, a data set with a
`recipe` has no member X: it is made again from its seed, and from members under `_matrices/`.
"""

import hashlib
import weakref
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from numpy.typing import NDArray

from vbbench.datasets.recipes import MAKERS, Recipe, signature
from vbbench.files import Json, atomic, from_json, to_json
from vbvarsel._helpers.arrays import Floats, Integers, Mask, with_plain_nans

VERSION = 2
Texts = NDArray[np.str_]
# What a method may be given besides K: the layers' widths by name, the columns that hold codes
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
    n_clusters: int | None = None  # for the methods that must be given K
    reduced: bool = False  # max_samples cut it
    reason: str | None = None  # why it is unavailable
    known: Json = field(default_factory=dict)  # those of KNOWN that it has
    recipe: Recipe | None = None  # how to make each copy's X again


def write_store(path: str | Path, datasets: Mapping[str, Dataset]) -> None:
    manifest: Json = {}
    with atomic(path) as partial, ZipFile(partial, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, dataset in datasets.items():
            entry = {key: value for key, value in vars(dataset).items() if key != "copies"}
            entry |= entry.pop("known") | {"copies": 0, "n": None, "p": None}
            if recipe := dataset.recipe:
                members = {key: save_once(archive, X) for key, X in recipe.matrices.items()}
                entry["recipe"] = vars(recipe) | {"matrices": members, "signatures": []}
            for index, copy in enumerate(dataset.copies):
                entry |= {"copies": index + 1, "n": copy.X.shape[0], "p": copy.X.shape[1]}
                arrays = {"samples": copy.samples, "variables": copy.variables, **vars(copy.truth)}
                if recipe:
                    entry["recipe"]["signatures"].append(signature(copy.X))
                else:
                    arrays["X"] = copy.X
                for key, array in arrays.items():
                    if array is not None:
                        save(archive, f"{name}/{index}/{key}", array)
            manifest[name] = entry
        archive.writestr("manifest.json", to_json({"datasets": manifest}, VERSION))


def save(archive: ZipFile, member: str, array: NDArray[Any]) -> None:
    with archive.open(f"{member}.npy", "w", force_zip64=True) as file:
        np.save(file, array, allow_pickle=False)


def save_once(archive: ZipFile, X: Floats) -> str:
    """The member that holds X, which data sets made from the same matrix share."""
    member = f"_matrices/{len(X)}-{hashlib.sha256(X.tobytes()).hexdigest()[:16]}"
    if f"{member}.npy" not in archive.namelist():
        save(archive, member, X)
    return member


def read_manifest(path: str | Path) -> Json:
    with ZipFile(path) as archive:
        datasets: Json = from_json(archive.read("manifest.json"), path, VERSION)["datasets"]
    return datasets


class Store:
    def __init__(self, path: str | Path) -> None:
        self.path, self.datasets = path, read_manifest(path)
        self._matrices: dict[str, Floats] = {}

    def matrix(self, dataset: str, replicate: int) -> Floats:
        made = self.datasets[dataset].get("recipe")
        X = self._remake(dataset, replicate) if made else self._read(dataset, replicate, "X")[0]
        matrix: Floats = with_plain_nans(np.ascontiguousarray(X))
        matrix.flags.writeable = False
        return matrix

    def _remake(self, dataset: str, replicate: int) -> Floats:
        recipe, index = self.datasets[dataset]["recipe"], self._copy(dataset, replicate)
        for member in set(recipe["matrices"].values()) - set(self._matrices):
            self._matrices[member] = self._archive[member]
        matrices = {key: self._matrices[member] for key, member in recipe["matrices"].items()}
        X = MAKERS[recipe["maker"]](recipe["seeds"][index], **recipe["arguments"], **matrices)
        if not np.isclose(signature(X), recipe["signatures"][index], rtol=1e-6, atol=1e-6):
            raise ValueError(
                f"The seed of {dataset} no longer gives the data that {self.path} describes, "
                "most likely because this NumPy draws other numbers than the one that wrote it. "
                "Use that version, or delete the file to make the data and their fits again."
            )
        return X

    def _copy(self, dataset: str, replicate: int) -> int:
        return replicate if self.datasets[dataset]["copies"] > 1 else 0

    def known(self, dataset: str) -> Json:
        return {key: value for key, value in self.datasets[dataset].items() if key in KNOWN}

    def truth(self, dataset: str, replicate: int) -> Truth:
        return Truth(*self._read(dataset, replicate, *(key.name for key in fields(Truth))))

    def samples(self, dataset: str, replicate: int) -> Texts | None:
        """The ids of a cohort's rows. A simulation has none."""
        ids: Texts | None = self._read(dataset, replicate, "samples")[0]
        return ids

    def _read(self, dataset: str, replicate: int, *keys: str) -> list[Any]:
        index = self._copy(dataset, replicate)
        return [self._archive.get(f"{dataset}/{index}/{key}") for key in keys]

    @cached_property
    def _archive(self) -> Any:
        """Kept open: listing its thousands of members takes longer than a fit does."""
        archive = np.load(self.path)
        weakref.finalize(self, archive.close)
        return archive
