"""R's files: matrices, data frames, ExpressionSet, SummarizedExperiment, DGEList and EList."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import IO, Any

import numpy as np
import pandas as pd
from scipy import sparse

from vbvarsel._helpers.arrays import Floats, with_plain_nans
from vbvarsel.io.errors import listed, quoted
from vbvarsel.io.formats.frames import library_errors
from vbvarsel.io.matrix import Axis, Columns, NumericBlock
from vbvarsel.io.request import Request, check_shape
from vbvarsel.io.sheet import Frame, Sheet, as_text

R_EPOCH = np.datetime64("1970-01-01")
_cache: ContextVar[dict[bytes, "RValue"] | None] = ContextVar("kept", default=None)

MAX_DEPTH = 4
SPARSE = {"dgCMatrix", "lgCMatrix"}


@contextmanager
def parsing_once() -> Iterator[None]:
    """Keep the last file parsed, which can take minutes, while its objects are read in turn."""
    token = _cache.set({})
    try:
        yield
    finally:
        _cache.reset(token)


@dataclass(frozen=True)
class RValue:
    """One node of what `rdata.parser` gives, or R's NULL."""

    node: Any = None

    @classmethod
    def parse(cls, content: bytes) -> "RValue":
        if (cache := _cache.get()) is None:
            return cls._parse(content)
        if content not in cache:
            cache.clear()
            cache[content] = cls._parse(content)
        return cache[content]

    @classmethod
    def _parse(cls, content: bytes) -> "RValue":
        from rdata.parser import DEFAULT_ALTREP_MAP as DEFAULTS  # slow to import
        from rdata.parser import parse_data

        corrected = {b"compact_intseq": _sequence, b"deferred_string": _as_character}
        expanders = {**DEFAULTS, b"wrap_list": DEFAULTS[b"wrap_real"]}
        expanders |= {name: partial(expand, DEFAULTS[name]) for name, expand in corrected.items()}
        return cls.of(parse_data(content, altrep_constructor_dict=expanders).object)

    @classmethod
    def of(cls, node: Any) -> "RValue":
        return cls(
            node if node is None or node.referenced_object is None else node.referenced_object
        )

    @property
    def type(self) -> str:
        return "NILVALUE" if self.node is None else str(self.node.info.type.name)

    @cached_property
    def attributes(self) -> dict[str, "RValue"]:
        """These include the slots of an S4 object."""
        return dict(RValue.of(self.node and self.node.attributes)._pairs())

    def __getitem__(self, attribute: str) -> "RValue":
        return self.attributes.get(attribute, RValue())

    @property
    def classes(self) -> list[str]:
        return self["class"].strings()

    @cached_property
    def items(self) -> list[tuple[str, "RValue"]]:
        """The members of a list or environment, also of one inside an S4 object."""
        if self.type == "VEC":
            names = self["names"].strings() or [""] * len(self.node.value)
            members = zip(names, self.node.value, strict=True)
            return [(name or str(i), RValue.of(m)) for i, (name, m) in enumerate(members, start=1)]
        if self.type == "ENV":
            buckets = [b for _, b in RValue.of(self.node.value.hash_table).items]
            return [p for b in (RValue.of(self.node.value.frame), *buckets) for p in b._pairs()]
        if self.type == "S4":
            return self["listData"].items or self[".xData"].items
        return list(self._pairs())

    def member(self, name: str) -> "RValue":
        return dict(self.items).get(name, RValue())

    @property
    def is_vector(self) -> bool:
        return self.type in ("LGL", "INT", "REAL", "STR") and "dim" not in self.attributes

    def __len__(self) -> int:
        return len(self.node.value) if self.type in ("LGL", "INT", "REAL", "STR", "VEC") else 0

    def numbers(self) -> Floats:
        if "integer64" in self.classes:  # data.table's large counts, in the bits of a double
            whole = np.asarray(self.node.value, np.float64).view(np.int64)
            return np.where(whole == np.iinfo(np.int64).min, np.nan, whole)
        return with_plain_nans(np.ma.filled(np.ma.asarray(self.node.value).astype(float), np.nan))

    def strings(self) -> list[str]:
        if self.type == "STR":
            return as_text(_decoded(RValue.of(char).node.value) for char in self.node.value)
        return as_text(self.column()) if self.is_vector else []

    def column(self) -> Any:
        """A vector as the column of a data frame."""
        if self.type == "STR":
            return np.array(self.strings(), dtype=object)
        numbers = self.numbers()
        if "factor" in self.classes:
            levels = np.array([None, *self["levels"].strings()], dtype=object)
            return pd.Categorical(levels[np.nan_to_num(numbers).astype(int)])
        if self.type == "LGL":
            words = np.array(["FALSE", "TRUE", ""], dtype=object)
            return words[np.nan_to_num(numbers, nan=2).astype(int)]
        if "Date" in self.classes:
            return np.array(["" if np.isnan(n) else str(R_EPOCH + int(n)) for n in numbers], object)
        return numbers

    def _pairs(self) -> Iterator[tuple[str, "RValue"]]:
        link = self
        while link.type == "LIST":
            value, rest = link.node.value
            symbol = RValue.of(link.node.tag)
            name = _decoded(symbol.node.value.value) if symbol.type == "SYM" else ""
            yield name, RValue.of(value)
            link = RValue.of(rest)


def _sequence(default: Callable[[Any], Any], state: Any) -> tuple[Any, Any]:
    """rdata 1.1.0 leaves the last two numbers off a descending sequence such as 20:1."""
    n, start, step = map(int, state.value)
    return default(state)[0], start + step * np.arange(n)


def _as_character(default: Callable[[Any], Any], state: Any) -> tuple[Any, Any]:
    """rdata 1.1.0 writes the id 100000 as 1e+05, NA as nan, and 0.3 with 17 digits."""
    info, strings = default(state)
    numbers = RValue.of(state.value[0])
    for string, number in zip(strings, numbers.numbers(), strict=True):
        if np.isnan(number):
            string.value = None
        elif numbers.type == "INT" or len(string.value) > 16:
            string.value = b"%.15g" % number
    return info, strings


def _decoded(text: bytes | None) -> str:
    try:
        return (text or b"").decode()
    except UnicodeDecodeError:
        return (text or b"").decode("cp1252", "replace")


@dataclass(frozen=True)
class Container:
    """A Bioconductor object: matrices with samples in columns, and a table about each side."""

    name: str
    assays: list[tuple[str, RValue]]
    samples: RValue
    variables: RValue
    variable_names: RValue


@dataclass(frozen=True)
class RObject:
    value: RValue
    container: Container | None = None
    siblings: Sequence[tuple[str, RValue]] = ()  # in the same list or workspace


def _expression_set(value: RValue) -> Container:
    assays = sorted(value["assayData"].items, key=lambda item: item[0] != "exprs")
    samples, variables = value["phenoData"]["data"], value["featureData"]["data"]
    return Container("ExpressionSet", assays, samples, variables, RValue())


def _summarized_experiment(value: RValue) -> Container:
    assays, ranges = value["assays"], value["rowRanges"]
    # Before Bioconductor 3.10, the assays were a field of a reference class.
    members = assays["data"].items or assays.member(".->data").items or assays.member("data").items
    names = [value["NAMES"], ranges["ranges"]["NAMES"], ranges["partitioning"]["NAMES"]]
    facts = ranges["elementMetadata"] if ranges.node else value["elementMetadata"]
    return Container("SummarizedExperiment", members, value["colData"], facts, max(names, key=len))


def _edger_list(value: RValue) -> Container:
    assays = [(name, member) for name, member in value.items if name in ("counts", "E")]
    samples = max(value.member("samples"), value.member("targets"), key=len)
    return Container(value.classes[0], assays, samples, value.member("genes"), RValue())


# By a slot or a class, since the classes derived from these are many.
CONTAINERS: dict[str, Callable[[RValue], Container]] = {
    "assayData": _expression_set,
    "assays": _summarized_experiment,
    "DGEList": _edger_list,
    "EList": _edger_list,
}


def read_r(stream: IO[bytes], request: Request) -> Sheet | NumericBlock:
    with _parsed(stream, request) as root:
        parts = dict(_parts(root, ""))
        if not parts:
            classes = [*root.classes, *(c for _, value in root.items for c in value.classes)]
            found = f", only {listed(classes)}" if classes else ""
            raise request.error(
                f"the R file holds no matrix or data frame{found}. Save one with saveRDS()."
            )
        part = parts[_choose(parts, request)]
        check_shape(request, *_shape(part.value))
        if part.container:
            return _from_container(part.value, part.container, request)
        if _is_frame(part.value):
            return _with_siblings(Frame.sheet(_frame(part.value), "R data frame"), part)
        return _with_siblings(_matrix_sheet(part.value, request), part)


def r_tables(stream: IO[bytes], request: Request) -> dict[str, str]:
    """For each object's name, the `part` that reads it: its first assay, if it has several."""
    with _parsed(stream, request) as root:
        parts = list(_parts(root, ""))
    tables: dict[str, str] = {}
    for path, part in parts:
        tables.setdefault(path.rpartition("$")[0] if part.container else path, path)
    return tables


def r_frames(stream: IO[bytes], request: Request) -> Iterator[tuple[str, pd.DataFrame]]:
    """The tables that may be about samples, and then the vectors that have names."""
    with _parsed(stream, request) as root:
        for name, part in _parts(root, ""):
            value = part.container.samples if part.container else part.value
            if _is_frame(value):
                yield name, _frame(value)
        for name, value in [("", root)] if root.is_vector else root.items:
            if value.is_vector and (ids := value["names"].strings()):
                yield name, pd.DataFrame({"": ids, name or "label": value.column()})


def r_word_lists(stream: IO[bytes], request: Request) -> tuple[list[list[str]], bool]:
    """Each vector of a list as its name and its strings, and whether the list is a data frame."""
    with _parsed(stream, request) as value:
        while len(value.items) == 1 and value.items[0][1].items:  # as in a workspace
            value = value.items[0][1]
        lists = [[name, *member.strings()] for name, member in value.items if member.is_vector]
        return lists, _is_frame(value)


@contextmanager
def _parsed(stream: IO[bytes], request: Request) -> Iterator[RValue]:
    with library_errors(request, "a supported R file"):
        yield RValue.parse(stream.read())


def _parts(
    value: RValue, path: str, siblings: Sequence[tuple[str, RValue]] = (), depth: int = 0
) -> Iterator[tuple[str, RObject]]:
    """Every table, under the name that R would reach it by."""
    prefix = f"{path}$" if path else ""
    kinds = [name for name in (*value.attributes, *value.classes) if name in CONTAINERS]
    if kinds:
        container = CONTAINERS[kinds[0]](value)
        for name, assay in container.assays:
            if _is_matrix(assay):
                yield prefix + name, RObject(assay, container)
    elif _is_matrix(value) or _is_frame(value):
        if min(_shape(value)):
            yield path, RObject(value, siblings=siblings)
    elif depth < MAX_DEPTH:
        for name, member in value.items:
            yield from _parts(member, prefix + name, value.items, depth + 1)


def _choose(parts: dict[str, RObject], request: Request) -> str:
    wanted = (request.part or "").replace("/", "$")
    found = [name for name in parts if f"${name}".endswith(f"${wanted}")]
    found = found or [name for name in parts if f"${wanted}$" in f"${name}"]
    if wanted and len(found) == 1:
        request.part = found[0]
    first = next(iter(parts.values())).container
    if request.part is None and first and all(part.container is first for part in parts.values()):
        name, *others = parts  # as assay() does in R
        request.note_part(quoted(name), others)
    else:
        sizes = {name: int(np.prod(_shape(part.value))) for name, part in parts.items()}
        name = request.choose_part(sizes, "object")
    request.source += f" ({name})" if name else ""
    return name


def _is_matrix(value: RValue) -> bool:
    is_dense = value.type in ("LGL", "INT", "REAL", "STR") and len(value["dim"]) == 2
    return is_dense or bool(SPARSE & set(value.classes))


def _is_frame(value: RValue) -> bool:
    return "data.frame" in value.classes or "nrows" in value.attributes


def _shape(value: RValue) -> tuple[int, int]:
    if _is_frame(value):
        vectors = [len(member) for _, member in value.items if member.is_vector]
        matrices = [_shape(member) for _, member in value.items if _is_matrix(member)]
        n = max([*vectors, *(rows for rows, _ in matrices), len(value["rownames"])])
        return n, len(vectors) + sum(columns for _, columns in matrices)
    rows, columns = value["Dim" if value.type == "S4" else "dim"].numbers()
    return int(rows), int(columns)


def _values(matrix: RValue) -> Floats:
    if matrix.type != "S4":
        return matrix.numbers().reshape(_shape(matrix), order="F")
    rows, starts = (matrix[slot].numbers().astype(np.int64) for slot in ("i", "p"))
    stored = sparse.csc_matrix(
        (np.asarray(matrix["x"].numbers(), np.float64), rows, starts), _shape(matrix)
    )
    stored.check_format(full_check=True)  # toarray trusts the indices
    return np.asarray(stored.toarray())


def _dimnames(matrix: RValue) -> list[list[str]]:
    names = matrix["Dimnames" if matrix.type == "S4" else "dimnames"].items
    return [member.strings() for _, member in names] or [[], []]


def _matrix_frame(matrix: RValue) -> pd.DataFrame:
    shape = _shape(matrix)
    cells = matrix.column().reshape(shape, order="F") if matrix.type == "STR" else _values(matrix)
    return pd.DataFrame(
        cells, columns=_dimnames(matrix)[1] or [f"V{j + 1}" for j in range(shape[1])]
    )


def _matrix_sheet(matrix: RValue, request: Request) -> Sheet:
    frame, ids = _matrix_frame(matrix), _dimnames(matrix)[0]
    if not ids:
        request.notes.append("The rows have no names, so they were numbered from 1.")
    ids = ids or [str(i + 1) for i in range(len(frame))]
    frame = pd.concat([pd.DataFrame({"": ids}), frame], axis=1)
    return replace(Frame.sheet(frame, "R matrix"), id_column=0)


def _row_names(frame: RValue) -> list[str]:
    names = frame["rownames" if frame.type == "S4" else "row.names"]
    is_automatic = names.type == "INT" and np.isnan(names.numbers()[:1]).all()
    return [] if is_automatic else names.strings()


def _frame(value: RValue) -> pd.DataFrame:
    """The row names first, under an empty heading, as write.csv() has them."""
    pieces = [pd.DataFrame({"": names})] if (names := _row_names(value)) else []
    vectors = [(name, member) for name, member in value.items if member.is_vector]
    columns = pd.DataFrame({j: member.column() for j, (_, member) in enumerate(vectors)})
    pieces.append(columns.set_axis([name for name, _ in vectors], axis=1))
    pieces += [_matrix_frame(member) for _, member in value.items if _is_matrix(member)]
    return pd.concat(pieces, axis=1)


def _columns(frame: RValue, n: int) -> Columns:
    return [(name, m.strings()) for name, m in frame.items if m.is_vector and len(m) == n]


def _from_container(matrix: RValue, container: Container, request: Request) -> NumericBlock:
    (p, n), (row_names, column_names) = _shape(matrix), _dimnames(matrix)
    names = container.variable_names.strings() or row_names or _row_names(container.variables)
    ids = column_names or _row_names(container.samples)
    if len(names) not in (0, p) or len(ids) not in (0, n):
        raise request.error("the file is damaged: the number of names does not match its matrix.")
    names, ids = names or as_text(range(1, p + 1)), ids or as_text(range(1, n + 1))
    rows = Axis.numbered("row", names, _columns(container.variables, p))
    columns = Axis.numbered("column", ids, _columns(container.samples, n))
    return NumericBlock(_values(matrix), rows, columns, container.name, "columns")


def _with_siblings(sheet: Sheet, part: RObject) -> Sheet:
    """Add as annotations the vectors in the same list that have a value per row or per column."""
    n, p = _shape(part.value)
    vectors = [(name, value) for name, value in part.siblings if value.is_vector and n != p]
    for name, value in vectors:
        if len(value) == p:
            sheet.annotation_rows.append((name, [""] * (len(sheet.headings) - p) + value.strings()))
        elif len(value) == n:
            sheet.annotation_columns.append((name, value.strings()))
    return sheet
