"""The options of a study, each declared once for the class, the command and the workflow.

Nothing heavy is imported here, so that `--help` and the Snakefile load fast.
"""

from vbvarsel.study.options.declaration import flag
from vbvarsel.study.options.study import ALGORITHMS, TRANSFORMS, StudyOptions

__all__ = ["ALGORITHMS", "TRANSFORMS", "StudyOptions", "flag"]
