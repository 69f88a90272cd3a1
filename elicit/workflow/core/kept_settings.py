"""Which version of the questionnaire gives a round's questions what experts never saw, such as their nodes.

It is the study's current one, for as long as that asks the same. Once a question is reworded or removed, the round
keeps the settings that it had, so its answers stay with what they were about.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from elicit.analysis.answers.registers import factors_of
from elicit.risk import Model
from elicit.store.ledger import Ledger
from elicit.store.tables import Round
from elicit.study.comparison import SETTINGS
from elicit.study.kinds import kind_of
from elicit.study.loading import parse_questionnaire
from elicit.study.question import Feed, Question
from elicit.study.questionnaire import Questionnaire, Tier


class _Kept(NamedTuple):
    question: str
    files: str  # the digest of the last questionnaire that asked it in these words
    feeds: list[list[Any]]  # each a node by its present name, the part that it takes, and whether it exists


def _kept_at(round_: Round, until: int | None = None) -> list[_Kept]:
    """Those that were kept last come first."""
    records = [each for each in round_.kept_settings if until is None or each["tick"] <= until]
    return [_Kept(**each) for each in records[-1]["questions"]] if records else []


def _shape(question: Question) -> tuple[object, ...]:
    """What two versions of a question must share, if one's settings are to be used for the other's answers."""
    return question.kind, question.unit, [part.id for part in question.parts], question.point_numbers


def _counterpart(question: Question, current: Questionnaire) -> Question | None:
    now = current.questions.get(question.id)
    return now if now and _shape(now) == _shape(question) else None


def with_settings(
    ledger: Ledger, round_: Round, asked: Questionnaire, current: Questionnaire, until: int | None = None
) -> Questionnaire:
    """A round's wording, with the settings that hold for it now or at a tick.

    So a threshold, an adjustment or a question's node can be corrected after the answers are in.
    """
    if asked is current:
        return asked
    kept = {
        each.question: replace(
            parse_questionnaire(ledger.text(each.files)).questions[each.question],
            feeds=tuple(Feed(node, part) for node, part, exists in each.feeds if exists),
        )
        for each in _kept_at(round_, until)
    }
    # Release 0.2.0 kept nothing, so a question that was reworded there takes the current settings too.
    live = {
        name: now
        for name, then in asked.questions.items()
        if name not in kept and (now := _counterpart(then, current))
    }
    sources, taken = dict[str, Question](), set[str]()
    for name, source in [*live.items(), *kept.items(), *asked.questions.items()]:
        if name not in sources:
            free = tuple(each for each in source.feeds if each.node not in taken)
            sources[name] = source if free == source.feeds else replace(source, feeds=free)
            taken.update(each.node for each in free)

    weights = {None, *asked.questions}

    def indexed(tier: Tier) -> Tier:
        """It takes the current index if this round asked every question of that index in the same words."""
        now = next((each for each in current.tiers if each.id == tier.id), None)
        same = {each.name for each in tier.questions if each.item and each.id in live}
        return replace(tier, index=now.index) if now and same and same >= {*factors_of(now.index)} else tier

    def settled(question: Question) -> Question:
        source = sources[question.id]
        return replace(
            question,
            feeds=source.feeds,
            compare_with=source.compare_with,
            true_value=source.true_value,
            at_most=source.at_most,
            # A weight that this round did not ask for could come from no expert.
            weight_by=source.weight_by if source.weight_by in weights else question.weight_by,
            **kind_of(source).settings(source),
        )

    file = asked.file.model_copy(update={key: getattr(current.file, key) for key in SETTINGS})
    return replace(asked, file=file, tiers=tuple(map(indexed, asked.changed(settled).tiers)))


def settings_to_keep(
    ledger: Ledger,
    round_: Round,
    shown: Questionnaire,
    after: Questionnaire,
    model: Model | None,
    name_now: Callable[[str], str],
) -> list[dict[str, Any]] | None:
    """What a round must keep when the study gets the questionnaire `after`, or None if that stays as it is.

    `shown` is the round's wording once the update is made.
    """
    before, was, earlier = ledger.questionnaire(), ledger.questionnaire(round_), _kept_at(round_)
    known = {each.question for each in earlier}
    fresh = []
    for name, question in was.questions.items():
        if name not in known:
            source = before if _counterpart(question, before) else was
            feeds = [[each.node, each.part, True] for each in source.questions[name].feeds]
            fresh.append(_Kept(name, source.version, feeds))

    def followed(node: str, part: int | None) -> list[Any]:
        name = name_now(node)
        return [name, part, model is None or name in model.nodes or name in model.parameters]

    kept = [
        each._replace(feeds=[followed(node, part) for node, part, _ in each.feeds])
        for each in (*fresh, *earlier)
        if not (now := after.questions.get(each.question))
        or now.meaning != shown.questions[each.question].meaning
    ]
    return None if kept == earlier else [each._asdict() for each in kept]
