"""Every target of the benchmark, as measured."""

from vbbench.benchmark import summary
from vbbench.benchmark.targets import clustering, findings, layers, traps
from vbbench.report.provenance import commit, machine
from vbbench.results import RunResults
from vbbench.tables.render import PrintedTable

TOPICS = {
    "Accuracy": clustering.accuracy,
    "Accepted subtypes": clustering.accepted_subtypes,
    "Known truth": clustering.planted,
    "False gaps": clustering.false_gaps,
    "No clusters": clustering.no_clusters,
    "Speed": clustering.speed,
    "Batches": findings.batches,
    "Signature": findings.signature,
    "The next cohort": findings.next_cohort,
    "Strangers": findings.strangers,
    "Probability": findings.calibration,
    "Layers": layers.layers,
    "Categories": layers.categories,
}
TRAPS = {
    "Samples": traps.samples,
    "Patients": traps.patients,
    "Batches": traps.batches,
    "Composition": traps.composition,
    "Survival": traps.small_cluster,
}
TABLES = {
    "cohorts_targets": ("Real cohorts: the targets of AutoVBVarSel", TOPICS),
    "cohorts_traps": ("Known truth: what would mislead a study", TRAPS),
}
COLUMNS = ["Topic", "Measure", "Target", "Measured", "On", "Verdict"]
CAPTION = (
    "AutoVBVarSel with one set of defaults, not told K unless a row says so. A verdict compares "
    "the figure with its target and makes no allowance for chance. docs/cohorts.md has the method "
    "of each row."
)


def make(name: str, results: RunResults) -> PrintedTable:
    title, topics = TABLES[name]
    rows = [
        {"Topic": topic} | target.row()
        for topic, targets in topics.items()
        for target in targets(results)
    ]
    origin = f"Commit: {commit()}. Machine: {machine()}."
    caption = f"{CAPTION} {summary.NOT_HELD_OUT} {summary.warnings(results)} {origin}"
    return PrintedTable(title, caption, COLUMNS, rows)
