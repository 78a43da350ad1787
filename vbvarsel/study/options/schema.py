"""The options as the workflow's `studies` take them."""

from typing import Any

from vbvarsel.study.options.declaration import Option
from vbvarsel.study.options.study import OF_A_LAYER, OPTIONS

JSON_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string"}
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
