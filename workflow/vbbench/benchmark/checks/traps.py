"""Repeated patients, confounded batches and composition, on the backgrounds of real sets."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.random import Generator

from vbbench.benchmark.checking import Check
from vbbench.datasets.known_truth import GAPLESS, N_SAMPLES, Background, backgrounds, planted
from vbbench.datasets.store import Store
from vbbench.datasets.traps import GROUP_SIZES, composition, confounded, measured_twice
from vbbench.files import Json
from vbbench.methods.auto import has_gap
from vbbench.scoring import adjusted_rand
from vbvarsel import AutoVBVarSel
from vbvarsel.analysis import assess_replication, find_centroids
from vbvarsel.study.inputs.transforms import FOR_COUNTS, learn_transformation
from vbvarsel.study.journal import Journal

# The subtype's share of the cohort, and the batch's share of the other samples.
DESIGNS = {"half": (1 / 2, 0.15), "fifth": (1 / 5, 0.5)}


def measure(check: Check) -> Iterator[Json]:
    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X, classes = store.matrix(dataset, 0), store.truth(dataset, 0).labels
        for base, rng in backgrounds(X, classes, check.seeds(dataset)):
            yield (
                patients(base, rng)
                | batches(base, rng)
                | counts(base, rng)
                | small_groups(base, rng)
            )

    return check.each("development", rows)


def patients(base: Background, rng: Generator) -> Json:
    model = AutoVBVarSel(n_rotations=0)
    X, who = measured_twice(GAPLESS["Gaussian"](base, rng), base, rng)
    row: Json = {"gap as samples": has_gap(model.fit(X))}
    row["gap as patients"] = has_gap(model.fit(X, patients=who))
    centroids = find_centroids(X, model.labels_)
    X, who = measured_twice(GAPLESS["Gaussian"](base, rng), base, rng)
    tested = assess_replication(centroids, X, patients=who).iloc[-1]
    row |= {"in-group p": float(tested["p_value"]), "next gap p": float(tested["gap_p_value"])}
    X, labels = planted(base, rng, shares=(0.5,), shift=5)
    X, who = measured_twice(X, base, rng)
    found = model.fit_predict(X, patients=who)
    return row | {"ari as patients": adjusted_rand(labels[who], found)}


def batches(base: Background, rng: Generator) -> Json:
    model, row = AutoVBVarSel(n_rotations=0), Json()
    for name, (share, of_others) in DESIGNS.items():
        X, labels, batch = confounded(base, rng, share=share, of_subtype=0.85, of_others=of_others)
        row[name] = adjusted_rand(labels, model.fit_predict(X, covariates={"batch": batch}))
    X = GAPLESS["flat gradient"](base, rng)
    X += np.outer(batch, rng.normal(scale=base.sd, size=X.shape[1]))
    return row | {"gap when adjusted": has_gap(model.fit(X, covariates={"batch": batch}))}


def small_groups(base: Background, rng: Generator) -> Json:
    """Pairs and litters, each with a shift that has the covariance of the samples themselves."""
    model, row = AutoVBVarSel(n_rotations=0), Json()
    for size in GROUP_SIZES:
        group = np.arange(N_SAMPLES) // size
        X, covariates = base.draw(rng) + base.draw(rng)[group], {"group": group.astype(str)}
        row[f"gap in groups of {size}"] = has_gap(model.fit(X, covariates=covariates))
    subtypes, labels = planted(base, rng, shares=(0.5,), shift=5)
    pair = np.arange(N_SAMPLES) // 2
    model.fit(subtypes + base.draw(rng)[pair], covariates={"pair": pair.astype(str)})
    return row | {"ari in pairs": adjusted_rand(labels, model.labels_)}


def counts(base: Background, rng: Generator) -> Json:
    reads, genes = composition(base, rng)
    frame, row = pd.DataFrame(reads, dtype=float).rename(columns=str), Json()
    for transform in FOR_COUNTS:
        data = learn_transformation(frame, transform, None, Journal(is_quiet=True))[0].apply(frame)
        selected = data.columns[AutoVBVarSel(n_rotations=0).fit(data).selected_].astype(int)
        row[transform] = float(np.mean(~selected.isin(genes))) if len(selected) else 1.0
    return row
