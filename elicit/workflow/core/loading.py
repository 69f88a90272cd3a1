"""Loading a round from the database, as the plain objects that `elicit.analysis` works on."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

from elicit.analysis.answers.matrix import AnswerMatrix, make_matrix
from elicit.analysis.round_data import RoundData
from elicit.analysis.settings import METHODS_VERSION
from elicit.risk import Model, parse_model
from elicit.store.ledger import Ledger
from elicit.store.tables import Problem, Round
from elicit.study.comparison import SETTINGS
from elicit.study.kinds import kind_of
from elicit.study.loading import parse_questionnaire
from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.core.decisions_in_force import agreed_at, settings_at
from elicit.workflow.core.history import counting, exclusions_at, last_asked
from elicit.workflow.core.showings import answers_after_showing


def _shape(question: Question) -> tuple[object, ...]:
    """What two versions of a question must share, if one's settings are to be used for the other's answers."""
    return (
        question.kind,
        question.unit,
        [part.id for part in question.parts],
        question.point_numbers,
    )


def with_settings(asked: Questionnaire, current: Questionnaire) -> Questionnaire:
    """A round's wording, with what experts never saw taken from the study's current questionnaire.

    So a threshold, an adjustment or a question's node can be corrected after the answers are in.
    """
    if asked is current:
        return asked
    same = {
        name: now
        for name, then in asked.questions.items()
        if (now := current.questions.get(name)) and _shape(now) == _shape(then)
    }
    taken = {feed.node for each in same.values() for feed in each.feeds}

    def settled(question: Question) -> Question:
        if (now := same.get(question.id)) is None:
            return replace(question, feeds=tuple(feed for feed in question.feeds if feed.node not in taken))
        return replace(
            question,
            feeds=now.feeds,
            compare_with=now.compare_with,
            true_value=now.true_value,
            at_most=now.at_most,
            **kind_of(now).settings(now),
        )

    file = asked.file.model_copy(update={key: getattr(current.file, key) for key in SETTINGS})
    return replace(asked.changed(settled), file=file)


def load_matrix(
    ledger: Ledger,
    round_: Round,
    until: int | None = None,
    version: str | None = None,
    *,
    with_excluded: bool = False,
) -> tuple[Questionnaire, AnswerMatrix]:
    """The round's answers without the excluded ones, as they are now or as they were at the tick `until`."""
    settings = parse_questionnaire(ledger.text(version or ledger.study.questionnaire))
    questionnaire = with_settings(ledger.questionnaire(round_, until), settings)
    asked = last_asked(ledger.all(Round), round_.number)
    barred: dict[tuple[str, str | None], list[int]] = {}
    for each in [] if with_excluded else exclusions_at(ledger, until):
        barred.setdefault((each.pseudonym, each.question), []).append(each.round or 0)
    kept, excluded, carried = [], Counter[str](), {}
    for (expert, question), found in counting(ledger, round_, until, settings).items():
        # An excluded answer stays out for as long as it is carried.
        if (expert, None) in barred or any(
            found.asked_in <= number <= asked[question] for number in barred.get((expert, question), ())
        ):
            excluded[question] += bool(found.answer.response.values)
            continue
        kept.append((expert, question, found.answer.response))
        if found.carried and found.answer.response.values:
            carried[expert, question] = found.asked_in
    unreadable = {
        (each.pseudonym, each.question)
        for each in ledger.all(Problem, settled=None)
        if asked.get(each.question, round_.number + 1) <= each.round <= round_.number
    }
    matrix = make_matrix(questionnaire.questions, kept)
    return questionnaire, replace(
        matrix,
        unreadable=Counter(question for _, question in unreadable),
        excluded=+excluded,
        asked_in=asked,
        carried=carried,
    )


@lru_cache(maxsize=16)
def stored_model(text: str) -> Model:
    return parse_model(text, "model")  # not "model.yaml": it may have come as Open-PSA


def model_of(ledger: Ledger, key: str | None = None) -> Model | None:
    key = key or ledger.study.model
    return stored_model(ledger.text(key)) if key else None


@dataclass(frozen=True)
class Moment:
    """A study as it once was: its tick, the versions of its questionnaire and model, and that of the methods."""

    tick: int
    questionnaire: str
    model: str | None
    methods: int


def load_round_data(ledger: Ledger, round_: Round, moment: Moment | None = None) -> RoundData:
    study = ledger.study
    moment = moment or Moment(study.tick, study.questionnaire, study.model, METHODS_VERSION)
    questionnaire, matrix = load_matrix(ledger, round_, moment.tick, moment.questionnaire)
    return RoundData(
        study=study.name,
        round=round_.number,
        provisional=round_.closed is None,
        simulated=study.simulated,
        questionnaire=questionnaire,
        model=model_of(ledger, moment.model) if moment.model else None,
        model_version=moment.model,
        matrix=matrix,
        settings=replace(
            settings_at(ledger, questionnaire, moment.tick),
            methods_version=moment.methods,
            agreed=agreed_at(ledger, round_.number, moment.tick),
        ),
        settings_version=moment.questionnaire,
        after_showing=answers_after_showing(ledger, round_.number, moment.tick),
        # A study keeps this version for life, also in an archive, and only release 0.1.0 gave the first.
        from_first_release=study.consent_version == 1,
    )


def load_earlier(ledger: Ledger, number: int, moment: Moment | None = None) -> list[RoundData]:
    """The rounds before this one, under the same model and the same decisions."""
    return [load_round_data(ledger, each, moment) for each in ledger.all(Round)[: number - 1]]
