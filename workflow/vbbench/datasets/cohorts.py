"""Readers of the downloaded cohorts. docs/reproducing.md credits the people who made them."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
import pandas as pd

from vbbench.datasets.sources import Sources

# Parker et al. (2009), with both names of the three genes that have been renamed.
PAM50 = frozenset(
    """ACTR3B ANLN BAG1 BCL2 BIRC5 BLVRA CCNB1 CCNE1 CDC20 CDC6 CDCA1 NUF2 CDH3 CENPF CEP55 CXXC5
    EGFR ERBB2 ESR1 EXO1 FGFR4 FOXA1 FOXC1 GPR160 GRB7 KIF2C KNTC2 NDC80 KRT14 KRT17 KRT5 MAPT MDM2
    MELK MIA MKI67 MLPH MMP11 MYBL2 MYC NAT1 ORC6L ORC6 PGR PHGDH PTTG1 RRM2 SFRP1 SLC39A6 TMEM45B
    TYMS UBE2C UBE2T""".split()  # noqa: SIM905
)
PATIENT = len("TCGA-A1-A0SH")
VIAL = len("TCGA-A1-A0SH-01A")  # the part of a barcode that all our files have


@dataclass(frozen=True)
class Cohort:
    title: str
    data: pd.DataFrame  # samples x variables
    labels: "pd.Series[str]"
    markers: frozenset[str] = frozenset()  # variables known to matter
    layers: dict[str, int] = field(default_factory=dict)  # their widths, from left to right
    categorical: list[int] = field(default_factory=list)  # the columns that hold codes
    batches: "pd.Series[str] | None" = None


def read_r(path: Path, name: str) -> Any:
    import rdata  # slow to import, and only some cohorts need it

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # these files predate R's marking of encodings
        return rdata.read_rda(path)[name]


def breast(title: str, genes: pd.DataFrame, sources: Sources) -> Cohort:
    """From genes x tumours, with the subtypes of the TCGA Network matched by barcode."""
    data = genes.T.rename(index=lambda barcode: str(barcode).replace(".", "-")[:VIAL])
    table = pd.read_csv(sources.path("subtypes"), sep="\t")
    subtypes = table.set_index(table["Sample"].str[:VIAL])["PAM50"]
    if len(unlabelled := data.index.difference(subtypes.index)):
        raise ValueError(
            f"{title}: {len(unlabelled)} tumours, like {unlabelled[0]}, lack a subtype."
        )
    return Cohort(title, data, subtypes.loc[data.index], PAM50)


def pam50(sources: Sources) -> Cohort:
    return breast("PAM50", pd.read_csv(sources.path("pam50"), index_col=0), sources)


def genes645(sources: Sources) -> Cohort:
    genes = read_r(sources.path("genes645"), "BRCAData")[0].to_pandas()
    return breast("TCGA breast, 645 genes", genes, sources)


def genes2095(sources: Sources) -> Cohort:
    """All the public genes of the 348 tumours: PAM50, the 645, and those of the package DawnRank.

    The three files hold the same measurements, up to a shift of each gene.
    """
    first, second = pam50(sources), genes645(sources)
    more = read_r(sources.path("dawnrank"), "brcaExampleTumorExpression").to_pandas().T
    tumours = first.data.index
    more = more[~more.index.duplicated()]  # of a patient's two samples, the first is our tumour
    more = more.loc[tumours.str[:PATIENT]].set_axis(tumours)
    data = pd.concat([first.data, second.data.loc[tumours], more], axis=1)
    data = data.loc[:, ~data.columns.duplicated()].dropna(axis=1)
    return Cohort("TCGA breast, 2,095 genes", data, first.labels, PAM50)


def full_matrix(sources: Sources) -> pd.DataFrame:
    path = sources.path("tcga_full")
    # A gene may be called NA, so only the columns of the tumours have missing values.
    names, *tumours = pd.read_csv(path, sep="\t", nrows=0).columns
    missing = {tumour: ["", "NA", "NaN", "nan", "null", "NULL"] for tumour in tumours}
    genes = pd.read_csv(
        path, sep="\t", dtype={names: str}, keep_default_na=False, na_values=missing
    )
    genes = genes.set_index(names)
    if len(text := genes.select_dtypes(exclude="number").columns):
        raise ValueError(
            f"{path.name}: the column {text[0]} holds text where numbers are expected."
        )
    found = {"genes": len(genes), "tumours": genes.shape[1], "complete": len(genes.dropna())}
    for key, expected in sources.record("tcga_full").get("expect", {}).items():
        if found[key] != expected:
            raise ValueError(
                f"{path.name}: expected {key} = {expected}, found {found[key]}. To use it all the "
                "same, change sources.tcga_full.expect in the config."
            )
    return genes


def tcga_full(sources: Sources) -> Cohort:
    return breast("TCGA breast, all complete genes", full_matrix(sources).dropna(), sources)


def tcga_lock_dunson(sources: Sources) -> Cohort:
    """Impute each gene from its 10 nearest, then keep standard deviations above 1.5."""
    from sklearn.impute import KNNImputer  # slow to import, and needed only here

    genes = full_matrix(sources).dropna(how="all")
    genes.iloc[:, :] = KNNImputer(n_neighbors=10).fit_transform(genes.to_numpy())
    return breast("TCGA breast, Lock and Dunson's recipe", genes[genes.std(axis=1) > 1.5], sources)


def tcpa(sources: Sources) -> Cohort:
    with ZipFile(sources.path("tcpa")) as archive, archive.open("TCGA-PANCAN19-L4.csv") as file:
        table = pd.read_csv(file, index_col="Sample_ID")
    proteins = table.drop(columns=["Cancer_Type", "Sample_Type", "SetID"]).dropna(axis=1)
    return Cohort("TCPA", proteins, table["Cancer_Type"])


def r_list(name: str, title: str, matrix: str, labels: str) -> Callable[[Sources], Cohort]:
    def read(sources: Sources) -> Cohort:
        content = read_r(sources.path(name), name)
        data = pd.DataFrame(np.asarray(content[matrix], dtype=float))
        return Cohort(title, data, pd.Series(np.asarray(content[labels]).astype(str), dtype=str))

    return read


COHORTS: dict[str, Callable[[Sources], Cohort]] = {
    "pam50": pam50,
    "genes645": genes645,
    "genes2095": genes2095,
    "tcga_full": tcga_full,
    "tcga_lock_dunson": tcga_lock_dunson,
    "tcpa": tcpa,
    "leukemia": r_list("leukemia", "Leukaemia (Golub)", "X", "Y"),
    "lymphoma": r_list("lymphoma", "Lymphoma (Alizadeh)", "x", "y"),
    "christensen": r_list("christensen", "Methylation (Christensen)", "x", "y"),
}
