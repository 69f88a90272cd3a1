"""The one check that a change by staff passes: it is merged with what others have changed, or it is refused."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from elicit.authoring.editing.content import Content, Place
from elicit.authoring.editing.merging import merge
from elicit.errors import Code, Fault, InputError, quote, sentences
from elicit.store.ledger import Ledger
from elicit.store.tables import Event
from elicit.study.comparison import shown

_LONGEST = 20_000  # letters of a text that a refusal shows


@dataclass(frozen=True)
class Clash:
    """Someone else has changed this `place` too. `theirs` is what it holds now, and `mine` what it would get."""

    place: Place
    label: str
    theirs: Any
    mine: Any

    @property
    def fault(self) -> Fault:
        now, own = (shown(each) for each in (self.theirs, self.mine))
        message = sentences(
            f"It now reads {quote(now, _LONGEST)}." if now else "It is now empty, or gone.",
            f"Yours reads {quote(own, _LONGEST)}." if own else "",
        )
        return Fault(self.label, message, Code.CONFLICT)


class ChangedSinceError(InputError):
    """A change was refused, because it would replace what its author has not seen."""

    clashes: Sequence[Clash] = ()


@dataclass(frozen=True)
class Joined:
    """At each of the `clashes`, `data` has the change that is being made."""

    data: dict[str, Any]
    clashes: tuple[Clash, ...]


def _capitalised(place: Place) -> str:
    words = str(place[-1]).replace("_", " ")
    return words[:1].upper() + words[1:]


def join(
    seen: Mapping[str, Any],
    mine: Mapping[str, Any],
    now: Mapping[str, Any],
    label: Callable[[Place], str] = _capitalised,
) -> Joined:
    """`mine` was made from `seen`, and the study holds `now`."""
    merged, theirs, own = merge(dict(seen), dict(mine), dict(now)), Content(dict(now)), Content(dict(mine))
    clashes = (Clash(place, label(place), theirs.get(place), own.get(place)) for place in merged.clashes)
    return Joined(merged.data, tuple(clashes))


def refuse_clashes(clashes: Sequence[Clash], cause: str, remedy: str) -> None:
    if clashes:
        error = ChangedSinceError(
            Fault("", sentences(cause, "Nothing was saved.", remedy), Code.CONFLICT),
            *(each.fault for each in clashes),
        )
        error.clashes = clashes
        raise error


def _cause(ledger: Ledger, actions: Collection[str]) -> str:
    """It names who last did something whose line in the audit trail starts like one of the `actions`."""
    events = ledger.columns(Event, "action", "actor")[::-1]
    who = next((actor for action, actor in events if action.startswith(tuple(actions))), "Someone")
    return f"{who} has changed this since you saw it."


def checked_change(
    ledger: Ledger,
    actions: Collection[str],
    *,
    seen: Mapping[str, Any] | None,
    mine: Mapping[str, Any],
    now: Mapping[str, Any],
) -> dict[str, Any]:
    """The fields to store, when someone who has `seen` some fields sets those in `mine`.

    A command shows nothing first, and sets only what it names. So it has no `seen`, and is made from `now`.
    """
    seen = {**now, **(seen or {})}
    joined = join(seen, {**seen, **mine}, now)
    if {**seen, **mine} == seen:
        # Someone who saves a form unchanged wants it to hold what they see, which it may no longer do.
        joined = join({}, seen, now)
    if joined.clashes:
        remedy = "Your entry is still in its field. If you save it again, it replaces theirs."
        refuse_clashes(joined.clashes, _cause(ledger, actions), remedy)
    return joined.data


def check_replacement(
    ledger: Ledger, actions: Collection[str], *, seen: Mapping[str, Any] | None, now: Mapping[str, Any]
) -> None:
    """Removing or replacing a whole clashes with every change to it, even to a field that was empty."""
    if seen is not None:
        changed = (key for key, value in now.items() if seen.get(key) != value)
        clashes = [Clash((key,), _capitalised((key,)), now[key], None) for key in changed]
        refuse_clashes(clashes, _cause(ledger, actions), "To go on all the same, press the button again.")
