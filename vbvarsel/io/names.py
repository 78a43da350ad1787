"""What the names in a table tell: which columns are no measurements, and where the samples are."""

import re
from collections import Counter
from collections.abc import Sequence

from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.request import Request


def _heading(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern.replace(" ", ""))


# Headings are compared in the form that `key` gives.
SAMPLE_ID = _heading(
    "(sample|patient|subject|specimen|case|participant|donor|individual|cellline|tumou?r)s?"
    "(id|name|barcode|no|number)? | barcode | bcr(patient|sample)barcode | cellid"
)
VARIABLE_ID = _heading(
    "(ensembl|entrez|hugo|hgnc)?(gene|probe|probeset|protein|transcript|feature|variable|mirna"
    "|metabolite|peptide|antibody|cpg)s?(id|name|symbol)?s? | (hugo|hgnc)?symbol | idref"
    "| (ensembl|entrez)(id)? | compositeelementref | hybridizationref"
)
ANY_ID = _heading("| id | ids | name | names | index | row | rownames? | unnamed0 | identifier")
SAMPLE_ANNOTATION = _heading(
    "setid | (batch|plate|cluster|group|class|label|subtype|cohort)(id)? | target | replicate"
    "| age | sex | gender | stage | grade | diagnosis | (os|pfs|dfs|rfs|dss)(time|months|status)"
)
VARIABLE_ANNOTATION = _heading(
    "chr | chrom | chromosome | start | end | stop | strand | position | (gene|effective)?length"
    "| genomiccoordinate | description | locusid | gweight | gorder"
)
SUMMARY = re.compile(
    r"(grand )?totals?|sum|mean|average|N_(unmapped|multimapping|noFeature|ambiguous)"
    r"|__(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)",
    re.I,
)
MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)"
DATE = re.compile(
    rf"\d\d?-{MONTH}(-\d+)?|{MONTH}-\d\d|\d{{4}}-\d\d-\d\d( 00:00:00)?|\d\d?/\d\d?/\d{{2,4}}", re.I
)
SAMPLE_NAME = re.compile(
    r"(TCGA|TARGET|GTEX)[-._]\w+[-._].+|GSM\d+.*|[SED]R[RSX]\d{5,}.*|ACH-\d{6}|MB[-.]\d{4}"
    r"|.+\.(bam|sam|cram|cel)(\.gz)?|(sample|patient|subject|donor|tumou?r|cell)[-_ .]?\d+",
    re.I,
)
VARIABLE_NAME = re.compile(
    r"ENS[A-Z]*[GTP]\d{6,}.*|.+_at|cg\d{8}|ILMN_\d+|A_\d\d_P\d+|[NX][MRP]_\d+.*|rs\d+"
    r"|(hsa|mmu)-(mir|let).+|.+\|\d+|gene-.+"
    r"|(gene|probe|protein|feature|variable|metabolite)[-_ .]?\d+",
    re.I,
)
# Genes that most panels and every genome-wide table contain.
FAMILIAR_GENE = re.compile(
    "A1BG|A2M|ACTB|AKT1|BCL2|BRAF|BRCA[12]|CCN[BDE]1|CD4|CD8A|CDH1|CDKN2A|EGFR|ERBB2|ESR1|FOXA1"
    "|GAPDH|GATA3|IL6|KRAS|KRT5|MDM2|MKI67|MYC|PGR|PIK3CA|PTEN|RB1|STAT[13]|TNF|TP53|VEGFA|VIM",
    re.I,
)
CLEAR_SHARE = 0.8


def key(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


def is_id_heading(heading: str) -> bool:
    return any(pattern.fullmatch(key(heading)) for pattern in (SAMPLE_ID, VARIABLE_ID, ANY_ID))


def is_annotation(heading: str, samples_in: str) -> bool:
    """Whether a column of this name describes the rows, even if it holds numbers."""
    known = (
        (SAMPLE_ANNOTATION, SAMPLE_ID)
        if samples_in == "rows"
        else (VARIABLE_ANNOTATION, VARIABLE_ID)
    )
    return key(heading) == "id" or any(pattern.fullmatch(key(heading)) for pattern in known)


def orient(
    corner: str, row_ids: Sequence[str], headings: Sequence[str], request: Request
) -> tuple[str, str]:
    """Whether the samples are in "rows" or "columns", and the reason."""
    if request.samples_in is not None:
        return request.samples_in, "as requested"
    headings = [name for name in headings if not is_annotation(name, "columns")]
    evidence: dict[str, str] = {}
    for names, axis, other in ((row_ids, "rows", "columns"), (headings, "columns", "rows")):
        if example := _typical(names, SAMPLE_NAME):
            evidence.setdefault(axis, f"the {axis} have sample ids such as {quoted(example)}")
        elif example := _typical(names, VARIABLE_NAME) or _familiar_gene(names):
            evidence.setdefault(other, f"the {axis} have variable names such as {quoted(example)}")
    if len(evidence) == 1:
        return evidence.popitem()
    if VARIABLE_ID.fullmatch(key(corner)):
        return "columns", f"the first column is headed {quoted(corner)}"
    # UCSC Xena heads its column of probes "sample", so that word proves nothing.
    if SAMPLE_ID.fullmatch(key(corner)) and corner not in ("sample", "sampleID"):
        return "rows", f"the ids are headed {quoted(corner)}"
    if evidence or len(row_ids) > max(1000, 10 * len(headings)):
        request.warnings.append(
            f"The {len(row_ids):,} rows were taken to be samples. If they are genes or other "
            "variables, use --samples-in columns."
        )
    return "rows", "assumed, as the names do not settle it; --samples-in overrides"


def _typical(names: Sequence[str], pattern: re.Pattern[str]) -> str | None:
    matches = [name for name in names if pattern.fullmatch(name)]
    return matches[0] if matches and len(matches) >= CLEAR_SHARE * len(names) else None


def _familiar_gene(names: Sequence[str]) -> str | None:
    matches = sorted({name for name in names if FAMILIAR_GENE.fullmatch(name)})
    return matches[0] if len(matches) >= 3 else None


def row_numbers(count: int, request: Request) -> list[str]:
    request.notes.append("No column holds ids, so the rows were numbered from 1.")
    return [str(i + 1) for i in range(count)]


def kept_apart(names: Sequence[str]) -> list[str]:
    """The names, with " (2)", " (3)" and so on after each repeat."""
    taken, seen, unique = set(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            name = f"{name} ({seen[name]})"
        unique.append(name)
    return unique


def variable_names(names: Sequence[str], request: Request) -> list[str]:
    if blank := sum(not name for name in names):
        request.warnings.append(f"{counted(blank, 'variable')} without a name: called 'unnamed'.")
    if dates := [name for name in names if DATE.fullmatch(name)]:
        request.warnings.append(
            f"{counted(len(dates), 'variable name')} in the form of a date ({listed(dates, 3)}). "
            "Excel does this to genes such as SEPT2 and MARCH1. They were kept as they are."
        )
    if repeats := [name for name, n in Counter(names).items() if n > 1 and name]:
        request.warnings.append(
            f"{counted(len(repeats), 'variable name')} repeated ({listed(repeats)}). "
            "Each is kept, and the repeats end in (2), (3) and so on."
        )
    return kept_apart([name or "unnamed" for name in names])
