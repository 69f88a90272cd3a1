"""A form's own question on consent, and its replies, in English, French, German and Spanish."""

import re
from collections.abc import Callable, Collection, Sequence

from elicit.files.answer_table.directions import CONSENT_CODE
from elicit.files.people import words
from elicit.study.answers import read_yes_or_no

_CONSENT = re.compile(
    r"\b(?:consent\w*|consens|consient\w|einwillig\w*|willigen?|einverstandnis\w*|zustimmung)\b"
)
_WILLING = re.compile(
    r"\b(?:agree\w*|accept\w*|willing|happy|wish|want|would you like|confirm\w*|stimmen?|einverstanden|bereit"
    r"|mochten?|akzeptier\w+|souhait\w+|accord|acept\w+|acuerdo|desea|deseo|quiere)\b"
)
_TAKING_PART = re.compile(
    r"\b(?:tak(?:e|ing) part|particip(?:ate|ating|ation|er|ar|acion)|teilnahme|teil(?:zu)?nehmen)\b"
)
_TERMS = re.compile(
    r"\b(?:privacy|data protection|gdpr|terms|(?:my|your) (?:personal )?(?:data|answers|responses)|datenschutz\w*"
    r"|daten|confidentialite|donnees|privacidad|datos|information sheet|have read|gelesen|j ai lu|he leido)\b"
)
_SIDE_ISSUE = re.compile(
    r"\b(?:named?|acknowledg\w+|contact\w*|newsletter|quot\w+|genannt|kontakt\w*|cite|citad\w)\b"
)
_STUDY = (
    r"(?:study|survey|research|questionnaire|project|studie|umfrage|befragung|etude|enquete|estudio|encuesta)"
)
_THIS_STUDY = re.compile(rf"\b(?:this|the|dieser?|der|cette|l|est[ae]|el|la) {_STUDY}\b")
_ON_THE_SIDE = re.compile(
    r"\b(?:prize|raffle|lottery|giveaway|voucher|gift card|gewinnspiel|verlosung|tirage|tombola|sorteo)\b"
)
_IN_SOMETHING_ELSE = re.compile(
    r"^ (?:in|a|en|at) (?:(?:the|an?|our|any|une?|una) )?(?:\w+ )?(?:draw|follow ?up|future|further|later|next|other"
    r"|another|second|interviews?|focus group|workshop|meeting|webinar)\b"
)
_PLAIN_YES = re.compile(r"(?:\d )?(?:yes|ja|oui|si|ok|okay|checked|wahr|vrai|verdadero)\b")
_NEGATION = re.compile(
    r"\b(?:no|not|t|dont|cannot|never|disagree\w*|decline\w*|refus\w+|reject\w*|withdraw|unchecked|false|nein|nicht"
    r"|keine?|lehne|falsch|non|pas|faux|desaccord|rechazo|desacuerdo|falso|opt out"
    r"|nej|nee|nei|nie|nao|nope|object|withh[eo]ld\w*|withdrawn"
    r"|den(?:y|ied)|revoked?|pending|unsure|verweiger\w+|widerruf\w*|abgelehnt|retir\w+|deneg\w+|rechazad\w)\b"
)
_STATES_YES = re.compile(r"\bi (?:hereby )?(?:agree|consent|accept|give (?:my )?consent)\b")
_BUT = re.compile(r"\b(?:but|aber|mais|pero)\b")
_BARE_NO = re.compile(r"0|n|no|nein|non|false|falsch|faux|falso|unchecked|not selected")
_REFUSAL = re.compile(
    r"\b(?:(?:not|t|dont|cannot|refuse to|decline to) (?:(?:wish |want )?to )?(?:give (?:my |your )?)?"
    r"(?:consent|agree|accept|take part|participate)|(?:wish|want|like) to (?:withdraw|opt out)|i withdraw"
    r"|nicht (?:einverstanden|teilnehmen|zu$)|n accepte pas|ne (?:consens|souhaite) pas"
    r"|no (?:acepto|consiento|deseo))\b"
)
_LONGEST_REFUSAL = 14  # words; a longer heading is the text of the consent, which may well speak of refusing
_OPTION = re.compile(r".*(?:\(choice=(.+)\)|\[(.+)\]|/([^/]+))", re.DOTALL)
_BOTH_REPLIES = re.compile(r"\b(?:yes|ja|oui|si|[yjos1]|true) (?:no|nein|non|n|0|false)$")  # as in "(Yes/No)"
_ON_PRIVACY = re.compile(r"privacy(?: policy| notice)?|data protection|gdpr|datenschutz\w*|dsgvo|rgpd")
_FIRST_PERSON = re.compile(r"\b(?:i|ich|je|j|acepto|consiento|estoy)\b")
_TAKES_PART = re.compile(r"\b(?:nehme teil|participo|participe)\b")


def without_decimals(text: str) -> str:
    """Some programs save the code 1 as 1.0."""
    return re.sub(r"^(\d)[.,]0+$", r"\1", text)


def read_reply(text: str) -> bool | None:
    """None if it is neither a yes nor a no.

    >>> [read_reply(text) for text in ("Yes, I agree", "Ich stimme nicht zu", "J'accepte", "Perhaps")]
    [True, False, True, None]
    """
    if (plain := read_yes_or_no(without_decimals(text))) is not None:
        return plain
    reply = words(text)
    if _PLAIN_YES.match(reply):
        return not (_REFUSAL.search(reply) and _BUT.search(reply))
    if _STATES_YES.search(reply) and not (
        _REFUSAL.search(reply) or _BUT.search(reply) or reply.startswith("no ")
    ):
        return True  # whatever else it denies, as in "I agree, and have no questions"
    if _NEGATION.search(reply):
        return False
    return True if _WILLING.search(reply) or _CONSENT.search(reply) or _TAKES_PART.search(reply) else None


def reader_of(pieces: Sequence[str], yes: str = "") -> Callable[[str], bool | None]:
    """What an entry under this heading says about consent.

    None means that it says nothing, and an unclear entry counts as No.

    `pieces` are the heading's rows. `yes` is the code that a person has said stands for Yes.
    """
    if yes:
        return lambda text: (
            text.lower() == yes or (not CONSENT_CODE.fullmatch(text) and bool(read_reply(text)))
        )
    if (box := box_of(pieces)) is None:
        return lambda text: bool(read_reply(text))
    if len(pieces) > 1:  # a ticked box holds its label or its number, and any other is empty
        return lambda text: box and text != "0" and not _NEGATION.search(words(text))
    if box:
        return lambda text: bool(read_reply(text))
    return lambda text: None if _BARE_NO.fullmatch(words(text)) else False


def box_of(pieces: Sequence[str]) -> bool | None:
    """If the column is one box to tick, whether a tick says Yes."""
    heading = pieces[-1] if pieces else ""
    option = _OPTION.fullmatch(heading)
    label = heading if len(pieces) > 1 else next(filter(None, option.groups())) if option else ""
    plain = words(heading)
    is_short = len(plain.split()) <= _LONGEST_REFUSAL and not re.search(
        r"\b(?:if|or|wenn|oder|si|ou|o)\b", plain
    )
    if is_short and _REFUSAL.search(plain):
        return False
    if not label or _BOTH_REPLIES.search(plain):
        return None
    if _BARE_NO.fullmatch(words(label)) or re.match(
        r"(?:no|nein|non)\W* (?:i|ich|je|thanks?)\b", words(label)
    ):
        return False
    return True if len(pieces) > 1 and _PLAIN_YES.match(words(label)) else None


def codes_in(replies: Collection[str]) -> list[str]:
    """The codes among the replies, if the tool wrote codes and not words."""
    replies = set(map(without_decimals, replies))
    codes = sorted(text for text in replies if CONSENT_CODE.fullmatch(text))
    return [] if any(read_reply(text) for text in replies if text not in codes) else codes


def are_replies(texts: Collection[str], *, coded: bool = False) -> bool:
    """Whether a column holds replies of yes and no. A column of figures, dates or signatures may mention consent too.

    With `coded`, the tool may have put any code in place of each choice.
    """
    texts = set(map(without_decimals, texts))
    if coded and len(texts) <= 3 and all(CONSENT_CODE.fullmatch(text) for text in texts):
        return True
    if any(re.fullmatch(r"[\d.,%]+", text) and text not in ("0", "1", "2") for text in texts):
        return False
    has_a_date = any(re.match(r"\d+[-/]\d", text) for text in texts)
    return (len(texts) < 2 and not has_a_date) or any(read_reply(text) is not None for text in texts)


def mentions_consent(heading: str) -> bool:
    text = words(heading)
    if (found := _TAKING_PART.search(text)) and _IN_SOMETHING_ELSE.search(text[found.end() :]):
        return False
    if _ON_THE_SIDE.search(text) and not _THIS_STUDY.search(text):
        return False
    if found and (_CONSENT.search(text) or _WILLING.search(text)):
        return True
    if _SIDE_ISSUE.search(text):
        return False
    return bool(
        _CONSENT.search(text)
        or _ON_PRIVACY.fullmatch(text)
        or (_WILLING.search(text) and _TERMS.search(text))
    )


def states_consent(replies: Collection[str]) -> bool:
    """Whether the replies are sentences such as "I agree", which can stand under any heading."""
    return (
        0 < len(replies) <= 3
        and all(read_reply(reply) is not None for reply in replies)
        and any(_FIRST_PERSON.search(words(reply)) and read_reply(reply) for reply in replies)
    )


def may_be_consent(heading: str, replies: Collection[str]) -> bool:
    if set(map(without_decimals, replies)) <= {"0", "1", "2"}:
        return bool(replies and _WILLING.search(words(heading)))
    return len(replies) <= 3 and all(
        not reply.isdigit() and read_reply(reply) is not None for reply in replies
    )
