"""Layered and mixed data, real and simulated, by method."""

from collections.abc import Iterator

from vbbench.benchmark import summary
from vbbench.benchmark.summary import TOLD_K, shown
from vbbench.results import RunResults
from vbbench.tables.render import PrintedTable

ROWS = {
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
CAPTION = (
    "ARI against the known labels, and in brackets the number of clusters found: means over "
    "replicates. For k-means each layer is scaled to the same total variance, and categories are "
    "one-hot. StepMix knows nothing of layers, and unless told K chooses it by BIC. A blank is a "
    "method that the config does not run there."
)


def make(name: str, results: RunResults) -> PrintedTable:
    rows = [row for experiment in ROWS for row in rows_of(results, experiment)]
    first = list(dict.fromkeys(row["Data"] for row in rows))
    rows.sort(key=lambda row: first.index(row["Data"]))
    columns = list(dict.fromkeys(["Data", "Version", *(key for row in rows for key in row)]))
    caption = f"{CAPTION} {summary.warnings(results)}"
    return PrintedTable("Layers and categories", caption, columns, rows)


def rows_of(results: RunResults, experiment: str) -> Iterator[dict[str, str]]:
    measured = {
        summary.label(results, cell) + ", told K" * (TOLD_K in cell.setting): [
            summary.by_dataset(results, experiment, cell.method, cell.setting, metric)
            for metric in ("ari", "n_clusters")
        ]
        for cell in summary.variants(results, experiment)
    }
    for dataset, facts in summary.about(results, experiment).items():
        entry = results.store(experiment).datasets[dataset]
        row = {
            "Data": facts.get("title", facts["base"]),
            "Version": ROWS[experiment].format(layer=dataset.removeprefix(f"{facts['base']}.")),
            "Size": f"{entry['n']:,} x {entry['p']:,}" if entry["n"] else "",
            "Classes": str(entry["n_clusters"] or ""),
        }
        for method, (ari, found) in measured.items():
            row[method] = "not run"
            if dataset in found:
                score = shown(ari[dataset]) if dataset in ari else "no labels"
                row[method] = f"{score} ({round(found[dataset], 1):g})"
        yield row
