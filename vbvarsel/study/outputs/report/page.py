"""Fill the report's page with the sections that have something to say."""

import base64
import hashlib
import os
import re
from collections.abc import Mapping
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from vbvarsel import __version__
from vbvarsel.analysis.markers import MIN_EFFECT
from vbvarsel.plotting import theme
from vbvarsel.plotting.files import as_bytes, as_pdfs, undrawable, warn_of_boxes
from vbvarsel.plotting.palette import Palette
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.formats import FILTERS, doubt
from vbvarsel.study.outputs.report.section import ROWS_SHOWN, Section
from vbvarsel.study.outputs.report.sections import (
    annotations,
    bound,
    categories,
    clusters,
    consensus,
    covariates,
    groupings,
    heatmap,
    labels,
    layers,
    methods,
    next_cohort,
    pathways,
    pca,
    resolutions,
    samples,
    separation,
    signature,
    survival,
    variables,
)
from vbvarsel.study.outputs.report.sections import input as what_was_read
from vbvarsel.study.outputs.wording import explanation, headline, suggestion

SECTIONS = (
    *(clusters, covariates, layers, separation, pca, heatmap, categories, labels, resolutions),
    *(
        groupings,
        bound,
        consensus,
        survival,
        annotations,
        pathways,
        signature,
        next_cohort,
        variables,
    ),
    *(samples, what_was_read, methods),
)


def figures_of(findings: Findings) -> dict[str, Figure]:
    """Every figure of the report, newly made, by the name of its files without their ending."""
    return _figures(_sections(findings))


def render_report(results: Findings) -> str:
    """The page alone."""
    sections = _sections(results)
    return _page(results, sections, _as_pngs(_figures(sections)))


def report_files(findings: Findings) -> dict[str, bytes]:
    """The contents of `report.html`, and of `figures/NAME.png` and `.pdf` for each figure."""
    figures = _figures(sections := _sections(findings))
    pngs = _as_pngs(figures)
    if lacking := {letter for figure in figures.values() for letter in undrawable(figure)}:
        warn_of_boxes("the folder figures", "".join(sorted(lacking)))
    return {
        "report.html": _page(findings, sections, pngs).encode(errors="replace"),
        **{f"figures/{name}.png": png for name, png in pngs.items()},
        **{f"figures/{name}.pdf": pdf for name, pdf in as_pdfs(figures).items()},
    }


def _as_pngs(figures: Mapping[str, Figure]) -> dict[str, bytes]:
    return {name: as_bytes(figure, "png") for name, figure in figures.items()}


def _picture(figure: Figure, png: bytes) -> str:
    kind, image = ("svg+xml", as_bytes(figure, "svg")) if undrawable(figure) else ("png", png)
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"


def _sections(findings: Findings) -> dict[str, Section]:
    built = {module.__name__.rpartition(".")[2]: module.build(findings) for module in SECTIONS}
    return {name: section for name, section in built.items() if section is not None}


def _figures(sections: Mapping[str, Section]) -> dict[str, Figure]:
    return {name: figure for part in sections.values() for name, figure in part.figures.items()}


def _page(findings: Findings, sections: Mapping[str, Section], pngs: Mapping[str, bytes]) -> str:
    pictures = {name: _picture(figure, pngs[name]) for name, figure in _figures(sections).items()}
    environment = _environment(findings, pictures)
    style, script = (
        re.sub(r"\n\s+", "\n", Path(__file__).with_suffix(ending).read_text(encoding="utf-8"))
        for ending in (".css", ".js")
    )
    page = environment.get_template("page.html").render(
        file=", ".join(dict.fromkeys(Path(source).name for source in findings.study.sources)),
        headline=headline(findings),
        explanation=explanation(findings),
        suggestion=suggestion(findings),
        sections=sections,
        bodies={
            name: environment.get_template(f"sections/{name}.html").render(section.values)
            for name, section in sections.items()
        },
        style=theme.stylesheet() + style,
        script=script,
        # The browser runs this script and no other, whatever a name may hold.
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        version=__version__,
    )
    return re.sub(r"\n\s+", "\n", page).lstrip() + "\n"


def _without_folders(messages: list[str], findings: Findings) -> list[str]:
    """A report may be passed on, so it names files by their names alone."""
    for path in (*findings.study.sources, *findings.options.paths()):
        messages = [message.replace(os.fspath(path), Path(path).name) for message in messages]
    return messages


def _environment(findings: Findings, pictures: Mapping[str, str]) -> Environment:
    """With what every template may use."""
    environment = Environment(
        loader=PackageLoader(str(__package__), ""), autoescape=True, undefined=StrictUndefined
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters.update(FILTERS)
    environment.globals.update(
        notes=_without_folders(findings.study.journal.notes, findings),
        warnings=_without_folders(findings.study.journal.warnings, findings),
        findings=findings,
        study=findings.study,
        fit=findings.estimator,
        stability=findings.stability,
        structured=findings.algorithm.has_structure,
        palette=Palette(findings.names, findings.colours),
        pictures=pictures,
        rows_shown=ROWS_SHOWN,
        min_effect=MIN_EFFECT,
        theme=theme,
        doubt=doubt,
    )
    parts = vars(environment.get_template("parts.html").module)
    environment.globals.update({name: part for name, part in parts.items() if name[0] != "_"})
    return environment
