"""Which numbers an experiment varies, in its designs or in its methods' settings."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import fields
from itertools import product
from math import isfinite
from typing import Any

import numpy as np

from vbbench.datasets.scenarios import Scenario
from vbbench.files import Json, as_json

DEFAULTS = as_json({field.name: field.default for field in fields(Scenario)[2:]})
NOT_QUANTITIES = {"start", "seed", "random_state"}


def combinations(grid: Json) -> Iterator[Json]:
    for values in product(*grid.values()):
        yield dict(zip(grid, values, strict=True))


def expanded(datasets: Json) -> Iterator[tuple[str, Json]]:
    """The data sets, with one for each combination of an entry's `vary`."""
    for name, entry in datasets.items():
        if "simulate" not in entry:
            yield name, entry
            continue
        grid, rest = entry.get("vary", {}), {k: v for k, v in entry.items() if k != "vary"}
        for point in combinations(grid):
            design = entry["simulate"] | point
            means = design.get("means") if "file" not in design else None
            if isinstance(means, list) and (rows := [m for m in means if isinstance(m, list)]):
                design.setdefault("n_relevant", len(rows[0]))
            words = [
                f"{key}_{grid[key].index(value) + 1 if isinstance(value, list | dict) else value}"
                for key, value in point.items()
            ]
            full_name = re.sub(r"[^A-Za-z0-9_.-]", "_", "_".join([name, *words]))
            yield full_name, rest | {"simulate": design} | ({"varied_from": name} if grid else {})


def as_number(value: Any) -> float | None:
    try:
        return float(value) if not isinstance(value, bool) and isfinite(float(value)) else None
    except (TypeError, ValueError):
        return None


def varied_alone(items: Mapping[Any, Json]) -> Iterator[tuple[str, Json, dict[Any, float]]]:
    """Each number in which some of the items differ, what they share, and each one's value."""
    for key in dict.fromkeys(key for settings in items.values() for key in settings):
        groups = defaultdict[str, dict[float, Any]](dict)
        for item, settings in items.items():
            if key not in NOT_QUANTITIES and (value := as_number(settings.get(key))) is not None:
                others = {k: v for k, v in settings.items() if k != key}
                groups[json.dumps(others, sort_keys=True)].setdefault(value, item)
        for shared, group in groups.items():
            if len(group) > 1:
                first = items[next(iter(group.values()))]
                in_order = {k: v for k, v in first.items() if k in json.loads(shared)}
                yield key, in_order, {group[value]: value for value in sorted(group)}


def varied_together(items: Mapping[str, Json]) -> Iterator[tuple[str, Json, dict[str, float]]]:
    """The same for three items or more in which several numbers rise or fall together.

    The first of those numbers stands for them all.
    """
    families = defaultdict(list)
    for item, settings in items.items():
        words = {k: v if as_number(v) is None else "" for k, v in settings.items()}
        families[json.dumps(words, sort_keys=True)].append(item)
    for family in (family for family in families.values() if len(family) > 2):
        first = items[family[0]]
        keys = [key for key in first if any(items[item][key] != first[key] for item in family)]
        if keys and not NOT_QUANTITIES & set(keys):
            family.sort(key=lambda item: float(items[item][keys[0]]))
            table = np.array([[items[item][key] for key in keys] for item in family], dtype=float)
            steps = np.sign(np.diff(table, axis=0))
            if steps.all() and (steps == steps[0]).all():
                shared = {key: value for key, value in first.items() if key not in keys}
                yield keys[0], shared, dict(zip(family, table[:, 0].tolist(), strict=True))


def design_sweeps(datasets: Json) -> list[Json]:
    """Each has its `parameter`, the settings that are `fixed`, and the `values` by data set."""
    designs = {name: spelled_out(entry) for name, entry in datasets.items()}
    found = list(varied_alone(designs))
    used = {name for _, _, values in found for name in values}
    found += varied_together({name: d for name, d in designs.items() if name not in used})
    return [dict(zip(("parameter", "fixed", "values"), sweep, strict=True)) for sweep in found]


def spelled_out(dataset: Json) -> Json:
    """All that describes a data set, in one flat mapping, with the simulator's defaults."""
    nested = ("simulate", "plant", "varied_from", "suite")
    given: Json = {key: value for key, value in dataset.items() if key not in nested}
    given |= dataset.get("simulate", {}) | dataset.get("plant", {})
    if "simulate" in dataset and "file" not in given:
        given |= {key: value for key, value in DEFAULTS.items() if key not in given}
    return given
