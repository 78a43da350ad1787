"""From a researcher's file to clusters, markers and a report: what `vbvarsel fit` does."""

from typing import TYPE_CHECKING

from vbvarsel.lazy import lazy_names

if TYPE_CHECKING:
    from vbvarsel.study.fit.model import StudyModel
    from vbvarsel.study.inputs.prepare import PreparedStudy, prepare_study
    from vbvarsel.study.options import StudyOptions
    from vbvarsel.study.study import Study, run_study
    from vbvarsel.study.validation import Validation

__all__ = [
    "PreparedStudy",
    "Study",
    "StudyModel",
    "StudyOptions",
    "Validation",
    "prepare_study",
    "run_study",
]
__getattr__ = lazy_names(
    __name__,
    {
        "PreparedStudy": "inputs.prepare",
        "Study": "study",
        "StudyModel": "fit.model",
        "StudyOptions": "options",
        "Validation": "validation",
        "prepare_study": "inputs.prepare",
        "run_study": "study",
    },
)
