"""The comparison's tables and figures."""

import textwrap
from collections import Counter
from collections.abc import Iterator
from itertools import permutations

import numpy as np
from matplotlib.figure import Figure

from vbbench.claims.estimate import Mean
from vbbench.comparison.ranking import ACCURACY, CONTROL, KINDS, METRICS, Contender, Ranking
from vbbench.figures.drawing import PAGE, Drawing
from vbbench.files import Json
from vbbench.results import RunResults
from vbbench.tables.quartiles import show
from vbbench.tables.render import PrintedTable
from vbbench.wording import counted
from vbvarsel.plotting.theme import ACCENT, COLOURS, GRID, INK, MUTED

HEADINGS = dict(
    zip(METRICS, ("ARI", "NMI", "Relevant", "Irrelevant", "Seconds", "Peak MB"), strict=True)
)
PAIRED_BY = {
    "replicates": "Each replicate has new data, so they hold for these designs and no others.",
    "cohorts": "Data sets from one cohort are averaged first, and count once.",
    "seeds": "They show only how the seed moves a score on these data, not how other data would.",
}
DIFFERENCE_COLUMNS = ("data", "method", "against", "score", "difference", "low", "high", "pairs")


def number(value: float | None, metric: str = "ari") -> str:
    if value is None:
        return ""
    if metric == "seconds":
        return show(value, "seconds")
    return f"{value:.0f}" if metric == "peak_mb" else f"{round(value, 3) + 0.0:.3f}"


def verdict(difference: Mean | None, unit: str) -> str:
    if not (difference and difference.interval):
        return "too few pairs" if difference else ""
    if not difference.sign:
        return "not shown to differ"
    return ("better" if difference.sign > 0 else "worse") + " on these data" * (unit == "seeds")


def status(contender: Contender) -> str:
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
        row = {"Method": contender.name, "Status": status(contender), "Group": contender.kind}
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
            "ranked apart. Random labels show the floor.",
        ),
        (
            any(contender.method == "oracle" for contender in ordered),
            "The oracle shows the ceiling: it is the Bayes classifier with the true parameters.",
        ),
        (
            ranking.suite,
            "Where there is one cluster, the ARI is 1 for finding one and 0 otherwise, so those "
            "given K get 1 there, and so do random labels.",
        ),
        (
            reference,
            f"A difference is the row's score minus that of {reference and reference.name}, with "
            f"Student's 95% intervals over paired {ranking.unit}, not adjusted for their number. "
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
            "others dropped, where they are known; a method that does not select keeps all.",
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
        stored, credit = (
            results.store(experiment).datasets[name],
            results.outline[experiment]["credit"],
        )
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
        f"Means with Student's 95% intervals over {ranking.unit}. To compare two methods, use the "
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
        text = "–" if np.isnan(ari) else f"{round(ari, 2) + 0.0:.2f}"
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
