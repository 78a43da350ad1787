"""What a section of the report hands to the page."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from vbvarsel.study.outputs.findings import Findings

ROWS_SHOWN = 8


@dataclass(frozen=True)
class Section:
    link: str  # its name in the page's navigation
    title: str
    values: dict[str, Any]  # for its template
    brief: str = ""  # a one-line result, for the top of the page
    figures: dict[str, Figure] = field(default_factory=dict)  # by the name of their files


def records(table: pd.DataFrame) -> list[Any]:
    return table.reset_index().to_dict("records")


def style(findings: Findings) -> dict[str, Any]:
    """The user's names and colours, as the plotting functions take them."""
    return {"names": findings.names, "colours": findings.colours}


def layout(findings: Findings) -> dict[str, Any]:
    """The same with the clusters' order, for the figures that have one."""
    return style(findings) | {"order": findings.order}


def column(title: str, kind: str, cells: Any, write: Any = str) -> dict[str, Any]:
    """For the `listing` of parts.html. `kind` is "name", "number" or "cluster"."""
    values = pd.Series(cells)
    texts = [write(v) if known else "" for v, known in zip(values, values.notna(), strict=True)]
    return {"title": title, "kind": kind, "cells": texts}
