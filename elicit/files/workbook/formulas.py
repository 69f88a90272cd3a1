"""The hidden formulas that follow an expert's entries as they are typed. None holds any text of a user's."""

from collections.abc import Sequence

from openpyxl.utils import quote_sheetname
from openpyxl.workbook.defined_name import DefinedName

from elicit.files.workbook.page import Page
from elicit.study.answers import UNANSWERED
from elicit.study.assignment import Assignment
from elicit.study.coherence import TOLERANCE, central_value
from elicit.study.kinds import kind_of
from elicit.study.question import Question, show_number


def offered(question: Question) -> dict[float, str | int]:
    """What the drop-down list holds for each number. After a hyphen, Excel would take the entry for a formula."""
    return {
        number: f"{number} = ".replace("-", "\u2212") + label if label else number
        for number, label in kind_of(question).choices(question)
    }


def limits(scale: Question) -> tuple[str, str]:
    low = "-1E+300" if scale.minimum is None else show_number(scale.minimum)
    high = "1E+300" if scale.maximum is None else show_number(scale.maximum)
    return "1E-300" if scale.logarithmic and (scale.minimum or 0) <= 0 else low, high


def typed_number(page: Page, scale: Question, cell: str) -> str:
    """A hidden cell with the number that the entry in `cell` stands for, or with "" if it is no possible one."""
    if choices := kind_of(scale).choices(scale):
        numbers = {
            str(text).lower(): number
            for number, label in choices
            for text in (number, label, offered(scale)[number])
            if text != ""
        }
        # MATCH would take * and ? in a label for wildcards.
        same = f"EXACT({page.keep(*numbers)},LOWER(TRIM({cell})))"
        found = f"SUMPRODUCT({same}*{page.keep(*numbers.values())})"
        return page.work_out(f'IFERROR(IF(SUMPRODUCT({same}*1)=1,{found},""),"")')
    number, (low, high) = cell, limits(scale)
    if scale.is_probability or scale.unit == "%":  # a typed 10% is held as 0.1
        number = f'{cell}*IF(LEFT(IFERROR(CELL("format",{cell}),""),1)="P",{scale.out_of or 100},1)'
    return page.work_out(f'IF(ISNUMBER({cell}),IF(AND({number}>={low},{number}<={high}),{number},""),"")')


class Pairs:
    """The checks of `at_most`. Each answer has a name in the workbook, so no formula holds a sheet's title."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        asked = (each.id for each in assignment.questions if each.id in assignment.bounds)
        self.names = {name: f"answer_{number}" for number, name in enumerate(asked, 1)}

    def define(
        self, page: Page, question: Question, cells: Sequence[str], tick: str, keep: str | None
    ) -> None:
        """Name the central value that counts for the question, on the stored scale."""
        carried = central_value(question, self.assignment.carried.get(question.id, UNANSWERED))
        # If only a conversion gives the central value, a typed answer is checked when it comes back.
        number = typed_number(page, question, cells[question.central[0]]) if question.central else '""'
        typed = f'IF({number}="","",{number}/{question.out_of or 1})'
        earlier = '""' if carried is None else page.keep(carried)
        if keep:
            last = central_value(question, self.assignment.feedback[question.id].own or UNANSWERED)
            kept = '""' if last is None else page.keep(last)
            earlier = f"IF(COUNTA({keep})>0,{kept},{earlier})"
        value = page.work_out(
            f'IF(COUNTA({tick})>0,"",IF(COUNTA({cells[0]}:{cells[-1]})=0,{earlier},{typed}))'
        )
        name = self.names[question.id]
        page.sheet.parent.defined_names[name] = DefinedName(
            name, attr_text=f"{quote_sheetname(page.sheet.title)}!{value}"
        )

    def warning(self, page: Page, question: Question) -> tuple[str, list[str]]:
        """A formula that gives the first warning that applies, and all the texts that it can give."""
        assignment, own = self.assignment, self.names[question.id]
        formula, texts = '""', []
        for bound in reversed(assignment.bounds[question.id]):
            if bound.other.id in self.names:
                other, text = self.names[bound.other.id], bound.warning()
            else:
                answer = assignment.counting(bound.other, assignment.entry(bound.other))
                if (value := central_value(bound.other, answer)) is None:
                    continue
                other, text = page.keep(value), bound.warning(answer)
            texts.append(f"{question.column_label}: {text}" if question.column_label else text)
            excess = f"{own}-{other}" if bound.is_upper else f"{other}-{own}"
            broken = f"IF(COUNT({own},{other})=2,{excess}>{TOLERANCE:.0E},FALSE)"
            formula = page.work_out(f"IF({broken},{page.keep(texts[-1])},{formula})")
        return formula, texts
