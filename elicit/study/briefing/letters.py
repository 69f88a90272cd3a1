"""The wording of the letters to experts. A letter is plain text, with named places such as {link} for its values."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from elicit.errors import Code, ElicitError, quote, suggest
from elicit.languages import for_later, phrase
from elicit.study.briefing import CONTACT, ORGANISER, TIME_NEEDED

MAX_SUBJECT = 200
MAX_TEXT = 10_000
LINK = "{link}"
# Translators: It takes the place of the name in "Dear {name}," if no name is known.
NAMELESS = for_later("expert")
ATTACHED_PAPER = for_later("- {title} (attached as {file})")
LARGE_PAPER = for_later("- {title} (too large for a mail: download it with your link, or ask us for it)")
LINKED_PAPER = "- {title}: {link}"
BARE_LINK = "- {link}"
PAPERS = for_later("Background papers:\n{papers}")

PLACES = {
    "name": "The expert's name",
    "link": "The expert's personal link. Every letter needs it",
    "title": "The title of the study",
    "round": "The number of the round",
    "questions": "The number of questions that this expert is asked",
    "done": "How many of them the expert has answered",
    "minutes": "The time that they take, in minutes",
    "deadline": "The deadline of the round",
    "organiser": "The organiser of the study",
    "contact": "Whom to ask",
}
_PLACE = re.compile(r"\{\s*(\w+)\s*\}")


class LetterKind(StrEnum):
    INVITATION = "invitation"
    NEXT_ROUND = "next-round"  # the invitation to a later round
    REMINDER = "reminder"
    FOLLOW_UP = "follow-up"


@dataclass(frozen=True)
class Template:
    subject: str
    text: str


@dataclass(frozen=True)
class Filled:
    subject: str
    text: str
    left_out: tuple[str, ...]  # the lines with a place that has no value


def standard_letter(kind: LetterKind) -> Template:
    """The standard letter in the current language. Its places, such as {name}, are not filled in yet."""
    subject, due = phrase("Invitation: {title}"), phrase("Deadline: {deadline}")
    effort = [phrase("Questions for you: {questions}"), phrase(TIME_NEEDED), due]
    if kind is LetterKind.INVITATION:
        opening = phrase('We would value your judgement in the study "{title}".')
    elif kind is LetterKind.NEXT_ROUND:
        opening = phrase(
            'Round {round} of the study "{title}" is open. It shows you what the panel said in the last round, '
            "beside any answer of yours."
        )
    elif kind is LetterKind.REMINDER:
        subject = phrase("Reminder: {title}")
        opening = phrase(
            'Round {round} of the study "{title}" is still open, and we would be glad to have your answers.'
        )
        effort = [
            phrase("Questions that you have answered: {done} of {questions}"),
            phrase("Time needed for all of them: about {minutes} min"),
            due,
        ]
    else:
        subject, effort = phrase("Follow-up: {title}"), []
        opening = phrase(
            'Thank you for your answers in the study "{title}". We have a short question about them, '
            "which you will find by the link and in the workbook."
        )
    paragraphs = [
        phrase("Dear {name},"),
        opening,
        "\n".join(effort),
        phrase("You can answer online, on a phone or a computer:") + f"\n{LINK}",
        phrase(
            "Or fill in the attached workbook, which needs no connection, "
            "and send it back by replying to this message."
        ),
        phrase("The link and the workbook are yours alone. Please do not forward this message."),
        f"{phrase(ORGANISER)}\n{phrase(CONTACT)}",
    ]
    return Template(str(subject), "\n\n".join(filter(None, paragraphs)))


def check_template(template: Template) -> None:
    for part, text, limit in (("subject", template.subject, MAX_SUBJECT), ("text", template.text, MAX_TEXT)):
        if not text:
            raise ElicitError(f"The letter has no {part}. Write one.", code=Code.MISSING)
        if len(text) > limit:
            raise ElicitError(
                f"The letter's {part} has {len(text):,} characters. Shorten it to {limit:,}.",
                code=Code.TOO_LARGE,
            )
        for name in _PLACE.findall(text):
            if name not in PLACES:
                advice = suggest(f"{{{name}}}", [f"{{{each}}}" for each in PLACES])
                raise ElicitError(
                    f"The letter's {part} has the unknown place {quote(f'{{{name}}}')}. {advice}",
                    code=Code.UNKNOWN_NAME,
                )
    if "link" in _PLACE.findall(template.subject):
        raise ElicitError(
            f"The subject holds {LINK}, where others may see it. Put it in the text.", code=Code.CONFLICT
        )
    if re.search(r"[?&]t=[0-9a-f]{16}", template.subject + template.text):
        raise ElicitError(
            f"The letter holds one expert's own link, which everyone would get. Write {LINK} in its place.",
            code=Code.CONFLICT,
        )
    links = [each for each in _PLACE.finditer(template.text) if each[1] == "link"]
    if not links:
        raise ElicitError(
            f"The letter has no {LINK}, so its expert could not reach the questions. Put {LINK} in the text.",
            code=Code.MISSING,
        )
    for link in links:
        before, after = template.text[: link.start()], template.text[link.end() :]
        if re.search(r"[^\s(<]\Z", before) or not re.match(r"[.,;:!)>]*(\s|\Z)", after):
            raise ElicitError(
                f"Other text touches {LINK}, and would become part of the link. Put a space on each side of it.",
                code=Code.SYNTAX,
            )


def fill(template: Template, values: Mapping[str, str]) -> Filled:
    """Each place is filled once, so a value that looks like a place stays as it is.

    A line is left out if one of its places has no value. The subject and the link's line cannot be.
    """
    check_template(template)

    def empty(line: str) -> list[str]:
        return [name for name in _PLACE.findall(line) if not values[name]]

    def filled(text: str) -> str:
        return _PLACE.sub(lambda place: values[place[1]], text)

    lines = template.text.split("\n")
    for needed in (template.subject, *(line for line in lines if "link" in _PLACE.findall(line))):
        if names := empty(needed):
            raise ElicitError(
                f"The letter needs a value for {{{names[0]}}} in {quote(needed)}, and there is none. "
                f"Set the {names[0]}, or take it out of the letter.",
                code=Code.MISSING,
            )
    kept = "\n".join(line for line in lines if not empty(line))
    return Filled(
        " ".join(filled(template.subject).split()),
        filled(re.sub(r"\n{3,}", "\n\n", kept).strip()),
        tuple(line for line in lines if empty(line)),
    )
