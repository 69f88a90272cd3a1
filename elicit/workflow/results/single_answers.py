"""The experts' single answers, under their pseudonyms. Only facilitators get them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from elicit.errors import Code, ElicitError, counted, in_a_sentence
from elicit.files.answer_export import AnswerState, SingleAnswer, long_table, wide_table
from elicit.store.ledger import Ledger
from elicit.store.tables import Problem, Round, now
from elicit.study.answers import State
from elicit.study.assignment import SIMULATED
from elicit.study.question import Question
from elicit.tables.cells import MAX_COLUMNS
from elicit.tables.writing import Content, csv_bytes, tidy_workbook, workbook_bytes
from elicit.workflow.core.access import Caller, reading
from elicit.workflow.core.decisions_in_force import DecisionKind, in_force_at
from elicit.workflow.core.history import carries, counting, exclusions_at
from elicit.workflow.core.lookup import visible_round
from elicit.workflow.rounds.handing_out import note_copies, write_over_copy

SUFFIXES = (".csv", ".xlsx")
PERSONAL = (
    "The single answers are personal data, even under pseudonyms. Do not give them to analysts or experts."
)
SCALE = "Probabilities are from 0 to 1, rates are for one unit of exposure, and other numbers are in their own unit."
ONLY_AS_GIVEN = (
    "Each answer is listed only in the round in which it was given. The long form, with a row for each "
    "answer, also lists it in the rounds into which it was carried."
)
_SHEET_ROWS = 1_048_576
_DECISIONS = {
    DecisionKind.POOLING: "the choice of the pooling method",
    DecisionKind.WEIGHTS: "the experts' weights",
    DecisionKind.ADJUSTMENT: "the decisions on adjustments",
    DecisionKind.OVERRIDE: "the overrides",
    DecisionKind.EVIDENCE: "the decisions to accept thin evidence",
    DecisionKind.FIT: "the choices of distributions",
    DecisionKind.LEAN: "the lean correlation that was set",
    DecisionKind.REUSE: "the values from earlier studies",
    DecisionKind.CONSENSUS: "the workshop's consensus values",
}


@dataclass(frozen=True)
class SingleAnswers:
    """`notes` say what a new study would need besides the answers, to give the same results."""

    answers: list[SingleAnswer]
    questions: list[Question]
    rounds: list[int]
    simulated: bool
    notes: list[str]


def single_answers(caller: Caller, study: str, number: int | None = None) -> SingleAnswers:
    """The single answers of one round, or of all rounds. Excluded answers are among them."""
    with reading(caller, study) as ledger:
        rounds = ledger.all(Round) if number is None else [visible_round(ledger, caller, number)]
        answers = [answer for each in rounds for answer in _answers_in(ledger, each)]
        questions = [
            question for each in rounds for question in ledger.questionnaire(each).questions.values()
        ]
        simulated = ledger.study.simulated
        notes = [
            *([SIMULATED] if simulated else []),
            *_left_behind(ledger, answers),
            *_replay(ledger, rounds),
        ]
    return SingleAnswers(answers, questions, [each.number for each in rounds], simulated, notes)


def _answers_in(ledger: Ledger, round_: Round) -> list[SingleAnswer]:
    number, questions = round_.number, ledger.questionnaire(round_).questions
    found: dict[tuple[str, str], tuple[AnswerState, tuple[float, ...]]] = {}
    for key, each in counting(ledger, round_).items():
        response = each.answer.response
        if each.answer.round == number:
            found[key] = AnswerState(response.state), response.values
        elif response.values:
            found[key] = AnswerState.CARRIED, response.values
    for problem in ledger.all(Problem, round=number, settled=None):
        key = problem.pseudonym, problem.question
        if problem.question in questions and (key not in found or found[key][0] == State.UNANSWERED.value):
            found[key] = AnswerState.UNREADABLE, ()
    order = {name: place for place, name in enumerate(questions)}
    return [
        SingleAnswer(expert, number, questions[name], *found[expert, name])
        for expert, name in sorted(found, key=lambda key: (key[0], order[key[1]]))
    ]


def _left_behind(ledger: Ledger, answers: Sequence[SingleAnswer]) -> Iterator[str]:
    if exclusions := exclusions_at(ledger):
        yield (
            f"The study has {counted(len(exclusions), 'exclusion')}. The excluded answers are among these, "
            "and are not marked. They count in a new study until you exclude them there too."
        )
    kinds = {each.kind for each in in_force_at(ledger, None)} - {DecisionKind.COMMENTS}
    if decisions := [
        _DECISIONS.get(kind, f"the decisions on {kind}") for kind in DecisionKind if kind in kinds
    ]:
        yield (
            f"The answers come without {in_a_sentence(decisions)}. "
            "A new study gives other results until you record the same decisions there."
        )
    if unreadable := sum(each.state is AnswerState.UNREADABLE for each in answers):
        yield f"For {counted(unreadable, 'answer')} that could not be read, what was typed is left out."
    if any(each.comment for each in ledger.answers()):
        yield "The experts' comments are left out."


def _replay(ledger: Ledger, rounds: Sequence[Round]) -> Iterator[str]:
    if len(rounds) > 1:
        yield (
            f"There are {len(rounds)} rounds. A new study reads only its open round, so hand the answers in "
            "once in each round."
        )
    settings = ledger.questionnaire()
    for before, each in pairwise(rounds):
        questions, earlier = (ledger.questionnaire(one).questions for one in (each, before))
        if len(each.asked) < len(questions):
            yield (
                f"Round {each.number} asked only {len(each.asked)} of the questions. Ask the same ones there: "
                f"{', '.join(each.asked)}."
            )
        if [one.meaning for one in questions.values()] != [one.meaning for one in earlier.values()]:
            yield f"The questions changed before round {each.number}. Make the same change in a new study."
        if not carries(each, settings) and not settings.file.analysis.dropouts:
            yield (
                f"In round {each.number}, experts who did not reply kept no earlier answer. "
                'For that rule, a new study needs "dropouts: omit" under "analysis".'
            )


def _content(found: SingleAnswers, suffix: str, *, wide: bool) -> tuple[bytes, list[str]]:
    if not found.answers:
        raise ElicitError("There is no answer to export yet. Collect some first.", code=Code.MISSING)
    header, rows = (
        wide_table(found.answers, found.questions, simulated=found.simulated)
        if wide
        else long_table(found.answers, simulated=found.simulated)
    )
    carried = wide and any(each.state is AnswerState.CARRIED for each in found.answers)
    notes = [PERSONAL, SCALE, *([ONLY_AS_GIVEN] if carried else []), *found.notes]
    if suffix == ".csv":
        return csv_bytes(header, rows), notes
    if len(header) > MAX_COLUMNS or len(rows := list(rows)) >= _SHEET_ROWS:
        raise ElicitError("The answers do not fit on one sheet. Export them as CSV.", code=Code.TOO_LARGE)
    sheets: dict[str, Content] = {
        "Answers": (header, rows),
        "About": (["Notes"], [[note[:30_000]] for note in notes]),
    }
    return workbook_bytes(tidy_workbook(sheets)), notes


def export_answers(
    caller: Caller, study: str, path: Path, number: int | None = None, *, wide: bool = False
) -> tuple[SingleAnswers, list[str]]:
    """Write the file, and return what it holds and what its reader should know."""
    started = now()
    found = single_answers(caller, study, number)
    if path.suffix.lower() not in SUFFIXES:
        raise ElicitError(
            f"{path}: The end of the file's name sets the format. End it in .csv or .xlsx.",
            code=Code.UNSUPPORTED,
        )
    content, notes = _content(found, path.suffix.lower(), wide=wide)
    note_copies(caller, study, "answers", [(None, str(path.resolve()))])
    write_over_copy(caller, study, path, content, started)
    return found, notes


def answers_bytes(caller: Caller, study: str, suffix: str, *, wide: bool = False) -> bytes:
    content, _ = _content(single_answers(caller, study), suffix, wide=wide)
    note_copies(caller, study, "answers", [(None, "a download")])
    return content
