"""Fill the report's page with the sections that have something to say."""

import os
import re
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from vbvarsel import __version__
from vbvarsel.plotting import theme
from vbvarsel.study.findings import Findings
from vbvarsel.study.report.formats import FILTERS, badge, doubt
from vbvarsel.study.report.section import ROWS_SHOWN
from vbvarsel.study.report.sections import (
    annotations,
    categories,
    choice,
    clusters,
    consensus,
    covariates,
    heatmap,
    input,
    labels,
    layers,
    methods,
    next_cohort,
    pathways,
    pca,
    resolutions,
    separation,
    signature,
    survival,
    uncertain,
    variables,
)
from vbvarsel.study.tables import tables_of
from vbvarsel.study.wording import explanation, headline

SECTIONS = (
    *(
        clusters,
        covariates,
        layers,
        separation,
        pca,
        heatmap,
        categories,
        labels,
        resolutions,
        consensus,
    ),
    *(survival, annotations, pathways, signature, next_cohort),
    *(variables, uncertain, choice, input, methods),
)


def render_report(results: Findings) -> str:
    built = {module.__name__.rpartition(".")[2]: module.build(results) for module in SECTIONS}
    sections = {name: section for name, section in built.items() if section is not None}
    environment = _environment(results)
    page = environment.get_template("page.html").render(
        file=", ".join(dict.fromkeys(Path(source).name for source in results.study.sources)),
        headline=headline(results),
        explanation=explanation(results),
        sections=sections,
        bodies={
            name: environment.get_template(f"sections/{name}.html").render(section.values)
            for name, section in sections.items()
        },
        files=[*tables_of(results), "summary.json"],
        version=__version__,
    )
    return re.sub(r"\n\s+", "\n", page).lstrip() + "\n"


def _without_folders(messages: list[str], findings: Findings) -> list[str]:
    """A report may be passed on, so it names files by their names alone."""
    for path in (*findings.study.sources, *findings.options.paths()):
        messages = [message.replace(os.fspath(path), Path(path).name) for message in messages]
    return messages


def _environment(findings: Findings) -> Environment:
    """With what every template may use."""
    environment = Environment(
        loader=PackageLoader("vbvarsel.study.report", ""),
        autoescape=True,
        undefined=StrictUndefined,
    )
    environment.filters.update(FILTERS)
    environment.globals.update(
        notes=_without_folders(findings.study.journal.notes, findings),
        warnings=_without_folders(findings.study.journal.warnings, findings),
        findings=findings,
        study=findings.study,
        fit=findings.estimator,
        stability=findings.stability,
        structured=findings.algorithm.has_structure,
        rows_shown=ROWS_SHOWN,
        theme=theme,
        badge=badge,
        doubt=doubt,
    )
    return environment
