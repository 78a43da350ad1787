"""What a comparison writes: its scores, tables and figures, and a self-contained page."""

import textwrap
from collections import Counter
from collections.abc import Iterator
from itertools import permutations
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from vbbench.comparison.ranking import (
    ACCURACY,
    CONTROL,
    KINDS,
    METRICS,
    Contender,
    Ranking,
    rankings,
)
from vbbench.estimates import Mean, fixed, show
from vbbench.figures.curves import find_sweeps
from vbbench.figures.drawing import PAGE, STYLE, Drawing, for_page
from vbbench.files import Json, write_text, write_tsv
from vbbench.report.page import render
from vbbench.report.status import provenance
from vbbench.report.sweep import write_sweeps
from vbbench.results import RunResults
from vbbench.scoring import COLUMNS
from vbbench.tables.render import PrintedTable, markdown, markdown_text, write_table
from vbbench.wording import counted
from vbvarsel import __version__
from vbvarsel.plotting.theme import ACCENT, COLOURS, GRID, INK, MUTED, theme

HEADINGS = dict(
    zip(METRICS, ("ARI", "NMI", "Relevant", "Irrelevant", "Seconds", "Peak MB"), strict=True)
)
PAIRED_BY = {
    "replicates": "Each replicate has new data, so the intervals apply only to these designs.",
    "cohorts": "Data sets from one cohort are averaged first, and count once.",
    "seeds": "The intervals show only the variation between seeds, not that between data sets.",
}
DIFFERENCE_COLUMNS = ("data", "method", "against", "score", "difference", "low", "high", "pairs")
HOME_ADVANTAGE = (
    "The defaults of AutoVBVarSel were developed on the paper's simulations and on most cohorts "
    "that come with the workflow, which favours it there. The suite, the sealed cohorts and data "
    "of your own are fairer tests."
)
KINDS_OF_DATA = ("simulations", "real_data", "suite")


def number(value: float | None, metric: str = "ari") -> str:
    if value is None:
        return ""
    if metric == "seconds":
        return show(value, "seconds")
    return f"{value:.0f}" if metric == "peak_mb" else fixed(value, 3)


def verdict(difference: Mean | None, unit: str) -> str:
    if not (difference and difference.interval):
        return "too few pairs" if difference else ""
    if not difference.sign:
        return "not shown to differ"
    return ("better" if difference.sign > 0 else "worse") + " on these data" * (unit == "seeds")


def status_of(contender: Contender) -> str:
    """What went wrong, with the commonest cause of each kind."""
    unfinished, texts = [row for row in contender.rows if row["status"] != "ok"], []
    for kind, count in Counter(row["status"] for row in unfinished).items():
        causes = Counter(row["reason"] for row in unfinished if row["status"] == kind)
        others = f" (and {counted(len(causes) - 1, 'other cause')})" * (len(causes) > 1)
        texts.append(
            f"{count} of {len(contender.rows)} {kind}: {causes.most_common(1)[0][0]}{others}"
        )
    return "; ".join(texts)


def ranking_table(ranking: Ranking, reference: Contender | None) -> PrintedTable:
    rows, ordered = [], ranking.ordered()
    for contender in ordered:
        row = {"Method": contender.name, "Status": status_of(contender), "Group": contender.kind}
        means = {metric: ranking.mean(contender, metric) for metric in METRICS}
        row |= {HEADINGS[m]: number(mean and mean.mean, m) for m, mean in means.items()}
        peers = [ranking.mean(other, "ari") for other in ordered if other.kind == contender.kind]
        row["Rank"] = ""
        if (ari := means["ari"]) and contender.kind != CONTROL:  # ties share a rank
            row["Rank"] = str(1 + sum(peer.mean > ari.mean for peer in peers if peer))
        row["ARI interval"] = ari.show().partition(" ")[2] if ari else ""
        if reference and contender is not reference:
            gaps = {m: ranking.difference(contender, reference, m) for m in ACCURACY}
            row |= {f"{HEADINGS[m]} difference": gap.show() for m, gap in gaps.items() if gap}
            row["By ARI"] = verdict(gaps["ari"], ranking.unit)
        elif reference:
            row["By ARI"] = "the reference"
        rows.append(row)
    columns = ["Method", "Rank", "ARI", "ARI difference", "By ARI", "NMI", "NMI difference"]
    columns += [*list(HEADINGS.values())[len(ACCURACY) :], "Status", "Group", "ARI interval"]
    columns = [column for column in columns if any(row.get(column) for row in rows)]
    sentences = [
        (True, f"Means over {counted(len(ranking.groups), 'data set')}, ranked by ARI."),
        (
            True,
            "Methods that are given the true number of clusters, K, have an easier task, and are "
            "ranked separately. Random labels show the score expected by chance.",
        ),
        (
            any(contender.method == "oracle" for contender in ordered),
            "The oracle shows the best that can be expected: it is the Bayes classifier with the "
            "true parameters.",
        ),
        (
            ranking.suite,
            "Where there is one cluster, the ARI is 1 for finding one and 0 otherwise, so methods "
            "that are given K score 1 there, as do random labels.",
        ),
        (
            reference,
            f"A difference is the row's score minus that of {reference and reference.name}, with "
            f"95% t intervals over paired {ranking.unit}, not adjusted for multiple comparisons. "
            + PAIRED_BY[ranking.unit],
        ),
        (
            "Status" in columns,
            "A fit that did not finish counts as an ARI and NMI of 0 and is left out of the other "
            "means. A method that finished none has no rank.",
        ),
        (
            "Relevant" in columns,
            "Relevant is the share of relevant variables kept, and Irrelevant the share of the "
            "others dropped, where they are known; a method without variable selection keeps all "
            "variables.",
        ),
        (
            True,
            "Seconds are those of one fit on one thread. Peak MB is the resident size of its "
            "process, with Python, the libraries and the data.",
        ),
    ]
    caption = " ".join(text for applies, text in sentences if applies)
    return PrintedTable(f"{ranking.title}: the methods ranked", caption, columns, rows)


def dataset_table(ranking: Ranking, results: RunResults) -> PrintedTable:
    rows = []
    for name in ranking.groups:
        experiment = f"suite-{ranking.suite}" if ranking.suite else name
        stored = results.store(experiment).datasets[name]
        credit = results.outline[experiment]["credit"]
        about = stored["description"] if ranking.is_simulated else credit
        row = {"Data": name, "About": about, "Size": f"{stored['n']:,} x {stored['p']:,}"}
        row["Classes"] = str(stored["n_clusters"])
        for contender in ranking.contenders:
            statuses = (fit["status"] for fit in contender.rows if fit["dataset"] == name)
            row[contender.name] = number(ranking.ari_on(contender, name)) or next(statuses, "")
        rows.append(row)
    names = [contender.name for contender in ranking.ordered()]
    columns = [c for c in ("Data", "About", "Size", "Classes", *names) if any(r[c] for r in rows)]
    caption = "The mean over the replicates. Size is samples x variables."
    return PrintedTable(f"{ranking.title}: ARI by data set", caption, columns, rows)


def all_differences(ranking: Ranking) -> Iterator[Json]:
    for first, second in permutations(ranking.ordered(), 2):
        for metric in METRICS:
            if gap := ranking.difference(first, second, metric):
                about = (ranking.name.replace("_", " "), first.name, second.name, metric)
                yield dict(zip(DIFFERENCE_COLUMNS, (*about, *gap.columns()), strict=True))


def short_name(contender: Contender) -> str:
    """For a figure that has a heading for each kind."""
    return textwrap.shorten(contender.name.replace(", told the true K", ""), 48, placeholder="…")


def ranking_figure(ranking: Ranking, own: list[str]) -> Drawing:
    scored = [(c, ari) for c in ranking.ordered() if (ari := ranking.mean(c, "ari"))]
    groups = {kind: [(c, ari) for c, ari in scored if c.kind == kind] for kind in KINDS}
    groups = {kind: members for kind, members in groups.items() if members}
    figure = Figure(figsize=(PAGE, 0.5 + 0.3 * len(groups) + 0.22 * len(scored)))
    sizes = [len(members) for members in groups.values()]
    panels = figure.subplots(len(groups), sharex=True, squeeze=False, height_ratios=sizes)[:, 0]
    for axes, (kind, members) in zip(panels, groups.items(), strict=True):
        for y, (contender, ari) in enumerate(members):
            colour = ACCENT if contender.method in own else MUTED if kind == CONTROL else COLOURS[0]
            axes.errorbar(ari.mean, y, xerr=ari.ends[1] - ari.mean, fmt="o", color=colour, ms=3.5)
            place = {"xytext": (4, 0), "textcoords": "offset points", "va": "center", "size": 7}
            axes.annotate(f"{ari.mean:.2f}", (min(ari.ends[1], 1.02), y), **place)
        axes.set_yticks(range(len(members)), [short_name(contender) for contender, _ in members])
        axes.set_ylim(len(members) - 0.5, -0.5)
        axes.set_title(kind + "s" * (kind == CONTROL), loc="left")
        axes.grid(axis="x", color=GRID)
    panels[-1].set(xlabel="Mean ARI", xlim=(min(0, *(ari.mean for _, ari in scored)) - 0.05, 1.1))
    caption = (
        f"Means with 95% t intervals over {ranking.unit}. To compare two methods, use the "
        "paired differences in the table, since intervals that overlap can hide a difference."
    )
    return Drawing(figure, f"{ranking.title}: the ranking", caption)


def dataset_figure(ranking: Ranking) -> Drawing:
    contenders, names = [c for c in ranking.ordered() if c.is_ranked], list(ranking.groups)
    table = np.array([[ranking.ari_on(c, name) for c in contenders] for name in names], dtype=float)
    figure = Figure(figsize=(max(PAGE, 2 + 0.35 * len(contenders)), 1.7 + 0.2 * len(names)))
    axes = figure.subplots()
    axes.imshow(table, cmap="Blues", vmin=0, vmax=1.15, aspect="auto")
    for (y, x), ari in np.ndenumerate(table):
        text = "–" if np.isnan(ari) else fixed(ari)
        axes.text(x, y, text, ha="center", va="center", size=7, c="white" if ari > 0.7 else INK)
    kinds = [contender.kind for contender in contenders]
    for kind in dict.fromkeys(kinds):
        start, heading = kinds.index(kind) - 0.5, kind + "s" * (kind == CONTROL)
        axes.axvline(start, color="white", lw=4)
        axes.text(start + kinds.count(kind) / 2, -0.7, heading, ha="center", va="bottom")
    axes.set_xticks(range(len(kinds)), map(short_name, contenders), rotation=30, ha="right")
    axes.set_yticks(range(len(names)), names)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    noun = "design" if ranking.is_simulated else "data set"
    caption = "The mean ARI over the replicates. A dash means that no fit finished."
    return Drawing(figure, f"{ranking.title}: ARI by {noun}", caption)


def reference_of(ranking: Ranking, method: str) -> Contender | None:
    """The method asked for, or the best if that one finished no fit."""
    ranked = [contender for contender in ranking.ordered() if contender.is_ranked]
    asked = [c for c in ranking.contenders if c.is_ranked and c.method == method]
    return next(iter(asked or ranked), None)


def citation(ranking: Ranking, seed: int, command: str) -> str:
    """A paragraph for a paper's methods."""
    counts = sorted({int(row["replicate"]) + 1 for c in ranking.contenders for row in c.rows})
    data = counted(len(ranking.groups), "simulated design" if ranking.is_simulated else "data set")
    if ranking.suite:
        data = f"version {ranking.suite} of the simulation suite ({data})"
    else:
        data += f" ({', '.join(ranking.groups)})"
    scores = "; ".join(
        f"{contender.name}: {ari.show(2)}"
        for contender in ranking.ordered()
        if (ari := ranking.mean(contender, "ari"))
    )
    return (
        f"Methods were compared with vbvarsel-workflow {__version__} on {data}, with "
        f"{counted(counts[-1], 'replicate')} of each and the seed {seed}. All methods got the same "
        f"data. The mean adjusted Rand indices, with 95% intervals over {ranking.unit}, were as "
        f"follows. {scores}. The command was: {command}"
    )


def write_comparison(page: Path, results: RunResults, job: Json, command: str) -> None:
    """`job` is `Comparison.report_job`."""
    folder = page.parent
    stored = [item for name in results.outline for item in results.store(name).datasets.items()]
    notes = [f"{name} was left out: {d['reason']}" for name, d in stored if d["reason"]]
    if not (parts := rankings(results)):
        advice = (
            "None of the data sets is available. The suite, which is the default, needs no network."
        )
        raise RuntimeError("\n".join([*notes, advice]))
    if any(dataset["reduced"] for _, dataset in stored):
        notes.append("max_samples reduced the number of samples in some data sets.")
    # An earlier run may have had other data.
    patterns = [f"{part}/{kind}_*" for part in ("tables", "figures") for kind in KINDS_OF_DATA]
    for stale in [path for pattern in (*patterns, "sweeps/*.*") for path in folder.glob(pattern)]:
        stale.unlink()

    sections = [write_section(folder, ranking, results, job) for ranking in parts]
    cells = (rows for name in results.outline for rows in results.cells(name).values())
    write_tsv(folder / "scores.tsv", COLUMNS, (row for rows in cells for row in rows))
    differences = (row for ranking in parts for row in all_differences(ranking))
    write_tsv(folder / "differences.tsv", DIFFERENCE_COLUMNS, differences)
    citations = [citation(ranking, job["seed"], command) for ranking in parts]
    texts = [markdown(section["table"]) for section in sections]
    write_text(
        folder / "ranking.md", "\n".join([*texts, *(f"{markdown_text(c)}\n" for c in citations)])
    )
    sweeps = find_sweeps(results, list(results.outline), job["sweeps"])
    is_at_home = any(
        "auto" in e["methods"] and not (e["local"] or e["suite"]) for e in results.outline.values()
    )
    text = render(
        "comparison.html",
        sections=sections,
        sweeps=write_sweeps(folder / "sweeps", sweeps) if sweeps else [],
        notes=notes,
        caution=HOME_ADVANTAGE * is_at_home,
        provenance=provenance(results.sources),
        citations=citations,
    )
    write_text(page, text)


def write_section(folder: Path, ranking: Ranking, results: RunResults, job: Json) -> Json:
    """Write one ranking's tables and figures, and give what the page shows of it."""
    reference = reference_of(ranking, job["against"])
    table = ranking_table(ranking, reference)
    by_dataset = dataset_table(ranking, results)
    write_table(table, folder / f"tables/{ranking.name}_ranking.tsv")
    write_table(by_dataset, folder / f"tables/{ranking.name}_by_dataset.tsv")
    figures = []
    with theme(STYLE):
        if reference:
            for name, drawing in (
                ("ranking", ranking_figure(ranking, job["own"])),
                ("by_dataset", dataset_figure(ranking)),
            ):
                figures.append(for_page(drawing, folder / f"figures/{ranking.name}_{name}.png"))
    references: list[Contender | None] = [c for c in ranking.ordered() if c.is_ranked]
    return {
        "title": ranking.title,
        "own": [c.name for c in ranking.contenders if c.method in job["own"]],
        "views": [(c, ranking_table(ranking, c)) for c in references or [reference]],
        "reference": reference,
        "table": table,
        "by_dataset": by_dataset,
        "figures": figures,
    }
