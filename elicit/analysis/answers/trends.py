"""How the panel moves from round to round, and whether the stopping rule is met."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime

import numpy as np

from elicit.analysis.answers.agreement import alpha_input, comparable
from elicit.analysis.answers.matrix import AnswerMatrix
from elicit.errors import counted
from elicit.stats import krippendorff_alpha
from elicit.stats.agreement import unseen_disagreement
from elicit.study.questionnaire import Questionnaire
from elicit.study.schema import Stopping

_SHARE_THAT_SETTLES = 0.5


@dataclass(frozen=True)
class Move:
    question: str
    label: str
    before: float
    after: float


@dataclass(frozen=True)
class RoundLevel:
    """A safety level as one round left it, and the placeholders that it rested on.

    `low` and `high` are the ends of its `panel` interval.
    """

    round: int
    name: str
    value: float
    low: float | None = None
    high: float | None = None
    placeholders: int = 0
    agreed: int = 0  # the questions whose value was a workshop's consensus, which the interval holds fixed
    overall: tuple[float, float] | None = None


@dataclass(frozen=True)
class RoundTrend:
    """`movement` is the average change of the means of those who answered a question both times.

    `level_change` is the relative change of the safety level since the round before. `disagreement` is what a
    high alpha would hide, as a clause. `share_asked` is the share of the level's variance that is held by the
    questions which were answered again.
    """

    number: int
    opened: datetime
    closed: datetime | None
    asked: int
    experts: int
    dropped_out: int
    alphas: dict[str, float | None]  # by the tier's title
    movement: float | None
    moves: tuple[Move, ...]
    stop: bool = False
    verdict: str = ""
    carried: int = 0
    level: RoundLevel | None = None
    level_change: float | None = None
    not_asked: int = 0  # experts in whose tiers the round has no question
    deadline: date | None = None
    disagreement: str = ""
    share_asked: float | None = None


@dataclass(frozen=True)
class RoundAnswers:
    """`replied` holds the experts who answered or declined any of the questions `asked` in this round.

    `own_disagreement` is None if the experts have no own results. `shares` are of the level's variance, by question.
    """

    number: int
    opened: datetime
    closed: datetime | None
    questionnaire: Questionnaire
    matrix: AnswerMatrix
    asked: frozenset[str]
    replied: frozenset[str]
    level: RoundLevel | None = None
    not_asked: frozenset[str] = frozenset()  # experts in whose tiers the round has no question
    deadline: date | None = None
    own_disagreement: str | None = None
    shares: Mapping[str, float] = field(default_factory=dict)


def round_trends(rounds: Iterable[RoundAnswers], rule: Stopping, fewest: int = 0) -> list[RoundTrend]:
    """The trend of each round. Questions with fewer than `fewest` answers are left out of alpha and of the movement."""
    found: list[RoundTrend] = []
    before: RoundAnswers | None = None
    for each in rounds:
        enough = np.sum(~np.isnan(each.matrix.values), axis=0) >= fewest
        matrix = replace(each.matrix, values=np.where(enough, each.matrix.values, np.nan))
        alphas, asked_alphas, unseen = {}, [], ""
        for tier in each.questionnaire.tiers:
            questions = next(iter(comparable(tier.questions)), [])
            values, metric = alpha_input(matrix, questions, each.questionnaire.file.analysis.metric)
            alphas[tier.title] = krippendorff_alpha(values, metric).alpha
            unseen = unseen or unseen_disagreement(values, metric)
            asked_alphas += [alphas[tier.title]] if any(one.id in each.asked for one in questions) else []
        moves = tuple(_moves(before.matrix, each, fewest)) if before else ()
        trend = RoundTrend(
            number=each.number,
            opened=each.opened,
            closed=each.closed,
            asked=len(each.asked),
            experts=len(each.replied),
            dropped_out=len(before.replied - each.replied - each.not_asked) if before else 0,
            alphas=alphas,
            movement=float(np.mean([abs(move.after - move.before) for move in moves])) if moves else None,
            moves=moves,
            carried=sum(question in each.asked for _, question in each.matrix.carried),
            level=each.level,
            not_asked=len(each.not_asked),
            deadline=each.deadline,
            disagreement=unseen if each.own_disagreement is None else each.own_disagreement,
            share_asked=_share_asked(before, each) if before else None,
            level_change=_change(before.level.value, each.level.value)
            if before and before.level and each.level
            else None,
        )
        panel = (
            len(set(before.matrix.experts) - each.not_asked | each.replied) if before else len(each.replied)
        )
        stop, reason = _verdict(rule, trend, panel, any(alpha is not None for alpha in asked_alphas))
        found.append(
            replace(
                trend, stop=stop, verdict=f"The stopping rule is {'met' if stop else 'not met'}: {reason}."
            )
        )
        before = each
    return found


def _change(before: float, after: float) -> float:
    return (after - before) / abs(before) if before else math.copysign(math.inf, after) if after else 0.0


def _share_asked(before: RoundAnswers, now: RoundAnswers) -> float | None:
    """The share of the variance in the questions that at least half of their experts answered again.

    A question on which the panel has now converged held its share before the round, and a new question holds its
    share only after it. So the larger of the two sums counts.
    """
    matrix, renewed = now.matrix, []
    for name in now.asked & matrix.questions.keys():
        given = ~np.isnan(matrix.of(matrix.questions[name])[:, 0])
        experts = {expert for expert, has in zip(matrix.experts, given, strict=True) if has} - now.not_asked
        if experts and 2 * sum((expert, name) not in matrix.carried for expert in experts) >= len(experts):
            renewed.append(name)
    known = [each.shares for each in (before, now) if any(each.shares.values())]
    return max((math.fsum(shares.get(name, 0) for name in renewed) for shares in known), default=None)


def _moves(before: AnswerMatrix, now: RoundAnswers, fewest: int) -> Iterator[Move]:
    """How each question's mean moved.

    Only experts who answered both times count, so that a drop-out does not look like a change of mind.
    """
    after, rows = now.matrix, {expert: row for row, expert in enumerate(before.experts)}
    both = [(rows[expert], row, expert) for row, expert in enumerate(after.experts) if expert in rows]
    for question in after.questions.values():
        same = question.id in before.questions and before.questions[question.id].meaning == question.meaning
        if not (question.id in now.asked and question.is_probability and same):
            continue
        pairs = np.array(
            [each[:2] for each in both if (each[2], question.id) not in after.carried], dtype=np.intp
        ).reshape(-1, 2)
        for first, second in zip(before.centre(question), after.centre(question), strict=True):
            old, new = before.values[pairs[:, 0], first], after.values[pairs[:, 1], second]
            if (answered := ~np.isnan(old + new)).sum() >= max(fewest, 1):
                means = (float(np.sort(each[answered]).mean()) for each in (old, new))
                yield Move(question.id, question.label, *means)


def _verdict(rule: Stopping, trend: RoundTrend, panel: int, has_new_alpha: bool) -> tuple[bool, str]:
    """Whether the study can stop, and why. `panel` counts all experts who could have replied in this round."""
    if not trend.experts:
        return False, "nobody has replied in this round"
    doubts, settled = [], ""
    if 2 * trend.experts < panel:
        doubts.append(
            f"only {trend.experts} of {panel} experts replied, which cannot show that the panel has settled"
        )
    elif trend.share_asked is not None and trend.share_asked < _SHARE_THAT_SETTLES - 1e-9:
        doubts.append(
            f"the questions that were answered again hold only {trend.share_asked * 100:.1f} % of the variance of "
            f"{trend.level.name if trend.level else 'the safety level'}, so this round settles nothing"
        )
    if trend.level and (change := trend.level_change) is not None:
        by = f"by {abs(change) * 100:.1f} %" if math.isfinite(change) else "from 0"
        if abs(change) > rule.level_change + 1e-12:
            doubts.append(f"{trend.level.name} changed {by}, more than {rule.level_change * 100:g} %")
        else:
            settled = f", and {trend.level.name} changed {by}"
    defined = [alpha for alpha in trend.alphas.values() if alpha is not None]
    low = sum(alpha < rule.alpha for alpha in defined)
    if has_new_alpha and not low and not doubts and not trend.disagreement:
        return True, f"alpha is {rule.alpha:g} or more in every tier that has one{settled}"
    moved = f"the panel's means moved by {(trend.movement or 0) * 100:.1f} out of 100 on average"
    steady = trend.movement is not None and trend.movement <= rule.movement + 1e-12
    remaining = [trend.disagreement] if trend.disagreement else []
    if steady and not doubts:
        within = f"{moved}, within the study's limit of {rule.movement * 100:g}{settled}"
        return True, ", although ".join([within, *remaining])
    if trend.number >= rule.rounds:
        plan = f"the study plans no more than {counted(rule.rounds, 'round')}"
        unsettled = ", and ".join([*doubts[:1], *remaining])
        return True, f"{plan}, although {unsettled}" if unsettled else plan
    doubts += remaining
    if low:
        doubts.append(f"alpha is below {rule.alpha:g} in {low} of {len(defined)} tiers")
    elif not has_new_alpha:
        doubts.append("the questions of this round have no alpha")
    if trend.movement is not None and not steady:
        doubts.append(f"{moved}, more than {rule.movement * 100:g}")
    return False, ", and ".join(doubts)
