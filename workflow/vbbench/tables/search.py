"""Where each published result on real data appears in the sweeps of w."""

from vbbench.claims import search
from vbbench.claims.statements import in_text
from vbbench.results import RunResults
from vbbench.tables.render import PrintedTable

COLUMNS = [
    *("Result", "Paper", "w, standardised", "w, not standardised"),
    *("Inside the priors table", "Where the ELBO is highest"),
]
CAPTION = (
    "The values of w, the paper's b0, at which each result is reproduced. They were found by "
    "search, not chosen by the ELBO; the last column says whether the ELBO would choose one of "
    "them. Each result is looked for alone, so two may need different values, but what the "
    "paper says of a fit with two clusters is looked for only where starts often give two. "
    "Its priors table has w from 0.1 to 1 for breast cancer, and 0.1 for TCPA."
)


def make(name: str, results: RunResults) -> PrintedTable:
    rows = []
    for statement in in_text():
        if not search.points(results, statement.sweep):
            continue
        found = search.appearances(results, statement)
        preferred = search.preferred_by_elbo(results, statement.sweep)
        values = (
            sorted(search.w_of(p) for p in found if search.is_standardised(p) == reading)
            for reading in search.READINGS
        )
        answers = any(map(search.is_tabled, found)), bool(set(found) & set(preferred))
        texts = (
            *(statement.claim, statement.published),
            *(", ".join(f"{w:g}" for w in ws) or "none" for ws in values),
            *("yes" if answer else "no" for answer in answers),
        )
        rows.append(dict(zip(COLUMNS, texts, strict=True)))
    return PrintedTable("Where the published results appear", CAPTION, COLUMNS, rows)
