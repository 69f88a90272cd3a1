"""The tables that could be read in two ways, and are not read until a person says which is right."""

from elicit.errors import Code, Fault, Message, option
from elicit.files.answer_table import summaries, vocabulary
from elicit.files.answer_table.columns import Column, Columns
from elicit.files.answer_table.directions import SCREEN, More, mapping
from elicit.files.answer_table.plan import Use
from elicit.tables.cells import fold


def doubt_the_shape(table: Columns) -> None:
    _ask_about_blocks(table)
    _ask_about_a_grid(table)
    _ask_for_a_header(table)


def _ask_about_a_grid(table: Columns) -> None:
    """Headings such as "E1_syntax" and "E1_meaning" are more likely two answers of one expert than two experts."""
    seen: dict[str, Column] = {}
    for column in (each for each in table.of(Use.ANSWER) if not each.choice):
        found = vocabulary.expert_within(column.expert)
        first = seen.setdefault(fold(found[0]), column) if found else column
        if fold(first.expert) != fold(column.expert):
            remedy = Message(
                "If so, use {blocks}. If each column is another expert, say so with {mapped}.",
                app="Say what the blocks of columns hold, or that each column is one expert's, {screen}.",
                blocks=option("blocks", More.EXPERTS.value),
                mapped=mapping("FIRST:LAST", "expert"),
                screen=SCREEN,
            )
            letters = f"{first.heading.letter} and {column.heading.letter}"
            cause = f"The columns {letters} may be one expert's answers to different questions."
            table.fault = Fault(
                table.grid.header_cell(column.index).place, cause, Code.AMBIGUOUS
            ).with_remedy(remedy)
            return


def _ask_for_a_header(table: Columns) -> None:
    """With no column of names, nothing else shows whether the first row is a header or the first expert."""
    answers = table.of(Use.ANSWER, Use.UNSURE)
    is_open = table.choices.anonymous and not any(each.holds_answers for each in answers)
    if is_open and summaries.are_figures([each.heading.text for each in answers]):
        remedy = Message(
            "Put a row with the names of the columns above it. If it is the header, name its columns with {answers}.",
            app="Put a row with the names of the columns above it.",
            answers=option("answers"),
        )
        cause = "The first row holds only numbers, so it may be an expert's answers."
        table.fault = Fault(table.grid.header_cell().place, cause, Code.AMBIGUOUS).with_remedy(remedy)


def _ask_about_blocks(table: Columns) -> None:
    """Where the column of names comes again with the answers beside it, one row holds several people or questions."""
    repeated = [each for each in table.all if each.heading.text and each.heading.repeat > 1]
    naming = [each for each in repeated if each.use in (Use.EXPERT, Use.QUESTION)]
    if naming and any(
        table.holds_figures(each) and each.choice is None for each in repeated if each is not naming[0]
    ):
        more = More.EXPERTS if naming[0].use is Use.EXPERT else More.QUESTIONS
        remedy = Message(
            "If the blocks of columns are more {more}, use {blocks}. If not, give each column its own heading.",
            app="Say what the blocks of columns hold {screen}.",
            more=more.value,
            blocks=option("blocks", more.value),
            screen=SCREEN,
        )
        place = table.grid.header_cell(naming[0].index).place
        cause = f"The headings start again in column {naming[0].heading.letter}."
        table.fault = Fault(place, cause, Code.AMBIGUOUS).with_remedy(remedy)
