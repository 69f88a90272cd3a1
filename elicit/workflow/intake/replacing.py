"""Holding back a workbook that would undo what an expert has said, until a person decides what it is.

Two such files are common: the original, handed in after its filled copy, and a copy that was forwarded and
filled in by a colleague. Both can look just like an expert who has changed their mind.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from elicit.errors import Code, ElicitError, Remedy, counted
from elicit.files.parsed_answer import ParsedAnswer
from elicit.files.workbook.answers import read_question
from elicit.files.workbook.marks import Field
from elicit.files.workbook.reading import Returned
from elicit.languages import Language
from elicit.store.ledger import Ledger, StoredAnswer
from elicit.store.tables import Expert, Round
from elicit.study.answers import UNANSWERED
from elicit.study.questionnaire import Questionnaire
from elicit.tables.cells import clean, fold
from elicit.workflow.core.access import Caller, Role
from elicit.workflow.core.history import history
from elicit.workflow.intake.answering import MAX_DETAIL
from elicit.workflow.intake.merging import merge
from elicit.workflow.intake.save_answers import FileReport

FEWEST = 3  # fewer changed answers count as a correction, unless they are all that the round asks


@dataclass(frozen=True)
class Choice:
    """What a person has decided about a workbook. With `only_if_held`, it applies only if the file is held back."""

    replace: bool = False
    new_expert: bool = False
    expert: str | None = None
    only_if_held: bool = False


@dataclass(frozen=True)
class Reply:
    """What a workbook says. An answer is None if the workbook has lost its question."""

    answers: Mapping[str, ParsedAnswer | None]
    background: Mapping[str, str]  # the details that were changed from their prefilling
    edition: str
    is_follow_up: bool


def is_follow_up_reply(returned: Returned) -> bool:
    return any(field is Field.CHOICE for field, _, _ in returned.entries)


def questions_in(returned: Returned) -> set[str]:
    """The questions for which the workbook has a cell, filled in or not."""
    return {subject for field, subject, _ in returned.entries if field is Field.ANSWER}


def reply_of(
    returned: Returned, questionnaire: Questionnaire, wanted: Collection[str], is_follow_up: bool
) -> Reply:
    questions, details = questionnaire.questions, questionnaire.file.background
    return Reply(
        {name: read_question(returned, each) for name, each in questions.items() if name in wanted},
        {
            name: _as_written(text, detail.choices, returned.language)
            for name, detail in details.items()
            if (text := returned.text(Field.BACKGROUND, name))
        },
        returned.ticket.edition,
        is_follow_up,
    )


def _as_written(text: str, choices: Sequence[str], language: Language) -> str:
    """A choice is stored as its original, however it was shown, so that the panel's roles are counted together."""
    translated = {fold(shown): each for each in choices if (shown := clean(language.text(each))) != each}
    return translated.get(fold(text), text)


def without_prefilled(reply: Reply, report: FileReport) -> Reply:
    """The reply without its prefilled answers. Those are the owner's, and not the colleague's who filled it in."""
    answers = dict(reply.answers)
    left_out = 0
    for name, each in reply.answers.items():
        if each is not None:
            untouched = each.kept or each.response == each.prefilled
            left_out += untouched and each.response != UNANSWERED
            answers[name] = replace(
                each,
                response=UNANSWERED if untouched else each.response,
                comment="" if each.comment == each.prefilled_comment else each.comment,
                prefilled=UNANSWERED,
                prefilled_comment="",
            )
    if left_out:
        report.note(f"Left out, as prefilled for the workbook's owner: {counted(left_out, 'answer')}.")
    return replace(reply, answers=answers)


def _part_of(part: int, whole: int, noun: str) -> str:
    return f"the only {noun}" if whole == 1 else f"{part:,} of the {counted(whole, noun)}"


def hold_back(
    caller: Caller, ledger: Ledger, round_: Round, expert: Expert, reply: Reply
) -> ElicitError | None:
    """The refusal that asks a person to decide about this workbook, or None if it can be stored at once."""
    stored: dict[str, list[StoredAnswer]] = {}
    for answer in history(ledger, round_, pseudonym=expert.pseudonym):
        stored.setdefault(answer.question, []).append(answer)
    parsed = [each for each in reply.answers.values() if each]
    merges = [
        (each, merge(each, stored[each.question.id], reply.edition))
        for each in parsed
        if each.question.id in stored
    ]
    own = caller.role is Role.EXPERT
    whose = "that you gave" if own else f"of {expert.pseudonym}"
    given = sum(merged.before != UNANSWERED for _, merged in merges)
    replaced = [
        f"{each.question.label}, from {merged.before.show(each.question)} to {merged.response.show(each.question)}"
        for each, merged in merges
        # A follow-up asks the expert to think again about the answers that it shows.
        if merged.before not in (UNANSWERED, merged.response)
        and not (reply.is_follow_up and merged.before == each.prefilled)
    ]
    if all(each.response == each.prefilled for each in parsed):
        remarks = sum(
            merged.comment != stored[each.question.id][-1].comment and each.comment == each.prefilled_comment
            for each, merged in merges
        )
        untouched = all(each.comment == each.prefilled_comment for each in parsed)
        if replaced or (remarks and untouched):
            undone = counted(len(replaced), "answer") if replaced else counted(remarks, "comment")
            return ElicitError(
                f"This looks like the workbook as it was sent out. It would undo {undone} {whose}, "
                "so nothing was stored.",
                code=Code.UNTOUCHED,
                remedy=Remedy(
                    "Leave the file out. If you do want to undo them, hand it in again with --replace.",
                    "Is that meant?",
                    python="Leave the file out. If you do want to undo them, "
                    'hand it in with "elicit ingest" or in the app.',
                ),
            )
    details = sum(
        fold(text[:MAX_DETAIL]) != fold(expert.background.get(name) or text[:MAX_DETAIL])
        for name, text in reply.background.items()
    )
    most = []
    if 2 * len(replaced) > given and len(replaced) >= min(FEWEST, len(round_.asked)):
        most.append(_part_of(len(replaced), given, "answer"))
    if 2 * details > len(expert.background):
        most.append(_part_of(details, len(expert.background), "background detail"))
    if not most:
        return None
    example = f" One change is {replaced[0]}." if replaced else ""
    return ElicitError(
        f"The workbook would replace {' and '.join(most)} {whose}, so nothing was stored.{example}",
        code=Code.REPLACES_MOST,
        remedy=Remedy(
            "If the expert has changed their mind, hand it in with --replace. If a colleague filled it in, "
            "use --as-new-expert, or --as-expert PSEUDONYM for one who is on the panel.",
            "Is that meant?" if own else "Has the expert changed their mind, or did a colleague fill it in?",
            python='Hand it in with "elicit ingest" or in the app. There you can say whether the expert has '
            "changed their mind, or a colleague filled it in.",
        ),
    )
