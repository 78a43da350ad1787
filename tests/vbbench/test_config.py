from dataclasses import fields

import pytest

from vbbench.claims.published import published_cells
from vbbench.claims.statements import in_text
from vbbench.locations import CONFIG
from vbbench.planning.config import ConfigError, load_config, load_schema, read_yaml
from vbbench.planning.plan import STUDY_KEYS, Plan
from vbvarsel.study import StudyOptions


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"replicats": 3}, "top level.*'replicats'.*'replicates'"),
        ({"replicates": 0}, "at replicates: 0 is less than"),
        ({"offline": "maybe"}, "at offline: 'maybe' is not of type"),
        ({"methods": {"vscc": {"lable": "x"}}}, "methods.vscc: unknown key 'lable'"),
        ({"methods": {"vbvarsel": {"settings": {"alpha": 1}}}}, "unknown setting 'alpha'"),
        ({"methods": {"mclust": {"settings": {"max_cluster": 1}}}}, "setting 'max_cluster'"),
        ({"methods": {"new": {"uses": "kmean"}}}, "Did you mean 'kmeans'"),
        ({"methods": {"vsc": {"enabled": False}}}, "methods.vsc: give either"),
        ({"grids": {"TCGA": {"d00": [1]}}}, "grids.TCGA: unknown setting 'd00'"),
        ({"experiments": {"tabel1": {"replicates": 2}}}, "experiments.tabel1"),
        ({"experiments": {"table1": {"methods": ["vcss"]}}}, "unknown method 'vcss'"),
        ({"experiments": {"tcpa": {"vary": {"vbvarsel": [{"grid": ["X"]}]}}}}, "grid 'X'"),
        ({"experiments": {"starts": {"needs": "tableS22"}}}, "Did you mean 'tableS2'"),
        ({"methods": {"vbvarsel": {"settings": {"grid_starts": 0}}}}, "grid_starts must be"),
        ({"studies": {"two": {"file": ["a", "b"], "compare": True}}}, "needs one file of numbers"),
        ({"studies": {"../up": {"file": "x"}}}, "'../up' does not match"),
        ({"studies": {"mine": {"file": "x", "lables": "y"}}}, "unknown key 'lables'"),
    ],
)
def test_a_mistake_is_refused_by_name(overrides, message):
    with pytest.raises(ConfigError, match=message):
        load_config(overrides)


def test_text_from_the_command_line_gets_its_type():
    settings = {None: "release", "n_init": "3"}  # YAML reads the key `null` as None
    config = load_config(
        {"offline": "true", "mirror": "2024", "methods": {"vbvarsel": {"settings": settings}}}
    )
    assert (config["offline"], config["mirror"]) == (True, "2024")
    assert config["methods"]["vbvarsel"]["settings"].items() >= {("null", "release"), ("n_init", 3)}


@pytest.mark.parametrize("name", ["quick", "thorough", "example_study"])
def test_shipped_configs_are_valid(name):
    plan = Plan(load_config(read_yaml(CONFIG / f"{name}.yaml")))
    assert ("table1" in plan.experiments) == (name != "example_study")


def test_the_default_run_fits_everything_that_a_claim_needs():
    plan = Plan(load_config({}))
    needed = set(published_cells())
    needed |= {cell for s in in_text() for pair in s.pairs for cell in pair if cell}
    for cell in needed:
        assert cell.dataset in plan.experiments[cell.experiment]["datasets"]
        assert cell.method in plan.methods(cell.experiment)
        assert cell.setting in plan.variants(cell.experiment, cell.method)


def test_a_fixed_setting_is_taken_out_of_the_grid():
    variant = Plan(load_config({})).variants("pam50", "vbvarsel")["grid=TCGA, w=1"]
    assert variant["settings"].items() >= {("w", 1), ("select", False)}
    assert set(variant["grid"]) == {"alpha0", "d0"}


def test_a_study_takes_every_option_of_the_command():
    schema = load_schema()
    options = {field.name for field in fields(StudyOptions)}
    assert set(schema["$defs"]["study"]["properties"]) == options | STUDY_KEYS


def test_merging_twice_changes_nothing():
    once = load_config({"seed": 3, "custom": {"mine": [1, "a"]}})
    assert load_config(once) == once


def test_an_included_file_lies_between_the_default_and_the_config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "more.yaml").write_text("{seed: 1, time_limit: 2}")
    config = load_config({"include": ["more.yaml", "config/cohorts.yaml"], "seed": 5})
    assert (config["seed"], config["time_limit"]) == (5, 2)
    (tmp_path / "list.yaml").write_text("[1]")
    (tmp_path / "broken.yaml").write_text("{")
    for name, cause in (("none", "no file"), ("list", "keys"), ("broken", "not valid YAML")):
        with pytest.raises(ConfigError, match=cause):
            load_config({"include": [f"{name}.yaml"]})


def test_an_earlier_releases_deployed_cohorts_are_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config").mkdir()
    (tmp_path / "config/cohorts.yaml").write_text("benchmark: {in_snapshot: false}")
    assert not load_config({"version": 1})["benchmark"]["in_snapshot"]
    assert load_config({})["benchmark"]["in_snapshot"]
