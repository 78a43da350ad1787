"""The benchmark's tables of results, and its heat map."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
from matplotlib.figure import Figure

from vbbench.benchmark import summary
from vbbench.benchmark.plan import LISTED
from vbbench.benchmark.summary import GIVEN_K, Contender, Values, check_rows, shown
from vbbench.benchmark.targets import ADJUSTED, batch_ari, checked
from vbbench.estimates import Mean
from vbbench.figures.drawing import PAGE, Drawing
from vbbench.results import NotRun, RunResults
from vbbench.tables.render import PrintedTable

SCORES_CAPTION = (
    "ARI against the labels of the original studies: the mean over seeds, then over a cohort's "
    "data sets. A method's score is the mean over cohorts; TCPA is not part of it. An entry is not "
    "run if the data are missing, or if the method failed or is too slow. A score on fewer cohorts "
    "is not comparable with the others; the table cohorts_differences compares methods on the same "
    "cohorts."
)


def scores_table(name: str, results: RunResults) -> PrintedTable:
    contenders = summary.contenders(results)
    cohorts = summary.cohorts(results)
    rows = [
        {"Cohort": f"Score, {len(cohorts)} cohorts"}
        | {c.name: score(c, cohorts) for c in contenders},
        {"Cohort": "TCPA"} | {c.name: shown(c.tcpa) for c in contenders},
    ]
    for cohort in cohorts:
        rows.append(
            {"Cohort": cohort} | {c.name: shown(c.by_cohort.get(cohort)) for c in contenders}
        )
    columns = ["Cohort", *(c.name for c in contenders)]
    return PrintedTable("Real cohorts", f"{SCORES_CAPTION} {summary.notes(results)}", columns, rows)


def score(contender: Contender, cohorts: list[str]) -> str:
    values = [contender.by_cohort[c] for c in cohorts if c in contender.by_cohort]
    is_partial = 0 < len(values) < len(cohorts)
    return shown(summary.mean(values)) + f" (on {len(values)})" * is_partial


TIE = 0.01
DIFFERENCES_COLUMNS = [
    "Against",
    "Cohorts",
    "Difference",
    "95% interval",
    "Verdict",
    "Ahead, behind",
]
DIFFERENCES_CAPTION = (
    "The ARI of AutoVBVarSel minus that of the other method, averaged over the cohorts that both "
    "finished, with a t interval over cohorts. If the other method is given the true K (told K), "
    "so is AutoVBVarSel. The intervals are not adjusted for the number of comparisons. The last "
    f"column counts the cohorts that differ by more than {TIE}."
)


def differences_table(name: str, results: RunResults) -> PrintedTable:
    contenders = summary.contenders(results)
    ours = {c.given_k: c.by_cohort for c in contenders if c.is_ours}
    rows = []
    for other in (c for c in contenders if not c.is_ours):
        differences = summary.minus(ours.get(other.given_k, {}), other.by_cohort)
        rows.append({"Against": other.name} | compared(differences))
    caption = f"{DIFFERENCES_CAPTION} {summary.notes(results)}"
    return PrintedTable("Real cohorts: paired differences", caption, DIFFERENCES_COLUMNS, rows)


def compared(differences: list[float]) -> dict[str, str]:
    n, values = len(differences), np.array(differences)
    if n < 2 or not (mean := Mean.of(values)):
        return {"Cohorts": str(n), "Verdict": "too few cohorts" if n else "not run"}
    low, high = mean.ends
    return {
        "Cohorts": str(n),
        "Difference": shown(values.mean(), 3),
        "95% interval": f"[{shown(low, 3)}, {shown(high, 3)}]",
        "Verdict": "better" if low > 0 else "worse" if high < 0 else "not shown to differ",
        "Ahead, behind": f"{np.sum(values > TIE)}, {np.sum(values < -TIE)}",
    }


SEALED_CAPTION = (
    "ARI against the labels of the original studies, averaged over a cohort's data sets. No "
    "default was chosen by its result on these cohorts. Brackets hold a 95% t interval over "
    "cohorts, or over sets where a row says so. A set has a gap if AutoVBVarSel finds at least two "
    "clusters that are significantly separated. Told K means given the true number of clusters. "
    "Methods marked * get only the variables of largest variance."
)


def sealed_table(name: str, results: RunResults) -> PrintedTable:
    methods: dict[str, Values] = {}
    for experiment, mark in (("sealed", ""), ("sealed_top_variable", "*")):
        for cell in summary.variants(results, experiment):
            label = summary.label(results, cell) + mark + ", told K" * (GIVEN_K in cell.setting)
            methods[label] = summary.by_cohort(results, experiment, cell.method, cell.setting)
    ours = summary.by_cohort(results, "sealed", "auto", "default")
    first = next(iter(methods), "")
    rows = [
        {"Cohort": f"Score, {len(ours)} cohorts"}
        | {label: with_interval(list(values.values())) for label, values in methods.items()},
        {"Cohort": "Lead of AutoVBVarSel"}
        | {
            label: with_interval(summary.minus(ours, values))
            for label, values in methods.items()
            if label != first
        },
    ]
    for word, values in summary.ari_by_gap(results, "sealed").items():
        rows.append(
            {"Cohort": f"The {len(values)} sets {word} a gap", first: with_interval(values)}
        )
    for cohort in summary.cohorts(results, "sealed"):
        rows.append({"Cohort": cohort} | {k: shown(v.get(cohort)) for k, v in methods.items()})
    caption = f"{SEALED_CAPTION} {summary.warnings(results)}"
    columns = ["Cohort", *(methods or [first])]
    return PrintedTable("Held-out real cohorts", caption, columns, rows)


def with_interval(values: list[float]) -> str:
    return mean.show(2) if (mean := Mean.of(values)) else "not run"


SETS_COLUMNS = [
    "Data set",
    "Credit",
    "Labels",
    "Size",
    "Classes",
    "Clusters",
    "Gap",
    "ARI",
    "p",
    "Note",
]
SETS_CAPTION = (
    "Sizes are samples x variables after preparation. Clusters and ARI are those of AutoVBVarSel "
    "with its defaults. Gap says whether any two of its clusters are significantly separated. For "
    "the development sets, p is from its test of the null hypothesis that there are no clusters. "
    "The labels are those of the original studies. Credits and kinds of label follow the "
    "repositories that hold the copies, whose addresses are in config/cohorts.yaml, and have not "
    "been checked against the papers."
)


def sets_table(name: str, results: RunResults) -> PrintedTable:
    tests = summary.check_rows(results, "clouds")
    p = {row["dataset"]: f"{row['p']:.2g}" for row in tests if row["shape"] == "real"}
    rows = []
    for experiment in LISTED:
        gaps = summary.gaps(results, experiment)
        ari, found = (
            summary.by_dataset(results, experiment, "auto", "default", metric)
            for metric in ("ari", "n_clusters")
        )
        for dataset, facts in summary.about(results, experiment).items():
            entry = results.store(experiment).datasets[dataset]
            row = {"Data set": dataset, "Credit": facts["credit"], "Labels": facts["classes"]}
            if entry["reason"]:
                row |= {"ARI": "not run", "Note": entry["reason"]}
            else:
                row |= {
                    "Size": f"{entry['n']:,} x {entry['p']:,}",
                    "Classes": str(entry["n_clusters"] or ""),
                    "Clusters": f"{round(found[dataset], 1):g}" if dataset in found else "",
                    "Gap": {True: "yes", False: "no", None: ""}[gaps.get(dataset)],
                    "ARI": shown(ari.get(dataset)) if entry["n_clusters"] else "",
                    "p": p.get(dataset, ""),
                }
            rows.append(row)
    columns = [
        column for column in SETS_COLUMNS if any(column in row for row in rows)
    ] or SETS_COLUMNS
    return PrintedTable("Real cohorts: the data sets", SETS_CAPTION, columns, rows)


BY_SET = (
    "The first three columns are ARIs with the known labels, and the next two with the added "
    "batches. The others are shares of samples. Signature: assigned to the same cluster by the "
    "signature as by the fit, under cross-validation. Not rescaled and Rescaled: samples of a "
    "held-out half that keep their cluster after a simulated change of platform. Atypical: samples "
    "of that half that are marked atypical, as they are and with each variable shuffled. A blank "
    "is a fit with one cluster, or a measurement that was not run."
)
BY_TISSUE = (
    "Each row is a fit to half of the samples of the other tissues. The other half of them are the "
    "ordinary samples."
)


def findings_table(name: str, results: RunResults) -> PrintedTable:
    columns = {
        "Clean": summary.by_dataset(results, "development", "auto", "default"),
        "Shifted": summary.by_dataset(results, "batches", "auto", "default"),
        "Shifted, adjusted": summary.by_dataset(results, "batches", "auto", ADJUSTED),
        "Batch": batch_ari(results, "batches", "default"),
        "Batch, adjusted": batch_ari(results, "batches", ADJUSTED),
        "Signature": checked(results, "signature", "agreement"),
        "Not rescaled": checked(results, "next_cohort", "unscaled"),
        "Rescaled": checked(results, "next_cohort", "rescaled"),
        "Atypical": checked(results, "next_cohort", "ordinary_marked"),
        "Atypical, shuffled": checked(results, "next_cohort", "shuffled_marked"),
    }
    rows = [
        {"Data set": dataset}
        | {key: shown(values[dataset]) for key, values in columns.items() if dataset in values}
        for dataset in summary.about(results, "development")
    ]
    caption = f"{BY_SET} {summary.warnings(results)}"
    return PrintedTable(
        "Real cohorts: batches, signatures and new samples", caption, ["Data set", *columns], rows
    )


def atypical_table(name: str, results: RunResults) -> PrintedTable:
    columns = ["Tissue left out", "Samples", "Marked atypical", "Ordinary samples marked"]
    cells = (
        (row["tissue"], str(row["n"]), f"{row['marked']:.0%}", f"{row['ordinary_marked']:.1%}")
        for row in sorted(summary.check_rows(results, "strangers"), key=lambda row: -row["marked"])
    )
    rows = [dict(zip(columns, row, strict=True)) for row in cells]
    caption = f"{BY_TISSUE} {summary.warnings(results)}"
    return PrintedTable("TCPA: tissues that the fit has not seen", caption, columns, rows)


VERSIONS = {
    "layers": "all layers",
    "single_layers": "only {layer}",
    "noise_layer": "with a layer of noise",
    "lacking_layer": "a third lack {layer}",
    "simulated_layers": "all layers",
    "simulated_single_layers": "only {layer}",
    "mixed": "",
    "simulated_mixed": "",
    "categorical_noise": "",
}
LAYERS_CAPTION = (
    "ARI against the known labels, and in brackets the number of clusters found: means over "
    "replicates. For k-means each layer is scaled to the same total variance, and categories are "
    "one-hot. StepMix ignores the layers, and chooses K by BIC unless it is given the true K (told "
    "K). A blank is a method that the config does not run there."
)


def layers_table(name: str, results: RunResults) -> PrintedTable:
    rows = [row for experiment in VERSIONS for row in layer_rows(results, experiment)]
    first = list(dict.fromkeys(row["Data"] for row in rows))
    rows.sort(key=lambda row: first.index(row["Data"]))
    columns = list(dict.fromkeys(["Data", "Version", *(key for row in rows for key in row)]))
    caption = f"{LAYERS_CAPTION} {summary.warnings(results)}"
    return PrintedTable("Layers and categories", caption, columns, rows)


def layer_rows(results: RunResults, experiment: str) -> Iterator[dict[str, str]]:
    measured = {
        summary.label(results, cell) + ", told K" * (GIVEN_K in cell.setting): [
            summary.by_dataset(results, experiment, cell.method, cell.setting, metric)
            for metric in ("ari", "n_clusters")
        ]
        for cell in summary.variants(results, experiment)
    }
    for dataset, facts in summary.about(results, experiment).items():
        entry = results.store(experiment).datasets[dataset]
        row = {
            "Data": facts.get("title", facts["base"]),
            "Version": VERSIONS[experiment].format(layer=dataset.removeprefix(f"{facts['base']}.")),
            "Size": f"{entry['n']:,} x {entry['p']:,}" if entry["n"] else "",
            "Classes": str(entry["n_clusters"] or ""),
        }
        for method, (ari, found) in measured.items():
            row[method] = "not run"
            if dataset in found:
                score = shown(ari[dataset]) if dataset in ari else "no labels"
                row[method] = f"{score} ({round(found[dataset], 1):g})"
        yield row


NAMED_SAMPLES_COLUMNS = ["Data set", "Samples", "Check", "Named", "Their classes", "The first"]


def named_samples_table(name: str, results: RunResults) -> PrintedTable:
    real, rows = [r for r in check_rows(results, "sample_checks") if r["kind"] == "real"], []
    for dataset in real:
        for check, group in groupby(dataset["found"], lambda found: found["check"]):
            found = list(group)
            classes = ", ".join(sorted({sample["class"] for sample in found}))
            first = f"{found[0]['sample']}: {found[0]['detail']}"
            cells = dataset["dataset"], dataset["n"], check, len(found), classes, first
            rows.append(dict(zip(NAMED_SAMPLES_COLUMNS, map(str, cells), strict=True)))
    caption = (
        f"Samples are numbered by their row, from 0. In {sum(not r['found'] for r in real)} of the "
        f"{len(real)} sets no sample is flagged. These data are already imputed and "
        "log-transformed, so the checks of read counts and missing values do not apply."
    )
    return PrintedTable(
        "Real cohorts: samples flagged by the quality checks", caption, NAMED_SAMPLES_COLUMNS, rows
    )


Block = dict[str, list[float | None]]  # rows by name, with a value for each method
HEAT_MAP_CAPTION = (
    "ARI against the labels of the original studies, averaged over seeds and over a cohort's data "
    "sets. A mean is shown only for a method that finished every available cohort, and a dash "
    "marks what was not run. Methods to the right of the gap are given the true number of classes."
)


def heat_map_blocks(results: RunResults, contenders: list[Contender]) -> list[Block]:
    """The cohorts from easy to hard, and then the score and TCPA."""
    had = {cohort for c in contenders for cohort in c.by_cohort}

    def ease(cohort: str) -> float:
        return sum(c.by_cohort.get(cohort, 0) for c in contenders)

    order = sorted(summary.cohorts(results), key=ease, reverse=True)
    means = [
        summary.mean(c.by_cohort.values()) if had == set(c.by_cohort) else None for c in contenders
    ]
    return [
        {cohort: [c.by_cohort.get(cohort) for c in contenders] for cohort in order},
        {f"Mean of {len(had)} cohorts": means, "TCPA": [c.tcpa for c in contenders]},
    ]


def heat_map(name: str, results: RunResults) -> Drawing:
    contenders = summary.contenders(results)
    if not any(c.by_cohort for c in contenders):
        raise NotRun("No fit of a development cohort finished.")
    parts = heat_map_blocks(results, contenders)
    heights = [len(block) for block in parts]
    figure = Figure(figsize=(PAGE, 2 + 0.19 * sum(heights)))
    panels = figure.subplots(len(parts), sharex=True, height_ratios=heights)
    for axes, block in zip(panels, parts, strict=True):
        values = np.array(list(block.values()), dtype=float)
        image = axes.imshow(values, cmap="Blues", vmin=0, vmax=1, aspect="auto")
        for i, (row, cells) in enumerate(block.items()):
            for j, value in enumerate(cells):
                axes.text(
                    *(j, i, "–" if value is None else shown(value)),
                    color="white" if (value or 0) > 0.6 else "black",
                    weight="bold" if row.startswith("Mean") else "normal",
                    **{"ha": "center", "va": "center_baseline", "size": 7},
                )
        axes.axvline(sum(not c.given_k for c in contenders) - 0.5, color="white", lw=5)
        axes.set_yticks(range(len(block)), list(block))
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
    names = [c.name for c in contenders]
    panels[-1].set_xticks(range(len(names)), names, rotation=35, ha="right", rotation_mode="anchor")
    figure.colorbar(image, ax=panels, label="ARI", shrink=0.3, aspect=15)
    footnote = "The defaults of AutoVBVarSel were chosen using these cohorts. – Not run."
    if "top_variable" in results.outline:
        footnote += f" * Only {results.outline['top_variable']['title']}."
    figure.supxlabel(footnote, size=7)
    return Drawing(figure, "Real cohorts", f"{HEAT_MAP_CAPTION} {summary.notes(results)}")
