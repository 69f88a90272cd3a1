"""A tier's sheet: questions are rows and contexts are columns."""

from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.formatting.rule import DataBar, FormatObject, Rule
from openpyxl.styles import PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.worksheet.pagebreak import Break

from elicit.files.workbook import page as styles
from elicit.files.workbook.briefing import write_papers
from elicit.files.workbook.formulas import Checks, limits, offered, typed_number
from elicit.files.workbook.marks import Field, Tag, checksum, last_answer_text
from elicit.files.workbook.page import Page
from elicit.files.workbook.spread_picture import FILL, ROW_HEIGHT, add_strip
from elicit.languages import joined, phrase
from elicit.study.answers import MAX_COMMENT, UNANSWERED, State, remedy, write_entries
from elicit.study.assignment import Assignment
from elicit.study.briefing.papers import place_of
from elicit.study.guidance import NO_PREMISE, how_to_answer
from elicit.study.kinds import kind_of
from elicit.study.kinds.kind import OUT_OF_ORDER
from elicit.study.question import Question
from elicit.study.questionnaire import Line, Section, Slot, Tier
from elicit.study.shown_records import record_texts
from elicit.study.spread import KEEP_ANSWER, LOGARITHMIC, NO_PICTURE, can_keep, spread_of
from elicit.tables.cells import column_letters
from elicit.tables.excel_limits import PAGE_BREAKS

_LABEL = replace(styles.QUIET, across="right")
FEEDBACK = replace(styles.QUIET, colour=styles.BLUE, fill=FILL)
_KEEP = replace(styles.OPTIONAL, down="center")
_BESIDE = replace(styles.QUIET, indent=1)
_REMINDER = replace(styles.QUIET, colour=styles.BLUE, bold=True)
_WARNING = replace(styles.QUIET, colour="A8321A", bold=True)
DOUBTED = DifferentialStyle(fill=PatternFill("solid", bgColor="F8C9B8"))
_POINTS_PER_WIDTH = 5.25


class TierSheet:
    """Each context has two columns: one for the answer, and one for its unit, comment and refusal."""

    def __init__(
        self, book: Workbook, tier: Tier, assignment: Assignment, ticket: str, *, keep: bool = True
    ) -> None:
        """With `keep`, an answer of the last round can be given again by one mark."""
        self.checks = Checks(assignment)
        self.tier = tier
        self.keep = keep
        self.assignment = assignment
        self.page = Page(book, tier.title, self._widths(), ticket)
        self.cells: dict[tuple[str, int], str] = {}
        self.links: list[tuple[Any, str, int]] = []
        self.blocks: list[int] = []  # the last row of each run of rows that is printed on one page

    def write(self) -> Page:
        page, tier = self.page, self.tier
        page.next_row()
        page.write(0, tier.title, styles.TITLE)
        left = page.write(1, None, replace(styles.STRONG, across="right"), span=len(page.widths) - 1)
        page.next_row()
        self._headings()
        page.sheet.freeze_panes = "A4"
        page.sheet.print_title_rows = "2:3"
        page.next_row(6)
        page.prose(tier.background)
        write_papers(page, self.assignment.briefing.papers_at(tier.id))
        self._questions()
        for cell, question, part in self.links:
            source = self.cells[question, part]
            cell.value = f'=IF({source}="","",{source})'
        done, total = column_letters(page.hidden_column("done")), len(tier.questions)
        words = page.keep(phrase("{left} of {total} left to answer on this sheet", total=total))
        left.value = f'=SUBSTITUTE({words},"{{left}}",{total}-SUM({done}4:{done}{page.row}))'
        self._break_pages()
        return page

    def _widths(self) -> list[float]:
        count = len(self.tier.columns)
        labelled = any(label for each in self.tier.questions for _, label in kind_of(each).choices(each))
        return [52, *[24 if labelled else 11, 22 if count > 2 else 32] * count]

    def _headings(self) -> None:
        self.page.write(0, phrase("Question"), replace(styles.BAND, across="left"))
        for index, label in enumerate(self.tier.columns):
            self.page.write(1 + 2 * index, label or phrase("Your answer"), styles.BAND, span=2)

    def _questions(self) -> None:
        for section in self.tier.sections:
            self._section(section)

    def _caption(self, column: int, text: str, style: styles.Style) -> int:
        """Write the words beside an entry. Return the checksum by which its tag knows them."""
        self.page.write(column, text, style)
        return checksum(text)

    def _section(self, section: Section) -> None:
        if section.title:
            self.page.heading(section.title)
        above = None
        for line in section.lines:
            premise = line.asked[0].premise if line.asked else line.premise
            if premise != above:
                self.page.prose(premise or phrase(NO_PREMISE) * bool(above), styles.PREMISE)
                above = premise
                self.page.next_row(6)
            self._line(line, section.title)
            self.page.rule()
            self.blocks.append(self.page.row)

    def _line(self, line: Line, condition: str) -> None:
        page, first = self.page, line.first
        slots = [(1 + 2 * index, slot) for index, slot in enumerate(line.slots) if slot]
        asked = [(column, slot.question) for column, slot in slots if not slot.linked]
        page.next_row(30)
        page.write(0, first.text, styles.STRONG)
        for index, slot in enumerate(line.slots):
            if slot is None:
                page.write(2 + 2 * index, phrase("not asked here"), styles.QUIET)
        for part, each in enumerate(first.parts):
            if each.id:
                page.next_row(24)
                page.write(0, each.label, styles.Style(across="right"))
            for column, slot in slots:
                self._answer(column, slot, part, checksum(each.label or first.text))
        explanation = " ".join(filter(None, (first.explanation, how_to_answer(first))))
        if not asked:
            return
        self._analysed(asked)
        for _, question in asked:
            self._bars(question)
            self._warning(question)
        page.next_row(32)
        page.write(0, explanation, replace(styles.QUIET, down="top"))
        for column, question in asked:
            self._comment(column, question)
        page.next_row()
        page.write(0, condition, _REMINDER)  # its heading may be a page, or a screen, further up
        ticks = {column: self._refusal(column, question) for column, question in asked}
        count = page.address(page.hidden_column("done"))
        write_papers(page, self.assignment.briefing.papers_at(place_of(first)))
        self._beside(asked)
        keeps = self._keeping(asked)
        done = [self._done(question, ticks[column], keeps.get(column)) for column, question in asked]
        page.sheet[count] = f"={'+'.join(done)}"

    def _answer(self, column: int, slot: Slot, part: int, label: int) -> None:
        page, question = self.page, slot.question
        response = self.assignment.entry(question).response
        prefill = write_entries(question, response)[part]
        scale = kind_of(question).for_part(question, part)
        choices = offered(scale)
        value: float | str | None = scale.shown(response.values[part]) if response.values else None
        if response.values and isinstance(choice := choices.get(response.values[part]), str):
            value = prefill = choice
        for each in choices.values():
            page.fit(str(each), column, styles.ANSWER)
        if slot.linked:
            page.tag(column, Tag(Field.LINKED, "", question.id, part, prefill))
            self.links.append((page.write(column, None, styles.LINKED), question.id, part))
            page.write(column + 1, phrase("fills itself: the same answer is used here"), _BESIDE)
            return
        tag = Tag(Field.ANSWER, "", question.id, part, prefill, label)
        cell = page.entry(column, value, styles.ANSWER, tag, number=not choices)
        self.cells[question.id, part] = cell.coordinate
        self._caption(column + 1, scale.unit_label, styles.UNIT)
        advice = joined(" ", remedy(scale), phrase("Do not type the % sign.") if scale.unit == "%" else "")
        if choices:
            # A list that refused other entries would refuse a bare number, or a label in other letters.
            source = page.keep(*choices.values())
            page.validate(
                cell,
                prompt=joined(" ", advice, phrase("Or choose from the list.")),
                error="",
                type="list",
                formula1=source,
            )
            return
        low, high = limits(scale)
        error = joined(
            " ", advice, phrase('If you cannot say, leave this cell empty and put an x beside "Cannot say".')
        )
        page.validate(
            cell, prompt=advice, error=error, type="decimal", operator="between", formula1=low, formula2=high
        )

    def _entries(self, question: Question) -> list[str]:
        return [self.cells[question.id, part] for part in range(len(question.parts))]

    def _analysed(self, asked: list[tuple[int, Question]]) -> None:
        """Rows that show what the analysis makes of the entries."""
        page, first = self.page, asked[0][1]
        kind, results = kind_of(first), {}
        labels = [label for label, _ in kind.analysed_formulas(first, self._entries(first))]
        for column, question in asked if labels else ():
            numbers = [
                typed_number(page, kind.for_part(question, part), cell)
                for part, cell in enumerate(self._entries(question))
            ]
            results[column] = [
                f'=IF(COUNT({",".join(numbers)})={len(numbers)},{formula},"")'
                for _, formula in kind.analysed_formulas(question, numbers)
            ]
        for index, label in enumerate(labels):
            page.next_row(32)
            page.write(0, phrase("{label} (fills itself)", label=label), _LABEL)
            for column, formulas in results.items():
                cell = page.write(column, None, styles.LINKED)
                cell.value = formulas[index].replace(f'"{OUT_OF_ORDER}"', page.keep(phrase(OUT_OF_ORDER)))
                if first.stored_limits[0] >= 0:  # a format with conditions may drop a minus
                    cell.number_format = "[>=100000]General;[>=1]0.0#;General"
                page.write(column + 1, first.unit_label, styles.UNIT)

    def _bars(self, question: Question) -> None:
        """A histogram's cells fill with bars as its chips are typed."""
        if question.is_histogram:
            cells = self._entries(question)
            ends = [FormatObject("num", 0), FormatObject("num", question.chips)]
            rule = Rule("dataBar", dataBar=DataBar(minLength=0, maxLength=100, cfvo=ends, color="E8A07C"))
            self.page.sheet.conditional_formatting.add(f"{cells[0]}:{cells[-1]}", rule)

    def _warning(self, question: Question) -> None:
        """A row that stays empty until the entry is off its scale, or does not fit with another answer."""
        page, cell = self.page, self._entries(question)[next(iter(question.central), 0)]
        formula, texts = (
            self.checks.warning(page, question) if question.id in self.checks.names else ('""', [])
        )
        if kind_of(question).choices(question):
            where = question.column_label and f"{question.column_label}: "
            texts.append(where + joined(" ", phrase("This entry is not in the list."), remedy(question)))
            unknown = f'AND(COUNTA({cell})>0,{typed_number(page, question, cell)}="")'
            formula = f"IF({unknown},{page.keep(texts[-1])},{formula})"
        for condition, text in reversed(
            [*kind_of(question).warning_formulas(question, self._entries(question))]
        ):
            texts.append(f"{question.column_label}: {text}" if question.column_label else text)
            formula = f"IF({condition},{page.keep(texts[-1])},{formula})"
        if not texts:
            return
        page.next_row()
        shown = page.write(0, None, _WARNING, span=len(page.widths))
        shown.value = f'=IFERROR({formula},"")'
        for text in texts:
            page.fit(text, 0, _WARNING, len(page.widths))
        rule = Rule("expression", dxf=DOUBTED, formula=[f'$A${page.row}<>""'])
        page.sheet.conditional_formatting.add(cell, rule)

    def _comment(self, column: int, question: Question) -> None:
        comment = self.assignment.entry(question).comment
        self._caption(column, phrase("Comment"), replace(_LABEL, down="top"))
        cell = self.page.entry(
            column + 1, comment, styles.OPTIONAL, Tag(Field.COMMENT, "", question.id, 0, comment)
        )
        error = phrase("A comment can have up to {most} characters.", most=MAX_COMMENT)
        self.page.validate(
            cell,
            prompt="",
            error=error,
            type="textLength",
            operator="lessThanOrEqual",
            formula1=str(MAX_COMMENT),
        )

    def _refusal(self, column: int, question: Question) -> str:
        """Write the tick, and return its address."""
        tick = "x" if self.assignment.entry(question).response.state is State.DECLINED else ""
        label = self._caption(column, phrase("Cannot say"), _LABEL)
        tag = Tag(Field.REFUSAL, "", question.id, 0, tick, label)
        cell = self.page.entry(column + 1, tick, styles.OPTIONAL, tag)
        self.page.validate(
            cell,
            prompt=phrase("Enter x if you cannot answer."),
            error=phrase("Enter x, or leave it empty."),
            type="list",
            formula1='"x,X"',
        )
        return str(cell.coordinate)

    def _keeping(self, asked: list[tuple[int, Question]]) -> dict[int, str]:
        """Write the ticks for "Keep my answer", and return their addresses by column."""
        if keepable := [(column, question) for column, question in asked if self._can_keep(question)]:
            self.page.next_row(32)
            advice = phrase("To give your last answer again, enter x here. That counts as your reply.")
            self.page.write(0, advice, _LABEL)
        return {column: self._keep(column, question) for column, question in keepable}

    def _can_keep(self, question: Question) -> bool:
        feedback = self.assignment.feedback.get(question.id)
        # Beside an answer of this round, it would be unclear which of the two is kept.
        is_open = self.assignment.entry(question).response == UNANSWERED
        return bool(self.keep and feedback and feedback.own and can_keep(feedback) and is_open)

    def _keep(self, column: int, question: Question) -> str:
        own = self.assignment.feedback[question.id].own
        assert own is not None
        label = self._caption(column, phrase(KEEP_ANSWER), _LABEL)
        tag = Tag(Field.KEEP, "", question.id, 0, last_answer_text(question, own), label)
        cell = self.page.entry(column + 1, "", _KEEP, tag)
        self.page.validate(
            cell,
            prompt=phrase("Enter x to give the same answer as in the last round."),
            error=phrase("Enter x, or leave it empty."),
            type="list",
            formula1='"x,X"',
        )
        return str(cell.coordinate)

    def _done(self, question: Question, tick: str, keep: str | None) -> str:
        """The formula that is 1 once the question is done."""
        if question.id in self.checks.names:
            self.checks.define(self.page, question, self._entries(question), tick, keep)
        count = len(question.parts)
        answers = f"{self.cells[question.id, 0]}:{self.cells[question.id, count - 1]}"
        ticks = f"{tick},{keep}" if keep else tick
        return f"IF(OR(COUNTA({answers})={count},COUNTA({ticks})>0),1,0)"

    def _beside(self, asked: list[tuple[int, Question]]) -> None:
        """The anchors, what came of the last round, and the records."""
        page, feedback = self.page, self.assignment.feedback
        anchors = {
            at: kind_of(question).show_value(question, question.anchor)
            for at, question in asked
            if question.anchor is not None
        }
        panel = {
            at: "\n".join(
                [
                    *feedback[question.id].lines(question),
                    *[phrase(NO_PICTURE)] * (not feedback[question.id].q1),
                ]
            )
            for at, question in asked
            if question.id in feedback
        }
        for label, texts in (
            (phrase("Value in an earlier study"), anchors),
            (phrase("The last round"), panel),
        ):
            if any(texts.values()):
                page.next_row()
                page.write(0, label, replace(FEEDBACK, across="right", indent=1))
                for column, text in texts.items():
                    page.write(column, text, FEEDBACK, span=2)
        self._pictures(asked)
        for text in record_texts(self.assignment.records, [question for _, question in asked]):
            page.prose(text, FEEDBACK)
        for _, question in asked:
            where = question.context_label
            for comment in feedback[question.id].comments if question.id in feedback else ():
                page.prose(
                    phrase("From the panel ({context}): {comment}", context=where, comment=comment)
                    if where
                    else phrase("From the panel: {comment}", comment=comment),
                    FEEDBACK,
                )

    def _pictures(self, asked: list[tuple[int, Question]]) -> None:
        page, feedback = self.page, self.assignment.feedback
        spreads = {
            column: spread
            for column, question in asked
            if question.id in feedback and (spread := spread_of(question, feedback[question.id]))
        }
        if not spreads:
            return
        keys = [phrase("The bar is the middle half of the panel, and the dark line is the median.")]
        if any(each.of_bins for each in spreads.values()):
            keys = [phrase("The bar is the panel's share of the chips, in per cent.")]
        if any(each.strips[0].own is not None for each in spreads.values()):
            keys.append(phrase("The orange diamond is your last answer."))
        strips = next(iter(spreads.values())).strips
        for index, strip in enumerate(strips):
            page.next_row(ROW_HEIGHT)
            page.write(0, strip.label or " ".join(keys), replace(FEEDBACK, across="right", indent=1))
            for column, spread in spreads.items():
                page.write(column, None, FEEDBACK, span=2)
                add_strip(page, column, 2, spread.strips[index], spread.scale)
        notes = {column: phrase(LOGARITHMIC) * each.scale.logarithmic for column, each in spreads.items()}
        if strips[0].label or any(notes.values()):
            page.next_row()
            page.write(0, " ".join(keys) * bool(strips[0].label), replace(FEEDBACK, across="right", indent=1))
            for column, note in notes.items():
                page.write(column, note, FEEDBACK, span=2)

    def _break_pages(self) -> None:
        """Break printed pages between questions, never inside one."""
        sheet, width = self.page.sheet, sum(self.page.widths)
        paper_width, paper_height = (770, 490) if width > 115 else (523, 735)  # A4 within the margins

        def height(first: int, last: int) -> float:
            return float(sum(sheet.row_dimensions[row].height for row in range(first, last + 1)))

        room = paper_height / min(1, paper_width / (width * _POINTS_PER_WIDTH)) - height(2, 3)
        top, previous = 4, 0
        for last in self.blocks:
            if previous and height(top, last) > room and len(sheet.row_breaks) < PAGE_BREAKS:
                sheet.row_breaks.append(Break(id=previous))
                top = previous + 1
            previous = last
