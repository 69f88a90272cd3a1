"""Finding experts' names in free text."""

import re
from collections.abc import Iterable

from elicit.store.tables import Contact

PSEUDONYM = r"E-[2-9BCDFGHJKMNPQRSTVWXZ]{6}"


def identifiers(
    contacts: Iterable[Contact], *, pseudonyms: bool = False, whole_names: bool = False
) -> re.Pattern[str]:
    """Matches these people's addresses and names and, unless `whole_names`, each capitalised part of a name."""
    whole = {text for contact in contacts for text in (contact.name, contact.email) if text}
    patterns = [f"(?i:{re.escape(text)})" for text in sorted(whole, key=len, reverse=True)]
    if not whole_names:
        parts = {part for text in whole if "@" not in text for part in re.findall(r"\w{3,}", text)}
        patterns += [re.escape(part) for part in sorted(parts) if not part.islower()]
    if pseudonyms:
        patterns.append(f"(?i:{PSEUDONYM})")
    return re.compile(rf"(?<!\w)(?:{'|'.join(patterns) or '(?!)'})(?!\w)")
