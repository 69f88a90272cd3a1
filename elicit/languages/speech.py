"""Saying a phrase in the language that is being spoken.

Each thread speaks its own language, and English unless `speaking` says otherwise. A phrase remembers how it was made,
so a problem that is stored in English can be told to its expert in French.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from functools import partial

from elicit.errors import Channel, ElicitError, quote
from elicit.languages.language import ENGLISH, PLACE, Language

_SPOKEN: ContextVar[Language] = ContextVar("spoken", default=ENGLISH)

Value = str | int | date


def spoken() -> Language:
    return _SPOKEN.get()


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    token = _SPOKEN.set(language)
    try:
        yield
    finally:
        _SPOKEN.reset(token)


class Told(str):
    """Words that `tell` can say again in another language. Adding a text to them gives a plain text."""

    again: Callable[[], str]


def retellable(say: Callable[..., str], *arguments: object) -> Told:
    words = Told(say(*arguments))
    words.again = partial(say, *arguments)
    return words


def tell(words: str) -> str:
    """In the language that is spoken now. A plain text stays as it is."""
    return words.again() if isinstance(words, Told) else words


def tell_or(words: str, otherwise: str) -> str:
    """For a message that may be one of the staff's, which exist only in English."""
    return tell(words) if isinstance(words, Told) or spoken().is_english else otherwise


def for_later(original: str) -> str:
    """Put a constant in the catalogue. Whoever shows it hands it to `phrase`."""
    return original


def phrase(original: str, /, **places: Value) -> str:
    """The first argument is a literal, or comes from `for_later`. Whole numbers and days are written as usual."""
    return retellable(_phrase, original, places)


def plural_phrase(one: str, other: str, count: int, /, **places: Value) -> str:
    """`count` chooses the form, and fills the place {count}."""
    return retellable(_plural, one, other, count, places)


def authored(text: str) -> str:
    """A study's own text, in its translation if there is one."""
    return text if isinstance(text, Told) else retellable(_authored, text)


def joined(between: str, *pieces: str) -> str:
    """The pieces that are not empty."""
    return retellable(_joined, between, pieces)


def in_quotes(words: str) -> str:
    return retellable(_in_quotes, words)


def explain(error: ElicitError) -> str:
    """A refusal as the app shows it."""
    cause = error.args[0] if error.args else ""
    if isinstance(cause, Told):
        return joined(" ", cause, error.remedy.on(Channel.APP) if error.remedy else "")
    return tell_or(
        error.on(Channel.APP), phrase("That did not work. Try again later, or tell the facilitator.")
    )


def _phrase(original: str, places: Mapping[str, Value]) -> str:
    return _filled(spoken().phrase(original), places)


def _plural(one: str, other: str, count: int, places: Mapping[str, Value]) -> str:
    return _filled(spoken().plural(one, other, count), {"count": count, **places})


def _filled(template: str, places: Mapping[str, Value]) -> str:
    """A template may be a user's text, so it never goes to `str.format`. Each place is filled once."""
    if not places:
        return template
    return PLACE.sub(lambda place: _written(places.get(place[1], place[0])), template)


def _written(value: Value) -> str:
    if isinstance(value, str):
        return tell(value)
    return spoken().day(value) if isinstance(value, date) else spoken().whole(value)


def _authored(text: str) -> str:
    return spoken().text(text)


def _joined(between: str, pieces: tuple[str, ...]) -> str:
    return between.join(filter(None, map(tell, pieces)))


def _in_quotes(words: str) -> str:
    return quote(tell(words))
