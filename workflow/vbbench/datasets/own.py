"""Data sets from the user's own files: a simulation in Python, or the table of a study."""

import random
import traceback
from pathlib import Path
from typing import Any

import numpy as np

from vbbench.datasets.build import Request
from vbbench.datasets.recipes import in_random_units
from vbbench.datasets.store import Copy, Dataset, Truth
from vbbench.files import atomic
from vbbench.methods.contract import numbered
from vbbench.methods.from_file import load
from vbvarsel._helpers.arrays import Floats, Mask
from vbvarsel.study.inputs.prepare import prepare_study
from vbvarsel.study.options import StudyOptions


def build_own_design(request: Request) -> Dataset:
    """From a Python file that defines `simulate(seed, **settings)`."""
    settings = dict(request.entry["simulate"])
    file = settings.pop("file")
    given = [f"{key}={value!r}" for key, value in settings.items()]
    copies: list[Copy] = []
    shape: tuple[int, ...] = ()
    for seed in request.seeds:
        call = f"simulate({', '.join([str(seed), *given])})"
        result = call_design(file, call, seed, settings)
        try:
            X, labels, relevant = checked(result)
            if copies and X.shape != shape:
                raise ValueError(f"X of shape {X.shape}, but {shape} for the first replicate")
        except ValueError as error:
            raise ValueError(f"{file}: {call} returned {error}.") from None
        shape = X.shape
        rows = np.sort(np.random.default_rng(seed).permutation(len(X))[: request.max_samples])
        X = in_random_units(X, seed) if request.entry.get("random_units") else X
        irrelevant = None if relevant is None else ~relevant
        copies.append(Copy(X[rows], Truth(labels[rows], relevant, irrelevant)))
    counts = [len(set(np.asarray(copy.truth.labels).tolist())) for copy in copies]
    description = ", ".join([Path(file).name, *(f"{k} = {v}" for k, v in settings.items())])
    is_cut = len(copies[0].X) < shape[0]
    return Dataset(description, copies, max(counts), is_cut, known={"n_clusters_by_copy": counts})


def call_design(file: str, call: str, seed: int, settings: dict[str, Any]) -> Any:
    try:
        simulate = load(file, "simulate(seed, **settings)")
        # A design that ignores its seed should still give the same data again.
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
        return simulate(seed, **settings)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {f.lineno}" for f in frames if f.filename == str(Path(file).resolve())]
        cause = f"{type(error).__name__}: {error}"
        raise ValueError(f"{file}{''.join(lines[-1:])}: {call} failed with {cause}") from error


def checked(result: Any) -> tuple[Floats, Any, Mask | None]:
    """X, the labels as text, and the relevant variables. An error says what was returned."""
    if not isinstance(result, tuple | list) or len(result) not in (2, 3):
        what = f"{len(result)} values" if isinstance(result, tuple) else type(result).__name__
        raise ValueError(f"{what}, not (X, labels) or (X, labels, relevant)")
    try:
        X: Floats = np.ma.filled(np.ma.array(result[0], dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"an X that is not a matrix of numbers ({error})") from None
    if X.ndim != 2 or len(X) < 2 or not X.size:
        raise ValueError(f"X of shape {X.shape}, not samples x variables with 2 samples or more")
    if np.isinf(X).any():
        raise ValueError("infinite values in X")
    labels = np.asarray(result[1])
    if labels.shape != X.shape[:1]:
        raise ValueError(f"labels of shape {labels.shape}, not one for each of {len(X)} rows of X")
    numbered(labels.astype(str).tolist(), "labels with")
    if labels.dtype.kind == "f" and (labels != labels.round()).any():
        raise ValueError("labels that are fractions")
    relevant = None if len(result) == 2 or result[2] is None else as_mask(result[2], X.shape[1])
    return X, labels.astype(str), relevant


def as_mask(given: Any, p: int) -> Mask:
    values = np.asarray(sorted(given) if isinstance(given, set) else given)
    if values.shape == (p,) and np.isin(values, (0, 1)).all():
        return values.astype(bool)
    are_columns = values.ndim == 1 and values.dtype != bool and np.isin(values, range(p)).all()
    if are_columns and len(set(values.tolist())) == len(values):
        return np.isin(np.arange(p), values)
    raise ValueError(
        f"relevant variables that are neither True or False for each of the {p} columns of X, nor "
        f"distinct column numbers from 0 to {p - 1}"
    )


def build_study(request: Request) -> Dataset:
    """Read and preprocessed as `vbvarsel fit` does it."""
    file, *labels_file = request.files
    options = StudyOptions(**request.entry["options"] | {"labels": next(iter(labels_file), None)})
    study = prepare_study(file, options)
    data, n_clusters, truth = study.data, options.n_clusters, Truth()
    if study.labels is not None:
        n_clusters = n_clusters or study.labels.nunique()
        truth = Truth(study.labels.fillna("").to_numpy(dtype=str))
    names = data.index.to_numpy(dtype=str), data.columns.to_numpy(dtype=str)
    description = f"{request.name}, {data.shape[0]:,} x {data.shape[1]:,}"
    return Dataset(description, [Copy(data.to_numpy(dtype=float), truth, *names)], n_clusters)


def write_breast_cancer(path: Path) -> None:
    """The example study's table: Wolberg, Street and Mangasarian's 569 biopsies, with diagnoses."""
    from sklearn.datasets import load_breast_cancer  # slow to import

    bunch = load_breast_cancer(as_frame=True)
    table = bunch.data.rename(index="biopsy{:03d}".format)
    table.insert(0, "diagnosis", bunch.target_names[bunch.target])
    with atomic(path) as partial:
        table.to_csv(partial, index_label="sample")
