"""Time `read_matrix` against `pandas.read_csv` on one generated 500 x 20,000 file."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from vbvarsel.io import read_matrix

SAMPLES, VARIABLES = 500, 20_000


def _write(path: Path, samples_in: str) -> None:
    values = np.random.default_rng(0).normal(8, 2, size=(SAMPLES, VARIABLES))
    rows, columns = [f"sample{i}" for i in range(SAMPLES)], [f"gene{j}" for j in range(VARIABLES)]
    if samples_in == "columns":
        values, rows, columns = values.T, columns, rows
    line = "%s" + ",%.5f" * len(columns) + "\n"
    with path.open("w") as file:
        file.write(",".join(["id", *columns]) + "\n")
        file.writelines(line % (name, *row) for name, row in zip(rows, values, strict=True))


def _seconds(read: Callable[[], object]) -> float:
    start = time.process_time()
    read()
    return time.process_time() - start


def measure(samples_in: str = "columns") -> tuple[float, float]:
    """CPU seconds of `read_matrix` and of `pandas.read_csv`, each the best of three.

    Genes in rows is the default: it is the commoner layout, and the one pandas reads faster.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix.csv")
        _write(path, samples_in)
        times = [
            (_seconds(lambda: read_matrix(path)), _seconds(lambda: pd.read_csv(path, index_col=0)))
            for _ in range(3)
        ]
    return min(ours for ours, _ in times), min(theirs for _, theirs in times)


if __name__ == "__main__":
    for layout in ("columns", "rows"):
        ours, theirs = measure(layout)
        print(
            f"samples in {layout}: {ours:.2f} s, pandas {theirs:.2f} s, ratio {ours / theirs:.2f}"
        )
