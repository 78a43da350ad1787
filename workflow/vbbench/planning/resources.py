"""The memory and time that a fit job requests from a scheduler, from the size of its data."""

from contextlib import suppress
from functools import cache
from math import ceil, isqrt, prod
from pathlib import Path
from zipfile import BadZipFile

from vbbench.datasets.store import read_manifest
from vbbench.files import Json
from vbbench.planning.plan import Plan

SECONDS_PER_FIT = 5  # at 1,000 x 200, unless the method says otherwise
BYTES_PER_CELL = 200
# Of a method that holds matrices over all pairs of variables, and all pairs of samples.
BYTES_PER_PAIR = {"sparse_hclust": (56, 16)}
FILE_BYTES_PER_CELL = 6
COHORT_SHAPES = {"tcga_full": (348, 17_814), "tcpa": (5_157, 217)}
USUAL_SHAPE = (400, 750)
Shape = tuple[int, int]


@cache
def manifest_at(store: str, _modified: int) -> Json:
    """Cached, because Snakemake asks for every waiting job's resources whenever a job ends."""
    return read_manifest(store)


def shapes(plan: Plan, experiment: str, store: str | Path) -> dict[str, Shape]:
    """From the stored data. Snakemake asks again once they exist; a dry run shows a guess."""
    stored: Json = {}
    with suppress(OSError, BadZipFile, KeyError, ValueError):
        stored = manifest_at(str(store), Path(store).stat().st_mtime_ns)
    return {
        name: (stored[name]["n"] or 0, stored[name]["p"] or 0) if name in stored else guess(entry)
        for name, entry in plan.experiments[experiment]["datasets"].items()
    }


def guess(dataset: Json) -> Shape:
    if (scenario := dataset.get("simulate") or dataset.get("plant")) and "file" not in scenario:
        return scenario["n"], scenario.get("p", 200)
    if "file" in dataset and (file := Path(dataset["file"])).is_file():
        side = isqrt(file.stat().st_size // FILE_BYTES_PER_CELL)
        return side, side
    return COHORT_SHAPES.get(dataset.get("cohort", ""), USUAL_SHAPE)


def fit_memory(plan: Plan, experiment: str, method: str, store: str | Path) -> int:
    """Megabytes."""
    entry = plan.config["methods"][method]
    variables, samples = BYTES_PER_PAIR.get(entry.get("uses"), (0, 0))
    needed = max(
        BYTES_PER_CELL * n * p + variables * p**2 + samples * n**2
        for n, p in shapes(plan, experiment, store).values()
    )
    return int(entry.get("mem_mb", 1000 + needed // 10**6))


def fit_minutes(plan: Plan, experiment: str, method: str, store: str | Path) -> int:
    entry, total = plan.config["methods"][method], 0.0
    limit = plan.time_limit(experiment, method)
    for dataset, (n, p) in shapes(plan, experiment, store).items():
        seconds = entry.get("seconds_per_fit", SECONDS_PER_FIT) * max(n * p / 200_000, 0.1)
        for variant in plan.variants(experiment, method).values():
            fits = plan.count(experiment, dataset, method, variant["settings"])
            if grid := variant["grid"]:
                fits += prod(map(len, grid.values())) * variant["settings"].get("grid_starts", 1)
            total += fits * min(seconds, limit)
    return 5 + ceil(total / 60)
