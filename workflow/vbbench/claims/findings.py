"""What a reader should know that no verdict says. The words hold whatever the numbers are."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from statistics import fmean

import numpy as np

from vbbench.claims.evidence import from_to, two
from vbbench.claims.published import Cell, published_cells
from vbbench.claims.statements import is_higher
from vbbench.files import Json
from vbbench.planning.catalogue import CROOK
from vbbench.results import NotRun, RunResults

COLUMNS = ("topic", "finding", "table")
# From the benchmark on real cohorts, which is a run of its own. A test checks them in the snapshot.
RECORDED = {
    "Accuracy on real cohorts": (
        "In our recorded benchmark on 48 real cohorts (snakemake cohorts), the paper's method "
        "has the lowest mean ARI of all the methods that we ran, 0.16."
    ),
    "Our own method": (
        "In the recorded benchmark our own method finds 97% of small planted subtypes. Those are "
        "strong ones, with 40 genes shifted by five standard deviations."
    ),
}


def median_ari(results: RunResults, cell: Cell) -> float:
    return float(np.nanmedian(results.values(cell, "ari")))


def mean_ari(results: RunResults, cell: Cell) -> float:
    return float(np.nanmean(results.values(cell, "ari")))


def lead(results: RunResults, rival: str, n: str = "") -> float:
    """VBVarSel's in median ARI, averaged over Tables 1 to 4, or over their rows with this n."""
    ours = [
        cell
        for cell in published_cells()
        if cell.experiment in CROOK and cell.method == "vbvarsel" and f"_n{n}" in cell.dataset
    ]
    theirs = [cell._replace(method=rival, setting="default") for cell in ours]
    return fmean(
        median_ari(results, a) - median_ari(results, b) for a, b in zip(ours, theirs, strict=True)
    )


def rivals(results: RunResults) -> str:
    return (
        f"VBVarSel leads SUGSVarSel by {two(lead(results, 'sugsvarsel'))} in median ARI, but by "
        f"{two(lead(results, 'sugsvarsel_corrected'))} once we correct a fault in that package's "
        f"prior. It leads VSCC by {two(lead(results, 'vscc', '1000_'))} with 1,000 samples, but by "
        f"{two(lead(results, 'vscc', '100_'))} with 100."
    )


def raw_units(results: RunResults) -> str:
    def effect(dataset: str) -> str:
        plain, annealed = (
            Cell("optima", dataset, "vbvarsel", f"temperature={schedule}, start=1")
            for schedule in ("1", "2H, annealed_iterations=10")
        )
        higher = is_higher(results.values(annealed, "elbo"), results.values(plain, "elbo")).mean()
        after, before = (two(mean_ari(results, cell)) for cell in (annealed, plain))
        return (
            f"annealing ends at a higher ELBO in {higher:.0%} of runs, and takes the mean ARI "
            f"from {before} to {after}"
        )

    return (
        "The code's null model differs from the printed one only if the data are not standardised. "
        f"With that model, on noisy data in their own units, {effect('noise_0.5')}. But if the "
        f"same design is standardised, {effect('noise_0.5_standardised')}."
    )


def bound_on_real_data(results: RunResults) -> str:
    controls = [c for c in results.cells("genome_wide") if c.options().get("init") == "truth"]
    if not controls:
        raise NotRun("It is switched off in this config.")
    wrong = []
    for control in controls:
        random = control.with_options(init="random")
        elbo, ari = (results.values(random, metric) for metric in ("elbo", "ari"))
        if np.nanmax(elbo) > results.values(control, "elbo")[0]:
            wrong.append((ari[np.nanargmax(elbo)], median_ari(results, control)))
    found = (
        f"In {len(wrong)} of {len(controls)} trials on two genome-wide cohorts, a random start "
        "ends at a higher ELBO than a start at the diagnoses."
    )
    if not wrong:
        return found
    preferred, started = (from_to(values) for values in zip(*wrong, strict=True))
    return (
        f"{found} The fits that the ELBO then prefers have an ARI of {preferred}, "
        f"against {started}."
    )


def warm_up(results: RunResults) -> str:
    plain, repaired = (
        two(mean_ari(results, Cell("table1", "crook_n100_rel05", "vbvarsel", setting)))
        for setting in ("null=mle", "null=mle, n_init=5, warm_up=13")
    )
    return (
        "With the printed equations, a variable that is dropped before the clusters have formed "
        "cannot return. Our warm-up delays the dropping. With it and five starts, the mean ARI on "
        f"the hardest design of Table 1 goes from {plain} to {repaired}."
    )


# By topic: the sentence, and the table that has its figures.
MEASURED: dict[str, tuple[Callable[[RunResults], str], str]] = {
    "The ELBO on real data": (bound_on_real_data, "genome_wide"),
    "The lead over other methods": (rivals, "table1"),
    "Annealing and units": (raw_units, "optima"),
    "A repair of the method": (warm_up, "warm_up"),
}


def findings(results: RunResults) -> Iterator[Json]:
    (first, *others) = ({"topic": topic, "finding": text} for topic, text in RECORDED.items())
    yield first
    for topic, (sentence, table) in MEASURED.items():
        with suppress(NotRun):
            yield {"topic": topic, "finding": sentence(results), "table": table}
    yield from others
