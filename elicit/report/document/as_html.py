"""The report as one HTML file."""

import base64

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from elicit.report.document.content import Picture, Report
from elicit.report.document.images import for_a_browser
from elicit.report.html_table import html_table
from elicit.tables.cells import clean


def _source(picture: Picture) -> str:
    """As an image, so that nothing in a picture can act on the page."""
    media_type, content = for_a_browser(picture)
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def as_html(report: Report) -> str:
    environment = Environment(
        loader=PackageLoader("elicit.report.document", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    environment.filters |= {
        "table": lambda table: Markup(html_table(table)),
        "source": _source,
        "kind": lambda part: type(part).__name__,
    }
    return clean(environment.get_template("report.html").render(report=report))
