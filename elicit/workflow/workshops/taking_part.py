"""A workshop as an expert meets it: whether their numbers may be shown, and which question is on the screen."""

from dataclasses import dataclass

from elicit.errors import Code, ElicitError
from elicit.files.workbook.marks import Field
from elicit.files.workbook.reading import Returned
from elicit.languages import phrase
from elicit.store.ledger import Ledger
from elicit.store.tables import Expert, Round
from elicit.study.answers import read_yes_or_no
from elicit.study.workshops.consent import SCREEN_SUBJECT
from elicit.workflow.core.access import Caller, Role, changing, reading
from elicit.workflow.core.lookup import consenting_expert, expert_named


@dataclass(frozen=True)
class MyWorkshop:
    """`shows_answers` if the consent text says so. `consent` is the expert's own reply, or None before it."""

    shows_answers: bool
    consent: bool | None
    question: str | None


def my_workshop(caller: Caller) -> MyWorkshop:
    with reading(caller, caller.study, Role.EXPERT) as ledger:
        rounds = ledger.all(Round)
        return MyWorkshop(
            ledger.questionnaire().file.workshop,
            expert_named(ledger, caller.name).workshop_consent,
            rounds[-1].on_screen if rounds else None,
        )


def consent_to_screen(caller: Caller, agrees: bool) -> None:
    """Only the expert can say this, and they can change their mind. Consent to taking part does not include it."""
    with changing(caller, caller.study, Role.EXPERT) as ledger:
        expert = consenting_expert(ledger, caller)
        if agrees and not ledger.questionnaire().file.workshop:
            raise ElicitError(
                phrase("This study shows no answers on a screen. Reload the page."), code=Code.WRONG_STATE
            )
        _record(ledger, expert, agrees)


def read_screen_consent(ledger: Ledger, returned: Returned, expert: Expert) -> None:
    """Read the consent from the expert's own workbook. Its Yes never undoes a No, which may be more recent."""
    replies = {
        read_yes_or_no(each.cell.value, returned.language)
        for each in returned.find(Field.CONSENT, SCREEN_SUBJECT)
        if each.cell.text
    }
    if expert.pseudonym != returned.ticket.pseudonym:
        return
    if False in replies:
        _record(ledger, expert, False)
    elif True in replies and expert.workshop_consent is None:
        _record(ledger, expert, True)


def _record(ledger: Ledger, expert: Expert, agrees: bool) -> None:
    if expert.workshop_consent is agrees:
        return
    if expert.workshop_consent:
        # A dot that vanishes just as someone taps their phone would be known as theirs.
        for round_ in ledger.all(Round, revealed=True):
            round_.revealed = False
    expert.workshop_consent, expert.workshop_tick = agrees, ledger.tick
    ledger.record(f"{'agreed' if agrees else 'did not agree'} to a workshop's screen", expert.pseudonym)
