"""Each sample's sex, as a short list of genes on the X and Y chromosomes shows it."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel.auto.propose.splits import two_means

# By symbol, former symbol, Ensembl id and Affymetrix U133 probe. Mouse symbols differ only in case.
ONLY_IN_FEMALES = "XIST ENSG00000229807 214218_S_AT 221728_X_AT 224588_AT 224590_AT 227671_AT TSIX"
ONLY_IN_MALES = """
    RPS4Y1 RPS4Y ENSG00000129824 201909_AT      DDX3Y DBY ENSG00000067048 205000_AT 205001_S_AT
    KDM5D JARID1D SMCY ENSG00000012817 206700_S_AT      UTY ENSG00000183878 211149_AT
    EIF1AY ENSG00000198692 204409_S_AT 204410_AT      USP9Y ENSG00000114374 206624_AT 228492_AT
    TXLNGY CYORF15A CYORF15B ENSG00000131002 214131_AT      ZFY NLGN4Y PRKY TMSB4Y EIF2S3Y
"""
SIGNS = dict.fromkeys(ONLY_IN_FEMALES.split(), -1) | dict.fromkeys(ONLY_IN_MALES.split(), 1)
BETWEEN_NAMES = re.compile(r"[^\w-]+")
AGREEMENT = 0.5  # of the genes with each other, which in a cohort of one sex are only noise


def sex_signs(names: Iterable[str]) -> list[int]:
    """1 for a gene of males, -1 for one of females, and else 0. A name may be `XIST|7503`."""
    return [
        next(filter(None, map(SIGNS.get, BETWEEN_NAMES.split(name.upper()))), 0) for name in names
    ]


def sex_by_genes(genes: pd.DataFrame, signs: list[int]) -> "pd.Series[Any] | None":
    """None unless two genes or more, one of them on Y, divide the samples alike."""
    signed = (genes - genes.mean()) / genes.std() * signs
    agreement = signed.corr().to_numpy()[np.triu_indices(len(signs), 1)]
    if 1 not in signs or not pd.Series(agreement, dtype=float).quantile(0.75) > AGREEMENT:
        return None
    score = signed.mean(axis=1).dropna()
    sex = pd.Series(np.where(two_means(score.to_numpy()), "male", "female"), score.index)
    return sex.reindex(genes.index)
