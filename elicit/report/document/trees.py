"""Where the drawings of the trees stand in the report."""

from dataclasses import dataclass, field

from elicit.errors import Remedy
from elicit.report import drawings
from elicit.report.document.content import Figure, Section, paragraph, section
from elicit.workflow.results.report_data import ReportData

KEY = "trees"
_MOST_IN_THE_TEXT, _MOST_SHEETS, _MOST_PARTS = 3, 40, 3000
_WAYS = Remedy("“elicit draw” writes them as files.", "The app shows every tree under “Trees and what-if”.")
_ELSEWHERE = f"{_WAYS.app} {_WAYS.terminal}"


@dataclass(frozen=True)
class Sheets:
    """A few event trees stand in the text. `note` says what is not drawn."""

    in_the_text: list[Figure] = field(default_factory=list)
    behind: list[Figure] = field(default_factory=list)
    note: str = ""


def sheets_of(data: ReportData) -> Sheets:
    if (model := data.model) is None:
        return Sheets()
    if len(model.nodes) + len(model.gates) + len(model.sequences) > _MOST_PARTS:
        return Sheets(note=f"The model is too large to be drawn here. {_ELSEWHERE}")
    drawn = drawings.tree_figures(model, data.quantification)
    events = sum(each.kind == "event tree" for each in drawn)
    first = events if events <= _MOST_IN_THE_TEXT else 0
    figures = [Figure(each.caption, each) for each in drawn[:_MOST_SHEETS]]
    cut = f"The report holds the first {_MOST_SHEETS} of {len(drawn):,} sheets. {_ELSEWHERE}"
    return Sheets(figures[:first], figures[first:], cut * (len(drawn) > _MOST_SHEETS))


def appendix(sheets: Sheets) -> Section | None:
    if not (sheets.behind or sheets.note):
        return None
    return section("The trees", paragraph(sheets.note), *sheets.behind, key=KEY)
