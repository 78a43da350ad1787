"""Fill the report's page with the sections that have something to say."""

import re
from pathlib import Path

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from vbvarsel import __version__
from vbvarsel.plotting import theme
from vbvarsel.study.findings import Findings
from vbvarsel.study.report.section import ROWS_SHOWN
from vbvarsel.study.report.sections import (
    bound,
    clusters,
    heatmap,
    input,
    labels,
    methods,
    pca,
    uncertain,
    variables,
)
from vbvarsel.study.wording import explanation, headline

SECTIONS = (clusters, pca, heatmap, labels, variables, uncertain, bound, input, methods)


def render_report(results: Findings) -> str:
    environment = _environment(results)
    built = {module.__name__.rpartition(".")[2]: module.build(results) for module in SECTIONS}
    sections = {name: section for name, section in built.items() if section is not None}
    page = environment.get_template("page.html").render(
        file=Path(results.study.source).name,
        headline=headline(results),
        explanation=explanation(results),
        sections=sections,
        bodies={
            name: environment.get_template(f"sections/{name}.html").render(section.values)
            for name, section in sections.items()
        },
        version=__version__,
    )
    return re.sub(r"\n\s+", "\n", page).lstrip() + "\n"


def _environment(findings: Findings) -> Environment:
    """With what every template may use."""
    environment = Environment(
        loader=PackageLoader("vbvarsel.study.report", ""),
        autoescape=True,
        undefined=StrictUndefined,
    )
    environment.filters["thousands"] = "{:,}".format
    environment.filters["share"] = lambda value: "–" if pd.isna(value) else f"{value:.2f}"
    environment.filters["signed"] = lambda value: f"{value:+.1f}".replace("-", "−")
    environment.filters["image"] = theme.as_data_uri
    environment.globals.update(
        findings=findings,
        study=findings.study,
        fit=findings.estimator,
        stability=findings.stability,
        structured=findings.algorithm.has_structure,
        rows_shown=ROWS_SHOWN,
        theme=theme,
        badge=_badge,
    )
    return environment


def _badge(cluster: int) -> Markup:
    badge = Markup('<span class="badge" style="background: {}; color: {}">{}</span>')
    return badge.format(theme.colour(cluster), theme.ink_on(cluster), cluster)
