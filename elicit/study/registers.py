"""A register: a tier that asks the same questions about each of its items, and ranks the items by an index."""

from collections.abc import Iterator

from elicit.errors import Code, Key, Message, quote
from elicit.study import schema
from elicit.study.question import AnswerShape
from elicit.study.vocabulary import plain
from elicit.yamlfile import KeyPath

ONE_NUMBER = (AnswerShape.NUMBER, AnswerShape.RATING)

TierFault = tuple[KeyPath, str, Code]  # with its path inside the tier


def register_faults(tier: schema.Tier) -> Iterator[TierFault]:
    """The formula of the index is checked when a study's files are read."""
    if not tier.items:
        if tier.index:
            message = Message(
                "An index ranks items, but the tier has none. Add {items}, or remove {index}.",
                items=Key("items"),
                index=Key("index"),
            )
            yield ("index",), message, Code.MISSING
        return
    for key in ("contexts", "conditions"):
        if getattr(tier, key):
            message = Message(
                "A tier with items cannot have {key} too. Remove them, or make an item for each.",
                key=Key(key),
            )
            yield (key,), message, Code.CONFLICT
    for name, wording in tier.questions.items():
        if wording.same:
            message = Message("Items cannot share an answer. Remove {key}.", key=Key("same"))
            yield ("questions", name, "same"), message, Code.CONFLICT
    first: dict[str, str] = {}
    for name, label in tier.items.items():
        if (other := first.setdefault(plain(label), name)) != name:
            same = f"It reads the same as the item {quote(other)}. Reword one, or remove it."
            yield ("items", name), same, Code.DUPLICATE
