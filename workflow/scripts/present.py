"""The rules that present results: a function for each, chosen by the rule's parameter `step`.

Each imports its own libraries, so that a table neither waits for Matplotlib nor reruns with a plot.
"""

from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from adapter import job

from vbbench.datasets.sources import Sources
from vbbench.files import read_tsv, write_tsv
from vbbench.results import RunResults


def scores(input: Any, output: Any, params: Any) -> None:
    from vbbench.report.status import every_fit_failed, unfinished_fits
    from vbbench.scoring import COLUMNS

    if every_fit_failed(input):
        raise RuntimeError("\n".join(["Every fit failed.", *unfinished_fits(input)]))
    write_tsv(output.scores, COLUMNS, (row for path in input for row in read_tsv(path)))


def table(input: Any, output: Any, params: Any) -> None:
    from vbbench.tables.render import write_table

    tsv = Path(output.tsv)
    results = RunResults(tsv.parents[1], params.experiments, input.get("records", ()))
    write_table(resolve_name(f"vbbench.{params.maker}")(tsv.stem, results), tsv)


def figure(input: Any, output: Any, params: Any) -> None:
    from vbbench.figures.drawing import write_figure

    png = Path(output.png)
    results = RunResults(png.parents[1], params.experiments, input.get("records", ()))
    write_figure(png.stem, params.maker, results, png)


def sweep(input: Any, output: Any, params: Any) -> None:
    from vbbench.report.sweep import write_sweep_report

    folder = Path(output.folder)
    results = RunResults(folder.parents[1], params.experiments, input.records)
    write_sweep_report(folder, results, folder.name, params.seed)


def claims(input: Any, output: Any, params: Any) -> None:
    from vbbench.claims import evidence, ledger

    results = RunResults(Path(output.claims).parent, params.experiments, input.records)
    judged = ledger.ledger(results)
    write_tsv(output.claims, ledger.COLUMNS, (claim.row for claim in judged))
    conclusions = evidence.conclusions(results, judged)
    write_tsv(output.conclusions, evidence.CONCLUSION_COLUMNS, conclusions)
    write_tsv(output.findings, evidence.FINDING_COLUMNS, evidence.findings(results))


def page(input: Any, output: Any, params: Any) -> None:
    from vbbench.report.page import write_report

    write_report(
        Path(output.page),
        claims=Path(input.claims),
        conclusions=Path(input.conclusions),
        scores=list(map(Path, input.scores)),
        tables=list(map(Path, input.tables)),
        figures=list(map(Path, input.figures)),
        sources=Sources(input.records),
        config=params.config,
        findings=Path(input.findings),
    )


def snapshot(input: Any, output: Any, params: Any) -> None:
    from vbbench.report.page import write_snapshot

    verdicts = Path(input.claims), Path(input.conclusions)
    files = list(map(Path, [input.findings, *input.tables, *input.figures, *input.cohorts]))
    write_snapshot(Path(output.folder), *verdicts, files, Sources(input.records))


def compare(input: Any, output: Any, params: Any) -> None:
    from vbbench.comparison.report import write_comparison

    report = Path(output.page)
    results = RunResults(report.parent, params.job["outline"], input.records)
    write_comparison(report, results, params.job, params.command)


with job() as snakemake:
    globals()[snakemake.params.step](snakemake.input, snakemake.output, snakemake.params)
