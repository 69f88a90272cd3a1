"""Turning what a caller names or types into rows and text, or into a refusal."""

from elicit.errors import Code, ElicitError, Remedy, quote, suggest
from elicit.languages import phrase
from elicit.store.ledger import Ledger
from elicit.store.tables import Expert, Round
from elicit.study.answers import MAX_COMMENT, comment_fault
from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire
from elicit.tables.cells import clean
from elicit.workflow.core.access import AccessError, Caller, Role

_ASK_AGAIN = "Open a new round only to ask the panel again."


def visible_round(ledger: Ledger, caller: Caller, number: int | None = None) -> Round:
    """The round whose results are asked for, by default the last. Only facilitators see an open one."""
    rounds = ledger.all(Round)
    if not rounds:
        raise no_round(ledger)
    if number is not None and not 1 <= number <= len(rounds):
        raise ElicitError(
            f"There is no round {number}. The last one is round {len(rounds)}.", code=Code.UNKNOWN_NAME
        )
    chosen = rounds if number is None else [rounds[number - 1]]
    visible = [each for each in chosen if each.closed or caller.role is Role.FACILITATOR]
    if not visible:
        raise AccessError(
            "The round is still open. Its results can be seen once a facilitator has closed it."
        )
    return visible[-1]


def no_round(ledger: Ledger) -> ElicitError:
    return ElicitError(
        "No round has been opened yet.",
        code=Code.WRONG_STATE,
        remedy=Remedy(
            f'Open one first: "elicit round open {ledger.study.name}".',
            'A facilitator opens one under "Rounds".',
        ),
    )


def last_round(ledger: Ledger) -> Round:
    if rounds := ledger.all(Round):
        return rounds[-1]
    raise no_round(ledger)


def open_round_of(ledger: Ledger) -> Round:
    if (last := last_round(ledger)).closed:
        raise ElicitError(
            f"Round {last.number} is closed.",
            code=Code.WRONG_STATE,
            remedy=Remedy(
                f'For what comes late, reopen it: "elicit round reopen {ledger.study.name}". {_ASK_AGAIN}',
                f'For what comes late, reopen it under "Rounds". {_ASK_AGAIN}',
            ),
        )
    return last


def where_pseudonyms_are(ledger: Ledger) -> Remedy:
    return Remedy(
        f'"elicit experts {ledger.study.name}" lists the pseudonyms.',
        'The page "Panel" lists the pseudonyms.',
    )


def find_expert(ledger: Ledger, pseudonym: str) -> Expert | None:
    """A pseudonym that was merged into another stands for that one."""
    found = ledger.one(Expert, pseudonym=pseudonym)
    return found or ledger.one(Expert, pseudonym=ledger.pseudonyms_at(None)(pseudonym))


def expert_named(ledger: Ledger, pseudonym: str) -> Expert:
    expert = find_expert(ledger, pseudonym.strip().upper())
    if expert is None:
        # What was typed is not repeated, in case it is a person's name.
        raise ElicitError(
            "There is no such expert.",
            code=Code.UNKNOWN_NAME,
            remedy=where_pseudonyms_are(ledger),
        )
    return expert


def consenting_expert(ledger: Ledger, caller: Caller) -> Expert:
    expert = expert_named(ledger, caller.name)
    if expert.consented is None:
        raise ElicitError(
            phrase("Nothing is stored without your consent. Agree to take part first."), code=Code.NO_CONSENT
        )
    return expert


def question_named(questionnaire: Questionnaire, name: str) -> Question:
    if name not in questionnaire.questions:
        raise ElicitError(
            f"There is no question {quote(name, 200)}. {suggest(name, questionnaire.questions)}",
            code=Code.UNKNOWN_NAME,
        )
    return questionnaire.questions[name]


def require_reason(reason: str) -> str:
    return short_text(reason, "reason", needed=True)


def short_text(text: str, what: str, *, needed: bool = False) -> str:
    text = clean(text).strip()
    if needed and not text:
        raise ElicitError(
            f"The {what} is empty. Write a few words. They are kept in the study's record.", code=Code.MISSING
        )
    if len(text) > MAX_COMMENT:
        for_experts = {
            "comment": comment_fault(text),
            "reply": phrase(
                "The reply has {length} characters. Shorten it to {most}.", length=len(text), most=MAX_COMMENT
            ),
        }
        usual = f"The {what} has {len(text):,} characters. Shorten it to {MAX_COMMENT:,}."
        raise ElicitError(for_experts.get(what, usual), code=Code.TOO_LARGE)
    return text
