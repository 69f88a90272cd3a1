"""A workshop's screen. Everyone in the room sees it, so these use cases return nothing that identifies a person."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from elicit.analysis.answers.agreed import agreed_centre, agreed_distribution, fit_in_use
from elicit.analysis.answers.matrix import AnswerMatrix
from elicit.analysis.answers.pooling import make_pooling
from elicit.analysis.answers.results import QuestionResult, question_result
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE, FEWEST_FOR_QUARTILES
from elicit.distributions import Distribution
from elicit.errors import Code, ElicitError
from elicit.stats.pooling_methods import METHODS
from elicit.store.ledger import Ledger
from elicit.store.tables import Expert, Round
from elicit.study.answers import State
from elicit.study.loading import for_experts
from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire
from elicit.study.workshops.agreed import figures_in_words
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.decisions_in_force import agreed_at, settings_at
from elicit.workflow.core.history import exclusions_at, history, standing
from elicit.workflow.core.loading import load_matrix
from elicit.workflow.core.lookup import last_round, question_named

FEWEST_SHOWN = FEWEST_FOR_QUARTILES
NOT_IN_THE_CONSENT = (
    "The study's consent text does not say that answers are shown on a screen, so none are. To allow it, "
    'tick the box about a workshop\'s screen below the consent text, under "Editor". Each expert is then '
    "asked to agree."
)
UNCHANGED = (
    "These are the answers as they were shown before. Only one or two experts' answers have changed since, and a new "
    "picture could show whose they are. The study's results use the new answers."
)

_Answers = dict[str, tuple[float, ...]]


@dataclass(frozen=True)
class Screen:
    """`answered` includes those who cannot say. `version` changes with anything else that the screen shows."""

    questionnaire: Questionnaire
    round: int
    simulated: bool
    question: Question | None
    answered: int
    revealed: bool
    version: int


@dataclass(frozen=True)
class ShownConsensus:
    words: str
    centre: tuple[float, ...]
    distribution: Distribution | None
    fitted: str


@dataclass(frozen=True)
class Shown:
    """The result's answers have empty names, and are in the order of their values."""

    result: QuestionResult | None
    consensus: ShownConsensus | None
    unweighted: bool = False  # the study weighs its experts, and the screen does not


@dataclass(frozen=True)
class ScreenConsents:
    in_the_text: bool
    agreed: int
    refused: int
    no_reply: int

    @property
    def invited(self) -> int:
        return self.agreed + self.refused + self.no_reply


def screen_of(caller: Caller, study: str) -> Screen:
    """Quick enough to be asked for every few seconds."""
    with reading(caller, study) as ledger:
        round_ = last_round(ledger)
        questionnaire = for_experts(ledger.questionnaire(round_).text)
        question = questionnaire.questions.get(round_.on_screen or "")
        replies = standing(history(ledger, round_, question=question.id)).values() if question else ()
        return Screen(
            questionnaire,
            round_.number,
            ledger.study.simulated,
            question,
            sum(each.response.state is not State.UNANSWERED for each in replies),
            round_.revealed,
            ledger.last_event(),
        )


def screen_consents(caller: Caller, study: str) -> ScreenConsents:
    with reading(caller, study) as ledger:
        replies = Counter(each.workshop_consent for each in ledger.all(Expert))
        return ScreenConsents(
            ledger.questionnaire().file.workshop, replies[True], replies[False], replies[None]
        )


def put_on_screen(caller: Caller, study: str, question: str | None) -> None:
    """Go to a question, with its answers hidden. None clears the screen."""
    with changing(caller, study) as ledger:
        round_ = last_round(ledger)
        round_.on_screen = question and question_named(ledger.questionnaire(round_), question).id
        round_.revealed = False
        ledger.record(f"put {question} on the screen" if question else "cleared the screen")


def hide_answers(caller: Caller, study: str) -> None:
    with changing(caller, study) as ledger:
        last_round(ledger).revealed = False
        ledger.record("hid the answers on the screen")


def show_answers(caller: Caller, study: str, question: str) -> str:
    """Show the answers to the question on the screen, as they are at this moment. Returns any note on that.

    The picture does not follow later answers, since the room could see who had just used their phone.
    """
    with changing(caller, study) as ledger:
        round_ = last_round(ledger)
        if round_.on_screen != question:
            raise ElicitError(
                "The screen is at another question now, so nothing was shown. Try again.", code=Code.CONFLICT
            )
        _check_allowed(ledger, round_, question)
        answers = _answers(ledger, round_, question, ledger.tick)[1]
        ticks = round_.showings.get(question, [])
        before = _answers(ledger, round_, question, ticks[-1])[1] if ticks else {}
        changed = sum(answers.get(name) != before.get(name) for name in {*answers, *before})
        again = len(before) >= FEWEST_SHOWN and changed < FEWEST_FOR_A_FIGURE
        if not again:
            if len(answers) < FEWEST_SHOWN:
                raise ElicitError(
                    f"Answers are shown only once there are at least {FEWEST_SHOWN}. Wait for more. Only "
                    "the answers of experts who have agreed to the screen, on their own page, are counted.",
                    code=Code.TOO_FEW,
                )
            round_.showings = {**round_.showings, question: [*ticks, ledger.tick]}
        round_.revealed = True
        ledger.record(f"showed the answers to {question} on the screen")
        return UNCHANGED if again and changed else ""


def _check_allowed(ledger: Ledger, round_: Round, question: str) -> None:
    if not ledger.questionnaire().file.workshop:
        raise ElicitError(NOT_IN_THE_CONSENT, code=Code.NO_CONSENT)
    versions = (ledger.questionnaire(round_).questions, ledger.questionnaire().questions)
    if round_.closed is None and any(
        question in each and each[question].true_value is not None for each in versions
    ):
        raise ElicitError(
            "The answers to this question are shown only when they can no longer be changed. Close the round first.",
            code=Code.WRONG_STATE,
        )


def _answers(ledger: Ledger, round_: Round, name: str, tick: int) -> tuple[Question, _Answers]:
    """The answers as of a tick, of those who had agreed by then and still do, and have not been excluded since."""
    matrix = load_matrix(ledger, round_, tick)[1]
    question = matrix.questions[name]
    allowed = {
        each.pseudonym for each in ledger.all(Expert, workshop_consent=True) if each.workshop_tick <= tick
    }
    allowed -= {
        each.pseudonym for each in exclusions_at(ledger) if each.tick > tick and each.question in (None, name)
    }
    return question, {
        expert: tuple(values.tolist())
        for expert, values in zip(matrix.experts, matrix.whole(question), strict=True)
        if expert in allowed and not np.isnan(values[0])
    }


def shown_on_screen(caller: Caller, study: str, question: str) -> Shown:
    """What the room may see of a question now. The limits are checked anew, since experts can withdraw."""
    with reading(caller, study) as ledger:
        round_ = last_round(ledger)
        if round_.on_screen != question:
            return Shown(None, None)
        consensus = _consensus(ledger, round_, question)
        if not (round_.revealed and ledger.questionnaire().file.workshop) or ledger.study.finished:
            return Shown(None, consensus)
        asked, answers = _answers(ledger, round_, question, round_.showings[question][-1])
        settings = settings_at(ledger, ledger.questionnaire())
    if len(answers) < FEWEST_SHOWN:
        return Shown(None, consensus)
    # The pool is of the shown answers alone, and unweighted. Otherwise it would reveal the others, or the weights.
    weighted = METHODS[settings.pooling].is_weighted
    hides_weights, asked = weighted or bool(asked.weight_by), replace(asked, true_value=None, weight_by=None)
    rows = sorted(answers.values(), key=lambda values: (values[asked.central[0]], values))
    matrix = AnswerMatrix({question: asked}, ("",) * len(rows), np.array(rows), Counter(), Counter())
    pooling = make_pooling(
        matrix, ("linear" if METHODS[settings.pooling].mixes else "mean") if weighted else settings.pooling
    )
    return Shown(question_result(pooling, pooling.pooled(), asked, settings), consensus, hides_weights)


def _consensus(ledger: Ledger, round_: Round, name: str) -> ShownConsensus | None:
    agreed = agreed_at(ledger, round_.number).get(name)
    if agreed is None or agreed.outdated:
        return None
    question = load_matrix(ledger, round_)[1].questions[name]
    settings = settings_at(ledger, ledger.questionnaire())
    fit = fit_in_use(question, agreed, settings)
    fitted = (
        figures_in_words(question, [each.fitted for each in fit.misfits], agreed.levels, 3) if fit else ""
    )
    centre = agreed.values if question.is_rating else agreed_centre(question, agreed)
    words = figures_in_words(question, agreed.values, agreed.levels)
    return ShownConsensus(words, centre, agreed_distribution(question, agreed, settings), fitted)
