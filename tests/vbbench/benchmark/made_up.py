"""Made-up cohort files in a mirror, and the config that reads them."""

import hashlib

import numpy as np
import pandas as pd

from vbbench.datasets.sources import Sources, fetch
from vbbench.planning.config import load_config


def sources_in(mirror):
    """A config's `sources` for every file in the folder, by its stem."""
    return {
        file.stem: {
            "url": f"https://example.invalid/{file.name}",
            "checksum": f"sha256:{hashlib.sha256(file.read_bytes()).hexdigest()}",
        }
        for file in mirror.iterdir()
        if file.is_file()
    }


def fetched(folder, mirror, sources):
    config = {"mirror": str(mirror), "offline": True, "require_data": False}
    for name, source in sources.items():
        fetch(source, folder / f"{name}.json", config, 0)
    return Sources([folder / f"{name}.json" for name in sources])


def blobs(seed, n=48, p=30, K=3):
    rng = np.random.default_rng(seed)
    labels = np.arange(n) % K
    X = rng.standard_normal((n, p)) + 5 * (labels[:, None] == np.arange(p) % (K + 1))
    return pd.DataFrame(X).add_prefix("gene").assign(kind=[f"type {k}" for k in labels])


def small_benchmark(mirror, **benchmark):
    """Three readable sets in two cohorts, one that is missing and one that is no table."""
    mirror.mkdir()
    for seed, name in enumerate(["a1", "a2", "b"]):
        blobs(seed).to_csv(mirror / f"{name}.tsv", sep="\t", index=False)
    (mirror / "broken.rda").write_text("<html>Not found</html>")
    sources = sources_in(mirror)
    sources["absent"] = sources["b"] | {"url": "https://example.invalid/absent.tsv"}
    cohorts = {name: {"enabled": False} for name in load_config({})["cohorts"]}
    for name in sources:
        group = "a" if name in ("a1", "a2") else name
        cohorts[name] = {"group": group, "table": {"source": name}, "labels": {"column": "kind"}}
    return {
        "offline": True,
        "mirror": str(mirror),
        "sources": sources,
        "cohorts": cohorts,
        "benchmark": benchmark,
    }
