"""`vbvarsel example`, and the commands that it prints."""

import io
import shlex
from pathlib import Path

import pytest

from tests.cli.studies import summary, table


@pytest.mark.slow
def test_the_printed_commands_lead_to_a_full_report(run):
    lines = run("example", "my demo").out.splitlines()
    fit, predict = (shlex.split(line)[1:] for line in lines if line.startswith("  vbvarsel"))
    assert "Warning" not in run(*fit, "--stability", "3").err
    out = Path("my demo/out")
    found = summary(out)
    assert (found["verdict"], found["n_clusters"]) == ("stable", 3) and found["ari"] > 0.95
    assert found["survival"]["p_value"] < 0.01 and list(found["layers"]) == ["rna", "protein"]
    enriched = table(out / "enrichment.tsv").query("fdr < 0.001 and direction == 'up'")
    assert sorted(enriched.gene_set) == ["cell cycle", "hormone response", "immune response"]
    printed = run(*predict)
    assert len(table(io.StringIO(printed.out))) == 60
    assert "clusters recur in" in printed.err and "sets every cluster apart" in printed.err


def test_files_that_are_there_are_not_replaced(run):
    Path("rna.tsv").write_text("mine")
    assert "--overwrite" in run("example", ".", code=1).err
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]
