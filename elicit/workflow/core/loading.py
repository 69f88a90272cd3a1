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
from elicit.study.loading import parse_questionnaire
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.core.decisions_in_force import agreed_at, settings_at
from elicit.workflow.core.history import counting, last_asked
from elicit.workflow.core.kept_settings import with_settings
from elicit.workflow.core.left_out import left_out
from elicit.workflow.core.showings import answers_after_showing, records_in


def load_matrix(
    ledger: Ledger,
    round_: Round,
    until: int | None = None,
    version: str | None = None,
    *,
    with_excluded: bool = False,
    methods: int = METHODS_VERSION,
) -> tuple[Questionnaire, AnswerMatrix]:
    """The round's answers without the excluded ones, as they are now or as they were at the tick `until`."""
    settings = parse_questionnaire(ledger.text(version or ledger.study.questionnaire))
    questionnaire = with_settings(ledger, round_, ledger.questionnaire(round_, until), settings, until)
    asked = last_asked(ledger.all(Round), round_.number)
    answers = counting(ledger, round_, until, settings)
    barred = {} if with_excluded else left_out(ledger, round_, answers, until, settings, methods)
    kept, excluded, carried = [], Counter[str](), {}
    for (expert, question), found in answers.items():
        if (expert, question) in barred:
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
    questionnaire, matrix = load_matrix(
        ledger, round_, moment.tick, moment.questionnaire, methods=moment.methods
    )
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
        shown_records=records_in(*ledger.all(Round)[: round_.number]),
    )


def load_earlier(ledger: Ledger, number: int, moment: Moment | None = None) -> list[RoundData]:
    """The rounds before this one, under the same model and the same decisions."""
    return [load_round_data(ledger, each, moment) for each in ledger.all(Round)[: number - 1]]
