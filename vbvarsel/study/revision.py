"""Change a study without a new fit: its appearance, or what its clusters are compared with."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from vbvarsel.io import InputError
from vbvarsel.io.errors import listed, quoted
from vbvarsel.study.inputs.annotations import column_of, gather_annotations
from vbvarsel.study.inputs.context import PARTS, with_parts
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.inputs.variables import with_shown_names
from vbvarsel.study.options import OF_AN_ENDPOINT, REVISABLE, StudyOptions, each_path
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.follow_up import cluster_called


def checked_names(findings: Findings, names: Mapping[Any, str | None]) -> dict[int, str]:
    """The earlier names, updated with these. An empty name removes a cluster's name."""
    numbers = {str(k): int(k) for k in findings.clusters.index}
    if unknown := [k for k in names if str(k) not in numbers]:
        raise InputError(f"There is no cluster {listed(unknown)}, only {', '.join(numbers)}.")
    given = {numbers[str(k)]: " ".join(str(name or "").split()) for k, name in names.items()}
    merged = {k: name for k, name in sorted((findings.names | given).items()) if name}
    shown = [merged.get(k, str(k)) for k in numbers.values()]
    if twice := [name for name in shown if shown.count(name) > 1]:
        raise InputError(f"Two clusters would be called {quoted(twice[0])}.")
    return merged


def checked_colours(findings: Findings, colours: Mapping[Any, Any]) -> dict[int | str, str]:
    """The earlier colours, updated with these, as #rrggbb."""
    from matplotlib.colors import is_color_like, to_hex

    prepared, found = findings.prepared, dict(findings.colours)
    numbers = {str(k): int(k) for k in findings.clusters.index}
    by_name = {name: k for k, name in findings.names.items()}
    levels = {
        *prepared.annotations.stack(),
        *(() if prepared.labels is None else prepared.labels.dropna()),
    }
    for given, colour in colours.items():
        key = str(given)
        if not is_color_like(colour):
            raise InputError(f"{quoted(colour)} is no colour. Write it as 'teal' or '#1b9e77'.")
        # By its number, a cluster keeps its colour under a new name.
        cluster = by_name.get(key, numbers.get(key))
        if cluster is None and key not in levels:
            raise InputError(
                f"A colour is given for {quoted(key)}, which is neither a cluster's number or name "
                "nor a value of an annotation."
            )
        if cluster is not None:
            found[cluster] = to_hex(colour)
        if key in levels and (cluster is None or key in by_name):
            found[key] = to_hex(colour)
    return found


def checked_bars(findings: Findings, bars: str | Sequence[str]) -> tuple[str, ...]:
    wanted, annotations = [bars] if isinstance(bars, str) else bars, findings.prepared.annotations
    if (labels := findings.prepared.labels) is not None:
        annotations = annotations.assign(**{str(labels.name): labels})
    return tuple(dict.fromkeys(str(column_of(annotations, name, "--bar").name) for name in wanted))


def checked_order(findings: Findings, order: Sequence[Any]) -> tuple[int, ...]:
    clusters = {name: k for k, name in findings.names.items()}
    clusters |= {str(k): int(k) for k in findings.clusters.index}
    if unknown := [word for word in order if str(word) not in clusters]:
        raise InputError(
            f"--order: there is no cluster {listed(unknown)}, only {listed(clusters, 20)}."
        )
    return tuple(dict.fromkeys(clusters[str(word)] for word in order))


def checked_variables(findings: Findings, wanted: str | Sequence[str]) -> tuple[str, ...]:
    """The ids of variables given by id or name. A shared name gives the best-ranked one."""
    best_last = findings.variables.sort_values("rank", ascending=False).index
    forms = (
        str.upper,
        lambda v: v.partition(":")[2].upper(),
        lambda v: findings.shown(v).upper(),
        str,
    )
    ids = {form(variable): variable for form in forms for variable in best_last}
    words = [wanted] if isinstance(wanted, str) else list(map(str, wanted))
    found = [ids.get(word, ids.get(word.upper())) for word in words]
    if unknown := [word for word, variable in zip(words, found, strict=True) if variable is None]:
        raise InputError(f"--heatmap-variable: {listed(unknown)} was not fitted.")
    return tuple(dict.fromkeys(filter(None, found)))


def with_analyses(earlier: Findings, settings: dict[str, Any]) -> Findings:
    """The same clusters with other data to compare them with, before `Findings.analyse`."""
    if unknown := settings.keys() - set(REVISABLE):
        raise TypeError(
            f"{listed(sorted(unknown))} needs a new fit. These do not: {listed(REVISABLE, 20)}."
        )
    dropped: dict[str, Any] = dict.fromkeys(OF_AN_ENDPOINT) if "survival" in settings else {}
    options = replace(earlier.options, **dropped | settings)
    if settings.get("survival_reference") is not None:  # keep its number, since names can change
        number = cluster_called(options.survival_reference, earlier.clusters.index, earlier.names)
        options = replace(options, survival_reference=str(number))
    parts = [part for part, (_, needs) in PARTS.items() if needs & settings.keys()]
    outdated = {message for part in parts for message in earlier.comparison.messages.get(part, ())}
    prepared = replace(earlier.prepared, journal=earlier.prepared.journal.without(outdated))
    if "annotations" in settings:
        prepared = _with_annotations(prepared, options)
        sheets = [*each_path(earlier.options.annotations), *each_path(options.annotations)]
        options = replace(options, annotations=list(dict.fromkeys(sheets)))
    if "variable_names" in settings:
        (matrix,) = with_shown_names([prepared.matrix], options.variable_names, prepared.journal)
        prepared = replace(prepared, matrix=matrix)
    comparison = with_parts(earlier.comparison, parts, prepared, options)
    journal = prepared.with_own_journal().journal
    outdated |= {*earlier.follow_up.warnings, *journal.warnings}
    journal.warnings += earlier.journal.without(outdated).warnings
    return replace(
        earlier, prepared=prepared, options=options, journal=journal, comparison=comparison
    )


def _with_annotations(prepared: PreparedStudy, options: StudyOptions) -> PreparedStudy:
    """Add the new annotations. Existing columns are kept, since the fit may have used them."""
    known = prepared.annotations
    bare = replace(prepared.matrix, data=prepared.data, annotations=known.iloc[:, :0])
    added = gather_annotations(bare, options.annotations, prepared.journal, options.missing)
    shared = added.columns.intersection(known.columns)
    for name in shared:
        if added[name].fillna("").equals(known[name].fillna("").astype(added[name].dtype)):
            continue
        added[f"{name} (new)"] = added[name]
        prepared.journal.warn(
            f"The study already has an annotation {name!r} with other values. The new one is "
            f"named {f'{name} (new)'!r}."
        )
    known = known.drop(columns=added.columns.difference(shared), errors="ignore")
    return replace(prepared, annotations=known.join(added.drop(columns=shared)))
