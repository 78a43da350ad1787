"""With samples in columns: choose the one column of each sample that is its measurement."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from vbvarsel.io import vocabulary as vocab
from vbvarsel.io.errors import InputError, counted, listed, quoted
from vbvarsel.io.meaning.names import (
    NO_QUANTITY,
    UNMARKED,
    Family,
    describes_variables,
    every_family,
    known_families,
    matching_samples,
    rank,
    without_annotations,
)
from vbvarsel.io.request import Request
from vbvarsel.io.vocabulary import QUANTITIES, key

ALL = "all"  # every column is a sample, whatever its name suggests
COMPUTED_BETA = "beta"
MAX_QUANTITIES = 20  # columns, in a file that holds a single sample
Numeric = Callable[[Sequence[int]], list[int]]  # filters columns to those that hold numbers


@dataclass(frozen=True)
class Choice:
    samples: dict[int, str]  # the columns to read, and the id of each
    quantity: str | None = None
    dropped: frozenset[int] = frozenset()  # the samples' other columns; the rest are annotations
    unmethylated: list[int] = field(default_factory=list)  # if `samples` are methylated signals


def choose_columns(headings: Mapping[int, str], numeric: Numeric, request: Request) -> Choice:
    families = every_family(headings)
    marked = [] if request.quantity == ALL else known_families(families)
    if request.columns:
        return _by_pattern(headings, marked, numeric, request)
    in_marked = {j for family in marked for j in family.columns}
    plain = _plain_columns(headings, in_marked)
    measured = [family for family in marked if family.rank != NO_QUANTITY]
    if request.quantity == ALL:
        request.quantity = None
        return Choice(plain, ALL)
    named = [j for j in plain if request.quantity and key(plain[j]) == key(request.quantity)]
    if named and not marked:
        request.quantity = None  # of a file that holds one sample
        return Choice({named[0]: plain[named[0]]}, plain[named[0]])
    if request.quantity is None and not measured and (not marked or numeric(list(plain))):
        _refuse_one_sample(headings, plain, numeric, request)
        return _without_companions(headings, plain, marked, request)

    # A table of peptides counts each amino acid, in more columns than it may have samples.
    leading = [family for family in measured if QUANTITIES[family.rank or 0].is_intensity]
    samples = max(
        (family.samples for family in leading or measured or marked), key=len, default=set()
    )
    unknown = [
        family
        for family in families
        if family.shares(samples)
        and not any(j in in_marked or headings[j] in samples for j in family.columns)
    ]
    in_families = in_marked | {j for family in unknown for j in family.columns}
    # Totals such as "Intensity" or "iBAQ" carry no sample's name.
    rest = [j for j, name in plain.items() if j not in in_families and rank(name) is None]
    unmarked = Family(UNMARKED, {j: plain[j] for j in numeric(rest)})
    offered = [*([unmarked] if len(unmarked.columns) > 1 else []), *(measured or marked)]

    if request.quantity is not None:
        chosen = _asked_for(offered, [*marked, *families], request)
    elif (
        len(marked) == 1
        and not leading
        and (rivals := [f.name for f in unknown if numeric(list(f.columns))])
    ):
        raise _several_quantities_error([marked[0].name, *rivals, ALL], request)
    else:
        chosen = _default_family(offered, unmarked, samples, request)
    chosen = _without_channel_totals(chosen)
    dropped = frozenset(in_families - set(chosen.columns))
    if not chosen.columns:
        return _beta(offered, dropped, request)
    others = [f.name for f in (*marked, *unknown) if not set(f.columns) & set(chosen.columns)]
    # Where nothing was chosen the word may be part of the ids, unless a search engine wrote it.
    is_export = any(vocab.DECOY_FLAG.fullmatch(key(name)) for name in headings.values())
    if not (others or is_export) and request.quantity is None:
        return Choice({j: headings[j] for j in chosen.columns}, chosen.name)
    request.notes.append(
        f"Read the {counted(len(chosen.columns), 'column')} "
        + (
            "that are headed by a sample's name alone"
            if chosen.name == UNMARKED
            else f"of {quoted(chosen.name)}"
        )
        + (f", and not {listed(dict.fromkeys(others), 12)}" if others else "")
        + " (--quantity chooses another)."
    )
    request.quantity = None
    return Choice(chosen.columns, chosen.name, dropped)


def refuse_unknown_families(names: Sequence[str], odd: set[int], request: Request) -> None:
    """Refuse if the atypical columns seem to be a second quantity of the same samples."""
    families = every_family(dict(enumerate(names)))
    usual = Family(UNMARKED, {j: name for j, name in enumerate(names) if j not in odd})
    for family in families:
        if len(family.columns) > 2 and set(family.columns) <= odd:
            for other in (usual, *families):
                if other.shares(family.samples) and not odd & set(other.columns):
                    raise _several_quantities_error([other.name, family.name, ALL], request)


def _plain_columns(headings: Mapping[int, str], in_marked: set[int]) -> dict[int, str]:
    """The columns that are in no family and are not known annotations."""
    kept = without_annotations(headings, describes_variables)
    return {j: name for j, name in kept.items() if j not in in_marked}


def _without_companions(
    headings: Mapping[int, str], plain: dict[int, str], marked: list[Family], request: Request
) -> Choice:
    """Every plain column, without those such as "Detection Pval" that stand beside each sample."""
    counts = Counter(name for j, name in headings.items() if j not in plain)
    repeated = [name for name, n in counts.items() if n > 2]
    if names := [*(family.name for family in marked), *repeated]:
        request.notes.append(f"Left out the {listed(names)} columns, which are not measurements.")
    dropped = {j for family in marked for j in family.columns}
    return Choice(
        plain, dropped=frozenset(dropped | {j for j in headings if headings[j] in repeated})
    )


def _by_pattern(
    headings: Mapping[int, str], marked: list[Family], numeric: Numeric, request: Request
) -> Choice:
    """A pattern may name whole headings, or the samples within them."""
    sample = {j: name for family in marked for j, name in family.columns.items()}
    found = matching_samples([(name, sample.get(j, name)) for j, name in headings.items()], request)
    columns = list(headings)
    kept = {columns[k]: headings[columns[k]] for k in found}
    choice = choose_columns(kept, numeric, request)
    samples = choice.samples
    if len(marked) > 1:
        samples = {j: sample.get(j, name) for j, name in samples.items()}
    left_out = set(sample) | set(numeric(list(_plain_columns(headings, set(sample)))))
    return Choice(samples, choice.quantity, frozenset(left_out - set(samples)), choice.unmethylated)


def _default_family(
    offered: list[Family], unmarked: Family, samples: set[str], request: Request
) -> Family:
    if unmarked.shares(samples):
        return unmarked
    marked = [family for family in offered if family is not unmarked]
    # A smaller family holds the means of groups, or totals.
    full = [family for family in marked if 2 * len(family.columns) > len(samples)] or marked
    best = min(full, key=lambda family: family.rank or 0)
    if len(offered) == 1:
        return best
    quantity = None if best.rank == NO_QUANTITY else QUANTITIES[best.rank or 0]
    is_clear = sum(family.rank == best.rank for family in full) == 1
    if quantity and len(unmarked.columns) > len(best.columns):
        is_clear &= quantity.is_intensity and len(marked) > 1
    if not (quantity and quantity.is_obvious and is_clear):
        raise _several_quantities_error(
            [*_quantity_names(offered), *([ALL] if len(marked) == 1 else [])], request
        )
    return best


def _without_channel_totals(family: Family) -> Family:
    """Beside "Reporter intensity 1 plexA", "Reporter intensity 1" is the sum over the plexes."""
    channels = {sample.split()[0] for sample in family.samples if " " in sample.strip()}
    if "reporter" not in key(family.name):
        return family
    return Family(family.name, {j: s for j, s in family.columns.items() if s not in channels})


def _quantity_names(offered: list[Family]) -> list[str]:
    names = [family.name for family in offered]
    has_beta = any(family.rank == 0 for family in offered)
    return [COMPUTED_BETA, *names] if _methylation_signals(offered) and not has_beta else names


def _asked_for(offered: list[Family], others: list[Family], request: Request) -> Family:
    wanted = key(request.quantity or "")
    for family in (*offered, *others):
        if key(family.name) == wanted:
            if family.name != UNMARKED:
                return family
            # Of "A1" and "A1 other", only the first is unmarked.
            marked = {j for f in others if f.samples <= family.samples for j in f.columns}
            return Family(UNMARKED, {j: s for j, s in family.columns.items() if j not in marked})
    if wanted == COMPUTED_BETA and _methylation_signals(offered):
        return Family(COMPUTED_BETA, {})
    if alike := [family for family in offered if wanted and wanted in key(family.name)]:
        return min(alike, key=lambda family: family.rank or 0)
    names = [name for name in _quantity_names(offered) if len(offered) > 1 or name != UNMARKED]
    choices = f"; --quantity takes {listed(names, 12)}" if names else ". Leave out --quantity"
    raise request.error(f"the file has no quantity {quoted(request.quantity)}{choices}.")


def _several_quantities_error(names: list[str], request: Request) -> InputError:
    hints = {
        COMPUTED_BETA: "is computed as methylated / (methylated + unmethylated + 100)",
        ALL: "reads every column as a sample",
        UNMARKED: "reads the columns that are headed by a sample's name alone",
    }
    explained = "".join(f" {name!r} {hint}." for name, hint in hints.items() if name in names)
    return request.error(
        f"the columns hold several quantities: {listed(names, 12)}. "
        f"Choose one with --quantity.{explained}"
    )


def _methylation_signals(offered: list[Family]) -> tuple[Family, Family] | None:
    by_rank = {family.rank: family for family in offered}
    methylated = by_rank.get(QUANTITIES.index(vocab.METHYLATED))
    unmethylated = by_rank.get(QUANTITIES.index(vocab.UNMETHYLATED))
    if methylated and unmethylated and methylated.samples == unmethylated.samples:
        return methylated, unmethylated
    return None


def _beta(offered: list[Family], dropped: frozenset[int], request: Request) -> Choice:
    signals = _methylation_signals(offered)
    assert signals is not None
    methylated, unmethylated = signals
    column_of = {sample: j for j, sample in unmethylated.columns.items()}
    request.quantity = None
    request.notes.append(
        f"Computed beta values from {quoted(methylated.name)} and {quoted(unmethylated.name)}."
    )
    partners = [column_of[sample] for sample in methylated.columns.values()]
    return Choice(methylated.columns, COMPUTED_BETA, dropped, partners)


def _refuse_one_sample(
    headings: Mapping[int, str], plain: Mapping[int, str], numeric: Numeric, request: Request
) -> None:
    if len(plain) > MAX_QUANTITIES:
        return
    names = [plain[j] for j in numeric(list(plain))]
    are_quantities = all(rank(name) is not None and names.count(name) == 1 for name in names)
    if names and are_quantities and len(numeric(list(headings))) > 1:
        raise request.error(
            f"the file holds one sample: its columns are quantities ({listed(names)}), not "
            "samples. Join the files of all samples into one table, with a column for each. "
            "To assign this sample with a saved model, choose a column with --quantity."
        )
    if not names and (statistics := [headings[j] for j in numeric(list(headings))]):
        raise request.error(
            f"no column is a sample: {listed(statistics)} describe the variables. Use the table "
            "that has a column for each sample."
        )
