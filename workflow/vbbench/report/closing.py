"""The last line of a run: its headline, and where to read on."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from vbbench.tsv import read_tsv


def closing_line(conclusions: Path | None, pages: Sequence[Path]) -> str:
    """Of those files that the run has made."""
    sentences = []
    if conclusions and conclusions.is_file():
        rows = read_tsv(conclusions)

        def counted(column: str) -> str:
            counts = Counter(row.get(column, "not run") for row in rows)
            return ", ".join(f"{n} {verdict}" for verdict, n in counts.most_common())

        sentences.append(
            f"The paper's {len(rows)} conclusions: {counted('verdict')}. With the null model as "
            f"printed: {counted('verdict_as_printed')}."
        )
    if made := [str(page.absolute()) for page in pages if page.is_file()]:
        sentences.append(f"Open {' and '.join(made)}")
    return " ".join(sentences)
