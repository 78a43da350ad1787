"""A small made-up study: three subtypes, two layers, two plates, survival and gene sets."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel._helpers.text import as_tsv
from vbvarsel.io.errors import InputError, listed
from vbvarsel.io.reader import StrPath
from vbvarsel.study.outputs.folder import check_destination, staged

SUBTYPES = np.array(["hormonal", "proliferative", "immune"])
SHARES = (0.45, 0.33, 0.22)
MEDIAN_MONTHS = np.array([110, 25, 60])
N_SAMPLES, N_WITH_PROTEIN, N_NEW = 180, 160, 60
N_FACTORS = 30  # latent factors, which correlate the variables as in real omics data
README = """\
A made-up study, written by `vbvarsel example`. No patient, gene or pathway in it is real.

rna.tsv        logged expression of 400 genes in 180 tumours, measured on two plates
protein.tsv    60 proteins in 160 of them
samples.tsv    plate, age, sex, the subtype that each was drawn from, and survival
gene_sets.gmt  a gene set for each subtype, and 20 sets of random genes
new_rna.tsv    60 more tumours, on another platform's scale
"""


@dataclass(frozen=True)
class MadeUpLayer:
    """Subtype k has higher values in the k-th block of `n_markers` variables."""

    names: "pd.Index[str]"
    n_markers: int
    baseline: Floats
    subtypes: Floats
    plate: Floats
    loadings: Floats

    @classmethod
    def invent(
        cls, stem: str, size: int, n_markers: int, rng: np.random.Generator
    ) -> "MadeUpLayer":
        marks = np.arange(size) // n_markers == np.arange(len(SUBTYPES))[:, None]
        strengths = 0.25 / np.sqrt(np.arange(N_FACTORS) + 1)
        return cls(
            pd.Index([f"{stem}{j + 1:03}" for j in range(size)], name=stem.lower()),
            n_markers,
            rng.normal(8, 1, size),
            marks * rng.uniform(0.6, 2.2, size),
            rng.normal(0, 0.9, size),
            rng.normal(0, strengths[:, None], (N_FACTORS, size)),
        )

    def measure(
        self, subtype: Integers, plate: Floats, ids: "pd.Index[str]", rng: np.random.Generator
    ) -> pd.DataFrame:
        """With the samples in columns, as such files usually have them."""
        values = self.baseline + self.subtypes[subtype] + np.outer(plate, self.plate)
        values += rng.normal(size=(len(ids), N_FACTORS)) @ self.loadings
        return pd.DataFrame(rng.normal(values, 0.6).T.round(2), self.names, ids)


def example_files() -> dict[str, str]:
    rng = np.random.default_rng(0)
    rna, protein = (
        MadeUpLayer.invent("GENE", 400, 25, rng),
        MadeUpLayer.invent("PROTEIN", 60, 6, rng),
    )
    ids = pd.Index([f"tumour_{i + 1:03}" for i in range(N_SAMPLES + N_NEW)], name="sample")
    subtype = rng.choice(len(SUBTYPES), len(ids), p=SHARES)
    old, new = slice(N_SAMPLES), slice(N_SAMPLES, None)
    # The second plate has more of one subtype, so centring each plate would remove biology too.
    plate = (rng.random(N_SAMPLES) < np.where(subtype[old] == 1, 0.7, 0.4)).astype(np.float64)
    has_protein = np.sort(rng.choice(N_SAMPLES, N_WITH_PROTEIN, replace=False))
    later = rna.measure(subtype[new], np.zeros(N_NEW), ids[new], rng)
    tables = {
        "rna.tsv": rna.measure(subtype[old], plate, ids[old], rng),
        "protein.tsv": protein.measure(subtype[old], plate, ids[old], rng).iloc[:, has_protein],
        "samples.tsv": _samples(subtype[old], plate, ids[old], rng),
        "new_rna.tsv": (2**later).mul(rng.uniform(0.5, 20, len(later)), axis=0).round(1),
    }
    texts = {name: as_tsv(table) for name, table in tables.items()}
    return texts | {"gene_sets.gmt": _gene_sets(rna, rng), "README.txt": README}


def _samples(
    subtype: Integers, plate: Floats, ids: "pd.Index[str]", rng: np.random.Generator
) -> pd.DataFrame:
    death = rng.exponential(MEDIAN_MONTHS[subtype] / np.log(2))
    last_contact = rng.uniform(24, 120, len(ids))
    columns = {
        "plate": np.where(plate, "B", "A"),
        "age": rng.normal(np.where(subtype == 0, 65, 57), 9).round(),
        "sex": rng.choice(["female", "male"], len(ids)),
        "subtype": SUBTYPES[subtype],
        "months": np.minimum(death, last_contact).round(1),
        "status": np.where(death < last_contact, "Dead", "Alive"),
    }
    return pd.DataFrame(columns, ids)


def _gene_sets(rna: MadeUpLayer, rng: np.random.Generator) -> str:
    genes, n = rna.names.to_numpy(), rna.n_markers
    sets = {
        name: {*rng.choice(genes[k * n : (k + 1) * n], 15, replace=False), *rng.choice(genes, 10)}
        for k, name in enumerate(("hormone response", "cell cycle", "immune response"))
    }
    sets |= {f"unrelated set {i + 1}": set(rng.choice(genes, 25)) for i in range(20)}
    return "".join("\t".join([name, "made up", *sorted(own)]) + "\n" for name, own in sets.items())


def write_example(folder: StrPath, *, overwrite: bool = False) -> list[list[str]]:
    """Write the study, and return the commands that fit it and that assign its new samples."""
    folder, files = Path(folder), example_files()
    check_destination(folder, files, [], overwrite=True)
    if others := [
        name
        for name, text in files.items()
        if (folder / name).exists() and (folder / name).read_bytes() != text.encode()
    ]:
        raise InputError(
            f"{folder} holds {listed(others)} with content that differs from the example's. Such "
            "files are never replaced, even with --overwrite: move them, or choose another folder."
        )
    check_destination(folder, files, [], overwrite=overwrite)
    with staged(folder, files) as stage:
        for name, text in files.items():
            (stage / name).write_text(text, encoding="utf-8", newline="")
    start = "./" if str(folder).startswith("-") else ""
    at = {Path(name).stem: f"{start}{folder / name}" for name in (*files, "out")}
    fit = ["fit", at["rna"], at["protein"], "-o", at["out"], "--annotations", at["samples"]]
    fit += ["--adjust-for", "plate", "--label-column", "subtype", "--survival", "months", "status"]
    return [
        [*fit, "--gene-sets", at["gene_sets"]],
        ["predict", at["out"], at["new_rna"], "--rescale"],
    ]
