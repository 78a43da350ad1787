"""The same fits under another reading of what the paper says, or leaves open."""

from collections.abc import Callable
from contextlib import suppress

from vbbench.claims.published import Cell
from vbbench.results import NotRun, RunResults

Move = Callable[[Cell], Cell]


def unchanged(cell: Cell) -> Cell:
    return cell


def unstandardised(cell: Cell) -> Cell:
    return cell._replace(setting=f"{cell.setting}, standardize=False, null=release")


def told_the_truth(cell: Cell) -> Cell:
    return cell.with_options(n_clusters="known")


def by_release(cell: Cell) -> Cell:
    return cell.by_release() if cell.method == "vbvarsel" else cell


# What the paper leaves open, besides a w that it does not state.
OPEN: dict[str, Move] = {"Not standardised": unstandardised, "Told the true K": told_the_truth}


def as_printed(results: RunResults, cell: Cell) -> Cell:
    """The cell under the printed null: itself, where the null can make no difference."""
    if cell.method != "vbvarsel":
        return cell
    with suppress(NotRun):
        used = results.run(cell)["settings"]
        if used.get("null") != "release" or used.get("standardize") or not used.get("select", True):
            return cell
        return cell.adding(null="mle")
    return cell.with_options(null="mle")
