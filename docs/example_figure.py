"""Draw the README's figure from the example study: the heat map that its report shows."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from vbvarsel import AutoVBVarSel, plotting, read_matrix
from vbvarsel.plotting.theme import theme


def main(output: str) -> None:
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "vbvarsel", "example", str(demo := Path(folder, "demo"))]
        subprocess.run(command, check=True, capture_output=True)
        X = read_matrix(demo / "rna.tsv").data
        samples = pd.read_csv(demo / "samples.tsv", sep="\t", index_col=0).loc[X.index]
    plate = samples[["plate"]]
    model = AutoVBVarSel(random_state=0).fit(X, covariates=plate)
    figure = plotting.plot_markers(
        model, model.adjust(X, plate), samples["subtype"], n_variables=18
    )
    with theme():
        figure.savefig(output, dpi=100)


if __name__ == "__main__":
    main(sys.argv[1])
