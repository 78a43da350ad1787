"""A user's file, read and preprocessed as `vbvarsel fit` does it."""

from vbbench.datasets.build import Request
from vbbench.datasets.store import Copy, Dataset, Truth
from vbvarsel.study.inputs.prepare import prepare_study
from vbvarsel.study.options import StudyOptions


def build(request: Request) -> Dataset:
    file, *labels_file = request.files
    options = StudyOptions(**request.entry["options"] | {"labels": next(iter(labels_file), None)})
    study = prepare_study(file, options)
    data, n_clusters, truth = study.data, options.n_clusters, Truth()
    if study.labels is not None:
        n_clusters = n_clusters or study.labels.nunique()
        truth = Truth(study.labels.fillna("").to_numpy(dtype=str))
    names = data.index.to_numpy(dtype=str), data.columns.to_numpy(dtype=str)
    description = f"{request.name}, {data.shape[0]:,} x {data.shape[1]:,}"
    return Dataset(description, [Copy(data.to_numpy(dtype=float), truth, *names)], n_clusters)
