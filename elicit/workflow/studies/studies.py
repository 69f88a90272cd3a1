"""Adding a study to the database, and changing its files."""

import re
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from elicit.authoring.reading.study_files import Source
from elicit.errors import Code, ElicitError, quote
from elicit.risk import Model
from elicit.store.ledger import Ledger, find_all, find_one
from elicit.store.tables import EditedLetter, Event, Picture, Round, Study
from elicit.study.assignment import Assignment
from elicit.study.default_consent import CONSENT_VERSION
from elicit.study.questionnaire import Questionnaire
from elicit.study.translation.translating import translated
from elicit.workflow.core.access import STAFF, Caller, changing, reading, transaction
from elicit.workflow.core.branches import branches_in
from elicit.workflow.core.consent import with_consent
from elicit.workflow.core.languages import language_of
from elicit.workflow.core.loading import model_of
from elicit.workflow.studies.briefing import CORRECTED, REPLACED, briefing_for
from elicit.workflow.studies.consequences import follow_update
from elicit.workflow.studies.corrections import record_correction
from elicit.workflow.studies.kept_models import keep_model, kept_zip, key_of_files, still_left_out
from elicit.workflow.studies.kept_papers import keep_papers, paper_contents
from elicit.workflow.studies.stale_files import earlier_version
from elicit.workflow.studies.updates import (
    Review,
    check_version,
    plan_update,
    refuse_obstacles,
    refuse_unseen_loss,
)

_CONTROL_OR_SLASH = re.compile(r"[\x00-\x1f/\\]")


@dataclass(frozen=True)
class StudyInfo:
    name: str
    title: str
    questions: int
    has_model: bool
    rounds: int
    open: bool
    simulated: bool
    finished: datetime | None

    @property
    def state(self) -> str:
        going = (
            f"round {self.rounds} is {'open' if self.open else 'closed'}" if self.rounds else "no round yet"
        )
        return f"{'finished' if self.finished else going}{', simulated' if self.simulated else ''}"


@dataclass(frozen=True)
class Act:
    """A line of the audit trail."""

    time: datetime
    actor: str
    action: str
    expert: str | None


def check_name(name: str, what: str) -> str:
    name = name.strip()
    if (
        not 0 < len(name) <= 80
        or not name.isprintable()
        or _CONTROL_OR_SLASH.search(name)
        or name.startswith("-")
    ):
        raise ElicitError(
            f"{quote(name)} cannot name a {what}. Use 1 to 80 characters, with no slash, and do not start "
            "with a hyphen.",
            code=Code.SYNTAX,
        )
    return name


def add_study(
    caller: Caller,
    source: Source,
    name: str | None = None,
    *,
    simulated: bool = False,
    letters: Iterable[EditedLetter] = (),
) -> StudyInfo:
    name = check_name(name or source.name, "study")
    with transaction(caller, writes=True) as session:
        if find_one(session, Study, name=name):
            raise ElicitError(
                f"There is a study {quote(name)} already. Give this one another name, or update that one.",
                code=Code.DUPLICATE,
            )
        key = secrets.token_hex(32)
        session.add(
            Study(
                id=secrets.token_hex(8),
                name=name,
                signing_key=key,
                questionnaire="",
                simulated=simulated,
                consent_version=CONSENT_VERSION,
            )
        )
        ledger = Ledger(session, name, caller.name, writes=True)
        _keep(ledger, source)
        for letter in letters:
            ledger.add(letter)
        ledger.record("added the study")
        return describe(ledger)


def update_study(
    caller: Caller, study: str, source: Source, *, correction: bool = False, based_on: str | None = None
) -> StudyInfo:
    """Replace the study's files. A round that has been opened keeps its own wording, unless this is a `correction`.

    With `based_on`, it is refused if the study has changed since that version. See `updates.check_version`.
    Without it, files that would take back a change which their author has not seen are refused.
    """
    return update_and_review(caller, study, source, correction=correction, based_on=based_on)[0]


def update_and_review(
    caller: Caller, study: str, source: Source, *, correction: bool = False, based_on: str | None = None
) -> tuple[StudyInfo, Review]:
    """The same, with the review of what was done."""
    with changing(caller, study) as ledger:
        if based_on is not None:
            check_version(ledger, based_on)
        plan = plan_update(ledger, source, correction)
        refuse_obstacles(review := plan.review)
        if based_on is None:
            refuse_unseen_loss(ledger, review)
        for decision in follow_update(ledger, ledger.all(Round), plan.wordings, plan.source, ledger.tick):
            ledger.add(decision)
        _keep(ledger, plan.source)
        if correction and review.rounds and review.changes:
            record_correction(ledger, plan.wordings)
        ledger.record(CORRECTED if correction and review.has_texts else REPLACED)
        return describe(ledger), review


def _keep(ledger: Ledger, source: Source) -> None:
    ledger.study.questionnaire = ledger.keep_text(source.questionnaire.text)
    left_out = source.left_out
    if source.model and (earlier := earlier_version(ledger, source.made_from)):
        left_out = (*still_left_out(ledger, earlier[1], source.model), *left_out)
    ledger.study.model = (
        keep_model(ledger, source.model, source.open_psa_files, left_out) if source.model else None
    )
    for name, content in source.pictures.items():
        ledger.delete(Picture, name=name)
        ledger.add(Picture(name=name, content=content))
    keep_papers(ledger, source.papers)


def describe(ledger: Ledger) -> StudyInfo:
    study, questionnaire, rounds = ledger.study, ledger.questionnaire(), ledger.all(Round)
    return StudyInfo(
        name=study.name,
        title=questionnaire.file.title,
        questions=len(questionnaire.questions),
        has_model=study.model is not None,
        rounds=len(rounds),
        open=bool(rounds) and rounds[-1].closed is None,
        simulated=study.simulated,
        finished=study.finished,
    )


def study_info(caller: Caller, study: str) -> StudyInfo:
    with reading(caller, study) as ledger:
        return describe(ledger)


def list_studies(caller: Caller) -> list[StudyInfo]:
    with transaction(caller, *STAFF) as session:
        names = sorted(study.name for study in find_all(session, Study))
        return [describe(Ledger(session, name, caller.name, writes=False)) for name in names]


def files_of(caller: Caller, study: str) -> tuple[Questionnaire, Model | None]:
    with reading(caller, study, *STAFF) as ledger:
        return ledger.questionnaire(), model_of(ledger)


def study_files(caller: Caller, study: str) -> dict[str, bytes]:
    """The study's current files, each standing alone, to change and upload again."""
    with reading(caller, study) as ledger:
        texts = {"questionnaire.yaml": ledger.study.questionnaire, "model.yaml": ledger.study.model}
        files = {name: ledger.text(key).encode() for name, key in texts.items() if key}
        if key_of_files(ledger, ledger.study.model):
            del files["model.yaml"]
            files["model.zip"] = kept_zip(ledger, ledger.study.model)
        return files | pictures_of(ledger) | paper_contents(ledger)


def pictures_of(ledger: Ledger) -> dict[str, bytes]:
    return {picture.name: picture.content for picture in ledger.all(Picture)}


def preview(caller: Caller, study: str, language: str | None = None) -> Assignment:
    """The study as an expert would see it in a first round. It belongs to nobody."""
    with reading(caller, study) as ledger:
        shown_in = language_of(ledger, language)
        questionnaire = translated(ledger.text(ledger.study.questionnaire), shown_in)
        questionnaire = with_consent(ledger, questionnaire, shown_in)
        briefing = briefing_for(
            ledger, ledger.one(Round, closed=None), questionnaire.tiers, language=shown_in
        )
        return Assignment(
            questionnaire,
            questionnaire.tiers,
            "PREVIEW",
            1,
            pictures=pictures_of(ledger),
            forks=branches_in(questionnaire, model_of(ledger)),
            briefing=briefing,
            language=shown_in,
        )


def audit_trail(caller: Caller, study: str | None = None) -> list[Act]:
    """Who did what in a study or, with none named, with the accounts and the database."""
    with transaction(caller) as session:
        owner = Ledger(session, study, caller.name, writes=False).study.id if study else None
        events = find_all(session, Event, study_id=owner)
        return [Act(event.time, event.actor, event.action, event.pseudonym) for event in events]
