"""The options of `vbvarsel fit`. A group's docstring is its heading in the help."""

# ruff: noqa: RUF009 (`option` returns a dataclass field)

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from vbvarsel.study.options.declaration import FilePath, Options, declared, flag, option
from vbvarsel.study.options.layers import KindOptions, LayerOptions
from vbvarsel.study.options.paper import PAPER_SETTINGS, PaperOptions
from vbvarsel.study.options.reading import ReadingOptions

TRANSFORMS = ("none", "log2", "log-cpm", "normal-scores")
ALGORITHMS = ("auto", "paper")


@dataclass(frozen=True, kw_only=True)
class PreprocessingOptions(Options):
    """preprocessing"""

    transform: str = option(
        "none", None, "log2 for intensities, log-cpm for read counts", choices=TRANSFORMS
    )
    top_variable: int | None = option(None, "N", "keep the N variables that vary most", minimum=1)
    min_frequency: float | None = option(
        None, "P", "keep the mutations that this share of the samples has, such as 0.02", above=0
    )


@dataclass(frozen=True, kw_only=True)
class LabelOptions(Options):
    """known labels, compared with the clusters afterwards"""

    labels: FilePath | None = option(None, "FILE", "a table of sample ids and labels")
    label_column: str | None = option(
        None, "NAME", "their column, in --labels, the data or --annotations"
    )


@dataclass(frozen=True, kw_only=True)
class MeaningOptions(Options):
    """what the clusters mean"""

    annotations: FilePath | Sequence[FilePath] | None = option(
        None, "FILE", "a table of samples or patients, whose columns are tested; may be repeated"
    )
    survival: Sequence[str] = option(
        (),
        "TIME EVENT",
        "columns of --annotations or of the data; TIME may be A,B (B where A is empty) "
        "or START..END (dates)",
        count=2,
    )
    gene_sets: FilePath | Sequence[FilePath] | None = option(
        None,
        "FILE",
        "to look for among the markers: GMT, GMX, a table or an R list; may be repeated",
    )
    resolutions: int = option(10, "N", "numbers of clusters to draw; 0 for none", minimum=0)


@dataclass(frozen=True, kw_only=True)
class NewSampleOptions(Options):
    """for new samples"""

    signature_length: int | None = option(
        None, "N", "most variables in the signature; 0 for none (default: 10 a cluster)", minimum=0
    )
    atypical_rate: float = option(0.05, "P", "most ordinary samples to call atypical", above=0)
    next_cohort: FilePath | None = option(
        None, "FILE", "assign these samples too, and test whether the clusters are there"
    )
    rescale: bool = option(False, None, "map --next-cohort by its ranks, as for another platform")


@dataclass(frozen=True, kw_only=True)
class FittingOptions(Options):
    """fitting"""

    algorithm: str = option(
        "auto", None, "auto needs no tuning; paper is VBVarSel as published", choices=ALGORITHMS
    )
    units: str | None = option(
        None,
        None,
        "shared if variances can be compared; separate uses only ranks (default: auto)",
        choices=("auto", "shared", "separate"),
    )
    adjust_for: Sequence[str] = option(
        (), "NAME", "a batch or other column, of --annotations or of the data; may be repeated"
    )
    n_clusters: int | None = option(None, "K", "ask for exactly K clusters", minimum=1)
    max_clusters: int | None = option(None, "K", "allow at most K clusters", minimum=1)
    stability: int = option(20, "N", "refits on subsamples; 0 for none", minimum=0)
    jobs: int | None = option(None, "N", "refits side by side (default: one a core)", minimum=1)
    seed: int = option(0, "N", "the same seed gives the same result", minimum=0)


GROUPS = (
    PreprocessingOptions,
    KindOptions,
    LayerOptions,
    LabelOptions,
    MeaningOptions,
    NewSampleOptions,
    FittingOptions,
    ReadingOptions,
    PaperOptions,
)


@dataclass(frozen=True, kw_only=True)
class StudyOptions(
    PaperOptions,
    FittingOptions,
    NewSampleOptions,
    MeaningOptions,
    LabelOptions,
    LayerOptions,
    KindOptions,
    PreprocessingOptions,
    ReadingOptions,
):
    """Each field is the option of the same name in `vbvarsel fit --help`. None is the default."""

    def __post_init__(self) -> None:
        from vbvarsel.io import InputError  # imports pandas

        super().__post_init__()
        try:
            self._check_each()
            self._check_together()
        except ValueError as error:
            raise InputError(str(error)) from None

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults, but for one that changes no result."""
        return {name: value for name, value in super().changed().items() if name != "jobs"}

    def _check_each(self) -> None:
        from vbvarsel.checks import check_choice, check_integer, check_number  # imports NumPy

        options = declared(StudyOptions)
        for name, value in self.given(n for n in options if n not in PAPER_SETTINGS).items():
            declaration = options[name]
            if declaration.choices:
                check_choice(flag(name), value, declaration.choices)
            if declaration.kind is int and declaration.minimum is not None:
                check_integer(flag(name), value, declaration.minimum)
            if declaration.count and len(value) not in (0, declaration.count):
                raise ValueError(f"{flag(name)} takes {declaration.metavar}, not {value!r}.")
        for own in (self.changed(), *self.by_layer().values()):
            if "min_frequency" in own:
                check_number("--min-frequency", own["min_frequency"], 0, inclusive=False, maximum=1)
        check_number("--atypical-rate", self.atypical_rate, 0, inclusive=False, maximum=1)

    def _check_together(self) -> None:
        of_layers = self.by_layer().values()
        if self.algorithm == "paper" and (
            self.categorical or any("categorical" in o for o in of_layers)
        ):
            raise ValueError("The paper's algorithm takes only numbers: leave out --categorical.")
        for name in ("units", "adjust_for"):
            if self.algorithm == "paper" and getattr(self, name):
                raise ValueError(f"{flag(name)} needs --algorithm auto.")
        if self.rescale and self.next_cohort is None:
            raise ValueError("--rescale needs --next-cohort.")
        if self.algorithm == "auto" and (settings := self.given(PAPER_SETTINGS)):
            raise ValueError(f"{flag(next(iter(settings)))} needs --algorithm paper.")
        if self.algorithm == "paper" and self.n_clusters is not None:
            raise ValueError("The paper's algorithm takes --max-clusters, not --n-clusters.")
        if self.n_clusters and self.max_clusters and self.n_clusters > self.max_clusters:
            raise ValueError("--n-clusters is larger than --max-clusters.")
