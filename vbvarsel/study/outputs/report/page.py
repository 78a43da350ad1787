"""Fill the report's page with the sections that have something to say."""

import base64
import hashlib
import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup
from matplotlib.figure import Figure

from vbvarsel import __version__
from vbvarsel._helpers.text import p_equals
from vbvarsel.analysis.markers import MIN_EFFECT
from vbvarsel.analysis.stability import STABLE, UNSTABLE
from vbvarsel.io.errors import counted
from vbvarsel.io.reader import StrPath
from vbvarsel.plotting import theme
from vbvarsel.plotting.palette import Palette
from vbvarsel.plotting.sheet import as_bytes, as_pdfs, undrawable, warn_of_boxes
from vbvarsel.study.journal import Journal
from vbvarsel.study.outputs.findings import SIGNIFICANT, Findings
from vbvarsel.study.outputs.report import clusters, listings, meaning, methods, reliability
from vbvarsel.study.outputs.report.section import ROWS_SHOWN, Section
from vbvarsel.study.outputs.wording import explanation, headline, suggestion


def _or_dash(write: Callable[[float], str]) -> Callable[..., str]:
    def formatted(value: float, unknown: str = "–") -> str:
        return unknown if pd.isna(value) else write(value).replace("-", "−")

    return formatted


def doubt(stability: float) -> Markup:
    if round(stability, 2) < UNSTABLE:
        return Markup('<span class="flag unstable">unstable</span>')
    return Markup('<span class="flag">doubtful</span>' if round(stability, 2) < STABLE else "")


def with_options(message: str) -> Markup:
    """A browser would break a line between an option's two hyphens."""
    parts = re.split(r"(?<= )(--[a-z-]+)", message)
    return Markup().join(
        Markup('<code class="tight">{}</code>').format(part) if i % 2 else part
        for i, part in enumerate(parts)
    )


FILTERS = {
    "with_options": with_options,
    "thousands": "{:,}".format,
    "share": _or_dash("{:.2f}".format),
    "percent": _or_dash("{:.0%}".format),
    "signed": _or_dash("{:+.1f}".format),
    "digits": _or_dash(lambda value: f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"),
    "small": _or_dash(lambda p: "< 0.0001" if p < 1e-4 else f"{p:.2g}"),
    "p_equals": p_equals,
    "counted": counted,
}


# In the order of the page. The key is the section's anchor, and its block in the template that is
# named after the function's module.
SECTIONS = {
    "clusters": clusters.clusters_section,
    "covariates": clusters.covariates_section,
    "layers": clusters.layers_section,
    "separation": reliability.separation_section,
    "pca": clusters.pca_section,
    "heatmap": clusters.heatmap_section,
    "categories": clusters.categories_section,
    "labels": meaning.labels_section,
    "resolutions": reliability.resolutions_section,
    "groupings": reliability.groupings_section,
    "bound": reliability.bound_section,
    "consensus": reliability.consensus_section,
    "survival": meaning.survival_section,
    "annotations": meaning.annotations_section,
    "pathways": meaning.pathways_section,
    "mutations": meaning.mutations_section,
    "signature": listings.signature_section,
    "next_cohort": reliability.next_cohort_section,
    "variables": listings.variables_section,
    "samples": listings.samples_section,
    "input": methods.input_section,
    "methods": methods.methods_section,
}


def figures_of(findings: Findings) -> dict[str, Figure]:
    """Every figure of the report, newly made, by the name of its files without their ending."""
    return _figures(_sections(findings))


def render_report(results: Findings) -> str:
    """The page alone."""
    sections = _sections(results)
    pictures = {name: _picture(figure)[0] for name, figure in _figures(sections).items()}
    return _page(results, sections, pictures)


def report_files(findings: Findings) -> dict[str, bytes]:
    """The contents of `report.html`, and of `figures/NAME.png` and `.pdf` for each figure."""
    pictures, files = figure_files(_figures(sections := _sections(findings)))
    return {"report.html": _page(findings, sections, pictures).encode(errors="replace"), **files}


def figure_files(figures: Mapping[str, Figure]) -> tuple[dict[str, str], dict[str, bytes]]:
    """Each figure as a data URL, and as PNG and PDF files. The figures cannot be used again."""
    pictures, files, lacking = {}, {}, set[str]()
    for name, figure in figures.items():
        pictures[name], files[f"figures/{name}.png"], letters = _picture(figure)
        lacking.update(letters)
    if lacking:
        warn_of_boxes("the folder figures", "".join(sorted(lacking)))
    return pictures, files | {f"figures/{name}.pdf": pdf for name, pdf in as_pdfs(figures).items()}


def _picture(figure: Figure) -> tuple[str, bytes, str]:
    """Its data URL, its PNG, and the letters that the font lacks, which only an SVG can show."""
    png = as_bytes(figure, "png")
    letters = undrawable(figure)
    kind, image = ("svg+xml", as_bytes(figure, "svg")) if letters else ("png", png)
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}", png, letters


def _sections(findings: Findings) -> dict[str, Section]:
    built = {name: build(findings) for name, build in SECTIONS.items()}
    return {name: section for name, section in built.items() if section is not None}


def _figures(sections: Mapping[str, Section]) -> dict[str, Figure]:
    return {name: figure for part in sections.values() for name, figure in part.figures.items()}


def _page(findings: Findings, sections: Mapping[str, Section], pictures: Mapping[str, str]) -> str:
    prepared = findings.prepared
    environment = templates(
        findings.journal,
        [*prepared.sources, *findings.options.paths()],
        palette=Palette(findings.names, findings.colours),
        pictures=pictures,
        findings=findings,
        prepared=prepared,
        fit=findings.estimator,
        stability=findings.stability,
        structured=findings.algorithm.has_structure,
    )
    file = ", ".join(dict.fromkeys(Path(source).name for source in prepared.sources))
    return render(
        environment.get_template("page.html"),
        title=f"{file}: {headline(findings)}",
        file=file,
        headline=headline(findings),
        explanation=explanation(findings),
        suggestion=suggestion(findings),
        sections=sections,
        bodies={name: _body(environment, name, section) for name, section in sections.items()},
    )


def _body(environment: Environment, name: str, section: Section) -> str:
    """Compiles only this section's block, since compiling takes far longer than filling it in."""
    file = Path(__file__).with_name(SECTIONS[name].__module__.rpartition(".")[2] + ".html")
    block = file.read_text(encoding="utf-8").split(f"{{% block {name} %}}")[1]
    return environment.from_string(block.partition("{% endblock %}")[0]).render(section.values)


def render(page: Template, **values: Any) -> str:
    """A page that extends layout.html."""
    style, script = (
        re.sub(r"\n\s+", "\n", Path(__file__).with_suffix(ending).read_text(encoding="utf-8"))
        for ending in (".css", ".js")
    )
    # The browser runs this script and no other, whatever a name may hold.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    text = page.render(
        values, style=theme.stylesheet() + style, script=script, digest=digest, version=__version__
    )
    return re.sub(r"\n\s+", "\n", text).lstrip() + "\n"


def templates(journal: Journal, paths: Sequence[StrPath], **shared: Any) -> Environment:
    """The templates' environment. `shared` must have the `palette` and the `pictures`."""

    def without_folders(messages: list[str]) -> list[str]:
        """A report may be passed on, so it names files by their names alone."""
        for path in paths:
            messages = [message.replace(os.fspath(path), Path(path).name) for message in messages]
        return messages

    environment = Environment(
        loader=PackageLoader(str(__package__), ""), autoescape=True, undefined=StrictUndefined
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters.update(FILTERS)
    environment.globals.update(
        shared,
        notes=without_folders(journal.notes),
        warnings=without_folders(journal.warnings),
        rows_shown=ROWS_SHOWN,
        min_effect=MIN_EFFECT,
        significant=SIGNIFICANT,
        theme=theme,
        doubt=doubt,
    )
    parts = vars(environment.get_template("parts.html").module)
    environment.globals.update({name: part for name, part in parts.items() if name[0] != "_"})
    return environment
