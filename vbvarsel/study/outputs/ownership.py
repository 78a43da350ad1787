"""Which files of a results folder vbvarsel wrote. Only those are ever replaced or removed."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from vbvarsel import __version__
from vbvarsel.io import InputError
from vbvarsel.study.fit.packing import opened
from vbvarsel.study.outputs.folder import checksum, is_inside

RECORD, FORMAT, FORMAT_VERSION = "vbvarsel-files.json", "vbvarsel-files", 1

# Releases up to 1.2.0 kept no record. These are their tables: the key of summary.json that shows
# whether one was written, and its header, with spaces for tabs.
_ASSIGNED = "sample cluster probability( stability)?( label)?( atypical)?( model_probability)?"
_RATIO = "hazard_ratio lower upper p_value"
EARLIER_TABLES = {
    "clusters": ("format", _ASSIGNED),
    "variables": (
        "format",
        "variable inclusion selected rank variance_explained( log_bayes_factor)?( stability)?"
        "( layer)?( influence)?",
    ),
    "markers": (
        "format",
        "cluster variable direction effect mean_in_cluster mean_elsewhere( category)?( layer)?",
    ),
    "sample_checks": ("format", "sample check detail"),
    "crosstab": ("n_labelled", "cluster .*"),
    "covariates": ("covariates", "covariate kind n_values before after( effect p_value pattern)?"),
    "layers": ("layers", "layer n_samples n_variables n_selected units weight .*evidence_share"),
    "frequencies": ("format", r"variable category( \d+)+"),
    "gaps": ("structure", r"cluster( \d+)+"),
    "separation": ("format", "sample first second cluster position"),
    "resolutions": (
        "format",
        "n_clusters evidence n_selected bound( stability chosen_in_refits)?( ari)?",
    ),
    "clusters_by_k": ("format", r"sample( k\d+)+"),
    "signature": ("signature", "variable rank highest_in lowest_in agreement( term)?"),
    "signature_curve": ("signature", "length agreement"),
    "survival": ("survival", f"cluster size events median {_RATIO}"),
    "survival_curves": ("survival", "cluster time at_risk events censored survival"),
    "survival_adjusted": ("survival", f"term level {_RATIO} proportional_p_value"),
    "enrichment": ("format", "cluster direction gene_set overlap n_markers .* fdr variables"),
    "associations": ("format", "annotation n test effect p_value fdr pattern"),
    "next_clusters": ("next_cohort", _ASSIGNED),
    "replication": ("next_cohort", "cluster size in_group_proportion expected .*p_value"),
}


def write_record(folder: Path) -> None:
    """List every file of a folder that holds nothing but new results."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    record = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "written_by": __version__,
        "sha256": {path.relative_to(folder).as_posix(): checksum(path) for path in files},
    }
    (folder / RECORD).write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")


def written_files(folder: Path) -> list[str]:
    """The files that the study there wrote, even if they have been changed since."""
    recorded = _recorded(folder)
    return list(_recognised(folder) if recorded is None else recorded)


def own_files(folder: Path) -> list[str]:
    """Those that are still as it wrote them."""
    if (recorded := _recorded(folder)) is None:
        return list(_recognised(folder))
    return [RECORD, *(n for n, then in recorded.items() if then and checksum(folder / n) == then)]


def _recorded(folder: Path) -> dict[str, str] | None:
    record = _json_of(folder / RECORD, FORMAT)
    if record and record.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"{folder / RECORD} has format version {record.get('format_version')!r}, and this "
            f"vbvarsel reads up to version {FORMAT_VERSION}. Install a newer vbvarsel."
        )
    if not isinstance(files := record.get("sha256"), dict):
        return None
    return {name: digest for name, digest in files.items() if is_inside(name)}


def _recognised(folder: Path) -> Iterator[str]:
    """In a folder without a record, the files whose content shows that vbvarsel wrote them."""
    if not (summary := _json_of(folder / "summary.json", "vbvarsel-summary")):
        return
    yield "summary.json"
    for table, (key, header) in EARLIER_TABLES.items():
        first_line = _content(folder / f"{table}.tsv").partition(b"\n")[0].rstrip(b"\r")
        columns = first_line.decode(errors="replace").replace("\t", " ")
        if summary.get(key) and re.fullmatch(f"{header}( name)?", columns):
            yield f"{table}.tsv"
    figures: set[str] = set()
    for kind, version in (("model", 3), ("study", 1)):
        with suppress(InputError), opened(folder / f"{kind}.npz", kind, version) as (found, _):
            figures.update(Path(name).name for name in found.get("figures", ()))
            yield f"{kind}.npz"
    page = _content(folder / "report.html").decode(errors="replace")
    if re.search(r"<footer>(Written by|By) vbvarsel-workflow ", page):
        yield "report.html"
        for name in re.findall(r'" data-figure="(\w+)">', page):
            figures.update((f"{name}.png", f"{name}.pdf"))
    for name in sorted(figures):
        if b"Matplotlib" in _content(folder / "figures" / name):  # else an editor has saved it
            yield f"figures/{name}"


def _content(path: Path) -> bytes:
    with suppress(OSError):
        return b"" if path.is_symlink() else path.read_bytes()
    return b""


def _json_of(path: Path, format: str) -> dict[str, Any]:
    """Empty unless the file is in that format."""
    with suppress(ValueError):
        content = json.loads(_content(path))
        if isinstance(content, dict) and content.get("format") == format:
            return content
    return {}
