"""The report of a study: one HTML page that needs no other file."""

from vbvarsel.study.report.page import render_report

__all__ = ["render_report"]
