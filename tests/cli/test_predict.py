"""The saved model and `vbvarsel predict`."""

import io
import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.cli.studies import MARKERS, subtypes, table

pytestmark = pytest.mark.usefixtures("no_report")


@pytest.mark.parametrize(
    "options",
    [
        "--transform log2",
        "--transform log-cpm --top-variable 12",
        "--transform normal-scores --algorithm paper --b0 1 --init kmeans",
    ],
)
def test_a_few_fitted_samples_get_the_fitted_answer_in_any_order(run, options):
    counts = (2 ** (subtypes()[0] + 8)).round()
    counts.iloc[4, 2] = None
    counts.to_csv("counts.csv")
    run("fit", "counts.csv", "-o", "out", "--stability", "0", *options.split())
    counts.iloc[5:0:-1, ::-1].assign(extra=1e9).T.to_csv("new.csv")
    predicted = table(io.StringIO(run("predict", "out", "new.csv").out))
    expected = table("out/clusters.tsv").iloc[5:0:-1]
    assert expected.cluster.nunique() > 1
    pd.testing.assert_frame_equal(predicted, expected, check_dtype=False, atol=1e-5)


def test_new_samples_join_their_group(run, fitted):
    new, truth = subtypes(30, seed=1)
    new.drop(columns="m0").to_csv("new.csv")
    err = run("predict", fitted.out / "model.npz", "new.csv", "-o", "new.tsv").err
    assert "'m0'" in err and "outside the range" not in err
    names = table(fitted.out / "clusters.tsv").groupby("cluster").label.first()
    assert table("new.tsv").cluster.map(names).tolist() == truth.tolist()
    assert "--overwrite" in run("predict", fitted.out, "new.csv", "-o", "new.tsv", code=1).err


def test_unsuitable_samples_are_not_assigned_silently(run, fitted):
    new = subtypes(6, seed=1)[0]
    new.drop(columns=MARKERS[:5]).to_csv("few.csv")
    assert "lack 5 of the 9 variables" in run("predict", fitted.out, "few.csv", code=1).err
    (2 ** (new + 8)).to_csv("unlogged.csv")
    assert "outside the range" in run("predict", fitted.out, "unlogged.csv").err
    new.loc["002"] = None
    new.to_csv("empty.csv")
    assert "002\t\t\t\t\n" in run("predict", fitted.out, "empty.csv").out


def test_a_sheet_gives_the_patients_and_one_that_is_of_no_use_stops_nothing(run, fitted):
    fitted.data.to_csv("new.csv")
    sheet = fitted.truth.to_frame().assign(donor=[f"p{i // 2}" for i in range(60)])
    sheet.to_csv("sheet.csv")
    run("predict", fitted.out, "new.csv", "--annotations", "sheet.csv", "--replication", "r.tsv")
    assert table("r.tsv").loc["all", ["size", "n_tested"]].tolist() == [60, 30]
    sheet.rename(index="other{}".format).to_csv("sheet.csv")
    assert "is not used" in run("predict", fitted.out, "new.csv", "--annotations", "sheet.csv").err


def test_counts_per_million_need_the_whole_table(run):
    counts = (2 ** (subtypes()[0] + 8)).round()
    counts.to_csv("counts.csv")
    run("fit", "counts.csv", "-o", "out", "--stability", "0", "--transform", "log-cpm")
    counts.iloc[:, :18].to_csv("new.csv")
    assert "need the whole table" in run("predict", "out", "new.csv", code=1).err


def test_a_console_that_knows_only_ascii(run, fitted, monkeypatch):
    subtypes(3)[0].rename(index={"000": "Müller"}).to_csv("new.csv")
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), "ascii"))
    run("predict", fitted.out, "new.csv")
    assert "Müller\t".encode() in sys.stdout.buffer.getvalue()


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


def test_a_file_that_is_no_usable_model(run, fitted):
    with np.load(fitted.out / "model.npz", allow_pickle=False) as stored:
        arrays = dict(stored)
    header = {**json.loads(arrays["header"].tobytes()), "format_version": 99}
    np.savez("newer", **{**arrays, "header": np.frombuffer(json.dumps(header).encode(), np.uint8)})
    np.savez("pickled", **{**arrays, "means": np.array([Trap()])})
    np.savez("misshapen", **{**arrays, "means": np.zeros(2)})
    Path("cut.npz").write_bytes((fitted.out / "model.npz").read_bytes()[:-50])
    for model, message in {
        "newer.npz": "format version 99",
        "pickled.npz": "not a model",
        "misshapen.npz": "damaged",
        "cut.npz": "damaged",
        "absent.npz": "No such file",
        fitted.file: "not a model",
    }.items():
        assert message in run("predict", model, fitted.file, code=1).err
    assert not Path("unpickled").exists()


def test_variables_that_are_listed_but_empty_count_as_lacking(run, fitted):
    subtypes(30, seed=1)[0].assign(**dict.fromkeys(MARKERS[:5])).to_csv("empty.csv")
    for more in ([], ["--rescale"]):
        err = run("predict", fitted.out, "empty.csv", *more, code=1).err
        assert "lack 5 of the 9 variables" in err


def test_a_sample_with_few_values_gets_no_cluster(run, fitted):
    new = subtypes(30, seed=1)[0]
    new.loc["004", MARKERS[:5]] = new.loc["005", MARKERS[:4]] = None
    new.to_csv("new.csv")
    printed = run("predict", fitted.out, "new.csv")
    assert list(table(io.StringIO(printed.out)).query("cluster.isna()").index) == ["004"]
    assert "No cluster for 1 sample" in printed.err and "'004'" in printed.err


def test_a_model_of_sparse_data_assigns_samples_that_are_as_sparse(run):
    data = pd.concat([subtypes(seed=seed)[0].add_prefix(f"{seed}") for seed in range(8)], axis=1)
    data = data.mask(np.random.default_rng(0).random(data.shape) < 0.55)
    data.to_csv("sparse.csv")
    run("fit", "sparse.csv", "-o", "out", "--stability", "0")
    data[:1].to_csv("one.csv")
    for file, n in (("sparse.csv", 60), ("one.csv", 1)):
        predicted = table(io.StringIO(run("predict", "out", file).out))
        assert predicted.cluster.tolist() == table("out/clusters.tsv").cluster.tolist()[:n]


def test_a_model_of_1_2_0_still_assigns_a_sample_with_few_values_but_warns(run, root):
    release = root / "tests/fixtures/release-1.2.0"
    new = pd.read_csv(release / "data.csv", index_col=0)
    new.loc["s03", ["g0", "g1", "g2"]] = None
    new.to_csv("new.csv")
    printed = run("predict", release / "results", "new.csv")
    assert table(io.StringIO(printed.out)).cluster.notna().all()
    assert "Do not rely" in printed.err and "'s03'" in printed.err


@pytest.mark.parametrize("transform", ["log2", "log-cpm", "log-counts"])
def test_logged_values_are_refused_by_a_model_that_takes_logarithms(run, transform):
    counts = (2 ** (subtypes()[0] + np.linspace(3, 12, 30))).round()
    counts.to_csv("counts.csv")
    run("fit", "counts.csv", "-o", "out", "--stability", "0", "--transform", transform)
    np.log2(counts + 1).to_csv("logged.csv")
    assert "look like logarithms" in run("predict", "out", "logged.csv", code=1).err
    run("predict", "out", "logged.csv", "--rescale")


def test_small_values_are_no_mistake_if_the_fitted_ones_were_as_small(run):
    (subtypes()[0] + np.linspace(4, 12, 30)).to_csv("small.csv")
    run("fit", "small.csv", "-o", "out", "--stability", "0", "--transform", "log2")
    run("predict", "out", "small.csv")


def test_a_maf_of_another_panel_is_refused_and_one_of_few_samples_is_not(run):
    def write(name, changed, genes):
        rows = [(genes[j], f"s{i}", "Missense_Mutation") for i, j in np.argwhere(changed)]
        columns = ["Hugo_Symbol", "Tumor_Sample_Barcode", "Variant_Classification"]
        pd.DataFrame(rows, columns=columns).to_csv(name, sep="\t", index=False)

    rates = np.where(np.arange(40) // 20 == np.arange(80)[:, None] % 2, 0.5, 0.03)
    changed, genes = np.random.default_rng(0).random((80, 40)) < rates, [f"G{j}" for j in range(40)]
    write("first.maf", changed, genes)
    run("fit", "first.maf", "-o", "out", "--stability", "0")
    write("other.maf", changed, ["G0", *(f"other{j}" for j in range(39))])
    assert "only 1 of 40" in run("predict", "out", "other.maf", code=1).err
    for name, rows in (("one", slice(1)), ("one subtype", slice(None, None, 2))):
        write(f"{name}.maf", changed[rows], genes)
        assert table(io.StringIO(run("predict", "out", f"{name}.maf").out)).cluster.nunique() == 1
