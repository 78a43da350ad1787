"""The options for variables that are categories, and those that one layer has to itself."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from vbvarsel.study.options.declaration import Option, Options, declared, flag, option
from vbvarsel.study.options.reading import READING

KINDS = ("categorical", "numeric")
OF_A_LAYER = (*READING, "transform", "top_variable", "min_frequency", *KINDS)


@dataclass(frozen=True, kw_only=True)
class KindOptions(Options):
    """kinds of variable; numbers with two values are binary, and words are annotations"""

    categorical: Sequence[str] = option(
        (), "NAME", "fit these words or codes as categories; * is a wildcard; may be repeated"
    )
    numeric: Sequence[str] = option(
        (), "NAME", "fit these as numbers, even if two-valued or called age; likewise"
    )


@dataclass(frozen=True, kw_only=True)
class LayerOptions(Options):
    """with several files, each a layer that is named after its file or as NAME=FILE"""

    layer: Sequence[str] = option(
        (),
        "NAME:OPTION=VALUE",
        "an option for one layer, as in rna:transform=log2; may be repeated",
    )

    def __post_init__(self) -> None:
        if isinstance(self.layer, Mapping):  # as in {"rna": {"transform": "log2"}}
            object.__setattr__(self, "layer", _as_words(self.layer))
        super().__post_init__()

    def by_layer(self, warn: Callable[[str], None] | None = None) -> dict[str, dict[str, Any]]:
        """The options that each layer has to itself."""
        allowed = {name: o for name, o in declared(type(self)).items() if name in OF_A_LAYER}
        found: dict[str, dict[str, Any]] = {}
        for word in self.layer:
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

    def for_layer(self, layer: str) -> dict[str, Any]:
        """Its options. One of its own replaces that for all layers, or adds to it if it repeats."""
        shared = self.given(f.name for f in fields(self) if f.name in OF_A_LAYER)
        own = self.by_layer().get(layer, {})
        return shared | {
            name: (*shared[name], *value) if isinstance(value, tuple) else value
            for name, value in own.items()
        }


def _as_words(layers: Mapping[str, Mapping[str, Any]]) -> list[str]:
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
