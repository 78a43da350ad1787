"""The report of a study: one HTML page that needs no other file, and its figures.

To write both, use `report_files`, which draws each figure once.
"""

from vbvarsel.study.outputs.report.page import figures_of, render_report, report_files

__all__ = ["figures_of", "render_report", "report_files"]
