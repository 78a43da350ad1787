"""What a section of the report hands to the page."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

ROWS_SHOWN = 12


@dataclass(frozen=True)
class Section:
    link: str  # its name in the page's navigation
    title: str
    values: dict[str, Any]  # for its template
    brief: str = ""  # its answer, for the top of the page


def records(table: pd.DataFrame) -> list[Any]:
    return table.reset_index().to_dict("records")
