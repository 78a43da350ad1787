"""The options that one layer has to itself, written as NAME:OPTION=VALUE."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from vbvarsel.study.options.declaration import Option, flag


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
