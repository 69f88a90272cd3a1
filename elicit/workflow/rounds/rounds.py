"""Opening and closing rounds, and how the panel moves from one to the next."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date

from elicit.analysis.answers.trends import RoundAnswers, RoundTrend, round_trends
from elicit.analysis.levels.by_round import levels_in
from elicit.analysis.levels.impact import variance_shares
from elicit.analysis.levels.own_results import own_disagreement
from elicit.analysis.levels.resampling import PANELS
from elicit.errors import Code, ElicitError, counted
from elicit.store.ledger import Ledger
from elicit.store.tables import FollowUp, Problem, Round, now
from elicit.study.answers import State
from elicit.study.questionnaire import Questionnaire
from elicit.study.shown_records import ShownRecord
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.decisions_in_force import agreed_at
from elicit.workflow.core.given_tiers import bring_forward, not_asked_in
from elicit.workflow.core.loading import Moment, load_round_data
from elicit.workflow.core.lookup import last_round, open_round_of, question_named
from elicit.workflow.rounds.deadlines import keep_deadline


@dataclass(frozen=True)
class RoundInfo:
    number: int
    asked: int
    carried: int
    problems: int = 0
    lapsed: int = 0  # follow-ups of the round before that had no reply
    outdated: int = 0  # workshop consensuses that no longer count, as their questions are asked again


def open_round(
    caller: Caller,
    study: str,
    questions: Sequence[str] | None = None,
    *,
    deadline: date | None = None,
    records: Sequence[ShownRecord] = (),
) -> RoundInfo:
    """Open the next round, on all questions or on these. A tier's id stands for all of its questions.

    The panel sees each of the `records` at its questions.
    """
    with changing(caller, study) as ledger:
        rounds, questionnaire = ledger.all(Round), ledger.questionnaire()
        if rounds and rounds[-1].closed is None:
            raise ElicitError(f"Round {len(rounds)} is still open. Close it first.", code=Code.WRONG_STATE)
        asked = list(questionnaire.questions) if questions is None else _chosen(questionnaire, questions)
        earlier = (
            {each.meaning for each in ledger.questionnaire(rounds[-1]).questions.values()}
            if rounds
            else set()
        )
        left = [
            each
            for each in questionnaire.questions.values()
            if each.id not in asked and each.meaning not in earlier
        ]
        if left:
            cause = (
                f"You have left out {counted(len(left), 'question')}, such as {left[0].id}, that "
                f"{'are' if left[1:] else 'is'} new or reworded"
                if rounds
                else "This is the first round"
            )
            raise ElicitError(
                f"{cause}, so there are no answers to carry forward. Ask all the questions.",
                code=Code.CONFLICT,
            )
        if unseen := [each.name for each in records if not {*each.questions} & {*asked}]:
            raise ElicitError(
                f"The round asks no question that the record {unseen[0]} is about, so nobody would see it. "
                "Ask such a question, or do not show the record.",
                code=Code.CONFLICT,
            )
        outdated, shown = len(_agreed(ledger) & {*asked}), list(map(asdict, records))
        ledger.add(
            Round(
                number=len(rounds) + 1, questionnaire=ledger.study.questionnaire, asked=asked, records=shown
            )
        )
        ledger.record(f"opened round {len(rounds) + 1}, with {counted(len(asked), 'question')}")
        keep_deadline(ledger, last_round(ledger), deadline)
        lapsed = len(ledger.all(FollowUp, round=len(rounds), outcome=None))
        return RoundInfo(
            len(rounds) + 1,
            len(asked),
            len(questionnaire.questions) - len(asked),
            lapsed=lapsed,
            outdated=outdated,
        )


def agreed_questions(caller: Caller, study: str) -> set[str]:
    """The questions that have a workshop's consensus. It stops counting once the question is asked again."""
    with reading(caller, study) as ledger:
        return _agreed(ledger)


def _agreed(ledger: Ledger) -> set[str]:
    return {name for name, each in agreed_at(ledger, len(ledger.all(Round))).items() if not each.outdated}


def _chosen(questionnaire: Questionnaire, names: Sequence[str]) -> list[str]:
    if not names:
        raise ElicitError("A round needs at least one question. Choose some, or ask all.", code=Code.MISSING)
    tiers = {tier.id for tier in questionnaire.tiers}
    ids = {question_named(questionnaire, name).id for name in names if name not in tiers}
    return [each.id for each in questionnaire.questions.values() if each.id in ids or each.tier in names]


def _info(ledger: Ledger, round_: Round) -> RoundInfo:
    carried = len(ledger.questionnaire(round_).questions) - len(round_.asked)
    return RoundInfo(
        round_.number, len(round_.asked), carried, len(ledger.all(Problem, round=round_.number, settled=None))
    )


def close_round(caller: Caller, study: str) -> RoundInfo:
    with changing(caller, study) as ledger:
        round_ = open_round_of(ledger)
        round_.closed = now()
        ledger.record(f"closed round {round_.number}")
        return _info(ledger, round_)


def reopen_round(caller: Caller, study: str) -> RoundInfo:
    """Open the last round again, for answers that came late."""
    with changing(caller, study) as ledger:
        round_ = last_round(ledger)
        if round_.closed is None:
            raise ElicitError(f"Round {round_.number} is open already.", code=Code.WRONG_STATE)
        round_.closed = None
        bring_forward(ledger, round_)
        ledger.record(f"reopened round {round_.number}")
        return _info(ledger, round_)


def trends(caller: Caller, study: str) -> list[RoundTrend]:
    with reading(caller, study) as ledger:
        return trends_of(ledger, ledger.all(Round), panels=PANELS)


def trends_of(
    ledger: Ledger, rounds: Sequence[Round], moment: Moment | None = None, fewest: int = 0, panels: int = 0
) -> list[RoundTrend]:
    """Questions with under `fewest` answers are left out of alpha and of the movement. Intervals need `panels`."""
    answers = (_answers_in(ledger, each, moment, panels, compared=len(rounds) > 1) for each in rounds)
    return round_trends(answers, ledger.questionnaire().file.analysis.stopping, fewest)


def _answers_in(
    ledger: Ledger, round_: Round, moment: Moment | None, panels: int, *, compared: bool
) -> RoundAnswers:
    data, until = load_round_data(ledger, round_, moment), moment.tick if moment else None
    asked = frozenset(round_.asked)
    replied = frozenset(
        each.pseudonym
        for each in ledger.latest(until, named_at=until, round=round_.number).values()
        if each.question in asked and each.response.state is not State.UNANSWERED
    )
    level = next(iter(levels_in(data, panels=panels)), None)
    shares = variance_shares(data, level.name) if level and compared else []
    return RoundAnswers(
        round_.number,
        round_.opened,
        round_.closed,
        data.questionnaire,
        data.matrix,
        asked,
        replied,
        level,
        not_asked_in(ledger, round_),
        round_.deadline,
        own_disagreement(data),
        {each.question.id: each.share for each in shares},
    )
