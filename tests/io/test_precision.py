"""A large table in single precision stays so, and gives the same study."""

import numpy as np
import pytest

from tests.cli.studies import subtypes, table
from vbvarsel.io import cells, read_matrix
from vbvarsel.study import StudyOptions, run_study


@pytest.mark.parametrize("turned", [False, True])
def test_single_precision_is_kept_only_where_it_saves_much(tmp_path, monkeypatch, turned):
    data, file = subtypes()[0].astype(np.float32), tmp_path / "data.parquet"
    data.iloc[3, 4] = np.nan
    (data.T if turned else data).to_parquet(file)
    options = StudyOptions(samples_in="columns" if turned else "rows", stability=0)
    monkeypatch.setattr("vbvarsel.study.outputs.report.report_files", lambda findings: {})
    for limit, dtype in ((cells.SINGLE_CELLS, "float64"), (100, "float32")):
        monkeypatch.setattr(cells, "SINGLE_CELLS", limit)
        read = read_matrix(file, options.samples_in).data.to_numpy()
        np.testing.assert_array_equal(read, data.to_numpy(dtype), strict=True)
        run_study(file, tmp_path / dtype, options)
    for name in ("clusters.tsv", "variables.tsv"):
        single, double = (table(tmp_path / dtype / name) for dtype in ("float32", "float64"))
        np.testing.assert_allclose(single.astype(float), double.astype(float), rtol=1e-3)
