"""The comparison's tables."""

from collections import Counter
from collections.abc import Iterator
from itertools import permutations
from statistics import fmean

from vbbench.comparison.ranking import ACCURACY, METRICS, Contender, Difference, Ranking
from vbbench.files import Json
from vbbench.results import RunResults
from vbbench.tables.quartiles import show
from vbbench.tables.render import PrintedTable
from vbbench.wording import counted

HEADINGS = dict(
    zip(METRICS, ("ARI", "NMI", "Relevant", "Irrelevant", "Seconds", "Peak MB"), strict=True)
)
PAIRED_BY = {
    "replicates": "Each replicate has new data, so they hold for these designs and no others.",
    "cohorts": "Data sets from one cohort are averaged first, and count once.",
    "seeds": "They show only how the seed moves a score on these data, not how other data would.",
}
DIFFERENCE_COLUMNS = ("data", "method", "against", "score", "difference", "low", "high", "pairs")


def title_of(ranking: Ranking) -> str:
    return "Simulations" if ranking.is_simulated else "Real data"


def number(value: float | None, metric: str = "ari") -> str:
    if value is None:
        return ""
    if metric == "seconds":
        return show(value, "seconds")
    return f"{value:.0f}" if metric == "peak_mb" else f"{round(value, 3) + 0.0:.3f}"


def with_interval(difference: Difference | None) -> str:
    if difference is None:
        return ""
    ends = difference.interval
    return number(difference.mean) + (f" [{number(ends[0])}, {number(ends[1])}]" if ends else "")


def verdict(difference: Difference | None, unit: str) -> str:
    if not (difference and difference.interval):
        return "too few pairs" if difference else ""
    low, high = difference.interval
    if low <= 0 <= high:
        return "not shown to differ"
    return ("better" if low > 0 else "worse") + " on these data" * (unit == "seeds")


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
    scores = [ranking.mean(contender, "ari") for contender in ordered]
    for contender, score in zip(ordered, scores, strict=True):
        row = {"Method": contender.name, "Status": status(contender)}
        row["Rank"] = "" if score is None else str(scores.index(score) + 1)  # ties share one
        row |= {HEADINGS[m]: number(ranking.mean(contender, m), m) for m in METRICS}
        if reference and contender is not reference:
            gaps = {m: ranking.difference(contender, reference, m) for m in ACCURACY}
            row |= {f"{HEADINGS[m]} difference": with_interval(gap) for m, gap in gaps.items()}
            row["By ARI"] = verdict(gaps["ari"], ranking.unit)
        elif reference:
            row["By ARI"] = "the reference"
        rows.append(row)
    columns = ["Method", "Rank", "ARI", "ARI difference", "By ARI", "NMI", "NMI difference"]
    columns += [*list(HEADINGS.values())[len(ACCURACY) :], "Status"]
    columns = [column for column in columns if any(row.get(column) for row in rows)]
    sentences = [
        (True, f"Means over {counted(len(ranking.groups), 'data set')}, ranked by ARI."),
        (
            reference,
            f"A difference is the row's score less that of {reference and reference.name}, with "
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
    return PrintedTable(f"{title_of(ranking)}: the methods ranked", caption, columns, rows)


def dataset_table(ranking: Ranking, results: RunResults) -> PrintedTable:
    rows = []
    for name in ranking.groups:
        stored = results.store(name).datasets[name]
        about = stored["description"] if ranking.is_simulated else results.outline[name]["credit"]
        row = {"Data": name, "About": about, "Size": f"{stored['n']:,} x {stored['p']:,}"}
        row["Classes"] = str(stored["n_clusters"])
        for contender in ranking.contenders:
            fits = [fit for fit in contender.rows if fit["dataset"] == name]
            finished = any(fit["status"] == "ok" for fit in fits)
            mean = number(fmean(float(fit["ari"] or 0) for fit in fits))
            row[contender.name] = mean if finished else fits[0]["status"]
        rows.append(row)
    names = [contender.name for contender in ranking.ordered()]
    columns = [c for c in ("Data", "About", "Size", "Classes", *names) if any(r[c] for r in rows)]
    caption = "The mean over the replicates. Size is samples x variables."
    return PrintedTable(f"{title_of(ranking)}: ARI by data set", caption, columns, rows)


def all_differences(ranking: Ranking) -> Iterator[Json]:
    for first, second in permutations(ranking.ordered(), 2):
        for metric in METRICS:
            if gap := ranking.difference(first, second, metric):
                about = (title_of(ranking).lower(), first.name, second.name, metric)
                values = (*about, gap.mean, *(gap.interval or (None, None)), gap.pairs)
                yield dict(zip(DIFFERENCE_COLUMNS, values, strict=True))
