"""The report. Its content is built once, as data, and then written as HTML or as a Word file."""

from elicit.report.document.as_html import as_html
from elicit.report.document.outline import build_report
from elicit.workflow.results.report_data import ReportData

__all__ = ["build_report", "render_report", "render_word_report"]


def render_report(data: ReportData) -> str:
    """One HTML file with no script, and nothing to fetch."""
    return as_html(build_report(data))


def render_word_report(data: ReportData) -> bytes:
    """The same content as a .docx file."""
    from elicit.report.document.as_word import as_word  # only this format needs python-docx

    return as_word(build_report(data))
