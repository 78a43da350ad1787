"""Whether a fit repeats the paper's experiment, or the config has made it another one."""

from functools import cache

from vbbench.claims.published import FOLDER, Cell
from vbbench.files import Json, read_yaml
from vbbench.planning.catalogue import SEARCHES
from vbbench.planning.sweeps import spelled_out
from vbbench.tsv import read_tsv

NO_CHANGE = {"add_permuted": 0, "random_units": False}


@cache
def published_designs() -> Json:
    return dict(read_yaml(FOLDER / "designs.yaml"))


@cache
def published_priors() -> dict[str, dict[str, str]]:
    """The rows of Table S1 by their name, with the ranges under the names of our settings."""
    rows = {row.pop("family"): row for row in read_tsv(FOLDER / "priors.tsv")}
    return {family: {"max_clusters": row.pop("K"), **row} for family, row in rows.items()}


def departures(experiment: Json) -> dict[str, str]:
    """For each data set that has a published one's name but not its design, how they differ."""
    found = {}
    for name, dataset in experiment["datasets"].items():
        if name in published_designs():
            ours, theirs = (
                NO_CHANGE | spelled_out(d) for d in (dataset, published_designs()[name])
            )
            ours["random_units"] = experiment.get("random_units", False)
            if changed := [key for key in ours | theirs if ours.get(key) != theirs.get(key)]:
                found[name] = "The data are not the paper's: {}.".format(
                    "; ".join(f"{k} is {ours.get(k)}, not {theirs.get(k)}" for k in changed)
                )
    return found


def unpublished_settings(cell: Cell, settings: Json) -> str:
    """Which of VBVarSel's settings the paper did not use, apart from those that name the row."""
    family = cell.options().get("grid", "Synthetic")
    if cell.method != "vbvarsel" or cell.experiment in SEARCHES or family not in published_priors():
        return ""
    ranges = published_priors()[family] | {"n_init": "1", "warm_up": "0"}
    if family != "A-TCGA":  # the paper's one set of priors for annealing on real data
        ranges["temperature"] = "1"
    outside = [
        f"{key} is {settings[key]}, not {allowed}"
        for key, allowed in ranges.items()
        if key in settings and key not in cell.options() and not is_within(settings[key], allowed)
    ]
    return f"VBVarSel's settings are not the paper's: {'; '.join(outside)}." if outside else ""


def is_within(value: object, allowed: str) -> bool:
    if allowed == "1/K":
        return value is None
    ends = [float(end) for end in allowed.split(" to ")]
    values = value if isinstance(value, list) else [value]
    return all(isinstance(v, int | float) and ends[0] <= v <= ends[-1] for v in values)
