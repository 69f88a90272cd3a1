"""The hidden formulas that follow an expert's entries as they are typed. None holds any text of a user's."""

from collections.abc import Sequence

from openpyxl.utils import quote_sheetname
from openpyxl.workbook.defined_name import DefinedName

from elicit.files.workbook.page import Page
from elicit.study.answers import UNANSWERED
from elicit.study.assignment import Assignment
from elicit.study.coherence import SUM_DECIMALS, Bound, central_value, with_answer
from elicit.study.kinds import kind_of
from elicit.study.question import Question, show_number

_TOTAL = "\uffff"  # marks the place of the sum in a warning. It is no character, so no text has it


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


class Checks:
    """The checks that answers fit together. Each answer has a name, so no formula holds a sheet's title."""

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
        formula, texts = '""', []
        for bound in reversed(self.assignment.bounds[question.id]):
            if not (others := self._others(page, bound)):
                continue
            text = bound.warning([words for _, _, words in others], _TOTAL)
            texts.append(f"{question.column_label}: {text}" if question.column_label else text)
            own, cells = self.names[question.id], ",".join(cell for cell, _, _ in others)
            terms = [(own, bound.own.weight), *((cell, weight) for cell, weight, _ in others)]
            total = page.work_out("+".join(f"SUM({cell})*({weight})" for cell, weight in terms))
            broken = f"AND(COUNT({own})=1,COUNT({cells})>0,{total}>{show_number(bound.limit)})"
            said = f"&ROUND({total}*{bound.cases},{SUM_DECIMALS})&".join(
                map(page.keep, texts[-1].split(_TOTAL))
            )
            formula = page.work_out(f"IF({broken},{said},{formula})")
        return formula, texts

    def _others(self, page: Page, bound: Bound) -> list[tuple[str, float, str]]:
        """The cell, the weight and the words of each other answer. One from elsewhere is as it is stored."""
        assignment, found = self.assignment, []
        for term in bound.others:
            answer = assignment.counting(term.question, assignment.entry(term.question))
            if term.question.id in self.names:
                found.append((self.names[term.question.id], term.weight, term.where))
            elif (value := central_value(term.question, answer)) is not None:
                found.append((page.keep(value), term.weight, with_answer(term, answer)))
        return found
