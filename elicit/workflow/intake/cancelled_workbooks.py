"""A workbook that was sent for a cancelled round, and comes back after that round's number has been used again."""

from dataclasses import dataclass, replace

from elicit.errors import Code, ElicitError, in_a_sentence, quote
from elicit.files.workbook.answers import read_question
from elicit.files.workbook.reading import Returned
from elicit.store.ledger import Ledger, wordings_of
from elicit.store.tables import Round, StudyText
from elicit.study.answers import UNANSWERED
from elicit.study.loading import parse_questionnaire
from elicit.study.questionnaire import Questionnaire
from elicit.study.translation.translating import for_reading
from elicit.workflow.intake.replacing import is_follow_up_reply, questions_in
from elicit.workflow.rounds.workbook_versions import language_as_sent, wording_as_sent, workbook_version

_NAMED = 5


@dataclass(frozen=True)
class Salvaged:
    """`fitting` are the workbook's questions that the round asks now, with the same meaning."""

    questionnaire: Questionnaire
    fitting: frozenset[str]


def salvage(ledger: Ledger, round_: Round, returned: Returned) -> Salvaged | None:
    """What is still usable. None if the workbook is the round's own, or has nothing that the round asks.

    A workbook is refused if it has answers to questions that the round does not ask.
    """
    is_reply = is_follow_up_reply(returned)
    if is_reply or wording_as_sent(ledger, round_, returned.ticket.version):
        return None
    held = questions_in(returned)
    wording = _wording(ledger, round_, held, returned.ticket.version.partition(".")[0])
    if wording is None:
        return None
    returned = replace(returned, language=language_as_sent(ledger, returned.ticket.version))
    sent, current = for_reading(ledger.text(wording), returned.language), ledger.questionnaire(round_)
    if sent.file.consent != current.file.consent:
        return None
    fitting = frozenset(held & _same_meaning(ledger, round_, sent))
    others = (read_question(returned, each) for name, each in sent.questions.items() if name not in fitting)
    if filled := [each for each in others if each and (each.response != UNANSWERED or each.comment)]:
        places = [
            f"{quote(each.question.label, 80)} at {each.cell.sheet.name}!{each.cell.address}"
            for each in filled[:_NAMED]
        ]
        places += [f"{len(filled) - _NAMED} more"] * (len(filled) > _NAMED)
        raise ElicitError(
            f"The workbook is for a round that was cancelled. Round {round_.number} now asks these differently, or "
            f"not at all: {in_a_sentence(places)}. Nothing was stored. To let the other answers count, empty "
            "those answers and their comments, and hand the file in again.",
            code=Code.CONFLICT,
        )
    return Salvaged(sent, fitting) if fitting else None


def lacking_in(ledger: Ledger, round_: Round, returned: Returned) -> set[str]:
    """The round's questions that such a workbook does not ask, or asks differently."""
    salvaged = salvage(ledger, round_, returned)
    return set(round_.asked) - salvaged.fitting if salvaged else set()


def _wording(ledger: Ledger, round_: Round, held: set[str], version: str) -> str | None:
    """Find a cancelled round's wording. The round itself is gone, so each stored text is tried against `version`."""
    every = list(ledger.questionnaire(round_).questions)
    asked = (round_.asked, every, [name for name in every if name in held])
    guesses = [Round(number=round_.number, questionnaire="", asked=each) for each in asked]
    for (key,) in ledger.columns(StudyText, "digest"):
        if any(workbook_version(guess, key) == version for guess in guesses):
            return str(key)
    return None


def _same_meaning(ledger: Ledger, round_: Round, sent: Questionnaire) -> set[str]:
    """The questions that the workbook asks as the round does. A correction since then does not change a meaning."""
    current, found = ledger.questionnaire(round_).questions, set[str]()
    for each in ledger.all(Round):
        versions = [parse_questionnaire(ledger.text(key)).questions for key in wordings_of(each)]
        found |= {
            name
            for name in round_.asked
            if name in sent.questions
            and name in versions[-1]
            and versions[-1][name].meaning == current[name].meaning
            and any(version[name].meaning == sent.questions[name].meaning for version in versions)
        }
    return found
