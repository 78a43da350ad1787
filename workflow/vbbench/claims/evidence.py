"""The sentences of evidence for each conclusion, and the findings that no verdict covers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from statistics import fmean

import numpy as np

from vbbench.claims import search
from vbbench.claims.ledger import Judged, departure, span
from vbbench.claims.measures import BAD_ARI, mean, median
from vbbench.claims.published import Cell, published_cells, published_median
from vbbench.claims.statements import given_true_k, is_higher, unstandardised
from vbbench.claims.verdict import CONCLUSIONS, verdict_from
from vbbench.estimates import Estimate, Spread, fixed, show
from vbbench.files import Json
from vbbench.planning.catalogue import CROOK
from vbbench.results import NotRun, RunResults

CONCLUSION_COLUMNS = ("conclusion", "verdict", "evidence", "verdict_as_printed", "id")
FINDING_COLUMNS = ("topic", "finding", "table")
# From the benchmark on real cohorts, which is a run of its own. A test checks them in the snapshot.
RECORDED = {
    "Accuracy on real cohorts": (
        "In our recorded benchmark on 48 real cohorts (snakemake cohorts), the paper's method "
        "has the lowest mean ARI of all the methods that we ran, 0.16."
    ),
    "Our own method": (
        "In the recorded benchmark, AutoVBVarSel finds 100% of small simulated subtypes. These "
        "subtypes are strongly marked, with 40 genes shifted by five standard deviations."
    ),
}


def percent(value: float) -> str:
    return f"{value:.0%}"


def from_to(values: Iterable[float], form: Callable[[float], str] = fixed) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys([form(ordered[0]), form(ordered[-1])]))


class Evidence:
    """Each method named in CONCLUSIONS gives its sentence, or raises NotRun.

    The sentences must stay true whatever the numbers turn out to be.
    """

    def __init__(self, results: RunResults, claims: Sequence[Judged]) -> None:
        self.results, self.claims = results, claims
        self.median, self.mean = partial(median, results), partial(mean, results)
        self.named = {claim.statement.name: claim for claim in claims}

    def estimate(self, name: str) -> Estimate:
        if estimate := self.named[name].estimate:
            return estimate
        raise NotRun(self.named[name].row["note"])

    def value(self, name: str) -> float:
        return self.estimate(name).value

    def cell(self, name: str) -> Cell:
        self.estimate(name)
        return self.named[name].statement.cell

    def cells(self, conclusion: str, measure: str) -> list[Cell]:
        statements = (claim.statement for claim in self.claims)
        return [s.cell for s in statements if (s.conclusion, s.measure) == (conclusion, measure)]

    def beside_paper(
        self, conclusion: str, measure: str, form: Callable[[float], str] = fixed
    ) -> str:
        cells = self.cells(conclusion, measure)
        ours = from_to((self.median(cell, measure) for cell in cells), form)
        return f"{ours} (paper: {from_to((published_median(c, measure) for c in cells), form)})"

    def printed(self, name: str) -> float:
        claim = self.named[name].as_printed
        assert claim is not None
        if claim.estimate:
            return claim.estimate.value
        raise NotRun(claim.row["note"])

    def annealed(self, name: str) -> str:
        cell, plain = self.named[name].statement.pairs[0]
        assert plain is not None
        before, after = (fixed(published_median(c, "ari")) for c in (plain, cell))
        return (
            f"the median ARI goes from {fixed(self.median(plain))} to {fixed(self.median(cell))} "
            f"(paper: {before} to {after}) and the mean from {fixed(self.mean(plain))} to "
            f"{fixed(self.mean(cell))}"
        )

    def printed_rise(self, *names: str) -> str:
        changes = from_to(map(self.printed, names))
        claims = filter(None, (self.named[name].as_printed for name in names))
        pairs = [pair for claim in claims for pair in claim.statement.pairs]
        before = from_to(self.median(plain) for _, plain in pairs if plain)
        after = from_to(self.median(annealed) for annealed, _ in pairs)
        return (
            f"With the paper's equations, the median ARI is {before} without annealing and {after} "
            f"with it, a change of {changes}."
        )

    def accuracy(self) -> str:
        hardest = self.cells("accuracy", "ari")[0]
        printed = hardest.with_options(null="mle")
        return (
            f"The median ARI in Tables 1 to 4 is {self.beside_paper('accuracy', 'ari')}; in the "
            f"hardest design, {percent(self.mean(hardest, 'bad_run'))} of runs have an ARI below "
            f"{BAD_ARI}. With the paper's equations, {percent(self.mean(printed, 'bad_run'))} do."
        )

    def least_kept_as_printed(self, conclusion: str) -> str:
        cells = (cell.with_options(null="mle") for cell in self.cells(conclusion, "relevant"))
        least = min(self.median(cell, "relevant") for cell in cells)
        return (
            f"With the paper's equations, it keeps as few as {percent(least)} of the relevant ones."
        )

    def selection(self) -> str:
        return (
            f"The median run keeps {self.beside_paper('selection', 'relevant', percent)} of the "
            f"relevant variables and drops {self.beside_paper('selection', 'irrelevant', percent)} "
            f"of the others. {self.least_kept_as_printed('selection')}"
        )

    def rivals(self) -> str:
        def lead(*names: str) -> str:
            published = from_to(self.named[name].statement.claimed.low for name in names)
            return f"{from_to(map(self.value, names))} (paper: {published})"

        sparse = ("over_sparse_hclust", "over_sparse_kmeans")
        given = (self.named[name].statement.moved(given_true_k) for name in sparse)
        return (
            "Its median ARI exceeds that of SUGSVarSel and VSCC by "
            f"{lead('over_sugsvarsel', 'over_vscc')}, and that of the two sparse methods by "
            f"{lead(*sparse)} when they are given K = 5. When they are given the true number of "
            f"clusters, the difference is {from_to(s.estimate(self.results).value for s in given)}."
        )

    def speed(self) -> str:
        return (
            f"At n = 1,000 the fastest other method takes {self.value('next_fastest'):.1f} times "
            "as long (paper: at least 2.5), but the other methods here are our NumPy versions with "
            "a shorter search, not the R packages."
        )

    def scale(self) -> str:
        seconds = max(self.value(f"{noise}_seconds") for noise in ("independent", "real_noise"))
        return (
            f"A fit to 348 samples and 17,373 variables takes {seconds:.1f} seconds (paper: under "
            "an hour). With 5% of them relevant, the median ARI is "
            f"{fixed(self.value('independent_ari'))} if the noise is independent, and "
            f"{fixed(self.value('real_noise_ari'))} if it has a real cohort's correlations. With "
            f"the paper's equations, these ARIs are {fixed(self.printed('independent_ari'))} and "
            f"{fixed(self.printed('real_noise_ari'))}."
        )

    def local_optima(self) -> str:
        claims = [claim for claim in self.claims if claim.statement.conclusion == "local_optima"]
        printed = [claim.as_printed for claim in claims if claim.as_printed]
        shares, as_printed = (
            from_to((claim.statement.estimate(self.results).value for claim in group), percent)
            for group in (claims, printed)
        )
        annealed, plain = self.named["optimum_with_noise"].statement.pairs[0]
        assert plain is not None
        return (
            "From the same start, annealing ends at a higher evidence lower bound (ELBO) in "
            f"{shares} of the runs of seven scenarios, with ties counted as half. A higher ELBO "
            "does not always mean a better clustering: with strong noise, "
            f"{percent(self.mean(annealed, 'bad_run'))} of annealed runs have an ARI below "
            f"{BAD_ARI}, against {percent(self.mean(plain, 'bad_run'))} without annealing. With "
            f"the paper's equations, annealing gives the higher ELBO in {as_printed} of runs."
        )

    def poor_b0(self) -> str:
        annealed = self.annealed("poor_b0")
        return f"With harmonic cooling from T = 2, {annealed}. {self.printed_rise('poor_b0')}"

    def noise(self) -> str:
        return (
            f"At noise sd 0.5, {self.annealed('noise')}. At sd 0.1, "
            f"{self.annealed('little_noise')}. {self.printed_rise('noise', 'little_noise')}"
        )

    def correlation(self) -> str:
        rise, statement = self.estimate("correlation"), self.named["correlation"].statement
        best = fmean([self.best_rise(plain) for _, plain in statement.pairs if plain])
        return (
            "Averaged over four kinds of correlation, annealing raises the median ARI by "
            f"{fixed(rise.value)} (95% interval {span(rise.interval, 'share')}; paper: "
            f"{statement.published}), and by {fixed(best)} if the best schedule is chosen for each "
            "kind. " + self.printed_rise("correlation")
        )

    def best_rise(self, plain: Cell) -> float:
        cells = self.results.cells(plain.experiment)
        schedules = [cell for cell in cells if cell.with_options(temperature="1") == plain]
        return max(map(self.median, schedules)) - self.median(plain)

    def stability(self) -> str:
        change, claim = self.estimate("spread"), self.named["spread"]
        widths = [
            [Spread.parse(published_cells()[cell]["ari"]).width for cell in pair if cell]
            for pair in claim.statement.pairs
        ]
        published = fixed(fmean(annealed - plain for annealed, plain in widths))
        release = f"; the authors' code: {claim.row['release']}" if "release" in claim.row else ""
        printed = claim.statement.moved(lambda cell: cell.with_options(null="mle"))
        level = replace(printed, statistic="median").estimate(self.results)
        # Our own measure, not used for the verdict. On correlated data even the oracle can fail it.
        pairs = [self.named[n].statement.pairs[0] for n in ("poor_b0", "little_noise", "noise")]
        after, before = (
            fmean(self.mean(c, "bad_run") for c in cells if c) for cells in zip(*pairs, strict=True)
        )
        return (
            f"Annealing changes the interquartile range of the ARI by {fixed(change.value)} (95% "
            f"interval {span(change.interval, 'share')}; paper: {published}{release}). By a "
            f"measure of our own, {percent(before)} of runs with noise or a poor b0 have an ARI "
            f"below {BAD_ARI} without annealing, and {percent(after)} with it. With the paper's "
            f"equations, the range changes by {fixed(self.printed('spread'))} and the median by "
            f"{fixed(level.value)}."
        )

    def heavy_tails(self) -> str:
        return (
            f"The median ARI is {self.beside_paper('heavy_tails', 'ari')}, with "
            f"{self.beside_paper('heavy_tails', 'relevant', percent)} of relevant variables kept. "
            + self.least_kept_as_printed("heavy_tails")
        )

    def breast(self) -> str:
        cells = self.cells("breast", "n_selected")
        kept = [self.median(cell, "relevant") for cell in cells if cell.experiment == "tableS9"]
        full, on_many = self.named["full_clusters"], "The full matrix was not run."
        if full.estimate:
            is_stand_in = full.statement.cell.experiment == full.statement.stand_in
            data = (
                "2,095 genes, used in place of the full matrix,"
                if is_stand_in
                else "the full matrix"
            )
            on_many = (
                f"On {data} it finds {show(full.estimate.value, 'count')} clusters (paper: 4 to 5) "
                f"and keeps {percent(self.value('full_markers'))} of PAM50 (paper: 75%)."
            )
        return (
            f"On PAM50 the ARI is {fixed(self.value('pam50_ari'))} (paper: "
            f"{self.named['pam50_ari'].statement.published}), one cluster matches the Basal-like "
            f"tumours with a Jaccard index of {fixed(self.value('basal'))}, and "
            f"{from_to(kept, percent)} of the PAM50 genes are kept when permuted genes are added. "
            f"{on_many}"
        )

    def two_clusters(self) -> str:
        pam50, genes = self.cell("pam50_two"), self.cell("genes645_two")
        tabled = ("outside", "partly inside", "inside")[sum(map(search.is_tabled, (pam50, genes)))]
        return (
            f"A search over the prior w finds {self.value('pam50_two'):g} clusters on PAM50 at "
            f"{search.listed([pam50])} and {self.value('genes645_two'):g} on the 645 genes at "
            f"{search.listed([genes])}, {tabled} the range in the paper's Table S1."
        )

    def elbo_prefers(self) -> str:
        gain, where = self.value("pam50_elbo"), search.listed([self.cell("pam50_elbo")])
        return (
            f"On PAM50, the ELBO at {where} is {abs(gain):,.0f} "
            f"{'higher' if gain > 0 else 'lower'} than at w = 1."
        )

    def pan_cancer(self) -> str:
        cell = self.cell("retention")
        raw = self.median(unstandardised(cell), "retention")
        return (
            f"On TCPA {percent(self.value('own_cluster'))} of the cancer types get a cluster of "
            f"their own (ARI {fixed(self.median(cell))}), and {percent(self.value('retention'))} "
            f"of the proteins are kept, or {percent(raw)} if they are not standardised (paper: "
            "90%)."
        )


def conclusions(results: RunResults, claims: Sequence[Judged]) -> Iterator[Json]:
    evidence = Evidence(results, claims)
    for name, conclusion in CONCLUSIONS.items():
        own = [claim for claim in claims if claim.statement.conclusion == name]
        try:
            sentence = getattr(evidence, name)()
        except NotRun as reason:
            measured = sum(claim.row["verdict"] != "not run" for claim in own)
            sentence = f"{measured} of its {len(own)} claims were measured. {reason}"
        if changed := [why for claim in own if (why := departure(results, claim.statement))]:
            sentence = (
                f"{len(changed)} of its {len(own)} claims are not comparable, and do not count "
                f"towards the verdict. {changed[0]}"
            )
        yield {
            "conclusion": conclusion.text,
            "verdict": verdict_from(claim.row for claim in own),
            "evidence": sentence,
            "verdict_as_printed": verdict_from(c.as_printed.row for c in own if c.as_printed),
            "id": name,
        }


def median_lead(results: RunResults, rival: str, n: str = "") -> float:
    """VBVarSel's median ARI minus the rival's, averaged over the rows of Tables 1 to 4 with `n`."""
    ours = [
        cell
        for cell in published_cells()
        if cell.experiment in CROOK and cell.method == "vbvarsel" and f"_n{n}" in cell.dataset
    ]
    theirs = [cell._replace(method=rival, setting="default") for cell in ours]
    return fmean(median(results, a) - median(results, b) for a, b in zip(ours, theirs, strict=True))


def lead_over_rivals(results: RunResults) -> str:
    return (
        f"VBVarSel leads SUGSVarSel by {fixed(median_lead(results, 'sugsvarsel'))} in median ARI, "
        f"but by {fixed(median_lead(results, 'sugsvarsel_corrected'))} after we correct an error "
        f"in that package's prior. It leads VSCC by {fixed(median_lead(results, 'vscc', '1000_'))} "
        f"with 1,000 samples, but by {fixed(median_lead(results, 'vscc', '100_'))} with 100."
    )


def raw_units(results: RunResults) -> str:
    def effect(dataset: str) -> str:
        plain, annealed = (
            Cell("optima", dataset, "vbvarsel", f"temperature={schedule}, start=1")
            for schedule in ("1", "2H, annealed_iterations=10")
        )
        higher = is_higher(results.values(annealed, "elbo"), results.values(plain, "elbo")).mean()
        after, before = (fixed(mean(results, cell)) for cell in (annealed, plain))
        return (
            f"annealing ends at a higher ELBO in {higher:.0%} of runs, and takes the mean ARI "
            f"from {before} to {after}"
        )

    return (
        "The null model in the authors' code differs from the one in the paper's equations only if "
        "the data are not standardised. With the code's model, on noisy data in their original "
        f"units, {effect('noise_0.5')}. But if the same design is standardised, "
        f"{effect('noise_0.5_standardised')}."
    )


def elbo_on_real_data(results: RunResults) -> str:
    controls = [c for c in results.cells("genome_wide") if c.options().get("init") == "truth"]
    if not controls:
        raise NotRun("It is switched off in this config.")
    wrong = []
    for control in controls:
        random = control.with_options(init="random")
        elbo, ari = (results.values(random, metric) for metric in ("elbo", "ari"))
        if np.nanmax(elbo) > results.values(control, "elbo")[0]:
            wrong.append((ari[np.nanargmax(elbo)], median(results, control)))
    found = (
        f"In {len(wrong)} of {len(controls)} trials on two genome-wide cohorts, a random start "
        "ends at a higher ELBO than a start from the true diagnoses."
    )
    if not wrong:
        return found
    preferred, started = (from_to(values) for values in zip(*wrong, strict=True))
    return (
        f"{found} In those trials, the fits with the highest ELBO have an ARI of {preferred}, "
        f"against {started} for those started from the diagnoses."
    )


def warm_up(results: RunResults) -> str:
    plain, repaired = (
        fixed(mean(results, Cell("table1", "crook_n100_rel05", "vbvarsel", setting)))
        for setting in ("null=mle", "null=mle, n_init=5, warm_up=13")
    )
    return (
        "With the paper's equations, a variable that is dropped before the clusters have formed is "
        "never selected again. Our warm-up keeps all variables for the first iterations. With the "
        f"warm-up and five starts, the mean ARI on the hardest design of Table 1 goes from {plain} "
        f"to {repaired}."
    )


# By topic: the sentence, and the table that has its figures.
MEASURED: dict[str, tuple[Callable[[RunResults], str], str]] = {
    "The ELBO on real data": (elbo_on_real_data, "genome_wide"),
    "The lead over other methods": (lead_over_rivals, "table1"),
    "Annealing and units": (raw_units, "optima"),
    "Improving the method with a warm-up": (warm_up, "warm_up"),
}


def findings(results: RunResults) -> Iterator[Json]:
    (first, *others) = ({"topic": topic, "finding": text} for topic, text in RECORDED.items())
    yield first
    for topic, (sentence, table) in MEASURED.items():
        with suppress(NotRun):
            yield {"topic": topic, "finding": sentence(results), "table": table}
    yield from others
