import numpy as np
import pandas as pd
import pytest
import rdata
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from tests.vbbench.benchmark.made_up import fetched, sources_in
from vbbench.datasets.readers import prepare_mixed, prepare_omics, read_cohort
from vbbench.datasets.sources import Unavailable
from vbbench.planning.config import load_config

X = np.array([[1.0, 5], [2, 7], [4, 6]])
LABELS = ["x", "y", "x"]
TEXT = {
    "plain.tsv": "g\th\tkind\n1\t5\tx\n2\t7\ty\n4\t6\tx\n",
    "from_r.txt": "g h\ns1 1 5\ns2 2 7\ns3 4 6\n",
    "other_order.txt": "u v\ns3 30 3\ns1 10 1\ns2 20 2\n",
    "shuffled.csv": "id,kind\ns3,x\ns9,z\ns1,x\ns2,y\n",
    "short.txt": "x\ny\n",
    "named.txt": "\ts\ts\ts\n\tx\ty\tx\ng\t1\t2\t4\nh\t5\t7\t6\n",
    "unnamed.txt": "s1\ts2\ts3\nx\ty\tx\n1\t2\t4\n5\t7\t6\n",
    "page.rda": "<html>Not found</html>",
}
SPACES = {"source": "from_r", "delimiter": " "}
BY_ID = {"source": "shuffled", "delimiter": ",", "id_column": "id", "column": "kind"}
REPEATS = {"source": "repeats", "id_column": "id", "id_pattern": "^[^_]+", "columns": "^[gh]$"}


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    mirror = tmp_path_factory.mktemp("mirror")
    for name, text in TEXT.items():
        (mirror / name).write_text(text)
    savemat(mirror / "matlab.mat", {"X": X, "Y": np.array([[1.0], [2], [1]])})
    genes = pd.DataFrame(X.T, columns=["x1", "y1", "x2"])
    rdata.write_rda(mirror / "objects.rda", {"other": 1, "study": {"genes": genes}})
    repeats = {"id": ["a_1", "a_2", "b_1", "c_1"], "g": [0, 2, 2, 4], "h": [5, None, 7, 6]}
    pd.DataFrame(repeats).assign(kind=["x", *LABELS]).to_excel(mirror / "repeats.xlsx")
    return fetched(tmp_path_factory.mktemp("sources"), mirror, sources_in(mirror))


@pytest.mark.parametrize(
    ("table", "labels"),
    [
        ({"source": "plain"}, {"column": "kind"}),
        (SPACES, BY_ID),
        ({"source": "named", "reader": "labelled_genes"}, {"column": "label"}),
        ({"source": "unnamed", "reader": "labelled_genes"}, {"column": "label"}),
        ({"source": "matlab", "at": ["X"]}, {"at": ["Y"]}),
        (
            {"source": "objects", "at": ["study", "genes"], "samples_in": "columns"},
            {"from_id": "."},
        ),
        (REPEATS | {"average_repeats": True}, {"column": "kind"}),
    ],
)
def test_every_reader_gives_the_same_cohort(sources, table, labels):
    cohort = read_cohort("mine", {"table": table, "labels": labels}, sources)
    assert_array_equal(cohort.data, X)
    assert cohort.labels.tolist() in (LABELS, ["1", "2", "1"])


def test_layers_are_matched_by_id(sources):
    layers = {"first": SPACES, "second": SPACES | {"source": "other_order", "drop": ["v"]}}
    cohort = read_cohort("mine", {"layers": layers, "labels": BY_ID}, sources)
    assert_array_equal(cohort.data, np.column_stack([X, [10, 20, 30]]))
    assert cohort.layers == {"first": 2, "second": 1}


@pytest.mark.parametrize(
    ("table", "labels", "reason"),
    [
        ({"source": "page"}, {"at": ["y"]}, "page.rda could not be read"),
        ({"source": "plain"}, {"column": "knid"}, "plain.tsv .* no column 'knid'"),
        ({"source": "objects", "at": ["stdy"]}, {"from_id": "."}, "no 'stdy', only other, study"),
        (SPACES, {"source": "short", "header": False}, "short.txt .* 2 labels for 3 samples"),
        ({"source": "matlab"}, BY_ID, "label for none"),
        (REPEATS, {"column": "kind"}, "the id 'a' is repeated"),
    ],
)
def test_what_cannot_be_read_is_unavailable_with_its_cause(sources, table, labels, reason):
    with pytest.raises(Unavailable, match=reason):
        read_cohort("mine", {"table": table, "labels": labels}, sources)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([1, 4, 16], [1, 4, 16]),
        ([-50, 40, 2000], [10, 40, 2000]),
        ([0, 3, 255], [1, 4, 256]),
        ([-1, 2, 2], [2, 4, 4]),
    ],
)
def test_intensities_are_floored_or_offset_only_as_needed(values, expected):
    assert_allclose(2 ** prepare_omics(pd.DataFrame({"g": values}), "intensity")["g"], expected)


def test_gaps_constants_and_counts():
    nan = np.nan
    table = pd.DataFrame({"gap": [1, nan, 2, 9], "half": [1, 2, nan, nan], "flat": [3] * 4})
    assert prepare_omics(table, None).to_dict("list") == {"gap": [1, 2, 2, 9]}
    counts = prepare_omics(pd.DataFrame([[1, 3], [30, 10]]), "counts")
    assert_allclose(2**counts, [[25e4, 75e4], [75e4, 25e4]])


def test_nominal_and_two_valued_columns_become_codes():
    table = pd.DataFrame({"age": [50, 60, 70], "sex": [2, 1, 2], "site": ["b", None, "a"]})
    codes, categorical = prepare_mixed(table, ["site"])
    assert categorical == [1, 2]
    assert_array_equal(codes, [[50, 1, 1], [60, 0, np.nan], [70, 1, 0]])


@pytest.mark.slow
def test_every_shipped_cohort_is_prepared_as_its_index_says(mirror, root, tmp_path):
    config = load_config({})
    sources = fetched(tmp_path, mirror(config["sources"].keys() - {"tcga_full"}), config["sources"])
    index = pd.read_csv(root / "tests/fixtures/cohorts.tsv", sep="\t")
    # The three that share one large file come last, so that it is parsed once.
    for row in sorted(index.itertuples(), key=lambda row: "sysdata" in row.files):
        cohort = read_cohort(row.name, config["cohorts"][row.name], sources)
        assert len(cohort.data) == row.n, row.name
        if isinstance(row.classes, str):
            classes = [part.rpartition(":") for part in row.classes.split(";")]
            sizes = sorted(int(size) for name, _, size in classes if name != "unknown")
            assert sorted(cohort.labels[cohort.labels != ""].value_counts()) == sizes, row.name
        if row.kind == "single":
            assert cohort.data.shape[1] == row.prepared_p, row.name
            assert cohort.data.to_numpy().mean() == pytest.approx(row.prepared_mean, abs=1e-4)
            assert config["cohorts"][row.name].get("group", row.name) == row.cohort
        elif row.kind == "layers":
            assert ";".join(f"X_{name}={p}" for name, p in cohort.layers.items()) == row.p
        else:
            assert cohort.data.shape[1] == int(row.p), row.name
