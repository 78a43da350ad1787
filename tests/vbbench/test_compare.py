"""`vbvarsel compare`, and the key `compare` of the config."""

import json
from itertools import takewhile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.vbbench.runs import compare, has_ended, rows
from vbbench.attempts import Worker
from vbbench.benchmark.plan import Benchmark
from vbbench.comparison import report
from vbbench.comparison.plan import Comparison
from vbbench.comparison.ranking import Contender, Ranking
from vbbench.planning.config import ConfigError, load_config
from vbbench.planning.plan import Plan
from vbvarsel.cli import main
from vbvarsel.cli.compare import config_of

X = np.arange(12.0).reshape(4, 3)
SIGN = "from helper import CUT\ndef fit(X, seed):\n    return X.sum(axis=1) > CUT\n"


def attempts(tmp_path, source, count=1, limit=60):
    (tmp_path / "mine.py").write_text(source)
    job = {"module": "vbbench.methods.from_file", "file": str(tmp_path / "mine.py")}
    worker = Worker(job)
    try:
        return [worker.attempt(X, seed, {}, limit) for seed in range(count)]
    finally:
        worker.stop()


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return [1, 2]", "returned 2 labels"),
        ("return X", "shape (4, 3)"),
        ("pass", "returned None"),
        ("return X[:, 0] / 7", "fractions"),
        ("return [1] * 4, [0, 2]", "each of 3 variables"),
        ("return ['a', None, 'b', 'a']", "no label ('None') for 1 of 4"),
        ("return ['a', float('nan'), 'b', 'a']", "no label ('nan')"),
        ("import numpy; return numpy.ma.masked_equal([1, 2, 0, 0], 0)", "for 2 of 4"),
        ("return 1 / 0", "ZeroDivisionError"),
        ("raise SystemExit(3)", "exit code 3"),
        ("import os; os.abort()", "crashed"),
        ("bytearray(2**60)", "out of memory"),
        ("pass\nimport no_such_package", "on loading, ModuleNotFoundError"),
        ("pass\ndel fit", "defines no function fit"),
    ],
)
def test_a_broken_method_gets_a_record_that_says_why(tmp_path, body, cause):
    (record,) = attempts(tmp_path, f"def fit(X, seed):\n    {body}\n")
    assert record["status"] == "failed" and cause in record["reason"]


def test_a_crash_costs_one_fit_and_memory_is_measured(tmp_path):
    source = """import os, numpy
def fit(X, seed):
    if seed == 0: os.abort()
    if seed == 2: numpy.ones(25_000_000)
    X[:] = 0
    return ["b", "a", "b", "c"], [1, 0, 1]"""
    crash, small, large = attempts(tmp_path, source, 3)
    assert (crash["status"], small["labels"], small["selected"]) == ("failed", [1, 0, 1, 2], [0, 2])
    assert large["peak_mb"] - small["peak_mb"] == pytest.approx(200, abs=20)


@pytest.mark.parametrize(
    "spread",
    [
        "joblib.Parallel(2)(map(joblib.delayed(side), X))",
        "multiprocessing.get_context('spawn').Pool(1).map(side, X)",
    ],
)
def test_a_method_can_hand_its_own_functions_to_other_processes(tmp_path, spread):
    (tmp_path / "helper.py").write_text("CUT = 15")
    source = f"""import joblib, multiprocessing
from helper import CUT
from vbvarsel import arrays
def side(row): return row.sum() > CUT
def fit(X, seed): return {spread}"""
    (record,) = attempts(tmp_path, source)
    assert record.get("labels") == [0, 0, 1, 1], record


@pytest.fixture
def called(tmp_path, monkeypatch):
    """`called(*arguments)` gives Snakemake's words, and the configs that it would have read."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(SIGN)
    calls = []

    def record(words):
        files = takewhile(lambda word: word[:2] != "--", words[2:])
        calls.append((words, [json.loads(Path(file).read_text()) for file in files]))
        return 0

    def call(*arguments):
        assert main(["compare", *arguments]) == 0
        return calls[-1]

    monkeypatch.setattr("vbvarsel.cli.compare.run_snakemake", record)
    return call


def test_the_saved_config_can_be_run_again_and_is_kept_once_edited(called):
    saved = Path("results/compare/compare.yaml")
    called("mine.py", "--seed", "1")
    called("mine.py", "--seed", "2")
    before = saved.read_text()
    for more in ([], ["--snakemake=-n"]):
        configs = called("--configfile", str(saved), *more)[1]
        assert configs[0]["seed"] == 2 and "mine" in configs[0]["compare"]["methods"]
        assert saved.read_text() == before
    saved.write_text(edited := before.replace('"seed": 2', '"seed": 5'))
    assert called("mine.py", "--seed", "3")[1][0]["seed"] == 3 and saved.read_text() == edited


@pytest.mark.parametrize("flag", ["--dry-run", "--unlock"])
def test_a_dry_run_and_unlocking_write_nothing(called, flag):
    assert flag in called("mine.py", flag)[0] and not Path("results").exists()


def test_a_config_of_the_users_does_not_make_its_folder_a_comparison(called):
    Path("compare.yaml").write_text("seed: 1\n")
    assert main(["compare", "mine.py", "-o", "."]) == 2


def test_a_method_that_cannot_be_interrupted_is_killed_once(tmp_path):
    source = f"""import os, signal, time
def fit(X, seed):
    signal.signal(signal.SIGALRM, signal.SIG_IGN)
    print(os.getpid(), file=open({str(tmp_path / "pids")!r}, "a"), flush=True)
    time.sleep(600)"""
    assert {record["status"] for record in attempts(tmp_path, source, 3, 0.1)} == {"timed out"}
    (pid,) = (tmp_path / "pids").read_text().split()
    assert has_ended(int(pid))


def comparison(**compare):
    config = load_config({"compare": compare})
    return Comparison.of(Benchmark.of(config), config)


def test_names_choose_the_data_and_leave_the_paper_out():
    asked = comparison(datasets=["table1", "alon-1999", "alizadeh-2000", "crook_n100_rel05"])
    assert list(asked.experiments) == [
        *("crook_n100_rel05", "crook_n1000_rel05", "alon-1999"),
        *(f"alizadeh-2000-v{i}" for i in (1, 2, 3)),
    ]
    assert not Plan(load_config({"compare": {"datasets": ["table1"]}})).experiments
    assert "alon-1999" in comparison(datasets=["development"]).experiments
    default = comparison()
    assert list(default.experiments) == ["suite-1"] and not default.sources("suite-1")
    assert len(comparison(datasets=["simulations"]).experiments) == 5
    assert list(comparison(simulations=["close_means"]).experiments) == ["close_means"]
    assert comparison(rivals=["auto"]).methods("suite-1") == ["auto", "random"]


@pytest.mark.parametrize(
    ("compare", "message"),
    [
        ({"datasets": ["alon-199"]}, "compare.datasets: unknown data set .* 'alon-1999'"),
        ({"rivals": ["kmean"]}, "Did you mean 'kmeans'"),
        ({"against": "vscc"}, "compare.against: unknown method"),
        ({"methods": {"kmeans": {"command": ["x"]}}}, "a rival's name too"),
        ({"methods": {"mine": {"file": "none.py"}}}, "compare.methods.mine.file: there is no"),
        ({"files": {"mine": {"file": "x.csv"}}}, "needs the true classes"),
        ({"files": {"mine": {"file": "x", "labels": "y", "stability": 2}}}, "option 'stability'"),
        ({"folder": "results/"}, "other results there"),
    ],
)
def test_a_mistake_in_the_config_is_refused_by_name(compare, message):
    with pytest.raises(ConfigError, match=message):
        comparison(**compare)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give a METHOD.py"),
        (["none.py"], "no file none.py"),
        (["broken.py"], "not valid Python"),
        (["mine.py", "./mine.py"], "two methods would be called mine"),
        (["mine.py", "--data", "mine.py"], "--data needs --labels"),
        (["mine.py", "--labels", "x"], "--labels needs --data"),
        (["--command", "r", "Rscript r.R {data}"], "where {labels} goes"),
        (["mine.py", "-o", "."], "holds other files"),
    ],
)
def test_wrong_arguments_write_nothing(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(SIGN)
    (tmp_path / "broken.py").write_text("def fit(")
    assert main(["compare", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    ("more", "is_told"), [("n_clusters", True), ("*, n_clusters", True), ("n_clusters=3", False)]
)
def test_only_a_method_that_needs_k_is_told_it(tmp_path, more, is_told):
    (tmp_path / "mine.py").write_text(f"def fit(X, seed, {more}): pass")
    assert (
        "vary" in config_of([str(tmp_path / "mine.py")])["compare"]["methods"]["mine"]
    ) == is_told


def contender(name, **aris):
    fits = [
        {"dataset": dataset, "replicate": "0", "status": "ok", "ari": str(ari)}
        if ari is not None
        else {"dataset": dataset, "replicate": "0", "status": "failed", "reason": "no", "ari": ""}
        for dataset, ari in aris.items()
    ]
    return Contender(name, name, fits)


def test_cohorts_count_once_and_a_failure_cannot_raise_a_rank():
    steady = contender("steady", a1=0.5, a2=0.7, b=0.6, c=0.3)
    fragile = contender("fragile", a1=0.8, a2=0.8, b=0.5, c=None)
    broken = contender("broken", a1=None, a2=None, b=None, c=None)
    ranking = Ranking(False, {"a1": "a", "a2": "a", "b": "b", "c": "c"}, [broken, fragile, steady])
    expected = stats.ttest_rel([0.8, 0.5, 0], [0.6, 0.6, 0.3]).confidence_interval()
    assert ranking.difference(fragile, steady, "ari").interval == pytest.approx(expected)
    table = report.ranking_table(ranking, steady)
    assert [(row["Method"], row["Rank"], row["ARI"], row["Status"]) for row in table.rows] == [
        ("steady", "1", "0.500", ""),
        ("fragile", "2", "0.433", "1 of 4 failed: no"),
        ("broken", "", "", "4 of 4 failed: no"),
    ]


@pytest.mark.slow
def test_methods_are_ranked_on_a_local_file_and_an_edit_refits_one(tmp_path):
    classes = np.repeat([-1, 1], 15)
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 8)) + 3 * classes[:, None])
    data = data.add_prefix("gene").rename(index="s{}".format).rename_axis("sample")
    data.to_csv(tmp_path / "my data.csv")
    pd.Series(np.where(classes > 0, "A", "B"), data.index, name="type").to_csv(tmp_path / "y.csv")
    (tmp_path / "<b>sign.py").write_text(SIGN)
    (tmp_path / "helper.py").write_text("CUT = 0")
    (tmp_path / "json.py").write_text("def fit(X, seed): return [0]")
    arguments = [
        *(
            "<b>sign.py",
            "json.py",
            "--command",
            "one",
            "sh -c 'sed s/.*/1/ $0 > $1' {data} {labels}",
        ),
        *("--data", "my data.csv", "--labels", "y.csv", "--on", "alon-1999"),
        *("--rivals", "random", "--against", "one", "-o", "my results"),
    ]
    output, folder = compare(tmp_path, *arguments), tmp_path / "my results"
    ranked = {row["Method"]: row for row in rows(folder / "tables/real_data_ranking.tsv")}
    best = ranked["<b>sign"]
    assert (best["Rank"], best["NMI"], best["ARI difference"][:5]) == ("1", "1.000", "1.000")
    assert float(best["Peak MB"]) > 10 and ranked["one"]["By ARI"] == "the reference"
    assert ranked["json"]["Rank"] == "" and "1 labels, not one" in ranked["json"]["Status"]
    assert ranked["json"]["Status"] in output
    page = (folder / "report.html").read_text()
    assert "alon-1999 was left out" in page and "&lt;b&gt;sign" in page and "<b>sign" not in page
    assert len([row for row in rows(folder / "scores.tsv") if row["status"] == "ok"]) == 9

    def times():
        return {path.stem: path.stat().st_mtime_ns for path in folder.glob("fits/my_data/*.json")}

    before = times()
    (tmp_path / "helper.py").write_text("CUT = 1000")
    compare(tmp_path, *arguments)
    assert [name for name, time in times().items() if time != before[name]] == ["b_sign"]
    assert {row["ari"] for row in rows(folder / "scores.tsv") if row["method"] == "b_sign"} == {
        "0",
        "",
    }


@pytest.mark.slow
def test_with_none_of_its_data_it_says_so(tmp_path):
    output = compare(tmp_path, "--rivals", "random", "--on", "alon-1999", succeeds=False)
    assert "None of the data" in output and "alon-1999" in output
