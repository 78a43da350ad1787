"""Each data set: where it comes from, and what AutoVBVarSel makes of it."""

from vbbench.benchmark import summary
from vbbench.benchmark.catalogue import LISTED
from vbbench.benchmark.summary import shown
from vbbench.results import RunResults
from vbbench.tables.render import PrintedTable

COLUMNS = ["Data set", "Credit", "Labels", "Size", "Classes", "Clusters", "Gap", "ARI", "p", "Note"]
CAPTION = (
    "Sizes are samples x variables after preparation. Clusters and ARI are those of AutoVBVarSel "
    "with its defaults. Gap says whether any two of its clusters have one, and p is that of "
    'its test of "one cloud" on the '
    "development sets. The labels are those of the original studies. "
    "Credits and kinds of label follow the repositories that hold the copies, whose addresses are "
    "in config/cohorts.yaml, and have not been checked against the papers."
)


def make(name: str, results: RunResults) -> PrintedTable:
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
                rows.append(row | {"ARI": "not run", "Note": entry["reason"]})
                continue
            rows.append(
                row
                | {
                    "Size": f"{entry['n']:,} x {entry['p']:,}",
                    "Classes": str(entry["n_clusters"] or ""),
                    "Clusters": f"{round(found[dataset], 1):g}" if dataset in found else "",
                    "Gap": {True: "yes", False: "no", None: ""}[gaps.get(dataset)],
                    "ARI": shown(ari.get(dataset)) if entry["n_clusters"] else "",
                    "p": p.get(dataset, ""),
                }
            )
    columns = [column for column in COLUMNS if any(column in row for row in rows)] or COLUMNS
    return PrintedTable("Real cohorts: the data sets", CAPTION, columns, rows)
