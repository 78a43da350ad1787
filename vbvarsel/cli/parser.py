"""The arguments and their help. An option that is not given keeps the library's default."""

from argparse import (
    SUPPRESS,
    ArgumentParser,
    BooleanOptionalAction,
    RawDescriptionHelpFormatter,
)
from typing import Any

from vbvarsel import __version__

EXIT_CODES = """\
exit codes:
  0 done, even if no clusters were found    1 a file cannot be used or written
  2 wrong arguments                         130 interrupted"""

FIT = """\
Cluster the samples of a table and find the variables that tell them apart.
Writes report.html, clusters.tsv, variables.tsv, markers.tsv, summary.json and
model.npz: all of them, or none."""

FIT_EXAMPLES = """\
examples:
  vbvarsel fit expression.tsv -o out
  vbvarsel fit counts.csv.gz -o out --transform log-cpm --top-variable 2000
  vbvarsel fit data.xlsx -o out --labels clinical.csv --label-column subtype
  vbvarsel fit expression.tsv -o out --algorithm paper --schedule geometric"""

PREDICT = """\
Assign new samples to the clusters of an earlier fit. Give them in the units of
the first file: its preprocessing is applied, and variables are matched by name."""

FILE = "CSV, TSV, xlsx, Parquet, h5ad, GCT or GEO series matrix; may be compressed"


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="vbvarsel",
        description="Find subtypes among samples, and the variables that mark them.",
        epilog=f"Start with: vbvarsel fit expression.tsv -o out\n\n{EXIT_CODES}",
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"vbvarsel {__version__}")
    commands = parser.add_subparsers(
        dest="command", required=True, title="commands", metavar="COMMAND"
    )
    shared: dict[str, Any] = {
        "formatter_class": RawDescriptionHelpFormatter,
        "argument_default": SUPPRESS,
        "allow_abbrev": False,  # an abbreviation would break when an option is added
    }
    fit = commands.add_parser(
        "fit",
        help="from a table to clusters, markers and a report",
        usage="vbvarsel fit FILE -o DIR [options]",
        description=FIT,
        epilog=f"{FIT_EXAMPLES}\n\n{EXIT_CODES}",
        **shared,
    )
    fit.add_argument("file", metavar="FILE", help=FILE)
    fit.add_argument("-o", "--output", metavar="DIR", required=True, help="folder for the results")
    fit.add_argument("--overwrite", action="store_true", help="replace earlier results in DIR")
    fit.add_argument("--no-progress", dest="progress", action="store_false", help="show no bars")
    _add_study(fit)
    _add_reading(fit)
    _add_paper(fit)

    predict = commands.add_parser(
        "predict",
        help="assign new samples with a saved model",
        usage="vbvarsel predict MODEL FILE [-o TSV] [options]",
        description=PREDICT,
        epilog=EXIT_CODES,
        **shared,
    )
    predict.add_argument("model", metavar="MODEL", help="model.npz, or the folder that holds it")
    predict.add_argument("file", metavar="FILE", help=FILE)
    predict.add_argument("-o", "--output", metavar="TSV", help="default: standard output")
    predict.add_argument("--overwrite", action="store_true", help="replace TSV if it exists")
    _add_reading(predict)

    commands.add_parser("reproduce", help="regenerate the paper; arguments go to Snakemake")
    return parser


def _add_study(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("preprocessing").add_argument
    add(
        "--transform",
        choices=("none", "log2", "log-cpm", "normal-scores"),
        help="log2 for intensities, log-cpm for read counts (default: none)",
    )
    add("--top-variable", type=int, metavar="N", help="keep the N variables that vary most")

    add = parser.add_argument_group(
        "known labels, compared with the clusters afterwards"
    ).add_argument
    add("--labels", metavar="FILE", help="a table of sample ids and labels")
    add("--label-column", metavar="NAME", help="their column, in --labels or else in the data")

    add = parser.add_argument_group("fitting").add_argument
    add(
        "--algorithm",
        choices=("auto", "paper"),
        help="auto needs no tuning; paper is VBVarSel as published (default: auto)",
    )
    add("--n-clusters", type=int, metavar="K", help="ask for exactly K clusters")
    add("--max-clusters", type=int, metavar="K", help="allow at most K clusters")
    add("--stability", type=int, metavar="N", help="refits on subsamples; 0 for none (default: 20)")
    add("--seed", type=int, metavar="N", help="the same seed gives the same result (default: 0)")


def _add_reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading, where the file does not settle it").add_argument
    add("--samples-in", choices=("rows", "columns"), help="which way round the table is")
    add(
        "--set-aside",
        action="append",
        metavar="NAME",
        help="a column or row of numbers that is no measurement; may be repeated",
    )
    add("--part", metavar="NAME", help="sheet of a workbook, file of a zip or layer of an h5ad")
    add("--quantity", metavar="NAME", help="in a TCGA table with several columns for a sample")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="for example cp1250")


def _add_paper(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("with --algorithm paper").add_argument
    add("--schedule", choices=("fixed", "geometric", "harmonic"), help="how the temperature falls")
    add("--t0", type=float, metavar="T", help="first temperature (default: 1 if fixed, else 2)")
    add("--annealed-iterations", type=int, metavar="N", help="length of the cooling")
    add("--init", choices=("random", "kmeans"), help="how a start is made (default: random)")
    add("--n-init", type=int, metavar="N", help="starts, of which the highest bound is kept")
    add("--max-iter", type=int, metavar="N", help="most iterations of a start")
    add("--standardize", action=BooleanOptionalAction, help="scale to unit variance (default: yes)")
    add("--null", choices=("mle", "release"), help="as printed, or as in the authors' release")
    for name, meaning in {
        "alpha0": "Dirichlet concentration of the weights",
        "beta0": "shrinkage of the means",
        "a0": "Gamma shape of the precisions",
        "b0": "Gamma rate of the precisions",
        "d0": "Beta shape of the inclusion rate",
    }.items():
        add(f"--{name}", type=float, metavar="X", help=meaning)
