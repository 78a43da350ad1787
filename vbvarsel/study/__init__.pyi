from .fit.model import StudyModel
from .inputs.prepare import PreparedStudy, prepare_study
from .options import StudyOptions
from .study import Study, run_study
from .validation import Validation

__all__ = [
    "PreparedStudy",
    "Study",
    "StudyModel",
    "StudyOptions",
    "Validation",
    "prepare_study",
    "run_study",
]
