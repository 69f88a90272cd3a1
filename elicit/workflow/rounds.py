"""Opening and closing rounds, and how the panel moves from one to the next."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from elicit.errors import ElicitError, counted
from elicit.stats import krippendorff_alpha, pool
from elicit.store.ledger import Ledger
from elicit.store.tables import FollowUp, Problem, Round, now
from elicit.study.answers import State
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.access import Caller, changing, reading
from elicit.workflow.lookup import last_round, open_round_of, question_named
from elicit.workflow.panel import Panel, load_panel


@dataclass(frozen=True)
class RoundInfo:
    number: int
    asked: int
    carried: int
    problems: int = 0
    lapsed: int = 0  # follow-ups of the round before that had no reply


@dataclass(frozen=True)
class Move:
    question: str
    label: str
    before: float
    after: float


@dataclass(frozen=True)
class RoundTrend:
    """`movement` is the average change of the panel's means, over the questions asked again."""

    number: int
    opened: datetime
    closed: datetime | None
    asked: int
    experts: int
    dropped_out: int
    alphas: dict[str, float | None]  # by the tier's title
    movement: float | None
    moves: tuple[Move, ...]
    stop: bool
    verdict: str


def open_round(caller: Caller, study: str, questions: Sequence[str] | None = None) -> RoundInfo:
    """Open the next round, on all questions or on these. A tier's id stands for all of its questions."""
    with changing(caller, study) as ledger:
        rounds, questionnaire = ledger.all(Round), ledger.questionnaire()
        if rounds and rounds[-1].closed is None:
            raise ElicitError(f"Round {len(rounds)} is still open. Close it first.")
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
                f"{len(left)} other questions, such as {left[0].id}, are new or reworded"
                if rounds
                else "This is the first round"
            )
            raise ElicitError(f"{cause}, so there are no answers to carry forward. Ask all the questions.")
        ledger.add(Round(number=len(rounds) + 1, questionnaire=ledger.study.questionnaire, asked=asked))
        ledger.record(f"opened round {len(rounds) + 1}, with {counted(len(asked), 'question')}")
        lapsed = len(ledger.all(FollowUp, round=len(rounds), outcome=None))
        return RoundInfo(
            len(rounds) + 1, len(asked), len(questionnaire.questions) - len(asked), lapsed=lapsed
        )


def _chosen(questionnaire: Questionnaire, names: Sequence[str]) -> list[str]:
    if not names:
        raise ElicitError("A round needs at least one question. Choose some, or ask all.")
    tiers = {tier.id for tier in questionnaire.tiers}
    ids = {question_named(questionnaire, name).id for name in names if name not in tiers}
    return [each.id for each in questionnaire.questions.values() if each.id in ids or each.tier in names]


def _info(ledger: Ledger, of: Round) -> RoundInfo:
    carried = len(ledger.questionnaire(of).questions) - len(of.asked)
    return RoundInfo(
        of.number, len(of.asked), carried, len(ledger.all(Problem, round=of.number, settled=None))
    )


def close_round(caller: Caller, study: str) -> RoundInfo:
    with changing(caller, study) as ledger:
        of = open_round_of(ledger)
        of.closed = now()
        ledger.record(f"closed round {of.number}")
        return _info(ledger, of)


def reopen_round(caller: Caller, study: str) -> RoundInfo:
    """Open the last round again, for answers that came late."""
    with changing(caller, study) as ledger:
        of = last_round(ledger)
        if of.closed is None:
            raise ElicitError(f"Round {of.number} is open already.")
        of.closed = None
        ledger.record(f"reopened round {of.number}")
        return _info(ledger, of)


def trends(caller: Caller, study: str) -> list[RoundTrend]:
    with reading(caller, study) as ledger:
        return trends_of(ledger, ledger.all(Round))


def trends_of(
    ledger: Ledger, rounds: Sequence[Round], until: int | None = None, fewest: int = 0
) -> list[RoundTrend]:
    """Questions with under `fewest` answers are left out of alpha and of the movement."""
    found: list[RoundTrend] = []
    before: Panel | None = None
    earlier: set[str] = set()
    for of in rounds:
        questionnaire, panel = load_panel(ledger, of, until)
        enough = np.sum(~np.isnan(panel.values), axis=0) >= fewest
        panel = replace(panel, values=np.where(enough, panel.values, np.nan))
        metric, asked = questionnaire.file.analysis.metric, set(of.asked)
        answers = ledger.latest(until, round=of.number).values()
        took_part = {
            each.pseudonym
            for each in answers
            if each.question in asked and each.response.state is not State.UNANSWERED
        }
        alphas = {
            tier.title: krippendorff_alpha(
                panel.values[:, [column for column, _ in panel.probabilities(tier.questions)]], metric
            ).alpha
            for tier in questionnaire.tiers
        }
        moves = _moves(before, panel, asked) if before else ()
        movement = float(np.mean([abs(move.after - move.before) for move in moves])) if moves else None
        stop, verdict = _verdict(ledger.questionnaire(), of.number, alphas, movement)
        dropped = len(earlier - took_part)
        found.append(
            RoundTrend(
                of.number,
                of.opened,
                of.closed,
                len(asked),
                len(took_part),
                dropped,
                alphas,
                movement,
                moves,
                stop,
                verdict,
            )
        )
        before, earlier = panel, took_part
    return found


def _moves(before: Panel, after: Panel, asked: set[str]) -> tuple[Move, ...]:
    moves = []
    old, new = (
        pool(np.where(_probability_columns(each), each.values, np.nan), "mean") for each in (before, after)
    )
    for question in after.questions.values():
        same = question.id in before.questions and before.questions[question.id].meaning == question.meaning
        if question.id in asked and question.out_of and same:
            for first, second in zip(before.centre(question), after.centre(question), strict=True):
                if not np.isnan(old[first] + new[second]):
                    moves.append(Move(question.id, question.label, float(old[first]), float(new[second])))
    return tuple(moves)


def _probability_columns(panel: Panel) -> list[bool]:
    return [bool(question.out_of) for question in panel.questions.values() for _ in question.parts]


def _verdict(
    questionnaire: Questionnaire, number: int, alphas: dict[str, float | None], movement: float | None
) -> tuple[bool, str]:
    rule = questionnaire.file.analysis.stopping
    defined = [alpha for alpha in alphas.values() if alpha is not None]
    if defined and min(defined) >= rule.alpha:
        return True, f"The stopping rule is met: alpha is {rule.alpha:g} or more in every tier that has one."
    moved = (
        "" if movement is None else f"the panel's means moved by {movement * 100:.1f} out of 100 on average"
    )
    if movement is not None and movement <= rule.movement + 1e-12:
        return True, f"The stopping rule is met: {moved}, and the study's limit is {rule.movement * 100:g}."
    if number >= rule.rounds:
        return (
            True,
            f"The stopping rule is met: the study plans no more than {counted(rule.rounds, 'round')}.",
        )
    low = sum(alpha < rule.alpha for alpha in defined)
    reasons = [
        f"alpha is below {rule.alpha:g} in {low} of {len(defined)} tiers"
        if defined
        else "there is no alpha yet"
    ]
    reasons += [f"{moved}, more than {rule.movement * 100:g}"] if moved else []
    return False, f"The stopping rule is not met: {', and '.join(reasons)}."
