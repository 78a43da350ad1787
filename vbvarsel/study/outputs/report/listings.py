"""The report's lists for look-up: the signature, every variable and every sample."""

import base64
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.analysis.moments import BLOCK_CELLS, categorical
from vbvarsel.plotting.curves import plot_signature
from vbvarsel.study.outputs.findings import SURE_PROBABILITY, SURE_STABILITY, Findings
from vbvarsel.study.outputs.report.section import Section, column, records

VARIABLES_SHOWN = 60
GOOD_AGREEMENT, GOOD_RECALL = 0.9, 0.8

NUMBERS = {
    "rank": ("Rank", "{:,}"),
    "variance_explained": ("Variance between clusters", "{:.0%}"),
    "inclusion": ("Inclusion probability", "{:.2f}"),
    "log_bayes_factor": ("Log Bayes factor", "{:z,.0f}"),
    "stability": ("Selected in refits", "{:.0%}"),
}
SYMBOL_LENGTH = 20

MAX_POINTS = 500_000
MISSING = 255  # the byte of a missing value


def signature_section(findings: Findings) -> Section | None:
    if (signature := findings.signature) is None:
        return None
    recall = zip(signature.clusters.tolist(), signature.recall.tolist(), strict=True)
    values = {
        "signature": signature,
        "rows": records(signature.table.head(VARIABLES_SHOWN)),
        "is_good": signature.agreement >= GOOD_AGREEMENT,
        "missed": [(k, share) for k, share in recall if share < GOOD_RECALL],
    }
    figures = {"signature": plot_signature(signature)}
    return Section("Signature", "A short signature", values, figures=figures)


def variables_section(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure:
        return None
    order = np.argsort(findings.variables["rank"].to_numpy())
    table, clusters = findings.variables.iloc[order], findings.samples["cluster"].to_numpy()
    numbers = [
        column(title, "number", table[name], form.format)
        for name, (title, form) in NUMBERS.items()
        if name in table
    ]
    values = {
        "columns": [
            column("Variable", "name", table.index),
            *_symbols(findings, table.index),
            *numbers,
        ],
        "distributions": distributions(findings.data, clusters, order, findings.frequencies),
    }
    return Section("Variables", "Variables, the strongest first", values)


def _symbols(findings: Findings, variables: Any) -> list[dict[str, Any]]:
    """The variables' names, or else the file's first column of other short ones, to search by."""
    if given := findings.variable_names:
        return [column("Name", "name", [given.get(variable, "") for variable in variables])]
    for title, cells in findings.prepared.matrix.variable_annotations.reindex(variables).items():
        texts = cells.fillna("").astype(str)
        new = texts[[not own.endswith(text) for own, text in zip(variables, texts, strict=True)]]
        names = new[new.str.contains("[A-Za-z]") & (new.str.len() <= SYMBOL_LENGTH)]
        if 4 * names.nunique() > len(texts):
            return [column(str(title), "name", texts.str[: 2 * SYMBOL_LENGTH])]
    return []


def samples_section(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure:
        return None
    samples = findings.samples.copy()
    log_r = findings.model.log_proba(findings.data)
    best, second = np.argsort(-log_r, axis=1, kind="stable")[:, :2].T + 1
    samples["second"] = np.where(best == samples["cluster"], second, best)
    refits = samples["stability"].fillna(1) if "stability" in samples else 1
    uncertain = findings.uncertain
    samples["note"] = pd.Series("uncertain", samples.index).where(uncertain)
    samples = samples.iloc[np.lexsort((samples["probability"] * refits, ~uncertain))]
    if (atypical := samples.pop("atypical") if "atypical" in samples else None) is not None:
        marked = (samples["note"] + ", atypical").fillna("atypical")
        samples["note"] = samples["note"].mask(atypical.astype(bool), marked)
    described = {
        "cluster": ("Cluster", "cluster", str),
        "probability": ("Probability", "number", "{:.2f}".format),
        "stability": ("Stability", "number", "{:.2f}".format),
        "second": ("Next best", "cluster", str),
        "label": ("Known label", "name", str),
        "note": ("Note", "name", str),
    }
    columns = [
        column(title, kind, samples[name], write)
        for name, (title, kind, write) in described.items()
        if name in samples and samples[name].notna().any()
    ]
    values = {
        "columns": [column("Sample", "name", samples.index), *columns],
        "n_uncertain": int(uncertain.sum()),
        "atypical": [] if atypical is None else atypical.index[atypical].tolist(),
        "limits": {"probability": SURE_PROBABILITY, "stability": SURE_STABILITY},
    }
    return Section("Samples", "Samples, the least certain first", values)


def distributions(
    data: pd.DataFrame, clusters: Integers, order: Integers, frequencies: pd.DataFrame | None
) -> dict[str, Any]:
    """Each variable's values by cluster, in the given `order`, for page.js to plot.

    So that a page can hold twenty thousand variables, a value is stored as one byte: its place
    between the variable's minimum and maximum. Every variable has its box plots, and the best have
    their single values too. These are sorted, so none can be traced to a sample's id.
    """
    members = [clusters == k for k in np.unique(clusters)]
    has_numbers = ~data.columns.isin(categorical(data))
    step, with_points = max(1, BLOCK_CELLS // len(data)), MAX_POINTS // len(data)
    ranges, boxes, points = [], [], []
    for start in range(0, len(order), step):
        columns = order[start : start + step]
        values, numeric = np.full((len(columns), len(data)), np.nan), has_numbers[columns]
        values[numeric] = data.iloc[:, columns[numeric]].to_numpy(np.float64).T
        low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
        places = (values - low[:, None]) / np.where(high > low, high - low, 1)[:, None]
        groups = [np.sort(places[:, rows]) for rows in members]
        ranges.append(np.c_[low, high].astype("<f8").tobytes())
        boxes.append(_bytes(np.hstack([_box(group) for group in groups])))
        points.append(_bytes(np.hstack([g[: max(0, with_points - start)] for g in groups])))
    shares: dict[str, dict[str, list[float | None]]] = {}
    if frequencies is not None:
        rounded = frequencies.round(3).astype(object).where(frequencies.notna(), None)
        for (variable, category), row in zip(rounded.index, rounded.to_numpy(), strict=True):
            shares.setdefault(variable, {})[category] = row.tolist()
    packed = {"ranges": ranges, "boxes": boxes, "points": points}
    return {
        **{name: base64.b64encode(b"".join(parts)).decode() for name, parts in packed.items()},
        "sizes": [int(rows.sum()) for rows in members],
        "shares": [[name, list(own.items())] for name, own in shares.items()],
    }


def _box(ordered: Floats) -> Floats:
    """The least value, the quartiles and the greatest, of rows sorted with NaN last."""
    places = np.maximum((~np.isnan(ordered)).sum(axis=1) - 1, 0)[:, None] * np.linspace(0, 1, 5)
    below, above = (
        np.take_along_axis(ordered, whole(places).astype(int), 1) for whole in (np.floor, np.ceil)
    )
    return np.asarray(below + (above - below) * (places % 1))


def _bytes(places: Floats) -> bytes:
    return np.nan_to_num(np.round(places * (MISSING - 1)), nan=MISSING).astype(np.uint8).tobytes()
