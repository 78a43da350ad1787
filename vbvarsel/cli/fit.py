"""`vbvarsel fit` and `vbvarsel revise`."""

import sys
from argparse import ArgumentTypeError
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from vbvarsel.cli.arguments import (
    DONE,
    FILE,
    WRONG_ARGUMENTS,
    add_command,
    add_folded,
    add_named,
    add_options,
)
from vbvarsel.cli.console import fail, messages_to
from vbvarsel.study.options import GROUPS, PAPER, REVISABLE, StudyOptions

FIT_DESCRIPTION = """\
Cluster the samples of a table and find the variables that tell them apart.
Several files are layers of the same samples, matched by id.
Writes report.html, its figures and tables, summary.json, model.npz, and study.npz
with the fitted values and annotations. A run that fails writes nothing."""

FIT_EXAMPLES = """\
examples:
  vbvarsel fit expression.tsv -o out
  vbvarsel fit counts.csv.gz -o out --transform log-counts --top-variable 2000
  vbvarsel fit data.xlsx -o out --labels clinical.csv --label-column subtype
  vbvarsel fit rna.tsv -o out --annotations clinical.tsv --survival OS.time OS
  vbvarsel fit rna.tsv methylation.tsv -o out --layer rna:transform=log-counts
  vbvarsel fit expression.tsv -o out --algorithm paper --schedule geometric"""


def register_fit(commands: Any) -> None:
    parser = add_command(
        commands,
        "fit",
        FIT_EXAMPLES,
        help="from a table to clusters, markers and a report",
        usage="vbvarsel fit FILE [FILE ...] -o DIR [options]",
        description=FIT_DESCRIPTION,
    )
    add = parser.add_argument
    add("file", metavar="FILE", nargs="+", help=FILE)
    add("-o", "--output", metavar="DIR", required=True, help="folder for the results")
    add("--overwrite", action="store_true", help="replace earlier results in DIR")
    add("--no-progress", dest="progress", action="store_false", help="show no progress bars")
    add_options(parser, *(group for group in GROUPS if group is not PAPER))
    add_folded(parser, PAPER)
    parser.set_defaults(run=run_fit)


def run_fit(
    file: list[str], output: str, overwrite: bool = False, progress: bool = True, **settings: Any
) -> int:
    with _head_start(settings), messages_to(sys.stdout):
        from vbvarsel.io import InputError
        from vbvarsel.study.study import run_study

        try:
            options = StudyOptions(**settings)
        except InputError as error:
            return fail(str(error), WRONG_ARGUMENTS)
        run_study(file, output, options, overwrite=overwrite, progress=progress)
    return DONE


def _head_start(settings: dict[str, Any]) -> AbstractContextManager[None]:
    """Start a worker for the refits, so that it imports while this process does."""
    if "sklearn" in sys.modules or settings.get("stability") == 0 or settings.get("jobs") == 1:
        return nullcontext()
    from joblib import cpu_count

    from vbvarsel.analysis.refits import one_started_early

    return one_started_early() if cpu_count() > 1 else nullcontext()


REVISE_DESCRIPTION = """\
Write the results of an earlier fit again: for another grouping or number of
clusters, with further analyses, or with your own names, colours and heat map.
The input files are not needed. Choose the number first, and name the clusters
once you have seen them."""

REVISE_EXAMPLES = """\
examples:
  vbvarsel revise out -o four --n-clusters 4
  vbvarsel revise four -o paper --name 1="Luminal A" --colour 1=navy --bar stage
  vbvarsel revise paper -o relapse --survival RFS.time RFS --mutations calls.maf"""


def register_revise(commands: Any) -> None:
    parser = add_command(
        commands,
        "revise",
        REVISE_EXAMPLES,
        help="other clusters, further analyses or names, from a folder of results",
        usage="vbvarsel revise RESULTS -o DIR [options]",
        description=REVISE_DESCRIPTION,
    )
    add = parser.add_argument
    add("results", metavar="RESULTS", help="a folder written by fit or revise")
    add("-o", "--output", metavar="DIR", required=True, help="folder for the results")
    add("--overwrite", action="store_true", help="replace earlier results in DIR")
    add(
        "--grouping",
        metavar="N",
        type=int,
        help="a grouping that the report lists; 0 is the main one",
    )
    add(
        "--n-clusters", metavar="K", type=int, help="a number of clusters listed in resolutions.tsv"
    )
    for flag, metavar, kind, text in (
        ("--name", "K=NAME", _name, "a name for cluster K"),
        ("--colour", "WHAT=COLOUR", _colour, "for a cluster or a value of an annotation"),
        ("--bar", "NAME", str, "an annotation to draw above the heat map"),
        ("--heatmap-variable", "NAME", str, "a row of the heat map, in place of the markers"),
    ):
        add(flag, metavar=metavar, type=kind, action="append", help=f"{text}; may be repeated")
    add("--order", metavar="K,K,...", help="the clusters' order in figures, by number or name")
    add_named(parser, "further analyses; each replaces the earlier one", REVISABLE)
    parser.set_defaults(run=run_revise)


def _name(word: str) -> tuple[int, str]:
    number, equals, name = word.partition("=")
    if not (equals and number.strip().isdecimal()):
        raise ArgumentTypeError(f"write a cluster's number, = and its name, not {word!r}")
    return int(number), name


def _colour(word: str) -> tuple[str, str]:
    what, _, colour = word.rpartition("=")
    if not what:
        raise ArgumentTypeError(f"write what to colour, = and the colour, not {word!r}")
    return what, colour


def run_revise(
    results: str,
    output: str,
    overwrite: bool = False,
    n_clusters: int | None = None,
    name: Sequence[tuple[int, str]] = (),
    colour: Sequence[tuple[str, str]] = (),
    bar: list[str] | None = None,
    grouping: int | None = None,
    order: str | None = None,
    heatmap_variable: list[str] | None = None,
    **analyses: Any,
) -> int:
    from vbvarsel.study.outputs.writing import check_folder
    from vbvarsel.study.study import Study

    with messages_to(sys.stdout):
        check_folder(Path(output), (), overwrite=overwrite)
        study = Study.load(results)
        if grouping is not None:
            study = study.with_grouping(grouping)
        if n_clusters is not None:
            study = study.with_clusters(n_clusters)
        first = (
            None if order is None else [word.strip() for word in order.split(",") if word.strip()]
        )
        study = study.named(dict(name)).compared_with(**analyses)
        study = study.styled(
            colours=dict(colour), bars=bar, order=first, heatmap_variables=heatmap_variable
        )
        study.write(output, overwrite=overwrite)
    return DONE
