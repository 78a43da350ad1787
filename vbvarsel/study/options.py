"""The options of a study, each declared once for the class, the command and the workflow.

Nothing heavy is imported here, so that `--help` and the Snakefile load fast.
"""

# ruff: noqa: RUF009 (`Group.option` returns a dataclass field)

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, fields
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin

__all__ = ["ALGORITHMS", "TRANSFORMS", "StudyOptions", "flag"]
FilePath = str | os.PathLike[str]

TRANSFORMS = ("none", "log2", "log-cpm", "log-counts", "normal-scores")
ALGORITHMS = ("auto", "paper")
OF_AN_ENDPOINT = ("event", "survival_adjust", "survival_limit", "survival_reference")
# The options that `vbvarsel revise` can change without a new fit.
REVISABLE = (
    "annotations",
    "survival",
    *OF_AN_ENDPOINT,
    "gene_sets",
    "mutations",
    "sequenced",
    "variable_names",
)

JSON_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string"}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def each_path(given: FilePath | Sequence[FilePath] | None) -> list[FilePath]:
    return [given] if isinstance(given, str | os.PathLike) else list(given or ())


@dataclass(frozen=True)
class Group:
    heading: str  # in the help

    def option(self, default: Any, metavar: str | None, help: str, **limits: Any) -> Any:
        """A field of `StudyOptions`. `limits` are `Option`'s last four attributes.

        The field's annotation says what it takes: `int`, `float`, `bool`, `str`, `FilePath`, or
        `Sequence[str]` for an option that may be repeated or that takes `count` words. One that
        takes `FilePath | Sequence[FilePath]` holds one path as it is, and several as a tuple.
        """
        return field(
            default=default, metadata={"group": self, "metavar": metavar, "help": help, **limits}
        )


@dataclass(frozen=True)
class Option:
    name: str
    default: Any
    annotation: Any
    group: Group
    metavar: str | None
    help: str
    choices: tuple[str, ...] = ()
    minimum: int | None = None
    above: float | None = None
    count: int | None = None

    @property
    def _types(self) -> list[Any]:
        is_union = isinstance(self.annotation, UnionType)
        members = get_args(self.annotation) if is_union else (self.annotation,)
        return [get_origin(member) or member for member in members]

    @property
    def kind(self) -> type:
        """The type of one value."""
        return next((kind for kind in (bool, int, float) if kind in self._types), str)

    @property
    def is_list(self) -> bool:
        return Sequence in self._types

    @property
    def is_file(self) -> bool:
        return os.PathLike in self._types


def read_words(
    words: Iterable[str], allowed: Mapping[str, Option], warn: Callable[[str], None] | None
) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for word in words:
        start, equals, text = word.partition("=")
        layer, _, name = start.rpartition(":")
        if not (layer and equals):
            raise ValueError(f"--layer takes NAME:OPTION=VALUE, not {word!r}.")
        if (name := name.lstrip("-").replace("-", "_")) not in allowed:
            offered = ", ".join(flag(name)[2:] for name in allowed)
            raise ValueError(f"--layer {word}: a layer's own options are {offered}.")
        own = found.setdefault(layer, {})
        value = _value(text, allowed[name], word)
        if warn and not allowed[name].is_list and own.get(name, value) != value:
            warn(f"--layer {start} is given twice: {text} counts, and {own[name]} does not.")
        own[name] = (*own.get(name, ()), value) if allowed[name].is_list else value
    return found


def as_words(layers: Mapping[str, Mapping[str, Any]]) -> list[str]:
    return [
        f"{layer}:{flag(name)[2:]}={value}"
        for layer, options in layers.items()
        for name, given in options.items()
        for value in (given if isinstance(given, list | tuple) else [given])
        if value is not None
    ]


def _value(text: str, option: Option, word: str) -> str | float:
    if option.choices and text not in option.choices:
        raise ValueError(f"--layer {word}: the choices are {', '.join(option.choices)}.")
    if option.kind is bool:
        if text.lower() not in ("true", "false"):
            raise ValueError(f"--layer {word}: the choices are true, false.")
        return text.lower() == "true"
    if option.kind is float:
        try:
            return float(text)
        except ValueError:
            raise ValueError(f"--layer {word}: this takes a number.") from None
    if option.kind is not int:
        return text
    if not text.isdecimal() or int(text) < (option.minimum or 0):
        raise ValueError(f"--layer {word}: this takes a whole number from {option.minimum}.")
    return int(text)


READING = Group("reading the file, if the automatic choices are wrong")
PREPROCESSING = Group("preprocessing")
SAMPLES = Group("which samples and variables")
KINDS = Group(
    "kinds of variable (by default, two-valued numbers are binary and text is not fitted)"
)
LAYERS = Group("with several files, each a layer that is named after its file or as NAME=FILE")
LABELS = Group("known labels, compared with the clusters afterwards")
MEANING = Group("what the clusters mean")
NEW_SAMPLES = Group("for new samples")
FITTING = Group("fitting")
PAPER = Group("with --algorithm paper")
GROUPS = (
    *(PREPROCESSING, SAMPLES, KINDS, LAYERS, LABELS, MEANING, NEW_SAMPLES, FITTING),
    *(READING, PAPER),
)


@dataclass(frozen=True, kw_only=True)
class StudyOptions:
    """Each field is the option of the same name in `vbvarsel fit --help`. None is the default.

    A data frame can stand for a file, a dict of genes for a file of gene sets, a list for a file
    of variables, and a dict for a file of their names.
    """

    samples_in: str | None = READING.option(
        None, None, "whether the samples are the rows or the columns", choices=("rows", "columns")
    )
    set_aside: Sequence[str] = READING.option(
        (), "NAME", "a numeric column or row to leave out of the data, such as age; may be repeated"
    )
    columns: Sequence[str] = READING.option(
        (), "PATTERN", "keep the samples whose names match, such as 'Tumour_*'; may be repeated"
    )
    quantity: str | None = READING.option(
        None,
        "NAME",
        ("the measure to read if each sample has several, such as 'LFQ intensity' or TPM"),
    )
    missing: Sequence[str] = READING.option(
        (),
        "TEXT",
        "a word or number that marks a missing value, such as Filtered, in the data and the "
        "annotations; may be repeated",
    )
    as_written: bool = READING.option(False, None, "keep decoys, contaminants and intensities of 0")
    sequenced: FilePath | None = READING.option(
        None,
        "FILE",
        ("for a MAF, all sequenced samples; those that the MAF does not list count as wild type"),
    )
    part: str | None = READING.option(
        None, "NAME", "sheet of a workbook, file of a zip, layer of an h5ad or object of an R file"
    )
    delimiter: str | None = READING.option(
        None, "MARK", "tab, comma, semicolon, bar, space or a character"
    )
    decimal: str | None = READING.option(
        None, "MARK", "the decimal mark: . or ,", choices=(".", ",")
    )
    encoding: str | None = READING.option(None, "NAME", "for example cp1250")

    transform: str = PREPROCESSING.option(
        "none", None, "log2 for intensities, log-counts for read counts", choices=TRANSFORMS
    )
    top_variable: int | None = PREPROCESSING.option(
        None, "N", "keep the N variables that vary most", minimum=1
    )
    min_frequency: float | None = PREPROCESSING.option(
        None,
        "P",
        ("keep mutations found in at least this fraction of samples, such as 0.02"),
        above=0,
    )

    exclude: Sequence[str] = SAMPLES.option(
        (), "NAME", "leave this sample out; * is a wildcard; may be repeated"
    )
    keep: Sequence[str] = SAMPLES.option(
        (),
        "COLUMN=VALUE",
        "fit only the samples with this annotation; repeat it for a further value or column",
    )
    variables: FilePath | None = SAMPLES.option(
        None, "FILE", "fit only the variables that this lists, such as a panel of genes"
    )
    variable_names: FilePath | None = SAMPLES.option(
        None,
        "COLUMN_OR_FILE",
        "the names to show: a column of the data, a table of ids and names, or none "
        "(default: a column such as gene or symbol)",
    )
    patient: str | None = SAMPLES.option(
        None,
        "NAME",
        "the annotation that says which samples are from one person, or none "
        "(default: TCGA barcodes, or a column such as patient_id)",
    )

    categorical: Sequence[str] = KINDS.option(
        (), "NAME", "fit these words or codes as categories; * is a wildcard; may be repeated"
    )
    numeric: Sequence[str] = KINDS.option(
        (),
        "NAME",
        (
            "fit these as numbers, even if they have two values or a name such as age; may be "
            "repeated"
        ),
    )

    layer: Sequence[str] = LAYERS.option(
        (),
        "NAME:OPTION=VALUE",
        "an option for one layer, as in rna:transform=log2; may be repeated",
    )

    labels: FilePath | None = LABELS.option(None, "FILE", "a table of sample ids and labels")
    label_column: str | None = LABELS.option(
        None, "NAME", "the column of labels, in --labels, the data or --annotations"
    )

    annotations: FilePath | Sequence[FilePath] | None = MEANING.option(
        None,
        "FILE",
        (
            "a table of samples or patients, whose columns are tested against the clusters; may be "
            "repeated"
        ),
    )
    survival: Sequence[str] = MEANING.option(
        (),
        "TIME EVENT",
        "columns of --annotations or of the data; TIME may be A,B (B where A is empty) "
        "or START..END (dates)",
        count=2,
    )
    event: Sequence[str] = MEANING.option(
        (), "WORD", "the status that counts as an event (all others are censored); may be repeated"
    )
    survival_adjust: Sequence[str] = MEANING.option(
        (), "NAME", "a covariate of the Cox model, such as age or stage; may be repeated"
    )
    survival_limit: float | None = MEANING.option(
        None, "TIME", "censor everyone at this time, in the unit of the time column", above=0
    )
    survival_reference: str | None = MEANING.option(
        None, "K", "the reference cluster for hazard ratios (default: the largest)"
    )
    mutations: FilePath | None = MEANING.option(
        None, "FILE", "a MAF or a matrix of 0 and 1, compared with the clusters afterwards"
    )
    gene_sets: FilePath | Sequence[FilePath] | None = MEANING.option(
        None,
        "FILE",
        "gene sets to test in each cluster: GMT, GMX, a table or an R list; may be repeated",
    )
    resolutions: int = MEANING.option(
        10,
        "N",
        ("how many values of K to show in the report; 0 for none (the tables have at least 10)"),
        minimum=0,
    )

    signature_length: int | None = NEW_SAMPLES.option(
        None,
        "N",
        ("largest number of variables in the signature; 0 for none (default: 10 per cluster)"),
        minimum=0,
    )
    atypical_rate: float = NEW_SAMPLES.option(
        0.05, "P", "largest fraction of ordinary samples that may be flagged as atypical", above=0
    )
    next_cohort: FilePath | None = NEW_SAMPLES.option(
        None, "FILE", "assign these samples too, and test whether the clusters recur in them"
    )
    rescale: bool = NEW_SAMPLES.option(
        False, None, "rescale --next-cohort by ranks, if it is from another platform"
    )

    algorithm: str = FITTING.option(
        "auto", None, "auto needs no tuning; paper is VBVarSel as published", choices=ALGORITHMS
    )
    units: str | None = FITTING.option(
        None,
        None,
        "shared if all variables are in one unit; separate to use only their ranks (default: auto)",
        choices=("auto", "shared", "separate"),
    )
    adjust_for: Sequence[str] = FITTING.option(
        (),
        "NAME",
        (
            "remove the effect of a batch or covariate, a column of --annotations or of the data; "
            "may be repeated"
        ),
    )
    n_clusters: int | None = FITTING.option(None, "K", "ask for exactly K clusters", minimum=1)
    grouping: int = FITTING.option(
        0, "N", "report on another grouping, by its number in an earlier report", minimum=0
    )
    max_clusters: int | None = FITTING.option(None, "K", "allow at most K clusters", minimum=1)
    stability: int = FITTING.option(20, "N", "refits on subsamples; 0 for none", minimum=0)
    jobs: int | None = FITTING.option(
        None, "N", "refits to run in parallel (default: one per core)", minimum=1
    )
    seed: int = FITTING.option(0, "N", "the same seed gives the same result", minimum=0)

    schedule: str | None = PAPER.option(
        None, None, "how the temperature falls", choices=("fixed", "geometric", "harmonic")
    )
    t0: float | None = PAPER.option(
        None, "T", "first temperature (default: 1 if fixed, else 2)", minimum=1
    )
    annealed_iterations: int | None = PAPER.option(
        None, "N", "iterations over which the temperature falls", minimum=1
    )
    init: str | None = PAPER.option(
        None, None, "how each start is initialised (default: random)", choices=("random", "kmeans")
    )
    n_init: int | None = PAPER.option(
        None, "N", "number of starts; the one with the highest ELBO is kept", minimum=1
    )
    warm_up: int | None = PAPER.option(
        None, "N", "iterations before any variable may be dropped; 13 is recommended", minimum=0
    )
    max_iter: int | None = PAPER.option(None, "N", "maximum iterations of each start", minimum=1)
    standardize: bool | None = PAPER.option(None, None, "scale to unit variance (default: yes)")
    null: str | None = PAPER.option(
        None,
        None,
        ("the null model: mle as in the paper's equations, release as in the authors' code"),
        choices=("mle", "release"),
    )
    alpha0: float | None = PAPER.option(
        None, "X", "Dirichlet concentration of the weights", above=0
    )
    beta0: float | None = PAPER.option(None, "X", "shrinkage of the means", above=0)
    a0: float | None = PAPER.option(None, "X", "Gamma shape of the precisions", above=0)
    b0: float | None = PAPER.option(None, "X", "prior spread of a cluster (Gamma rate)", above=0)
    d0: float | None = PAPER.option(None, "X", "Beta shape of the inclusion rate", above=0)

    def __post_init__(self) -> None:
        from vbvarsel.io import InputError  # imports pandas

        if isinstance(self.layer, Mapping):  # as in {"rna": {"transform": "log2"}}
            object.__setattr__(self, "layer", as_words(self.layer))
        if isinstance(self.keep, Mapping):  # as in {"stage": ["III", "IV"]}
            lists = {
                n: v if isinstance(v, list | tuple | set) else [v] for n, v in self.keep.items()
            }
            object.__setattr__(self, "keep", [f"{n}={v}" for n in lists for v in lists[n]])
        if self.survival_reference is not None:
            object.__setattr__(self, "survival_reference", str(self.survival_reference))
        for name, option in OPTIONS.items():
            object.__setattr__(self, name, _tidied(getattr(self, name), option))
        try:
            self._check_each()
            self._check_together()
        except ValueError as error:
            raise InputError(str(error)) from None

    def given(self, names: Iterable[str]) -> dict[str, Any]:
        """Those of the named options that were set."""
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults, except `jobs`, which changes no result."""
        changed = (
            name for name, option in OPTIONS.items() if getattr(self, name) != option.default
        )
        return self.given(name for name in changed if name != "jobs")

    def files(self) -> dict[str, FilePath | tuple[FilePath, ...]]:
        """The options that name a file, or several."""
        return self.given(name for name, option in OPTIONS.items() if option.is_file)

    def without_folders(self) -> dict[str, Any]:
        """`changed`, with only the names of files, since results may be passed on."""
        return self.changed() | {
            name: [Path(p).name for p in given] if isinstance(given, tuple) else Path(given).name
            for name, given in self.files().items()
        }

    def paths(self) -> list[FilePath]:
        """Every file that an option names."""
        return [path for given in self.files().values() for path in each_path(given)]

    def by_layer(self, warn: Callable[[str], None] | None = None) -> dict[str, dict[str, Any]]:
        """The options that each layer has to itself."""
        return read_words(self.layer, OF_A_LAYER, warn)

    def for_layer(self, layer: str) -> dict[str, Any]:
        """A layer's options. Its own value replaces the shared one, or extends it if a list."""
        shared = self.given(OF_A_LAYER)
        own = self.by_layer().get(layer, {})
        return shared | {
            name: (*shared[name], *value) if isinstance(value, tuple) else value
            for name, value in own.items()
        }

    def _check_each(self) -> None:
        from vbvarsel._helpers.arrays import check_choice, check_integer, check_number

        for name, value in self.given(n for n in OPTIONS if n not in PAPER_SETTINGS).items():
            declaration = OPTIONS[name]
            if declaration.choices:
                check_choice(flag(name), value, declaration.choices)
            if declaration.kind is int and declaration.minimum is not None:
                check_integer(flag(name), value, declaration.minimum)
            if declaration.count and len(value) not in (0, declaration.count):
                raise ValueError(f"{flag(name)} takes {declaration.metavar}, not {value!r}.")
        for own in (self.changed(), *self.by_layer().values()):
            if "min_frequency" in own:
                check_number("--min-frequency", own["min_frequency"], 0, inclusive=False, maximum=1)
        if self.survival_limit is not None:
            check_number("--survival-limit", self.survival_limit, 0, inclusive=False)
        if wrong := [word for word in self.keep if not all(word.partition("="))]:
            raise ValueError(f"--keep takes COLUMN=VALUE, not {wrong[0]!r}.")
        check_number("--atypical-rate", self.atypical_rate, 0, inclusive=False, maximum=1)

    def _check_together(self) -> None:
        of_layers = self.by_layer().values()
        if self.algorithm == "paper" and (
            self.categorical or any("categorical" in o for o in of_layers)
        ):
            raise ValueError("The paper's algorithm takes only numbers: leave out --categorical.")
        for name in ("units", "adjust_for", "grouping"):
            if self.algorithm == "paper" and getattr(self, name):
                raise ValueError(f"{flag(name)} needs --algorithm auto.")
        for name in OF_AN_ENDPOINT:
            if getattr(self, name) and not self.survival:
                raise ValueError(f"{flag(name)} needs --survival.")
        if self.rescale and self.next_cohort is None:
            raise ValueError("--rescale needs --next-cohort.")
        if self.algorithm == "auto" and (settings := self.given(PAPER_SETTINGS)):
            raise ValueError(f"{flag(next(iter(settings)))} needs --algorithm paper.")
        if self.algorithm == "paper" and self.n_clusters is not None:
            raise ValueError("The paper's algorithm takes --max-clusters, not --n-clusters.")
        if self.n_clusters and self.max_clusters and self.n_clusters > self.max_clusters:
            raise ValueError("--n-clusters is larger than --max-clusters.")


OPTIONS = {f.name: Option(f.name, f.default, f.type, **f.metadata) for f in fields(StudyOptions)}


def options_in(*groups: Group) -> dict[str, Option]:
    return {name: option for name, option in OPTIONS.items() if option.group in groups}


OF_A_LAYER = options_in(READING, PREPROCESSING, KINDS)
PAPER_SETTINGS = options_in(PAPER)  # these go to `VBVarSel`, which checks them itself


def as_flags(settings: Mapping[str, Any]) -> list[str]:
    """The words of a command that gives these options."""
    words = []
    for name, given in settings.items():
        if isinstance(given, bool):
            words.append(flag(name if given else f"no_{name}"))
        elif OPTIONS[name].count:
            words += [flag(name), *given]
        else:
            for text in map(str, given if isinstance(given, tuple | list) else [given]):
                words += [f"{flag(name)}={text}"] if text.startswith("-") else [flag(name), text]
    return words


def _tidied(value: Any, option: Option) -> Any:
    from vbvarsel.io.formats.frames import as_source

    if value is None:
        return option.default
    if option.is_file and option.is_list and isinstance(value, Sequence | Iterator | Set):
        given = [value] if isinstance(value, str) else list(value)
        paths = tuple(
            as_source(item, f"{option.name} {i}" if len(given) > 1 else option.name)
            for i, item in enumerate(given, start=1)
        )
        return paths if len(paths) > 1 else next(iter(paths), None)
    if option.is_file:
        return as_source(value, option.name)
    if option.is_list:
        return (str(value),) if isinstance(value, str | int) else tuple(value)
    # A NumPy number, as from a loop over np.arange, could not be written to summary.json.
    return value.item() if hasattr(value, "item") and not getattr(value, "ndim", 0) else value


FILE_OPTIONS = tuple(name for name, option in OPTIONS.items() if option.is_file)


def option_schemas() -> dict[str, dict[str, Any]]:
    """The JSON schema of each option."""
    schemas = {name: _schema(option) for name, option in OPTIONS.items()}
    of_a_layer = {
        "type": "object",
        "additionalProperties": False,
        "properties": {name: schemas[name] for name in OF_A_LAYER},
    }
    by_name = {"type": ["object", "array", "string"], "additionalProperties": of_a_layer}
    schemas["survival_reference"] = {"type": ["integer", "string"]}
    return schemas | {"layer": schemas["layer"] | by_name}


def _schema(option: Option) -> dict[str, Any]:
    if option.choices:
        return {"enum": list(option.choices)}
    one: dict[str, Any] = {"type": JSON_TYPES[option.kind]}
    if option.count:
        return {"type": "array", "items": one, "minItems": option.count, "maxItems": option.count}
    if option.is_list:
        return {"type": ["array", "string"], "items": one}
    limits = {"minimum": option.minimum, "exclusiveMinimum": option.above}
    return one | {name: limit for name, limit in limits.items() if limit is not None}
