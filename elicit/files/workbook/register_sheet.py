"""A register's sheet: items are rows, and each question has a few columns."""

from collections.abc import Iterator
from dataclasses import replace

from openpyxl.formatting.rule import Rule

from elicit.files.workbook import page as styles
from elicit.files.workbook.briefing import write_papers
from elicit.files.workbook.formulas import typed_number
from elicit.files.workbook.marks import checksum
from elicit.files.workbook.page import Style
from elicit.files.workbook.tier_sheet import DOUBTED, FEEDBACK, TierSheet
from elicit.languages import joined, phrase
from elicit.study.briefing.papers import place_of
from elicit.study.guidance import how_to_answer
from elicit.study.kinds import kind_of
from elicit.study.question import Question
from elicit.study.questionnaire import Slot
from elicit.study.shown_records import record_texts
from elicit.study.spread import KEEP_ANSWER


class RegisterSheet(TierSheet):
    """A question's columns are its parts, "Cannot say" and a comment. Any feedback comes after those."""

    def _widths(self) -> list[float]:
        return [44, *(width for each in self.tier.wordings for _, width in self._columns(each))]

    def _columns(self, wording: Question) -> Iterator[tuple[str, float]]:
        """The heading and the width of each column."""
        kind = kind_of(wording)
        labelled = any(label for _, label in kind.choices(wording))
        for index, part in enumerate(wording.parts):
            unit = kind.for_part(wording, index).unit_label
            yield joined("\n", wording.title, part.label, unit and f"({unit})"), 24 if labelled else 14
        yield phrase("Cannot say"), 10
        yield phrase("Comment"), 18
        asked = [each for each in self.tier.questions if each.name == wording.name]
        if any(self._aside(each) for each in asked):
            yield phrase("The last round") if self.assignment.feedback else "", 44
        if any(map(self._can_keep, asked)):
            yield phrase(KEEP_ANSWER), 12

    def _aside(self, question: Question) -> str:
        lines = []
        if question.anchor is not None:
            anchor = kind_of(question).show_value(question, question.anchor)
            lines.append(phrase("Value in an earlier study: {value}", value=anchor))
        if feedback := self.assignment.feedback.get(question.id):
            lines += feedback.lines(question)
            lines += [phrase("From the panel: {comment}", comment=each) for each in feedback.comments]
        return "\n".join([*lines, *record_texts(self.assignment.records, [question])])

    def _caption(self, column: int, text: str, style: Style) -> int:
        """The headings say what each cell is for."""
        return 0

    def _headings(self) -> None:
        self.page.write(0, self.tier.title, replace(styles.BAND, across="left"))
        headings = (heading for each in self.tier.wordings for heading, _ in self._columns(each))
        for column, heading in enumerate(headings, 1):
            self.page.write(column, heading, styles.BAND)

    def _questions(self) -> None:
        page, premise, starts, start = self.page, "", {}, 1
        for wording in self.tier.wordings:
            if wording.premise != premise:
                page.prose(premise := wording.premise, styles.PREMISE)
            page.prose(f"{wording.title}: {wording.text}", styles.STRONG)
            page.prose(joined(" ", wording.explanation, how_to_answer(wording)), styles.QUIET)
            write_papers(page, self.assignment.briefing.papers_at(place_of(wording)))
            starts[wording.name] = range(start, start := start + len(list(self._columns(wording))))
        page.next_row(6)
        for row in self.tier.items:
            page.next_row(22)
            label = next(iter(row.values())).context_label
            page.write(0, label, styles.STRONG)
            done = [self._cells(question, starts[name], checksum(label)) for name, question in row.items()]
            page.sheet[page.address(page.hidden_column("done"))] = f"={'+'.join(done)}"
            for question in row.values():
                if question.id in self.checks.names:
                    self._warning(question)
            self.blocks.append(page.row)

    def _cells(self, question: Question, columns: range, label: int) -> str:
        """Write the cells of one question about one item. Return the formula that is 1 once it is done."""
        page, parts = self.page, len(question.parts)
        for part in range(parts):
            self._answer(columns[part], Slot(question, linked=False), part, label)
        if kind_of(question).choices(question):
            cell = self.cells[question.id, 0]
            unknown = f'AND(COUNTA({cell})>0,{typed_number(page, question, cell)}="")'
            page.sheet.conditional_formatting.add(cell, Rule("expression", dxf=DOUBTED, formula=[unknown]))
        tick = self._refusal(columns[parts] - 1, question)
        self._comment(columns[parts], question)
        if aside := self._aside(question):
            page.write(columns[parts + 2], aside, FEEDBACK)
        keep = self._keep(columns[-1] - 1, question) if self._can_keep(question) else None
        return self._done(question, tick, keep)
