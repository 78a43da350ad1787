"""From a researcher's file to clusters, markers and a report: what `vbvarsel fit` does."""

from vbvarsel.study.model import StudyModel
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.prepare import PreparedStudy, prepare_study
from vbvarsel.study.run import run_study

__all__ = ["PreparedStudy", "StudyModel", "StudyOptions", "prepare_study", "run_study"]
