"""What each expert is shown in a round, and the workbook made from it."""

import hashlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from elicit.errors import Code, ElicitError, Remedy
from elicit.files.workbook.marks import Ticket
from elicit.files.workbook.writing import write_workbook
from elicit.store.ledger import Ledger
from elicit.store.tables import Expert, FollowUp, Round, Submission
from elicit.study.answers import Response
from elicit.study.assignment import Assignment, Feedback, Request
from elicit.study.briefing import Briefing
from elicit.study.coherence import bounds_of
from elicit.study.translation.translating import translated
from elicit.workflow.core.access import Caller, reading
from elicit.workflow.core.branches import branches_in
from elicit.workflow.core.consent import with_consent
from elicit.workflow.core.entries import entries_of
from elicit.workflow.core.given_tiers import tiers_in, within
from elicit.workflow.core.history import counting
from elicit.workflow.core.kept_settings import with_settings
from elicit.workflow.core.languages import language_of
from elicit.workflow.core.loading import model_of
from elicit.workflow.core.lookup import expert_named, last_round, open_round_of
from elicit.workflow.core.showings import records_in
from elicit.workflow.review.feedback import own_levels, panel_feedback, with_own_answers
from elicit.workflow.review.follow_up import request_in
from elicit.workflow.rounds.workbook_versions import with_language, workbook_version
from elicit.workflow.studies.briefing import briefing_for
from elicit.workflow.studies.studies import pictures_of, preview


@dataclass(frozen=True)
class Workbook:
    """A workbook that is ready to be written, with no further need of the database."""

    assignment: Assignment
    ticket: str
    follow_up: bool

    @property
    def file_name(self) -> str:
        purpose = "follow-up" if self.follow_up else "questionnaire"
        simulated = "simulated-" if self.assignment.simulated else ""
        return f"{simulated}{purpose}-round-{self.assignment.round}-{self.assignment.pseudonym}.xlsx"

    def content(self) -> bytes:
        return write_workbook(self.assignment, self.ticket, follow_up=self.follow_up)


def open_requests(ledger: Ledger, round_: Round, pseudonym: str) -> list[FollowUp]:
    return ledger.all(FollowUp, round=round_.number, pseudonym=pseudonym, outcome=None)


def requested(ledger: Ledger, round_: Round, pseudonym: str) -> frozenset[str]:
    """The questions that open follow-ups let an expert change, even once the round is closed."""
    about = {each.question for each in open_requests(ledger, round_, pseudonym)}
    if None in about:
        about |= {question for _, question in counting(ledger, round_, pseudonym=pseudonym)}
    return frozenset(filter(None, about))


def assignment_of(
    ledger: Ledger, round_: Round, expert: Expert, feedback: dict[str, Feedback] | None = None
) -> Assignment:
    language, pseudonym = language_of(ledger, expert.language), expert.pseudonym
    questionnaire = with_consent(ledger, translated(ledger.questionnaire(round_).text, language), language)
    questionnaire = with_settings(
        ledger, round_, questionnaire, translated(ledger.text(ledger.study.questionnaire), language)
    )
    entries = entries_of(ledger, round_, pseudonym)
    feedback = with_own_answers(
        ledger, round_, pseudonym, panel_feedback(ledger, round_) if feedback is None else feedback
    )
    given = tiers_in(ledger, round_, pseudonym=pseudonym).get(pseudonym, [])
    tiers = questionnaire.asking(within(round_.asked, given))
    forks = branches_in(questionnaire, model_of(ledger))
    return Assignment(
        questionnaire=questionnaire,
        tiers=tiers,
        pseudonym=pseudonym,
        round=round_.number,
        open=round_.closed is None,
        opened=round_.opened,
        consented=expert.consented is not None,
        submitted=ledger.one(Submission, pseudonym=pseudonym, round=round_.number) is not None,
        simulated=ledger.study.simulated,
        background=dict(expert.background),
        entries=entries,
        feedback=feedback,
        forks=forks,
        records=records_in(round_),
        carried=_carried(ledger, round_, pseudonym, bounds_of(questionnaire, forks), feedback),
        requests=tuple(
            Request(each.number, each.question, request_in(language, ledger, round_, each), each.reply)
            for each in open_requests(ledger, round_, pseudonym)
        ),
        reopened=questionnaire.asking(requested(ledger, round_, pseudonym)),
        pictures=pictures_of(ledger),
        briefing=briefing_for(
            ledger,
            round_,
            tiers,
            given,
            newcomer=not any(each.own for each in feedback.values()),
            language=language,
        ),
        language=language,
    )


def _carried(
    ledger: Ledger, round_: Round, pseudonym: str, names: Collection[str], feedback: dict[str, Feedback]
) -> dict[str, Response]:
    """The expert's answers to these questions from earlier rounds, which count until they give others."""
    if round_.number == 1 or not names:
        return {}
    found = {name: each.own for name, each in feedback.items() if each.carried and each.own}
    for (_, name), each in counting(ledger, round_, pseudonym=pseudonym).items():
        if name not in round_.asked:
            found[name] = each.answer.response
    return {name: response for name, response in found.items() if name in names}


def prepare(ledger: Ledger, experts: Sequence[Expert], *, follow_up: bool = False) -> list[Workbook]:
    """Each expert's workbook, prefilled with what they have answered so far."""
    round_ = last_round(ledger) if follow_up else open_round_of(ledger)
    feedback, workbooks = panel_feedback(ledger, round_), []
    levels = {} if follow_up else own_levels(ledger, round_, [expert.pseudonym for expert in experts])
    for expert in experts:
        assignment = replace(
            assignment_of(ledger, round_, expert, feedback), own_level=levels.get(expert.pseudonym)
        )
        if follow_up:
            if not assignment.requests:
                continue
            # The round's deadline and its time are not those of a follow-up, and no PDF goes with it.
            links = tuple(each for each in assignment.briefing.papers if each.link)
            briefing = Briefing(assignment.briefing.organiser, assignment.briefing.contact, papers=links)
            assignment = replace(assignment, tiers=assignment.reopened, briefing=briefing)
        prefilled = [
            (each.id, assignment.entry(each).response, assignment.entry(each).comment)
            for each in assignment.questions
        ]
        edition = hashlib.sha256(repr(prefilled).encode()).hexdigest()[:12]
        version = with_language(ledger, workbook_version(round_), assignment.language)
        ticket = Ticket(ledger.study.id, round_.number, expert.pseudonym, version, edition)
        workbooks.append(Workbook(assignment, ticket.signed(ledger.study.signing_key), follow_up))
    return workbooks


def workbooks(
    caller: Caller, study: str, pseudonyms: Sequence[str] = (), *, follow_up: bool = False
) -> list[Workbook]:
    with reading(caller, study) as ledger:
        experts = [expert_named(ledger, name) for name in pseudonyms] or ledger.all(Expert)
        if not experts:
            raise ElicitError(
                "Nobody has been invited yet.",
                code=Code.WRONG_STATE,
                remedy=Remedy(
                    f'Invite the panel first: "elicit invite {study} --count 10".',
                    'Invite the experts under "Panel" first.',
                ),
            )
        if not (prepared := prepare(ledger, experts, follow_up=follow_up)):
            raise ElicitError("No follow-up is waiting for a reply. Open one first.", code=Code.WRONG_STATE)
        if not (prepared := [each for each in prepared if follow_up or each.assignment.tiers]):
            raise ElicitError(
                "This round has no question in these experts' tiers, so they need no workbook. Check their tiers.",
                code=Code.WRONG_STATE,
            )
        return prepared


def preview_workbook(caller: Caller, study: str, language: str | None = None) -> bytes:
    return write_workbook(preview(caller, study, language), Ticket("preview", 1, "", "", "").signed(""))
