"""From a researcher's file to clusters, markers and a report: what `vbvarsel fit` does."""

from typing import TYPE_CHECKING

from vbvarsel.lazy import lazy_names

if TYPE_CHECKING:
    from vbvarsel.study.inputs import PreparedStudy, prepare_study
    from vbvarsel.study.model import StudyModel
    from vbvarsel.study.options import StudyOptions
    from vbvarsel.study.study import Study, run_study

__all__ = ["PreparedStudy", "Study", "StudyModel", "StudyOptions", "prepare_study", "run_study"]
__getattr__ = lazy_names(
    __name__,
    {
        "PreparedStudy": "inputs",
        "Study": "study",
        "StudyModel": "model",
        "StudyOptions": "options",
        "prepare_study": "inputs",
        "run_study": "study",
    },
)
