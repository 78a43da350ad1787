"""The example study's file, from data that scikit-learn carries."""

from pathlib import Path

from sklearn.datasets import load_breast_cancer

from vbbench.files import atomic


def write_breast_cancer(path: Path) -> None:
    """Wolberg, Street and Mangasarian's 569 biopsies, with their diagnoses."""
    bunch = load_breast_cancer(as_frame=True)
    table = bunch.data.rename(index="biopsy{:03d}".format)
    table.insert(0, "diagnosis", bunch.target_names[bunch.target])
    with atomic(path) as partial:
        table.to_csv(partial, index_label="sample")
