"""Writing to a folder again: only our own files go, all at once, whatever happens meanwhile."""

import json
import os
import shutil
import threading
from pathlib import Path

import pytest

from tests.cli.studies import contents, summary
from vbvarsel import Study
from vbvarsel.cli import main
from vbvarsel.io import InputError

FIXTURES = Path(__file__).parents[1] / "fixtures"
RELEASE, OUT = FIXTURES / "release-1.2.0", Path("out")
MINE = b"sample\ttime\tstatus\ns00\t3\t1\n"


@pytest.fixture(autouse=True)
def with_quick_figures(tmp_path, monkeypatch):
    def files(findings):
        K = findings.estimator.n_clusters_
        return {"report.html": b"page", f"figures/of_{K}.pdf": b"drawn"}

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("vbvarsel.study.outputs.report.report_files", files)


@pytest.fixture(scope="module")
def two():
    return Study.fit(RELEASE / "data.csv", stability=0, samples_in="rows")


@pytest.fixture(scope="module")
def three(two):
    return two.with_clusters(3)


def as_written(study):
    study.write(folder := Path(f"alone{study.summary['n_clusters']}"), overwrite=True)
    return contents(folder)


@pytest.mark.parametrize("name", ["survival.tsv", "covariates.tsv", "figures/mine.pdf"])
def test_a_file_of_the_users_stays_and_is_not_read_as_a_result(two, three, name):
    two.write(OUT)
    (OUT / name).write_bytes(MINE)
    assert main(["revise", "out", "-o", "out", "--overwrite", "--n-clusters", "3"]) == 0
    assert contents(OUT).keys() == {*as_written(three), name} and contents(OUT)[name] == MINE
    (OUT / "study.npz").unlink()
    assert Study.load(OUT).tables.keys() == three.tables.keys()


@pytest.mark.parametrize("name", ["clusters.tsv", "figures/of_2.pdf", "report.html"])
def test_an_edited_result_is_never_replaced(two, name):
    two.write(OUT)
    (OUT / name).write_bytes(MINE)
    before = contents(OUT)
    with pytest.raises(InputError, match=name):
        two.write(OUT, overwrite=True)
    assert contents(OUT) == before


def test_a_fits_own_sheet_is_safe_from_another_working_folder(monkeypatch, capsys):
    OUT.mkdir()
    shutil.copy(RELEASE / "samples.csv", OUT / "covariates.tsv")
    fit = ["fit", str(RELEASE / "data.csv"), "-o", "out", "--stability", "0", "--overwrite"]
    assert main([*fit, "--annotations", "out/covariates.tsv"]) == 0
    capsys.readouterr()
    adjusted = ["--annotations", str(RELEASE / "samples.csv"), "--adjust-for", "plate"]
    assert main([*fit, *adjusted]) == 1 and "Fitting" not in capsys.readouterr().out
    monkeypatch.chdir(OUT)
    assert main(["revise", ".", "-o", ".", "--overwrite"]) == 0
    assert Path("covariates.tsv").read_bytes() == (RELEASE / "samples.csv").read_bytes()


def test_old_figures_go_even_without_study_npz(two, three):
    two.write(OUT)
    (OUT / "study.npz").unlink()
    three.write(OUT, overwrite=True)
    assert contents(OUT) == as_written(three)


@pytest.mark.parametrize(
    ("version", "deleted"),
    [("1.0.0", ""), ("1.1.0", ""), ("1.2.0", ""), ("1.2.0", "study.npz"), ("1.2.0", "report.html")],
)
def test_an_earlier_releases_results_are_replaced_and_nothing_else(two, version, deleted):
    shutil.copytree(FIXTURES / f"release-{version}" / "results", OUT)
    if deleted:
        (OUT / deleted).unlink()
    (OUT / "figures").mkdir(exist_ok=True)
    mine = dict.fromkeys(["survival.tsv", "layers.tsv", "figures/survival.pdf"], MINE)
    for name, content in mine.items():
        (OUT / name).write_bytes(content)
    two.write(OUT, overwrite=True)
    assert contents(OUT) == as_written(two) | mine


def test_a_column_added_to_an_earlier_releases_table_is_not_lost(two):
    shutil.copytree(RELEASE / "results", OUT)
    table = OUT / "clusters.tsv"
    table.write_text(table.read_text().replace("\n", "\tnotes\n"))
    with pytest.raises(InputError, match=r"clusters\.tsv"):
        two.write(OUT, overwrite=True)


def test_a_record_cannot_reach_outside_its_folder(two):
    two.write(OUT)
    record = json.loads((OUT / "vbvarsel-files.json").read_text())
    shutil.copy(OUT / "clusters.tsv", "mine.tsv")
    record["sha256"]["../mine.tsv"] = record["sha256"]["clusters.tsv"]
    (OUT / "vbvarsel-files.json").write_text(json.dumps(record))
    two.write(OUT, overwrite=True)
    assert Path("mine.tsv").exists()


def killed_at(move, study):
    """Write in a process that dies, with no time to clean up, before that move of a file."""
    if not (child := os.fork()):
        replace, moves = Path.replace, iter(range(999))
        Path.replace = lambda *paths: os._exit(9) if next(moves) == move else replace(*paths)
        try:
            study.write(OUT, overwrite=True)
        finally:
            os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 9


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("move", [0, 1, 8, 20, 28])
def test_a_killed_run_is_undone_by_the_next_command(two, three, move, caplog):
    two.write(OUT)
    before = contents(OUT)
    killed_at(move, three)
    assert Study.load(OUT).summary["n_clusters"] == 2
    assert contents(OUT) == before and "was interrupted" in caplog.text


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_killed_first_run_leaves_nothing_once_it_is_repeated(two, caplog):
    killed_at(5, two)
    two.write(OUT)
    assert [path.name for path in Path().iterdir()] == ["out"] and "was interrupted" in caplog.text
    assert contents(OUT) == as_written(two)


def test_what_a_killed_run_of_an_earlier_release_left_is_named(two, caplog):
    Path(".vbvarsel-ab12cd34/new").mkdir(parents=True)
    two.write(OUT)
    assert ".vbvarsel-ab12cd34" in caplog.text and Path(".vbvarsel-ab12cd34").exists()


def test_two_runs_into_one_folder_do_not_mix(two, three, monkeypatch):
    expected, replace = as_written(three), Path.replace
    second = threading.Thread(target=three.write, args=[OUT], kwargs={"overwrite": True})

    def start_the_other_midway(source, target):
        if Path(target).name == "model.npz" and second.ident is None:
            second.start()
            second.join(1)  # ample for it to finish, if nothing made it wait
        return replace(source, target)

    OUT.mkdir()
    monkeypatch.setattr(Path, "replace", start_the_other_midway)
    two.write(OUT)
    second.join()
    assert summary(OUT)["n_clusters"] == 3 and contents(OUT) == expected


def test_the_example_replaces_no_file_of_the_users():
    Path("samples.tsv").write_bytes(MINE)
    assert main(["example", ".", "--overwrite"]) == 1
    assert contents(Path()) == {"samples.tsv": MINE}
    assert main(["example", "demo"]) == main(["example", "demo", "--overwrite"]) == 0
